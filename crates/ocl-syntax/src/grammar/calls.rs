//! Names, navigations, argument lists and iterator variables.

use super::expressions::{self, as_value, at_left_arrow, close, expression};
use super::habits::navigations as slips;
use super::{bracketed_list, comma_list, types};
use crate::SyntaxKind::*;
use crate::operation_names::{ALL_INSTANCES, BY_USE_ID, ITERATE};
use crate::parser::{Marker, Parser};
use crate::{Fix, Language, Problem, ProblemKind, TextEdit, TextSize, name_of};

pub(super) fn name_expression(p: &mut Parser<'_>) {
    let marker = p.start();
    let name = p.token().text;
    if p.at(NULL_KW) {
        p.bump_as(IDENT);
    } else {
        p.name("a name");
    }
    types::path_rest(p);
    if p.at(L_BRACE) && p.grammar.has_ocl2_syntax && !p.in_link_ends {
        p.finish(marker, TYPE);
        // With elements rather than parts, it is a collection whose kind is misspelt.
        let is_shadow = p.nth(1) == R_BRACE
            || matches!(p.nth(2), EQ | COLON)
            || p.nth(1) == STRING && p.nth(2) == R_BRACE;
        let is_half_typed = p.is_name(p.nth(1)) && matches!(p.nth(2), R_BRACE | EOF);
        if !is_shadow && !is_half_typed {
            bracketed_list(p, R_BRACE, expressions::collection_item);
            return p.finish(marker, COLLECTION_LITERAL);
        }
        bracketed_list(p, R_BRACE, |p| {
            if p.at(STRING) {
                expression(p)
            } else {
                expressions::tuple_part(p)
            }
        });
        return p.finish(marker, SHADOW_EXPR);
    }
    suffixes(p, name);
    p.finish(marker, NAME_EXPR);
}

pub(super) fn navigations(p: &mut Parser<'_>, source: Marker) {
    while p.current().is_navigation()
        && !at_script_terminator(p)
        && !slips::is_operator(p)
        && p.may_extend_chain(source)
    {
        slips::before_operator(p);
        if !matches!(p.current(), DOT | ARROW) {
            p.require_ocl2(&format!("`{}`", p.token().text));
        }
        let wanted = if matches!(p.current(), ARROW | SAFE_ARROW) {
            "a collection operation"
        } else {
            "a property"
        };
        p.bump();
        slips::after_operator(p);
        let name = p.token().text;
        if p.at(DIV_KW) && p.nth(1) == L_PAREN && !p.grammar.has_both_division_forms {
            let message = "USE has `div` only as an operator: write `a div b`";
            p.remark(Problem::new(
                ProblemKind::Syntax,
                p.token().range(),
                message,
            ));
        }
        types::member_name(p, wanted);
        types::path_rest(p);
        suffixes(p, name);
        p.finish(source, NAV_EXPR);
    }
}

/// A lone dot ends a script's multi-line command.
fn at_script_terminator(p: &Parser<'_>) -> bool {
    p.language == Language::Script && p.at_line_start() && p.nth_starts_line(1)
}

fn suffixes(p: &mut Parser<'_>, name: &str) {
    as_value(p, |p| {
        while p.at(L_BRACKET) {
            p.node(QUALIFIERS, |p| bracketed_list(p, R_BRACKET, expression));
        }
        at_pre(p);
        if p.at(L_PAREN) {
            let opener = p.token().offset;
            p.node(ARG_LIST, |p| arguments(p, &name_of(name)));
            // USE's grammar has rules of its own for these two, with the `@pre` last.
            if !p.grammar.allows_late_pre && !matches!(name, ALL_INSTANCES | BY_USE_ID) {
                refuse_late_pre(p, opener);
            }
            at_pre(p);
        }
    });
}

