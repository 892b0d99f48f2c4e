//! Finds the expressions whose value is the same for many objects.
//!
//! `Room.allInstances()->isUnique(number)` as an invariant of Room would otherwise take quadratic time.

use ocl_semantics::{ExprId, ExprKind, Typed, VariableId};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reuse {
    Never,
    /// It reads no variable from outside itself.
    Always,
    /// An iteration whose value depends on its source alone.
    PerSource,
    /// Every value that it takes is noted, for someone who has selected it.
    Watched,
}

/// A set of variables. The last bit stands for all from there on, and is never taken out.
pub(crate) type Variables = u64;

const OTHERS: Variables = 1 << 63;

pub(crate) fn bit(variable: VariableId) -> Variables {
    1 << variable.0.min(63)
}

/// For each expression, the variables that it reads and does not declare.
pub(crate) fn free_variables(typed: &Typed) -> Vec<Variables> {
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
    let all = match &typed[id].kind {
        ExprKind::Let { variable, .. } => bit(*variable),
        ExprKind::Iteration(it) => {
            let iterators = it
                .iterators
                .iter()
                .flat_map(|&(first, partner)| [Some(first), partner]);
            iterators
                .chain([it.accumulator])
                .flatten()
                .fold(0, |all, variable| all | bit(variable))
        }
        _ => 0,
    };
    all & !OTHERS
}

pub(crate) fn plan(typed: &Typed) -> Vec<Reuse> {
    let free = free_variables(typed);
    let free_in = |id: ExprId| free[id.0 as usize];
    let is_large = |id: &ExprId| typed[*id].ty.element().is_some();
    let reuse = |id: ExprId| match &typed[id].kind {
        ExprKind::Iteration(_) | ExprKind::Collection(..) | ExprKind::Call { .. }
            if free_in(id) == 0 =>
        {
            Reuse::Always
        }
        ExprKind::Library { source, .. } if free_in(id) == 0 && is_large(source) => Reuse::Always,
        ExprKind::Library {
            source, arguments, ..
        } if arguments.is_empty() && is_large(source) => Reuse::PerSource,
        ExprKind::Iteration(it) => {
            let initial = it
                .accumulator
                .and_then(|it| typed[it].value)
                .map_or(0, free_in);
            if (free_in(it.body) & !declared(typed, id)) | initial == 0 {
                Reuse::PerSource
            } else {
                Reuse::Never
            }
        }
        _ => Reuse::Never,
    };
    typed.expression_ids().map(reuse).collect()
}
