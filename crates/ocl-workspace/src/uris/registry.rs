//! What the `plugin.xml` files of Eclipse plug-ins register: URI mappings and the namespaces of packages.

use std::path::{Path, PathBuf};

use super::{by_project_path, decoded, namespaces, scheme, uml, without_fragment};
use crate::files::{Folder, listing};
use crate::index::{Ring, library_jars, rings, stem};
use crate::libraries::libraries;
use crate::{Db, File, paths, read_once};

const PLUGIN_FILE: &str = "plugin.xml";

/// A mapping may lead to another one, and so in a circle.
const MAX_MAPPINGS: usize = 8;

#[derive(Debug, Clone, PartialEq, Eq)]
struct Entry {
    /// If it ends in `/`, a mapping holds for every URI that starts with it.
    uri: String,
    /// Another URI, or a path from `bundle`.
    target: String,
    bundle: PathBuf,
    kind: EntryKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum EntryKind {
    Mapping,
    /// The target is the model of the package with this namespace.
    Package,
    /// The target is the generator model, which may be missing or empty.
    GeneratedPackage,
}

impl Entry {
    /// What follows the entry's own URI in `uri`.
    fn rest<'a>(&self, uri: &'a str) -> Option<&'a str> {
        let rest = uri.strip_prefix(without_fragment(&self.uri))?;
        let is_prefix = self.kind == EntryKind::Mapping && self.uri.ends_with('/');
        (is_prefix || rest.is_empty()).then_some(rest)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Workspace,
    Libraries,
}

pub(super) fn resolve(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    resolve_in_workspace(db, from, uri).or_else(|| resolve_in_libraries(db, from, uri))
}

pub(super) fn resolve_in_workspace(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    Lookup {
        db,
        from,
        budget: MAX_MAPPINGS,
    }
    .resolve(uri, Reach::Workspace)
}

/// This opens jars until one knows the URI.
pub(super) fn resolve_in_libraries(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    Lookup {
        db,
        from,
        budget: MAX_MAPPINGS,
    }
    .resolve(uri, Reach::Libraries)
}

/// The jars that hold models but no `plugin.xml`, as those that Maven builds may.
pub(super) fn unregistered_jars(db: &dyn Db, from: File) -> impl Iterator<Item = Ring> {
    let libraries = libraries(db, from).iter();
    let jars = libraries.flat_map(|library| library_jars(db, db.folder(library)));
    jars.filter(|jar| is_unregistered(db, db.folder(jar)))
        .map(|jar| Ring::library(db, jar))
}

#[salsa::tracked(returns(copy))]
fn is_unregistered(db: &dyn Db, jar: Folder) -> bool {
    let is_model = |path: &PathBuf| paths::has_extension(path, &["ecore", "uml"]);
    let plugin = db.file(&jar.path(db).join(PLUGIN_FILE));
    entries(db, plugin).is_none() && listing(db, jar).files.iter().any(is_model)
}

struct Lookup<'db> {
    db: &'db dyn Db,
    from: File,
    /// How many more entries may be followed.
    budget: usize,
}

