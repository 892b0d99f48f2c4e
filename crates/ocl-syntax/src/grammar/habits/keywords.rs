//! Keywords in capitals, and those that other languages have for the same thing.

use super::end_of_part;
use crate::SyntaxKind::{
    self, BODY_KW, COLON, DEF_KW, DERIVE_KW, ELSE_KW, ELSEIF_KW, ENDIF_KW, IDENT, IN_KW, INIT_KW,
    INV_KW, L_BRACE, POST_KW, PRE_KW, THEN_KW,
};
use crate::TextRange;
use crate::grammar::constraints::at_constraint;
use crate::parser::Parser;

#[rustfmt::skip]
const IN_EXPRESSIONS: &[(SyntaxKind, &[&str])] = &[
    (THEN_KW, &["then", "than"]),
    (ELSE_KW, &["else", "otherwise"]),
    (ELSEIF_KW, &["elseif", "elsif", "elif"]),
    (ENDIF_KW, &["endif", "end if", "end - if", "end_if", "fi"]),
    (IN_KW, &["in"]),
];

#[rustfmt::skip]
const CONSTRAINTS: &[(SyntaxKind, &[&str])] = &[
    (INV_KW, &["inv", "invariant", "invariants", "invariante", "invarient", "invar", "ivn", "iv", "invv", "constraint", "assert", "rule"]),
    (PRE_KW, &["pre - condition", "pre condition", "precondition", "preconditions", "precond", "requires", "require", "pre"]),
    (POST_KW, &["post - condition", "post condition", "postcondition", "postconditions", "postcond", "ensures", "ensure", "post"]),
    (BODY_KW, &["body"]),
    (DEF_KW, &["def", "define", "definition"]),
    (INIT_KW, &["init", "initial"]),
    (DERIVE_KW, &["derive", "derived", "derivation"]),
];

/// Reads another spelling of the keyword that must or may come next as that keyword.
pub(in crate::grammar) fn respell(p: &mut Parser<'_>, wanted: SyntaxKind) {
    if p.at(wanted) || wanted == ELSEIF_KW && !p.grammar.has_ocl2_syntax {
        return;
    }
    for &(keyword, spellings) in IN_EXPRESSIONS {
        if keyword == wanted {
            p.respell_any(spellings, keyword);
        }
    }
}

/// The keyword that another word stands for at the start of a constraint, and how many tokens that word has.
pub(super) fn constraint_keyword(p: &mut Parser<'_>, n: usize) -> Option<(SyntaxKind, usize)> {
    CONSTRAINTS.iter().find_map(|&(keyword, spellings)| {
        let count = p.match_any(n, spellings)?;
        let next = n + count;
        let is_labelled = p.far(next) == COLON || p.far(next) == IDENT && p.far(next + 1) == COLON;
        is_labelled.then_some((keyword, count))
    })
}

/// Reads `Inv:`, `precondition:` and the like as the keyword. Only a constraint can start here.
pub(in crate::grammar) fn respell_constraint(p: &mut Parser<'_>) {
    let is_hyphenated = matches!(p.current(), PRE_KW | POST_KW) && p.nth_token(1).text == "-";
    if !is_hyphenated && (at_constraint(p) || !p.at_name()) {
        return;
    }
    if let Some((keyword, count)) = constraint_keyword(p, 0)
        && (is_hyphenated || !p.at(keyword))
    {
        p.respell(count, keyword);
    }
}

/// Says what an `if` looks like, where this one has no `then` at all.
pub(in crate::grammar) fn no_then(p: &mut Parser<'_>, keyword: TextRange) {
    if p.at(THEN_KW) || p.is_muted() {
        return;
    }

    let form = "`if condition then a else b endif`";
    if matches!(p.current(), COLON | L_BRACE) {
        let token = p.token();
        p.advise(
            token.range(),
            format!("an `if` has no `{}`: write {form}", token.text),
        );
        return;
    }

    let is_over =
        end_of_part(p, 0, |_, _| false) == 0 && !matches!(p.current(), ELSE_KW | ENDIF_KW);
    let inside = || p.behind().take_while(|it| it.offset > keyword.start());
    if is_over && inside().any(|it| it.kind == SyntaxKind::IMPLIES_KW) {
        let message = format!("`implies` needs no `if`: leave it out, or write {form} with `then`");
        p.advise(keyword, message);
    }
}

/// An `if` right after `else` is a new one, which many take for a part of the first.
pub(in crate::grammar) fn else_if(p: &mut Parser<'_>, keyword: TextRange) {
    if p.at(ENDIF_KW) || p.is_muted() {
        return;
    }
    let mut problem = p.missing(keyword, ENDIF_KW);
    problem.message =
        "the `if` after `else` has an `endif` of its own, so one more `endif` is needed".into();
    p.report(problem);
}
