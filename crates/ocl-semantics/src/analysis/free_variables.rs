//! The variables that an expression reads and does not declare.

use crate::{ExprId, ExprKind, Typed, VariableId, VariableKind};

/// For every expression of a body. A `let` function counts as a variable.
pub struct FreeVariables(Vec<Vec<VariableId>>);

impl FreeVariables {
    pub fn new(typed: &Typed) -> FreeVariables {
        let mut all: Vec<Vec<VariableId>> = Vec::with_capacity(typed.expressions.len());
        for id in typed.expression_ids() {
            let mut free = Vec::from_iter(typed.variable_used(id));
            typed.for_each_child(id, |part| free.extend(&all[part.0 as usize]));
            free.sort_unstable();
            free.dedup();

            let declared = typed.declared_variables(id);
            free.retain(|variable| !declared.contains(variable));
            all.push(free);
        }
        FreeVariables(all)
    }

    /// In the order of their declarations.
    pub fn of(&self, id: ExprId) -> &[VariableId] {
        &self.0[id.0 as usize]
    }
}

impl Typed {
    /// The variable that the expression itself reads, or the `let` function that it calls.
    pub fn variable_used(&self, id: ExprId) -> Option<VariableId> {
        match self[id].kind {
            ExprKind::Variable(variable) => Some(variable),
            ExprKind::LocalCall { function, .. } => Some(function),
            _ => None,
        }
    }

    /// The variables that the expression itself declares.
    pub fn declared_variables(&self, id: ExprId) -> Vec<VariableId> {
        let mut declared = Vec::new();
        match &self[id].kind {
            ExprKind::Let { variable, .. } => {
                declared.push(*variable);
                if let VariableKind::Function { parameters } = &self[*variable].kind {
                    declared.extend(parameters);
                }
            }
            ExprKind::Iteration(iteration) => {
                for &(iterator, partner) in &iteration.iterators {
                    declared.push(iterator);
                    declared.extend(partner);
                }
                declared.extend(iteration.accumulator);
            }
            _ => {}
        }
        declared
    }
}
