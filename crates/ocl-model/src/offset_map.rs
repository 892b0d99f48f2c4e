//! Maps offsets between a body's own text and the file that holds it.

use ocl_syntax::{Fix, Problem, TextRange, TextSize};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

const PERCENT_ENCODED: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b'"').add(b'<').add(b'>');

/// Within a run both texts advance alike, unless its two lengths differ: then it is one XML escape.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OffsetMap {
    start: TextSize,
    /// Where each later run starts, in the body and in the file.
    runs: Vec<(TextSize, TextSize)>,
    quoting: Quoting,
    inner_escapes: InnerEscapes,
}

/// How a tool spelt the body before it wrote it as XML.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum InnerEscapes {
    None,
    /// `&gt;`, so that the file has `&amp;gt;`.
    Entities,
    /// `%3E`.
    Percent,
}

/// What surrounds a body, and so which of its characters need an escape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quoting {
    None,
    DoubleQuotes,
    SingleQuotes,
    Element,
    Cdata,
}

impl OffsetMap {
    pub fn plain(start: TextSize) -> OffsetMap {
        OffsetMap::quoted(start, Quoting::None)
    }

    pub(crate) fn quoted(start: TextSize, quoting: Quoting) -> OffsetMap {
        OffsetMap {
            start,
            runs: Vec::new(),
            quoting,
            inner_escapes: InnerEscapes::None,
        }
    }

    /// An empty map at the same place, for the text that undoing `inner_escapes` gives.
    pub(crate) fn for_decoding(&self, inner_escapes: InnerEscapes) -> OffsetMap {
        OffsetMap {
            inner_escapes,
            ..OffsetMap::quoted(self.to_file(TextSize::default()), self.quoting)
        }
    }

    /// The map of the part of the body that starts at `offset`.
    pub(crate) fn starting_at(&self, offset: TextSize) -> OffsetMap {
        let later = self.runs.iter().filter(|run| run.0 > offset);
        OffsetMap {
            start: self.to_file(offset),
            runs: later.map(|run| (run.0 - offset, run.1)).collect(),
            quoting: self.quoting,
            inner_escapes: self.inner_escapes,
        }
    }

    /// Records, in rising order, that the file spells `in_body` as `in_file`.
    pub(crate) fn add_escape(&mut self, in_body: TextRange, in_file: TextRange) {
        self.runs.extend([
            (in_body.start(), in_file.start()),
            (in_body.end(), in_file.end()),
        ]);
    }

    pub fn to_file(&self, offset: TextSize) -> TextSize {
        let next = self.runs.partition_point(|run| run.0 <= offset);
        let (in_body, in_file) = self.run(next);
        if self.is_escape(next) {
            in_file
        } else {
            in_file + (offset - in_body)
        }
    }

    pub fn range_to_file(&self, range: TextRange) -> TextRange {
        let start = self.to_file(range.start());
        TextRange::new(start, self.to_file(range.end()).max(start))
    }

    pub(crate) fn problem_to_file(&self, mut problem: Problem) -> Problem {
        problem.fix.iter_mut().for_each(|fix| self.escape_fix(fix));
        problem.map_ranges(|range| self.range_to_file(range))
    }

    pub fn escape_fix(&self, fix: &mut Fix) {
        fix.edits
            .iter_mut()
            .for_each(|edit| edit.text = self.escape(&edit.text));
    }

    /// An offset inside an escape gives the start of the character that it stands for.
    pub fn to_body(&self, offset: TextSize) -> TextSize {
        let next = self.runs.partition_point(|run| run.1 <= offset);
        let (in_body, in_file) = self.run(next);
        if self.is_escape(next) {
            in_body
        } else {
            in_body + offset.checked_sub(in_file).unwrap_or_default()
        }
    }

    /// How the file must spell `text` for the body to read it.
    pub fn escape(&self, text: &str) -> String {
        let text = match self.inner_escapes {
            InnerEscapes::None => text.to_owned(),
            InnerEscapes::Entities => text
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;"),
            InnerEscapes::Percent => utf8_percent_encode(text, PERCENT_ENCODED).to_string(),
        };

        let markup = || text.replace('&', "&amp;").replace('<', "&lt;");
        let attribute = || {
            markup()
                .replace('\n', "&#xA;")
                .replace('\r', "&#xD;")
                .replace('\t', "&#x9;")
        };
        match self.quoting {
            Quoting::None => text,
            Quoting::DoubleQuotes => attribute().replace('"', "&quot;"),
            Quoting::SingleQuotes => attribute().replace('\'', "&apos;"),
            Quoting::Element => markup().replace("]]>", "]]&gt;"),
            Quoting::Cdata => text.replace("]]>", "]]]]><![CDATA[>"),
        }
    }

    fn run(&self, runs_before: usize) -> (TextSize, TextSize) {
        runs_before
            .checked_sub(1)
            .map_or((TextSize::default(), self.start), |index| self.runs[index])
    }

    fn is_escape(&self, runs_before: usize) -> bool {
        let (in_body, in_file) = self.run(runs_before);
        self.runs
            .get(runs_before)
            .is_some_and(|end| end.0 - in_body != end.1 - in_file)
    }
}
