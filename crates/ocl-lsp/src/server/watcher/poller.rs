//! Looks at single paths now and then, where watching the folder around them would cost too much.
//!
//! An `ocl.toml` may appear in any folder up to the root. On macOS a watch on a folder reports
//! everything below it, and on Windows it keeps the folders around it from being renamed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

#[derive(Default)]
pub(super) struct Poller {
    seen: BTreeMap<PathBuf, Entry>,
}

#[derive(PartialEq)]
enum Entry {
    Missing,
    /// Its time would change with every file in it.
    Folder,
    FileOrLink {
        size: u64,
        modified: Option<SystemTime>,
    },
}

impl Poller {
    /// Returns the paths that are new to it.
    pub(super) fn follow(&mut self, paths: BTreeSet<PathBuf>) -> Vec<PathBuf> {
        self.seen.retain(|path, _| paths.contains(path));

        let mut added = Vec::new();
        for path in paths {
            if !self.seen.contains_key(&path) {
                self.seen.insert(path.clone(), entry_at(&path));
                added.push(path);
            }
        }
        added
    }

    /// The paths that differ from when it last looked.
    pub(super) fn changed(&mut self) -> Vec<PathBuf> {
        let mut changed = Vec::new();
        for (path, seen) in &mut self.seen {
            let entry = entry_at(path);
            if entry != *seen {
                *seen = entry;
                changed.push(path.clone());
            }
        }
        changed
    }
}

fn entry_at(path: &Path) -> Entry {
    match path.symlink_metadata() {
        Err(_) => Entry::Missing,
        Ok(metadata) if metadata.is_dir() => Entry::Folder,
        Ok(metadata) => Entry::FileOrLink {
            size: metadata.len(),
            modified: metadata.modified().ok(),
        },
    }
}
