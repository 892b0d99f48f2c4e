//! Reads, lists and replaces real files.

mod aliases;
mod writing;

use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use ocl_ide::{FileEncoding, MAX_INSTANCE_FILE_SIZE};
use ocl_ide::{FileSystem, Format, Listing, MAX_FILE_SIZE, ReadError, XmlKind, decode, sniff};
use ocl_ide::{ForeignFormat, is_archive, is_magicdraw_project};

pub(crate) use self::aliases::shared_inode;
pub(crate) use self::writing::{encode, rewrite, write_read_only};
use crate::{archive, huge_pages};

/// Enough for the root element, even after a long licence comment.
const HEAD_SIZE: usize = 32 << 10;

pub(crate) struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> Result<String, ReadError> {
        if let Some((archive, entry)) = archive::entry_at(path) {
            return Ok(decode(&archive::read_entry(archive, &entry)?).text);
        }
        if is_archive(path) {
            return archive::verify(path).map(|()| String::new());
        }
        if ForeignFormat::of_tool_file(path).is_some() {
            return open(path).map(|_| String::new());
        }
        Ok(decode(&read_bytes(path)?).text)
    }

    /// Links to folders are left out, as they may form a loop.
    fn list(&self, folder: &Path) -> Listing {
        let mut listing = Listing::default();
        if is_archive(folder) && folder.is_file() {
            listing.files = archive::entries(folder).unwrap_or_default();
            return listing;
        }

        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, Ok(kind)) = (entry.path(), entry.file_type()) else {
                continue;
            };
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if kind.is_file() || kind.is_symlink() && path.is_file() {
                listing.files.push(path);
            } else if kind.is_dir() && !holds_generated_files(&path) {
                listing.folders.push(path);
            }
        }
        listing
    }

    fn is_xml_model(&self, path: &Path) -> bool {
        if !has_extension(path, &["xml", "xmi"]) || archive::entry_at(path).is_some() {
            return true;
        }
        matches!(
            self.xml_kind(path),
            XmlKind::Ecore | XmlKind::Uml | XmlKind::Uml1
        )
    }

    fn xml_kind(&self, path: &Path) -> XmlKind {
        let Ok((file, _)) = open(path) else {
            return XmlKind::Other;
        };

        let mut head = Vec::new();
        match file.take(HEAD_SIZE as u64).read_to_end(&mut head) {
            Ok(_) => sniff(&decode(&head).text),
            Err(_) => XmlKind::Other,
        }
    }

    fn encoding(&self, path: &Path) -> FileEncoding {
        let bytes = match archive::entry_at(path) {
            Some((archive, entry)) => archive::read_entry(archive, &entry),
            None => read_bytes(path),
        };
        decode(&bytes.unwrap_or_default()).encoding
    }

    fn alias_target(&self, path: &Path) -> Option<PathBuf> {
        aliases::target(path)
    }
}

/// What lies below a folder, by name, without what is hidden, ignored or generated.
pub(crate) fn walk(folder: &Path) -> ignore::Walk {
    ignore::WalkBuilder::new(folder)
        .require_git(false)
        .sort_by_file_name(Ord::cmp)
        .filter_entry(|entry| !holds_generated_files(entry.path()))
        .build()
}

fn holds_generated_files(folder: &Path) -> bool {
    folder.ends_with("node_modules")
        || folder.ends_with("target") && folder.join("CACHEDIR.TAG").exists()
}

/// Whether a file that was only found in a folder is ours. Windows batch files end in `.cmd` too.
pub(crate) fn is_source(path: &Path) -> bool {
    let text = || Disk.read(path).unwrap_or_default();
    if is_magicdraw_project(path) || ForeignFormat::of_model(path, text).is_some() {
        return path.is_file();
    }

    let format = path
        .extension()
        .and_then(|extension| Format::from_extension(extension.to_str()?));
    format.is_some() && !has_extension(path, &["cmd"]) && path.is_file() && Disk.is_xml_model(path)
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| {
        extensions
            .iter()
            .any(|extension| own.eq_ignore_ascii_case(extension))
    })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let (file, size) = open(path)?;
    if has_extension(path, &["use", "ocl", "ecore", "uml"]) {
        huge_pages::note_model(size);
    }
    if size <= MAX_FILE_SIZE as u64 {
        return read_limited(file, size as usize);
    }
    if Disk.xml_kind(path) != XmlKind::Instances {
        return Err(ReadError::TooLarge);
    }
    if size > MAX_INSTANCE_FILE_SIZE as u64 {
        let limit = MAX_INSTANCE_FILE_SIZE >> 30;
        let reason = format!("it is larger than the limit of {limit} GB for an instance file");
        return Err(ReadError::Other(reason));
    }

    let mut bytes = Vec::with_capacity(size as usize + 1);
    let read = file.take(size).read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(read_error)
}

/// Reads to the end, but no further than the limit on a file's size.
pub(crate) fn read_limited(source: impl Read, expected_size: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::with_capacity(expected_size + 1);
    source
        .take(MAX_FILE_SIZE as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(read_error)?;
    if bytes.len() > MAX_FILE_SIZE {
        Err(ReadError::TooLarge)
    } else {
        Ok(bytes)
    }
}

/// Looks before it opens, since opening a pipe waits for a writer.
pub(crate) fn open(path: &Path) -> Result<(fs::File, u64), ReadError> {
    let metadata = fs::metadata(path).map_err(read_error)?;
    if !metadata.is_file() {
        let reason = if metadata.is_dir() {
            "it is a folder"
        } else {
            "it is a device or a pipe, not a file"
        };
        return Err(ReadError::Other(reason.to_owned()));
    }
    Ok((fs::File::open(path).map_err(read_error)?, metadata.len()))
}

pub(crate) fn read_error(error: io::Error) -> ReadError {
    match error.kind() {
        ErrorKind::NotFound
        | ErrorKind::NotADirectory
        | ErrorKind::InvalidFilename
        | ErrorKind::InvalidInput => ReadError::Missing,
        _ => ReadError::Other(reason(&error)),
    }
}

/// Such as "permission denied".
fn reason(error: &io::Error) -> String {
    let text = error.to_string().to_lowercase();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}
