//! Slips in a context's header and in a constraint's label: a colon or a keyword too many or too few.

use super::keywords::constraint_keyword;
use super::{closer_of, is_capitalized};
use crate::SyntaxKind::{
    self, ARROW, ASSIGN, BODY_KW, CLASS_KW, COLON, COLON2, COMMA, DEF_KW, DERIVE_KW, DOT,
    DOUBLE_QUOTED, EQ, ERROR, HASH, IDENT, INIT_KW, INT, INV_KW, L_BRACE, L_PAREN, MINUS, POST_KW,
    PRE_KW, R_BRACE, R_PAREN, REAL, SEMICOLON, STRING,
};
use crate::grammar::expressions::at_expression;
use crate::grammar::types::is_collection_name;
use crate::parser::Parser;
use crate::{Fix, Problem, ProblemKind, TextEdit, TextRange, is_plain_name};

/// `context: A` and `context class A`.
pub(in crate::grammar) fn after_context(p: &mut Parser<'_>) {
    let is_extra = p.at(COLON) && p.nth(2) != INV_KW
        || p.at(COLON) && is_capitalized(p.nth_token(1).text)
        || p.at(CLASS_KW) && !p.at_line_start() && p.nth(2) != COLON;
    if is_extra && p.nth(1) == IDENT && !p.nth_starts_line(1) {
        p.drop_token("the class's name comes right after `context`");
    }
}

fn is_generic(name: &str) -> bool {
    is_collection_name(name) || matches!(name, "Tuple" | "TupleType" | "Map")
}

/// Whether the name ahead is the class, though a `:` or a name follows it as after a name for `self`.
pub(in crate::grammar) fn at_class(p: &mut Parser<'_>) -> bool {
    if !is_capitalized(p.token().text) || p.nth(1) == COMMA {
        return false;
    }

    let n = 1 + usize::from(p.nth(1) == COLON);
    let second = p.nth_token(n);
    let after = p.nth(n + 1);
    let is_small = !is_capitalized(second.text);
    !p.is_name(second.kind)
        || constraint_keyword(p, n).is_some()
        || p.grammar.precedence(after).is_some() && is_small
        || after == L_PAREN && !is_generic(second.text) && is_small
        || matches!(after, ARROW | DOT | COLON | SyntaxKind::EOF) && is_small
}

/// What stands between the class and its operation or property.
pub(in crate::grammar) fn after_class(p: &mut Parser<'_>) {
    if p.at(L_PAREN) && p.is_joined(0) {
        let name = p.slice(p.previous());
        let message = format!(
            "an operation's context names its class first: write `context Class::{name}(...)`"
        );
        return p.advise(p.previous(), message);
    }
    if !matches!(p.current(), COLON | ARROW | IDENT) || p.at_line_start() {
        return;
    }

    if p.at(IDENT) && p.nth(1) == L_PAREN && (p.nth(2) == R_PAREN || p.nth(3) == COLON) {
        let gap = TextRange::new(p.previous().end(), p.token().offset);
        let message = "`::` stands between the class and its operation";
        let fix = Fix::guess("Insert `::`", vec![TextEdit::replace(gap, "::")]);
        p.report(Problem::new(ProblemKind::Syntax, p.token().range(), message).with_fix(fix));
        return;
    }

    if p.at(IDENT) || p.nth(1) != IDENT || p.nth_starts_line(1) {
        return;
    }
    let is_operation = p.nth(2) == L_PAREN && (p.nth(3) == R_PAREN || p.far(4) == COLON);
    let is_property = p.nth(2) == COLON && is_capitalized(p.nth_token(3).text);
    if is_operation || is_property && constraint_keyword(p, 1).is_none() {
        p.respell(1, COLON2);
    }
}

/// A `:` or `;` between a header and its first constraint.
pub(in crate::grammar) fn before_constraints(p: &mut Parser<'_>) {
    let is_keyword = matches!(p.nth(1), INV_KW | PRE_KW | POST_KW);
    if matches!(p.current(), COLON | SEMICOLON | COMMA)
        && (is_keyword || constraint_keyword(p, 1).is_some())
    {
        p.drop_token("nothing stands between a context and its constraints");
    }
}

