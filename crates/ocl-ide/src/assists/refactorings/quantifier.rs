//! Turns a test of what `select` or `reject` leaves into `exists`, `forAll` or `one`.

use ocl_semantics::{
    CollectionOp, CompareOp, ExprId, ExprKind, Iteration, IteratorOp, Literal, Op, Typed,
};
use ocl_syntax::SyntaxKind::{AND_KW, IMPLIES_KW, OR_KW, XOR_KW};
use ocl_syntax::{Fix, TextEdit, TextRange, ast};

use super::certainty::Certainties;
use super::subject::{Subject, parenthesized, takes_operands};

#[derive(Clone, Copy)]
enum Count {
    None,
    Some,
    One,
}

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let mut innermost_first = subject.subtree(subject.root).into_iter().rev();
    innermost_first.find_map(|test| rewrite(subject, test))
}

fn rewrite(subject: &Subject<'_>, test: ExprId) -> Option<Fix> {
    let typed = subject.typed;
    let (filter, count) = counted(typed, test)?;
    let ExprKind::Iteration(iteration) = &typed[filter].kind else {
        return None;
    };
    let (quantifier, negation) = match (iteration.op, count) {
        (IteratorOp::Select, Count::Some) => (IteratorOp::Exists, ""),
        (IteratorOp::Select, Count::None) => (IteratorOp::Exists, "not "),
        (IteratorOp::Select, Count::One) => (IteratorOp::One, ""),
        (IteratorOp::Reject, Count::None) => (IteratorOp::ForAll, ""),
        (IteratorOp::Reject, Count::Some) => (IteratorOp::ForAll, "not "),
        _ => return None,
    };

    let whole = subject.bare_node(test)?.range();
    let tail = TextRange::new(typed[filter].range.end(), whole.end());
    if !subject.points_at(test, typed[filter].name.cover(tail))
        || typed[filter].range.start() != whole.start()
        || subject.has_comment(tail)
        || !agrees_on_undefined(subject, test, iteration)
    {
        return None;
    }

    let mut edits = vec![
        TextEdit::replace(typed[filter].name, quantifier.name()),
        TextEdit::replace(tail, ""),
    ];
    if !negation.is_empty() {
        edits.push(TextEdit::insert(whole.start(), negation));
        if !typed[test].is_parenthesized && hides_negation(subject, test) {
            edits = parenthesized(whole, edits);
        }
    }

    let title = format!("Write `{negation}{}`", quantifier.name());
    subject
        .keeps_features(&edits)
        .then(|| subject.fix(title, edits))
}

fn agrees_on_undefined(subject: &Subject<'_>, test: ExprId, filter: &Iteration) -> bool {
    let certainties = Certainties::new(subject.scope, subject.typed);
    let rules = subject.scope.rules;

    // One undefined condition spoils a whole `select`, but another element can still decide a quantifier.
    if !rules.undefined_conditions_fail && !certainties.is_defined(filter.body) {
        return false;
    }

    // `=` and `<>` give an answer for the size of a null collection, which a quantifier does not.
    let is_equation = matches!(
        subject.typed.op(test),
        Some(Op::Compare(CompareOp::Equal | CompareOp::NotEqual))
    );
    let absorbs_null = filter.reach.is_safe || is_equation && !rules.has_invalid;
    !absorbs_null || certainties.is_defined(filter.source)
}

/// The collection whose size the expression tests, and the size that it asks for.
fn counted(typed: &Typed, test: ExprId) -> Option<(ExprId, Count)> {
    let (comparison, size, bound) = match typed.op_call(test)? {
        (Op::Collection(CollectionOp::IsEmpty), source, _) => return Some((source, Count::None)),
        (Op::Collection(CollectionOp::NotEmpty), source, _) => return Some((source, Count::Some)),
        (Op::Compare(comparison), size, &[bound]) => (comparison, size, bound),
        _ => return None,
    };
    let (Op::Collection(CollectionOp::Size), source, _) = typed.op_call(size)? else {
        return None;
    };
    let ExprKind::Literal(Literal::Integer(digits)) = &typed[bound].kind else {
        return None;
    };

    let count = match (comparison, digits.as_str()) {
        (CompareOp::Greater | CompareOp::NotEqual, "0") => Count::Some,
        (CompareOp::GreaterOrEqual, "1") => Count::Some,
        (CompareOp::Equal, "0") | (CompareOp::Less, "1") => Count::None,
        (CompareOp::Equal, "1") => Count::One,
        _ => return None,
    };
    Some((source, count))
}

/// Whether a `not` without parentheses would be taken, or read, to apply to more than this.
fn hides_negation(subject: &Subject<'_>, test: ExprId) -> bool {
    let Some((_, parent)) = subject.nodes(test) else {
        return true;
    };
    let operator = ast::Operation::cast(parent).map(|it| it.operator.kind);
    takes_operands(parent) && !matches!(operator, Some(AND_KW | OR_KW | XOR_KW | IMPLIES_KW))
}
