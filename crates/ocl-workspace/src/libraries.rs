//! Libraries: the folders, files and jars that imports resolve into after the workspace.

use std::path::{Path, PathBuf};

use crate::archives::{magicdraw_project, split_entry};
use crate::database::options;
use crate::settings::{nearest_to_file, project_settings};
use crate::{Db, File, Settings, folder_settings, settings};

/// The `ocl.toml` of every file that was opened or named. A library cannot tell from where it lies who uses it.
#[salsa::input(singleton)]
pub(crate) struct Projects {
    pub(crate) files: Vec<File>,
}

impl File {
    /// Whether the file belongs to a library, and so is not checked.
    pub fn is_library(self, db: &dyn Db) -> bool {
        self.library(db).is_some()
    }

    /// The library that the file belongs to. One that lies around a workspace does not take in its files.
    pub fn library(self, db: &dyn Db) -> Option<&Path> {
        let path = self.path(db);
        if self.is_settings(db) {
            return None;
        }

        let named = options(db).libraries.iter().map(|library| (library, None));
        let listed = projects(db).flat_map(|project| {
            let libraries = project.libraries.iter();
            libraries.map(move |library| (library, project.folder(db)))
        });
        for (library, project) in named.chain(listed) {
            let roots = options(db).roots.iter().map(PathBuf::as_path);
            let mut workspaces = roots.chain(project);
            if self.lies_in(db, library)
                && !workspaces.any(|root| root.starts_with(library) && path.starts_with(root))
            {
                return Some(library);
            }
        }
        None
    }

    /// Whether nothing may edit the file: it is built in, part of a library, or an entry of an archive.
    pub fn is_read_only(self, db: &dyn Db) -> bool {
        self.is_builtin(db) || split_entry(self.path(db)).is_some() || self.is_library(db)
    }
}

/// The settings that decide what a file's URIs mean: its own, then those of each project that borrows it
/// as a model or in a library.
pub(crate) fn lookup_settings(db: &dyn Db, file: File) -> Vec<&Settings> {
    let mut found = vec![settings(db, file)];
    let borrowers = borrowers(db, file).iter();
    found.extend(borrowers.map(|&project| project_settings(db, project)));
    found
}

#[salsa::tracked(returns(deref))]
fn borrowers(db: &dyn Db, file: File) -> Vec<File> {
    let own = nearest_to_file(db, file);
    let whole = magicdraw_project(db, file).unwrap_or(file);
    let path = whole.path(db);

    let mut found = Vec::new();
    for project in projects(db) {
        let borrows = project.models.contains(&whole)
            || project.libraries.iter().any(|it| path.starts_with(it));
        if let Some(&project) = project.files.first()
            && borrows
            && Some(project) != own
            && !found.contains(&project)
        {
            found.push(project);
        }
    }
    found
}

fn projects(db: &dyn Db) -> impl Iterator<Item = &Settings> {
    let of_roots = options(db).roots.iter();
    let of_roots = of_roots.map(|root| folder_settings(db, root));
    let noted = Projects::get(db).files(db).iter();
    of_roots.chain(noted.map(|&file| project_settings(db, file)))
}

/// The libraries that a search on behalf of `file` goes on to, in order.
#[salsa::tracked(returns(deref))]
pub(crate) fn libraries(db: &dyn Db, file: File) -> Vec<PathBuf> {
    if file.is_builtin(db) {
        return Vec::new();
    }

    let mut found = options(db).libraries.clone();
    for settings in lookup_settings(db, file) {
        for library in &settings.libraries {
            if !found.contains(library) {
                found.push(library.clone());
            }
        }
    }
    found
}
