//! Lists the constraints that a file holds.

use ocl_model::{BodyKind, Name, Recursion};
use ocl_semantics::{BodyId, LocatedBody, file_bodies, recursive_groups, scope, unit_bodies};
use ocl_workspace::{Db, File, document, settings};

use crate::program::BodyPlace;

pub struct Constraint<'db> {
    pub body: LocatedBody<'db>,
    pub place: BodyPlace,
    /// `None` for a precondition or a postcondition.
    pub invariant: Option<InvariantSource<'db>>,
}

/// An invariant with all that its meaning depends on. It stays equal while the text around it changes.
#[derive(Debug, Clone, PartialEq, Eq, Hash, salsa::SalsaValue)]
pub struct InvariantSource<'db> {
    pub body: BodyId<'db>,
    pub(super) message: Option<BodyId<'db>>,
    /// If it demands a least solution: the invariants that it is recursive with, and the property
    /// that each defines. That goes by its name, since the file's own scope may have other ids.
    pub(super) equations: Vec<(BodyId<'db>, String)>,
}

/// In the order of the text.
pub fn constraints(db: &dyn Db, file: File) -> Vec<Constraint<'_>> {
    let is_minimal = |body: &LocatedBody<'_>| {
        body.body().recursion.or(settings(db, file).recursion) == Some(Recursion::Minimal)
    };
    let mut groups = Vec::new();
    if file_bodies(db, file).any(|it| is_minimal(&it)) {
        groups = recursive_groups(db, file);
    }

    let equations = |body: &LocatedBody<'_>| {
        let mut equations = Vec::new();
        for group in &groups {
            if is_minimal(body) && group.iter().any(|(member, _)| member.id == body.id) {
                for (member, property) in group {
                    let name: &Name = &scope(db, file)[*property].name;
                    equations.push((member.id, name.to_string()));
                }
            }
        }
        equations
    };

    let mut found = Vec::new();
    for unit in 0..document(db, file).units.len() {
        for (index, body) in unit_bodies(db, file, unit).enumerate() {
            let place = BodyPlace { file, unit, index };
            let invariant = match body.body().kind {
                BodyKind::Invariant | BodyKind::ExistentialInvariant => Some(InvariantSource {
                    body: body.id,
                    message: place.message(db).map(|message| message.id(db)),
                    equations: equations(&body),
                }),
                BodyKind::Precondition
                | BodyKind::Postcondition
                | BodyKind::Called
                | BodyKind::Action => None,
                _ => continue,
            };
            found.push(Constraint {
                body,
                place,
                invariant,
            });
        }
    }
    found
}
