//! Which bodies are written for each feature.

use ocl_model::BodyKind;
use ocl_semantics::{ClassId, OperationId, PropertyId, Target, Type};
use ocl_workspace::Db;
use rustc_hash::FxHashMap;

use super::linkage::{Linkage, defining_bodies, scope_in};
use crate::program::{BodyPlace, Condition};

/// What a body is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Derivation(PropertyId),
    Initial(PropertyId),
    Implementation(OperationId),
    Precondition(OperationId),
    Postcondition(OperationId),
    Called(OperationId),
    Action,
    Constant,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Definition {
    /// The class of its context.
    pub(super) class: Option<ClassId>,
    pub(super) written: Condition<BodyPlace>,
}

/// It holds no text, so an edit inside a body leaves it equal.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Definitions(FxHashMap<Purpose, Vec<Definition>>);

impl Definitions {
    /// Nearest file first.
    pub(super) fn of(&self, purpose: Purpose) -> &[Definition] {
        self.0.get(&purpose).map_or(&[], Vec::as_slice)
    }
}

#[salsa::tracked]
pub(super) fn definitions<'db>(db: &'db dyn Db, linkage: Linkage<'db>) -> Definitions {
    let mut definitions = Definitions::default();

    for &file in linkage.files(db) {
        for (place, body) in defining_bodies(db, file) {
            let context = scope_in(db, linkage, file).resolve_context(&body.context);
            let Some(purpose) = purpose(body.kind, context.subject) else {
                continue;
            };

            let message = match purpose {
                Purpose::Precondition(_) | Purpose::Postcondition(_) => place.message(db),
                _ => None,
            };
            definitions.0.entry(purpose).or_default().push(Definition {
                class: context.self_type.as_ref().and_then(Type::as_class),
                written: Condition {
                    body: place,
                    message,
                },
            });
        }
    }

    definitions
}

fn purpose(kind: BodyKind, subject: Option<Target>) -> Option<Purpose> {
    Some(match (kind, subject) {
        (BodyKind::Invariant, _) => Purpose::Constant,
        (BodyKind::Action, _) => Purpose::Action,
        (BodyKind::Called, Some(Target::Operation(id))) => Purpose::Called(id),
        (BodyKind::Called, _) => return None,
        (BodyKind::Initial, Some(Target::Property(id))) => Purpose::Initial(id),
        (_, Some(Target::Property(id))) => Purpose::Derivation(id),
        (BodyKind::Precondition, Some(Target::Operation(id))) => Purpose::Precondition(id),
        (BodyKind::Postcondition, Some(Target::Operation(id))) => Purpose::Postcondition(id),
        (_, Some(Target::Operation(id))) => Purpose::Implementation(id),
        _ => return None,
    })
}
