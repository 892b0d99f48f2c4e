//! Read-only copies of the entries of archives, so that any editor can open them.

use std::path::{Component, Path, PathBuf, Prefix};

use super::uris::{CACHE, write_cached};
use crate::archive;

/// Below this folder of the cache, a copy repeats the whole path of its entry.
const FOLDER: &str = "archives";

/// An editor tells the language by the extension, and MagicDraw's entries have none that it knows.
const XML_SUFFIX: &str = ".entry.xmi";

/// Writes a copy, if the path names an entry of an archive.
pub(super) fn copy_of(path: &Path) -> Option<PathBuf> {
    let (archive, entry) = archive::entry_at(path)?;
    let bytes = archive::read_entry(archive, &entry).ok()?;

    let mut copy = CACHE.join(FOLDER);
    for component in path.components() {
        match component {
            Component::Normal(name) => copy.push(name),
            Component::Prefix(prefix) => match prefix.kind() {
                Prefix::Disk(drive) => copy.push(char::from(drive).to_lowercase().to_string()),
                _ => return None,
            },
            _ => {}
        }
    }
    if ocl_ide::is_magicdraw_project(archive) {
        copy.as_mut_os_string().push(XML_SUFFIX);
    }

    if let Err(error) = write_cached(&copy, &bytes) {
        tracing::warn!("cannot write {copy:?}: {error}");
        return None;
    }
    Some(copy)
}

/// The entry that a copy stands for.
pub(super) fn original(copy: &Path) -> Option<PathBuf> {
    let rest = copy.strip_prefix(CACHE.join(FOLDER)).ok()?.to_str()?;
    let rest = rest.strip_suffix(XML_SUFFIX).unwrap_or(rest);
    if cfg!(windows) {
        let (drive, rest) = rest.split_at_checked(1)?;
        return Some(format!("{drive}:{rest}").into());
    }
    Some(Path::new("/").join(rest))
}
