//! What can be wrong with a text before any name is resolved, and the edits that mend it.

use rowan::{TextRange, TextSize};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub kind: ProblemKind,
    pub range: TextRange,
    pub message: String,
    pub fix: Option<Fix>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProblemKind {
    Syntax,
    MissingElse,
    /// A space from a word processor or a web page, which is read as a plain one.
    OddSpace,
    /// The text parses, but its dialect lacks the construct.
    WrongDialect,
    /// A constraint under a context that cannot have it, such as `pre` under a class.
    Misplaced,
    /// A declaration that contradicts itself.
    InvalidModel,
    /// A format that is recognised but not read, such as the project file of a modelling tool.
    UnsupportedFormat,
    LimitExceeded,
}

impl Problem {
    pub fn new(kind: ProblemKind, range: TextRange, message: impl Into<String>) -> Problem {
        Problem {
            kind,
            range,
            message: message.into(),
            fix: None,
        }
    }

    pub fn with_fix(self, fix: Fix) -> Problem {
        Problem {
            fix: Some(fix),
            ..self
        }
    }

    pub fn map_ranges(mut self, map: impl Fn(TextRange) -> TextRange) -> Problem {
        self.range = map(self.range);
        self.fix
            .iter_mut()
            .flat_map(|fix| &mut fix.edits)
            .for_each(|edit| edit.range = map(edit.range));
        self
    }

    /// Whether the tree is, all the same, the one that the author meant.
    pub fn is_recovered(&self) -> bool {
        self.kind == ProblemKind::MissingElse
            || self.fix.as_ref().is_some_and(|fix| fix.keeps_meaning)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<TextEdit>,
    /// Whether the fix is certain to say what the author meant, so that `check --fix` may apply it.
    pub keeps_meaning: bool,
}

impl Fix {
    pub fn safe(title: impl Into<String>, edits: Vec<TextEdit>) -> Fix {
        Fix {
            title: title.into(),
            edits,
            keeps_meaning: true,
        }
    }

    pub fn guess(title: impl Into<String>, edits: Vec<TextEdit>) -> Fix {
        Fix {
            title: title.into(),
            edits,
            keeps_meaning: false,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TextEdit {
    pub range: TextRange,
    pub text: String,
}

impl TextEdit {
    pub fn replace(range: TextRange, text: impl Into<String>) -> TextEdit {
        TextEdit {
            range,
            text: text.into(),
        }
    }

    pub fn insert(offset: TextSize, text: impl Into<String>) -> TextEdit {
        TextEdit::replace(TextRange::empty(offset), text)
    }

    /// Applies edits that do not overlap. Insertions at one offset keep their order.
    pub fn apply_all(edits: &[TextEdit], text: &str) -> String {
        let mut sorted: Vec<&TextEdit> = edits.iter().collect();
        sorted.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in sorted {
            result.push_str(
                text.get(copied..edit.range.start().into())
                    .unwrap_or_default(),
            );
            result.push_str(&edit.text);
            copied = copied.max(edit.range.end().into());
        }
        result + text.get(copied..).unwrap_or_default()
    }
}
