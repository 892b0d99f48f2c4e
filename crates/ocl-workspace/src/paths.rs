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
pub fn relative(folder: &Path, target: &Path) -> String {
    let shared = shared_depth(folder, target);
    let up = folder.components().skip(shared).map(|_| "..".into());
    let down = target
        .components()
        .skip(shared)
        .map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

/// Whether the path has one of these extensions, in upper or lower case.
pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions.iter().any(|it| own.eq_ignore_ascii_case(it))
}

/// How many parts two paths have in common at their start.
pub(crate) fn shared_depth(a: &Path, b: &Path) -> usize {
    let pairs = a.components().zip(b.components());
    pairs.take_while(|(a, b)| a == b).count()
}
