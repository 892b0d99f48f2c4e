//! Attributes, operations and literals, written as `name : Type` or as `Type name`.

use super::Reader;
use super::cursor::Cursor;
use super::types::{WrittenType, skip_type, suffix};
use crate::primitives::by_name;
use crate::{
    Access, ClassKind, Ident, Multiplicity, Operation, Parameter, Property, Purity, Signature,
    Visibility,
};

const MODIFIER_WORDS: &[&str] = &[
    "public",
    "private",
    "protected",
    "internal",
    "static",
    "abstract",
    "final",
    "const",
    "readonly",
    "virtual",
    "override",
    "async",
    "unsigned",
    "in",
    "out",
    "inout",
];

/// The words around a member, such as `static` or `{ordered}`, in lower case. `+` is `public` and `/` is `derived`.
#[derive(Default)]
pub(super) struct Modifiers(Vec<String>);

impl Modifiers {
    /// Takes the braced ones from anywhere in the text, and consumes those at its start.
    pub(super) fn read(text: &mut Cursor) -> Modifiers {
        let mut words = Vec::new();
        for after_brace in text.text.split('{').skip(1) {
            if let Some((braced, _)) = after_brace.split_once('}') {
                words.extend(braced.split(',').map(|it| it.trim().to_lowercase()));
            }
        }

        let signs = [
            ("+", "public"),
            ("-", "private"),
            ("#", "protected"),
            ("~", "package"),
            ("/", "derived"),
            ("*", ""),
        ];
        loop {
            let mut after = *text;
            if let Some((_, word)) = signs.iter().find(|(sign, _)| text.eat(sign)) {
                words.push((*word).to_owned());
            } else if let Some(word) = after.keyword(MODIFIER_WORDS)
                && after.text.starts_with(char::is_alphabetic)
            {
                words.push(word.to_owned());
                *text = after;
            } else if text.eat("@") {
                text.word();
                text.enclosed('(', ')');
            } else if text.enclosed('{', '}').is_none() && text.enclosed('<', '>').is_none() {
                return Modifiers(words);
            }
        }
    }

    pub(super) fn extend(&mut self, more: Modifiers) {
        self.0.extend(more.0);
    }

    fn has(&self, words: &[&str]) -> bool {
        self.0.iter().any(|word| words.contains(&word.as_str()))
    }

    fn is_static(&self) -> bool {
        self.has(&["static", "classifier"])
    }

    fn visibility(&self) -> Visibility {
        let named = [
            ("private", Visibility::Private),
            ("protected", Visibility::Protected),
            ("package", Visibility::Package),
        ];
        named
            .into_iter()
            .find(|(word, _)| self.has(&[word]))
            .map_or(Visibility::Public, |(_, visibility)| visibility)
    }

    pub(super) fn apply(&self, property: &mut Property) {
        property.access = Access::uml(self.visibility());
        property.is_static = self.is_static();
        property.is_derived = self.has(&["derived"]);
        property.is_read_only = self.has(&["readonly", "final", "const"]);
        property.is_frozen = property.is_read_only;
        property.is_id = self.has(&["id"]);
        if let Some(multiplicity) = &mut property.multiplicity {
            multiplicity.is_ordered |= self.has(&["ordered", "seq", "sequence"]);
            multiplicity.is_unique &= !self.has(&["nonunique", "bag", "seq", "sequence"]);
            multiplicity.is_unique |= self.has(&["unique"]);
        }
    }
}

/// A name with whatever is written before and after it.
struct Declarator<'a> {
    name: Cursor<'a>,
    /// Empty if there is none.
    ty: Cursor<'a>,
    /// The one in `name[*]`.
    multiplicity: Option<Multiplicity>,
    parameters: Option<Cursor<'a>>,
}

