//! Types, typed names and multiplicities as other notations write them.

use super::{closer_of, is_capitalized};
use crate::SyntaxKind::{
    self, ARROW, COLON, COMMA, DOT2, ERROR, GT, IDENT, L_BRACE, L_BRACKET, L_PAREN, LT, R_BRACE,
    R_BRACKET, R_PAREN, STAR, TYPE,
};
use crate::grammar::types::{at_generic_name, is_collection_name};
use crate::parser::Parser;
use crate::{Language, TextEdit};

#[rustfmt::skip]
const FOREIGN_TYPES: &[(&str, &[&str])] = &[
    ("Integer", &["int", "long", "short", "byte", "nat", "natural", "bigint", "biginteger"]),
    ("Boolean", &["bool", "boolean"]),
    ("Real", &["float", "double", "number", "decimal", "numeric", "bigdecimal"]),
    ("String", &["str", "string", "char", "character", "text", "varchar"]),
    ("Sequence", &["list", "array", "arraylist", "linkedlist", "vector", "seq"]),
    ("Set", &["hashset", "treeset"]),
    ("Bag", &["multiset"]),
    ("OclAny", &["object", "any"]),
];

/// What OCL calls a type of another language.
pub fn ocl_type_name(foreign: &str) -> Option<&'static str> {
    let has_it = |names: &[&str]| names.iter().any(|it| it.eq_ignore_ascii_case(foreign));
    let (own, _) = FOREIGN_TYPES.iter().find(|(_, names)| has_it(names))?;
    Some(own)
}

/// Reads the brackets at the `n`-th token and at `end` as another pair.
pub(super) fn rebracket(
    p: &mut Parser<'_>,
    n: usize,
    end: usize,
    pair: [SyntaxKind; 2],
    reason: &str,
) {
    let [opener, closer] = pair.map(|kind| kind.spelling().unwrap_or_default());
    let edits = vec![
        TextEdit::replace(p.far_token(n).range(), opener),
        TextEdit::replace(p.far_token(end).range(), closer),
    ];
    let before = p.span_text(0, n);
    let inside = p.span_text(n + 1, end);
    let shown = crate::template::show("$0$1$2", &[opener, inside, closer]);
    let message = format!("{reason}: write `{before}{shown}`");

    let range = p.far_token(n).range();
    p.mend(range, message, format!("Write `{before}{shown}`"), edits);
    p.reread(n, pair[0]);
    p.reread(end, pair[1]);
}

/// `Set<T>`, `List<T>`, `Set of T` and `T[]`, where a type starts.
pub(in crate::grammar) fn collection(p: &mut Parser<'_>) {
    if p.language == Language::OclInEcore || p.nth_starts_line(1) {
        return;
    }

    let name = p.token().text;
    let closer = match p.nth(1) {
        L_BRACKET if p.nth(2) == R_BRACKET => {
            let whole = p.span(0, 3);
            let element = ocl_type_name(name).unwrap_or(name);
            return p.propose(
                whole,
                whole,
                "OCL has no arrays",
                "Sequence($0)",
                &[element],
            );
        }
        IDENT if is_collection_name(name) && p.nth(2) == IDENT && p.nth_token(1).text == "of" => {
            let whole = p.span(0, 3);
            let parts = [name, p.nth_token(2).text];
            return p.propose(whole, whole, ELEMENT_TYPE, "$0($1)", &parts);
        }
        LT => GT,
        L_BRACKET => R_BRACKET,
        L_BRACE => R_BRACE,
        _ => return,
    };
    if p.nth(2) != IDENT {
        return;
    }

    let own = ocl_type_name(name).filter(|own| is_collection_name(own));
    let is_known = at_generic_name(p) || own.is_some();
    let Some(end) = is_known.then(|| closer_of(p, 1, closer)).flatten() else {
        return;
    };
    if let Some(own) = own {
        let whole = p.span(0, end + 1);
        let element = p.span_text(2, end);
        let element = ocl_type_name(element).unwrap_or(element);
        let reason = format!("OCL has no `{name}`, and {ELEMENT_TYPE}");
        p.propose(whole, whole, &reason, "$0($1)", &[own, element]);
        let after = p.position() + end + 1;
        return p.skip_until(|p| p.position() == after);
    }
    rebracket(p, 1, end, [L_PAREN, R_PAREN], ELEMENT_TYPE);
}

const ELEMENT_TYPE: &str = "the type of the elements stands in round parentheses";

/// Parses `Type name` into the open node, if that stands here.
pub(in crate::grammar) fn type_before_name(p: &mut Parser<'_>) -> bool {
    let ty = p.token();
    let name = p.nth_token(1);
    let own = ocl_type_name(ty.text);
    let is_type = is_capitalized(ty.text) || own.is_some();
    let is_pair = ty.kind == IDENT && p.is_name(name.kind) && !p.nth_starts_line(1);
    if !is_pair || !is_type || is_capitalized(name.text) || matches!(p.nth(2), COLON | L_PAREN) {
        return false;
    }

    let whole = p.span(0, 2);
    let reason = "the name comes first, then `:` and the type";
    if is_capitalized(ty.text) {
        let right = format!("{} : {}", name.text, ty.text);
        p.slip(whole, format!("{reason}: write `{right}`"), &right);
        p.node(TYPE, Parser::bump);
    } else {
        p.propose(
            whole,
            whole,
            reason,
            "$0 : $1",
            &[name.text, own.unwrap_or(ty.text)],
        );
        p.node(ERROR, Parser::bump);
    }
    p.bump_as(IDENT);
    true
}

/// `f() -> T`, `f() returns T` and `f() T`, after the parameters.
pub(in crate::grammar) fn result(p: &mut Parser<'_>) {
    if p.at_line_start() || !p.follows(R_PAREN) {
        return;
    }

    let token = p.token();
    let has_word = token.text == "returns" && p.nth(1) == IDENT;
    if token.kind == ARROW || has_word {
        p.respell(1, COLON);
    } else if token.kind == IDENT
        && is_capitalized(token.text)
        && !matches!(p.nth(1), COLON | COMMA | L_PAREN)
        && (p.nth(1) != IDENT || p.nth_starts_line(1))
    {
        let reason = "`:` stands before the type of the result";
        p.propose(token.range(), token.range(), reason, ": $0", &[token.text]);
    }
}

/// `n` or `many` for `*`, where a bound of a multiplicity must come.
pub(in crate::grammar) fn bound(p: &mut Parser<'_>) {
    if p.at(IDENT) && p.nth(1) == R_BRACKET {
        p.respell_any(&["n", "m", "many"], STAR);
    }
}

/// `1...*`, `0-1` and `1 to 5`, after a lower bound.
pub(in crate::grammar) fn between_bounds(p: &mut Parser<'_>) {
    if let Some(count) = p.match_any(0, &[".. .", ". .", ".", "-", ":", "to"])
        && matches!(p.far(count), SyntaxKind::INT | STAR | IDENT)
    {
        p.respell(count, DOT2);
    }
}
