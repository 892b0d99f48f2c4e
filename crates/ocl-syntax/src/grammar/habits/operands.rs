//! What other languages and mathematics start an expression with: quantifiers, lists, casts and statements.

use super::{closer_of, end_of_part, in_pure_expression, is_capitalized, is_literal};
use crate::SyntaxKind::{
    AND_KW, AT, COLON, COMMA, DOT, EQ, GE, GT, IDENT, IF_KW, INT, L_BRACE, L_BRACKET, L_PAREN, LE,
    LET_KW, LT, NEQ, NOT_KW, OR_KW, PIPE, PRE_KW, R_BRACE, R_BRACKET, R_PAREN, STAR, THEN_KW,
    UNKNOWN,
};
use crate::parser::Parser;
use crate::{SyntaxKind, TextRange};

#[rustfmt::skip]
const QUANTIFIERS: &[(&str, &[&str])] = &[
    ("forAll", &["∀", "\\ forall", "forall", "for all", "for each", "for every", "foreach", "for", "all", "every", "each"]),
    ("one", &["∃ !", "exists one", "one"]),
    ("exists", &["∃", "\\ exists", "exists", "exist", "there exists", "there is", "some", "any"]),
    ("not exists", &["∄", "\\ nexists", "there is no", "no"]),
    ("select", &["select", "filter"]),
    ("collect", &["collect"]),
];

/// Python's functions over `body for variable in collection`.
const GENERATORS: &[(&str, &str)] = &[
    ("all", "#0->forAll($1 | $2)"),
    ("any", "#0->exists($1 | $2)"),
    ("sum", "#0->collect($1 | $2)->sum()"),
    ("max", "#0->collect($1 | $2)->max()"),
    ("min", "#0->collect($1 | $2)->min()"),
];

const MEMBERSHIP: &[&str] = &["in", "∈", "\\ in", "of"];
const BEFORE_BODY: &[&str] = &[
    "|",
    ":",
    ",",
    "•",
    "·",
    "=>",
    "such that",
    "holds",
    "where",
    "do",
];

/// Words that start a statement or a query, and what OCL does in their place.
#[rustfmt::skip]
const STATEMENTS: &[(&[&str], &str)] = &[
    (&["return"], "OCL has no `return`: write only the value, or `result = ...` in a postcondition"),
    (&["assert", "require", "ensure", "check"], "a constraint is just the condition, so leave out this word"),
    (&["new", "create"], "OCL creates nothing; a postcondition says that an object is new with `x.oclIsNew()`"),
    (&["delete", "destroy", "remove"], "OCL deletes nothing; a postcondition says what is gone with `->excludes(x)`"),
    (&["throw", "raise"], "OCL has no exceptions: state what must hold in a precondition, `pre: ...`"),
    (&["var", "val", "const", "int", "double", "float", "boolean"], "OCL names a value with `let`, as in `let n = 1 in ...`"),
    (&["set"], "OCL changes nothing; a postcondition states the new value with `=`, as in `n = n@pre + 1`"),
    (&["lambda"], "OCL has no `lambda`: an iterator declares its variable before `|`, as in `select(x | ...)`"),
    (&["select"], "OCL has no `select ... from`: write `collection->select(x | ...)`"),
    (&["while"], "OCL has no loops: go through a collection with `->forAll(x | ...)` or `->iterate(...)`"),
    (&["switch", "case", "when"], "OCL chooses with `if ... then ... else ... endif`"),
];

/// Reports a foreign start of an expression. Only a keyword in capitals is then read as it was meant.
pub(in crate::grammar) fn advise(p: &mut Parser<'_>) {
    if p.is_muted() || !in_pure_expression(p) {
        return;
    }

    match p.current() {
        L_BRACE => list(p, R_BRACE, "Set"),
        L_BRACKET => list(p, R_BRACKET, "Sequence"),
        L_PAREN => cast(p),
        PIPE => bars(p),
        LT | LE | GT | GE | EQ | NEQ => no_left_side(p),
        DOT if p.nth(1) == INT && p.is_joined(1) => {
            let range = p.span(0, 2);
            let reason = "a number has a digit before its point";
            p.propose(range, range, reason, "0$0", &[p.slice(range)]);
        }
        AT if p.nth(1) == PRE_KW && !p.grammar.has_object_references => {
            let range = p.span(0, 2);
            p.advise(range, "`@pre` follows the property, as in `balance@pre`");
        }
        UNKNOWN if p.match_words(0, "\\ old").is_some() => {
            let range = p.span(0, 2);
            p.advise(
                range,
                "the value before the operation is written with `@pre`, as in `balance@pre`",
            );
        }
        PRE_KW if p.nth(1) == L_PAREN && p.is_joined(1) && !p.at_line_start() => old_value(p),
        UNKNOWN => quantifier(p),
        _ if p.at_name() && !p.nth_starts_line(1) && !p.nth(1).is_navigation() => word(p),
        _ => {}
    }
}

