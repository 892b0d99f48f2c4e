//! Finds the tags of any text, well-formed or not, without building a tree.

use std::borrow::Cow;

use ocl_syntax::TextRange;
use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::span;

/// A start tag, an end tag or an empty element.
#[derive(Debug, Clone, Copy)]
pub struct Tag<'a> {
    /// The offset of the `<` in the file.
    pub start: usize,
    /// From `<` to `>`, or to the end of a truncated text.
    pub text: &'a str,
    name_len: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct RawAttribute<'a> {
    /// With its prefix.
    pub name: &'a str,
    /// Still escaped.
    pub value: &'a str,
    /// The offset of the value in the file.
    pub value_start: usize,
}

impl<'a> Tag<'a> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_end(&self) -> bool {
        self.text.starts_with("</")
    }

    pub fn is_empty_element(&self) -> bool {
        self.text.ends_with("/>")
    }

    /// With its prefix. An end tag's is empty.
    pub fn name(&self) -> &'a str {
        self.text.get(1..1 + self.name_len).unwrap_or_default()
    }

    pub fn name_range(&self) -> TextRange {
        span(self.start + 1..self.start + 1 + self.name().len())
    }

    /// The attributes up to the first that is malformed.
    pub fn attributes(self) -> impl Iterator<Item = RawAttribute<'a>> {
        let inside = self.text.trim_end_matches(['/', '>']);
        let first = inside.len().min(1 + self.name().len());
        let mut attributes = Attributes::new(inside, first);
        attributes.with_checks(false);

        attributes.map_while(move |attribute| {
            let attribute = attribute.ok()?;
            let Cow::Borrowed(value) = attribute.value else {
                return None;
            };
            Some(RawAttribute {
                name: attribute.key.0,
                value,
                value_start: self.start + (value.as_ptr().addr() - inside.as_ptr().addr()),
            })
        })
    }

    pub fn attribute(self, name: &str) -> Option<RawAttribute<'a>> {
        self.attributes().find(|attribute| attribute.name == name)
    }

    /// The declaration, on this very tag, of the namespace with that prefix.
    pub fn namespace(self, prefix: &str) -> Option<RawAttribute<'a>> {
        self.attributes()
            .find(|attribute| attribute.declared_prefix() == Some(prefix))
    }
}

impl<'a> RawAttribute<'a> {
    pub fn value_range(&self) -> TextRange {
        span(self.value_start..self.value_start + self.value.len())
    }

    /// For a namespace declaration, its prefix, which is empty for the default namespace.
    pub fn declared_prefix(&self) -> Option<&'a str> {
        if self.name == "xmlns" {
            Some("")
        } else {
            self.name.strip_prefix("xmlns:")
        }
    }
}

/// The prefix, which may be empty, and the local name.
pub(crate) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The start and end tags of a file, or of any part of one that starts outside a tag.
pub fn tags(text: &str) -> impl Iterator<Item = Tag<'_>> {
    markup(text).filter(|tag| !tag.text.starts_with("<!"))
}

/// At least the names of a model's packages and classes, and its namespace URIs, still escaped.
pub fn declared_names(text: &str) -> impl Iterator<Item = &str> {
    let mut names = Vec::new();
    for tag in tags(text) {
        let tag_name = tag.name();
        if is_naming_feature(tag_name) {
            names.extend(text[tag.end()..].split('<').next().map(str::trim));
        } else if may_declare_name(tag_name) {
            // Only a package has a URI beside its name.
            let wanted = if tag.text.contains("URI") { 2 } else { 1 };
            let attributes = tag.attributes().filter(|it| is_naming_feature(it.name));
            names.extend(attributes.take(wanted).map(|it| it.value.trim()));
        }
    }
    names.into_iter()
}

/// Most of a model is features and annotations, whose attributes need not be read.
fn may_declare_name(tag: &str) -> bool {
    match tag {
        "eClassifiers"
        | "eSubpackages"
        | "packagedElement"
        | "nestedClassifier"
        | "nestedPackage"
        | "ownedMember"
        | "ownedType"
        | "ownedStereotype"
        | "ownedParameteredElement" => true,
        "" | "UML:TaggedValue" => false,
        // A top element, and each of UML 1.x, is named by its metaclass.
        _ => tag.starts_with(char::is_uppercase) || tag.contains(':'),
    }
}

fn is_naming_feature(name: &str) -> bool {
    matches!(
        name,
        "name" | "nsURI" | "URI" | "UML:ModelElement.name" | "Foundation.Core.ModelElement.name"
    )
}

/// The general entities that a DOCTYPE defines in place, with their raw values.
pub(crate) fn entities(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let doctype = markup(text).next().filter(|it| it.text.starts_with("<!"));
    let declarations = doctype.map_or("", |it| it.text).split("<!ENTITY").skip(1);

    declarations.filter_map(|declaration| {
        let declaration = declaration.trim_start().trim_start_matches('%');
        let (name, rest) = declaration.trim_start().split_once(char::is_whitespace)?;
        let rest = rest.trim_start();
        let quote = rest.chars().next().filter(|it| matches!(it, '"' | '\''))?;
        Some((name, rest[1..].split_once(quote)?.0))
    })
}

/// The tags and the DOCTYPE. What cannot be tokenised counts as one last tag.
fn markup(text: &str) -> impl Iterator<Item = Tag<'_>> {
    // The tokeniser does not count a byte order mark in its offsets.
    let first = text.find('<').unwrap_or(text.len());
    let mut reader = Reader::from_str(&text[first..]);
    let config = reader.config_mut();
    config.allow_dangling_amp = true;
    config.allow_unmatched_ends = true;
    config.check_end_names = false;

    let mut is_finished = false;
    std::iter::from_fn(move || {
        while !is_finished {
            let start = first + reader.buffer_position() as usize;
            let name_len = match reader.read_event() {
                Ok(Event::Start(tag) | Event::Empty(tag)) => tag.name().0.len(),
                Ok(Event::End(_) | Event::DocType(_)) => 0,
                Ok(Event::Eof) => return None,
                Ok(_) => continue,
                Err(_) => {
                    is_finished = true;
                    return truncated_tag(text, start);
                }
            };
            let end = first + reader.buffer_position() as usize;
            let text = text.get(start..end)?;
            return Some(Tag {
                start,
                text,
                name_len,
            });
        }
        None
    })
}

fn truncated_tag(text: &str, start: usize) -> Option<Tag<'_>> {
    let text = text.get(start..).filter(|it| !it.starts_with("<?"))?;
    let ends_name = |c: char| c.is_ascii_whitespace() || c == '/' || c == '>';
    let name = text.strip_prefix('<')?.split(ends_name).next()?;
    Some(Tag {
        start,
        text,
        name_len: name.len(),
    })
}
