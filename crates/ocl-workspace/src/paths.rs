//! Path arithmetic that never touches the disk.

use std::path::{Component, Path, PathBuf};

/// Removes `.` and `..`, so that one file has one path.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            other => normal.push(other),
        }
    }
    normal
}

/// Follows a path as a file writes it, with either kind of slash.
pub(crate) fn join(folder: &Path, written: &str) -> PathBuf {
    normalize(&folder.join(written.replace('\\', "/")))
}

/// How a file in `folder` would write the way to `target`.
pub(crate) fn relative(folder: &Path, target: &Path) -> String {
    let shared = folder
        .components()
        .zip(target.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = target
        .components()
        .skip(shared)
        .map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}
