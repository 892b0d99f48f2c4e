//! The salsa database, and the changes that can be made to it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_model::Format;
use ocl_syntax::Dialect;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::documents::History;
use crate::files::{Folder, Source, format_of};
use crate::libraries::Projects;
use crate::settings::nearest_to_file;
use crate::{File, FileSystem, builtins, is_archive};

#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at an absolute, [normal](crate::normalize) path.
    fn file(&self, path: &Path) -> File;
    fn folder(&self, path: &Path) -> Folder;
    fn file_system(&self) -> &dyn FileSystem;
    fn history(&self) -> &History;
    /// Another handle on the same data, for another thread.
    fn fork(&self) -> Database;
}

/// What the command line or the editor says about the workspace. Every path is absolute.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Options {
    /// The editor's workspace folders, or the current directory.
    pub roots: Vec<PathBuf>,
    pub models: Vec<PathBuf>,
    pub objects: Vec<PathBuf>,
    pub libraries: Vec<PathBuf>,
    pub dialect: Option<Dialect>,
}

#[salsa::input(singleton)]
struct OptionsInput {
    options: Options,
}

pub(crate) fn options(db: &dyn Db) -> &Options {
    OptionsInput::get(db).options(db)
}

/// A clone is a snapshot. A change cancels the queries of all snapshots, and waits until they are dropped.
#[salsa::db]
#[derive(Clone)]
pub struct Database {
    storage: salsa::Storage<Database>,
    shared: Arc<Shared>,
}

struct Shared {
    file_system: Arc<dyn FileSystem>,
    files: Mutex<FxHashMap<PathBuf, File>>,
    folders: Mutex<BTreeMap<PathBuf, Folder>>,
    /// The same files by their folder, so that a change to a folder finds those below it.
    files_by_folder: Mutex<BTreeMap<PathBuf, Vec<File>>>,
    history: History,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        self.file_with_format(path, format_of(path))
    }

    fn folder(&self, path: &Path) -> Folder {
        let mut folders = self.shared.folders.lock();
        *folders.entry(path.to_owned()).or_insert_with(|| {
            Folder::builder(path.to_owned(), ())
                .durability(Durability::MEDIUM)
                .new(self)
        })
    }

    fn file_system(&self) -> &dyn FileSystem {
        &*self.shared.file_system
    }

    fn history(&self) -> &History {
        &self.shared.history
    }

    fn fork(&self) -> Database {
        self.clone()
    }
}

impl Database {
    pub fn new(file_system: Arc<dyn FileSystem>, options: Options) -> Database {
        Database::with_storage(
            salsa::Storage::default(),
            file_system,
            options,
            History::default(),
        )
    }

    pub(crate) fn with_storage(
        storage: salsa::Storage<Database>,
        file_system: Arc<dyn FileSystem>,
        options: Options,
        history: History,
    ) -> Database {
        let shared = Shared {
            file_system,
            files: Mutex::default(),
            files_by_folder: Mutex::default(),
            folders: Mutex::default(),
            history,
        };
        let db = Database {
            storage,
            shared: Arc::new(shared),
        };
        let _ = OptionsInput::builder(options)
            .durability(Durability::HIGH)
            .new(&db);
        let _ = Projects::builder(Vec::new())
            .durability(Durability::MEDIUM)
            .new(&db);
        db
    }

    /// A database with the same buffers and nothing computed. Salsa frees nothing of a file that is
    /// no longer used, so this is how such files are let go.
    pub fn renewed(&self) -> Database {
        let (file_system, history) = (
            self.shared.file_system.clone(),
            self.history().of_broken_files(),
        );
        let mut db = Database::with_storage(
            Default::default(),
            file_system,
            self.options().clone(),
            history,
        );
        for file in self.shared.files_by_folder.lock().values().flatten() {
            if let Source::Memory(text) = file.source(self) {
                db.set_buffer(file.path(self), Some(text.clone()));
            }
        }
        db
    }

    pub fn options(&self) -> &Options {
        options(self)
    }

    pub fn set_options(&mut self, options: Options) {
        OptionsInput::get(self).set_options(self).to(options);
    }