impl Lookup<'_> {
    fn resolve(&mut self, uri: &str, reach: Reach) -> Option<File> {
        let db = self.db;
        match reach {
            Reach::Workspace => {
                let mut rings = rings(db, self.from);
                rings.find_map(|ring| self.follow_best(loose_entries(db, ring), uri))
            }
            Reach::Libraries => {
                let mut libraries = libraries(db, self.from).iter();
                libraries.find_map(|library| self.resolve_in_library(library, uri))
            }
        }
    }

    fn resolve_in_library(&mut self, library: &Path, uri: &str) -> Option<File> {
        let db = self.db;
        if let Some(file) = self.follow_best(loose_entries(db, Ring::library(db, library)), uri) {
            return Some(file);
        }

        for jar in likeliest_first(library_jars(db, db.folder(library)), uri) {
            let plugin = db.file(&jar.join(PLUGIN_FILE));
            if let Some(file) = self.follow_best(entries(db, plugin).unwrap_or_default(), uri) {
                return Some(file);
            }
        }
        None
    }

    /// Tries the entry with the longest URI first.
    fn follow_best<'a>(
        &mut self,
        entries: impl IntoIterator<Item = &'a Entry>,
        uri: &str,
    ) -> Option<File> {
        let mut matching = Vec::new();
        for entry in entries {
            if let Some(rest) = entry.rest(uri) {
                matching.push((entry, rest));
            }
        }
        matching.sort_by_key(|(_, rest)| rest.len());

        for (entry, rest) in matching {
            self.budget = self.budget.checked_sub(1)?;
            let found = match entry.kind {
                EntryKind::GeneratedPackage => self.generated_package(entry),
                _ => self.locate(&format!("{}{rest}", without_fragment(&entry.target)), entry),
            };
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// The model usually lies beside the generator model, under its name. It may have another namespace,
    /// since a plug-in registers the namespaces of its earlier versions too.
    fn generated_package(&mut self, entry: &Entry) -> Option<File> {
        let db = self.db;
        let stem = without_fragment(&entry.target).strip_suffix(".genmodel");
        let namesake = stem.and_then(|stem| self.locate(&format!("{stem}.ecore"), entry));
        if namesake.is_some_and(|file| namespaces::declares(db, file, &entry.uri)) {
            return namesake;
        }

        let bundle = std::iter::once(Ring::library(db, &entry.bundle));
        namespaces::in_rings(db, self.from, &entry.uri, bundle).or(namesake)
    }

    fn locate(&mut self, target: &str, entry: &Entry) -> Option<File> {
        let db = self.db;
        let path = decoded(target);
        match scheme(target) {
            None => {
                let file = db.file(&paths::join(&entry.bundle, path.trim_start_matches('/')));
                file.exists(db).then_some(file)
            }
            Some("platform") => by_project_path(db, self.from, &path, 1),
            Some(_) => self
                .resolve(target, Reach::Workspace)
                .or_else(|| uml::by_well_known_name(db, self.from, target))
                .or_else(|| self.resolve(target, Reach::Libraries)),
        }
    }
}

fn loose_entries(db: &dyn Db, ring: Ring) -> impl Iterator<Item = &Entry> {
    let files = ring.ending_with(db, Path::new(PLUGIN_FILE)).iter();
    files.flat_map(|&file| entries(db, file).unwrap_or_default())
}

/// A plug-in's name mostly shares words with its URIs, so this order spares opening most jars. Of two
/// versions of a plug-in, the later name comes first.
fn likeliest_first<'a>(jars: &'a [PathBuf], uri: &str) -> Vec<&'a PathBuf> {
    let uri = uri.to_lowercase();
    let words = uri.split(|c: char| !c.is_alphanumeric());
    let words: Vec<&str> = words.filter(|word| word.len() > 2).collect();

    let mut jars: Vec<&PathBuf> = jars.iter().rev().collect();
    jars.sort_by_cached_key(|jar| {
        let name = stem(jar);
        words.iter().filter(|word| !name.contains(**word)).count()
    });
    jars
}

/// `None` if the file cannot be read.
#[salsa::tracked(returns(as_deref))]
fn entries(db: &dyn Db, plugin: File) -> Option<Vec<Entry>> {
    let text = read_once(db, plugin).ok()?;
    Some(read_entries(&text, plugin.folder(db)))
}

fn read_entries(text: &str, bundle: &Path) -> Vec<Entry> {
    let mut entries = Vec::new();
    if !text.contains("uri_mapping") && !text.contains("_package") {
        return entries;
    }

    let mut point = String::new();
    for tag in ocl_model::xml::tags(text) {
        let attribute = |name: &str| tag.attribute(name).map(|it| it.value.to_owned());
        if tag.name() == "extension" {
            point = attribute("point").unwrap_or_default();
            continue;
        }

        let (kind, uri, target) = if point.ends_with(".uri_mapping") {
            (EntryKind::Mapping, "source", "target")
        } else if !point.ends_with(".generated_package") && !point.ends_with(".dynamic_package") {
            continue;
        } else if tag.name() == "package" {
            (EntryKind::GeneratedPackage, "uri", "genModel")
        } else {
            (EntryKind::Package, "uri", "location")
        };
        if let Some(uri) = attribute(uri) {
            entries.push(Entry {
                uri,
                target: attribute(target).unwrap_or_default(),
                bundle: bundle.to_owned(),
                kind,
            });
        }
    }
    entries
}
