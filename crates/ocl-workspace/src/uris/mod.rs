//! From the URI in an import to a file. A URI is a name to look up, never an address to fetch.

mod bundles;
mod magicdraw;
mod namespaces;
mod registry;
mod uml;

use std::path::Path;

use percent_encoding::percent_decode_str;

pub(crate) use magicdraw::linked_entry;
pub(crate) use namespaces::canonical;
pub(crate) use uml::ecore_metamodel;
pub use uml::uml_metamodel;

use crate::archives::{base_folder, is_magicdraw_project};
use crate::imports::own_imports;
use crate::index::{Ring, endings, library_rings, rings};
use crate::libraries::lookup_settings;
use crate::{Db, File, builtins, paths};

/// The file that a [`Link`](ocl_model::Link) in `from` points into.
pub fn linked_file(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    if uri.is_empty() {
        return Some(from);
    }

    let mut imports = own_imports(db, from).iter();
    match imports.find(|resolved| resolved.import.uri == uri) {
        Some(resolved) => resolved.target,
        None => resolve(db, from, uri),
    }
}

/// The same for a reference in an instance file, whose target may have the model's own extension.
pub fn linked_instance_file(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    if let Some(file) = linked_file(db, from, uri) {
        return Some(file);
    }

    let path = decoded(without_fragment(uri));
    let least = match scheme(uri) {
        Some("platform" | "pathmap") => 1,
        None if is_project_path(&path) => 1,
        None if path.starts_with("../../") || path.starts_with('/') => 2,
        Some("file") => 2,
        _ => return None,
    };

    let others = crate::paths_of_unknown_format(db, crate::workspace_root(db, from));
    for ending in longest_endings(&path, least) {
        let fits = |other: &&&Path| other.ends_with(ending) && **other != from.path(db);
        if let Some(other) = others.iter().find(fits) {
            return Some(db.file(other));
        }
    }
    None
}

/// `None` where no file exists. The file may still be unreadable.
pub(crate) fn resolve(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let uri = without_fragment(uri);
    if uri.is_empty() {
        return Some(from);
    }
    if let Some(mapped) = by_settings(db, from, uri) {
        return Some(linked_entry(db, mapped));
    }
    if namespaces::declares(db, from, uri) {
        return Some(from);
    }

    let found = by_path(db, from, uri)
        .or_else(|| namespaces::among_imports(db, from, uri))
        .or_else(|| builtins::for_uri(db, uri))
        .or_else(|| namespaces::among_seen(db, from, uri))
        .or_else(|| search(db, from, uri))?;
    if found == from {
        return Some(from);
    }
    Some(canonical(db, linked_entry(db, found)))
}

/// Looks through the workspace and then the libraries.
fn search(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let path = decoded(uri);
    if let Some(link) = magicdraw::ProjectLink::parse(uri) {
        return link.resolve(db, from);
    }
    if is_magicdraw_project(Path::new(&path)) {
        return magicdraw::by_name(db, from, Path::new(&path));
    }

    match scheme(uri) {
        Some("platform") => by_project_path(db, from, &path, 1)
            .or_else(|| registry::resolve(db, from, uri))
            .or_else(|| uml::by_well_known_name(db, from, uri)),
        None if is_project_path(&path) => by_project_path(db, from, &path, 1),
        None if path.starts_with("../../") || path.starts_with('/') => {
            by_project_path(db, from, &path, 2)
        }
        Some("file") => by_project_path(db, from, &path, 2),
        Some("pathmap") => by_pathmap(db, from, uri),
        Some(_) => by_global_name(db, from, uri),
        None => None,
    }
    .or_else(|| by_odd_namespace(db, from, uri))
}

/// A namespace URI need not look like one: EMF takes any text, and some projects write the model's path.
fn by_odd_namespace(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    namespaces::in_workspace(db, from, uri)
        .or_else(|| namespaces::in_rings(db, from, uri, library_rings(db, from)))
}

/// The steps are ordered by cost as well: only the last two may open every jar.
fn by_global_name(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    namespaces::in_workspace(db, from, uri)
        .or_else(|| registry::resolve_in_workspace(db, from, uri))
        .or_else(|| uml::by_well_known_name(db, from, uri))
        .or_else(|| namespaces::in_rings(db, from, uri, library_rings(db, from)))
        .or_else(|| by_web_address(db, from, uri))
        .or_else(|| registry::resolve_in_libraries(db, from, uri))
        .or_else(|| namespaces::in_rings(db, from, uri, registry::unregistered_jars(db, from)))
}

/// A published file is found under its name, wherever its copy lies.
fn by_web_address(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    if !matches!(scheme(uri), Some("http" | "https")) {
        return None;
    }
    let path = decoded(uri);
    by_ending(db, from, &path, 1, || rings(db, from))
        .or_else(|| by_ending(db, from, &path, 1, || library_rings(db, from)))
}

