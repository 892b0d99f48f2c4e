//! Hands over the elements of an instance file one by one, so that no tree of it is ever held.

use std::borrow::Cow;
use std::ops::Range;

use ocl_syntax::{Problem, ProblemKind, TextRange};
use quick_xml::Reader;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use super::limits::{self, MAX_NAMESPACES, MAX_TREE_SIZE};
use super::scan::{self, RawAttribute, split_name};
use super::span;
use super::text::{Text, character};
use super::tree::{self, is_xmi_namespace};

/// Each `open` has its `close`. The `xmi:XMI` around the roots, and markup such as `xmi:Extension`,
/// are left out.
pub trait ElementVisitor<'a> {
    fn open(&mut self, element: &StreamedElement<'a>);
    fn close(&mut self);
}

/// For a caller that only asks whether a text is well-formed.
impl ElementVisitor<'_> for () {
    fn open(&mut self, _: &StreamedElement<'_>) {}
    fn close(&mut self) {}
}

#[derive(Debug, Default)]
pub struct StreamedElement<'a> {
    pub tag: QualifiedName<'a>,
    /// Of the tag with its prefix.
    pub range: TextRange,
    /// `xsi:type` or `xmi:type`.
    pub ty: Option<QualifiedName<'a>>,
    pub id: Option<Cow<'a, str>>,
    /// `xmi:idref`.
    pub idref: Option<StreamedText<'a>>,
    pub is_nil: bool,
    /// Without those of XMI itself.
    pub attributes: Vec<StreamedAttribute<'a>>,
    /// What stands between its tags, unless it has children.
    pub content: Option<StreamedText<'a>>,
}

#[derive(Debug, Clone, Default)]
pub struct QualifiedName<'a> {
    /// Empty if it has none.
    pub namespace: Cow<'a, str>,
    pub name: Cow<'a, str>,
    /// Of the name without its prefix.
    pub range: TextRange,
}

#[derive(Debug)]
pub struct StreamedAttribute<'a> {
    /// Without its prefix.
    pub name: &'a str,
    pub name_range: TextRange,
    pub text: StreamedText<'a>,
}

#[derive(Debug, Clone, Default)]
pub struct StreamedText<'a> {
    /// Unescaped.
    pub value: Cow<'a, str>,
    pub range: TextRange,
}

/// Fails if the text is not well-formed XML. The visitor has then seen what comes before the mistake.
pub fn stream_elements<'a>(
    text: &'a str,
    visitor: &mut impl ElementVisitor<'a>,
) -> Result<(), Problem> {
    let entities: Vec<_> = scan::entities(text).collect();
    limits::check_entities(text, &entities)?;

    let mut stream = Stream {
        text,
        entities,
        namespaces: Vec::new(),
        open: Vec::new(),
        element: StreamedElement::default(),
        prefixed: Vec::new(),
        content_start: None,
        has_root: false,
    };
    stream.run(visitor).map_err(|at| malformed(text, at))
}

/// The parser that builds trees knows best what is wrong, where the text is small enough for it.
fn malformed(text: &str, at: usize) -> Problem {
    if text.len() <= MAX_TREE_SIZE
        && let Err(problem) = tree::parse(text, |_| ())
    {
        return problem;
    }

    let end = text.trim_end().len();
    let at = text.floor_char_boundary(at.min(end));
    let message = if at == end {
        "the file ends before its XML is complete; it may be half saved"
    } else {
        "malformed XML: a tag, a quote, a prefix or an escape is wrong here"
    };
    Problem::new(ProblemKind::Syntax, span(at..at), message)
}

/// The error is the offset of the mistake.
type Streamed<T = ()> = Result<T, usize>;

struct Namespace<'a> {
    prefix: &'a str,
    uri: Cow<'a, str>,
    is_xmi: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Wrapper,
    Markup,
    Visited,
}

struct Stream<'a> {
    text: &'a str,
    entities: Vec<(&'a str, &'a str)>,
    /// The innermost declaration is the last.
    namespaces: Vec<Namespace<'a>>,
    /// Each with the number of namespaces that are declared outside it.
    open: Vec<(Role, usize)>,
    /// The latest one. Its room serves the next.
    element: StreamedElement<'a>,
    /// Its attributes that have a prefix, which may be declared after them.
    prefixed: Vec<(RawAttribute<'a>, TextRange)>,
    /// Set while that element waits for the next tag, which tells whether it has children.
    content_start: Option<usize>,
    has_root: bool,
}