/// `context A { inv: ... }`, at the opening brace.
pub(in crate::grammar) fn braces(p: &mut Parser<'_>) {
    if !p.at(L_BRACE)
        || !matches!(
            p.nth(1),
            INV_KW | PRE_KW | POST_KW | DEF_KW | BODY_KW | INIT_KW | DERIVE_KW
        )
    {
        return;
    }

    let opener = p.token().range();
    let mut edits = vec![TextEdit::replace(opener, " ")];
    if let Some(end) = closer_of(p, 0, R_BRACE) {
        edits.push(TextEdit::replace(p.far_token(end).range(), " "));
        p.reread(end, R_BRACE);
    }
    p.mend(
        opener,
        "a context has no braces: leave them out",
        "Remove the braces",
        edits,
    );
    p.node(ERROR, Parser::bump);
}

/// The closer of such braces.
pub(in crate::grammar) fn at_closing_brace(p: &Parser<'_>) -> bool {
    p.at(R_BRACE) && p.at_reread()
}

/// A header that a condition follows with no keyword.
pub(in crate::grammar) fn no_keyword(p: &mut Parser<'_>, names_member: bool) {
    super::leftovers::anywhere(p);
    let token = p.token();
    let has_parameters = p.behind().any(|it| it.kind == R_PAREN);
    let (keyword, reason) = match (names_member, has_parameters) {
        (false, _) => ("inv", "a constraint starts with a keyword"),
        (true, true) => ("pre", "a constraint starts with `pre:`, `post:` or `body:`"),
        (true, false) => ("derive", "a constraint starts with `derive:` or `init:`"),
    };

    if token.kind == L_BRACE {
        let message = format!(
            "a context has no braces; each constraint starts with a keyword such as `{keyword}:`"
        );
        p.advise(token.range(), message);
    } else if token.kind == IDENT && p.nth(1) == COLON {
        let whole = p.span(0, 2);
        p.propose(
            token.range(),
            whole,
            reason,
            "$0 $1:",
            &[keyword, token.text],
        );
    } else if token.kind == COLON && p.at_line_start() {
        p.propose(token.range(), token.range(), reason, "$0:", &[keyword]);
    } else if token.kind == COLON || at_expression(p) && p.nth(1) != IDENT {
        let mut whole = p.previous();
        if token.kind == COLON {
            whole = whole.cover(token.range());
        }
        let last = p.slice(p.previous()).trim_end_matches(':');
        let inserted = format!("{last} {keyword}:");
        let fix = Fix::guess(
            format!("Insert `{keyword}:`"),
            vec![TextEdit::replace(whole, inserted)],
        );
        let message = format!("{reason}: write `{keyword}:` after the header");
        p.report(Problem::new(ProblemKind::Syntax, whole, message).with_fix(fix));
    }
}

/// What follows a constraint's keyword. Tells whether the label and its colon are dealt with.
pub(in crate::grammar) fn label(p: &mut Parser<'_>, keyword: SyntaxKind) -> bool {
    if p.at(COLON) {
        let is_named = p.nth(1) == IDENT && p.nth(2) == COLON && !p.nth_starts_line(1);
        if is_named && keyword != DEF_KW {
            p.drop_token("a constraint's name stands before the colon");
        }
        return false;
    }

    odd_name(p);
    if !lacks_colon(p, keyword) {
        return false;
    }

    let range = p.previous();
    let word = p.slice(range);
    let message = format!("`:` must follow `{word}`: write `{word}:`");
    p.mend(
        range,
        message,
        "Insert `:`",
        vec![TextEdit::insert(range.end(), ":")],
    );
    true
}

