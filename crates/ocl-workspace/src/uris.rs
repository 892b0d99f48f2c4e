//! From the URI in an import to a file. A URI is a name to look up, never an address to fetch.

use std::path::Path;

use ocl_model::{Class, ClassKind, ImportKind, Name};
use percent_encoding::percent_decode_str;

use crate::documents::defect;
use crate::imports::{own_imports, written_imports};
use crate::index::{endings, rings};
use crate::{Db, File, builtins, declaring_units, paths, settings};

/// The file that a [`Link`](ocl_model::Link) in `from` points into.
pub fn linked_file(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    if uri.is_empty() {
        return Some(from);
    }
    let known = own_imports(db, from)
        .iter()
        .find(|resolved| resolved.import.uri == uri);
    known.map_or_else(|| resolve(db, from, uri), |resolved| resolved.target)
}

/// `None` where no file exists. The file may still be unreadable.
pub(crate) fn resolve(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let uri = without_fragment(uri);
    if uri.is_empty() {
        return Some(from);
    }
    if let Some(mapped) = by_settings(db, from, uri) {
        return Some(mapped);
    }
    if declares_namespace(db, from, uri) {
        return Some(from);
    }
    let found = by_path(db, from, uri)
        .or_else(|| among_imports(db, from, uri))
        .or_else(|| builtins::for_uri(db, uri))
        .or_else(|| by_path_ending(db, from, uri))
        .or_else(|| by_namespace(db, from, uri))?;
    Some(if found == from {
        from
    } else {
        canonical(db, found)
    })
}

/// Eclipse's names for the standard library, which every file sees anyway.
pub(crate) fn is_standard_library(uri: &str) -> bool {
    let uri = without_fragment(uri);
    let is_namespace = uri.starts_with("http://www.eclipse.org/ocl/") && uri.ends_with("/Library");
    is_namespace || uri.ends_with("/oclstdlib.ecore")
}

/// Whether the URI is looked up in the whole workspace, and is no path from the importing file.
pub(crate) fn is_looked_up(uri: &str) -> bool {
    scheme(uri).map_or_else(|| is_project_path(uri), |scheme| scheme != "file")
}

fn is_project_path(path: &str) -> bool {
    path.starts_with("/resource/") || path.starts_with("/plugin/")
}

pub(crate) fn without_fragment(uri: &str) -> &str {
    uri.split('#').next().unwrap_or(uri)
}

/// A drive letter is no scheme.
fn scheme(uri: &str) -> Option<&str> {
    let (scheme, _) = uri.split_once(':')?;
    let is_scheme = scheme.len() > 1
        && scheme
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    is_scheme.then_some(scheme)
}

pub(crate) fn decoded(uri: &str) -> String {
    percent_decode_str(uri)
        .decode_utf8_lossy()
        .replace('\\', "/")
}

fn by_settings(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    // In reverse order a longer prefix comes before a shorter one.
    let mut mapped = settings(db, from)
        .uris
        .iter()
        .rev()
        .filter_map(|(key, path)| {
            let rest = uri.strip_prefix(without_fragment(key))?;
            (rest.is_empty() || key.ends_with('/'))
                .then(|| db.file(&paths::join(path, &decoded(rest))))
        });
    mapped.find(|file| file.exists(db))
}

fn by_path(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let path = match scheme(uri) {
        None => uri,
        Some("file") => local_path(uri)?,
        Some(_) => return None,
    };
    // On Windows, opening `//host/share` would reach over the network.
    let spellings = [path.replace('\\', "/"), decoded(path)]
        .into_iter()
        .filter(|path| !path.starts_with("//"));
    spellings
        .map(|path| db.file(&paths::join(from.folder(db), &path)))
        .find(|file| file.exists(db))
}

fn local_path(uri: &str) -> Option<&str> {
    let path = uri.strip_prefix("file:")?;
    let path = path
        .strip_prefix("//")
        .filter(|rest| rest.starts_with('/'))
        .unwrap_or(path);
    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    if has_drive {
        path.strip_prefix('/')
    } else {
        Some(path)
    }
}

/// A file that imports a model by its path means the same model by its namespace URI.
fn among_imports(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    imported_by_path(db, from)
        .iter()
        .copied()
        .find(|&file| declares_namespace(db, file, uri))
}

#[salsa::tracked(returns(deref))]
fn imported_by_path(db: &dyn Db, from: File) -> Vec<File> {
    let imports = written_imports(db, from).filter(|(_, import)| import.kind == ImportKind::Uri);
    imports
        .filter_map(|(_, import)| by_path(db, from, without_fragment(&import.uri)))
        .collect()
}

/// Eclipse paths start at a project, wherever that lies. The file whose path shares the longest ending
/// wins, because a project's folder need not have the project's name.
fn by_path_ending(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let path = decoded(uri);
    let least = match scheme(uri) {
        Some("platform" | "pathmap") => 1,
        None if is_project_path(&path) => 1,
        None if path.starts_with("../../") || path.starts_with('/') => 2,
        Some("file") => 2,
        _ => return None,
    };
    let endings: Vec<&Path> = endings(Path::new(&path)).skip(least - 1).collect();
    endings.into_iter().rev().find_map(|ending| {
        rings(db, from)
            .flat_map(|ring| ring.ending_with(db, ending))
            .copied()
            .find(|&file| file != from)
    })
}

fn by_namespace(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let mentioning = || {
        rings(db, from)
            .flat_map(|ring| ring.mentioning(db, uri))
            .copied()
    };
    mentioning()
        .find(|&file| declares_namespace(db, file, uri))
        .or_else(|| {
            let mut builtins = builtins::builtin_files().map(|(name, _)| File::builtin(db, name));
            builtins.find(|&file| declares_namespace(db, file, uri))
        })
        .or_else(|| mentioning().find(|&file| file != from && defect(db, file).is_some()))
}

fn declares_namespace(db: &dyn Db, file: File, uri: &str) -> bool {
    namespaces(db, file)
        .iter()
        .any(|declared| without_fragment(declared) == uri)
}

#[salsa::tracked(returns(deref))]
fn namespaces(db: &dyn Db, file: File) -> Vec<Name> {
    let packages = declaring_units(db, file)
        .iter()
        .flat_map(|unit| &unit.packages);
    packages
        .filter_map(|package| package.ns_uri.clone())
        .collect()
}

/// A mere copy of a built-in model stands for the built-in one. Otherwise its `EClass` would differ from
/// the one that other models link to.
#[salsa::tracked(returns(copy))]
pub(crate) fn canonical(db: &dyn Db, file: File) -> File {
    let classes = |file| {
        declaring_units(db, file)
            .iter()
            .flat_map(|unit| &unit.classes)
    };
    let covers = |original: &Class, copy: &Class| {
        let has = |name: &Name| {
            original
                .properties
                .iter()
                .any(|property| property.name.text == *name)
        };
        original.name.text == copy.name.text
            && copy
                .properties
                .iter()
                .all(|property| has(&property.name.text))
    };
    let builtin = namespaces(db, file)
        .first()
        .and_then(|uri| builtins::for_uri(db, uri))
        .filter(|&builtin| {
            classes(file).any(|class| class.kind == ClassKind::Class)
                && classes(file).all(|copy| classes(builtin).any(|original| covers(original, copy)))
        });
    builtin.unwrap_or(file)
}
