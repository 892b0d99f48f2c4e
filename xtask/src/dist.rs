//! `cargo xtask dist`: the release archive, the wheel and the `.vsix`, for the machine that builds them.

mod wheel;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use xshell::cmd;

use crate::notices::{self, Notice};
use crate::npm::{self, NPM};
use crate::project::Project;

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];

/// Each shell, and the file name under which it looks for completions.
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "ocl-lsp.bash"),
    ("fish", "ocl-lsp.fish"),
    ("powershell", "_ocl-lsp.ps1"),
    ("zsh", "_ocl-lsp"),
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Package the debug binary, which builds faster.
    #[arg(long)]
    debug: bool,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let project = Project::locate()?;
    let profile = if options.debug { "dev" } else { "ship" };
    let dist = Dist::build(&project, profile)?;
    for product in [dist.archive()?, dist.wheel()?, dist.vsix()?] {
        println!("{}", product.display());
    }
    Ok(())
}

/// A built server, and the folder that its packages go to.
pub(crate) struct Dist<'a> {
    project: &'a Project,
    profile: &'static str,
    server: PathBuf,
    folder: PathBuf,
    /// Of the crates in the server.
    notices: Vec<Notice>,
}

impl<'a> Dist<'a> {
    /// For a test, which should not wait for the slowest optimisations.
    pub(crate) fn build_server(project: &'a Project, options: &Options) -> Result<Self> {
        Self::build(project, if options.debug { "dev" } else { "release" })
    }

    fn build(project: &'a Project, profile: &'static str) -> Result<Self> {
        let output = if profile == "dev" { "debug" } else { profile };
        cmd!(
            project.sh,
            "cargo build --locked --package ocl-lsp --profile {profile}"
        )
        .run()?;
        let server = project
            .target
            .join(output)
            .join(format!("ocl-lsp{EXE_SUFFIX}"));
        let folder = project.fresh_folder(&project.target.join("dist"))?;
        Ok(Self {
            project,
            profile,
            server,
            folder,
            notices: notices::of_crates(&project.sh)?,
        })
    }

    pub(crate) fn archive(&self) -> Result<PathBuf> {
        let sh = &self.project.sh;
        let name = format!(
            "ocl-lsp-{VERSION}-{}",
            cmd!(sh, "rustc --print host-tuple").read()?
        );
        let staging = sh.create_temp_dir()?;
        self.stage_archive(&staging.path().join(&name))?;

        let archive = self.folder.join(format!(
            "{name}.{}",
            if cfg!(windows) { "zip" } else { "tar.gz" }
        ));
        let staging = staging.path();
        cmd!(
            sh,
            "tar --create --auto-compress --file {archive} --directory {staging} {name}"
        )
        .run()?;
        Ok(archive)
    }

    fn stage_archive(&self, folder: &Path) -> Result<()> {
        let Self {
            project, server, ..
        } = self;
        let sh = &project.sh;
        sh.create_dir(folder)?;
        sh.copy_file(server, folder)?;
        for file in LICENCES.into_iter().chain(["README.md"]) {
            sh.copy_file(file, folder)?;
        }
        sh.write_file(folder.join(notices::FILE), notices::render(&self.notices))?;
        for (shell, file) in COMPLETIONS {
            let script = cmd!(sh, "{server} completions {shell}").read()?;
            sh.write_file(folder.join("completions").join(file), script + "\n")?;
        }
        project.copy_tree(&project.root.join("docs"), &folder.join("docs"))?;
        project.copy_tree(&project.root.join("editors/neovim"), &folder.join("neovim"))?;
        Ok(sh.remove_path(folder.join("neovim/tests"))?)
    }

    pub(crate) fn vsix(&self) -> Result<PathBuf> {
        let sh = npm::extension_shell(self.project)?;
        let bundled = self
            .project
            .fresh_folder(&sh.current_dir().join("server"))?;
        sh.copy_file(&self.server, &bundled)?;
        for licence in LICENCES {
            sh.copy_file(self.project.root.join(licence), &bundled)?;
        }
        let of_extension = notices::of_npm_packages(&sh)?;
        sh.write_file(
            bundled.join(notices::FILE),
            notices::render(self.notices.iter().chain(&of_extension)),
        )?;
        let platform = vscode_platform()?;
        let vsix = self
            .folder
            .join(format!("ocl-lsp-{VERSION}-{platform}.vsix"));
        cmd!(
            sh,
            "{NPM} run package -- {VERSION} --target {platform} --out {vsix}"
        )
        .run()?;
        Ok(vsix)
    }
}

fn vscode_platform() -> Result<&'static str> {
    Ok(match (OS, ARCH) {
        ("linux", "x86_64") => "linux-x64",
        ("linux", "aarch64") => "linux-arm64",
        ("macos", "x86_64") => "darwin-x64",
        ("macos", "aarch64") => "darwin-arm64",
        ("windows", "x86_64") => "win32-x64",
        ("windows", "aarch64") => "win32-arm64",
        _ => bail!("VS Code has no platform for {OS} on {ARCH}"),
    })
}
