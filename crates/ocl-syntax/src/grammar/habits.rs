//! What people write when they know another language better, and the OCL for it. A file for each family.
//!
//! The grammar asks here only where the text could not be right, so no habit changes how valid OCL parses.

pub(super) mod declarations;
mod grouping;
pub(super) mod headers;
pub(super) mod keywords;
pub(super) mod leftovers;
pub(super) mod navigations;
pub(super) mod operands;
pub(super) mod operators;
pub(super) mod types;

use crate::SyntaxKind::{
    self, AT, COLON, CONTEXT_KW, CURLY_QUOTED, DOUBLE_QUOTED, ELSE_KW, END_KW, ENDIF_KW,
    ENDPACKAGE_KW, EOF, FALSE_KW, HASH, IF_KW, INT, INV_KW, L_BRACE, L_BRACKET, L_PAREN, LET_KW,
    MINUS, NOT_KW, NULL_KW, POST_KW, PRE_KW, R_BRACE, R_BRACKET, R_PAREN, REAL, SEMICOLON, STRING,
    THEN_KW, TRUE_KW,
};
use crate::parser::Parser;
use crate::{Language, operation_names};

/// How many tokens a habit looks ahead.
const FARTHEST: usize = 120;

/// Whether only an operator can follow an expression here. A statement or a class member may start with any word.
fn in_pure_expression(p: &Parser<'_>) -> bool {
    p.language != Language::Script && (!p.in_class || p.in_query)
}

fn is_literal(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        INT | REAL | STRING | DOUBLE_QUOTED | CURLY_QUOTED | TRUE_KW | FALSE_KW | NULL_KW
    )
}

/// Whether an expression starts at the `n`-th token, on the line of the token before.
fn at_operand(p: &mut Parser<'_>, n: usize) -> bool {
    let kind = p.far(n);
    let is_start = p.is_name(kind)
        || is_literal(kind)
        || matches!(kind, L_PAREN | MINUS | HASH | NOT_KW | IF_KW | LET_KW);
    is_start && !p.nth_starts_line(n)
}

/// The first token from the `from`-th on that `is_end` picks outside brackets, or else where the expression must end.
fn end_of_part(
    p: &mut Parser<'_>,
    from: usize,
    is_end: impl Fn(&mut Parser<'_>, usize) -> bool,
) -> usize {
    let mut depth = 0;
    for n in from..from + FARTHEST {
        let kind = p.far(n);
        let is_label = kind.is_keyword() && p.nth_starts_line(n) && p.far(n + 1) == COLON;
        match kind {
            PRE_KW if n > 0 && p.far(n - 1) == AT => {}
            EOF | CONTEXT_KW | INV_KW | PRE_KW | POST_KW | ENDPACKAGE_KW => return n,
            END_KW if p.in_class => return n,
            _ if is_label || depth == 0 && is_end(p, n) => return n,
            L_PAREN | L_BRACE | L_BRACKET | IF_KW => depth += 1,
            R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW if depth > 0 => depth -= 1,
            R_PAREN | R_BRACE | R_BRACKET | ENDIF_KW => return n,
            THEN_KW | ELSE_KW | SEMICOLON if depth == 0 => return n,
            _ => {}
        }
    }
    from
}

/// The bracket that closes the one at the `n`-th token.
fn closer_of(p: &mut Parser<'_>, n: usize, closer: SyntaxKind) -> Option<usize> {
    let opener = p.far(n);
    let mut depth = 0;
    for index in n..n + 20 * FARTHEST {
        match p.far(index) {
            EOF | CONTEXT_KW => return None,
            kind if kind == opener => depth += 1,
            kind if kind == closer && depth == 1 => return Some(index),
            kind if kind == closer => depth -= 1,
            _ => {}
        }
    }
    None
}

fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

pub(super) fn is_iterator_name(name: &str) -> bool {
    operation_names::ITERATORS.contains(&name)
}

fn is_collection_operation(name: &str) -> bool {
    is_iterator_name(name) || operation_names::COMMON_ON_COLLECTIONS.contains(&name)
}
