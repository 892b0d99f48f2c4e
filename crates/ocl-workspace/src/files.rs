//! Files and folders as inputs. A file is read only when a query first asks for its content.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use ocl_model::{FileEncoding, Format};
use ocl_syntax::TextSize;

use crate::archives::{is_magicdraw_model, is_magicdraw_project};
use crate::database::options;
use crate::patterns::walk;
use crate::{
    BUILTIN_FOLDER, Code, Db, Diagnostic, Listing, MAX_FILE_SIZE, ReadError, folder_settings,
};

/// A file, whether or not it exists, under one of its paths.
#[salsa::input(debug)]
#[derive(PartialOrd, Ord)]
pub struct File {
    #[returns(deref)]
    pub path: PathBuf,
    #[returns(copy)]
    pub(crate) named_format: Option<Format>,
    pub(crate) source: Source,
}

#[derive(Debug, Clone)]
pub enum Source {
    /// Setting this again makes the file be read again.
    Disk,
    /// An editor's buffer, or a built-in text.
    Memory(Arc<str>),
}

#[salsa::input(debug)]
pub struct Folder {
    #[returns(deref)]
    pub(crate) path: PathBuf,
    /// Setting this makes the folder be listed again.
    pub(crate) stamp: (),
}

impl File {
    pub fn format(self, db: &dyn Db) -> Format {
        self.named_format(db)
            .unwrap_or_else(|| guessed_format(db, self))
    }

    pub fn is_builtin(self, db: &dyn Db) -> bool {
        self.path(db).starts_with(BUILTIN_FOLDER)
    }

    /// Whether this is an `ocl.toml`, or a file that one could extend.
    pub fn is_settings(self, db: &dyn Db) -> bool {
        is_settings_path(self.path(db))
    }

    /// Whether the file is this one or lies below it, by the path that it goes by or by its real one.
    pub(crate) fn lies_in(self, db: &dyn Db, folder: &Path) -> bool {
        let path = self.path(db);
        path.starts_with(folder) || db.real_path(path).starts_with(db.real_path(folder))
    }

    pub fn exists(self, db: &dyn Db) -> bool {
        read_error(db, self) != Some(&ReadError::Missing)
    }

    pub fn name(self, db: &dyn Db) -> String {
        self.path(db)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub(crate) fn folder(self, db: &dyn Db) -> &Path {
        let path = self.path(db);
        path.parent().unwrap_or(path)
    }
}

pub(crate) fn is_settings_path(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == "toml")
}

pub(crate) fn format_of(path: &Path) -> Option<Format> {
    if path.parent().is_some_and(is_magicdraw_project) {
        return is_magicdraw_model(path).then_some(Format::Xml);
    }
    Format::from_extension(path.extension()?.to_str()?)
}

/// EMF lets a model choose the extension of its instance files, and USE runs a script under any.
#[salsa::tracked(returns(copy))]
fn guessed_format(db: &dyn Db, file: File) -> Format {
    let text = text(db, file);
    let is_named_as_objects = || options(db).objects.iter().any(|it| db.file(it) == file);

    if text.trim_start().starts_with('<') {
        Format::Xml
    } else if looks_like_script(text) || is_named_as_objects() {
        Format::Script
    } else {
        Format::Ocl
    }
}

/// A statement comes before anything that a constraint file starts with.
fn looks_like_script(text: &str) -> bool {
    for line in text.split(['\n', '\r']).map(str::trim_start) {
        if line.starts_with('!') {
            return true;
        }
        if let Some("context" | "package" | "import" | "model") = line.split_whitespace().next() {
            return false;
        }
    }
    false
}

/// Empty if the file cannot be read.
pub fn text(db: &dyn Db, file: File) -> &Arc<str> {
    static EMPTY: LazyLock<Arc<str>> = LazyLock::new(Arc::default);
    content(db, file).as_ref().unwrap_or(&EMPTY)
}

/// The line of an offset, counted from 1, for a message that names a place.
pub fn line_number(text: &str, offset: TextSize) -> usize {
    let before = text.bytes().take(offset.into());
    before.filter(|&byte| byte == b'\n').count() + 1
}

#[salsa::tracked(returns(as_ref))]
pub fn read_error(db: &dyn Db, file: File) -> Option<ReadError> {
    content(db, file).as_ref().err().cloned()
}

#[salsa::tracked]
fn content(db: &dyn Db, file: File) -> Result<Arc<str>, ReadError> {
    read_once(db, file)
}

/// Reads a file without keeping its text.
pub fn read_once(db: &dyn Db, file: File) -> Result<Arc<str>, ReadError> {
    match file.source(db) {
        Source::Disk => db.file_system().read(file.path(db)).map(Arc::from),
        Source::Memory(text) if text.len() > MAX_FILE_SIZE => Err(ReadError::TooLarge),
        Source::Memory(text) => Ok(text.clone()),
    }
}

/// How the file spells its text. A buffer is the editor's own reading, so it counts as UTF-8.
#[salsa::tracked]
pub fn encoding(db: &dyn Db, file: File) -> FileEncoding {
    if matches!(file.source(db), Source::Memory(_)) || text(db, file).is_ascii() {
        return FileEncoding::default();
    }
    db.file_system().encoding(file.path(db))
}

pub(crate) fn encoding_problem(db: &dyn Db, file: File) -> Option<Diagnostic> {
    let (range, finding) = encoding(db, file).doubt()?;
    let message = format!("{finding}; save the file as UTF-8");
    Some(Diagnostic::new(Code::UncertainEncoding, range, message))
}

/// The paths below a folder that its settings do not exclude, and whose extension names no format.
pub fn paths_of_unknown_format<'db>(db: &'db dyn Db, folder: &Path) -> Vec<&'db Path> {
    let settings = folder_settings(db, folder);
    let mut paths = walk(db, folder, |below| !settings.excludes(below)).files;
    paths.retain(|path| format_of(path).is_none() && !settings.excludes(path));
    paths
}

/// Sorted by name.
#[salsa::tracked]
pub(crate) fn listing(db: &dyn Db, folder: Folder) -> Listing {
    folder.stamp(db);
    let mut listing = db.file_system().list(folder.path(db));
    listing.files.sort();
    listing.folders.sort();
    listing
}
