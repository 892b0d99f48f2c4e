//! The forms of typed expressions that several analyses look for.

use crate::{
    AnyOp, ExprId, ExprKind, Iteration, Literal, LogicOp, Op, Target, Typed, VariableId,
    VariableKind,
};

impl Typed {
    /// An operator, between its operands, if the text has it there.
    pub(crate) fn infix(&self, id: ExprId) -> Option<(ExprId, Op, ExprId)> {
        let (op, left, &[right]) = self.op_call(id)? else {
            return None;
        };
        let is_infix = self[id].is_parenthesized || self[id].range.end() == self[right].range.end();
        is_infix.then_some((left, op, right))
    }

    /// The expression that gives this one's value, behind any casts and `let`s.
    pub(crate) fn underlying(&self, mut id: ExprId) -> ExprId {
        while let Some(inner) = self.passed_on(id) {
            id = inner;
        }
        id
    }

    /// The expression whose value a cast, a `let` or its variable passes on.
    pub(crate) fn passed_on(&self, id: ExprId) -> Option<ExprId> {
        match &self[id].kind {
            ExprKind::Variable(it) if self[*it].kind == VariableKind::Let => self[*it].value,
            ExprKind::Let { body, .. } => Some(*body),
            ExprKind::Library {
                source, operation, ..
            } if operation.op == Op::Any(AnyOp::AsType) => Some(*source),
            _ => None,
        }
    }

    pub(crate) fn literal(&self, id: ExprId) -> Option<&Literal> {
        if let ExprKind::Literal(literal) = &self[self.underlying(id)].kind {
            Some(literal)
        } else {
            None
        }
    }

    pub(crate) fn is_null(&self, id: ExprId) -> bool {
        self.literal(id) == Some(&Literal::Null)
    }

    /// The single value that the expression takes as a set.
    pub(crate) fn wrapped(&self, id: ExprId) -> Option<ExprId> {
        let is_wrapped = matches!(self[id].kind, ExprKind::AsSet(_))
            || self.op(id) == Some(Op::Any(AnyOp::AsSet));
        if is_wrapped { self.source(id) } else { None }
    }

    pub(crate) fn iteration(&self, id: ExprId) -> Option<&Iteration> {
        if let ExprKind::Iteration(iteration) = &self[id].kind {
            Some(iteration)
        } else {
            None
        }
    }

    /// Each iterator variable, with what it runs over.
    pub(crate) fn iterator_sources(&self) -> impl Iterator<Item = (VariableId, ExprId)> {
        let iterations = self.expression_ids().filter_map(|id| self.iteration(id));
        iterations.flat_map(|it| {
            it.iterators
                .iter()
                .map(|&(variable, _)| (variable, it.source))
        })
    }

    pub(crate) fn number(&self, id: ExprId) -> Option<f64> {
        let (Literal::Integer(digits) | Literal::Real(digits)) = self.literal(id)? else {
            return None;
        };
        digits.parse().ok()
    }

    /// The property or operation of the model that the expression itself reads or calls.
    pub(crate) fn feature(&self, id: ExprId) -> Option<Target> {
        match self[id].kind {
            ExprKind::Property { property, .. } => Some(Target::Property(property)),
            ExprKind::Call { operation, .. } => Some(Target::Operation(operation)),
            _ => None,
        }
    }

    pub(crate) fn is_at_pre(&self, id: ExprId) -> bool {
        self.reach(id).at_pre
    }

    /// The source of the expression, if it calls this operation.
    pub(crate) fn source_of_call(&self, id: ExprId, op: Op) -> Option<ExprId> {
        let (called, source, _) = self.op_call(id)?;
        (called == op).then_some(source)
    }

    pub(crate) fn is_self(&self, id: ExprId) -> bool {
        matches!(self[id].kind, ExprKind::Variable(it) if self[it].kind == VariableKind::Context)
    }

    /// The parts that must all hold for `id` to hold, in the order of the text.
    pub fn conjuncts(&self, id: ExprId) -> Vec<ExprId> {
        let mut found = Vec::new();
        let mut open = vec![id];
        while let Some(id) = open.pop() {
            match (&self[id].kind, self.op_call(id)) {
                (ExprKind::Let { body, .. }, _) => open.push(*body),
                (_, Some((Op::Logic(LogicOp::And), left, &[right]))) => open.extend([right, left]),
                _ => found.push(id),
            }
        }
        found
    }
}
