//! Links into MagicDraw projects, by the name of the file or by the project's id.

use std::path::Path;

use super::namespaces::named_models;
use crate::archives::{SHARED_MODEL_ENTRY, is_magicdraw_project, magicdraw_project};
use crate::index::{library_rings, rings};
use crate::{Db, File, declares_types, model_entries, read_once};

const PROJECT_ENTRY: &str = "com.nomagic.ci.metamodel.project";

/// As in `local:/PROJECT-1f3a?resource=com.nomagic.magicdraw.uml_umodel.shared_umodel`.
pub(super) struct ProjectLink<'a> {
    id: &'a str,
    entry: String,
}

impl<'a> ProjectLink<'a> {
    pub(super) fn parse(uri: &'a str) -> Option<ProjectLink<'a>> {
        let (project, entry) = uri.split_once("?resource=com.nomagic.")?;
        let id = project.rsplit('/').next()?;
        let entry = format!("com.nomagic.{}", entry.replace("_u", "_"));
        Some(ProjectLink { id, entry })
    }

    pub(super) fn resolve(&self, db: &dyn Db, from: File) -> Option<File> {
        let project = projects(db, from).find(|&it| project_id(db, it) == Some(self.id))?;
        let mut entries = model_entries(db, project).into_iter();
        let named = entries.find(|entry| entry.path(db).ends_with(&self.entry));
        Some(named.unwrap_or(project))
    }
}

/// MagicDraw writes only the name of a project that it uses, and looks for it in several folders.
pub(super) fn by_name(db: &dyn Db, from: File, path: &Path) -> Option<File> {
    let name = path.file_name()?;
    projects(db, from).find(|project| project.path(db).ends_with(name))
}

/// The entry that a link to a whole project means: another project can use only what it shares.
pub(crate) fn linked_entry(db: &dyn Db, file: File) -> File {
    if !is_magicdraw_project(file.path(db)) {
        return file;
    }

    let mut entries = model_entries(db, file);
    entries.sort_by_key(|&entry| {
        let is_shared = entry.path(db).ends_with(SHARED_MODEL_ENTRY);
        (!declares_types(db, entry), !is_shared)
    });
    entries.first().copied().unwrap_or(file)
}

/// The projects in reach of a file, its own first. One may come more than once.
fn projects(db: &dyn Db, from: File) -> impl Iterator<Item = File> {
    let searched = rings(db, from).chain(library_rings(db, from));
    std::iter::once(from)
        .chain(named_models(db, from).iter().copied())
        .chain(searched.flat_map(|ring| ring.models(db)))
        .filter_map(|file| magicdraw_project(db, file))
}

#[salsa::tracked(returns(as_deref))]
fn project_id(db: &dyn Db, project: File) -> Option<String> {
    let text = read_once(db, db.file(&project.path(db).join(PROJECT_ENTRY))).ok()?;
    let mut tags = ocl_model::xml::tags(&text);
    let root = tags.find(|tag| tag.name().ends_with(":Project"))?;
    Some(root.attribute("id")?.value.to_owned())
}
