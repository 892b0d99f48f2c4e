//! Workspaces in one string, for the tests of every crate.
//!
//! A line `//- /path/a.ocl` starts a file; without one, the text is `/main.ocl`. `$0` marks a cursor,
//! and two of them a range. The indentation that all lines share is removed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_syntax::{TextRange, TextSize};
use parking_lot::Mutex;
use salsa::Database as _;

use crate::{Database, Db, File, FileSystem, Listing, Options, ReadError};

const CURSOR: &str = "$0";

pub struct Fixture {
    pub db: Database,
    /// In the order written.
    pub files: Vec<File>,
    pub cursor: Option<(File, TextRange)>,
    disk: Arc<MemoryFileSystem>,
    executed: Arc<Mutex<Vec<salsa::IngredientIndex>>>,
}

impl Fixture {
    pub fn new(fixture: &str) -> Fixture {
        let disk = Arc::<MemoryFileSystem>::default();
        let executed = Arc::<Mutex<Vec<_>>>::default();
        let log = executed.clone();
        let storage = salsa::Storage::new(Some(Box::new(move |event| {
            if let salsa::EventKind::WillExecute { database_key } = event.kind {
                log.lock().push(database_key.ingredient_index());
            }
        })));
        let options = Options {
            roots: vec!["/".into()],
            ..Options::default()
        };
        let db = Database::with_storage(storage, disk.clone(), options, Default::default());
        let mut this = Fixture {
            db,
            files: Vec::new(),
            cursor: None,
            disk,
            executed,
        };
        for (path, text) in split_files(&trim_indent(fixture)) {
            let file = this.db.file(Path::new(path));
            this.disk
                .files
                .lock()
                .insert(path.into(), text.replace(CURSOR, ""));
            this.cursor = this
                .cursor
                .or(marked_range(&text).map(|range| (file, range)));
            this.files.push(file);
        }
        this
    }

    pub fn file(&self, path: &str) -> File {
        self.db.file(Path::new(path))
    }

    /// Creates or changes a file on the disk. `None` deletes it.
    pub fn write(&mut self, path: &str, text: Option<&str>) {
        match text {
            Some(text) => self.disk.files.lock().insert(path.into(), text.to_owned()),
            None => self.disk.files.lock().remove(Path::new(path)),
        };
        self.db.reload(Path::new(path));
    }

    /// Replaces the first `old` in the file's buffer.
    pub fn edit(&mut self, file: File, old: &str, new: &str) {
        let path = file.path(&self.db).to_owned();
        let text = crate::text(&self.db, file);
        assert!(text.contains(old), "`{old}` is not in {}", path.display());
        let text = text.replacen(old, new, 1);
        self.db.set_buffer(&path, Some(text.into()));
    }

    /// The names of the queries that ran since the last call, in order.
    pub fn executed_queries(&self) -> Vec<String> {
        let executed = std::mem::take(&mut *self.executed.lock());
        executed
            .into_iter()
            .map(|query| self.db.ingredient_debug_name(query).into_owned())
            .collect()
    }
}

/// Removes a leading line break and the indentation that all lines share.
pub fn trim_indent(text: &str) -> String {
    let text = text.strip_prefix('\n').unwrap_or(text);
    let indent_of = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let indent = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .map(indent_of)
        .min()
        .unwrap_or(0);
    text.split_inclusive('\n')
        .map(|line| &line[indent.min(indent_of(line))..])
        .collect()
}

/// The path and text of each file in a fixture.
pub fn split_files(fixture: &str) -> Vec<(&str, String)> {
    let mut files: Vec<(&str, String)> = Vec::new();
    for line in fixture.split_inclusive('\n') {
        match (line.strip_prefix("//- "), files.last_mut()) {
            (Some(path), _) => files.push((path.trim(), String::new())),
            (None, Some((_, text))) => text.push_str(line),
            (None, None) => files.push(("/main.ocl", line.to_owned())),
        }
    }
    if files.is_empty() {
        vec![("/main.ocl", String::new())]
    } else {
        files
    }
}

fn marked_range(text: &str) -> Option<TextRange> {
    let (before, rest) = text.split_once(CURSOR)?;
    let marked = rest.split_once(CURSOR).map_or("", |(marked, _)| marked);
    Some(TextRange::at(TextSize::of(before), TextSize::of(marked)))
}

#[derive(Default)]
pub struct MemoryFileSystem {
    pub files: Mutex<BTreeMap<PathBuf, String>>,
}

impl FileSystem for MemoryFileSystem {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        self.files
            .lock()
            .get(path)
            .cloned()
            .ok_or(ReadError::Missing)
    }

    fn list(&self, folder: &Path) -> Listing {
        let mut listing = Listing::default();
        for path in self.files.lock().keys() {
            match path
                .ancestors()
                .find(|entry| entry.parent() == Some(folder))
            {
                Some(entry) if entry == path => listing.files.push(entry.to_owned()),
                Some(entry) => listing.folders.push(entry.to_owned()),
                None => {}
            }
        }
        listing.folders.dedup();
        listing
    }

    fn is_xml_model(&self, _: &Path) -> bool {
        true
    }
}
