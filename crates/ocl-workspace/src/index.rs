//! What the files around a file are called and may declare. Every search in a folder shares its index.

use std::hash::{BuildHasher, Hash};
use std::path::Path;

use ocl_model::{Declarations, Format, Name};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::files::{Folder, format_of, read_once};
use crate::patterns::walk;
use crate::{Db, File, declaring_units, folder_settings, workspace_root};

/// The files that one step of a search looks at.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ring {
    folder: Folder,
    is_deep: bool,
}

/// The file's folder, then everything below it, below its parent, and so on up to the workspace.
pub(crate) fn rings(db: &dyn Db, file: File) -> impl Iterator<Item = Ring> {
    let (own, root) = (file.folder(db), workspace_root(db, file));
    let outward = own
        .ancestors()
        .take_while(move |folder| folder.starts_with(root));
    let steps = std::iter::once((own, false)).chain(outward.map(|folder| (folder, true)));
    let searches = !file.is_builtin(db);
    steps
        .filter(move |_| searches)
        .map(|(folder, is_deep)| Ring {
            folder: db.folder(folder),
            is_deep,
        })
}

impl Ring {
    pub(crate) fn models(self, db: &dyn Db) -> impl Iterator<Item = File> {
        files_in(db, self.folder, self.is_deep)
            .iter()
            .copied()
            .filter(|&file| has_model_format(db, file))
    }

    /// The files whose name without the extension is `stem`, in upper or lower case.
    pub(crate) fn with_stem<'db>(self, db: &'db dyn Db, stem: &str) -> &'db [File] {
        lookup(by_stem(db, self.folder, self.is_deep), &stem.to_lowercase())
    }

    /// The files that have this among their [`endings`].
    pub(crate) fn ending_with<'db>(self, db: &'db dyn Db, ending: &Path) -> &'db [File] {
        lookup(by_ending(db, self.folder, self.is_deep), ending)
    }

    /// The models that may declare a package, class or namespace URI, nearest first.
    pub(crate) fn mentioning<'db>(self, db: &'db dyn Db, key: &str) -> &'db [File] {
        lookup(by_key(db, self.folder, self.is_deep), key)
    }
}

type Index = FxHashMap<u64, Vec<File>>;

fn hash(key: &(impl Hash + ?Sized)) -> u64 {
    FxBuildHasher.hash_one(key)
}

fn lookup<'a>(index: &'a Index, key: &(impl Hash + ?Sized)) -> &'a [File] {
    index.get(&hash(key)).map_or(&[], Vec::as_slice)
}

pub(crate) fn stem(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_stem().unwrap_or_default().to_string_lossy()
}

/// The file name, then that with one folder before it, and so on.
pub(crate) fn endings(path: &Path) -> impl Iterator<Item = &Path> {
    path.ancestors()
        .skip(1)
        .filter_map(|folder| path.strip_prefix(folder).ok())
}

pub(crate) fn has_model_format(db: &dyn Db, file: File) -> bool {
    matches!(
        file.named_format(db),
        Some(Format::Use | Format::Xml | Format::OclInEcore | Format::PlantUml)
    )
}

/// The files of a known format below a folder that its settings do not exclude, shallowest first.
pub fn files_below<'db>(db: &'db dyn Db, folder: &Path) -> &'db [File] {
    files_in(db, db.folder(folder), true)
}

#[salsa::tracked(returns(deref))]
fn files_in(db: &dyn Db, folder: Folder, is_deep: bool) -> Vec<File> {
    let settings = folder_settings(db, folder.path(db));
    let paths = walk(db, folder.path(db), |below| {
        is_deep && !settings.excludes(below)
    })
    .into_iter();
    paths
        .filter(|path| format_of(path).is_some() && !settings.excludes(path))
        .map(|path| db.file(path))
        .collect()
}

#[salsa::tracked]
fn by_stem(db: &dyn Db, folder: Folder, is_deep: bool) -> Index {
    let mut index = Index::default();
    for &file in files_in(db, folder, is_deep) {
        index
            .entry(hash(&stem(file.path(db)).to_lowercase()))
            .or_default()
            .push(file);
    }
    index
}

#[salsa::tracked]
fn by_ending(db: &dyn Db, folder: Folder, is_deep: bool) -> Index {
    let mut index = Index::default();
    for &file in files_in(db, folder, is_deep) {
        endings(file.path(db)).for_each(|ending| index.entry(hash(ending)).or_default().push(file));
    }
    index
}

#[salsa::tracked]
fn by_key(db: &dyn Db, folder: Folder, is_deep: bool) -> Index {
    let mut index = Index::default();
    for file in (Ring { folder, is_deep }).models(db) {
        keys(db, file)
            .iter()
            .for_each(|&key| index.entry(key).or_default().push(file));
    }
    index
}

/// The hashes of at least the [`declared_names`]. XML is only skimmed, since most of it is never needed.
#[salsa::tracked(returns(deref))]
fn keys(db: &dyn Db, file: File) -> Vec<u64> {
    let mut keys = Vec::new();
    if file.format(db) != Format::Xml {
        keys.extend(
            declared_names(db, file)
                .iter()
                .map(|name| hash(name.as_str())),
        );
    } else {
        // Asking for the source makes a change to the file run this again.
        file.source(db);
        if db.file_system().is_xml_model(file.path(db)) {
            let text = read_once(db, file).unwrap_or_default();
            keys.extend(ocl_model::xml::declared_names(&text).map(hash));
        }
        // A half-saved model must still be found by what it declared before.
        let last_good = db.history().last_good(file.path(db)).unwrap_or_default();
        let names = last_good
            .units
            .iter()
            .flat_map(|placed| names_in(&placed.unit.declarations));
        keys.extend(names.map(|name| hash(name.as_str())));
    }
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// The names of a file's packages and classes, and its namespace URIs.
#[salsa::tracked]
pub(crate) fn declared_names(db: &dyn Db, file: File) -> FxHashSet<Name> {
    declaring_units(db, file)
        .iter()
        .flat_map(|unit| names_in(unit))
        .cloned()
        .collect()
}

fn names_in(unit: &Declarations) -> impl Iterator<Item = &Name> {
    let packages = unit
        .packages
        .iter()
        .flat_map(|package| package.ns_uri.iter().chain([&package.name.text]));
    let associations = unit
        .associations
        .iter()
        .map(|association| &association.name.text);
    packages
        .chain(unit.classes.iter().map(|class| &class.name.text))
        .chain(associations)
}
