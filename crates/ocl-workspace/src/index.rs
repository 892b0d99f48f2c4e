//! What the files around a file are called and may declare. Every search in a folder shares its index.

use std::hash::{BuildHasher, Hash};
use std::path::{Path, PathBuf};

use ocl_model::{Declarations, Format, Name};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::archives::{base_folder, is_archive, is_jar, is_magicdraw_project, split_entry};
use crate::files::{Folder, format_of, read_once};
use crate::libraries::libraries;
use crate::patterns::{Walk, walk};
use crate::{Db, File, ForeignFormat, declaring_units, folder_settings};
use crate::{model_entries, workspace_root};

/// The files that one step of a search looks at.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ring {
    folder: Folder,
    extent: Extent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Extent {
    /// What lies directly in the folder.
    Folder,
    /// Everything below it that its settings do not exclude.
    Tree,
    /// Everything below it. It may also be an archive or a single model. Jars in it are not opened.
    Library,
}

/// The file's folder, then everything below it, below its parent, and so on up to the workspace.
/// For an entry of a jar it is that jar.
pub(crate) fn rings(db: &dyn Db, file: File) -> impl Iterator<Item = Ring> {
    let mut steps = Vec::new();
    if let Some((jar, _)) = split_entry(file.path(db))
        && is_jar(jar)
    {
        steps.push((jar, Extent::Library));
    } else if !file.is_builtin(db) {
        let own = base_folder(db, file);
        let root = workspace_root(db, file);
        steps.push((own, Extent::Folder));
        for folder in own.ancestors().take_while(|it| it.starts_with(root)) {
            steps.push((folder, Extent::Tree));
        }
    }

    steps.into_iter().map(|(folder, extent)| Ring {
        folder: db.folder(folder),
        extent,
    })
}

/// Where a search goes on after the workspace: one ring for each library.
pub(crate) fn library_rings(db: &dyn Db, file: File) -> impl Iterator<Item = Ring> {
    let libraries = libraries(db, file).iter();
    libraries.map(|library| Ring::library(db, library))
}

impl Ring {
    pub(crate) fn library(db: &dyn Db, path: &Path) -> Ring {
        Ring {
            folder: db.folder(path),
            extent: Extent::Library,
        }
    }

    pub(crate) fn models(self, db: &dyn Db) -> impl Iterator<Item = File> {
        let files = self.contents(db).files.iter().copied();
        files.filter(|&file| has_model_format(db, file))
    }

    /// The files whose name without the extension is `stem`, in upper or lower case.
    pub(crate) fn with_stem<'db>(self, db: &'db dyn Db, stem: &str) -> &'db [File] {
        lookup(by_stem(db, self.folder, self.extent), &stem.to_lowercase())
    }

    /// The files that have this among their [`endings`].
    pub(crate) fn ending_with<'db>(self, db: &'db dyn Db, ending: &Path) -> &'db [File] {
        lookup(by_ending(db, self.folder, self.extent), ending)
    }

    /// The models that may declare a package, class or namespace URI, nearest first.
    pub(crate) fn mentioning<'db>(self, db: &'db dyn Db, key: &str) -> &'db [File] {
        lookup(by_key(db, self.folder, self.extent), key)
    }

    fn contents(self, db: &dyn Db) -> &Contents {
        contents(db, self.folder, self.extent)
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
    &contents(db, db.folder(folder), Extent::Tree).files
}

/// The jars of a library, which may itself be one.
pub(crate) fn library_jars(db: &dyn Db, library: Folder) -> &[PathBuf] {
    &contents(db, library, Extent::Library).jars
}

/// The folder that a search on behalf of `file` cannot see all of, since too many folders lie below it.
pub fn oversized_folder(db: &dyn Db, file: File) -> Option<&Path> {
    let widest = rings(db, file).last().into_iter();
    let mut searched = widest.chain(library_rings(db, file));
    let ring = searched.find(|ring| ring.contents(db).is_cut_short)?;
    Some(ring.folder.path(db))
}

/// The nearest model in a format that is not read.
pub(crate) fn nearest_foreign_model(db: &dyn Db, file: File) -> Option<(&Path, ForeignFormat)> {
    for ring in rings(db, file) {
        for path in &ring.contents(db).foreign {
            let text = || read_once(db, db.file(path)).unwrap_or_default().to_string();
            if let Some(format) = ForeignFormat::of_model(path, text) {
                return Some((path, format));
            }
        }
    }
    None
}