/// Whether the name ahead starts the constraint's content, and so is no label.
fn lacks_colon(p: &mut Parser<'_>, keyword: SyntaxKind) -> bool {
    if !p.at_name() || p.nth_starts_line(1) || p.at_line_start() && p.nth(1) == COLON {
        return false;
    }

    if keyword == DEF_KW {
        let is_type = matches!(
            p.nth_token(2).text,
            "Boolean" | "Integer" | "Real" | "String"
        );
        let is_attribute = p.nth(1) == COLON && is_type && p.nth(3) == EQ;
        return is_attribute || p.nth(1) == L_PAREN && p.nth(2) != STRING;
    }

    // In `inv Small -a < 1` and `inv Small = a < 1`, the colon belongs after the name.
    let is_small = !is_capitalized(p.token().text);
    let is_operator = p.grammar.precedence(p.nth(1)).is_some() && !matches!(p.nth(1), EQ | MINUS);
    let is_call = p.nth(1) == L_PAREN && p.nth(2) == R_PAREN && p.nth(3) != COLON;
    p.nth(1).is_navigation() || is_call || is_operator && is_small
}

/// A name with a space, a hyphen or quotes in it, or a digit at its start.
fn odd_name(p: &mut Parser<'_>) {
    const MAX_PARTS: usize = 12;

    let mut count = 0;
    while count < MAX_PARTS && p.far(count) != COLON {
        let kind = p.far(count);
        let is_word = p.is_name(kind) || kind.is_keyword() && count > 0 && is_prose(kind);
        let is_part = is_word
            || matches!(
                kind,
                INT | REAL | MINUS | DOT | HASH | STRING | DOUBLE_QUOTED
            );
        if !is_part || p.nth_starts_line(count) {
            return;
        }
        count += 1;
    }
    let is_one_word = count == 1 && (p.at_name() || p.current().is_keyword());
    let ends_with_keyword = count > 1 && p.far(count - 1) != IDENT && p.far(count - 1).is_keyword();
    if count == 0
        || is_one_word
        || ends_with_keyword
        || p.far(count) != COLON
        || p.nth_starts_line(count)
    {
        return;
    }

    let range = p.span(0, count);
    let words = p
        .slice(range)
        .split(|c: char| !c.is_alphanumeric() && c != '_');
    let mut name = words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    if !is_plain_name(&name) {
        name.insert_str(0, "rule_");
    }
    if !is_plain_name(&name) || p.slice(range).contains(['\n', '\r', '/']) {
        return;
    }

    let message =
        format!("a name starts with a letter and has only letters, digits and `_`: write `{name}`");
    p.slip(range, message, &name);
    p.join(count, IDENT);
}

/// Whether a reserved word may be a part of a name that is a phrase.
fn is_prose(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        SyntaxKind::NOT_KW | SyntaxKind::IN_KW | SyntaxKind::AND_KW | SyntaxKind::OR_KW
    )
}

/// `inv Name = ...` and `inv; ...`, where the colon must come.
pub(in crate::grammar) fn colon(p: &mut Parser<'_>) {
    if matches!(p.current(), SEMICOLON | COLON2 | ASSIGN) && !p.at_line_start() {
        p.respell(1, COLON);
    } else if p.at(L_BRACE)
        && let Some(end) = closer_of(p, 0, R_BRACE)
    {
        let whole = p.span(0, end + 1);
        let parts = [p.span_text(1, end)];
        let reason = "a condition follows a colon, and stands in no braces";
        p.propose(p.token().range(), whole, reason, ": $0", &parts);
    } else if p.at(EQ) && p.follows(IDENT) {
        let name = p.slice(p.previous());
        let message = format!(
            "`:` must follow the keyword or the constraint's name, as in `inv: {name} = ...` or `inv {name}: ...`"
        );
        p.advise(p.previous().cover(p.token().range()), message);
    }
}

/// `def: f() : T body: ...`, where the `=` must come.
pub(in crate::grammar) fn definition_value(p: &mut Parser<'_>) {
    let is_keyword = matches!(p.current(), BODY_KW | DERIVE_KW | INIT_KW) && p.nth(1) == COLON;
    if is_keyword && let Some(count) = p.match_any(0, &["body :", "derive :", "init :"]) {
        p.respell(count, EQ);
    } else if p.at(COLON) {
        p.respell(1, EQ);
    }
}
