//! What follows a complete expression and cannot: a forgotten `.` or `and`, a unit, a decimal comma.

use super::{at_operand, is_collection_operation};
use crate::SyntaxKind::{
    AT, COLON, COMMA, DOT, HASH, IDENT, IF_KW, INT, INV_KW, L_BRACE, L_BRACKET, L_PAREN, LET_KW,
    NOT_KW, PERCENT, PIPE, POST_KW, PRE_KW, R_PAREN, REAL, STRING, UNKNOWN,
};
use crate::parser::Parser;
use crate::{Fix, Language, Problem, ProblemKind, TextEdit, TextRange};

/// Reports the current token, if it shows a known habit.
pub(in crate::grammar) fn advise(p: &mut Parser<'_>) {
    if p.is_muted() {
        return;
    }

    anywhere(p);
    if p.is_muted() || !p.follows_expression() || p.language == Language::Script {
        return;
    }
    if p.at_line_start() {
        next_line(p);
    } else {
        same_line(p);
    }
}

/// What is as wrong between declarations as after an expression.
pub(in crate::grammar) fn anywhere(p: &mut Parser<'_>) {
    let range = p.token().range();
    let is_comment = match p.current() {
        HASH => !p.is_joined(1) || p.at_line_start(),
        PERCENT => p.at_line_start() || p.position() == 0,
        _ => false,
    };
    let starts_line = p.at_line_start() || p.position() == 0;
    let is_line_number = p.at(INT) && starts_line && p.nth(1).is_keyword() && !p.nth_starts_line(1);

    if is_comment {
        p.propose(range, range, "a comment starts with two hyphens", "--", &[]);
    } else if is_line_number && p.grammar.precedence(p.nth(1)).is_none() {
        p.advise(
            range,
            "this looks like the line number of a listing: leave it out",
        );
    }
}

fn next_line(p: &mut Parser<'_>) {
    let token = p.token();
    if token.kind == IDENT && p.nth(1) == COLON {
        let pairs = || p.behind().zip(p.behind().skip(1));
        let keyword = pairs()
            .find(|(it, before)| matches!(it.kind, INV_KW | PRE_KW | POST_KW) && before.kind != AT);
        if let Some((keyword, _)) = keyword {
            let whole = p.span(0, 2);
            let reason = "each constraint starts with its own keyword";
            p.propose(
                token.range(),
                whole,
                reason,
                "$0 $1:",
                &[keyword.text, token.text],
            );
        }
        return;
    }

    let goes_on = p.nth(1).is_navigation() || p.grammar.precedence(p.nth(1)).is_some();
    if p.at_name() && goes_on || matches!(token.kind, NOT_KW | IF_KW | LET_KW) {
        let message =
            "two conditions need an operator such as `and` between them, or each its own `inv:`";
        let fix = Fix::guess("Insert `and`", vec![TextEdit::insert(token.offset, "and ")]);
        // The operator may belong on either line.
        let range = p.previous().cover(token.range());
        p.report(Problem::new(ProblemKind::Syntax, range, message).with_fix(fix));
    }
}

