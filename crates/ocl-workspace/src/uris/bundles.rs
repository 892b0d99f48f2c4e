//! Eclipse's projects and plug-ins, found by their names. No jar is opened but the one that is meant.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::archives::is_jar;
use crate::files::Folder;
use crate::index::{Ring, library_jars, library_rings};
use crate::libraries::libraries;
use crate::{Db, File, paths, text};

/// A file in a bundle, as `platform:/plugin/BUNDLE/PATH` or `../../BUNDLE/PATH` names it.
pub(super) struct BundlePath<'a> {
    bundle: &'a str,
    path: &'a Path,
}

impl<'a> BundlePath<'a> {
    pub(super) fn new(bundle: &'a str, path: &'a str) -> BundlePath<'a> {
        let path = Path::new(path);
        BundlePath { bundle, path }
    }

    pub(super) fn parse(uri: &'a str) -> Option<BundlePath<'a>> {
        let rest = uri.strip_prefix("platform:").unwrap_or(uri);
        let rest = rest.trim_start_matches("../").trim_start_matches('/');
        let prefixes = ["resource/", "plugin/", "fragment/"];
        let rest = prefixes
            .iter()
            .find_map(|prefix| rest.strip_prefix(prefix))
            .unwrap_or(rest);

        let (bundle, path) = rest.split_once('/')?;
        Some(BundlePath::new(bundle, path.trim_start_matches('/')))
    }

    /// How many parts the path inside the bundle has.
    pub(super) fn depth(&self) -> usize {
        self.path.components().count()
    }

    /// Among the bundles that are folders, or jars named as libraries, the one in the nearest ring.
    pub(super) fn among_files(
        &self,
        db: &dyn Db,
        mut rings: impl Iterator<Item = Ring>,
    ) -> Option<File> {
        rings.find_map(|ring| self.best(db, ring.ending_with(db, self.path).iter().copied()))
    }

    pub(super) fn in_libraries(&self, db: &dyn Db, from: File) -> Option<File> {
        let (name, _) = split_version(self.bundle);
        for (library, ring) in libraries(db, from).iter().zip(library_rings(db, from)) {
            let mut files = ring.ending_with(db, self.path).to_vec();
            let jars = jars_by_name(db, db.folder(library)).get(name);
            for jar in jars.into_iter().flatten() {
                files.push(db.file(&paths::normalize(&jar.join(self.path))));
            }

            let existing = files.into_iter().filter(|file| file.exists(db));
            if let Some(file) = self.best(db, existing) {
                return Some(file);
            }
        }
        None
    }

    /// The file in the version that was asked for, or else in the newest one.
    fn best(&self, db: &dyn Db, files: impl Iterator<Item = File>) -> Option<File> {
        let (name, wanted_version) = split_version(self.bundle);
        let mut candidates = Vec::new();
        for file in files {
            let Some(root) = file.path(db).ancestors().nth(self.depth()) else {
                continue;
            };

            let (own_name, version) = split_version(bundle_file_name(root));
            if own_name == name || declared_name(db, db.folder(root)) == Some(name) {
                let is_other_version = version != wanted_version;
                candidates.push((is_other_version, Reverse(numbers(version)), file));
            }
        }

        // The sort is stable, so of equal bundles the nearest stays first.
        candidates.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        candidates.first().map(|&(.., file)| file)
    }
}

#[salsa::tracked]
fn jars_by_name(db: &dyn Db, library: Folder) -> FxHashMap<String, Vec<PathBuf>> {
    let mut jars = FxHashMap::<String, Vec<PathBuf>>::default();
    for jar in library_jars(db, library) {
        let (name, _) = split_version(bundle_file_name(jar));
        jars.entry(name.to_owned()).or_default().push(jar.clone());
    }
    jars
}

fn bundle_file_name(root: &Path) -> &str {
    let name = if is_jar(root) {
        root.file_stem()
    } else {
        root.file_name()
    };
    name.and_then(|name| name.to_str()).unwrap_or_default()
}

/// Eclipse writes `name_1.2.0.v2024`, and Maven `name-1.2.0`. The version is empty if there is none.
fn split_version(bundle: &str) -> (&str, &str) {
    for (at, _) in bundle.match_indices(['_', '-']) {
        let version = &bundle[at + 1..];
        let mut parts = version.split(['.', '-']);
        let mut is_number = || parts.next().is_some_and(|it| it.parse::<u64>().is_ok());
        if is_number() && is_number() {
            return (&bundle[..at], version);
        }
    }
    (bundle, "")
}

fn numbers(version: &str) -> Vec<u64> {
    let digits = version.split(|c: char| !c.is_ascii_digit());
    digits.filter_map(|part| part.parse().ok()).collect()
}

/// The name in a bundle's manifest, or else in its `.project` file.
#[salsa::tracked(returns(as_deref))]
fn declared_name(db: &dyn Db, root: Folder) -> Option<String> {
    let read = |path: &str| text(db, db.file(&root.path(db).join(path)));

    // A manifest breaks a long line, and starts the next one with a space.
    let manifest = read("META-INF/MANIFEST.MF")
        .replace('\r', "")
        .replace("\n ", "");
    for line in manifest.lines() {
        if let Some(value) = line.strip_prefix("Bundle-SymbolicName:") {
            return Some(value.split(';').next()?.trim().to_owned());
        }
    }

    let (_, rest) = read(".project").split_once("<name>")?;
    let (name, _) = rest.split_once('<')?;
    Some(name.trim().to_owned())
}
