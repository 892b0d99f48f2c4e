//! A piece of a line that knows where it lies in the file.

use ocl_syntax::{TextRange, TextSize};

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cursor<'a> {
    /// Has no white space at either end.
    pub(super) text: &'a str,
    start: usize,
}

pub(super) fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, start: usize) -> Cursor<'a> {
        Cursor {
            text: text.trim(),
            start: start + text.len() - text.trim_start().len(),
        }
    }

    pub(super) fn range(self) -> TextRange {
        let size = |offset: usize| TextSize::try_from(offset).unwrap_or(TextSize::new(u32::MAX));
        TextRange::new(size(self.start), size(self.start + self.text.len()))
    }

    /// The place of a name that the text leaves out.
    pub(super) fn empty_range(self) -> TextRange {
        TextRange::empty(self.range().start())
    }

    pub(super) fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    pub(super) fn is_identifier(self) -> bool {
        self.text.starts_with(|c: char| !c.is_numeric()) && self.text.chars().all(is_name_char)
    }

    /// Consumes `len` bytes.
    pub(super) fn take(&mut self, len: usize) -> Cursor<'a> {
        let (head, tail) = self.text.split_at(len);
        let head = Cursor::new(head, self.start);
        *self = Cursor::new(tail, self.start + len);
        head
    }

    pub(super) fn take_while(&mut self, keep: impl Fn(char) -> bool) -> Cursor<'a> {
        self.take(self.text.find(|c| !keep(c)).unwrap_or(self.text.len()))
    }

    pub(super) fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.text.starts_with(prefix);
        if is_there {
            self.take(prefix.len());
        }
        is_there
    }

    pub(super) fn word(&mut self) -> Option<Cursor<'a>> {
        Some(self.take_while(is_name_char)).filter(|word| !word.is_empty())
    }

    /// Consumes the end of `**name**` or `<b>name</b>`.
    pub(super) fn skip_closing_markup(&mut self) {
        while self.eat("**") || self.text.starts_with("</") && self.enclosed('<', '>').is_some() {}
    }

    /// Without a `' comment` at its end. A quote after `=` opens a value.
    pub(super) fn without_comment(mut self) -> Cursor<'a> {
        let start = self
            .text
            .find(" '")
            .filter(|&at| !self.text[..at].trim_end().ends_with('='));
        self.take(start.unwrap_or(self.text.len()))
    }

    /// Consumes a style such as `#line:red;text:red`, whose colons start no label.
    pub(super) fn skip_colour(&mut self) {
        if self.text.starts_with('#') {
            let style = self
                .text
                .split(char::is_whitespace)
                .next()
                .unwrap_or_default();
            let ends_style = |&at: &usize| {
                !["line", "text", "back", "header"]
                    .iter()
                    .any(|key| style[..at].ends_with(key))
            };
            self.take(
                style
                    .match_indices(':')
                    .map(|(at, _)| at)
                    .find(ends_style)
                    .unwrap_or(style.len()),
            );
        }
    }

    /// Consumes one of the keywords, in any case.
    pub(super) fn keyword(&mut self, keywords: &[&'static str]) -> Option<&'static str> {
        let mut rest = *self;
        let word = rest.word()?;
        let keyword = keywords
            .iter()
            .find(|keyword| keyword.eq_ignore_ascii_case(word.text))?;
        *self = rest;
        Some(keyword)
    }

    /// Consumes a bracketed part, with any brackets nested in it, and gives its inside.
    pub(super) fn enclosed(&mut self, open: char, close: char) -> Option<Cursor<'a>> {
        let inside = self.text.strip_prefix(open)?;
        let mut depth = 1_usize;
        let len = inside.find(|c| {
            depth = if c == close {
                depth - 1
            } else {
                depth + usize::from(c == open)
            };
            depth == 0
        })?;
        let inside = Cursor::new(&inside[..len], self.start + 1);
        self.take(len + 2);
        Some(inside)
    }

    /// A quoted name, or words joined by `.` or `::`.
    pub(super) fn name(&mut self) -> Option<Cursor<'a>> {
        if self.text.starts_with('"') {
            return self.enclosed('"', '"').filter(|name| !name.is_empty());
        }
        let mut rest = self.text;
        let mut len = 0;
        while rest.starts_with(is_name_char) {
            rest = rest.trim_start_matches(is_name_char);
            len = self.text.len() - rest.len();
            rest = rest
                .strip_prefix('.')
                .or_else(|| rest.strip_prefix("::"))
                .unwrap_or_default();
        }
        (len > 0).then(|| self.take(len))
    }

    pub(super) fn split_once(mut self, separator: &str) -> Option<(Cursor<'a>, Cursor<'a>)> {
        let head = self.take(self.text.find(separator)?);
        self.eat(separator);
        Some((head, self))
    }

    /// The parts between separators, without the empty ones.
    pub(super) fn split(self, separator: &str) -> Vec<Cursor<'a>> {
        let mut start = self.start;
        let parts = self.text.split(separator).map(|part| {
            start += part.len() + separator.len();
            Cursor::new(part, start - part.len() - separator.len())
        });
        parts.filter(|part| !part.is_empty()).collect()
    }

    /// The parts between the commas that are outside all brackets.
    pub(super) fn list(mut self) -> Vec<Cursor<'a>> {
        let mut parts = Vec::new();
        while !self.is_empty() {
            let mut depth = 0_usize;
            let comma = self.text.find(|c| {
                depth = (depth + usize::from("<([{".contains(c)))
                    .saturating_sub(usize::from(">)]}".contains(c)));
                c == ',' && depth == 0
            });
            parts.push(self.take(comma.unwrap_or(self.text.len())));
            self.eat(",");
        }
        parts.retain(|part| !part.is_empty());
        parts
    }
}
