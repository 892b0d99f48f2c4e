//! `unused-variable`: a `let` variable or an iterator that nothing reads.

use super::Lints;
use crate::{Declaration, ExprKind, VariableId, VariableKind};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    if !typed
        .variables
        .iter()
        .any(|it| matches!(it.declaration, Declaration::Body(_)))
    {
        return;
    }

    // `ignored-iterator` speaks of these.
    let mut is_needed = if lints.body.conventions.is_outside_model {
        vec![false; typed.variables.len()]
    } else {
        super::wrong_iterator::ignored_iterators(typed)
    };
    let mut need = |variable: VariableId| is_needed[variable.0 as usize] = true;
    for expression in &typed.expressions {
        match &expression.kind {
            // A name that did not resolve may be the use.
            ExprKind::Error(_) => return,
            ExprKind::Variable(it) | ExprKind::LocalCall { function: it, .. } => need(*it),
            ExprKind::Iteration(it) => {
                // `collect(x | 1)` ignores its elements on purpose, and the other forms cannot leave the name out.
                let is_blind =
                    it.accumulator.is_some() || matches!(typed[it.body].kind, ExprKind::Literal(_));
                for &(variable, partner) in &it.iterators {
                    if is_blind || partner.is_some() {
                        need(variable);
                    }
                }
            }
            _ => {}
        }
    }

    for (variable, is_needed) in typed.variables.iter().zip(is_needed) {
        let advice = match variable.kind {
            _ if is_needed => continue,
            VariableKind::Let | VariableKind::Function { .. } => "remove it",
            VariableKind::Iterator => "the body does not depend on it",
            _ => continue,
        };
        if let Declaration::Body(range) = variable.declaration
            && !variable.name.starts_with('_')
            && !lints.text(range).starts_with('_')
            && !variable.ty.has_error()
        {
            lints.report(
                Code::UnusedVariable,
                range,
                format!("`{}` is never used; {advice}", variable.name),
            );
        }
    }
}
