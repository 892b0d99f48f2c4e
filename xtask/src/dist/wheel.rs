//! The wheel, which puts the binary on the `PATH` of a Python environment.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::cmd;

use super::Dist;
use crate::{notices, python};

const MATURIN_VERSION: &str = "1.16.0";
/// `license-files` in `pyproject.toml` takes this in, if it lies beside our own licences.
const NOTICES_FILE: &str = "LICENSE-THIRD-PARTY";

impl Dist<'_> {
    pub(crate) fn wheel(&self) -> Result<PathBuf> {
        let Self {
            project,
            profile,
            folder,
            ..
        } = self;
        let sh = &project.sh;
        let installed = python::tool(project, "maturin", MATURIN_VERSION)?;
        let maturin = python::program(&installed, "maturin");

        sh.write_file(NOTICES_FILE, notices::render(&self.notices))?;
        let built = cmd!(sh, "{maturin} build --profile {profile} --out {folder}").run();
        sh.remove_path(NOTICES_FILE)?;
        built?;

        let mut products = sh.read_dir(folder)?.into_iter();
        products
            .find(|path| path.extension().is_some_and(|it| it == "whl"))
            .context("maturin wrote no wheel")
    }
}
