//! Where the checkout and its build products are.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub(crate) struct Project {
    /// A shell whose current folder is `root`.
    pub(crate) sh: Shell,
    pub(crate) root: PathBuf,
    /// Cargo's target folder, wherever it is configured to be.
    pub(crate) target: PathBuf,
}

impl Project {
    pub(crate) fn locate() -> Result<Self> {
        let sh = Shell::new()?;
        let metadata = cmd!(sh, "cargo metadata --format-version 1 --no-deps").read()?;
        let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
        let path = |key: &str| {
            metadata[key]
                .as_str()
                .map(PathBuf::from)
                .with_context(|| format!("cargo reported no `{key}`"))
        };
        let root = path("workspace_root")?;
        let target = path("target_directory")?;
        sh.change_dir(&root);
        Ok(Self { sh, root, target })
    }

    /// Makes `folder` exist and be empty.
    pub(crate) fn fresh_folder(&self, folder: &Path) -> Result<PathBuf> {
        self.sh.remove_path(folder)?;
        Ok(self.sh.create_dir(folder)?)
    }

    pub(crate) fn copy_tree(&self, from: &Path, to: &Path) -> Result<()> {
        self.sh.create_dir(to)?;
        for entry in self.sh.read_dir(from)? {
            let copy = to.join(entry.strip_prefix(from)?);
            if entry.is_dir() {
                self.copy_tree(&entry, &copy)?;
            } else {
                self.sh.copy_file(&entry, &copy)?;
            }
        }
        Ok(())
    }

    /// Runs `install` unless `folder` already holds a finished installation of `version`.
    pub(crate) fn install_once(
        &self,
        folder: &Path,
        version: &str,
        install: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let stamp = folder.join(".installed");
        if self
            .sh
            .read_file(&stamp)
            .is_ok_and(|installed| installed == version)
        {
            return Ok(());
        }
        self.fresh_folder(folder)?;
        install()?;
        Ok(self.sh.write_file(stamp, version)?)
    }
}