/// What a ring holds, shallowest first.
#[derive(Debug, Default, PartialEq, Eq)]
struct Contents {
    /// Those of a known format. The models in a MagicDraw project stand for it.
    files: Vec<File>,
    jars: Vec<PathBuf>,
    /// What may be a model in a format that is not read.
    foreign: Vec<PathBuf>,
    is_cut_short: bool,
}

#[salsa::tracked]
fn contents(db: &dyn Db, folder: Folder, extent: Extent) -> Contents {
    let root = folder.path(db);
    let settings = (extent != Extent::Library).then(|| folder_settings(db, root));
    let is_excluded = |path: &Path| settings.is_some_and(|it| it.excludes(path));

    let enters = |below: &Path| extent != Extent::Folder && !is_excluded(below);
    let Walk {
        mut files,
        is_cut_short,
        ..
    } = walk(db, root, enters);
    let is_single_file = is_jar(root) || files.is_empty() && format_of(root).is_some();
    if extent == Extent::Library && is_single_file {
        files.push(root);
    }

    let mut found = Contents {
        is_cut_short,
        ..Contents::default()
    };
    for path in files {
        let is_wanted =
            format_of(path).is_some() || is_archive(path) || ForeignFormat::has_extension(path);
        if !is_wanted || is_excluded(path) {
            continue;
        }

        if format_of(path).is_some() {
            found.files.push(db.file(path));
        } else if is_magicdraw_project(path) {
            let entries = model_entries(db, db.file(path)).into_iter();
            found
                .files
                .extend(entries.filter(|it| has_model_format(db, *it)));
        } else if is_jar(path) {
            found.jars.push(path.to_owned());
        } else {
            found.foreign.push(path.to_owned());
        }
    }
    found
}

#[salsa::tracked]
fn by_stem(db: &dyn Db, folder: Folder, extent: Extent) -> Index {
    let mut index = Index::default();
    for &file in &contents(db, folder, extent).files {
        let key = hash(&stem(file.path(db)).to_lowercase());
        index.entry(key).or_default().push(file);
    }
    index
}

#[salsa::tracked]
fn by_ending(db: &dyn Db, folder: Folder, extent: Extent) -> Index {
    let mut index = Index::default();
    for &file in &contents(db, folder, extent).files {
        for ending in endings(file.path(db)) {
            index.entry(hash(ending)).or_default().push(file);
        }
    }
    index
}

#[salsa::tracked]
fn by_key(db: &dyn Db, folder: Folder, extent: Extent) -> Index {
    let mut index = Index::default();
    for file in (Ring { folder, extent }).models(db) {
        for &key in keys(db, file) {
            index.entry(key).or_default().push(file);
        }
    }
    index
}

/// The hashes of at least the [`declared_names`]. XML is only skimmed, since most of it is never needed.
#[salsa::tracked(returns(deref))]
fn keys(db: &dyn Db, file: File) -> Vec<u64> {
    if file.format(db) != Format::Xml {
        let names = declared_names(db, file).iter();
        let mut keys: Vec<u64> = names.map(|name| hash(name.as_str())).collect();
        keys.sort_unstable();
        return keys;
    }

    // Asking for the source makes a change to the file run this again.
    file.source(db);
    let mut keys = Vec::new();
    if db.file_system().is_xml_model(file.path(db)) {
        let text = read_once(db, file).unwrap_or_default();
        keys.extend(ocl_model::xml::declared_names(&text).map(hash));
    }

    // A half-saved model must still be found by what it declared before.
    let last_good = db.history().last_good(file.path(db)).unwrap_or_default();
    for placed in &last_good.units {
        let names = names_in(&placed.unit.declarations);
        keys.extend(names.into_iter().map(|name| hash(name.as_str())));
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

fn names_in(unit: &Declarations) -> Vec<&Name> {
    let mut names = Vec::new();
    for package in &unit.packages {
        names.push(&package.name.text);
        names.extend(&package.ns_uri);
    }
    names.extend(unit.classes.iter().map(|it| &it.name.text));
    names.extend(unit.associations.iter().map(|it| &it.name.text));
    names
}
