//! Jars and MagicDraw projects. An archive counts as a folder: `a.jar/model/m.ecore` is the path of an entry.

use std::path::Path;

use crate::files::listing;
use crate::paths::has_extension;
use crate::{Db, File, declares_types};

/// MagicDraw keeps the packages that other projects may use apart from the rest of the model.
pub(crate) const SHARED_MODEL_ENTRY: &str = "com.nomagic.magicdraw.uml_model.shared_model";
const MODEL_ENTRY: &str = "com.nomagic.magicdraw.uml_model.model";

pub fn is_archive(path: &Path) -> bool {
    is_jar(path) || is_magicdraw_project(path)
}

pub fn is_jar(path: &Path) -> bool {
    has_extension(path, &["jar"])
}

pub fn is_magicdraw_project(path: &Path) -> bool {
    has_extension(path, &["mdzip"])
}

/// The archive that a path leads into, and the rest of the path.
pub fn split_entry(path: &Path) -> Option<(&Path, &Path)> {
    let archive = path.ancestors().skip(1).find(|it| is_archive(it))?;
    let entry = path.strip_prefix(archive).ok()?;
    Some((archive, entry))
}

/// Whether this entry of a MagicDraw project holds a model. Before version 17 there was one XML file.
pub fn is_magicdraw_model(entry: &Path) -> bool {
    entry.ends_with(MODEL_ENTRY)
        || entry.ends_with(SHARED_MODEL_ENTRY)
        || has_extension(entry, &["mdxml", "xml"])
}

/// The models in a MagicDraw project, which stand for it. Any other file stands for itself, and so does
/// a project that cannot be read.
pub fn model_entries(db: &dyn Db, file: File) -> Vec<File> {
    let mut entries = Vec::new();
    if is_magicdraw_project(file.path(db)) {
        for path in &listing(db, db.folder(file.path(db))).files {
            if is_magicdraw_model(path) {
                entries.push(db.file(path));
            }
        }
    }
    if entries.is_empty() {
        entries.push(file);
    }
    entries
}

/// The MagicDraw project that a file is an entry of.
pub(crate) fn magicdraw_project(db: &dyn Db, file: File) -> Option<File> {
    let folder = file.folder(db);
    is_magicdraw_project(folder).then(|| db.file(folder))
}

/// A MagicDraw project is one model, though it is stored in parts.
pub(crate) fn other_entries(db: &dyn Db, file: File) -> Vec<File> {
    let Some(project) = magicdraw_project(db, file) else {
        return Vec::new();
    };
    let mut entries = model_entries(db, project);
    entries.retain(|&entry| entry != file && declares_types(db, entry));
    entries
}

/// The folder that a file's relative paths start at. A MagicDraw project writes them as one file would.
pub(crate) fn base_folder(db: &dyn Db, file: File) -> &Path {
    magicdraw_project(db, file).unwrap_or(file).folder(db)
}
