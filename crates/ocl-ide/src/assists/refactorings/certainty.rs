//! Which expressions certainly have a value, where the objects keep the model's multiplicities.

use ocl_semantics::{
    ExprId, ExprKind, Literal, PropertyInfo, Scope, Type, Typed, VariableId, VariableKind,
};
use rustc_hash::FxHashMap;

use super::guards::guarded_reads;

/// From worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    MayBeInvalid,
    MayBeNull,
    Defined,
}

/// The library's operations that give a value for all defined operands.
const TOTAL: &str = "and or xor implies not == < <= > >= + - * abs size isEmpty notEmpty includes excludes \
    includesAll excludesAll count concat startsWith endsWith oclIsKindOf oclIsTypeOf oclIsInState oclInState \
    allInstances asSet asBag asSequence asOrderedSet selectByKind selectByType union intersection \
    select reject exists forAll one isUnique collect";

/// The operations whose result holds only elements of their source.
const SELECTING: &str =
    "select reject sortedBy asSet asBag asSequence asOrderedSet excluding intersection reverse";

pub(super) struct Certainties<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    /// The collection that each iterator variable runs over.
    sources: FxHashMap<VariableId, ExprId>,
    /// For each expression, also whether it is a collection that holds no null.
    known: Vec<(Certainty, bool)>,
}