fn word(p: &mut Parser<'_>) {
    let next = p.nth(1);
    if p.grammar.precedence(next).is_some() && next != STAR || matches!(next, R_PAREN | COMMA) {
        return;
    }

    quantifier(p);
    generator(p);
    link_statement(p);
    // In a class, the second word may name the next operation.
    let is_next_member = p.in_class && p.nth(2) == L_PAREN;
    let has_operand = next == IDENT && !is_next_member || is_literal(next) || next == NOT_KW;
    for keyword in [NOT_KW, IF_KW, LET_KW] {
        let is_meant = p
            .match_words(0, keyword.spelling().unwrap_or_default())
            .is_some();
        if is_meant && (has_operand || keyword == IF_KW && has_condition_in_parentheses(p)) {
            return p.respell(1, keyword);
        }
    }

    let is_query = p.match_words(0, "select * from").is_some();
    for (words, advice) in STATEMENTS {
        if (has_operand || is_query) && p.match_any(0, words).is_some() {
            p.advise(p.token().range(), *advice);
        }
    }
}

fn has_condition_in_parentheses(p: &mut Parser<'_>) -> bool {
    if p.nth(1) != L_PAREN || p.follows(IF_KW) {
        return false;
    }
    let then = THEN_KW.spelling().unwrap_or_default();
    closer_of(p, 1, R_PAREN).is_some_and(|end| p.match_words(end + 1, then).is_some())
        && !p.is_joined(1)
}

/// `for all x in s: body`, `∃ x ∈ s | body`, `forAll(x in s | body)` and `for (T x : s) body`.
fn quantifier(p: &mut Parser<'_>) {
    for (iterator, spellings) in QUANTIFIERS {
        for words in *spellings {
            if let Some(count) = p.match_words(0, words)
                && quantified(p, count, iterator).is_some()
            {
                return;
            }
        }
    }
}

fn quantified(p: &mut Parser<'_>, count: usize, iterator: &str) -> Option<()> {
    let has_parenthesis = p.far(count) == L_PAREN;
    let mut first = count + usize::from(has_parenthesis);
    if p.far(first) == IDENT && p.far(first + 1) == IDENT && p.far(first + 2) == COLON {
        first += 1;
    }
    if p.far(first) != IDENT || p.nth_starts_line(first) {
        return None;
    }
    let mut last = first;
    while p.far(last + 1) == COMMA && p.far(last + 2) == IDENT {
        last += 2;
    }

    // `exists(x : T | ...)` is OCL.
    let may_use_colon = !has_parenthesis || p.token().text.eq_ignore_ascii_case("for");
    let colon = (may_use_colon && p.far(last + 1) == COLON).then_some(1);
    let source = last + 1 + p.match_any(last + 1, MEMBERSHIP).or(colon)?;
    let source_end = end_of_part(p, source, |p, n| p.match_any(n, BEFORE_BODY).is_some());

    let is_closed = has_parenthesis && p.far(source_end) == R_PAREN;
    let mut body = source_end + usize::from(is_closed);
    body += p.match_any(body, BEFORE_BODY).unwrap_or(0);
    let body_end = end_of_part(p, body, |_, _| false);
    let has_closer = has_parenthesis && !is_closed && p.far(body_end) == R_PAREN;

    let is_class = source_end == source + 1 && is_capitalized(p.far_token(source).text);
    let elements = if is_class { "$0.allInstances()" } else { "#0" };
    let (negation, iterator) = iterator.split_at(iterator.find(' ').map_or(0, |it| it + 1));
    let ocl = &format!("{negation}{elements}->$1($2 | $3)");
    let parts = [
        p.span_text(source, source_end),
        iterator,
        p.span_text(first, last + 1),
        p.span_text(body, body_end),
    ];
    let mark = p.span(0, count);
    let whole = p.span(0, body_end + usize::from(has_closer));
    p.propose(
        mark,
        whole,
        "in OCL the collection comes first",
        ocl,
        &parts,
    );
    Some(())
}

/// `all(x.a > 0 for x in s)`
fn generator(p: &mut Parser<'_>) {
    let Some((_, ocl)) = GENERATORS.iter().find(|it| it.0 == p.token().text) else {
        return;
    };
    if p.nth(1) != L_PAREN {
        return;
    }

    let word = end_of_part(p, 2, |p, n| p.far(n) == SyntaxKind::FOR_KW);
    if p.match_words(word, "for").is_none() || p.match_words(word + 2, "in").is_none() {
        return;
    }
    let end = end_of_part(p, word + 3, |p, n| p.far(n) == IF_KW);
    let is_whole = p.far(end) == R_PAREN;
    let parts = [
        p.span_text(word + 3, end),
        p.far_token(word + 1).text,
        if is_whole { p.span_text(2, word) } else { "" },
    ];
    let whole = p.span(0, end + 1);
    p.propose(
        p.token().range(),
        whole,
        "in OCL the collection comes first",
        ocl,
        &parts,
    );
}