fn same_line(p: &mut Parser<'_>) {
    let token = p.token();
    let range = token.range();
    let previous = p.slice(p.previous());
    let both = p.previous().cover(range);
    let follows_number = p.follows(INT) || p.follows(REAL);
    let follows_name = p.follows(IDENT);

    match token.kind {
        COMMA
            if follows_number
                && p.is_joined(0)
                && p.is_joined(1)
                && matches!(p.nth(1), INT | REAL) =>
        {
            number(p);
        }
        COMMA if at_operand(p, 1) || p.nth(1) == IDENT => {
            let message = "a comma does not join conditions: write `and`";
            let fix = Fix::guess("Write `and`", vec![TextEdit::replace(range, " and")]);
            p.report(Problem::new(ProblemKind::Syntax, range, message).with_fix(fix));
        }
        PIPE => {
            let reason = "`|` only ends the variables of an iterator, as in `select(x | ...)`; for either of two conditions";
            p.propose(range, range, reason, "or", &[]);
        }
        L_BRACE if follows_name && is_collection_operation(previous) => {
            let message = format!("arguments stand in round parentheses, as in `{previous}(...)`");
            p.advise(range, message);
        }
        L_PAREN if follows_number => {
            let reason = "an operator is missing; to multiply";
            p.propose(range, range, reason, "* (", &[]);
        }
        L_BRACKET if p.follows(R_PAREN) => {
            p.advise(
                range,
                "for an element by position, write `->at(...)`; the first is `->at(1)`",
            );
        }
        STRING | UNKNOWN if follows_name && p.is_joined(0) && token.text.starts_with('\'') => {
            let message = format!(
                "OCL has no primes: in a postcondition `{previous}` is the new value, and `{previous}@pre` the old one"
            );
            p.advise(TextRange::at(token.offset, 1.into()), message);
        }
        IDENT
            if follows_number
                && (p.nth(1).is_navigation() || p.is_joined(0) && token.text == "x") =>
        {
            p.propose(
                range,
                both,
                "an operator is missing; to multiply",
                "$0 * $1",
                &[previous, token.text],
            );
        }
        IDENT
            if follows_number && p.grammar.precedence(p.nth(1)).is_none() && !at_operand(p, 1) =>
        {
            p.propose(
                range,
                both,
                "a number has no unit or suffix",
                "$0",
                &[previous],
            );
        }
        IDENT if follows_name || p.follows(R_PAREN) => no_navigation(p),
        _ => {}
    }
}

/// `a b`, or `s size()`.
fn no_navigation(p: &mut Parser<'_>) {
    let token = p.token();
    let is_call = p.nth(1) == L_PAREN;
    if !is_call && at_operand(p, 1) || token.text == "self" {
        return;
    }

    let operator = if is_call && is_collection_operation(token.text) {
        "->"
    } else {
        "."
    };
    let previous = p.slice(p.previous());
    let shown = if p.follows(IDENT) { previous } else { "..." };
    let message = format!(
        "`{operator}` or an operator is missing before `{0}`; did you mean `{shown}{operator}{0}`?",
        token.text
    );
    let gap = TextRange::new(p.previous().end(), token.offset);
    let fix = Fix::guess(
        format!("Insert `{operator}`"),
        vec![TextEdit::replace(gap, operator)],
    );
    p.report(Problem::new(ProblemKind::Syntax, token.range(), message).with_fix(fix));
}

/// `9,50`, `10,000` or `1.000.000,5`, at the first mark that no number has.
pub(super) fn number(p: &mut Parser<'_>) {
    let mut end = 0;
    while matches!(p.far(end), COMMA | DOT) && matches!(p.far(end + 1), INT | REAL) {
        end += 2;
    }
    let whole = p.previous().cover(p.span(0, end));
    let text = p.slice(whole);

    let (integer, fraction) = text.rsplit_once([',', '.']).unwrap_or((text, ""));
    let mut plain: String = integer.chars().filter(char::is_ascii_digit).collect();
    let has_both_marks = text.contains(',') && text.contains('.');
    if has_both_marks || fraction.len() != 3 || plain == "0" {
        plain.push('.');
    }
    plain += fraction;

    let reason = "a number has a decimal point, and nothing between its thousands";
    p.propose(whole, whole, reason, "$0", &[&plain]);
}

/// A `;` after a condition, in a dialect that has one condition to a constraint.
pub(in crate::grammar) fn semicolon(p: &mut Parser<'_>) {
    let range = p.token().range();
    let next = p.nth(1);
    let is_label = p.nth(2) == COLON || next.is_keyword() && p.nth(3) == COLON;
    let starts_condition = matches!(next, IDENT | INT | L_PAREN | NOT_KW | IF_KW | LET_KW);
    if is_label || !starts_condition {
        return p.slip(range, "an OCL constraint does not end with `;`", "");
    }

    let message = "`;` does not join conditions: write `and`";
    let fix = Fix::guess("Write `and`", vec![TextEdit::replace(range, " and")]);
    p.remark(Problem::new(ProblemKind::WrongDialect, range, message).with_fix(fix));
}
