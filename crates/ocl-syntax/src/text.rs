//! Converts between the spelling of names, strings and comments and what they mean.

use crate::{Lexer, Name, SyntaxKind, pasted};

/// The content of a quoted token, with its escapes resolved.
pub fn unquote(token: &str) -> String {
    if let Some(inside) = pasted::inside_entity_quotes(token) {
        return inside.to_owned();
    }

    let mut inner = token.strip_prefix('_').unwrap_or(token).chars();
    inner.next();
    inner.next_back();
    let mut chars = inner.peekable();
    let mut units: Vec<u16> = Vec::new();
    while let Some(c) = chars.next() {
        let escape = if c == '\\' { chars.next() } else { None };
        let mut number = |first: u32, radix: u32, digits: usize| {
            let digits =
                (0..digits).map_while(|_| chars.next_if(|c| c.is_digit(radix))?.to_digit(radix));
            digits.fold(first, |value, digit| value * radix + digit) as u16
        };
        match escape {
            Some('u') => units.push(number(0, 16, 4)),
            Some('x') => units.push(number(0, 16, 2)),
            Some(digit @ '0'..='7') => units.push(number(u32::from(digit) - u32::from('0'), 8, 2)),
            Some('b') => units.push(8),
            Some('t') => units.push(9),
            Some('n') => units.push(10),
            Some('f') => units.push(12),
            Some('r') => units.push(13),
            Some(plain @ ('\\' | '\'' | '"')) => units.push(plain as u16),
            // An unknown escape stays whole, since it is most often meant for a regular expression.
            _ => {
                units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
                if let Some(escape) = escape {
                    units.extend_from_slice(escape.encode_utf16(&mut [0; 2]));
                }
            }
        }
    }
    String::from_utf16_lossy(&units)
}

/// The string literal for a text.
pub fn quote(text: &str) -> String {
    let mut literal = String::from("'");
    for c in text.chars() {
        match c {
            '\\' | '\'' => literal.extend(['\\', c]),
            '\n' => literal.push_str("\\n"),
            '\r' => literal.push_str("\\r"),
            '\t' => literal.push_str("\\t"),
            _ if c.is_control() => literal.push_str(&format!("\\u{:04x}", u32::from(c))),
            _ => literal.push(c),
        }
    }
    literal + "'"
}

/// The name that an `IDENT` token stands for.
pub fn name_of(token: &str) -> Name {
    if token.starts_with("_'") {
        unquote(token).into()
    } else {
        pasted::plain_word(token).into()
    }
}

/// Whether `name` can stand in any constraint without quotes.
pub fn is_plain_name(name: &str) -> bool {
    Lexer::new(name).next().is_some_and(|(kind, text)| {
        text == name
            && pasted::plain_word(name) == name
            && !name.starts_with("_'")
            && (kind == SyntaxKind::IDENT
                || kind.spelling() == Some(name)
                    && kind.is_keyword()
                    && !crate::dialect::is_ever_reserved(kind))
    })
}

/// How a constraint must write `name`.
pub fn spell_name(name: &str) -> String {
    if is_plain_name(name) {
        name.to_owned()
    } else {
        format!("_{}", quote(name))
    }
}

/// The lines of a comment, without its markers.
pub fn comment_lines(comment: &str) -> impl Iterator<Item = &str> {
    let (inner, markers) = match comment.strip_prefix("/*") {
        Some(block) => (
            block.trim_end_matches('/').trim_end_matches('*'),
            &['*'][..],
        ),
        None => (comment, &['-', '/'][..]),
    };
    inner
        .lines()
        .flat_map(|line| line.split('\r'))
        .map(move |line| line.trim().trim_start_matches(markers).trim_start())
}
