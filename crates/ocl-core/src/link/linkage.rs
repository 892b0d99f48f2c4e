//! The files that take part in one program.

use std::sync::Arc;

use ocl_model::{Body as WrittenBody, BodyKind, Feature, Name};
use ocl_semantics::{
    BodyId, Externals, LocatedBody, Scope, bodies, scope_among, unit_bodies, units,
};
use ocl_syntax::Node;
use ocl_syntax::ast::ConstantList;
use ocl_workspace::{Db, File, declares_types, declaring_units, dependencies, document};

use crate::body::Body;
use crate::lower::{holds_script, lower};
use crate::program::BodyPlace;

/// Files that are linked together. Their bodies are typed among all of them, so they agree on every id.
#[salsa::interned(debug)]
pub struct Linkage<'db> {
    #[returns(deref)]
    pub files: Vec<File>,
}

impl<'db> Linkage<'db> {
    /// What these files see. One that holds only invariants is left out, so that many such files
    /// share a linkage.
    pub fn around(db: &'db dyn Db, viewers: &[File]) -> Linkage<'db> {
        let mut files: Vec<File> = Vec::new();
        for &viewer in viewers {
            for &file in &dependencies(db, viewer).files {
                if contributes(db, file) && !files.contains(&file) {
                    files.push(file);
                }
            }
        }
        Linkage::new(db, files)
    }

    /// Only the files that declare classes. What those declare has the same ids in both linkages.
    pub fn of_model(self, db: &'db dyn Db) -> Linkage<'db> {
        let mut files = self.files(db).to_vec();
        files.retain(|&file| declares_types(db, file));
        Linkage::new(db, files)
    }
}

#[salsa::tracked(returns(copy))]
fn contributes(db: &dyn Db, file: File) -> bool {
    if holds_script(db, file) {
        return false;
    }

    let mut units = declaring_units(db, file).iter();
    units.any(|it| it.declares_types() || !it.extensions.is_empty())
        || !defining_bodies(db, file).is_empty()
}

/// The names of a file's `def`s. `None` if it says more than those, as a precondition or an `init` does.
#[salsa::tracked(returns(as_ref))]
pub fn only_defined_names(db: &dyn Db, file: File) -> Option<Vec<Name>> {
    let mut bodies = defining_bodies(db, file).into_iter();
    if bodies.any(|(_, body)| body.kind != BodyKind::Definition) {
        return None;
    }

    let mut names = Vec::new();
    for unit in declaring_units(db, file) {
        for extension in &unit.extensions {
            names.push(match &extension.feature {
                Feature::Property(property) => property.name.text.clone(),
                Feature::Operation(operation) => operation.signature.name.text.clone(),
            });
        }
    }
    Some(names)
}

/// The bodies that say what a feature is or does.
pub(super) fn defining_bodies(db: &dyn Db, file: File) -> Vec<(BodyPlace, &WrittenBody)> {
    let mut found = Vec::new();
    for (unit, placed) in document(db, file).units.iter().enumerate() {
        for (index, placed) in placed.unit.bodies.iter().enumerate() {
            if is_defining(&placed.body) {
                found.push((BodyPlace { file, unit, index }, &*placed.body));
            }
        }
    }
    found
}

fn is_defining(body: &WrittenBody) -> bool {
    match body.kind {
        BodyKind::Precondition
        | BodyKind::Postcondition
        | BodyKind::Called
        | BodyKind::Action
        | BodyKind::Result
        | BodyKind::BodyCondition
        | BodyKind::Definition
        | BodyKind::Derivation
        | BodyKind::Initial
        | BodyKind::Statements => true,
        _ => {
            let mut constants = ConstantList::all_in(Node::root(&body.syntax));
            constants.next().is_some()
        }
    }
}

/// The scope that a file has among the files of a linkage.
#[salsa::tracked(no_eq)]
pub fn scope_in<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Arc<Scope> {
    let mut scope = scope_among(db, file, linkage.files(db));
    // A script that finds no model of its own gets that of the constraints.
    scope.is_incomplete &= !dependencies(db, file).lacks_model;
    Arc::new(scope)
}

#[salsa::tracked(no_eq)]
pub(super) fn lowered<'db>(db: &'db dyn Db, linkage: Linkage<'db>, body: BodyId<'db>) -> Arc<Body> {
    let scope = scope_in(db, linkage, body.file(db));
    Arc::new(lower(scope, body.data(db), &Externals::default()).body)
}

impl BodyPlace {
    pub fn id(self, db: &dyn Db) -> BodyId<'_> {
        bodies(db, units(db, self.file)[self.unit])[self.index]
    }

    pub fn located(self, db: &dyn Db) -> Option<LocatedBody<'_>> {
        unit_bodies(db, self.file, self.unit).nth(self.index)
    }

    /// The separate body in which Ecore keeps a constraint's message.
    pub fn message(self, db: &dyn Db) -> Option<BodyPlace> {
        let siblings = &document(db, self.file).units[self.unit].unit.bodies;
        let own = &siblings[self.index].body;
        let is_message = |it: &WrittenBody| {
            it.kind == BodyKind::Message && it.name == own.name && it.context == own.context
        };

        let index = siblings.iter().position(|it| is_message(&it.body))?;
        Some(BodyPlace { index, ..self })
    }
}
