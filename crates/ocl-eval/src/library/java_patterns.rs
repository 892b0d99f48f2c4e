//! Rewrites a regular expression from Java's notation, which Eclipse and USE take, to that of the `regex` crate.

use std::sync::LazyLock;

use regex::Regex;

use crate::limits::{Abort, Outcome};

/// In Java these cover ASCII alone.
const CLASSES: [(&str, &str); 19] = [
    ("d", "[0-9]"),
    ("D", "[^0-9]"),
    ("w", "[[:word:]]"),
    ("W", "[[:^word:]]"),
    ("s", "[[:space:]]"),
    ("S", "[[:^space:]]"),
    ("p{Alpha}", "[[:alpha:]]"),
    ("p{Alnum}", "[[:alnum:]]"),
    ("p{Blank}", "[[:blank:]]"),
    ("p{Digit}", "[[:digit:]]"),
    ("p{Graph}", "[[:graph:]]"),
    ("p{Lower}", "[[:lower:]]"),
    ("p{Print}", "[[:print:]]"),
    ("p{Punct}", "[[:punct:]]"),
    ("p{Space}", "[[:space:]]"),
    ("p{Upper}", "[[:upper:]]"),
    ("p{XDigit}", "[[:xdigit:]]"),
    // The crate would take these two for the ends of a word.
    ("<", "<"),
    (">", ">"),
];

/// Fails for what needs backtracking, since taking that for a malformed pattern would give a wrong answer.
pub fn translate(pattern: &str) -> Outcome<String> {
    let unsupported = |what| {
        Err(Abort::unknowable(format!(
            "regular expressions with {what} are not supported"
        )))
    };
    if has_possessive_quantifier(pattern) {
        return unsupported("possessive quantifiers");
    }
    let mut result = String::new();
    let mut rest = pattern;
    while let Some(at) = rest.find(['\\', '(']) {
        result.push_str(&rest[..at]);
        rest = &rest[at..];
        let after = &rest[1..];
        if ["(?=", "(?!", "(?<=", "(?<!"]
            .iter()
            .any(|opening| rest.starts_with(opening))
        {
            return unsupported("look-around");
        } else if rest.starts_with("(?>") {
            return unsupported("atomic groups");
        } else if rest.starts_with(r"\p{java") || rest.starts_with(r"\P{java") {
            return unsupported("the classes of `java.lang.Character`");
        } else if rest.starts_with('(') {
            result.push('(');
            rest = after;
        } else if after.starts_with(|it| matches!(it, '1'..='9' | 'k')) {
            return unsupported("back references");
        } else if let Some(quoted) = after.strip_prefix('Q') {
            let (plain, following) = quoted.split_once(r"\E").unwrap_or((quoted, ""));
            result.push_str(&regex::escape(plain));
            rest = following;
        } else if let Some((name, class)) = CLASSES.iter().find(|(name, _)| after.starts_with(name))
        {
            result.push_str(class);
            rest = &after[name.len()..];
        } else {
            let (escape, following) =
                rest.split_at(1 + after.chars().next().map_or(0, char::len_utf8));
            result.push_str(escape);
            rest = following;
        }
    }
    Ok(result + rest)
}

/// The crate would take `a*+` for a repetition of `a*`.
fn has_possessive_quantifier(pattern: &str) -> bool {
    static PART: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)\\Q.*?(?:\\E|$)|\\[pPx]\{.*?\}|\\.|\[(?:\\.|[^\]\\])*\]|([*+?}]\+)")
            .expect("a valid pattern")
    });
    pattern.contains('+')
        && PART
            .captures_iter(pattern)
            .any(|part| part.get(1).is_some())
}
