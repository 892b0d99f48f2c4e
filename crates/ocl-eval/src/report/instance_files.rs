//! Keeps the objects of an EMF instance file, once for all files that see its model.

use ocl_core::{Linkage, Linker, Program, scope_in};
use ocl_model::Format;
use ocl_objects::xmi::{self, Loaded};
use ocl_objects::{ObjectId, Store};
use ocl_semantics::PropertyId;
use ocl_workspace::{Db, File};
use rustc_hash::FxHashMap;

use crate::verdicts::Evaluator;

/// `None` for a file of another format.
///
/// Only the model's files count, so all constraint files share one reading, whatever they define.
pub(super) fn load<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Option<&'db Loaded> {
    (file.format(db) == Format::Xml).then(|| load_for_model(db, linkage.of_model(db), file))
}

#[salsa::tracked(no_eq)]
fn load_for_model<'db>(db: &'db dyn Db, model: Linkage<'db>, file: File) -> Loaded {
    let interrupt = || db.unwind_if_revision_cancelled();
    let mut programs = FxHashMap::<PropertyId, Program>::default();

    let mut derive = |store: &Store, object: ObjectId, property: PropertyId| {
        let program = programs.entry(property).or_insert_with(|| {
            let mut linker = Linker::new(db, model, file);
            linker.add_property(property);
            linker.finish()
        });
        let evaluator = Evaluator::new(program, store).with_interrupt(&interrupt);
        evaluator.read(object, property).ok()
    };
    xmi::load(db, scope_in(db, model, file), file, &mut derive)
}
