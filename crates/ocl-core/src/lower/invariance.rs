//! Finds the expressions whose value is the same for many objects.
//!
//! `Room.allInstances()->isUnique(number)` as an invariant of Room would otherwise take quadratic time.

use ocl_model::BodyKind;
use ocl_semantics::{ExprId, ExprKind, Typed, VariableId};

use crate::node::Invariance;

/// A set of variables. The last bit stands for all from there on, and is never taken out.
type Variables = u64;

const OTHERS: Variables = 1 << 63;

fn bit(variable: VariableId) -> Variables {
    1 << variable.0.min(63)
}

/// For each expression, the variables that it reads and does not declare.
fn free_variables(typed: &Typed) -> Vec<Variables> {
    let mut free: Vec<Variables> = Vec::with_capacity(typed.expressions.len());
    for id in typed.expression_ids() {
        let mut read = 0;
        typed.for_each_child(id, |child| {
            read |= free.get(child.0 as usize).copied().unwrap_or(OTHERS)
        });
        free.push(match typed[id].kind {
            ExprKind::Variable(variable) => bit(variable),
            ExprKind::LocalCall { .. } => OTHERS,
            _ => read & !declared(typed, id),
        });
    }
    free
}

fn declared(typed: &Typed, id: ExprId) -> Variables {
    let mut all = 0;
    match &typed[id].kind {
        ExprKind::Let { variable, .. } => all = bit(*variable),
        ExprKind::Iteration(it) => {
            for &(variable, partner) in &it.iterators {
                all |= bit(variable) | partner.map_or(0, bit);
            }
            all |= it.accumulator.map_or(0, bit);
        }
        _ => {}
    }
    all & !OTHERS
}

pub(super) fn of_nodes(written: &ocl_model::Body, typed: &Typed) -> Vec<Invariance> {
    // Statements change the objects between any two evaluations.
    if written.kind == BodyKind::Statements {
        return vec![Invariance::None; typed.expressions.len()];
    }

    let free = free_variables(typed);
    let free_in = |id: ExprId| free[id.0 as usize];
    let is_large = |id: &ExprId| typed[*id].ty.element().is_some();

    let invariance = |id: ExprId| match &typed[id].kind {
        ExprKind::Iteration(_) | ExprKind::Collection(..) | ExprKind::Call { .. }
            if free_in(id) == 0 =>
        {
            Invariance::Closed
        }
        ExprKind::Library { source, .. } if free_in(id) == 0 && is_large(source) => {
            Invariance::Closed
        }
        ExprKind::Library {
            source, arguments, ..
        } if arguments.is_empty() && is_large(source) => Invariance::PerSource,
        ExprKind::Iteration(it) => {
            let first = it.accumulator.and_then(|it| typed[it].value);
            let outside = (free_in(it.body) & !declared(typed, id)) | first.map_or(0, free_in);
            if outside == 0 {
                Invariance::PerSource
            } else {
                Invariance::None
            }
        }
        _ => Invariance::None,
    };
    typed.expression_ids().map(invariance).collect()
}