/// `[1, 2]`, `{1, 2}`, a comprehension, or a condition in braces.
fn list(p: &mut Parser<'_>, closer: SyntaxKind, kind: &str) {
    let Some(end) = closer_of(p, 0, closer) else {
        return;
    };
    let mark = p.token().range();
    let whole = p.span(0, end + 1);
    let inside = p.span_text(1, end);

    let divider = end_of_part(p, 1, |p, n| p.match_any(n, &["|", "for"]).is_some());
    let comma = end_of_part(p, 1, |p, n| p.far(n) == COMMA);
    if divider < end {
        let reason = "OCL picks elements with `select` and computes from them with `collect`";
        p.propose(mark, whole, reason, "collection->select(x | ...)", &[]);
    } else if closer == R_BRACE && comma == end && inside.contains(['<', '>', '=']) {
        p.propose(
            mark,
            whole,
            "a condition stands in no braces",
            "$0",
            &[inside],
        );
    } else if inside.is_empty() {
        let reason = "a collection starts with its kind, and `->isEmpty()` tests for an empty one";
        p.propose(mark, whole, reason, "$0{}", &[kind]);
    } else {
        let reason = "a collection starts with its kind";
        p.propose(mark, whole, reason, "$0{$1}", &[kind, inside]);
    }
}

/// `pre(balance)`
fn old_value(p: &mut Parser<'_>) {
    if let Some(end) = closer_of(p, 1, R_PAREN) {
        let whole = p.span(0, end + 1);
        let parts = [p.span_text(2, end)];
        p.propose(
            p.token().range(),
            whole,
            "`@pre` follows the property",
            "$0@pre",
            &parts,
        );
        p.reread(0, IDENT);
    }
}

/// `insert (a, b) into R`
fn link_statement(p: &mut Parser<'_>) {
    let (preposition, test) = match p.token().text {
        "insert" => ("into", "includes"),
        "delete" => ("from", "excludes"),
        _ => return,
    };
    if p.nth(1) == L_PAREN
        && let Some(end) = closer_of(p, 1, R_PAREN)
        && p.match_words(end + 1, preposition).is_some()
    {
        let message = format!(
            "OCL changes no link; a postcondition states the result by a role, as in `a.role->{test}(b)`"
        );
        p.advise(p.token().range(), message);
    }
}

/// `(Type) name`
fn cast(p: &mut Parser<'_>) {
    let is_cast = p.nth(1) == IDENT && p.nth(2) == R_PAREN && p.nth(3) == IDENT;
    let ty = p.nth_token(1).text;
    if !is_cast || !is_capitalized(ty) || p.nth_starts_line(3) || p.far(4) == L_PAREN {
        return;
    }

    let mut end = 4;
    while p.far(end) == DOT && p.far(end + 1) == IDENT && p.far(end + 2) != L_PAREN {
        end += 2;
    }
    let mark = p.span(0, 3);
    let whole = p.span(0, end);
    let parts = [p.span_text(3, end), ty];
    p.propose(
        mark,
        whole,
        "OCL casts with `oclAsType`",
        "$0.oclAsType($1)",
        &parts,
    );
}

/// `|s|`
fn bars(p: &mut Parser<'_>) {
    let end = end_of_part(p, 1, |p, n| p.far(n) == PIPE);
    if end > 1 && p.far(end) == PIPE {
        let whole = p.span(0, end + 1);
        let parts = [p.span_text(1, end)];
        let reason = "OCL has no `|x|`; a number has `.abs()`, and a collection has `->size()`";
        p.propose(whole, whole, reason, "#0->size()", &parts);
    }
}

/// `a > 5 and < 9`
fn no_left_side(p: &mut Parser<'_>) {
    if !p.follows(AND_KW) && !p.follows(OR_KW) {
        return;
    }

    let is_comparison = |kind| matches!(kind, LT | LE | GT | GE | EQ | NEQ);
    let mut left: Option<TextRange> = None;
    let mut depth = 0;
    for token in p.behind().skip_while(|it| !is_comparison(it.kind)).skip(1) {
        match token.kind {
            R_PAREN => depth += 1,
            L_PAREN if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            kind if p.is_name(kind) || kind.is_navigation() => {}
            _ => break,
        }
        left = Some(left.map_or(token.range(), |it| it.cover(token.range())));
    }

    let operator = p.token();
    let parts = [left.map_or("", |range| p.slice(range)), operator.text];
    let reason = "each comparison needs its own left side";
    p.propose(operator.range(), operator.range(), reason, "$0 $1", &parts);
}
