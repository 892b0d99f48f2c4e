//! What a type parameter stands for on a given source.

use crate::{Scope, Type, TypeParameter};

impl Scope {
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
