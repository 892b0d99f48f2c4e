//! Unescapes attribute values and element content, keeping the way back to the file.

use std::borrow::Cow;
use std::ops::Range;

use ocl_syntax::{TextRange, TextSize};
use percent_encoding::percent_decode_str;

use super::{size, span};
use crate::offset_map::{InnerEscapes, OffsetMap, Quoting};

const CDATA_OPEN: &str = "<![CDATA[";
const CDATA_CLOSE: &str = "]]>";

#[derive(Debug, Clone)]
pub(crate) struct Text<'a> {
    pub(crate) value: Cow<'a, str>,
    pub(crate) map: OffsetMap,
}

/// The entities of the DOCTYPE. Each may use only those before it, so none loops.
pub(crate) type Entities<'a> = [(&'a str, &'a str)];

impl<'a> Text<'a> {
    /// `raw` is the whole attribute, with its name and quotes, and lies at `start`.
    pub(crate) fn attribute(raw: &'a str, start: usize, entities: &Entities) -> Text<'a> {
        let value_start = raw.find(['"', '\'']).map_or(0, |quote| quote + 1);
        let value = raw
            .get(value_start..raw.len().saturating_sub(1))
            .unwrap_or_default();
        let quoting = if raw.ends_with('\'') {
            Quoting::SingleQuotes
        } else {
            Quoting::DoubleQuotes
        };
        Text::unescape(value, start + value_start, quoting, entities)
    }

    /// `raw` is what lies between an element's tags, at `start`.
    pub(crate) fn content(raw: &'a str, start: usize, entities: &Entities) -> Text<'a> {
        let section = raw
            .trim()
            .strip_prefix(CDATA_OPEN)
            .and_then(|rest| rest.strip_suffix(CDATA_CLOSE));
        match section.filter(|section| !section.contains(CDATA_CLOSE)) {
            Some(section) => {
                let start = start + raw.len() - raw.trim_start().len() + CDATA_OPEN.len();
                Text::unescape(section, start, Quoting::Cdata, entities)
            }
            None => Text::unescape(raw, start, Quoting::Element, entities),
        }
    }

    fn unescape(raw: &'a str, start: usize, quoting: Quoting, entities: &Entities) -> Text<'a> {
        let map = OffsetMap::quoted(size(start), quoting);
        if !raw
            .bytes()
            .any(|byte| matches!(byte, b'&' | b'<' | b'\r' | b'\n' | b'\t'))
        {
            return Text {
                value: Cow::Borrowed(raw),
                map,
            };
        }
        let mut unescaper = Unescaper {
            rest: raw,
            at: start,
            value: String::new(),
            map,
            quoting,
            entities,
        };
        unescaper.run();
        Text {
            value: Cow::Owned(unescaper.value),
            map: unescaper.map,
        }
    }

    /// Where a part of the value lies in the file.
    pub(crate) fn range_of(&self, part: Range<usize>) -> TextRange {
        self.map.range_to_file(span(part))
    }

    pub(crate) fn range(&self) -> TextRange {
        self.range_of(0..self.value.len())
    }

    /// Where the value lies, without the white space around it.
    pub(crate) fn trimmed_range(&self) -> TextRange {
        let start = self.value.len() - self.value.trim_start().len();
        self.range_of(start..self.value.trim_end().len())
    }

    /// The parts between white space, each with its offset in the value.
    pub(crate) fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        split_with_offsets(&self.value, |c| c.is_ascii_whitespace())
            .filter(|(_, word)| !word.is_empty())
    }

    pub(crate) fn into_owned(self) -> Text<'static> {
        Text {
            value: Cow::Owned(self.value.into_owned()),
            map: self.map,
        }
    }

    pub(crate) fn is_blank(&self) -> bool {
        self.value.trim().is_empty()
    }

    /// Replaces a part by spaces, which keeps every offset.
    pub(crate) fn blank(&mut self, part: Range<usize>) {
        let spaces = " ".repeat(part.len());
        self.value.to_mut().replace_range(part, &spaces);
    }

    /// Whether the value was escaped twice, as in `&amp;gt;`.
    pub(crate) fn has_entities(&self) -> bool {
        let mut ampersands = self.value.match_indices('&');
        ampersands.any(|(at, _)| leading_entity(&self.value[at..]).is_some())
    }

    /// For a value that was escaped twice. An `&` that starts no entity stays.
    pub(crate) fn unescaped_again(self) -> Text<'a> {
        self.decoded(InnerEscapes::Entities, leading_entity)
    }

    /// For a value such as `a%20%3E%20b`. A `%` that starts no character stays.
    pub(crate) fn percent_decoded(self) -> Text<'a> {
        self.decoded(InnerEscapes::Percent, leading_percent_escape)
    }

    /// `leading_escape` gives the character that the start of a text stands for, and the escape's length.
    fn decoded(
        self,
        escapes: InnerEscapes,
        leading_escape: fn(&str) -> Option<(char, usize)>,
    ) -> Text<'a> {
        let mut value = String::new();
        let mut map = self.map.for_decoding(escapes);
        let mut at = 0;

        while let Some(first) = self.value[at..].chars().next() {
            let escaped = leading_escape(&self.value[at..]);
            let (meant, len) = escaped.unwrap_or((first, first.len_utf8()));
            let in_file = self.range_of(at..at + len);
            if in_file.len() != TextSize::of(meant) {
                let in_body = TextRange::at(size(value.len()), TextSize::of(meant));
                map.add_escape(in_body, in_file);
            }
            value.push(meant);
            at += len;
        }

        Text {
            value: Cow::Owned(value),
            map,
        }
    }
}

