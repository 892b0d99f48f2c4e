//! Parses XML into a tree, and reads its elements the way XMI means them.

use std::borrow::Cow;

use ocl_syntax::{Problem, ProblemKind, TextRange};
use roxmltree::{Attribute, Document, Error, NodeId, ParsingOptions};

use super::scan;
use super::text::{Entities, Text};
use super::{limits, span};
use crate::{Ident, UnitBuilder};

/// Calls `read` with the root element. No external entity or DTD is ever loaded.
pub(crate) fn parse<T>(text: &str, read: impl FnOnce(Element) -> T) -> Result<T, Problem> {
    let text = &*without_late_declaration(text);
    let entities: Vec<_> = scan::entities(text).collect();
    limits::check(text, &entities)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document =
        Document::parse_with_options(text, options).map_err(|error| problem(text, &error))?;
    Ok(read(Element {
        node: document.root_element(),
        entities: &entities,
        has_value_elements: text.contains("<name>"),
    }))
}

/// The parser refuses white space before `<?xml`. Blanking the declaration keeps every offset.
fn without_late_declaration(text: &str) -> Cow<'_, str> {
    let rest = text.trim_start_matches(|c: char| c == '\u{FEFF}' || c.is_ascii_whitespace());
    if rest.len() == text.len() {
        return Cow::Borrowed(text);
    }
    let rest = rest
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(rest, |(_, rest)| rest);
    Cow::Owned(" ".repeat(text.len() - rest.len()) + rest)
}

fn problem(text: &str, error: &Error) -> Problem {
    let at = offset(text, error.pos());
    let here = span(at..at + text[at..].chars().next().map_or(0, char::len_utf8));
    let is_cut = matches!(
        error,
        Error::UnclosedRootNode | Error::UnexpectedEndOfStream | Error::NoRootNode
    );
    // A cut inside the last tag shows as some other error there.
    let is_last_tag_cut = || {
        scan::tags(text)
            .last()
            .is_some_and(|tag| tag.start <= at && !tag.text.contains('>'))
    };
    let cause = match error {
        _ if is_cut || is_last_tag_cut() => {
            let end = text.trim_end().len();
            let message = "the file ends before its XML is complete; it may be half saved";
            return Problem::new(ProblemKind::Syntax, span(end..end), message);
        }
        Error::EntityReferenceLoop(_) => return limits::exceeded(here, "entities nest too deeply"),
        Error::UnexpectedCloseTag(expected, found, _) => {
            format!("expected `</{expected}>`, found `</{found}>`")
        }
        Error::UnknownNamespace(prefix, _) => {
            format!("the prefix `{prefix}` needs an `xmlns:{prefix}` attribute")
        }
        Error::UnknownEntityReference(name, _) => format!("`&{name};` is not defined in this file"),
        Error::MalformedEntityReference(_) => "write `&` as `&amp;`".to_owned(),
        _ if text[at..].starts_with('<')
            && matches!(error, Error::InvalidChar(b'"' | b'\'', ..)) =>
        {
            "a quote is missing, or this `<` must be written as `&lt;`".to_owned()
        }
        _ => {
            let cause = error
                .to_string()
                .replace(&format!(" at {}", error.pos()), "");
            cause.replace('\'', "`").replace(char::is_control, " ")
        }
    };
    Problem::new(ProblemKind::Syntax, here, format!("malformed XML: {cause}"))
}

fn offset(text: &str, position: roxmltree::TextPos) -> usize {
    let before = |count: u32| count.saturating_sub(1) as usize;
    let line: usize = text
        .split_inclusive('\n')
        .take(before(position.row))
        .map(str::len)
        .sum();
    text[line..]
        .char_indices()
        .nth(before(position.col))
        .map_or(text.len(), |(at, _)| line + at)
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    pub(crate) node: roxmltree::Node<'a, 'a>,
    entities: &'a Entities<'a>,
    /// Canonical XMI writes every value as a child element. Other files are spared the search for one.
    has_value_elements: bool,
}

impl<'a> Element<'a> {
    pub(crate) fn key(self) -> NodeId {
        self.node.id()
    }

    /// Without its prefix.
    pub(crate) fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn range(self) -> TextRange {
        span(self.node.range())
    }

    pub(crate) fn tag_range(self) -> TextRange {
        let start = self.node.range().start + 1;
        let len = scan::tags(self.raw())
            .next()
            .map_or(0, |tag| tag.name().len());
        span(start..start + len)
    }

