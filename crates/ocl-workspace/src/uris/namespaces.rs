//! Finds a model by the namespace URI of one of its packages.

use ocl_model::{Class, ClassKind, ImportKind, Name};
use rustc_hash::FxHashSet;

use super::{by_path, by_settings, without_fragment};
use crate::documents::defect;
use crate::imports::{commented_path, written_imports};
use crate::index::{Ring, rings};
use crate::libraries::lookup_settings;
use crate::reach::MAX_IMPORTED_FILES;
use crate::{Db, File, builtins, declaring_units, model_entries};

/// A file that imports a model by its path means the same model by its namespace URI.
pub(super) fn among_imports(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let mut imported = imported_by_path(db, from).iter();
    let (file, _) = imported.find(|&&(file, kind)| {
        matches!(kind, ImportKind::Uri | ImportKind::Optional) && declares(db, file, uri)
    })?;
    Some(*file)
}

/// Looks in the models that the user has named, and in what those and the imports lead to by a path.
pub(super) fn among_seen(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let mut files = named_models(db, from).to_vec();
    for &(file, kind) in imported_by_path(db, from) {
        if kind == ImportKind::Uri {
            files.push(file);
        }
    }

    let mut seen: FxHashSet<File> = files.iter().copied().collect();
    let mut next = 0;
    while let Some(&file) = files.get(next)
        && next < MAX_IMPORTED_FILES
    {
        if declares(db, file, uri) {
            return Some(file);
        }
        for &(imported, _) in imported_by_path(db, file) {
            if seen.insert(imported) {
                files.push(imported);
            }
        }
        next += 1;
    }
    None
}

/// The models that `--model`, `models` or a `@model` comment names for the file.
#[salsa::tracked(returns(deref))]
pub(super) fn named_models(db: &dyn Db, from: File) -> Vec<File> {
    if from.is_builtin(db) {
        return Vec::new();
    }

    let mut named = Vec::new();
    if let Some(path) = commented_path(db, from)
        && crate::database::options(db).models.is_empty()
    {
        named.extend(by_path(db, from, path));
    }
    for settings in lookup_settings(db, from) {
        named.extend(&settings.models);
    }
    let entries = named.into_iter().flat_map(|it| model_entries(db, it));
    entries.collect()
}

/// The imports and links that need no search.
#[salsa::tracked(returns(deref))]
fn imported_by_path(db: &dyn Db, from: File) -> Vec<(File, ImportKind)> {
    let mut files = Vec::new();
    for (_, import) in written_imports(db, from) {
        let uri = without_fragment(&import.uri);
        if import.kind == ImportKind::Package || uri.is_empty() {
            continue;
        }
        if let Some(file) = by_settings(db, from, uri).or_else(|| by_path(db, from, uri)) {
            files.push((file, import.kind));
        }
    }
    files
}

/// A broken model that mentions the URI is the last resort, so that the error says what is wrong with it.
pub(super) fn in_workspace(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    if let Some(file) = in_rings(db, from, uri, rings(db, from)) {
        return Some(file);
    }
    for (name, _) in builtins::builtin_files() {
        let builtin = File::builtin(db, name);
        if declares(db, builtin, uri) {
            return Some(builtin);
        }
    }

    let mentioning = rings(db, from).flat_map(|ring| ring.mentioning(db, uri));
    mentioning
        .copied()
        .find(|&file| file != from && defect(db, file).is_some_and(|it| it.is_malformed))
}

pub(super) fn in_rings(
    db: &dyn Db,
    from: File,
    uri: &str,
    rings: impl Iterator<Item = Ring>,
) -> Option<File> {
    let mentioning = rings.flat_map(|ring| ring.mentioning(db, uri));
    mentioning
        .copied()
        .find(|&file| file != from && declares(db, file, uri))
}

pub(super) fn declares(db: &dyn Db, file: File, uri: &str) -> bool {
    namespaces(db, file)
        .iter()
        .any(|declared| without_fragment(declared) == uri)
}

#[salsa::tracked(returns(deref))]
fn namespaces(db: &dyn Db, file: File) -> Vec<Name> {
    let mut found = Vec::new();
    for unit in declaring_units(db, file) {
        found.extend(unit.packages.iter().filter_map(|it| it.ns_uri.clone()));
    }
    found
}

/// A mere copy of a built-in model stands for the built-in one. Otherwise its `EClass` would differ from
/// the one that other models link to.
#[salsa::tracked(returns(copy))]
pub(crate) fn canonical(db: &dyn Db, file: File) -> File {
    let namespace = namespaces(db, file).first();
    let Some(builtin) = namespace.and_then(|uri| builtins::for_uri(db, uri)) else {
        return file;
    };

    let has_class = classes(db, file).any(|class| class.kind == ClassKind::Class);
    let is_copied = |copy| classes(db, builtin).any(|original| covers(original, copy));
    if has_class && classes(db, file).all(is_copied) {
        builtin
    } else {
        file
    }
}

fn classes(db: &dyn Db, file: File) -> impl Iterator<Item = &Class> {
    let units = declaring_units(db, file).iter();
    units.flat_map(|unit| &unit.classes)
}

fn covers(original: &Class, copy: &Class) -> bool {
    let has = |name: &Name| original.properties.iter().any(|it| it.name.text == *name);
    original.name.text == copy.name.text && copy.properties.iter().all(|it| has(&it.name.text))
}
