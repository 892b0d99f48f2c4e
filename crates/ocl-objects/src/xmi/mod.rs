//! Reads EMF instance files into a store.
//!
//! `elements` makes the objects while a file streams by. Once all are there, `references` follows
//! the links, which may bring in further files.

mod classes;
mod ecore;
mod elements;
mod loader;
mod paths;
mod references;
mod vocabulary;

use std::sync::Arc;

use ocl_semantics::{PropertyId, Scope};
use ocl_workspace::{Db, Diagnostic, File, declares_types};

pub use self::classes::{containment, element_classes, written_class};
use self::loader::Loader;
use crate::store::Store;
use crate::value::{ObjectId, Value};

/// The objects as a file has them, before any initial value is filled in.
#[derive(Debug, Default)]
pub struct Loaded {
    pub store: Arc<Store>,
    pub problems: Vec<Diagnostic>,
}

/// Evaluates a derived attribute that a path uses as a key. The store has no references yet.
pub type Derive<'a> = dyn FnMut(&Store, ObjectId, PropertyId) -> Option<Value> + 'a;

pub fn load<'a>(
    db: &'a dyn Db,
    scope: &'a Scope,
    file: File,
    derive: &'a mut Derive<'a>,
) -> Loaded {
    let mut loader = Loader::new(db, scope, derive);
    if let Err(problem) = loader.read(file, None) {
        return Loaded {
            store: Arc::default(),
            problems: vec![Diagnostic::from(&problem)],
        };
    }

    // A model is a snapshot only for the files that see its metamodel.
    if loader.builder.store().count() == 0 && declares_types(db, file) {
        return Loaded::default();
    }

    loader.follow_references();
    loader.complete_ecore();
    loader.finish()
}
