//! The files that a file could use but does not, for an editor to suggest.

use ocl_model::{Feature, Format};

use crate::index::{declared_names, rings};
use crate::{
    Db, File, declares_types, declaring_units, dependencies, files_below, paths, text,
    workspace_root,
};

/// The models around a file, nearest first. One may come more than once.
pub fn nearby_models(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    rings(db, file)
        .flat_map(move |ring| ring.models(db))
        .filter(move |&model| declares_types(db, model))
}

/// The files out of sight that declare a package, class or `def` of this name. One may come more than once.
pub fn unseen_declarers<'a>(
    db: &'a dyn Db,
    file: File,
    name: &'a str,
) -> impl Iterator<Item = File> {
    let models = rings(db, file).flat_map(move |ring| ring.mentioning(db, name));
    let documents = files_below(db, workspace_root(db, file))
        .iter()
        .filter(move |it| it.format(db) == Format::Ocl && text(db, **it).contains(name));

    models.chain(documents).copied().filter(move |&other| {
        !dependencies(db, file).files.contains(&other) && declares(db, other, name)
    })
}

fn declares(db: &dyn Db, file: File, name: &str) -> bool {
    let units = declaring_units(db, file).iter();
    let mut definitions = units.flat_map(|unit| &unit.extensions);
    let is_defined = definitions.any(|definition| match &definition.feature {
        Feature::Property(property) => property.name.text == name,
        Feature::Operation(operation) => operation.signature.name.text == name,
    });
    is_defined || declared_names(db, file).contains(name)
}

/// The models that a search found, and that an import of another model would put out of sight.
pub fn searched_models(db: &dyn Db, file: File) -> impl Iterator<Item = File> {
    let found = crate::model_search::found_models(db, file).iter().copied();
    found.filter(move |model| {
        dependencies(db, file).implicit.contains(model) && !model.is_builtin(db)
    })
}

/// How `from` writes the way to `to` in an import.
pub fn import_path(db: &dyn Db, from: File, to: File) -> String {
    paths::relative(from.folder(db), to.path(db))
}
