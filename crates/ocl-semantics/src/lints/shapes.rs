//! The shapes of typed expressions that several lints look for.

use crate::{ExprId, ExprKind, Iteration, Literal, Target, Typed, VariableId, VariableKind};

impl Typed {
    /// The name, source and arguments of a library call. `and2` and its kin go by their plain names.
    pub fn library_call(&self, id: ExprId) -> Option<(&'static str, ExprId, &[ExprId])> {
        let ExprKind::Library {
            source,
            operation,
            arguments,
            ..
        } = &self[id].kind
        else {
            return None;
        };
        Some((operation.family, *source, arguments))
    }

    /// The operands and the name of an operator that is written between them.
    pub(super) fn infix(&self, id: ExprId) -> Option<(ExprId, &'static str, ExprId)> {
        let (name, left, &[right]) = self.library_call(id)? else {
            return None;
        };
        let is_infix = self[id].is_parenthesized || self[id].range.end() == self[right].range.end();
        is_infix.then_some((left, name, right))
    }

    /// The expression that gives this one's value, behind any casts and `let`s.
    pub(super) fn underlying(&self, mut id: ExprId) -> ExprId {
        while let Some(inner) = self.passed_on(id) {
            id = inner;
        }
        id
    }

    /// The expression whose value a cast, a `let` or its variable passes on.
    pub(super) fn passed_on(&self, id: ExprId) -> Option<ExprId> {
        match &self[id].kind {
            ExprKind::Variable(it) if self[*it].kind == VariableKind::Let => self[*it].value,
            ExprKind::Let { body, .. } => Some(*body),
            ExprKind::Library {
                source, operation, ..
            } if operation.name == "oclAsType" => Some(*source),
            _ => None,
        }
    }

    pub(super) fn literal(&self, id: ExprId) -> Option<&Literal> {
        if let ExprKind::Literal(literal) = &self[self.underlying(id)].kind {
            Some(literal)
        } else {
            None
        }
    }

    pub(super) fn is_null(&self, id: ExprId) -> bool {
        self.literal(id) == Some(&Literal::Null)
    }

    /// The single value that the expression takes as a set.
    pub(super) fn wrapped(&self, id: ExprId) -> Option<ExprId> {
        match (&self[id].kind, self.library_call(id)) {
            (&ExprKind::AsSet(single), _) | (_, Some(("oclAsSet", single, _))) => Some(single),
            _ => None,
        }
    }

    pub(super) fn iteration(&self, id: ExprId) -> Option<&Iteration> {
        if let ExprKind::Iteration(iteration) = &self[id].kind {
            Some(iteration)
        } else {
            None
        }
    }

    /// Each iterator variable, with what it runs over.
    pub(super) fn iterator_sources(&self) -> impl Iterator<Item = (VariableId, ExprId)> {
        let iterations = self.expression_ids().filter_map(|id| self.iteration(id));
        iterations.flat_map(|it| {
            it.iterators
                .iter()
                .map(|&(variable, _)| (variable, it.source))
        })
    }

    pub(super) fn number(&self, id: ExprId) -> Option<f64> {
        let (Literal::Integer(digits) | Literal::Real(digits)) = self.literal(id)? else {
            return None;
        };
        digits.parse().ok()
    }

    /// The property or operation of the model that the expression itself reads or calls.
    pub(super) fn feature(&self, id: ExprId) -> Option<Target> {
        match self[id].kind {
            ExprKind::Property { property, .. } => Some(Target::Property(property)),
            ExprKind::Call { operation, .. } => Some(Target::Operation(operation)),
            _ => None,
        }
    }

    pub(super) fn is_at_pre(&self, id: ExprId) -> bool {
        match self[id].kind {
            ExprKind::Property { reach, .. }
            | ExprKind::Call { reach, .. }
            | ExprKind::Library { reach, .. } => reach.at_pre,
            _ => false,
        }
    }

    pub(crate) fn is_self(&self, id: ExprId) -> bool {
        matches!(self[id].kind, ExprKind::Variable(it) if self[it].kind == VariableKind::Context)
    }

    /// The parts that must all hold for `id` to hold, in the order of the text.
    pub fn conjuncts(&self, id: ExprId) -> Vec<ExprId> {
        let (mut found, mut open) = (Vec::new(), vec![id]);
        while let Some(id) = open.pop() {
            match (&self[id].kind, self.library_call(id)) {
                (ExprKind::Let { body, .. }, _) => open.push(*body),
                (_, Some(("and", left, &[right]))) => open.extend([right, left]),
                _ => found.push(id),
            }
        }
        found
    }
}

/// What a comparison of two numbers gives. `None` for any other operator.
pub(super) fn compare(left: f64, operator: &str, right: f64) -> Option<bool> {
    Some(match operator {
        "=" | "==" => left == right,
        "<>" => left != right,
        "<" => left < right,
        "<=" => left <= right,
        ">" => left > right,
        ">=" => left >= right,
        _ => return None,
    })
}
