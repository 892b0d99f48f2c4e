//! Where a foreign operator binds in another way than its place in the text suggests.

use crate::SyntaxKind::{
    self, AND_KW, AT, BODY_KW, COLON, DEF_KW, DERIVE_KW, ENDIF_KW, EQ, EQ2, FALSE_KW, GE, GT,
    IF_KW, IMPLIES_KW, INIT_KW, INV_KW, L_BRACE, L_BRACKET, L_PAREN, LE, LT, NEQ, NOT_KW, OR_KW,
    POST_KW, PRE_KW, R_BRACE, R_BRACKET, R_PAREN, TRUE_KW, XOR_KW,
};
use crate::parser::Parser;
use crate::{TextRange, TextSize, Token};

fn is_comparison(kind: SyntaxKind) -> bool {
    matches!(kind, EQ | EQ2 | NEQ | LT | LE | GT | GE)
}

fn is_connective(kind: SyntaxKind) -> bool {
    matches!(kind, AND_KW | OR_KW | XOR_KW | IMPLIES_KW)
}

/// The consumed tokens in this range that stand in no brackets.
fn outer_tokens<'a>(p: &Parser<'a>, range: TextRange) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    let mut depth = 0;
    let inside = p.behind().take_while(|it| it.offset >= range.start());
    for token in inside.filter(|it| it.offset < range.end()) {
        match token.kind {
            R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW => depth += 1,
            L_PAREN | L_BRACE | L_BRACKET | IF_KW => depth -= 1,
            _ if depth == 0 => tokens.push(token),
            _ => {}
        }
    }
    tokens.reverse();
    tokens
}

/// Narrows the left operand and the last branch of a choice between two values: in `a = 0 if c else 1 and b`,
/// they are `0` and `1`. With `starts_with_condition`, it is `a = c ? 0 : 1`.
pub(super) fn choice(p: &Parser<'_>, parts: &mut [TextRange], starts_with_condition: bool) {
    let [left, _, otherwise] = parts else {
        return;
    };

    let branch = outer_tokens(p, *otherwise);
    let value: Vec<&Token<'_>> = branch
        .iter()
        .take_while(|it| !is_connective(it.kind))
        .collect();
    let is_condition =
        |it: &&Token<'_>| is_comparison(it.kind) || matches!(it.kind, TRUE_KW | FALSE_KW | NOT_KW);
    if value.iter().any(is_condition) {
        return;
    }

    let before = outer_tokens(p, *left);
    let comparison = if starts_with_condition {
        // Where a value may stand, as in `derive: a > 1 ? 2 : 3`, the comparison is the condition.
        let first = before.iter().find(|it| is_comparison(it.kind));
        first.filter(|_| must_be_condition(p, *left))
    } else {
        before.iter().rfind(|it| is_comparison(it.kind))
    };
    let Some(comparison) = comparison else {
        return;
    };

    *left = trimmed(p, TextRange::new(comparison.range().end(), left.end()));
    if let Some(connective) = branch.get(value.len()) {
        *otherwise = trimmed(p, TextRange::new(otherwise.start(), connective.offset));
    }
}

/// Whether the expression that starts here is a whole invariant, precondition or postcondition.
fn must_be_condition(p: &Parser<'_>, expression: TextRange) -> bool {
    let before = p.behind().filter(|it| it.offset < expression.start());
    let header: Vec<SyntaxKind> = before.take(4).map(|it| it.kind).collect();
    let is_keyword = |kind: &SyntaxKind| {
        matches!(
            kind,
            INV_KW | PRE_KW | POST_KW | BODY_KW | DEF_KW | DERIVE_KW | INIT_KW
        )
    };

    match header.iter().take(3).position(is_keyword) {
        Some(at) if header[0] == COLON && header.get(at + 1) != Some(&AT) => {
            matches!(header[at], INV_KW | PRE_KW | POST_KW)
        }
        _ => false,
    }
}

fn trimmed(p: &Parser<'_>, range: TextRange) -> TextRange {
    let text = p.slice(range);
    let start = range.end() - TextSize::of(text.trim_start());
    TextRange::at(start, TextSize::of(text.trim()))
}

/// The right side of `n := n + 1`, which reads the old value.
pub(super) fn with_old_value(target: &str, value: &str) -> String {
    match value.strip_prefix(target) {
        Some(rest) if rest.starts_with([' ', '+', '-', '*', '/']) => format!("{target}@pre{rest}"),
        _ => value.to_owned(),
    }
}
