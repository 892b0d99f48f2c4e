//! Slips around `.`, `->`, `@pre` and the variables of an iterator.

use super::{end_of_part, in_pure_expression, is_capitalized, is_collection_operation, is_literal};
use crate::SyntaxKind::{
    ARROW, AT, BANG, CARET, COLON, DOT, EOF, ERROR, FAT_ARROW, IDENT, INT, L_PAREN, NOT_KW, PIPE,
    PIPE2, POST_KW, PRE_KW, REAL, SEMICOLON,
};
use crate::parser::Parser;
use crate::{TextEdit, TextRange};

/// Whether the `->` or `^` ahead is meant as an operator, since no name of a feature follows it.
pub(in crate::grammar) fn is_operator(p: &Parser<'_>) -> bool {
    if !matches!(p.current(), ARROW | CARET) || !in_pure_expression(p) {
        return false;
    }
    let is_apart = !p.is_joined(1) && !p.nth_starts_line(1) && !p.at_line_start();
    match p.nth(1) {
        _ if p.at_line_start() || p.nth_starts_line(1) => false,
        INT | REAL => p.at(CARET) || is_apart,
        NOT_KW => is_apart && !is_collection_operation(p.nth_token(2).text),
        kind => is_apart && (kind == L_PAREN || is_literal(kind)),
    }
}

/// Looks at a `.` or `->` before it is consumed.
pub(in crate::grammar) fn before_operator(p: &mut Parser<'_>) {
    let follows_number = p.follows(INT) || p.follows(REAL);
    if !p.at(DOT) || !follows_number {
        return;
    }

    if matches!(p.nth(1), INT | REAL) && p.is_joined(1) {
        super::leftovers::number(p);
    } else if p.nth(1) == EOF || p.nth_starts_line(1) && p.nth(1) != IDENT {
        let whole = p.previous().cover(p.token().range());
        let number = p.slice(p.previous());
        let reason = "neither a number nor a constraint ends with `.`";
        p.propose(p.token().range(), whole, reason, "$0", &[number]);
    }
}

/// `s->not isEmpty()`, after the arrow.
pub(in crate::grammar) fn after_operator(p: &mut Parser<'_>) {
    if !matches!(p.current(), NOT_KW | BANG) || p.nth(1) != IDENT || p.nth_starts_line(1) {
        return;
    }
    if p.at(BANG) && p.at_line_start() {
        return;
    }

    let whole = p.span(0, 2);
    let reason = "`not` stands before the whole condition";
    match p.nth_token(1).text {
        "isEmpty" | "empty" | "Empty" => p.propose(whole, whole, reason, "notEmpty", &[]),
        "includes" => p.propose(whole, whole, reason, "excludes", &[]),
        name => p.advise(whole, format!("{reason}, as in `not x->{name}(...)`")),
    }
    p.node(ERROR, Parser::bump);
}

/// `@Pre`, `@old` and `@post`, after a name.
pub(in crate::grammar) fn moment(p: &mut Parser<'_>) {
    if !p.at(AT) || !p.is_joined(0) || !p.is_joined(1) || p.nth(1) == PRE_KW {
        return;
    }

    let range = p.span(0, 2);
    if p.match_any(1, &["pre", "old", "prev", "previous", "before"])
        .is_some()
    {
        p.slip(
            range,
            "the value before the operation is written `@pre`",
            "@pre",
        );
        p.reread(1, PRE_KW);
    } else if p.nth(1) == POST_KW {
        let message = "a postcondition reads the new value anyway: leave out `@post`";
        p.slip(range, message, "");
        let end = p.position() + 2;
        p.skip_until(|p| p.position() == end);
    }
}

/// The start of an argument list that declares a variable as a lambda or a loop would.
pub(in crate::grammar) fn iterator_head(p: &mut Parser<'_>, name: &str) {
    if !p.at(IDENT) || p.is_muted() {
        return;
    }
    // Another language's name for an iterator, such as `every`, shows only by its lambda.
    let is_iterator = super::is_iterator_name(name) || at_lambda(p) && p.far(3) == DOT;
    if !is_iterator {
        return;
    }

    let first = p.token();
    let second = p.nth_token(1);
    if at_lambda(p) {
        let message = format!(
            "an iterator's variable ends with `|`: write `{name}({} | ...)`",
            first.text
        );
        p.slip(second.range(), message, "|");
        p.reread(1, PIPE);
    } else if second.kind == IDENT && matches!(p.nth(2), PIPE | SEMICOLON) {
        let whole = p.span(0, 2);
        let ocl = if is_capitalized(first.text) {
            "$1 : $0"
        } else {
            "$0 : $1"
        };
        let reason = "a variable's type follows its name and `:`";
        p.propose(whole, whole, reason, ocl, &[first.text, second.text]);
    } else if p.match_any(1, &["in", "∈"]).is_some() && follows_navigation(p) {
        let end = end_of_part(p, 2, |p, n| matches!(p.far(n), PIPE | COLON));
        if matches!(p.far(end), PIPE | COLON) {
            let whole = p.span(0, end + 1);
            let reason = "the collection stands before `->`, and is not named again";
            p.propose(whole, whole, reason, "$0 |", &[first.text]);
        }
    } else if second.kind == COLON && p.nth_token(2).text == first.text && p.nth(3) == DOT {
        let range = TextRange::new(first.range().end(), second.range().end());
        let message = "an iterator's variable ends with `|`, and `:` would give it a type";
        p.mend(
            second.range(),
            message,
            "Write `|`",
            vec![TextEdit::replace(range, " |")],
        );
        p.reread(1, PIPE);
    }
}

fn follows_navigation(p: &Parser<'_>) -> bool {
    p.behind().nth(2).is_some_and(|it| it.kind.is_navigation())
}

/// `x -> x.a`, `x => x.a` or `x || x.a`, which OCL could read only if `x` had a feature of its own name.
fn at_lambda(p: &mut Parser<'_>) -> bool {
    if !matches!(p.nth(1), ARROW | FAT_ARROW | PIPE2) {
        return false;
    }
    let variable = p.token().text;
    let start = 2 + usize::from(matches!(p.nth(2), NOT_KW | BANG));
    let is_repeated = p.far_token(start).text == variable && p.far(start + 1) != L_PAREN;
    is_repeated && (p.nth(1) == ARROW || p.far(start + 1) == DOT || start == 2)
}
