//! Tests the `.vsix` in the VS Code workbench, served by code-server to headless Chromium.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::system;
use crate::npm::{self, NPM};
use crate::project::Project;

/// Holds VS Code 1.100.3 and runs on Node.js 20. It locks its own dependencies.
const CODE_SERVER: &str = "code-server@4.100.3";
const MERMAID: &str = "mermaid@12.4.1";

pub(super) fn test(project: &Project, tools: &Path, vsix: &Path) -> Result<()> {
    let sh = npm::extension_shell(project)?;
    cmd!(sh, "{NPM} run test:grammars").run()?;

    sh.set_var("OCL_TEST_BROWSER", browser(&sh)?);
    test_diagrams(project, &sh, tools)?;

    let screenshots = project.fresh_folder(&tools.join("screenshots"))?;
    cmd!(sh, "{NPM} run test:workbench")
        .env(
            "OCL_TEST_CODE_SERVER",
            install_code_server(project, &tools.join("code-server"))?,
        )
        .env("OCL_TEST_SCREENSHOTS", &screenshots)
        .env("OCL_TEST_VSIX", vsix)
        .run()
        .with_context(|| format!("see the screenshots in `{}`", screenshots.display()))
}

/// The panel's page by itself, and the tools that read what `ocl-lsp diagram` writes.
fn test_diagrams(project: &Project, sh: &Shell, tools: &Path) -> Result<()> {
    system::require_program(sh, "dot", &["graphviz"])?;
    system::require_program(sh, "plantuml", &["plantuml"])?;
    let mermaid = install_mermaid(project, &tools.join("mermaid"))?;

    Ok(cmd!(sh, "{NPM} run test:diagrams")
        .env("OCL_TEST_MERMAID", mermaid)
        .env("OCL_TEST_SERVER", sh.current_dir().join("server/ocl-lsp"))
        .run()?)
}

/// Its browser bundle holds all that it depends on, so only that one file is unpacked.
fn install_mermaid(project: &Project, folder: &Path) -> Result<PathBuf> {
    let bundle = "package/dist/mermaid.min.js";
    project.install_once(folder, MERMAID, || {
        let sh = project.sh.clone();
        sh.change_dir(folder);
        let archive = cmd!(sh, "{NPM} pack --silent --ignore-scripts {MERMAID}").read()?;
        Ok(cmd!(sh, "tar --extract --file {archive} {bundle}").run()?)
    })?;
    Ok(folder.join(bundle))
}

fn browser(sh: &Shell) -> Result<PathBuf> {
    match system::find_program("google-chrome") {
        Some(chrome) => Ok(chrome),
        None => system::require_program(sh, "chromium", &["chromium", "fonts-dejavu-core"]),
    }
}

/// Install scripts would download binaries, so they are skipped and the native modules are compiled.
fn install_code_server(project: &Project, folder: &Path) -> Result<PathBuf> {
    let package = folder.join("node_modules/code-server");
    project.install_once(folder, CODE_SERVER, || {
        let sh = project.sh.clone();
        let ripgrep = system::require_program(&sh, "rg", &["ripgrep"])?;
        system::require_program(&sh, "g++", &["g++"])?;
        system::require_program(&sh, "make", &["make"])?;
        use_local_node_headers(&sh)?;
        sh.set_var("npm_config_build_from_source", "true");
        sh.set_var("JOBS", "max");
        let flags = [
            "--ignore-scripts",
            "--no-audit",
            "--no-fund",
            "--loglevel=error",
        ];

        sh.change_dir(folder);
        sh.write_file("package.json", "{}")?;
        cmd!(sh, "{NPM} install {flags...} {CODE_SERVER}").run()?;
        cmd!(sh, "{NPM} rebuild argon2").run()?;

        sh.change_dir(package.join("lib/vscode"));
        cmd!(sh, "{NPM} install --omit=dev {flags...}").run()?;
        cmd!(sh, "{NPM} rebuild @vscode/spdlog native-watchdog").run()?;
        let binaries = sh.create_dir("node_modules/@vscode/ripgrep/bin")?;
        Ok(sh.copy_file(ripgrep, binaries)?)
    })?;
    Ok(package.join("out/node/entry.js"))
}

/// Spares node-gyp a download when the headers are installed beside Node.js.
fn use_local_node_headers(sh: &Shell) -> Result<()> {
    let node = PathBuf::from(cmd!(sh, "node --print process.execPath").read()?);
    if let Some(prefix) = node
        .ancestors()
        .find(|prefix| prefix.join("include/node").is_dir())
    {
        sh.set_var("npm_config_nodedir", prefix);
    }
    Ok(())
}
