//! A code host places a finding by its path from the root of the repository.

use std::env;
use std::path::{Path, PathBuf};

pub(super) struct Repository {
    current_folder: PathBuf,
    root: PathBuf,
}

impl Repository {
    /// Outside any repository, the current folder stands for its root.
    pub(super) fn around_current_folder() -> Repository {
        let current_folder = env::current_dir().unwrap_or_default();
        let root = checkout(&current_folder)
            .or_else(|| github_workspace(&current_folder))
            .unwrap_or(&current_folder)
            .to_owned();
        Repository {
            current_folder,
            root,
        }
    }

    /// The path from the root, with `/` on every system. `None` for a file outside the repository.
    pub(super) fn path_of(&self, name: &str) -> Option<String> {
        let path = self.current_folder.join(name);
        let below = path.strip_prefix(&self.root).ok()?;
        let parts: Vec<_> = below.iter().map(|it| it.to_string_lossy()).collect();
        Some(parts.join("/"))
    }
}

fn checkout(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|it| it.join(".git").exists())
}

/// A runner that has no Git unpacks the repository there, without `.git`.
fn github_workspace(folder: &Path) -> Option<&Path> {
    let workspace = Path::new(&env::var_os("GITHUB_WORKSPACE")?)
        .canonicalize()
        .ok()?;
    folder
        .ancestors()
        .find(|it| it.canonicalize().is_ok_and(|real| real == workspace))
}
