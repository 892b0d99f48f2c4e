//! Read-only copies of the entries of archives, so that any editor can open them.

use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::LazyLock;
use std::time::SystemTime;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::uris::{CACHE, write_cached};
use crate::archive;

/// Below this folder of the cache, a copy repeats the whole path of its entry.
const FOLDER: &str = "archives";

/// An editor tells the language by the extension, and MagicDraw's entries have none that it knows.
const XML_SUFFIX: &str = ".entry.xmi";

/// For each copy, the time and size of its archive when it was written. One reply may name an entry hundreds of times.
static WRITTEN: LazyLock<Mutex<FxHashMap<PathBuf, (SystemTime, u64)>>> =
    LazyLock::new(Mutex::default);

/// Writes a copy, if the path names an entry of an archive.
pub(super) fn copy_of(path: &Path) -> Option<PathBuf> {
    let (archive, entry) = archive::entry_at(path)?;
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

    let metadata = archive.metadata().ok()?;
    let version = (metadata.modified().ok()?, metadata.len());
    if WRITTEN.lock().get(&copy) == Some(&version) && copy.exists() {
        return Some(copy);
    }

    let bytes = archive::read_entry(archive, &entry).ok()?;
    if let Err(error) = write_cached(&copy, &bytes) {
        tracing::warn!("cannot write {copy:?}: {error}");
        return None;
    }
    WRITTEN.lock().insert(copy.clone(), version);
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
