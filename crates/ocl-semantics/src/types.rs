//! The types of OCL values.

mod reflection;

use std::sync::Arc;

use ocl_model::{CollectionKind, Name, Primitive};

pub(crate) use self::reflection::is_feature_of_types;
use crate::ids::ClassId;

/// The ids in a type belong to one [`Scope`](crate::Scope), which also prints it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Type {
    /// The type of a mistake, or of something unknown. It fits everywhere, so that nothing more is reported.
    Error,
    Void,
    Invalid,
    Any,
    Boolean,
    Integer,
    Real,
    String,
    UnlimitedNatural,
    /// `OclElement`: any instance of a class.
    Element,
    /// `OclComparable`: anything that has `<`.
    Comparable,
    /// `OclSummable`: any number.
    Summable,
    Message,
    /// Any classifier, with its generic arguments.
    Class(ClassId, Option<Arc<Vec<Type>>>),
    /// Conforms to all of these classes: what two types have in common, where no one supertype is least.
    Several(Arc<Vec<ClassId>>),
    Collection(CollectionKind, Arc<Type>),
    Map(Arc<(Type, Type)>),
    /// The parts, sorted by name.
    Tuple(Arc<Vec<(Name, Type)>>),
    /// The type of an expression that names a type.
    Meta(Arc<Type>),
    Parameter(Arc<TypeParameter>),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct TypeParameter {
    pub name: Name,
    pub bound: Type,
}

/// The library's types that take no arguments. The first eight cannot be hidden by a model's class.
const NAMED: [(&str, Type); 12] = [
    ("Boolean", Type::Boolean),
    ("Integer", Type::Integer),
    ("Real", Type::Real),
    ("String", Type::String),
    ("UnlimitedNatural", Type::UnlimitedNatural),
    ("OclAny", Type::Any),
    ("OclVoid", Type::Void),
    ("OclInvalid", Type::Invalid),
    ("OclElement", Type::Element),
    ("OclComparable", Type::Comparable),
    ("OclSummable", Type::Summable),
    ("OclMessage", Type::Message),
];

impl Type {
    pub fn class(id: ClassId) -> Type {
        Type::Class(id, None)
    }

    pub fn collection(kind: CollectionKind, element: Type) -> Type {
        Type::Collection(kind, Arc::new(element))
    }

    pub fn map(key: Type, value: Type) -> Type {
        Type::Map(Arc::new((key, value)))
    }

    pub fn tuple(mut parts: Vec<(Name, Type)>) -> Type {
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        Type::Tuple(Arc::new(parts))
    }

    pub fn meta(ty: Type) -> Type {
        Type::Meta(Arc::new(ty))
    }

    pub(crate) fn reserved(name: &str) -> Option<Type> {
        NAMED[..8]
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, ty)| ty.clone())
    }

    pub(crate) fn of_library(name: &str) -> Option<Type> {
        if name == "OclType" {
            return Some(Type::meta(Type::Any));
        }
        let (_, ty) = NAMED.iter().find(|(known, _)| *known == name)?;
        Some(ty.clone())
    }

    /// The name that the library declares this type under.
    pub fn library_name(&self) -> Option<&'static str> {
        match self {
            Type::Collection(kind, _) => Some(kind.name()),
            Type::Map(_) => Some("Map"),
            Type::Tuple(_) => Some("Tuple"),
            Type::Meta(_) => Some("OclType"),
            _ => NAMED
                .iter()
                .find(|(_, ty)| ty == self)
                .map(|(name, _)| *name),
        }
    }

    /// The classes whose features a value of this type has.
    pub fn classes(&self) -> &[ClassId] {
        match self {
            Type::Class(id, _) => std::slice::from_ref(id),
            Type::Several(ids) => ids,
            Type::Parameter(parameter) => parameter.bound.classes(),
            _ => &[],
        }
    }

    pub fn as_class(&self) -> Option<ClassId> {
        self.classes().first().copied()
    }

    /// The type that an iterator over this one has: a collection's elements, or a map's keys.
    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Collection(_, element) => Some(element),
            Type::Map(entry) => Some(&entry.0),
            _ => None,
        }
    }

    pub fn collection_kind(&self) -> Option<CollectionKind> {
        match self {
            Type::Collection(kind, _) => Some(*kind),
            _ => None,
        }
    }

    /// The elements' type below all levels of collections.
    pub fn flattened(&self) -> &Type {
        match self {
            Type::Collection(_, element) => element.flattened(),
            _ => self,
        }
    }

    /// The type that an expression of this type names.
    pub fn denoted(&self) -> Option<&Type> {
        match self {
            Type::Meta(ty) => Some(ty),
            _ => None,
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Type::Integer | Type::Real | Type::UnlimitedNatural)
    }

    pub fn is_undefined(&self) -> bool {
        matches!(self, Type::Void | Type::Invalid)
    }

    #[inline]
    pub fn has_error(&self) -> bool {
        match self {
            Type::Error => true,
            Type::Collection(..) | Type::Meta(_) | Type::Map(_) | Type::Tuple(_) => {
                self.has_error_inside()
            }
            _ => false,
        }
    }

    fn has_error_inside(&self) -> bool {
        match self {
            Type::Collection(_, inner) | Type::Meta(inner) => inner.has_error(),
            Type::Map(entry) => entry.0.has_error() || entry.1.has_error(),
            Type::Tuple(parts) => parts.iter().any(|(_, ty)| ty.has_error()),
            _ => false,
        }
    }

    /// Whether the type, written out, has more than `limit` names in it. It looks at no more than that many.
    pub(crate) fn is_larger_than(&self, limit: usize) -> bool {
        fn fits(ty: &Type, budget: &mut usize) -> bool {
            let Some(rest) = budget.checked_sub(1) else {
                return false;
            };
            *budget = rest;
            match ty {
                Type::Collection(_, inner) | Type::Meta(inner) => fits(inner, budget),
                Type::Map(entry) => fits(&entry.0, budget) && fits(&entry.1, budget),
                Type::Tuple(parts) => parts.iter().all(|(_, ty)| fits(ty, budget)),
                Type::Class(_, Some(arguments)) => arguments.iter().all(|ty| fits(ty, budget)),
                _ => true,
            }
        }
        !fits(self, &mut { limit })
    }

    /// Replaces the type parameters for which `argument` gives a type.
    pub(crate) fn substitute(&self, argument: &dyn Fn(&TypeParameter) -> Option<Type>) -> Type {
        let each = |ty: &Type| ty.substitute(argument);
        match self {
            Type::Parameter(parameter) => argument(parameter).unwrap_or_else(|| self.clone()),
            Type::Class(id, Some(arguments)) => {
                Type::Class(*id, Some(Arc::new(arguments.iter().map(each).collect())))
            }
            Type::Collection(kind, element) => Type::collection(*kind, each(element)),
            Type::Map(entry) => Type::map(each(&entry.0), each(&entry.1)),
            Type::Tuple(parts) => Type::tuple(
                parts
                    .iter()
                    .map(|(name, ty)| (name.clone(), each(ty)))
                    .collect(),
            ),
            _ => self.clone(),
        }
    }
}

impl From<Primitive> for Type {
    fn from(primitive: Primitive) -> Type {
        match primitive {
            Primitive::Boolean => Type::Boolean,
            Primitive::Integer => Type::Integer,
            Primitive::Real => Type::Real,
            Primitive::String => Type::String,
            Primitive::UnlimitedNatural => Type::UnlimitedNatural,
            Primitive::Any => Type::Any,
        }
    }
}
