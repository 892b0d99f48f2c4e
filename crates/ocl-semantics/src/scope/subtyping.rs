//! Which types conform to which, and what they have in common.

use std::sync::Arc;

use ocl_model::{ClassKind, CollectionKind};

use crate::Type::{
    Any, Class, Collection, Comparable, Element, Error, Integer, Invalid, Map, Meta, Parameter,
    Real, Several, Summable, Tuple, UnlimitedNatural, Void,
};
use crate::{ClassId, CompareOp, OrderOp, Scope, Type};

impl Scope {
    /// Whether a value of type `actual` may stand where `wanted` is required.
    pub fn conforms(&self, actual: &Type, wanted: &Type) -> bool {
        match (actual, wanted) {
            (Error | Invalid, _) | (_, Error) => true,
            (Void, _) => *wanted != Invalid,
            (Collection(..) | Map(_), Any) => self.rules.collections_are_any,
            (_, Any) => true,
            (Parameter(parameter), _) => {
                actual == wanted || self.conforms(&parameter.bound, wanted)
            }
            // Arithmetic on a parameter that stands for a number gives that number's type.
            (_, Parameter(parameter)) => {
                parameter.bound.is_number() && self.conforms(actual, &parameter.bound)
            }
            (UnlimitedNatural, Integer) | (UnlimitedNatural | Integer, Real) => true,
            (_, Summable) => actual.is_number() || actual == wanted,
            (_, Comparable) => self.is_comparable(actual),
            (Class(..) | Several(_), Element) => {
                actual.classes().iter().any(|&id| self.has_identity(id))
            }
            (Meta(_), Element) => true,
            (Element, Class(id, _)) => Some(*id) == self.model.root_class,
            (Class(..) | Several(_), Class(..) | Several(_)) => {
                wanted.classes().iter().all(|&wanted| {
                    actual
                        .classes()
                        .iter()
                        .any(|&id| self.class_conforms(id, wanted))
                })
            }
            (Collection(kind, element), Collection(wanted_kind, wanted)) => {
                kind.conforms_to(*wanted_kind) && self.conforms(element, wanted)
            }
            (Map(entry), Map(wanted)) => {
                self.conforms(&entry.0, &wanted.0) && self.conforms(&entry.1, &wanted.1)
            }
            (Tuple(parts), Tuple(wanted)) => {
                parts.len() == wanted.len()
                    && parts
                        .iter()
                        .zip(wanted.iter())
                        .all(|(a, b)| a.0 == b.0 && self.conforms(&a.1, &b.1))
            }
            (Meta(named), Meta(wanted)) => **wanted == Any || self.conforms(named, wanted),
            _ => std::mem::discriminant(actual) == std::mem::discriminant(wanted),
        }
    }

    fn class_conforms(&self, class: ClassId, wanted: ClassId) -> bool {
        self.model.is_subclass(class, wanted)
            || self[class].is_open
            || Some(wanted) == self.model.root_class && self.has_identity(class)
    }

    /// Whether the instances are objects rather than values.
    pub fn has_identity(&self, class: ClassId) -> bool {
        !matches!(
            self[class].kind,
            ClassKind::DataType | ClassKind::Alias(_) | ClassKind::Enum
        )
    }

    fn is_comparable(&self, ty: &Type) -> bool {
        let is_opaque = |id: ClassId| {
            self[id].kind == ClassKind::DataType
                && self[id].properties.is_empty()
                && self[id].notation.has_opaque_data_types
        };
        let has_order = || {
            [CompareOp::Less.name(), OrderOp::CompareTo.name()]
                .iter()
                .any(|name| self.operations_named(ty, name).next().is_some())
        };
        ty.is_number()
            || matches!(ty, Type::String | Type::Comparable)
            || ty.as_class().is_some_and(|id| is_opaque(id) || has_order())
    }

    pub fn have_common_supertype(&self, a: &Type, b: &Type) -> bool {
        let is_single = |ty: &Type| ty.element().is_none() && !matches!(ty, Type::Tuple(_));
        self.rules.collections_are_any
            || is_single(a) && is_single(b)
            || self.common_supertype(a, b).is_some()
    }

    /// The least common supertype. Only a collection and a single value may have none.
    pub fn common_supertype(&self, a: &Type, b: &Type) -> Option<Type> {
        let join = |a, b| self.common_supertype(a, b);
        match (a, b) {
            (Error, _) | (_, Error) => Some(Error),
            _ if self.conforms(b, a) => Some(if b.has_error() { b } else { a }.clone()),
            _ if self.conforms(a, b) => Some(b.clone()),
            (Collection(kind, a), Collection(other, b)) => Some(Type::collection(
                [*kind, *other]
                    .into_iter()
                    .find(|&it| kind.conforms_to(it) && other.conforms_to(it))
                    .unwrap_or(CollectionKind::Collection),
                join(a, b)?,
            )),
            (Map(a), Map(b)) => Some(Type::map(join(&a.0, &b.0)?, join(&a.1, &b.1)?)),
            (Tuple(a), Tuple(b))
                if a.iter()
                    .map(|part| &part.0)
                    .eq(b.iter().map(|part| &part.0)) =>
            {
                let parts = a
                    .iter()
                    .zip(b.iter())
                    .map(|(a, b)| Some((a.0.clone(), join(&a.1, &b.1)?)));
                Some(parts.collect::<Option<_>>().map_or(Any, Type::tuple))
            }
            (Meta(a), Meta(b)) => Some(Type::meta(join(a, b).unwrap_or(Any))),
            (Collection(..) | Map(_), _) | (_, Collection(..) | Map(_)) => {
                self.rules.collections_are_any.then_some(Any)
            }
            _ => Some(self.common_classes(a, b)),
        }
    }

    fn common_classes(&self, a: &Type, b: &Type) -> Type {
        let any_below = |classes: &[ClassId], ancestor| {
            classes
                .iter()
                .any(|&id| self.model.is_subclass(id, ancestor))
        };

        let mut least: Vec<ClassId> = Vec::new();
        for &shared in a.classes().iter().flat_map(|&id| &self[id].ancestors) {
            if any_below(b.classes(), shared) && !any_below(&least, shared) {
                least.retain(|&known| !self.model.is_subclass(shared, known));
                least.push(shared);
            }
        }

        match least.as_slice() {
            [] if self.rules.has_ocl2_types
                && self.conforms(a, &Type::Element)
                && self.conforms(b, &Type::Element) =>
            {
                Type::Element
            }
            [] => Type::Any,
            [only] => Type::class(*only),
            _ => Type::Several(Arc::new(least)),
        }
    }
}
