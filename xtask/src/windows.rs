//! `cargo xtask test-windows`: builds the binary and its tests for Windows, and runs them under Wine.
//!
//! Everything comes from Debian 12's packages. They hold no current standard library for Windows, so
//! Debian's own compiler builds one from its source.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::editors::system;
use crate::project::Project;

const TARGET: &str = "x86_64-pc-windows-gnu";
const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";

/// The compiler, Cargo, and the libraries that they load.
const TOOLCHAIN: [&str; 12] = [
    "cargo-web",
    "libgit2-1.5",
    "libhttp-parser2.9",
    "libllvm22",
    "libmbedcrypto7",
    "libmbedtls14",
    "libmbedx509-1",
    "libstd-rust-web-1.96",
    "libstd-rust-web-dev",
    "libz3-4",
    "rust-web-src",
    "rustc-web",
];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Passed on to `cargo test`, such as a part of a test's name.
    #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
    arguments: Vec<String>,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    ensure!(
        cfg!(target_os = "linux"),
        "this task is for Debian 12; on Windows, run `cargo test`"
    );
    let project = Project::locate()?;
    let tools = project.target.join("windows-tests");
    let sh = project.sh.clone();

    system::require_program(&sh, C_COMPILER, &["gcc-mingw-w64-x86-64-win32"])?;
    system::require_program(&sh, "wine", &["wine", "wine64"])?;
    let toolchain = unpack_toolchain(&project, &tools.join("rust"))?;
    prepare_wine(&project, &sh, &tools.join("wine"))?;

    let libraries = ["lib/x86_64-linux-gnu", "lib"].map(|it| toolchain.join(it));
    sh.set_var("LD_LIBRARY_PATH", env::join_paths(libraries)?);
    sh.set_var("RUSTC", toolchain.join("bin/rustc"));
    sh.set_var("RUSTC_BOOTSTRAP", "1");
    sh.set_var("CARGO_TARGET_DIR", tools.join("build"));
    sh.set_var("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");

    let cargo = toolchain.join("bin/cargo");
    let build = [
        "-Zbuild-std=std,panic_unwind",
        "--config=profile.dev.package.'*'.opt-level=0",
    ];
    let arguments = &options.arguments;
    cmd!(
        sh,
        "{cargo} test --locked --no-fail-fast --target {TARGET} {build...} {arguments...}"
    )
    .run()?;
    Ok(())
}

/// It is not installed, since it would hide the usual toolchain. Returns the folder that holds `bin`.
fn unpack_toolchain(project: &Project, folder: &Path) -> Result<PathBuf> {
    project.install_once(folder, &TOOLCHAIN.join(" "), || {
        let sh = project.sh.clone();
        let downloads = sh.create_temp_dir()?;
        sh.change_dir(downloads.path());
        cmd!(sh, "apt-get download -qq {TOOLCHAIN...}").run()?;

        for package in sh.read_dir(".")? {
            cmd!(sh, "dpkg --extract {package} {folder}").run()?;
        }
        Ok(())
    })?;
    Ok(folder.join("usr"))
}

fn prepare_wine(project: &Project, sh: &Shell, prefix: &Path) -> Result<()> {
    sh.set_var("WINEPREFIX", prefix);
    sh.set_var("WINEDEBUG", "-all");
    // Wine would offer to download .NET and a browser engine.
    sh.set_var("WINEDLLOVERRIDES", "mscoree,mshtml=");
    // File names that are not ASCII need it.
    sh.set_var("LC_ALL", "C.UTF-8");

    let version = cmd!(sh, "wine --version").ignore_stderr().read()?;
    project.install_once(prefix, &version, || {
        cmd!(sh, "wine wineboot --init").run()?;

        let source = project.root.join("xtask/src/windows/random.c");
        let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
        cmd!(sh, "{C_COMPILER} -shared -o {library} {source} -ladvapi32").run()?;
        Ok(())
    })
}