    /// Makes `text` stand for the file. With `None`, the disk counts again.
    pub fn set_buffer(&mut self, path: &Path, text: Option<Arc<str>>) -> File {
        let file = self.file(path);
        if file.is_builtin(self) {
            return file;
        }

        let is_opened = text.is_some() && matches!(file.source(self), Source::Disk);
        file.set_source(self)
            .to(text.map_or(Source::Disk, Source::Memory));
        if is_opened {
            self.add_projects(&[file]);
        }
        file
    }

    /// Notes that these files are being worked on, so that the libraries in their settings count as such.
    pub fn add_projects(&mut self, files: &[File]) {
        let projects = Projects::get(self);
        let mut known = projects.files(self).clone();
        for &file in files {
            if let Some(project) = nearest_to_file(self, file)
                && !known.contains(&project)
            {
                known.push(project);
            }
        }

        if known != *projects.files(self) {
            projects.set_files(self).to(known);
        }
    }

    /// Adds a [`Format::Expression`] file, at a path that no other file has.
    pub fn add_expression(&mut self, path: &Path, text: &str) -> File {
        self.file_with_format(path, Some(Format::Expression));
        self.set_buffer(path, Some(text.into()))
    }

    /// Notes that a file or folder was created, changed or deleted. Returns whether any query can notice.
    pub fn reload(&mut self, path: &Path) -> bool {
        let (files, folders) = self.affected_by(path);
        for &file in &files {
            file.set_source(self).to(Source::Disk);
        }
        for &folder in &folders {
            folder.set_stamp(self).to(());
        }
        !(files.is_empty() && folders.is_empty())
    }

    /// Whether a query has named the file.
    pub fn knows(&self, path: &Path) -> bool {
        let is_listed = || is_archive(path) && self.shared.folders.lock().contains_key(path);
        let has_entries = || is_archive(path) && !self.affected_by(path).0.is_empty();
        let is_named = self.shared.files.lock().contains_key(path);
        is_named || is_listed() || has_entries()
    }

    /// The folders that a query has named, or named a file in. Parents come first.
    pub fn known_folders(&self) -> Vec<PathBuf> {
        let mut folders: BTreeSet<PathBuf> = self.shared.folders.lock().keys().cloned().collect();
        folders.extend(self.shared.files_by_folder.lock().keys().cloned());
        folders.into_iter().collect()
    }

    pub fn known_count(&self) -> usize {
        let files = self.shared.files.lock().len();
        files + self.shared.folders.lock().len()
    }

    /// The size of the texts that were read at or below `path`, if any were.
    pub fn history_size(&self, path: &Path) -> Option<usize> {
        let sizes = self
            .affected_by(path)
            .0
            .into_iter()
            .filter_map(|file| self.history().size(file.path(self)));
        sizes.reduce(|sum, size| sum + size)
    }

    fn affected_by(&self, path: &Path) -> (Vec<File>, Vec<Folder>) {
        let mut files = Vec::from_iter(self.shared.files.lock().get(path).copied());
        files.extend(at_or_below(&self.shared.files_by_folder.lock(), path).flatten());
        files.retain(|file| matches!(file.source(self), Source::Disk));
        let known = self.shared.folders.lock();
        let above = path
            .ancestors()
            .skip(1)
            .filter_map(|folder| known.get(folder));
        (
            files,
            above.chain(at_or_below(&known, path)).copied().collect(),
        )
    }

    fn file_with_format(&self, path: &Path, format: Option<Format>) -> File {
        let mut files = self.shared.files.lock();
        if let Some(&file) = files.get(path) {
            return file;
        }
        let builtin = builtins::text_at(path);
        let source = builtin.map_or(Source::Disk, |text| Source::Memory(text.into()));
        let durability = if builtin.is_some() {
            Durability::HIGH
        } else {
            Durability::LOW
        };
        let builder = File::builder(path.to_owned(), format, source).durability(Durability::HIGH);
        let file = builder.source_durability(durability).new(self);
        files.insert(path.to_owned(), file);
        if builtin.is_none() {
            self.shared
                .files_by_folder
                .lock()
                .entry(file.folder(self).to_owned())
                .or_default()
                .push(file);
        }
        file
    }
}

fn at_or_below<'a, T>(map: &'a BTreeMap<PathBuf, T>, path: &Path) -> impl Iterator<Item = &'a T> {
    let from_path = map.range::<Path, _>((Bound::Included(path), Bound::Unbounded));
    from_path
        .take_while(move |(key, _)| key.starts_with(path))
        .map(|(_, value)| value)
}
