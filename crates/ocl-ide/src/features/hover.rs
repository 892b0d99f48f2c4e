//! The type of what is under the cursor, then its declaration and documentation.

mod description;

use ocl_semantics::{
    ExprKind, Literal, PropertyKind, Target, Type, VariableKind, may_be_undefined,
};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, locate, text};

use crate::support::markup;
use crate::support::occurrences::{Local, LocalPlace, Names, Referent, Spot};

/// A longer literal is cut short in the first line.
const MAX_LITERAL_CHARS: usize = 60;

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

    fn join(&self, code: String, escape: fn(&str) -> String) -> String {
        let paragraphs = self.paragraphs.iter().map(|paragraph| match paragraph {
            Paragraph::Text(text) => escape(text),
            Paragraph::Markdown(text) => text.clone(),
        });
        std::iter::once(code)
            .chain(paragraphs)
            .collect::<Vec<_>>()
            .join("\n\n")
    }
}

pub(crate) fn hover(db: &dyn Db, file: File, offset: TextSize) -> Option<Hover> {
    let names = Names::new(db, file);
    let (scope, spot) = (names.scope, names.at(offset)?);
    let referent = spot.occurrence.as_ref().map(|it| &it.referent);
    let ty = match (referent.and_then(description::category), spot.ty(scope)) {
        (Some(category), _) => category.to_owned(),
        (None, Some(Type::Error)) if referent.is_none() => return None,
        (None, ty) => scope.show(&ty?),
    };
    let headline = format!("{} : {ty}", shown_name(names, &spot)?).replace(['\n', '\r'], " ");
    let declaration = referent
        .and_then(|it| description::declaration(names, it))
        .filter(|it| *it != headline);
    let code = [Some(headline), declaration]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("\n");
    let facts = referent
        .and_then(|it| description::facts(scope, it))
        .map(Paragraph::Text);
    let is_optional = spot
        .expression
        .as_ref()
        .is_some_and(|(typed, id)| may_be_undefined(scope, typed, *id));
    let warning = is_optional.then(|| Paragraph::Markdown("May be undefined here.".to_owned()));
    let documentation = referent.and_then(|it| documentation(names, it));
    let paragraphs = [facts, warning, documentation]
        .into_iter()
        .flatten()
        .collect();
    Some(Hover {
        range: spot.range,
        code,
        paragraphs,
    })
}

/// As written, without XML's escapes. An id gives way to the name of what it points at.
fn shown_name(names: Names<'_>, spot: &Spot<'_>) -> Option<String> {
    let written = text(names.db, names.file).get(std::ops::Range::from(spot.range))?;
    let name = spot
        .occurrence
        .as_ref()
        .map(|it| (it.referent.name(names.scope), it.map.is_some()));
    match (
        name,
        spot.expression.as_ref().map(|(typed, id)| &typed[*id].kind),
    ) {
        (Some((name, is_in_body)), _) => Some(
            if is_in_body && !written.contains('&') {
                written
            } else {
                name
            }
            .to_owned(),
        ),
        (None, Some(ExprKind::Literal(Literal::String(value)))) => {
            let mut start: String = value.chars().take(MAX_LITERAL_CHARS).collect();
            start.extend((start.len() < value.len()).then_some('…'));
            Some(ocl_syntax::quote(&start))
        }
        (None, _) => Some(written.to_owned()),
    }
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
