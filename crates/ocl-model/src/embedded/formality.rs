//! Tells OCL from the prose and the half-formal notes that modellers write in the same fields.

use std::ops::Range;

use ocl_syntax::{Dialect, Language, Lexer, Name, Parse, SyntaxKind, TextRange};

use super::clauses::{clauses, has_label};
use crate::xml::text::Text;

/// How many places are tried for the end of a preamble.
const MAX_PREAMBLE_PARTS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Formality {
    /// Plain words, which nobody expects to be checked.
    Prose,
    /// It looks formal, or the model calls it OCL, but errors in it would be the checker's misreading.
    Informal,
    Ocl,
}

/// `is_called_ocl` is whether the model gives OCL as the text's language or type.
pub(crate) fn formality(text: &str, is_called_ocl: bool, dialect: Dialect) -> Formality {
    if text.trim().is_empty() {
        return Formality::Prose;
    }

    let has_expression = !clauses(text).is_empty();
    let looks_formal = has_ocl_words(text) || text.contains(['=', '<', '>']);
    let is_ocl = if !has_expression || has_label(text) {
        has_expression
    } else if is_called_ocl {
        looks_formal || parses(text, dialect)
    } else {
        // The ISO's standards write `count(a + b) > 0`, which parses but was never meant as OCL.
        looks_formal && parses(text, dialect) && (has_ocl_words(text) || !calls_function(text))
    };

    if is_ocl {
        Formality::Ocl
    } else if is_called_ocl || looks_formal {
        Formality::Informal
    } else {
        Formality::Prose
    }
}

/// Whether the text starts with a label such as `inv:`, and has an expression after it.
pub(crate) fn is_labelled(text: &str) -> bool {
    has_label(text) && !clauses(text).is_empty()
}

/// Whether the text has something that only OCL would write.
pub(crate) fn has_ocl_words(text: &str) -> bool {
    let words = ["self.", "->", ".ocl", "oclIs", ".allInstances", " implies "];
    words.iter().any(|word| text.contains(word))
}

fn parses(text: &str, dialect: Dialect) -> bool {
    let parse = Parse::new(&text.into(), Language::Expression, dialect);
    // A note such as `a AND b` is not meant as OCL.
    let is_in_capitals = |range: TextRange| text[range].chars().all(char::is_uppercase);
    let mut problems = parse.problems();
    problems.all(|it| it.is_recovered() && !is_in_capitals(it.range))
}

/// Whether a name that no `.` leads to is followed by `(`.
fn calls_function(text: &str) -> bool {
    let kinds = Lexer::new(text).map(|(kind, _)| kind);
    let mut before = [None, None];
    for kind in kinds.filter(|kind| !kind.is_trivia()) {
        if kind == SyntaxKind::L_PAREN
            && before[1] == Some(SyntaxKind::IDENT)
            && before[0] != Some(SyntaxKind::DOT)
        {
            return true;
        }
        before = [before[1], Some(kind)];
    }
    false
}

/// Blanks the braces that a diagram draws around a constraint, and the name or sentence before its label.
/// Gives the name in `name : inv: ...`, and its place in the file.
pub(crate) fn without_preamble(text: &mut Text) -> Option<(Name, TextRange)> {
    let trimmed = text.value.trim();
    if trimmed.starts_with('{') && trimmed.ends_with('}') && trimmed.matches('{').count() == 1 {
        let start = text.value.len() - text.value.trim_start().len();
        let end = start + trimmed.len();
        text.blank(start..start + 1);
        text.blank(end - 1..end);
    }

    let value = &*text.value;
    if has_label(value) || clauses(value).is_empty() {
        return None;
    }

    let breaks = value
        .match_indices([':', '\n', '.', ' '])
        .map(|(at, _)| at + 1);
    let mut starts = breaks
        .filter(|&at| may_start_label(value, at))
        .take(MAX_PREAMBLE_PARTS);
    let name = leading_name(value);
    let after_name = || {
        let colon = value.find(':').filter(|_| name.is_some())?;
        has_ocl_words(&value[colon..]).then_some(colon + 1)
    };
    let start = starts
        .find(|&at| has_label(&value[at..]))
        .or_else(after_name)?;

    let name = name.map(|name| (Name::from(&value[name.clone()]), text.range_of(name)));
    text.blank(0..start);
    name
}

/// Only `inv:` is rare enough in a sentence to count in the middle of one.
fn may_start_label(text: &str, at: usize) -> bool {
    let (before, rest) = text.split_at(at);
    if !rest.starts_with(|c: char| c.is_ascii_lowercase() || c == '/' || c == '-') {
        return false;
    }
    let follows_break = before.trim_end_matches(' ').ends_with([':', '\n']);
    follows_break || rest.starts_with("inv:")
}

/// The one word before the first colon.
fn leading_name(text: &str) -> Option<Range<usize>> {
    let (head, rest) = text.split_once(':')?;
    let name = head.trim();
    let is_word = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let start = head.len() - head.trim_start().len();
    (is_word && !rest.starts_with(':')).then_some(start..start + name.len())
}

/// `OCL`, with or without a version.
pub(crate) fn is_ocl_language(language: &str) -> bool {
    let name = language
        .trim()
        .trim_end_matches(|c: char| c.is_ascii_digit() || " ._-vx".contains(c));
    name.eq_ignore_ascii_case("OCL")
}
