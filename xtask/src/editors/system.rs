//! The system packages that the editor tests need.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

pub(super) fn find_program(name: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
}

/// The path of `program`, after installing Debian's `packages` if it is missing.
pub(crate) fn require_program(sh: &Shell, program: &str, packages: &[&str]) -> Result<PathBuf> {
    if find_program(program).is_none() {
        install(sh, packages)?;
    }
    find_program(program).with_context(|| format!("`{program}` is not on PATH"))
}

/// Installs as root or in CI. On a contributor's own machine, it asks them to.
pub(super) fn install(sh: &Shell, packages: &[&str]) -> Result<()> {
    let is_root = cmd!(sh, "id -u").read()? == "0";
    ensure!(
        find_program("apt-get").is_some() && (is_root || env::var_os("CI").is_some()),
        "install these packages (Debian's names), then run this again: {}",
        packages.join(" ")
    );
    let launcher = if is_root { "env" } else { "sudo" };
    cmd!(sh, "{launcher} apt-get update -qq").run()?;
    Ok(cmd!(
        sh,
        "{launcher} apt-get install -y -qq --no-install-recommends {packages...}"
    )
    .run()?)
}