impl<'a> Certainties<'a> {
    pub(super) fn new(scope: &'a Scope, typed: &'a Typed) -> Certainties<'a> {
        let mut this = Certainties {
            scope,
            typed,
            sources: FxHashMap::default(),
            known: Vec::new(),
        };
        for expr in &typed.expressions {
            if let ExprKind::Iteration(it) = &expr.kind {
                this.sources.extend(
                    it.iterators
                        .iter()
                        .map(|&(iterator, _)| (iterator, it.source)),
                );
            }
        }
        let worst = if scope.rules.has_invalid {
            Certainty::MayBeInvalid
        } else {
            Certainty::MayBeNull
        };
        let guarded = guarded_reads(typed);
        for id in typed.expression_ids() {
            let certainty = match this.certainty(id).max(worst) {
                Certainty::MayBeNull if guarded.contains(&id) => Certainty::Defined,
                certainty => certainty,
            };
            this.known.push((certainty, this.holds_no_null(id)));
        }
        this
    }

    pub(super) fn of(&self, id: ExprId) -> Certainty {
        self.known
            .get(id.0 as usize)
            .map_or(Certainty::MayBeInvalid, |known| known.0)
    }

    pub(super) fn is_null_free(&self, id: ExprId) -> bool {
        self.known.get(id.0 as usize).is_some_and(|known| known.1)
    }

    pub(super) fn of_variable(&self, id: VariableId) -> Certainty {
        let variable = &self.typed[id];
        match variable.kind {
            VariableKind::Context | VariableKind::Participant(_) => Certainty::Defined,
            VariableKind::Iterator
                if self
                    .sources
                    .get(&id)
                    .is_some_and(|&it| self.is_null_free(it)) =>
            {
                Certainty::Defined
            }
            VariableKind::Iterator | VariableKind::Parameter(_) => Certainty::MayBeNull,
            VariableKind::Let => variable
                .value
                .map_or(Certainty::MayBeInvalid, |value| self.of(value)),
            _ => Certainty::MayBeInvalid,
        }
    }

    fn certainty(&self, id: ExprId) -> Certainty {
        use Certainty::*;
        let mut parts = Defined;
        self.typed
            .for_each_child(id, |child| parts = parts.min(self.of(child)));
        let defined_if = |holds: bool| if holds { Defined } else { MayBeInvalid };
        match (&self.typed[id].kind, self.library_name(id)) {
            (ExprKind::Literal(Literal::Null), _) => MayBeNull,
            (ExprKind::Literal(Literal::Invalid | Literal::Unlimited), _) => MayBeInvalid,
            (
                ExprKind::Literal(_)
                | ExprKind::EnumLiteral(..)
                | ExprKind::Type
                | ExprKind::State(_),
                _,
            ) => Defined,
            (ExprKind::Variable(variable), _) => self.of_variable(*variable),
            (
                ExprKind::Property {
                    property, reach, ..
                },
                _,
            ) => match &self.scope[*property] {
                // A new object has no earlier state, and a derivation may fail.
                property if parts < Defined || reach.at_pre || property.is_derived => MayBeInvalid,
                property if !property.qualifiers.is_empty() => MayBeNull,
                // Ecore's `EInt` and its kin have no null, whatever their lower bound.
                property if property.starts_at_zero && self.has_zero(&property.ty) => Defined,
                PropertyInfo {
                    multiplicity: Some(bounds),
                    ..
                } if bounds.lower > 0 || bounds.is_many() => Defined,
                _ => MayBeNull,
            },
            (ExprKind::Let { body, .. }, _) => self.of(*body),
            (ExprKind::If { condition, .. }, _) if self.of(*condition) == Defined => parts,
            (_, Some("oclIsUndefined" | "oclIsInvalid" | "isDefined" | "isUndefined")) => Defined,
            (ExprKind::AsSet(_), _) | (_, Some("=" | "<>")) => defined_if(parts >= MayBeNull),
            (ExprKind::Collection(..), _) => defined_if(parts == Defined),
            (_, Some(name)) => defined_if(parts == Defined && is_among(TOTAL, name)),
            _ => MayBeInvalid,
        }
    }

    fn has_zero(&self, ty: &Type) -> bool {
        matches!(ty, Type::Boolean | Type::Integer | Type::Real)
            || ty
                .as_class()
                .is_some_and(|class| !self.scope[class].literals.is_empty())
    }

    fn holds_no_null(&self, id: ExprId) -> bool {
        let is_present = |id: ExprId| match self.typed[id].ty.element() {
            Some(_) => self.is_null_free(id) && self.of(id) == Certainty::Defined,
            None => self.of(id) == Certainty::Defined,
        };
        match (&self.typed[id].kind, self.library_name(id)) {
            // A link always has an object at its end, but a list of values may have gaps.
            (ExprKind::Property { property, .. }, _) => {
                let property = &self.scope[*property];
                property.element.as_class().is_some()
                    && property
                        .multiplicity
                        .as_ref()
                        .is_some_and(|it| it.is_many())
            }
            (ExprKind::Variable(variable), _)
                if self.typed[*variable].kind == VariableKind::Let =>
            {
                self.typed[*variable]
                    .value
                    .is_some_and(|value| self.is_null_free(value))
            }
            (ExprKind::Collection(_, items), _) => {
                items.iter().all(|&(first, _)| is_present(first))
            }
            (ExprKind::AsSet(_), _)
            | (_, Some("allInstances" | "selectByKind" | "selectByType")) => true,
            (ExprKind::Iteration(it), Some("collect")) => is_present(it.body),
            (
                ExprKind::Library {
                    source, arguments, ..
                },
                Some("union"),
            ) => arguments
                .iter()
                .chain([source])
                .all(|&part| self.is_null_free(part)),
            (_, Some(name)) => {
                is_among(SELECTING, name)
                    && self
                        .typed
                        .source(id)
                        .is_some_and(|it| self.is_null_free(it))
            }
            _ => false,
        }
    }

    fn library_name(&self, id: ExprId) -> Option<&'static str> {
        library_name(self.typed, id)
    }
}

/// The name of the library's operation or iterator that the expression calls.
pub(super) fn library_name(typed: &Typed, id: ExprId) -> Option<&'static str> {
    match &typed[id].kind {
        ExprKind::Library { operation, .. } => Some(operation.name),
        ExprKind::Iteration(it) => Some(it.operation.name),
        _ => None,
    }
}

fn is_among(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|listed| listed == name)
}
