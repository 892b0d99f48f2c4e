//! The objects that a single expression sees.

use std::sync::{Arc, LazyLock};

use ocl_core::{Body, BodyIndex, Linkage, Linker, Lowered, Program, holds_script, lower, scope_in};
use ocl_objects::Store;
use ocl_semantics::{Externals, Scope, Type};
use ocl_workspace::{Db, File};

use super::pairing::snapshots_for;
use super::snapshots::{Snapshot, snapshot};

#[derive(Clone, Copy)]
pub(super) struct Stage<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) file: File,
    linkage: Linkage<'db>,
    /// Without one there are no objects.
    pub(super) snapshot: Option<(File, &'db Snapshot)>,
}

impl<'db> Stage<'db> {
    /// One for each snapshot, or else one with `fallback`. A script sees its own objects.
    pub(super) fn all(db: &'db dyn Db, file: File, fallback: Option<File>) -> Vec<Stage<'db>> {
        let stage = |objects: Option<File>, linkage| Stage {
            db,
            file,
            linkage,
            snapshot: objects.map(|objects| (objects, snapshot(db, linkage, objects))),
        };

        let own = Linkage::around(db, &[file]);
        if holds_script(db, file) {
            return vec![stage(Some(file), own)];
        }

        let mut stages = Vec::new();
        for (objects, linkage) in snapshots_for(db, file) {
            stages.push(stage(Some(objects), linkage));
        }
        if stages.is_empty() {
            stages.push(stage(fallback, own));
        }
        stages
    }

    pub(super) fn scope(&self) -> &'db Arc<Scope> {
        scope_in(self.db, self.linkage, self.file)
    }

    pub(super) fn store(&self) -> &'db Store {
        static EMPTY: LazyLock<Store> = LazyLock::new(Store::default);
        match self.snapshot {
            Some((_, snapshot)) => &snapshot.store,
            None => &EMPTY,
        }
    }

    /// With the objects' names as variables.
    pub(super) fn lower(&self, body: &ocl_model::Body, self_type: Option<Type>) -> Lowered {
        let object = |name: &str| Some(self.store().binding(name)?.0);
        let externals = Externals {
            self_type,
            object: Some(&object),
        };
        lower(self.scope(), body, &externals)
    }

    pub(super) fn link(&self, body: Body) -> (Program, BodyIndex) {
        let mut linker = Linker::new(self.db, self.linkage, self.file);
        let index = linker.add_body(body);
        (linker.finish(), index)
    }
}
