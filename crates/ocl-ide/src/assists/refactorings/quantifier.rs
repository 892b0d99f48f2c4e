//! Turns a test of what `select` or `reject` leaves into `exists`, `forAll` or `one`.

use ocl_semantics::{ExprId, ExprKind, Literal, Typed};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Operation;
use ocl_syntax::{Fix, TextEdit, TextRange};

use super::certainty::{Certainties, Certainty, library_name};
use super::shape::model_features;
use super::subject::{Subject, parentheses, takes_operands};

#[derive(Clone, Copy)]
enum Count {
    None,
    Some,
    One,
}

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    subject
        .subtree(subject.root)
        .into_iter()
        .rev()
        .find_map(|test| rewrite(subject, test))
}

fn rewrite(subject: &Subject<'_>, test: ExprId) -> Option<Fix> {
    let typed = subject.typed;
    let (filter, count) = counted(typed, test)?;
    let ExprKind::Iteration(iteration) = &typed[filter].kind else {
        return None;
    };
    let (quantifier, is_negated) = match (iteration.operation.name, count) {
        ("select", Count::Some) => ("exists", false),
        ("select", Count::None) => ("exists", true),
        ("select", Count::One) => ("one", false),
        ("reject", Count::None) => ("forAll", false),
        ("reject", Count::Some) => ("forAll", true),
        _ => return None,
    };
    let whole = subject.bare_node(test)?.range();
    let tail = TextRange::new(typed[filter].range.end(), whole.end());
    let is_here = subject.points_at(test, typed[filter].name.cover(tail));
    // One undefined condition spoils a whole `select`, but another element can still decide a quantifier.
    // And `=` and `<>` give an answer for the size of a null collection, which a quantifier does not.
    let is_alike = || {
        let (certainties, rules) = (Certainties::new(subject.scope, typed), subject.scope.rules);
        let is_defined = |id| certainties.of(id) == Certainty::Defined;
        let absorbs_null = iteration.reach.is_safe
            || !rules.has_invalid && matches!(library_name(typed, test), Some("=" | "<>"));
        (rules.undefined_conditions_fail || is_defined(iteration.body))
            && (!absorbs_null || is_defined(iteration.source))
    };
    if !is_here
        || typed[filter].range.start() != whole.start()
        || subject.has_comment(tail)
        || !is_alike()
    {
        return None;
    }
    let mut edits = vec![
        TextEdit::replace(typed[filter].name, quantifier),
        TextEdit::replace(tail, ""),
    ];
    if is_negated {
        edits.push(TextEdit::insert(whole.start(), "not "));
        if !typed[test].is_parenthesized && hides_negation(subject, test) {
            let [open, close] = parentheses(whole);
            edits = [vec![open], edits, vec![close]].concat();
        }
    }
    let new = subject.rewritten(&edits)?;
    let title = format!(
        "Write `{}{quantifier}`",
        if is_negated { "not " } else { "" }
    );
    (model_features(&new.typed, new.root) == model_features(typed, subject.root))
        .then(|| subject.fix(title, edits))
}

/// The collection whose size the expression tests, and the size that it asks for.
fn counted(typed: &Typed, test: ExprId) -> Option<(ExprId, Count)> {
    let ExprKind::Library {
        source,
        operation,
        arguments,
        ..
    } = &typed[test].kind
    else {
        return None;
    };
    let bound = match arguments.first().map(|&id| &typed[id].kind) {
        Some(ExprKind::Literal(Literal::Integer(digits)))
            if library_name(typed, *source) == Some("size") =>
        {
            digits.as_str()
        }
        _ => "",
    };
    let count = match (operation.name, bound) {
        ("isEmpty", _) => return Some((*source, Count::None)),
        ("notEmpty", _) => return Some((*source, Count::Some)),
        (">" | "<>", "0") | (">=", "1") => Count::Some,
        ("=", "0") | ("<", "1") => Count::None,
        ("=", "1") => Count::One,
        _ => return None,
    };
    Some((typed.source(*source)?, count))
}

/// Whether a `not` without parentheses would be taken, or read, to apply to more than this.
fn hides_negation(subject: &Subject<'_>, test: ExprId) -> bool {
    let Some((_, parent)) = subject.nodes(test) else {
        return true;
    };
    let is_logic = Operation::new(parent)
        .is_some_and(|it| matches!(it.operator.kind, AND_KW | OR_KW | XOR_KW | IMPLIES_KW));
    takes_operands(parent) && !is_logic
}
