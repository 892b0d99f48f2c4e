//! The salsa database, and the changes that can be made to it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_model::Format;
use ocl_syntax::Dialect;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};

use crate::chosen::{Chosen, ChosenInput, chosen};
use crate::documents::History;
use crate::file_table::FileTable;
use crate::files::{Folder, Source, format_of};
use crate::libraries::Projects;
use crate::settings::nearest_to_file;
use crate::{File, FileSystem, builtins};

#[salsa::db]
pub trait Db: salsa::Database {
    /// The file at an absolute, [normal](crate::normalize) path. All paths of one file give the same.
    fn file(&self, path: &Path) -> File;
    /// Without links, and in the letter case that the disk keeps.
    fn real_path(&self, path: &Path) -> PathBuf;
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
    pub max_steps: Option<u64>,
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
    table: Mutex<FileTable>,
    buffers: Mutex<Buffers>,
    history: History,
}

/// The texts that stand for files, by the path that each was given under. One file may be open under two.
#[derive(Default)]
struct Buffers {
    by_path: FxHashMap<PathBuf, Buffer>,
    clock: u64,
}

#[derive(Clone)]
struct Buffer {
    file: File,
    text: Arc<str>,
    /// The latest of a file's buffers counts.
    stamp: u64,
}

impl Buffers {
    /// Returns the text that then stands for the file.
    fn set(&mut self, path: &Path, file: File, text: Option<Arc<str>>) -> Option<Arc<str>> {
        let Some(text) = text else {
            self.by_path.remove(path);
            let others = self.by_path.values().filter(|it| it.file == file);
            return Some(others.max_by_key(|it| it.stamp)?.text.clone());
        };

        self.clock += 1;
        let buffer = Buffer {
            file,
            text: text.clone(),
            stamp: self.clock,
        };
        self.by_path.insert(path.to_owned(), buffer);
        Some(text)
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn file(&self, path: &Path) -> File {
        let create = |path: &Path| self.new_file(path, format_of(path));
        self.shared.table.lock().file(path, create)
    }

    fn real_path(&self, path: &Path) -> PathBuf {
        self.shared.table.lock().real_path(path)
    }

    fn folder(&self, path: &Path) -> Folder {
        self.shared.table.lock().folder(path, || {
            let builder = Folder::builder(path.to_owned(), ());
            builder.durability(Durability::MEDIUM).new(self)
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
        let mut table = FileTable::new(file_system.clone());
        table.set_roots(&options.roots);
        let shared = Shared {
            file_system,
            table: Mutex::new(table),
            buffers: Mutex::default(),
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
        let _ = ChosenInput::new(&db, Chosen::default());
        db
    }

    /// A database with the same buffers and nothing computed. Salsa frees nothing of a file that is
    /// no longer used, so this is how such files are let go.
    pub fn renewed(&self) -> Database {
        let mut db = Database::with_storage(
            salsa::Storage::default(),
            self.shared.file_system.clone(),
            self.options().clone(),
            self.history().of_broken_files(),
        );

        let mut buffers = Vec::from_iter(self.shared.buffers.lock().by_path.clone());
        buffers.sort_by_key(|(_, buffer)| buffer.stamp);
        for (path, buffer) in buffers {
            db.set_buffer(&path, Some(buffer.text));
        }

        let projects = Projects::get(self).files(self).iter();
        let projects: Vec<File> = projects.map(|it| db.file(it.path(self))).collect();
        db.add_projects(&projects);

        let mut chosen = chosen(self).clone();
        for file in &mut chosen.files {
            *file = db.file(file.path(self));
        }
        db.choose(chosen);
        db
    }

    /// Stops the work on every snapshot, and starts again with nothing computed.
    pub fn renew(&mut self) {
        salsa::Database::trigger_cancellation(self);
        *self = self.renewed();
    }

    pub fn options(&self) -> &Options {
        options(self)
    }

    pub fn set_options(&mut self, options: Options) {
        self.shared.table.lock().set_roots(&options.roots);
        OptionsInput::get(self).set_options(self).to(options);
    }

    /// Makes `text` stand for the file. With `None`, the disk counts again.
    pub fn set_buffer(&mut self, path: &Path, text: Option<Arc<str>>) -> File {
        let file = self.file(path);
        if file.is_builtin(self) {
            return file;
        }

        let is_opened = text.is_some() && matches!(file.source(self), Source::Disk);
        let text = self.shared.buffers.lock().set(path, file, text);
        file.set_source(self)
            .to(text.map_or(Source::Disk, Source::Memory));
        if is_opened {
            self.add_projects(&[file]);
        }
        file
    }

    /// Whether a buffer with another text stands for the file.
    pub fn is_superseded(&self, file: File, text: &Arc<str>) -> bool {
        let is_other = matches!(file.source(self), Source::Memory(own) if own != text);
        is_other && !file.is_builtin(self)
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

    pub fn choose(&mut self, new: Chosen) {
        if new != *chosen(self) {
            ChosenInput::get(self).set_chosen(self).to(new);
        }
    }

    /// Adds a [`Format::Expression`] file, at a path that no other file has.
    pub fn add_expression(&mut self, path: &Path, text: &str) -> File {
        let create = |path: &Path| self.new_file(path, Some(Format::Expression));
        self.shared.table.lock().file(path, create);
        self.set_buffer(path, Some(text.into()))
    }

    /// Notes that a file or folder was created, changed or deleted. Returns whether any query can notice.
    pub fn reload(&mut self, path: &Path) -> bool {
        // No query records which paths it followed, so all must run again when a link leads elsewhere.
        let is_outdated = self.shared.table.lock().is_outdated(path);
        if is_outdated {
            self.renew();
            return true;
        }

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
        self.shared.table.lock().knows(path)
    }

    /// The folders that a query has named, or named a model or constraint file in. Parents come first.
    pub fn known_folders(&self) -> Vec<PathBuf> {
        self.shared.table.lock().known_folders()
    }

    /// The links that queries have followed, and the settings files that they have looked for.
    /// These may lie in any folder up to the root.
    pub fn known_signposts(&self) -> Vec<PathBuf> {
        self.shared.table.lock().known_signposts()
    }

    pub fn known_count(&self) -> usize {
        self.shared.table.lock().count()
    }

    /// The size of the texts that were read at or below `path`, if any were.
    pub fn history_size(&self, path: &Path) -> Option<usize> {
        let (files, _) = self.affected_by(path);
        let sizes = files
            .iter()
            .filter_map(|file| self.history().size(file.path(self)));
        sizes.reduce(|sum, size| sum + size)
    }

    fn affected_by(&self, path: &Path) -> (Vec<File>, Vec<Folder>) {
        let (mut files, folders) = self.shared.table.lock().affected_by(path);
        files.retain(|file| matches!(file.source(self), Source::Disk));
        (files, folders)
    }

    fn new_file(&self, path: &Path, format: Option<Format>) -> File {
        let (source, durability) = match builtins::text_at(path) {
            Some(text) => (Source::Memory(text.into()), Durability::HIGH),
            None => (Source::Disk, Durability::LOW),
        };
        File::builder(path.to_owned(), format, source)
            .durability(Durability::HIGH)
            .source_durability(durability)
            .new(self)
    }
}
