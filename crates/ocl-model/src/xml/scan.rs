//! Finds the tags of any text, well-formed or not, without building a tree.

use ocl_syntax::TextRange;

use super::span;

#[derive(Debug, Clone, Copy)]
pub(super) struct Tag<'a> {
    pub(super) start: usize,
    /// From `<` to `>`, or to the end of a truncated text.
    pub(super) text: &'a str,
}

pub(super) struct RawAttribute<'a> {
    pub(super) name: &'a str,
    /// Still escaped.
    pub(super) value: &'a str,
    pub(super) value_start: usize,
}

impl<'a> Tag<'a> {
    /// The tag at the start of `text`, which lies at `start` in its file.
    pub(super) fn at(text: &'a str, start: usize) -> Tag<'a> {
        Tag {
            start,
            text: &text[..markup_len(text, b">")],
        }
    }

    pub(super) fn is_end(&self) -> bool {
        self.text.starts_with("</")
    }

    pub(super) fn is_empty_element(&self) -> bool {
        self.text.ends_with("/>")
    }

    pub(super) fn name(&self) -> &'a str {
        let name = self.text.get(1..).unwrap_or_default();
        name.split(|c: char| c.is_ascii_whitespace() || c == '/' || c == '>')
            .next()
            .unwrap_or_default()
    }

    pub(super) fn name_range(&self) -> TextRange {
        span(self.start + 1..self.start + 1 + self.name().len())
    }

    pub(super) fn attributes(self) -> impl Iterator<Item = RawAttribute<'a>> {
        let mut rest = self.text;
        std::iter::from_fn(move || {
            let (before, quoted) = rest.split_at(rest.find(['"', '\''])?);
            let value_start = self.start + self.text.len() - quoted.len() + 1;
            let (value, after) = quoted[1..].split_once(&quoted[..1])?;
            rest = after;
            let name = before
                .trim_end()
                .trim_end_matches('=')
                .split_whitespace()
                .next_back();
            Some(RawAttribute {
                name: name.unwrap_or_default(),
                value,
                value_start,
            })
        })
    }

    pub(super) fn attribute(self, name: &str) -> Option<RawAttribute<'a>> {
        self.attributes().find(|attribute| attribute.name == name)
    }

    /// The declaration, on this very tag, of the namespace with that prefix.
    pub(super) fn namespace(self, prefix: &str) -> Option<RawAttribute<'a>> {
        self.attributes()
            .find(|attribute| attribute.declared_prefix() == Some(prefix))
    }
}

impl<'a> RawAttribute<'a> {
    /// For a namespace declaration, its prefix, which is empty for the default namespace.
    pub(super) fn declared_prefix(&self) -> Option<&'a str> {
        if self.name == "xmlns" {
            Some("")
        } else {
            self.name.strip_prefix("xmlns:")
        }
    }
}

/// The prefix, which may be empty, and the local name.
pub(super) fn split_name(name: &str) -> (&str, &str) {
    name.split_once(':').unwrap_or(("", name))
}

/// The start and end tags.
pub(super) fn tags(text: &str) -> impl Iterator<Item = Tag<'_>> {
    markup(text).filter(|tag| !tag.text.starts_with("<!") && !tag.text.starts_with("<?"))
}

/// The general entities that a DOCTYPE defines in place, with their raw values.
pub(super) fn entities(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let prolog =
        markup(text).take_while(|tag| tag.text.starts_with("<!") || tag.text.starts_with("<?"));
    prolog.filter_map(|tag| {
        let declaration = tag
            .text
            .strip_prefix("<!ENTITY")?
            .trim_start()
            .trim_start_matches('%')
            .trim_start();
        let (name, value) = declaration.split_once(char::is_whitespace)?;
        let is_internal = value.trim_start().starts_with(['"', '\'']);
        Some((name, tag.attributes().next().filter(|_| is_internal)?.value))
    })
}

fn markup(text: &str) -> impl Iterator<Item = Tag<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find('<')?;
        let rest = &text[start..];
        let through = |close: &str| rest.find(close).map_or(rest.len(), |at| at + close.len());
        let len = match rest.as_bytes().get(1) {
            Some(b'?') => through("?>"),
            Some(b'!') if rest.starts_with("<!--") => through("-->"),
            Some(b'!') if rest.starts_with("<![CDATA[") => through("]]>"),
            // The declarations inside a DOCTYPE's brackets follow as markup of their own.
            Some(b'!') => markup_len(rest, b">["),
            _ => markup_len(rest, b">"),
        };
        end = start + len;
        Some(Tag {
            start,
            text: &rest[..len],
        })
    })
}

/// The length up to and with the first of `closers` that is not quoted.
fn markup_len(text: &str, closers: &[u8]) -> usize {
    let mut at = 0;
    while let Some(&byte) = text.as_bytes().get(at) {
        at += 1;
        if byte == b'"' || byte == b'\'' {
            at = text[at..]
                .find(char::from(byte))
                .map_or(text.len(), |len| at + len + 1);
        } else if closers.contains(&byte) {
            break;
        }
    }
    at
}