impl<'a> Stream<'a> {
    fn run(&mut self, visitor: &mut impl ElementVisitor<'a>) -> Streamed {
        // The tokeniser does not count a byte order mark in its offsets.
        let first = self.text.find('<').ok_or(self.text.len())?;
        let mut reader = Reader::from_str(&self.text[first..]);

        loop {
            let start = first + reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|_| start)?;
            let end = first + reader.buffer_position() as usize;

            match event {
                Event::Start(tag) => self.start(start..end - 1, tag.name().0.len(), visitor)?,
                Event::Empty(tag) => {
                    self.start(start..end - 2, tag.name().0.len(), visitor)?;
                    self.end(None, visitor);
                }
                Event::End(_) => self.end(Some(start), visitor),
                Event::GeneralRef(_) => self.check_escapes(start..end)?,
                Event::Text(_)
                    if self.open.is_empty() && !self.text[start..end].trim().is_empty() =>
                {
                    return Err(start);
                }
                Event::Eof if self.has_root && self.open.is_empty() => return Ok(()),
                Event::Eof => return Err(end),
                _ => {}
            }
        }
    }

    /// `tag` reaches from the `<` to the end of the attributes.
    fn start(
        &mut self,
        tag: Range<usize>,
        name_len: usize,
        visitor: &mut impl ElementVisitor<'a>,
    ) -> Streamed {
        if self.content_start.take().is_some() {
            visitor.open(&self.element);
        }
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(tag.start);
        }

        let outer_namespaces = self.namespaces.len();
        self.read_attributes(tag.clone(), name_len)?;

        let name = tag.start + 1..tag.start + 1 + name_len;
        let (prefix, local) = split_name(&self.text[name.clone()]);
        let namespace = self.namespace(prefix);
        if namespace.is_none() && !prefix.is_empty() {
            return Err(name.start);
        }

        let role = match self.open.last() {
            None if local == "XMI" => Role::Wrapper,
            Some((Role::Markup, _)) => Role::Markup,
            _ if namespace.is_some_and(|it| it.is_xmi) => Role::Markup,
            _ => Role::Visited,
        };
        self.element.tag = QualifiedName {
            namespace: namespace.map(|it| it.uri.clone()).unwrap_or_default(),
            name: Cow::Borrowed(local),
            range: span(name.end - local.len()..name.end),
        };
        self.element.range = span(name);

        self.open.push((role, outer_namespaces));
        if role == Role::Visited {
            self.content_start = Some(tag.end + 1);
        }
        Ok(())
    }

    /// An empty element has no end tag to start anywhere.
    fn end(&mut self, tag_start: Option<usize>, visitor: &mut impl ElementVisitor<'a>) {
        if let Some(start) = self.content_start.take() {
            if let Some(end) = tag_start {
                let text = Text::content(&self.text[start..end], start, &self.entities);
                self.element.content = Some(streamed(text));
            }
            visitor.open(&self.element);
        }

        if let Some((role, outer_namespaces)) = self.open.pop() {
            self.namespaces.truncate(outer_namespaces);
            if role == Role::Visited {
                visitor.close();
            }
        }
    }

    fn read_attributes(&mut self, tag: Range<usize>, name_len: usize) -> Streamed {
        let mut attributes = std::mem::take(&mut self.element.attributes);
        attributes.clear();
        self.element = StreamedElement {
            attributes,
            ..StreamedElement::default()
        };

        let text = self.text;
        let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
        let mut written = Attributes::new(&text[tag.clone()], 1 + name_len);
        written.with_checks(false);

        for attribute in written {
            let attribute = attribute.map_err(|_| tag.start)?;
            let Cow::Borrowed(value) = attribute.value else {
                return Err(tag.start);
            };
            let name = attribute.key.0;
            let name_range = span(offset(name)..offset(name) + name.len());
            let raw = RawAttribute {
                name,
                value,
                value_start: offset(value),
            };

            if let Some(prefix) = raw.declared_prefix() {
                self.declare(prefix, raw)?;
            } else if name.bytes().any(|byte| byte == b':') {
                self.prefixed.push((raw, name_range));
            } else {
                self.add_attribute(name, name_range, raw)?;
            }
        }

        for index in 0..self.prefixed.len() {
            let (raw, name_range) = self.prefixed[index];
            self.add_prefixed(raw, name_range)?;
        }
        self.prefixed.clear();
        Ok(())
    }

    fn declare(&mut self, prefix: &'a str, raw: RawAttribute<'a>) -> Streamed {
        if self.namespaces.len() >= MAX_NAMESPACES {
            return Err(raw.value_start);
        }

        let uri = self.value(raw)?.value;
        self.namespaces.push(Namespace {
            prefix,
            is_xmi: is_xmi_namespace(&uri),
            uri,
        });
        Ok(())
    }

    fn namespace(&self, prefix: &str) -> Option<&Namespace<'a>> {
        self.namespaces.iter().rfind(|it| it.prefix == prefix)
    }

    fn add_attribute(
        &mut self,
        name: &'a str,
        name_range: TextRange,
        raw: RawAttribute<'a>,
    ) -> Streamed {
        let text = self.value(raw)?;
        self.element.attributes.push(StreamedAttribute {
            name,
            name_range,
            text,
        });
        Ok(())
    }

    fn add_prefixed(&mut self, raw: RawAttribute<'a>, name_range: TextRange) -> Streamed {
        let (prefix, name) = split_name(raw.name);
        let is_xmi = match self.namespace(prefix) {
            Some(namespace) => namespace.is_xmi,
            None if prefix == "xml" => false,
            None => return Err(name_range.start().into()),
        };
        if !is_xmi {
            return self.add_attribute(name, name_range, raw);
        }

        let text = self.value(raw)?;
        match name {
            "id" => self.element.id = Some(text.value),
            "idref" => self.element.idref = Some(text),
            "nil" => self.element.is_nil = matches!(&*text.value, "true" | "1"),
            "type" => self.element.ty = Some(self.type_name(raw, text)),
            _ => {}
        }
        Ok(())
    }

    fn type_name(&self, raw: RawAttribute<'a>, text: StreamedText<'a>) -> QualifiedName<'a> {
        let (prefix, local) = split_name(raw.value);
        let name = match text.value {
            Cow::Borrowed(_) => Cow::Borrowed(local),
            Cow::Owned(unescaped) => Cow::Owned(split_name(&unescaped).1.to_owned()),
        };

        let end = raw.value_start + raw.value.len();
        let namespace = self.namespace(prefix);
        QualifiedName {
            namespace: namespace.map(|it| it.uri.clone()).unwrap_or_default(),
            name,
            range: span(end - local.len()..end),
        }
    }

    #[inline]
    fn value(&self, raw: RawAttribute<'a>) -> Streamed<StreamedText<'a>> {
        let is_special = |byte| byte < b' ' || byte == b'&' || byte == b'<';
        if !raw.value.bytes().any(is_special) {
            return Ok(StreamedText {
                value: Cow::Borrowed(raw.value),
                range: raw.value_range(),
            });
        }

        let start = raw.value_start;
        let end = start + raw.value.len();
        if let Some(at) = raw.value.find('<') {
            return Err(start + at);
        }
        self.check_escapes(start..end)?;

        let quoted = &self.text[start - 1..end + 1];
        Ok(streamed(Text::attribute(quoted, start - 1, &self.entities)))
    }

    fn check_escapes(&self, part: Range<usize>) -> Streamed {
        for rest in self.text[part.clone()].split('&').skip(1) {
            let (name, _) = rest.split_once(';').ok_or(part.start)?;
            let is_entity = self.entities.iter().any(|(known, _)| *known == name);
            if !is_entity && character(name).is_none() {
                return Err(part.start);
            }
        }
        Ok(())
    }
}

fn streamed(text: Text<'_>) -> StreamedText<'_> {
    StreamedText {
        range: text.range(),
        value: text.value,
    }
}
