//! Which types conform to which, what they have in common, and how they are written.

use std::fmt::Write;
use std::sync::Arc;

use ocl_model::{ClassKind, CollectionKind};
use ocl_syntax::spell_name;

use crate::{ClassId, Scope, Type, TypeParameter};

impl Scope {
    /// Whether a value of type `actual` may stand where `wanted` is required.
    pub fn conforms(&self, actual: &Type, wanted: &Type) -> bool {
        use Type::*;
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
            ["<", "compareTo"]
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
        use Type::*;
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
        let ancestors = a
            .classes()
            .iter()
            .flat_map(|&id| &self[id].ancestors)
            .copied();
        let mut least: Vec<ClassId> = Vec::new();
        for shared in ancestors.filter(|&ancestor| {
            b.classes()
                .iter()
                .any(|&id| self.model.is_subclass(id, ancestor))
        }) {
            if !least
                .iter()
                .any(|&known| self.model.is_subclass(known, shared))
            {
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

    /// The type that a feature of `owner` has on a source that fixes the owner's type parameters.
    pub fn feature_type(&self, source: &Type, owner: &Type, ty: &Type) -> Type {
        if owner.element().is_some() {
            return ty.substitute(&|parameter| library_argument(source, owner, parameter).cloned());
        }
        let Some(owner) = owner
            .as_class()
            .filter(|&owner| !self[owner].type_parameters.is_empty())
        else {
            return ty.clone();
        };
        let mut current = source.clone();
        // Each step goes one supertype up, so the ancestors bound the steps even on a cycle.
        for _ in source
            .as_class()
            .map_or(&[][..], |class| &self[class].ancestors)
        {
            let Type::Class(class, _) = current else {
                break;
            };
            if class == owner {
                return self.with_arguments_of(&current, ty);
            }
            let leads_on = |parent: &&Type| {
                parent
                    .as_class()
                    .is_some_and(|parent| self.model.is_subclass(parent, owner))
            };
            let Some(parent) = self[class].supertypes.iter().find(leads_on) else {
                break;
            };
            current = self.with_arguments_of(&current, parent);
        }
        self.with_arguments_of(&Type::class(owner), ty)
    }

    /// A parameter that has no argument is known only by its bound.
    fn with_arguments_of(&self, generic: &Type, ty: &Type) -> Type {
        let Type::Class(class, arguments) = generic else {
            return ty.clone();
        };
        ty.substitute(&|parameter: &TypeParameter| {
            let index = self[*class]
                .type_parameters
                .iter()
                .position(|it| it.name == parameter.name)?;
            Some(
                arguments
                    .as_ref()
                    .and_then(|it| it.get(index))
                    .unwrap_or(&self[*class].type_parameters[index].bound)
                    .clone(),
            )
        })
    }

    /// The type as OCL writes it, with packages only where two classes share a name. An unknown type is `?`.
    pub fn show(&self, ty: &Type) -> String {
        let mut text = String::new();
        self.write(ty, &mut text);
        text
    }

    fn write(&self, ty: &Type, text: &mut String) {
        let mut list =
            |opening: &str, items: &mut dyn Iterator<Item = (Option<&str>, &Type)>, closing| {
                text.push_str(opening);
                for (index, (name, item)) in items.enumerate() {
                    text.push_str(if index > 0 { ", " } else { "" });
                    name.into_iter()
                        .for_each(|name| _ = write!(text, "{name} : "));
                    self.write(item, text);
                }
                text.push(closing);
            };
        match ty {
            Type::Class(id, Some(arguments)) => list(
                &format!("{}(", self[*id].name),
                &mut arguments.iter().map(|ty| (None, ty)),
                ')',
            ),
            Type::Collection(kind, element) => list(
                &format!("{}(", kind.name()),
                &mut [(None, &**element)].into_iter(),
                ')',
            ),
            Type::Map(entry) => list(
                "Map(",
                &mut [(None, &entry.0), (None, &entry.1)].into_iter(),
                ')',
            ),
            Type::Tuple(parts) => list(
                "Tuple(",
                &mut parts.iter().map(|(name, ty)| (Some(name.as_str()), ty)),
                ')',
            ),
            Type::Parameter(parameter) => text.push_str(&parameter.name),
            _ => match ty.as_class() {
                Some(class) => {
                    text.push_str(&self.class_path(class).collect::<Vec<_>>().join("::"))
                }
                None => text.push_str(ty.library_name().unwrap_or("?")),
            },
        }
    }

    /// A class's name, after its package's if that tells it from another class.
    fn class_path(&self, id: ClassId) -> impl Iterator<Item = &str> {
        let (class, package) = (&self[id], self[id].container.last());
        // The first few tell, and a generated model may have thousands.
        let mut namesakes = self.model.classes_named(&class.name).iter().take(8);
        let is_ambiguous = class.notation.has_namespaces
            && namesakes.any(|&other| self[other].container.last() != package);
        package
            .filter(|_| is_ambiguous)
            .into_iter()
            .chain([&class.name])
            .map(|name| name.as_str())
    }

    /// Like [`Scope::show`], with a class's name quoted where OCL needs that.
    pub fn spell(&self, ty: &Type) -> String {
        let quoted = |class| {
            self.class_path(class)
                .map(spell_name)
                .collect::<Vec<_>>()
                .join("::")
        };
        ty.as_class().map_or_else(|| self.show(ty), quoted)
    }
}

/// What the `T` of a `def` on `Collection(T)` stands for on this source, or the `K` or `V` of one on `Map(K, V)`.
pub(crate) fn library_argument<'a>(
    source: &'a Type,
    owner: &Type,
    wanted: &TypeParameter,
) -> Option<&'a Type> {
    match (source, owner) {
        (_, Type::Parameter(parameter)) => (parameter.name == wanted.name).then_some(source),
        (Type::Collection(_, source), Type::Collection(_, owner)) => {
            library_argument(source, owner, wanted)
        }
        (Type::Map(source), Type::Map(owner)) => library_argument(&source.0, &owner.0, wanted)
            .or_else(|| library_argument(&source.1, &owner.1, wanted)),
        _ => None,
    }
}
