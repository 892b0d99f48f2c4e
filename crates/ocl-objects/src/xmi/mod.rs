//! Reads EMF instance files into a store.

mod classes;
mod loader;
mod paths;

use std::sync::Arc;

use ocl_core::{Linkage, scope_in};
use ocl_model::{Format, read_instances};
use ocl_workspace::{Db, Diagnostic, File, text};

pub use self::classes::{containment, element_classes, written_class};
use crate::store::Store;

/// The objects as a file has them, before any initial value is filled in.
#[derive(Debug, Default)]
pub struct Loaded {
    pub store: Arc<Store>,
    pub problems: Vec<Diagnostic>,
}

/// `None` for a file of another format.
///
/// Only the model's files count, so all constraint files share one reading, whatever they define.
pub fn load<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Option<&'db Loaded> {
    (file.format(db) == Format::Xml).then(|| load_for_model(db, linkage.of_model(db), file))
}

#[salsa::tracked(no_eq)]
fn load_for_model<'db>(db: &'db dyn Db, model: Linkage<'db>, file: File) -> Loaded {
    match read_instances(text(db, file)) {
        Ok(instances) => {
            let (store, problems) = loader::load(db, scope_in(db, model, file), file, instances);
            Loaded {
                store: Arc::new(store),
                problems,
            }
        }
        Err(problem) => Loaded {
            store: Arc::default(),
            problems: vec![Diagnostic::from(&problem)],
        },
    }
}