fn declarator(text: Cursor<'_>) -> Option<Declarator<'_>> {
    name_first(text).or_else(|| {
        let mut whole = text;
        let mut rest = text;
        skip_type(&mut rest);
        let ty = whole.take(text.text.len() - rest.text.len());
        rest.enclosed('{', '}');
        let declarator = name_first(rest).filter(|declarator| declarator.ty.is_empty())?;
        // Go writes `Label string`.
        let name = declarator.name.text;
        let is_type = name.starts_with(char::is_lowercase)
            && by_name(name).is_some()
            && (matches!(name, "string" | "bool" | "int" | "uint")
                || name.ends_with(char::is_numeric));
        if is_type
            && declarator.parameters.is_none()
            && ty.is_identifier()
            && by_name(ty.text).is_none()
        {
            return Some(Declarator {
                name: ty,
                ty: declarator.name,
                ..declarator
            });
        }
        Some(Declarator { ty, ..declarator })
    })
}

fn name_first(mut text: Cursor<'_>) -> Option<Declarator<'_>> {
    let name = text.word().filter(|name| name.is_identifier())?;
    text.skip_closing_markup();
    let multiplicity = suffix(&mut text);
    let parameters = text.enclosed('(', ')');
    text.keyword(&["const"]);

    if !text.text.starts_with("::") && (text.eat(":") || text.eat("->")) {
        Modifiers::read(&mut text);
        return Some(Declarator {
            name,
            ty: text,
            multiplicity,
            parameters,
        });
    }

    // In `void {abstract} start()`, the name is still to come.
    let mut after = text;
    if parameters.is_none() && after.enclosed('{', '}').is_some() && after.word().is_some() {
        return None;
    }

    let is_over = text.is_empty()
        || ["=", "{", ",", "<<", "//", "throws "]
            .iter()
            .any(|end| text.text.starts_with(end));
    // Go writes `Poll() uint`.
    let has_result = parameters.is_some() && !is_over && text.is_identifier();
    let ty = if has_result { text } else { Cursor::default() };
    (is_over || has_result).then_some(Declarator {
        name,
        ty,
        multiplicity,
        parameters,
    })
}

impl<'a> Reader<'a> {
    pub(super) fn member(&mut self, line: Cursor<'a>, class: u32) {
        let is_separator = ["--", "..", "==", "__"]
            .iter()
            .any(|rule| line.text.starts_with(rule) && line.text.ends_with(rule));
        if is_separator || line.text.starts_with("--") {
            return;
        }
        let mut text = line.without_comment();
        let modifiers = Modifiers::read(&mut text);
        if self.class(class).kind == ClassKind::Enum && self.literals(text, class) {
            return;
        }
        let Some(declarator) = declarator(text) else {
            return;
        };
        let name = declarator.name.text;
        let is_operation = declarator.parameters.is_some() || modifiers.has(&["method"]);
        // A constructor is nothing that OCL could call.
        if is_operation && self.class(class).name.text == name {
            return;
        }
        let ident = self
            .unit
            .declare(name, declarator.name.range(), line.range(), None);
        if is_operation {
            return self.operation(ident, &declarator, &modifiers, class);
        }
        let written = self.declared_type(&declarator, class);
        let mut property = Property::new(ident, written.ty);
        property.multiplicity = written.multiplicity;
        property.default_literal = text.split_once("=").map(|(_, value)| {
            value
                .text
                .split('{')
                .next()
                .unwrap_or_default()
                .trim()
                .trim_matches(['"', '\''])
                .into()
        });
        modifiers.apply(&mut property);
        let index = self.class(class).properties.len();
        self.features
            .insert((class, name), written.class.map(|target| (target, index)));
        self.class(class).properties.push(property);
    }

    /// `RED`, `RED, GREEN`, `RED = 1` or `RED("r")`. False for an attribute or operation of the enumeration.
    fn literals(&mut self, line: Cursor<'a>, class: u32) -> bool {
        let mut names = Vec::new();
        for item in line.list() {
            let Some(name) = literal_name(item) else {
                return false;
            };
            names.push(name);
        }

        for name in names {
            let literal = self
                .unit
                .declare(name.text, name.range(), name.range(), None);
            self.class(class).literals.push(literal);
        }
        true
    }

    fn operation(
        &mut self,
        name: Ident,
        declarator: &Declarator<'a>,
        modifiers: &Modifiers,
        class: u32,
    ) {
        let written = declarator.parameters.map(Cursor::list).unwrap_or_default();
        let written = written
            .into_iter()
            .filter(|parameter| parameter.text != "void");
        let parameters = written
            .enumerate()
            .map(|(index, text)| self.parameter(text, index, class))
            .collect();

        let mut written_result = declarator.ty;
        let is_void = written_result
            .keyword(&["void", "None", "OclVoid"])
            .is_some();
        let result = (!is_void).then(|| self.declared_type(declarator, class).into_type());
        let signature = Signature {
            name,
            type_parameters: Vec::new(),
            parameters,
            result,
        };
        let purity = if modifiers.has(&["query"]) {
            Purity::Query
        } else {
            Purity::Unmarked
        };
        let visibility = modifiers.visibility();
        let is_static = modifiers.is_static();
        self.class(class).operations.push(Operation {
            visibility,
            is_static,
            ..Operation::new(signature, purity)
        });
    }

    pub(super) fn parameter(
        &mut self,
        mut text: Cursor<'a>,
        index: usize,
        class: u32,
    ) -> Parameter {
        Modifiers::read(&mut text);
        // A lone word is a type if it looks like one, and otherwise a name.
        let is_type = |word: &str| word.starts_with(char::is_uppercase) || by_name(word).is_some();
        match declarator(text).filter(|it| !it.ty.is_empty() || !is_type(it.name.text)) {
            Some(declarator) => Parameter {
                name: self.unit.declare(
                    declarator.name.text,
                    declarator.name.range(),
                    text.range(),
                    None,
                ),
                ty: self.declared_type(&declarator, class).into_type(),
            },
            None => Parameter {
                name: self.unit.declare(
                    format!("arg{}", index + 1),
                    text.empty_range(),
                    text.range(),
                    None,
                ),
                ty: self.written_type(text, class).into_type(),
            },
        }
    }

    fn declared_type(&mut self, declarator: &Declarator<'a>, class: u32) -> WrittenType {
        declarator
            .multiplicity
            .clone()
            .into_iter()
            .fold(self.written_type(declarator.ty, class), WrittenType::times)
    }
}

/// The name, if the text is a literal such as `RED`, `Red = 1` or `Red("r")` rather than a feature.
fn literal_name(mut text: Cursor<'_>) -> Option<Cursor<'_>> {
    let name = text.word()?;
    let arguments = text.enclosed('(', ')');
    let is_constant = !name.text.contains(char::is_lowercase);
    let is_over = text.is_empty()
        || text.text.starts_with(['=', '/'])
        || is_constant && text.text.starts_with(':');
    if !is_over {
        return None;
    }

    let Some(arguments) = arguments else {
        return Some(name);
    };
    let has_values = arguments
        .text
        .starts_with(|c: char| c == '"' || c.is_numeric());
    let is_literal = is_constant || has_values && name.text.starts_with(char::is_uppercase);
    is_literal.then_some(name)
}
