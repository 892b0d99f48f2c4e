//! Owns the database: takes changes and hands out snapshots.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_workspace::{Chosen, Database, Db, File, FileSystem, Options};
use rustc_hash::FxHashMap;

use crate::Analysis;

/// Roughly the text that may be held for files no longer in use, beyond as much again as is open.
const SPARE_BYTES: usize = 1 << 20;
/// What a file counts for beside its text.
const BYTES_PER_FILE: usize = 8 << 10;

pub struct AnalysisHost {
    db: Database,
    buffer_sizes: FxHashMap<PathBuf, usize>,
    released_bytes: usize,
}

impl AnalysisHost {
    pub fn new(file_system: Arc<dyn FileSystem>, options: Options) -> AnalysisHost {
        AnalysisHost {
            db: Database::new(file_system, options),
            buffer_sizes: Default::default(),
            released_bytes: 0,
        }
    }

    pub fn analysis(&self) -> Analysis {
        Analysis {
            db: self.db.clone(),
        }
    }

    pub fn options(&self) -> &Options {
        self.db.options()
    }

    pub fn set_options(&mut self, options: Options) {
        self.db.set_options(options);
    }

    /// Notes that these files are being worked on, so that the libraries in their settings count as such.
    pub fn add_projects(&mut self, files: &[File]) {
        self.db.add_projects(files);
    }

    /// Makes `text` stand for the file, which need not exist.
    pub fn set_buffer(&mut self, path: &Path, text: Arc<str>) {
        self.buffer_sizes.insert(path.to_owned(), text.len());
        self.db.set_buffer(path, Some(text));
        self.choose_buffers();
    }

    /// Says which snapshots are run, and against what. Until then, and after the next change to a
    /// buffer, the buffers are the chosen files.
    pub fn choose(&mut self, chosen: Chosen) {
        self.db.choose(chosen);
    }

    fn choose_buffers(&mut self) {
        let mut paths = Vec::from_iter(self.buffer_sizes.keys());
        paths.sort();

        let mut chosen = Chosen::default();
        for file in paths.into_iter().map(|path| self.db.file(path)) {
            if !chosen.files.contains(&file) {
                chosen.files.push(file);
            }
        }
        self.db.choose(chosen);
    }

    /// The disk counts again.
    pub fn close_buffer(&mut self, path: &Path) {
        let size = self.buffer_sizes.remove(path).unwrap_or_default();
        self.db.set_buffer(path, None);
        self.choose_buffers();
        self.release(size);
    }

    /// Adds one expression as a file at a path that no other file has.
    pub fn add_expression(&mut self, path: &Path, text: &str) -> File {
        self.db.add_expression(path, text)
    }

    /// Notes that a file or folder was created or changed. Returns whether that can matter.
    pub fn reload(&mut self, path: &Path) -> bool {
        self.db.reload(path)
    }

    /// Notes that a file or folder was deleted. Returns whether that can matter.
    pub fn remove(&mut self, path: &Path) -> bool {
        let size = self.db.history_size(path);
        let matters = self.db.reload(path);
        if let Some(size) = size {
            self.release(size);
        }
        matters
    }

    /// Whether the analysis has asked for the file, even in vain.
    pub fn knows(&self, path: &Path) -> bool {
        self.db.knows(path)
    }

    /// Whether the analysis has parsed a file on the disk at or below this path.
    pub fn has_parsed(&self, path: &Path) -> bool {
        self.db.history_size(path).is_some()
    }

    /// The links and settings files whose change can matter, wherever they lie.
    pub fn known_signposts(&self) -> Vec<PathBuf> {
        self.db.known_signposts()
    }

    /// The folders in which any other change can matter.
    pub fn known_folders(&self) -> Vec<PathBuf> {
        self.db.known_folders()
    }

    /// Changes whenever [`known_folders`](Self::known_folders) or the signposts may have.
    pub fn known_count(&self) -> usize {
        self.db.known_count()
    }

    /// Starting afresh costs a check of the open files, so it waits until as much has been released.
    fn release(&mut self, bytes: usize) {
        self.released_bytes += bytes + BYTES_PER_FILE;
        if self.released_bytes > SPARE_BYTES + self.buffer_sizes.values().sum::<usize>() {
            self.db.renew();
            self.released_bytes = 0;
        }
    }
}
