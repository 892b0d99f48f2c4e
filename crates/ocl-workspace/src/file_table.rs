//! The files and folders that queries have named. All paths of one file give the same [`File`].

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::files::{Folder, format_of, is_settings_path};
use crate::real_paths::RealPaths;
use crate::{BUILTIN_FOLDER, File, FileSystem, is_archive};

pub(crate) struct FileTable {
    disk: Arc<dyn FileSystem>,
    real_paths: RealPaths,
    /// Each workspace folder's real path, and its path as the user gave it.
    roots: Vec<(PathBuf, PathBuf)>,
    files: FxHashMap<PathBuf, File>,
    folders: FxHashMap<PathBuf, Folder>,
    /// Only a settings file can have several.
    files_by_real_path: BTreeMap<PathBuf, Vec<File>>,
    folders_by_real_path: BTreeMap<PathBuf, Vec<Folder>>,
}

impl FileTable {
    pub(crate) fn new(disk: Arc<dyn FileSystem>) -> FileTable {
        FileTable {
            disk,
            real_paths: RealPaths::default(),
            roots: Vec::new(),
            files: FxHashMap::default(),
            folders: FxHashMap::default(),
            files_by_real_path: BTreeMap::new(),
            folders_by_real_path: BTreeMap::new(),
        }
    }

    pub(crate) fn set_roots(&mut self, roots: &[PathBuf]) {
        self.roots.clear();
        for root in roots {
            let real = self.real_path(root);
            self.roots.push((real, root.clone()));
        }
    }

    pub(crate) fn real_path(&mut self, path: &Path) -> PathBuf {
        self.real_paths.of(&*self.disk, path)
    }

    /// `create` gets the path that a new file goes by.
    pub(crate) fn file(&mut self, path: &Path, create: impl FnOnce(&Path) -> File) -> File {
        if let Some(&file) = self.files.get(path) {
            return file;
        }

        let file = if path.starts_with(BUILTIN_FOLDER) {
            create(path)
        } else {
            self.file_on_disk(path, create)
        };
        self.files.insert(path.to_owned(), file);
        file
    }

    fn file_on_disk(&mut self, path: &Path, create: impl FnOnce(&Path) -> File) -> File {
        let real = self.real_path(path);
        // Settings govern the folder in which they are found, so a link to them is a file of its own.
        let is_settings = is_settings_path(path);
        if !is_settings && let Some(known) = self.files_by_real_path.get(&real) {
            return known[0];
        }

        // What a link leads to outside the workspace, or in a store of its own, is best known by the link.
        let own_path = self
            .in_workspace(&real)
            .filter(|it| format_of(it).is_some());
        let file = create(own_path.as_deref().unwrap_or(path));
        self.files_by_real_path.entry(real).or_default().push(file);
        file
    }

    pub(crate) fn folder(&mut self, path: &Path, create: impl FnOnce() -> Folder) -> Folder {
        if let Some(&folder) = self.folders.get(path) {
            return folder;
        }

        let folder = create();
        self.folders.insert(path.to_owned(), folder);
        let real = self.real_paths.of_folder(&*self.disk, path);
        self.folders_by_real_path
            .entry(real)
            .or_default()
            .push(folder);
        folder
    }

    /// The path by which a search of the workspace finds this real one.
    fn in_workspace(&self, real: &Path) -> Option<PathBuf> {
        self.roots.iter().find_map(|(real_root, root)| {
            let rest = real.strip_prefix(real_root).ok()?;
            let is_hidden = rest
                .iter()
                .any(|it| it.as_encoded_bytes().starts_with(b"."));
            (!is_hidden).then(|| root.iter().chain(rest).collect())
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.files.len() + self.folders.len()
    }

    pub(crate) fn knows(&mut self, path: &Path) -> bool {
        let entry = self.real_paths.entry(&*self.disk, path);
        if is_archive(path) && self.folders_by_real_path.contains_key(&entry) {
            return true;
        }
        self.real_paths.is_alias(&entry)
            || at_or_below(&self.files_by_real_path, &entry)
                .next()
                .is_some()
                && (is_archive(path) || self.files_by_real_path.contains_key(&entry))
    }

    /// The folders that were named, or hold a file that was and is no [signpost](Self::known_signposts).
    /// Parents come first.
    pub(crate) fn known_folders(&self) -> Vec<PathBuf> {
        let files = self.files_by_real_path.keys();
        let sources = files.filter(|it| !is_settings_path(it));
        let mut real: BTreeSet<&Path> = sources.filter_map(|it| it.parent()).collect();
        real.extend(self.folders_by_real_path.keys().map(PathBuf::as_path));

        let mut folders = BTreeSet::new();
        for folder in real {
            folders.insert(self.in_workspace(folder).unwrap_or_else(|| folder.into()));
        }
        folders.into_iter().collect()
    }

    /// The links that were followed, and the settings files that were looked for.
    pub(crate) fn known_signposts(&self) -> Vec<PathBuf> {
        let files = self.files_by_real_path.keys().map(PathBuf::as_path);
        let settings = files.filter(|it| is_settings_path(it));

        let mut signposts = Vec::new();
        for real in settings.chain(self.real_paths.aliases()) {
            let folder = real.parent().and_then(|it| self.in_workspace(it));
            signposts.push(match (folder, real.file_name()) {
                (Some(folder), Some(name)) => folder.join(name),
                _ => real.to_owned(),
            });
        }
        signposts
    }

    /// Whether a change at this path has made some known path lead to another file.
    pub(crate) fn is_outdated(&mut self, path: &Path) -> bool {
        let entry = self.real_paths.entry(&*self.disk, path);
        self.real_paths.is_outdated(&*self.disk, &entry)
    }

    /// The files at or below a path, and the folders whose listings a change to it can show in.
    pub(crate) fn affected_by(&mut self, path: &Path) -> (Vec<File>, Vec<Folder>) {
        let entry = self.real_paths.entry(&*self.disk, path);
        let real = if self.real_paths.is_alias(&entry) {
            self.real_path(path)
        } else {
            entry.clone()
        };

        let files = at_or_below(&self.files_by_real_path, &real);
        let mut folders = Vec::from_iter(at_or_below(&self.folders_by_real_path, &real));
        for above in entry.ancestors().skip(1) {
            folders.extend(self.folders_by_real_path.get(above).into_iter().flatten());
        }
        (files.collect(), folders)
    }
}

fn at_or_below<T: Copy>(map: &BTreeMap<PathBuf, Vec<T>>, path: &Path) -> impl Iterator<Item = T> {
    let from_path = map.range::<Path, _>((Bound::Included(path), Bound::Unbounded));
    let below = from_path.take_while(move |(key, _)| key.starts_with(path));
    below.flat_map(|(_, values)| values).copied()
}
