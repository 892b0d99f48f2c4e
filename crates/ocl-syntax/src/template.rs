//! The OCL that advice proposes, put together from pieces of the author's text.

use crate::SyntaxKind::{
    ENDIF_KW, IF_KW, L_BRACE, L_BRACKET, L_PAREN, LET_KW, NOT_KW, R_BRACE, R_BRACKET, R_PAREN,
};
use crate::{Dialect, Lexer};

/// How long a piece of OCL a message quotes.
const MAX_SHOWN: usize = 80;

/// Replaces `$0`, `$1` and so on by the parts. `#0` also puts parentheses around a part that has an operator.
pub fn fill(template: &str, parts: &[&str]) -> String {
    let mut filled = String::new();
    let mut chars = template.chars().peekable();
    while let Some(c) = chars.next() {
        let digit = chars.next_if(|next| matches!(c, '$' | '#') && next.is_ascii_digit());
        let Some(index) = digit.and_then(|digit| digit.to_digit(10)) else {
            filled.push(c);
            continue;
        };

        let part = parts.get(index as usize).copied().unwrap_or("...");
        if c == '#' && has_operator(part) {
            filled += &format!("({part})");
        } else {
            filled += part;
        }
    }
    filled
}

/// Like [`fill`], for a message: the longest parts give way to `...` until the whole fits on a line.
pub fn show(template: &str, parts: &[&str]) -> String {
    let mut parts = parts.to_vec();
    for part in &mut parts {
        if part.is_empty() || part.contains(['\n', '\r', '`']) {
            *part = "...";
        }
    }

    loop {
        let shown = fill(template, &parts);
        match parts.iter_mut().max_by_key(|part| part.len()) {
            Some(longest) if shown.len() > MAX_SHOWN && longest.len() > 3 => *longest = "...",
            _ => return shown,
        }
    }
}

fn has_operator(text: &str) -> bool {
    let mut depth = 0;
    for (kind, _) in Lexer::new(text) {
        match kind {
            L_PAREN | L_BRACE | L_BRACKET | IF_KW => depth += 1,
            R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW => depth -= 1,
            _ if depth > 0 => {}
            NOT_KW | LET_KW => return true,
            _ if Dialect::Ocl2.grammar().precedence(kind).is_some() => return true,
            _ => {}
        }
    }
    false
}
