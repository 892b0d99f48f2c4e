//! Resolves the type parameters of a class or an operation, with their bounds.

use std::sync::Arc;

use ocl_workspace::Code;

use super::{ClassId, Fault, Model, Notes, Place};
use crate::types::{Type, TypeParameter};

/// Every type name inside a class or operation is compared with them all.
const MAX_TYPE_PARAMETERS: usize = 64;

pub(crate) fn type_parameters(
    model: &Model,
    place: &Place<'_>,
    declared: &[ocl_model::TypeParameter],
    notes: &mut Notes,
) -> Vec<Arc<TypeParameter>> {
    if let Some(excess) = declared.get(MAX_TYPE_PARAMETERS) {
        let message = format!(
            "there are more than {MAX_TYPE_PARAMETERS} type parameters, which is the limit"
        );
        notes.fault(excess.name.site, Fault::new(Code::LimitExceeded, message));
    }
    let declared = &declared[..declared.len().min(MAX_TYPE_PARAMETERS)];
    let parameter = |it: &ocl_model::TypeParameter, bound| {
        Arc::new(TypeParameter {
            name: it.name.text.clone(),
            bound,
        })
    };
    // A bound may mention the parameters themselves, as in `T extends Node<T>`.
    let unbounded = declared.iter().map(|it| parameter(it, Type::Any));
    let visible: Vec<_> = place
        .type_parameters
        .iter()
        .filter(|_| !declared.is_empty())
        .cloned()
        .chain(unbounded)
        .collect();
    let place = Place {
        type_parameters: &visible,
        ..*place
    };
    let mut bound = |it: &ocl_model::TypeParameter| {
        let bounds = it.bounds.iter();
        all_of(
            bounds
                .map(|bound| model.resolve_type(&place, bound, notes))
                .collect(),
        )
    };
    declared.iter().map(|it| parameter(it, bound(it))).collect()
}

/// The type that conforms to each of a type parameter's bounds.
fn all_of(mut bounds: Vec<Type>) -> Type {
    if bounds.contains(&Type::Error) {
        return Type::Error;
    }
    let classes: Vec<ClassId> = bounds.iter().filter_map(Type::as_class).collect();
    if classes.len() > 1 {
        return Type::Several(Arc::new(classes));
    }
    bounds.truncate(1);
    bounds.pop().unwrap_or(Type::Any)
}
