//! `cargo xtask test-editors`: runs what `dist` packages in the real editors.

mod neovim;
pub(crate) mod system;
mod vscode;

use anyhow::{Result, ensure};

use crate::dist::{self, Dist};
use crate::project::Project;

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Test this editor only.
    editor: Option<Editor>,
    #[command(flatten)]
    dist: dist::Options,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Editor {
    Neovim,
    Vscode,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "the editor tests run on Linux only"
    );
    let project = Project::locate()?;
    let dist = Dist::build_server(&project, &options.dist)?;
    let tools = project.target.join("editor-tests");
    let wanted = |editor| options.editor.is_none_or(|only| only == editor);
    if wanted(Editor::Neovim) {
        neovim::test(&project, &tools, &dist.archive()?)?;
    }
    if wanted(Editor::Vscode) {
        vscode::test(&project, &tools, &dist.vsix()?)?;
    }
    Ok(())
}
