//! Whether a space separates two neighbours on a line.

use super::plan::Gap;
use crate::SyntaxKind::{
    self, ANNOTATION, ARG_LIST, AT, AT_PRE, BANG, COLON, COLON2, COMMA, CONSTRAINT, DOT2,
    ECORE_CLASS, ECORE_LITERAL, GT, HASH, L_BRACE, L_BRACKET, L_PAREN, LT, MESSAGE, MINUS,
    MULTIPLICITY, PARAM_LIST, PLUS, PREFIX_EXPR, QUALIFIER_KW, QUALIFIER_VALUES, QUALIFIERS,
    R_BRACE, R_BRACKET, R_PAREN, SEMICOLON, SUPER_ARGUMENTS, TRANSITION, TYPE, TYPE_PARAMS, VALUE,
};

pub(super) fn spacing(parent: SyntaxKind, before: SyntaxKind, after: SyntaxKind) -> Gap {
    match before {
        ANNOTATION => Gap::Line,
        _ if is_tight(parent, before, after) => Gap::Tight,
        _ => Gap::Space,
    }
}

fn is_tight(parent: SyntaxKind, before: SyntaxKind, after: SyntaxKind) -> bool {
    let is_joiner = |kind: SyntaxKind| matches!(kind, COLON2 | DOT2 | HASH) || kind.is_navigation();
    let is_literal = parent.is_expression() || parent == QUALIFIER_VALUES;
    match (before, after) {
        _ if parent == MULTIPLICITY => true,
        (_, COMMA | SEMICOLON | R_PAREN | R_BRACKET) | (L_PAREN | L_BRACKET | AT | BANG, _) => true,
        (L_BRACE, R_BRACE) | (LT, MINUS) => true,
        (L_BRACE, _) | (_, L_BRACE | R_BRACE) => is_literal,
        (MINUS | PLUS, _) => matches!(parent, PREFIX_EXPR | ECORE_LITERAL),
        (LT, _) | (_, LT | GT) => matches!(parent, TYPE | TYPE_PARAMS),
        (_, COLON) => parent == CONSTRAINT || parent == VALUE,
        (_, TYPE_PARAMS) => parent == ECORE_CLASS,
        (_, QUALIFIER_VALUES) => before != COMMA,
        (QUALIFIER_KW, _) => false,
        (
            _,
            L_PAREN | ARG_LIST | PARAM_LIST | SUPER_ARGUMENTS | MESSAGE | QUALIFIERS | AT_PRE
            | MULTIPLICITY,
        ) => true,
        _ => parent != TRANSITION && (is_joiner(before) || is_joiner(after)),
    }
}
