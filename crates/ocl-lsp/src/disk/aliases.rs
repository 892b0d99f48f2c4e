//! The other names of a file: symbolic links, hard links, and its name in another letter case.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

/// The names in each folder that ignores case, so that naming all its files lists it once.
static LISTINGS: Mutex<BTreeMap<PathBuf, Listing>> = Mutex::new(BTreeMap::new());

#[derive(Default)]
struct Listing {
    modified: Option<SystemTime>,
    names: FxHashSet<OsString>,
}

/// A link's target, or the name under which the folder keeps this entry.
pub(super) fn target(path: &Path) -> Option<PathBuf> {
    if fs::symlink_metadata(path).ok()?.is_symlink() {
        return fs::read_link(path).ok();
    }

    let name = path.file_name()?.to_str()?;
    let other_case = if name.contains(|c: char| c.is_ascii_lowercase()) {
        name.to_ascii_uppercase()
    } else {
        name.to_lowercase()
    };
    if other_case == name || fs::symlink_metadata(path.with_file_name(other_case)).is_err() {
        return None;
    }
    stored_name(path.parent()?, name).map(PathBuf::from)
}

/// `None` if it is `name` itself.
fn stored_name(folder: &Path, name: &str) -> Option<OsString> {
    let modified = fs::metadata(folder).ok()?.modified().ok();
    let mut listings = LISTINGS.lock();
    let listing = listings.entry(folder.to_owned()).or_default();
    if listing.modified != modified || !listing.names.contains(OsStr::new(name)) {
        let entries = fs::read_dir(folder).ok()?.flatten();
        listing.names = entries.map(|entry| entry.file_name()).collect();
        listing.modified = modified;
    }
    if listing.names.contains(OsStr::new(name)) {
        return None;
    }

    let lower = name.to_lowercase();
    let mut names = listing.names.iter();
    names
        .find(|it| it.to_string_lossy().to_lowercase() == lower)
        .cloned()
}

/// The device and inode of a file that has several hard links.
#[cfg(unix)]
pub(crate) fn shared_inode(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;

    let metadata = fs::metadata(path).ok()?;
    (metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub(crate) fn shared_inode(_: &Path) -> Option<(u64, u64)> {
    None
}
