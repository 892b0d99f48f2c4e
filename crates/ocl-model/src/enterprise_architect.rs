//! What Enterprise Architect's exports share, in XMI 1.1 and 2.1: how it writes constraints and names types.

use ocl_syntax::{Dialect, Name};

use crate::embedded::{Formality, Rule, formality, skip_informal, without_preamble};
use crate::xml::text::Text;
use crate::{BodyKind, CollectionKind, Member, Primitive, TypeRef, UnitBuilder, primitives};

/// The markup of the tool's notes editor.
const NOTE_TAGS: [&str; 10] = ["b", "i", "u", "font", "sub", "sup", "ul", "ol", "li", "a"];
/// How deep `Set<Set<...>>` is followed.
const MAX_TYPE_DEPTH: usize = 16;

/// A constraint as the tool's dialog has it. Its expression may be in its notes or in its name.
pub(crate) struct Constraint<'a> {
    pub(crate) name: Option<Text<'a>>,
    pub(crate) notes: Option<Text<'a>>,
    /// `OCL`, `Invariant`, `Pre-condition` and so on. Users add their own.
    pub(crate) types: Vec<String>,
}

/// The field of a constraint that holds its expression.
pub(crate) struct Expression<'a> {
    pub(crate) text: Text<'a>,
    formality: Formality,
    rule: Rule,
}

impl<'a> Constraint<'a> {
    /// `rule` is what the constraint's place says. `None` for prose.
    pub(crate) fn expression(self, mut rule: Rule, dialect: Dialect) -> Option<Expression<'a>> {
        let has_type = |word: &str| {
            let mut types = self.types.iter();
            types.any(|it| it.to_ascii_lowercase().contains(word))
        };
        let is_called_ocl = has_type("ocl");
        if matches!(rule.context.member, Member::Operation(_)) {
            if has_type("pre") {
                rule.kind = BodyKind::Precondition;
            } else if has_type("post") {
                rule.kind = BodyKind::Postcondition;
            }
        }

        let name = self.name.filter(|name| !name.is_blank());
        let in_notes = self.notes.map(|notes| {
            let mut rule = rule.clone();
            if let Some(name) = &name {
                rule.name = Some(Name::from(name.value.trim()));
                rule.label = name.trimmed_range();
            }
            Expression::new(notes, rule, is_called_ocl, dialect)
        });
        // A name of one word parses too, so the constraint's type does not vouch for it.
        let in_name = name.map(|name| {
            let is_expression = is_called_ocl && name.value.contains(['=', '<', '>', '(']);
            Expression::new(name, rule, is_expression, dialect)
        });

        // Of two equals, `max_by_key` takes the later.
        let best = in_name
            .into_iter()
            .chain(in_notes)
            .max_by_key(|it| it.formality)?;
        (best.formality != Formality::Prose).then_some(best)
    }
}

impl<'a> Expression<'a> {
    fn new(mut text: Text<'a>, mut rule: Rule, is_called_ocl: bool, dialect: Dialect) -> Self {
        rule.take_name(without_preamble(&mut text));
        Expression {
            formality: formality(&text.value, is_called_ocl, dialect),
            text,
            rule,
        }
    }

    pub(crate) fn add_to(self, unit: &mut UnitBuilder, dialect: Dialect) {
        if self.formality == Formality::Ocl {
            self.rule.add_to(unit, &self.text, dialect);
        } else {
            skip_informal(unit, &self.text);
        }
    }
}

/// Notes are HTML, so that `>` is escaped twice. Older versions wrote them as plain text.
pub(crate) fn plain_notes(mut notes: Text<'_>) -> Text<'_> {
    let mut from = 0;
    while let Some(found) = notes.value[from..].find('<') {
        let start = from + found;
        from = start + 1;
        if let Some(len) = note_tag_len(&notes.value[start..]) {
            notes.blank(start..start + len);
        }
    }

    if notes.has_entities() || !notes.value.contains(['<', '>']) {
        notes.unescaped_again()
    } else {
        notes
    }
}

/// The length of the `<b>`, `</b>` or `<font color="red">` that the text starts with.
fn note_tag_len(text: &str) -> Option<usize> {
    let len = 1 + text.bytes().take(256).position(|byte| byte == b'>')?;
    let inside = text[1..len - 1].trim_start_matches('/');
    let name = match inside.split_once(' ') {
        Some((name, attributes)) if attributes.contains("=\"") => name,
        _ => inside,
    };
    NOTE_TAGS.contains(&name).then_some(len)
}

/// A type that the tool knows only by a name, such as `CharacterString` or `Set<Point>`.
pub(crate) fn type_named(name: &str) -> TypeRef {
    let mut name = name.trim();
    let mut collections = Vec::new();
    while let Some((kind, element)) = collection_named(name)
        && collections.len() < MAX_TYPE_DEPTH
    {
        collections.push(kind);
        name = element.trim();
    }

    let mut ty = match primitive_named(name) {
        Some(primitive) => TypeRef::Primitive(primitive),
        None if matches!(name, "" | "<undefined>") => TypeRef::Unknown,
        None => TypeRef::Outside(name.into()),
    };
    for kind in collections.into_iter().rev() {
        ty = TypeRef::Collection(kind, Box::new(ty));
    }
    ty
}

fn collection_named(name: &str) -> Option<(CollectionKind, &str)> {
    let (kind, element) = name.strip_suffix(['>', ')'])?.split_once(['<', '('])?;
    Some((CollectionKind::from_name(kind.trim())?, element))
}

/// The ISO's geographic models, which are kept in this tool, have names of their own for two primitives.
fn primitive_named(name: &str) -> Option<Primitive> {
    match name {
        "CharacterString" => Some(Primitive::String),
        "Number" => Some(Primitive::Real),
        _ => primitives::by_drawn_name(name),
    }
}

/// Those models also draw their primitive types as classes.
pub(crate) fn drawn_primitive(class_name: &str) -> Option<Primitive> {
    let is_primitive = matches!(
        class_name,
        "CharacterString" | "Boolean" | "Integer" | "Real"
    );
    primitive_named(class_name).filter(|_| is_primitive)
}

/// Whether the attributes of a class with this stereotype are the literals of an enumeration.
pub(crate) fn lists_literals(stereotype: &str) -> bool {
    ["enumeration", "enum", "codelist"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(stereotype))
}