fn leading_entity(text: &str) -> Option<(char, usize)> {
    let rest = text.strip_prefix('&')?;
    let len = rest.bytes().take(10).position(|byte| byte == b';')?;
    let meant = match &rest[..len] {
        "nbsp" => ' ',
        name => character(name)?,
    };
    Some((meant, len + 2))
}

/// One character takes up to four escapes.
fn leading_percent_escape(text: &str) -> Option<(char, usize)> {
    if !text.starts_with('%') {
        return None;
    }
    (1..=4).find_map(|bytes| {
        let decoded = percent_decode_str(text.get(..3 * bytes)?)
            .decode_utf8()
            .ok()?;
        let meant = decoded.chars().next().filter(|_| decoded.len() == bytes)?;
        Some((meant, 3 * bytes))
    })
}

/// Splits at separators, which must be ASCII.
pub(crate) fn split_with_offsets(
    text: &str,
    is_separator: fn(char) -> bool,
) -> impl Iterator<Item = (usize, &str)> {
    text.split(is_separator).scan(0, |next, part| {
        Some((std::mem::replace(next, *next + part.len() + 1), part))
    })
}

/// The character that a predefined entity or a character reference, without `&` and `;`, stands for.
pub(crate) fn character(reference: &str) -> Option<char> {
    Some(match reference {
        "lt" => '<',
        "gt" => '>',
        "amp" => '&',
        "quot" => '"',
        "apos" => '\'',
        _ => {
            let number = reference.strip_prefix('#')?;
            let (digits, radix) = number
                .strip_prefix('x')
                .map_or((number, 10), |digits| (digits, 16));
            char::from_u32(u32::from_str_radix(digits, radix).ok()?)?
        }
    })
}

struct Unescaper<'a> {
    rest: &'a str,
    /// The offset of `rest` in the file.
    at: usize,
    value: String,
    map: OffsetMap,
    quoting: Quoting,
    entities: &'a Entities<'a>,
}

impl Unescaper<'_> {
    fn run(&mut self) {
        let is_attribute = matches!(self.quoting, Quoting::DoubleQuotes | Quoting::SingleQuotes);
        let line_end = if is_attribute { " " } else { "\n" };
        let mut in_cdata = self.quoting == Quoting::Cdata;
        while let Some(&byte) = self.rest.as_bytes().first() {
            match byte {
                b'\r' if self.rest.starts_with("\r\n") => self.replace(2, line_end),
                b'\r' | b'\n' => self.replace(1, line_end),
                b'\t' if is_attribute => self.replace(1, " "),
                b']' if in_cdata && self.rest.starts_with(CDATA_CLOSE) => {
                    in_cdata = false;
                    self.replace(CDATA_CLOSE.len(), "");
                }
                b'&' if !in_cdata => self.reference(),
                b'<' if !in_cdata && self.rest.starts_with(CDATA_OPEN) => {
                    in_cdata = true;
                    self.replace(CDATA_OPEN.len(), "");
                }
                b'<' if !in_cdata => {
                    let close = if self.rest.starts_with("<!--") {
                        "-->"
                    } else {
                        ">"
                    };
                    self.replace(self.len_through(close), "");
                }
                _ => {
                    let is_special =
                        |byte| matches!(byte, b'\r' | b'\n' | b'\t' | b']' | b'&' | b'<');
                    let len = self
                        .rest
                        .bytes()
                        .skip(1)
                        .position(is_special)
                        .map_or(self.rest.len(), |at| at + 1);
                    let plain = self.rest;
                    self.replace(len, &plain[..len]);
                }
            }
        }
    }

    fn reference(&mut self) {
        let len = self.len_through(";");
        let name = self.rest[1..len].trim_end_matches(';');
        if let Some(character) = character(name) {
            return self.replace(len, character.encode_utf8(&mut [0; 4]));
        }
        let Some(index) = self.entities.iter().position(|entity| entity.0 == name) else {
            return self.replace(len, "");
        };
        self.replace(
            len,
            &Text::unescape(
                self.entities[index].1,
                0,
                self.quoting,
                &self.entities[..index],
            )
            .value,
        );
    }

    fn len_through(&self, close: &str) -> usize {
        self.rest
            .find(close)
            .map_or(self.rest.len(), |at| at + close.len())
    }

    /// Consumes `len` bytes that stand for `text`.
    fn replace(&mut self, len: usize, text: &str) {
        if len != text.len() {
            let in_body = TextRange::at(size(self.value.len()), TextSize::of(text));
            self.map.add_escape(in_body, span(self.at..self.at + len));
        }
        self.value.push_str(text);
        self.rest = &self.rest[len..];
        self.at += len;
    }
}
