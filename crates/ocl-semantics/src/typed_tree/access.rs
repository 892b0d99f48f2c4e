//! Finds the roots, variables and parts of a typed body.

use std::ops::Index;

use ocl_syntax::TextSize;

use super::{Expr, ExprId, ExprKind, Reach, Root, Typed, Variable, VariableId};
use crate::{Op, Target, Type};

impl Index<ExprId> for Typed {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.expressions[id.0 as usize]
    }
}

impl Index<VariableId> for Typed {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.variables[id.0 as usize]
    }
}

impl Typed {
    pub fn expression_ids(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        (0..self.expressions.len() as u32).map(ExprId)
    }

    pub fn variable_ids(&self) -> impl DoubleEndedIterator<Item = VariableId> + use<> {
        (0..self.variables.len() as u32).map(VariableId)
    }

    pub fn conditions(&self) -> impl Iterator<Item = ExprId> {
        self.roots.iter().filter_map(|root| {
            if let Root::Condition(id) = root {
                Some(*id)
            } else {
                None
            }
        })
    }

    pub fn value(&self) -> Option<ExprId> {
        self.roots.iter().find_map(|root| {
            if let Root::Value(id) = root {
                Some(*id)
            } else {
                None
            }
        })
    }

    pub fn result_type(&self) -> Option<&Type> {
        self.value().map(|id| &self[id].ty)
    }

    /// The variables that a bare name at `offset` can reach, outermost first.
    pub fn variables_at(&self, offset: TextSize) -> impl DoubleEndedIterator<Item = VariableId> {
        self.variable_ids()
            .filter(move |&id| self[id].visible.contains_inclusive(offset))
    }

    /// What the expression's own name stands for, unless that is a variable or nothing.
    pub fn target(&self, id: ExprId) -> Option<Target> {
        Some(match &self[id].kind {
            ExprKind::EnumLiteral(class, index) => Target::Literal(*class, *index),
            ExprKind::State(state) => Target::State(*state),
            ExprKind::Property { property, .. } => Target::Property(*property),
            ExprKind::Call { operation, .. } => Target::Operation(*operation),
            ExprKind::Library { operation, .. } => Target::LibraryOperation(operation),
            ExprKind::Iteration(iteration) if iteration.is_implicit => {
                return self.target(iteration.body);
            }
            ExprKind::Iteration(iteration) => Target::LibraryOperation(iteration.operation),
            _ => return None,
        })
    }

    /// The library's operation or iterator that the expression itself calls.
    pub fn op(&self, id: ExprId) -> Option<Op> {
        match &self[id].kind {
            ExprKind::Library { operation, .. } => Some(operation.op),
            ExprKind::Iteration(iteration) => Some(Op::Iterator(iteration.op)),
            _ => None,
        }
    }

    /// The operation, source and arguments of a library call that is no iteration. `and2` and its kin count as `and` and so on.
    pub fn op_call(&self, id: ExprId) -> Option<(Op, ExprId, &[ExprId])> {
        match &self[id].kind {
            ExprKind::Library {
                source,
                operation,
                arguments,
                ..
            } => Some((operation.op.three_valued(), *source, arguments)),
            _ => None,
        }
    }

    /// How the expression's own feature is reached.
    pub fn reach(&self, id: ExprId) -> Reach {
        match &self[id].kind {
            ExprKind::Property { reach, .. }
            | ExprKind::TuplePart { reach, .. }
            | ExprKind::Call { reach, .. }
            | ExprKind::Library { reach, .. } => *reach,
            ExprKind::Iteration(iteration) => iteration.reach,
            _ => Reach::default(),
        }
    }

    /// The expression before the `.` or `->`, or an operator's first operand.
    pub fn source(&self, id: ExprId) -> Option<ExprId> {
        match &self[id].kind {
            ExprKind::Property { source, .. } | ExprKind::Call { source, .. } => *source,
            ExprKind::TuplePart { source, .. }
            | ExprKind::Library { source, .. }
            | ExprKind::AsSet(source) => Some(*source),
            ExprKind::Iteration(iteration) => Some(iteration.source),
            _ => None,
        }
    }

    /// Calls `visit` with each direct part of an expression, in the order of the text.
    pub fn for_each_child(&self, id: ExprId, mut visit: impl FnMut(ExprId)) {
        if let Some(source) = self.source(id) {
            visit(source);
        }

        match &self[id].kind {
            ExprKind::Error(parts) => parts.iter().copied().for_each(visit),
            ExprKind::Property {
                qualifiers: parts, ..
            }
            | ExprKind::Call {
                arguments: parts, ..
            }
            | ExprKind::Library {
                arguments: parts, ..
            }
            | ExprKind::LocalCall {
                arguments: parts, ..
            }
            | ExprKind::MessageList(parts) => parts.iter().copied().for_each(visit),
            ExprKind::Iteration(it) => {
                if let Some(initial) = it.accumulator.and_then(|id| self[id].value) {
                    visit(initial);
                }
                visit(it.body);
            }
            &ExprKind::If {
                condition,
                then,
                otherwise,
            } => {
                visit(condition);
                visit(then);
                if let Some(otherwise) = otherwise {
                    visit(otherwise);
                }
            }
            &ExprKind::Let { variable, body } => {
                if let Some(value) = self[variable].value {
                    visit(value);
                }
                visit(body);
            }
            ExprKind::Collection(_, items) => {
                for &(first, last) in items {
                    visit(first);
                    if let Some(last) = last {
                        visit(last);
                    }
                }
            }
            ExprKind::Map(entries) => {
                for &(key, value) in entries {
                    visit(key);
                    visit(value);
                }
            }
            ExprKind::Tuple(parts) => parts.iter().map(|part| part.1).for_each(visit),
            ExprKind::Shadow(parts) => parts.iter().map(|part| part.1).for_each(visit),
            ExprKind::Sent(part) | ExprKind::ConsoleOutput(part) => visit(*part),
            ExprKind::New { name, ends, .. } => {
                if let Some(name) = name {
                    visit(*name);
                }
                for end in ends {
                    visit(end.object);
                    end.qualifiers.iter().copied().for_each(&mut visit);
                }
            }
            _ => {}
        }
    }
}
