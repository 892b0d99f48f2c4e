//! Whether two types can have a defined value in common. In doubt, they can.

use ocl_model::{ClassKind, CollectionKind};

use crate::{ClassId, Scope, Type};

pub(crate) fn may_overlap(scope: &Scope, a: &Type, b: &Type) -> bool {
    match (a, b) {
        _ if a == b || is_vague(scope, a) || is_vague(scope, b) => true,
        (Type::Collection(kind, a), Type::Collection(other, b)) => {
            CollectionKind::ALL
                .iter()
                .any(|it| it.conforms_to(*kind) && it.conforms_to(*other))
                && may_overlap(scope, a, b)
        }
        (Type::Map(a), Type::Map(b)) => {
            may_overlap(scope, &a.0, &b.0) && may_overlap(scope, &a.1, &b.1)
        }
        (Type::Tuple(a), Type::Tuple(b)) => {
            a.len() == b.len()
                && a.iter()
                    .zip(b.iter())
                    .all(|(a, b)| a.0 == b.0 && may_overlap(scope, &a.1, &b.1))
        }
        _ if scope.conforms(a, b) || scope.conforms(b, a) => true,
        (Type::Class(..) | Type::Several(_), Type::Class(..) | Type::Several(_)) => {
            may_share_a_subclass(scope, a.classes(), b.classes())
        }
        _ => false,
    }
}

/// The type says too little of its values, as a data type that stands for something outside the model does.
fn is_vague(scope: &Scope, ty: &Type) -> bool {
    let is_opaque = |&id: &ClassId| {
        let class = &scope[id];
        class.is_open
            || matches!(class.kind, ClassKind::DataType | ClassKind::Alias(_))
                && class.notation.has_opaque_data_types
    };
    matches!(
        ty,
        Type::Error
            | Type::Void
            | Type::Invalid
            | Type::Any
            | Type::Comparable
            | Type::Summable
            | Type::Meta(_)
            | Type::Parameter(_)
    ) || ty.classes().iter().any(is_opaque)
}

fn may_share_a_subclass(scope: &Scope, a: &[ClassId], b: &[ClassId]) -> bool {
    let both = || a.iter().chain(b).copied();
    for class in scope.model.class_ids() {
        if both().all(|ancestor| scope.model.is_subclass(class, ancestor)) {
            return true;
        }
    }

    let is_extensible = |id: ClassId| scope.is_incomplete || scope[id].kind == ClassKind::Interface;
    both().all(|id| scope.has_identity(id)) && both().any(is_extensible)
}
