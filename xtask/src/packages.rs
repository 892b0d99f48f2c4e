//! `cargo xtask test-packages`: installs the program in each way that a user can, outside the checkout.

use std::env::consts::EXE_SUFFIX;
use std::path::Path;

use anyhow::{Result, ensure};
use xshell::{Cmd, Shell, cmd};

use crate::dist::{self, Dist};
use crate::project::Project;
use crate::python;

const UV_VERSION: &str = "0.13.8";
const PRE_COMMIT_VERSION: &str = "4.7.0";

/// What `check` says of the mistake in `docs/example`.
const REMEDY: &str = "did you mean `mileage`?";

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// Also test `cargo install --git` and the pre-commit hooks, which each build the last commit.
    #[arg(long)]
    from_source: bool,
    #[command(flatten)]
    dist: dist::Options,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let project = Project::locate()?;
    let dist = Dist::build_server(&project, &options.dist)?;

    let scratch = project.sh.create_temp_dir()?;
    let user = User::new(&project, scratch.path())?;
    user.unpacks(&dist.archive()?)?;
    user.installs_wheel(&dist.wheel()?)?;
    if options.from_source {
        user.installs_with_cargo()?;
        user.runs_hooks()?;
    }
    Ok(())
}

struct User<'a> {
    project: &'a Project,
    home: &'a Path,
    /// In a copy of the example.
    sh: Shell,
}

impl<'a> User<'a> {
    fn new(project: &'a Project, home: &'a Path) -> Result<Self> {
        let example = home.join("example");
        project.copy_tree(&project.root.join("docs/example"), &example)?;

        let sh = Shell::new()?;
        sh.change_dir(example);
        // The builds from source share the checkout's compiled dependencies.
        sh.set_var("CARGO_TARGET_DIR", &project.target);
        Ok(Self { project, home, sh })
    }

    fn unpacks(&self, archive: &Path) -> Result<()> {
        let folder = self.sh.create_dir(self.home.join("archive"))?;
        cmd!(
            self.sh,
            "tar --extract --strip-components 1 --file {archive} --directory {folder}"
        )
        .run()?;

        let binary = folder.join(format!("ocl-lsp{EXE_SUFFIX}"));
        finds_the_mistake(cmd!(self.sh, "{binary} check"))
    }

    fn installs_wheel(&self, wheel: &Path) -> Result<()> {
        let folder = self.home.join("pip");
        python::install(&self.sh, wheel.as_os_str(), &folder)?;
        let binary = python::program(&folder, "ocl-lsp");
        finds_the_mistake(cmd!(self.sh, "{binary} check"))?;

        let uvx = python::program(&python::tool(self.project, "uv", UV_VERSION)?, "uvx");
        finds_the_mistake(cmd!(
            self.sh,
            "{uvx} --offline --no-cache --from {wheel} ocl-lsp check"
        ))
    }

    fn installs_with_cargo(&self) -> Result<()> {
        let folder = self.home.join("cargo");
        let url = self.repository_url();
        cmd!(
            self.sh,
            "cargo install --quiet --debug --locked --root {folder} --git {url} ocl-lsp"
        )
        .run()?;

        let binary = folder.join(format!("bin/ocl-lsp{EXE_SUFFIX}"));
        finds_the_mistake(cmd!(self.sh, "{binary} check"))
    }

    fn runs_hooks(&self) -> Result<()> {
        let sh = &self.sh;
        let url = self.repository_url();
        let commit = cmd!(self.project.sh, "git rev-parse HEAD").read()?;
        let hooks = "[{id: ocl-check}, {id: ocl-fmt}]";
        let config = format!("repos: [{{repo: '{url}', rev: '{commit}', hooks: {hooks}}}]\n");
        sh.write_file(".pre-commit-config.yaml", config)?;
        cmd!(sh, "git init --quiet").run()?;
        cmd!(sh, "git add .").run()?;

        let installed = python::tool(self.project, "pre-commit", PRE_COMMIT_VERSION)?;
        let pre_commit = python::program(&installed, "pre-commit");
        sh.set_var("PYTHONPATH", installed);
        sh.set_var("PRE_COMMIT_HOME", self.home.join("pre-commit"));
        sh.set_var("MATURIN_PEP517_ARGS", "--profile dev");
        finds_the_mistake(cmd!(sh, "{pre_commit} run ocl-check"))?;

        let mended = sh.read_file("rental.ocl")?.replace("milage", "mileage");
        sh.write_file("rental.ocl", mended.replace(" < ", "<"))?;
        cmd!(sh, "{pre_commit} run --all-files ocl-check").run()?;
        cmd!(sh, "{pre_commit} run --all-files ocl-fmt")
            .ignore_status()
            .run()?;
        ensure!(
            sh.read_file("rental.ocl")? == mended,
            "the hook did not format the file"
        );
        Ok(())
    }

    fn repository_url(&self) -> String {
        format!("file://{}", self.project.root.display())
    }
}

fn finds_the_mistake(check: Cmd<'_>) -> Result<()> {
    eprintln!("$ {check}");
    let check = check.ignore_status();
    let output = check.output()?;
    let stdout = String::from_utf8_lossy(&output.stdout);
    let stderr = String::from_utf8_lossy(&output.stderr);
    ensure!(
        output.status.code() == Some(1) && stdout.contains(REMEDY),
        "`{check}` did not report the example's mistake ({}):\n{stdout}{stderr}",
        output.status
    );
    Ok(())
}