    pub(crate) fn parent(self) -> Option<Element<'a>> {
        self.node
            .parent_element()
            .map(|node| Element { node, ..self })
    }

    pub(crate) fn elements(self) -> impl Iterator<Item = Element<'a>> {
        self.node
            .children()
            .filter(roxmltree::Node::is_element)
            .map(move |node| Element { node, ..self })
    }

    pub(crate) fn children(self, tag: &'static str) -> impl Iterator<Item = Element<'a>> {
        self.elements().filter(move |child| child.tag() == tag)
    }

    pub(crate) fn child(self, tag: &'static str) -> Option<Element<'a>> {
        self.children(tag).next()
    }

    /// The root itself, or what an `xmi:XMI` root holds.
    pub(crate) fn roots(self) -> Vec<Element<'a>> {
        if self.tag() == "XMI" {
            self.elements()
                .filter(|child| !child.is_xmi_markup())
                .collect()
        } else {
            vec![self]
        }
    }

    /// Whether this is `xmi:Extension`, `xmi:Documentation` or the like, and so no part of the model.
    pub(crate) fn is_xmi_markup(self) -> bool {
        self.node
            .tag_name()
            .namespace()
            .is_some_and(is_xmi_namespace)
    }

    /// The value of an attribute that has no prefix, or of the child element that stands for it.
    pub(crate) fn get(self, name: &str) -> Option<&'a str> {
        if let Some(attribute) = self.plain_attribute(name) {
            return Some(attribute.value());
        }
        if !self.has_value_elements {
            return None;
        }

        let child = self.elements().find(|child| child.tag() == name)?;
        let is_value = child.elements().next().is_none();
        child.node.text().filter(|_| is_value).map(str::trim)
    }

    pub(crate) fn flag(self, name: &str) -> Option<bool> {
        self.get(name)
            .map(|value| value.eq_ignore_ascii_case("true") || value == "1")
    }

    pub(crate) fn text(self, name: &str) -> Option<Text<'a>> {
        self.plain_attribute(name)
            .map(|attribute| self.value_of(attribute))
    }

    /// XMI may write a value as an attribute or as a child element.
    pub(crate) fn text_or_child(self, name: &'static str) -> Option<Text<'a>> {
        self.text(name)
            .or_else(|| self.child(name).map(Element::content))
    }

    pub(crate) fn value_of(self, attribute: Attribute<'a, 'a>) -> Text<'a> {
        let raw = self
            .node
            .document()
            .input_text()
            .get(attribute.range())
            .unwrap_or_default();
        Text::attribute(raw, attribute.range().start, self.entities)
    }

    pub(crate) fn content(self) -> Text<'a> {
        let raw = self.raw();
        let start = self.node.range().start;
        let open = scan::tags(raw).next().map_or(0, |tag| tag.end());
        let content = raw
            .get(open..raw.rfind("</").unwrap_or(open))
            .unwrap_or_default();
        Text::content(content, start + open, self.entities)
    }

    /// An attribute of XMI or XML Schema, such as `xmi:id` or `xsi:type`.
    pub(crate) fn xmi_attribute(self, name: &str) -> Option<Attribute<'a, 'a>> {
        self.node.attributes().find(|attribute| {
            attribute.name() == name && attribute.namespace().is_some_and(is_xmi_namespace)
        })
    }

    pub(crate) fn id(self) -> Option<&'a str> {
        self.xmi_attribute("id").map(|attribute| attribute.value())
    }

    /// The local name in `xmi:type` or `xsi:type`, or else the tag.
    pub(crate) fn metaclass(self) -> &'a str {
        self.xmi_attribute("type").map_or(self.tag(), |attribute| {
            scan::split_name(attribute.value()).1
        })
    }

    pub(crate) fn name(self) -> &'a str {
        self.get("name").unwrap_or_default().trim()
    }

    /// Declares the element's name. An unnamed one gets an empty name at its tag.
    pub(crate) fn declare(self, unit: &mut UnitBuilder, documentation: Option<String>) -> Ident {
        let range = match self.text_or_child("name") {
            Some(name) => name.trimmed_range(),
            None => TextRange::empty(self.tag_range().start()),
        };
        unit.declare(self.name(), range, self.range(), documentation)
    }

    fn plain_attribute(self, name: &str) -> Option<Attribute<'a, 'a>> {
        self.node
            .attributes()
            .find(|attribute| attribute.name() == name && attribute.namespace().is_none())
    }

    fn raw(self) -> &'a str {
        self.node
            .document()
            .input_text()
            .get(self.node.range())
            .unwrap_or_default()
    }
}

pub(crate) fn is_xmi_namespace(uri: &str) -> bool {
    uri.ends_with("omg.org/XMI")
        || uri.contains("omg.org/spec/XMI")
        || uri.ends_with("/XMLSchema-instance")
}