fn refuse_late_pre(p: &mut Parser<'_>, opener: TextSize) {
    if !p.at(AT) || p.nth(1) != PRE_KW {
        return;
    }

    let range = p.token().range().cover(p.nth_token(1).range());
    let edits = vec![
        TextEdit::insert(opener, "@pre"),
        TextEdit::replace(range, ""),
    ];
    let message = "USE wants `@pre` before the parentheses, as in `f@pre()`";
    p.remark(
        Problem::new(ProblemKind::Syntax, range, message).with_fix(Fix::safe("Move `@pre`", edits)),
    );
}

fn at_pre(p: &mut Parser<'_>) {
    slips::moment(p);
    if p.at(AT) && p.nth(1) == PRE_KW {
        p.node(AT_PRE, |p| {
            p.bump();
            p.bump();
        });
    }
}

fn arguments(p: &mut Parser<'_>, name: &str) {
    let is_iterate = name == ITERATE;
    let opener = p.token().range();
    p.bump();
    slips::iterator_head(p, name);
    if at_iterators(p) || is_iterate && p.at_name() && p.nth(1) == EQ {
        iterators(p, is_iterate);
        expression(p);
    } else if !p.at(R_PAREN) {
        comma_list(p, |p| {
            if p.at(QUESTION) {
                unspecified_value(p)
            } else {
                expression(p)
            }
        });
    }
    close(p, opener, R_PAREN);
}

/// The `?` or `? : T` among a message's arguments.
fn unspecified_value(p: &mut Parser<'_>) {
    p.require_ocl2("`?` as an argument");
    p.node(LITERAL, |p| {
        p.bump();
        if p.eat(COLON) {
            types::ty(p);
        }
    });
}

fn at_iterators(p: &mut Parser<'_>) -> bool {
    if expressions::at_boundary(p) && p.at_line_start() && p.nth(1) != COLON {
        return false;
    }
    for n in (0..).step_by(2) {
        let name = p.far(n);
        let next = p.far(n + 1);
        match next {
            _ if !p.is_name(name) => return false,
            PIPE | COLON | WITH_KW => return true,
            SEMICOLON => return p.far(n + 3) == COLON || p.far(n + 3) == EQ,
            LT => {
                return p.far(n + 2) == MINUS
                    && matches!(p.far(n + 4), PIPE | COLON | COMMA | SEMICOLON)
                    && has_pipe(p, n + 4);
            }
            COMMA => {}
            _ => return false,
        }
    }
    false
}

/// Tells the co-iterator in `k <- v, j | ...` from the comparison in `f(k < -v, j)`.
fn has_pipe(p: &mut Parser<'_>, from: usize) -> bool {
    let mut marks = (from..from + 20).map(|n| p.far(n));
    marks
        .find(|kind| matches!(kind, PIPE | COLON | SEMICOLON | R_PAREN | EOF))
        .is_some_and(|kind| kind != R_PAREN)
}

fn iterators(p: &mut Parser<'_>, is_iterate: bool) {
    loop {
        let comma = p.follows(COMMA).then(|| p.previous());
        let marker = p.start();
        types::name_and_type(p, "a variable");
        if p.eat(EQ) {
            if is_iterate && let Some(comma) = comma {
                p.slip(comma, "`iterate` needs a `;` before its accumulator", ";");
            }
            expression(p);
            p.finish(marker, ACCUMULATOR);
            break;
        }
        if p.at(WITH_KW) || at_left_arrow(p) {
            p.require_ocl2("a co-iterator");
            p.eat(LT);
            p.bump();
            p.node(VARIABLE, |p| types::name_and_type(p, "a variable"));
        }
        p.finish(marker, VARIABLE);
        if p.eat(SEMICOLON) {
            p.node(ACCUMULATOR, |p| {
                types::name_and_type(p, "the accumulator");
                if p.expect(EQ) {
                    expression(p);
                }
            });
            break;
        }
        if !p.eat(COMMA) {
            break;
        }
    }
    p.expect(PIPE);
}