fn by_pathmap(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let path = decoded(uri);
    registry::resolve_in_workspace(db, from, uri)
        .or_else(|| by_ending(db, from, &path, 1, || rings(db, from)))
        .or_else(|| uml::by_well_known_name(db, from, uri))
        .or_else(|| registry::resolve_in_libraries(db, from, uri))
        .or_else(|| among_named_models(db, from, &path, 1))
        .or_else(|| by_ending(db, from, &path, 1, || library_rings(db, from)))
}

/// Eclipse paths start at a project, wherever that lies. Its folder need not have its name, so failing
/// that project, the file whose path shares the longest ending wins, if it shares `least` parts.
fn by_project_path(db: &dyn Db, from: File, path: &str, least: usize) -> Option<File> {
    if let Some(wanted) = bundles::BundlePath::parse(path) {
        let whole = least.max(wanted.depth());
        let found = wanted
            .among_files(db, rings(db, from))
            .or_else(|| by_ending(db, from, path, whole, || rings(db, from)))
            .or_else(|| among_named_models(db, from, path, whole))
            .or_else(|| wanted.in_libraries(db, from));
        if found.is_some() {
            return found;
        }
    }
    by_ending(db, from, path, least, || rings(db, from))
        .or_else(|| among_named_models(db, from, path, least))
        .or_else(|| by_ending(db, from, path, least, || library_rings(db, from)))
}

fn by_ending<R: Iterator<Item = Ring>>(
    db: &dyn Db,
    from: File,
    path: &str,
    least: usize,
    rings: impl Fn() -> R,
) -> Option<File> {
    for ending in longest_endings(path, least) {
        let mut files = rings().flat_map(|ring| ring.ending_with(db, ending));
        if let Some(&file) = files.find(|&&file| file != from) {
            return Some(file);
        }
    }
    None
}

fn among_named_models(db: &dyn Db, from: File, path: &str, least: usize) -> Option<File> {
    let models = namespaces::named_models(db, from);
    for ending in longest_endings(path, least) {
        let fits = |model: &&File| **model != from && model.path(db).ends_with(ending);
        if let Some(&model) = models.iter().find(fits) {
            return Some(model);
        }
    }
    None
}

/// The endings of at least `least` parts, longest first.
fn longest_endings(path: &str, least: usize) -> Vec<&Path> {
    let mut found: Vec<&Path> = endings(Path::new(path)).skip(least - 1).collect();
    found.reverse();
    found
}

/// Eclipse's names for the standard library, which every file sees anyway.
pub(crate) fn is_standard_library(uri: &str) -> bool {
    let uri = without_fragment(uri);
    let is_namespace = uri.starts_with("http://www.eclipse.org/ocl/") && uri.ends_with("/Library");
    is_namespace || uri.ends_with("/oclstdlib.ecore")
}

/// Whether the URI is looked up in the whole workspace, and is no path from the importing file.
pub(crate) fn is_looked_up(uri: &str) -> bool {
    if magicdraw::ProjectLink::parse(uri).is_some() || is_magicdraw_project(Path::new(uri)) {
        return true;
    }
    match scheme(uri) {
        Some(scheme) => scheme != "file",
        None => is_project_path(uri) || leads_into_bundle(uri),
    }
}

/// EMF writes a link to another project as `../../org.example.shop/model/shop.ecore`, wherever that lies.
fn leads_into_bundle(path: &str) -> bool {
    let Some(rest) = path.strip_prefix("../../") else {
        return false;
    };
    let bundle = rest.trim_start_matches("../").split_once('/');
    bundle.is_some_and(|(bundle, _)| bundle.split('.').count() > 2)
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
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    (scheme.len() > 1 && scheme.chars().all(is_allowed)).then_some(scheme)
}

pub(crate) fn decoded(uri: &str) -> String {
    percent_decode_str(uri)
        .decode_utf8_lossy()
        .replace('\\', "/")
}

fn by_settings(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    for settings in lookup_settings(db, from) {
        // In reverse order a longer prefix comes before a shorter one.
        for (key, path) in settings.uris.iter().rev() {
            let Some(rest) = uri.strip_prefix(without_fragment(key)) else {
                continue;
            };
            if !rest.is_empty() && !key.ends_with('/') {
                continue;
            }

            let file = db.file(&paths::join(path, &decoded(rest)));
            if file.exists(db) {
                return Some(file);
            }
        }
    }
    None
}

fn by_path(db: &dyn Db, from: File, uri: &str) -> Option<File> {
    let path = match scheme(uri) {
        None => uri,
        Some("file") => local_path(uri)?,
        Some(_) => return None,
    };

    for spelling in [path.replace('\\', "/"), decoded(path)] {
        // On Windows, opening `//host/share` would reach over the network.
        if spelling.starts_with("//") {
            continue;
        }

        let file = db.file(&paths::join(base_folder(db, from), &spelling));
        if file.exists(db) {
            return Some(file);
        }
    }
    None
}

fn local_path(uri: &str) -> Option<&str> {
    let mut path = uri.strip_prefix("file:")?;
    if path.starts_with("///") {
        path = &path[2..];
    }

    let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
    if has_drive {
        path.strip_prefix('/')
    } else {
        Some(path)
    }
}
