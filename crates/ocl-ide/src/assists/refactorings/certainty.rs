//! Which expressions certainly have a value, where the objects keep the model's multiplicities.

use ocl_semantics::analysis::guarded_reads;
use ocl_semantics::{
    CollectionOp, CompareOp, ExprId, ExprKind, IteratorOp, Literal, Op, PropertyInfo, Scope, Type,
    Typed, VariableId, VariableKind,
};
use rustc_hash::FxHashMap;

/// From worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    MayBeInvalid,
    MayBeNull,
    Defined,
}

impl Certainty {
    fn defined_if(holds: bool) -> Certainty {
        if holds {
            Certainty::Defined
        } else {
            Certainty::MayBeInvalid
        }
    }
}

struct Known {
    certainty: Certainty,
    /// It is a collection that holds no null.
    is_null_free: bool,
}

pub(super) struct Certainties<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    /// The collection that each iterator variable runs over.
    sources: FxHashMap<VariableId, ExprId>,
    /// By expression.
    known: Vec<Known>,
}

impl<'a> Certainties<'a> {
    pub(super) fn new(scope: &'a Scope, typed: &'a Typed) -> Certainties<'a> {
        let mut sources = FxHashMap::default();
        for expression in &typed.expressions {
            if let ExprKind::Iteration(iteration) = &expression.kind {
                for &(iterator, _) in &iteration.iterators {
                    sources.insert(iterator, iteration.source);
                }
            }
        }

        let mut this = Certainties {
            scope,
            typed,
            sources,
            known: Vec::new(),
        };
        let guarded = guarded_reads(typed);
        for id in typed.expression_ids() {
            let mut certainty = this.certainty(id);
            if !scope.rules.has_invalid {
                certainty = certainty.max(Certainty::MayBeNull);
            }
            if certainty == Certainty::MayBeNull && guarded.contains(&id) {
                certainty = Certainty::Defined;
            }

            let is_null_free = this.holds_no_null(id);
            this.known.push(Known {
                certainty,
                is_null_free,
            });
        }
        this
    }

    pub(super) fn of(&self, id: ExprId) -> Certainty {
        let known = self.known.get(id.0 as usize);
        known.map_or(Certainty::MayBeInvalid, |it| it.certainty)
    }

    pub(super) fn is_defined(&self, id: ExprId) -> bool {
        self.of(id) == Certainty::Defined
    }

    pub(super) fn is_null_free(&self, id: ExprId) -> bool {
        self.known
            .get(id.0 as usize)
            .is_some_and(|it| it.is_null_free)
    }

    pub(super) fn of_variable(&self, id: VariableId) -> Certainty {
        let variable = &self.typed[id];
        let runs_over_values = self
            .sources
            .get(&id)
            .is_some_and(|&it| self.is_null_free(it));
        match (&variable.kind, variable.value) {
            (VariableKind::Context | VariableKind::Participant(_), _) => Certainty::Defined,
            (VariableKind::Iterator, _) if runs_over_values => Certainty::Defined,
            (VariableKind::Iterator | VariableKind::Parameter(_), _) => Certainty::MayBeNull,
            (VariableKind::Let, Some(value)) => self.of(value),
            _ => Certainty::MayBeInvalid,
        }
    }

    fn certainty(&self, id: ExprId) -> Certainty {
        let mut parts = Certainty::Defined;
        self.typed
            .for_each_child(id, |child| parts = parts.min(self.of(child)));
        if let Some(op) = self.typed.op(id) {
            return of_operation(op, parts);
        }

        match &self.typed[id].kind {
            ExprKind::Literal(Literal::Null) => Certainty::MayBeNull,
            ExprKind::Literal(Literal::Invalid | Literal::Unlimited) => Certainty::MayBeInvalid,
            ExprKind::Literal(_) | ExprKind::EnumLiteral(..) => Certainty::Defined,
            ExprKind::Type | ExprKind::State(_) => Certainty::Defined,
            ExprKind::Variable(variable) => self.of_variable(*variable),
            // A new object has no earlier state.
            ExprKind::Property {
                property, reach, ..
            } if parts == Certainty::Defined && !reach.at_pre => {
                self.of_property(&self.scope[*property])
            }
            ExprKind::Let { body, .. } => self.of(*body),
            ExprKind::If { condition, .. } if self.is_defined(*condition) => parts,
            ExprKind::AsSet(_) => Certainty::defined_if(parts >= Certainty::MayBeNull),
            ExprKind::Collection(..) => Certainty::defined_if(parts == Certainty::Defined),
            _ => Certainty::MayBeInvalid,
        }
    }

    fn of_property(&self, property: &PropertyInfo) -> Certainty {
        if property.is_derived {
            return Certainty::MayBeInvalid;
        }

        // Ecore's `EInt` and the like have no null, whatever their lower bound.
        let has_zero = property.starts_at_zero && self.has_zero(&property.ty);
        let bounds = property.multiplicity.as_ref();
        let has_value = bounds.is_some_and(|it| it.lower > 0 || it.is_many());
        if property.qualifiers.is_empty() && (has_zero || has_value) {
            Certainty::Defined
        } else {
            Certainty::MayBeNull
        }
    }

    fn has_zero(&self, ty: &Type) -> bool {
        let is_enum = ty
            .as_class()
            .is_some_and(|id| !self.scope[id].literals.is_empty());
        is_enum || matches!(ty, Type::Boolean | Type::Integer | Type::Real)
    }

    fn holds_no_null(&self, id: ExprId) -> bool {
        let typed = self.typed;
        match &typed[id].kind {
            // A link always has an object at its end, but a list of values may have gaps.
            ExprKind::Property { property, .. } => {
                let property = &self.scope[*property];
                let is_many = property
                    .multiplicity
                    .as_ref()
                    .is_some_and(|it| it.is_many());
                is_many && property.element.as_class().is_some()
            }
            ExprKind::Variable(variable) if typed[*variable].kind == VariableKind::Let => typed
                [*variable]
                .value
                .is_some_and(|it| self.is_null_free(it)),
            ExprKind::Collection(_, items) => items.iter().all(|item| self.is_present(item.0)),
            ExprKind::AsSet(_) => true,
            ExprKind::Iteration(it) if it.op == IteratorOp::Collect => self.is_present(it.body),
            ExprKind::Iteration(it) => {
                Op::Iterator(it.op).keeps_subset() && self.is_null_free(it.source)
            }
            ExprKind::Library {
                source,
                operation,
                arguments,
                ..
            } => match operation.op {
                Op::Collection(CollectionOp::Union) => {
                    self.is_null_free(*source) && arguments.iter().all(|&it| self.is_null_free(it))
                }
                op => op.gives_no_null() || op.keeps_subset() && self.is_null_free(*source),
            },
            _ => false,
        }
    }

    /// Whether it adds no null to a collection that it is flattened into.
    fn is_present(&self, id: ExprId) -> bool {
        self.is_defined(id) && (self.typed[id].ty.element().is_none() || self.is_null_free(id))
    }
}

/// `operands` is the worst among them.
fn of_operation(op: Op, operands: Certainty) -> Certainty {
    match op {
        _ if op.tests_definedness() => Certainty::Defined,
        Op::Compare(CompareOp::Equal | CompareOp::NotEqual) => {
            Certainty::defined_if(operands >= Certainty::MayBeNull)
        }
        _ => Certainty::defined_if(operands == Certainty::Defined && op.is_total()),
    }
}
