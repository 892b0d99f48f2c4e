//! Decides which model a list of files gets, so that files share as much as they can.

use std::sync::Arc;

use ocl_workspace::{Db, File, declaring_units, own_imports};
use rustc_hash::FxHashSet;

use super::build::build;
use super::metamodel::{is_metamodel, spare_metamodels};
use super::{Gap, Model};

/// Files in no order of their own.
#[salsa::interned]
pub(crate) struct FileSet<'db> {
    #[returns(deref)]
    sorted: Vec<File>,
}

impl<'db> FileSet<'db> {
    pub(crate) fn of(db: &'db dyn Db, files: &[File]) -> FileSet<'db> {
        let mut sorted = files.to_vec();
        sorted.sort_unstable();
        FileSet::new(db, sorted)
    }

    /// The ids of files depend on which thread met them first, but their paths do not.
    pub(crate) fn by_path(self, db: &dyn Db) -> Vec<File> {
        let mut files = self.sorted(db).to_vec();
        files.sort_by_cached_key(|file| file.path(db));
        files
    }
}

/// What some files bring to whoever sees them. Many files see the same ones, and each need not ask them all.
#[derive(Default, PartialEq, Eq)]
pub(crate) struct Survey {
    models: FxHashSet<File>,
    metamodels: FxHashSet<File>,
    /// The order of the models decides which of two declarations is at fault, or stands for both.
    is_order_significant: bool,
    pub(crate) with_definitions: FxHashSet<File>,
    pub(crate) with_missing_imports: FxHashSet<File>,
}

impl Survey {
    pub(crate) fn of<'db>(db: &'db dyn Db, files: &[File]) -> &'db Survey {
        // The file that sees the others comes first. Most bring nothing, and would only make each set differ.
        let bringers = match files.split_first() {
            Some((&viewer, others)) if brings_nothing(db, viewer) => others,
            _ => files,
        };
        survey(db, FileSet::of(db, bringers))
    }
}

fn brings_nothing(db: &dyn Db, file: File) -> bool {
    *survey(db, FileSet::of(db, &[file])) == Survey::default()
}

#[salsa::tracked]
fn survey<'db>(db: &'db dyn Db, files: FileSet<'db>) -> Survey {
    let mut survey = Survey::default();
    for &file in files.sorted(db) {
        let units = declaring_units(db, file);
        if units.iter().any(|unit| unit.declares_types()) {
            survey.models.insert(file);

            let mut classes = units.iter().flat_map(|unit| &unit.classes);
            survey.is_order_significant |= file.format(db).notation().requires_well_formed_model
                || classes.any(|class| class.part.is_some());
        }
        if is_metamodel(db, file) {
            survey.metamodels.insert(file);
        }
        if units.iter().any(|unit| !unit.extensions.is_empty()) {
            survey.with_definitions.insert(file);
        }
        if own_imports(db, file).iter().any(|it| it.target.is_none()) {
            survey.with_missing_imports.insert(file);
        }
    }
    survey
}

/// Those of `files` that are in `wanted`, in the same order.
pub(crate) fn among(files: &[File], wanted: &FxHashSet<File>) -> Vec<File> {
    if wanted.is_empty() {
        return Vec::new();
    }
    let mut found = files.to_vec();
    found.retain(|file| wanted.contains(file));
    found
}

/// What decides a model.
#[salsa::interned]
pub(crate) struct ModelKey<'db> {
    #[returns(deref)]
    files: Vec<File>,
    /// The files keep their order. Otherwise they are sorted, and stand for a set.
    #[returns(copy)]
    is_ordered: bool,
    #[returns(copy)]
    uml_metamodel: Option<File>,
}

impl<'db> ModelKey<'db> {
    /// For whoever sees `files`, nearest first.
    pub(crate) fn among(db: &'db dyn Db, files: &[File], survey: &Survey) -> ModelKey<'db> {
        let mut models = among(files, &survey.models);
        let mut metamodels = among(files, &survey.metamodels);

        let spare = spare_metamodels(db, files, &metamodels);
        models.retain(|file| !spare.contains(file));
        metamodels.retain(|file| !spare.contains(file));

        let is_ordered = survey.is_order_significant;
        if !is_ordered {
            models.sort_unstable();
        }
        ModelKey::new(db, models, is_ordered, metamodels.first().copied())
    }
}

pub(crate) fn model<'db>(db: &'db dyn Db, key: ModelKey<'db>) -> &'db Arc<Model> {
    let extended = match extension(db, key) {
        Some(_) => extended_model(db, key).as_ref(),
        None => None,
    };
    extended.unwrap_or_else(|| whole_model(db, key))
}

#[salsa::tracked(no_eq)]
fn whole_model<'db>(db: &'db dyn Db, key: ModelKey<'db>) -> Arc<Model> {
    let mut files = key.files(db).to_vec();
    if !key.is_ordered(db) {
        files = FileSet::of(db, &files).by_path(db);
    }

    let empty = Model {
        uml_metamodel: key.uml_metamodel(db),
        ..Model::default()
    };
    Arc::new(build(db, empty, &files))
}

/// One file on top of the model of the others. `None` if those lack names that it may declare.
#[salsa::tracked(no_eq)]
fn extended_model<'db>(db: &'db dyn Db, key: ModelKey<'db>) -> Option<Arc<Model>> {
    let extension = extension(db, key)?;
    let mut others = key.files(db).to_vec();
    others.retain(|&file| file != extension);

    let core = whole_model(db, ModelKey::new(db, others, false, key.uml_metamodel(db)));
    let mut gaps = core.gaps.iter();
    if gaps.any(|(_, gap)| matches!(gap, Gap::UnknownName(_) | Gap::Outside)) {
        return None;
    }
    Some(Arc::new(build(db, Model::clone(core), &[extension])))
}

/// The one file that builds on all the others, while none of them refers to it.
#[salsa::tracked(returns(copy))]
fn extension<'db>(db: &'db dyn Db, key: ModelKey<'db>) -> Option<File> {
    let files = key.files(db);
    if key.is_ordered(db) || files.len() < 2 {
        return None;
    }

    let mut unimported: FxHashSet<File> = files.iter().copied().collect();
    for &file in files {
        for target in own_imports(db, file).iter().filter_map(|it| it.target) {
            if target != file {
                unimported.remove(&target);
            }
        }
    }
    let &[extension] = &Vec::from_iter(unimported)[..] else {
        return None;
    };

    // A merge changes the classes of both packages.
    let units = declaring_units(db, extension);
    let merges = units.iter().any(|unit| !unit.package_merges.is_empty());
    (!merges && key.uml_metamodel(db) != Some(extension)).then_some(extension)
}
