//! `paired-with-itself`: `forAll(a, b | a.x <> b.x)` also compares each element with itself.

use std::cmp::Ordering;

use ocl_syntax::{Fix, TextEdit};
use ocl_workspace::{Code, Diagnostic};

use super::Lints;
use crate::analysis::paths::Paths;
use crate::{CompareOp, ExprId, ExprKind, IteratorOp, LogicOp, Op, Typed, VariableId};

/// Two variables that go through one collection.
struct Pair {
    op: IteratorOp,
    first: VariableId,
    second: VariableId,
    body: ExprId,
}

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let may_pair = |id: &ExprId| {
        let iteration = typed.iteration(*id);
        iteration.is_some_and(|it| it.iterators.len() == 2 || typed.iteration(it.body).is_some())
    };

    let mut paths = None;
    for id in typed.expression_ids().filter(may_pair) {
        let paths = paths.get_or_insert_with(|| Paths::exact(typed));
        if let Some(pair) = pair(typed, paths, id)
            && !lints.is_faulty(id)
        {
            check_pair(lints, paths, &pair);
        }
    }
}

fn pair(typed: &Typed, paths: &Paths, id: ExprId) -> Option<Pair> {
    let outer = typed.iteration(id)?;
    if !matches!(outer.op, IteratorOp::ForAll | IteratorOp::Exists) {
        return None;
    }

    let (first, second, body) = match outer.iterators[..] {
        [(first, None), (second, None)] => (first, second, outer.body),
        [(first, None)] => {
            let inner = typed.iteration(outer.body)?;
            let is_same = inner.op == outer.op && paths.of(inner.source) == paths.of(outer.source);
            let (second, _) = inner.iterators.first().filter(|_| is_same)?;
            (first, *second, inner.body)
        }
        _ => return None,
    };
    Some(Pair {
        op: outer.op,
        first,
        second,
        body,
    })
}

/// What the comparison gives when both variables are one element, if that is certain.
fn outcome(typed: &Typed, paths: &mut Paths, pair: &Pair, mut id: ExprId) -> Option<bool> {
    let negated = typed.source_of_call(id, Op::Logic(LogicOp::Not));
    id = negated.unwrap_or(id);
    let (left, Op::Compare(op), right) = typed.infix(id)? else {
        return None;
    };

    let first = paths.variable(pair.first);
    let second = paths.variable(pair.second);
    let left = paths.of(left);
    let right = paths.of(right);
    let is_mirrored = paths.rebase(left, first, second) == Some(right)
        || paths.rebase(left, second, first) == Some(right);
    is_mirrored.then(|| op.holds(Ordering::Equal) != negated.is_some())
}

fn check_pair(lints: &mut Lints<'_>, paths: &mut Paths, pair: &Pair) {
    let typed = lints.typed;
    let conjuncts = typed.conjuncts(pair.body);
    let mut has_outcome = |id: &ExprId, wanted| outcome(typed, paths, pair, *id) == Some(wanted);
    let (culprit, result, joiner) = match pair.op {
        IteratorOp::ForAll => (
            conjuncts.iter().find(|id| has_outcome(id, false)),
            "fails",
            "implies",
        ),
        _ if conjuncts.iter().all(|id| has_outcome(id, true)) => {
            (conjuncts.first(), "is met", "and")
        }
        _ => return,
    };
    let first = &typed[pair.first].name;
    let second = &typed[pair.second].name;
    let Some(&culprit) = culprit.filter(|_| !first.is_empty() && !second.is_empty()) else {
        return;
    };

    let guard = format!("{first} <> {second} {joiner}");
    let is_variable = |id: ExprId| matches!(typed[id].kind, ExprKind::Variable(_));
    let is_guard = matches!(
        typed.infix(culprit),
        Some((left, Op::Compare(CompareOp::NotEqual), _)) if is_variable(left)
    );
    let edit = if is_guard {
        // The author has thought of it, but joined the guard with `and`.
        let mut ids = typed.expression_ids();
        let joint =
            ids.find(|&id| typed.source_of_call(id, Op::Logic(LogicOp::And)) == Some(culprit));
        joint
            .filter(|_| conjuncts[0] == culprit)
            .map(|id| TextEdit::replace(typed[id].name, joiner))
    } else {
        Some(TextEdit::insert(
            typed[conjuncts[0]].range.start(),
            format!("{guard} "),
        ))
    };

    let message = format!(
        "`{first}` and `{second}` are also the same element, so this {result} for every collection that is not empty; start with `{guard}`"
    );
    let fix = edit.map(|edit| Fix::guess(format!("Write `{guard}`"), vec![edit]));
    let diagnostic = Diagnostic::new(Code::PairedWithItself, typed[culprit].range, message);
    lints.found.push(diagnostic.with_fixes(fix));
}
