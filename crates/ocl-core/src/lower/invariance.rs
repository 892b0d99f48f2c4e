//! Finds the expressions whose value is the same for many objects.
//!
//! `Room.allInstances()->isUnique(number)` as an invariant of Room would otherwise take quadratic time.

use ocl_model::BodyKind;
use ocl_semantics::analysis::FreeVariables;
use ocl_semantics::{ExprId, ExprKind, Op, Typed};

use crate::node::Invariance;

pub(super) fn of_nodes(written: &ocl_model::Body, typed: &Typed) -> Vec<Invariance> {
    // Statements change the objects between any two evaluations, and each random draw is another.
    let is_random =
        |id| matches!(typed.op(id), Some(op @ Op::Extension(_)) if op.is_nondeterministic());
    if written.kind == BodyKind::Statements || typed.expression_ids().any(is_random) {
        return vec![Invariance::None; typed.expressions.len()];
    }

    let free = FreeVariables::new(typed);
    let is_closed = |id: ExprId| free.of(id).is_empty();
    let is_large = |id: &ExprId| typed[*id].ty.element().is_some();

    let invariance = |id: ExprId| match &typed[id].kind {
        ExprKind::Iteration(_) | ExprKind::Collection(..) | ExprKind::Call { .. }
            if is_closed(id) =>
        {
            Invariance::Closed
        }
        ExprKind::Library { source, .. } if is_closed(id) && is_large(source) => Invariance::Closed,
        ExprKind::Library {
            source, arguments, ..
        } if arguments.is_empty() && is_large(source) => Invariance::PerSource,
        ExprKind::Iteration(it) => {
            let first = it.accumulator.and_then(|it| typed[it].value);
            let declared = typed.declared_variables(id);
            let reads_only_its_own = free.of(it.body).iter().all(|it| declared.contains(it));
            if reads_only_its_own && first.is_none_or(is_closed) {
                Invariance::PerSource
            } else {
                Invariance::None
            }
        }
        _ => Invariance::None,
    };
    typed.expression_ids().map(invariance).collect()
}
