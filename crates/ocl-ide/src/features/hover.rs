//! The type of what is under the cursor, then its declaration and documentation.

mod description;
mod keywords;

use ocl_eval::{evaluate_selection, snapshot, snapshots_for};
use ocl_semantics::{
    ExprKind, Literal, PropertyKind, Target, Type, VariableKind, body_at, may_be_undefined,
};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, locate, text};

use crate::support::markup;
use crate::support::occurrences::{AtCursor, Local, LocalPlace, Names, Referent};

/// A longer literal is cut short in the first line.
const MAX_LITERAL_CHARS: usize = 60;
const MAX_VALUE_CHARS: usize = 400;
/// With more objects than this in the snapshots, a hover shows no values.
const MAX_OBJECTS: u32 = 1000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    /// `NAME : TYPE`, then the declaration.
    code: String,
    paragraphs: Vec<Paragraph>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Paragraph {
    /// Holds what a user wrote.
    Text(String),
    /// Ours, and readable as plain text too.
    Markdown(String),
}

impl Hover {
    pub fn markdown(&self) -> String {
        self.join(markup::code_block(&self.code), markup::escape)
    }

    pub fn plain_text(&self) -> String {
        self.join(self.code.clone(), str::to_owned)
    }

    fn join(&self, mut joined: String, escape: fn(&str) -> String) -> String {
        for paragraph in &self.paragraphs {
            joined += "\n\n";
            match paragraph {
                Paragraph::Text(text) => joined += &escape(text),
                Paragraph::Markdown(text) => joined += text,
            }
        }
        joined
    }
}

pub(crate) fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    of_name_or_value(db, file, offset).or_else(|| keywords::hover(db, file, offset))
}

fn of_name_or_value(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    let names = Names::new(db, file);
    let scope = names.scope;
    let spot = names.at(offset)?;
    let referent = spot.occurrence.as_ref().map(|it| &it.referent);
    let ty = match (referent.and_then(description::category), spot.ty(scope)) {
        (Some(category), _) => category.to_owned(),
        (None, Some(Type::Error)) if referent.is_none() => return None,
        (None, ty) => scope.show(&ty?),
    };

    let mut code = format!("{} : {ty}", shown_name(names, &spot)?).replace(['\n', '\r'], " ");
    if let Some(declaration) = referent.and_then(|it| description::declaration(names, it))
        && declaration != code
    {
        code = format!("{code}\n{declaration}");
    }

    let facts = referent.and_then(|it| description::facts(scope, it));
    let mut paragraphs = Vec::from_iter(values(names, &spot).map(Paragraph::Text));
    paragraphs.extend(facts.map(Paragraph::Text));
    if let Some((typed, id)) = &spot.expression
        && may_be_undefined(scope, typed, *id)
    {
        paragraphs.push(Paragraph::Markdown("May be undefined here.".to_owned()));
    }
    paragraphs.extend(referent.and_then(|it| documentation(names, it)));

    Some(Hover {
        range: spot.range,
        code,
        paragraphs,
    })
}

/// What the expression comes to on the snapshots, unless they are too large for a quick answer.
fn values(names: Names<'_>, spot: &AtCursor<'_>) -> Option<String> {
    let (typed, id) = spot.expression.as_ref()?;
    if matches!(typed[*id].kind, ExprKind::Literal(_)) {
        return None;
    }

    let db = names.db;
    let snapshots = snapshots_for(db, names.file);
    let sizes = snapshots
        .iter()
        .map(|&(objects, linkage)| snapshot(db, linkage, objects).store.count());
    if !(1..=MAX_OBJECTS).contains(&sizes.sum()) {
        return None;
    }

    let range = body_at(db, names.file, spot.range.start())?.range_to_file(typed[*id].range);
    let answer = evaluate_selection(db, names.file, range).ok()?;
    let mut shown: String = answer.value.chars().take(MAX_VALUE_CHARS).collect();
    if shown.len() < answer.value.len() {
        shown.push('…');
    }
    Some(format!("Value: {shown}"))
}

/// As written, without XML's escapes. An id gives way to the name of what it points at.
fn shown_name(names: Names<'_>, spot: &AtCursor<'_>) -> Option<String> {
    let written = text(names.db, names.file).get(std::ops::Range::from(spot.range))?;
    if let Some(occurrence) = &spot.occurrence {
        let is_plain = occurrence.map.is_some() && !written.contains('&');
        let name = if is_plain {
            written
        } else {
            occurrence.referent.name(names.scope)
        };
        return Some(name.to_owned());
    }

    if let Some((typed, id)) = &spot.expression
        && let ExprKind::Literal(Literal::String(value)) = &typed[*id].kind
    {
        let mut start: String = value.chars().take(MAX_LITERAL_CHARS).collect();
        if start.len() < value.len() {
            start.push('…');
        }
        return Some(ocl_syntax::quote(&start));
    }
    Some(written.to_owned())
}

fn documentation(names: Names<'_>, referent: &Referent) -> Option<Paragraph> {
    let ours = |text: &String| (!text.is_empty()).then(|| Paragraph::Markdown(text.clone()));
    let origin = match referent {
        Referent::Element(Target::LibraryType(ty)) => return ours(&ty.documentation),
        Referent::Element(Target::LibraryOperation(operation)) => {
            return ours(&operation.documentation);
        }
        // Its origin is the reference, whose documentation speaks of the other direction.
        Referent::Element(Target::Property(id))
            if names.scope[*id].kind == PropertyKind::ImplicitOpposite
                && names.scope[*id].has_default_name =>
        {
            return None;
        }
        Referent::Local(Local {
            place: LocalPlace::Implied(..),
            kind: VariableKind::Context,
            ty,
            ..
        }) => names.scope[ty.as_class()?].origin,
        _ => referent.origin(names.scope)?,
    };
    Some(Paragraph::Text(
        locate(names.db, origin)?.documentation?.into(),
    ))
}
