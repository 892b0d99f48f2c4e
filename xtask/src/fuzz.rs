//! `cargo xtask fuzz`: runs libFuzzer on `ocl-fuzz`, with stable Rust.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};
use std::{env, fs};

use anyhow::{Context, Result};
use xshell::cmd;

use crate::project::Project;

const KINDS: [&str; 9] = [
    "ocl",
    "use",
    "oclinecore",
    "soil",
    "ecore",
    "uml",
    "xmi",
    "puml",
    "expression",
];
const DIALECTS: [&str; 3] = ["ocl2", "use", "manifesto"];
/// Small inputs run faster, and the limits have tests of their own.
const MAX_INPUT_SIZE: u64 = 6000;

/// Set while Cargo calls this program in place of `rustc`.
const WRAPPING: &str = "XTASK_WRAPS_RUSTC";
const COVERAGE_FLAGS: [&str; 7] = [
    "-Copt-level=1",
    "-Cdebug-assertions",
    "-Coverflow-checks",
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
];

#[derive(clap::Args)]
#[group(skip)]
pub(crate) struct Options {
    /// The kinds of input, fuzzed together.
    #[arg(value_parser = KINDS, default_values = KINDS)]
    kinds: Vec<String>,
    #[arg(long, default_value_t = 10)]
    minutes: u32,
    /// A folder with more files to start from.
    #[arg(long, value_name = "FOLDER")]
    seeds: Vec<PathBuf>,
    /// Run one saved input, such as a finding, and stop.
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
}

/// Cargo wraps only the workspace's crates, so only they are instrumented and the dependencies are reused.
pub(crate) fn wrap_rustc_if_asked() -> Result<()> {
    if env::var_os(WRAPPING).is_none() {
        return Ok(());
    }
    let mut arguments = env::args_os().skip(1);
    let rustc = arguments.next().context("Cargo named no compiler")?;
    exit(
        Command::new(rustc)
            .args(arguments)
            .args(COVERAGE_FLAGS)
            .status()?
            .code()
            .unwrap_or(1),
    )
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let project = Project::locate()?;
    let sh = &project.sh;
    cmd!(sh, "cargo build --package ocl-fuzz --features libfuzzer")
        .env("RUSTC_WORKSPACE_WRAPPER", env::current_exe()?)
        .env(WRAPPING, "1")
        .run()?;
    let fuzzer = project.target.join("debug/ocl-fuzz");
    sh.set_var("OCL_FUZZ_KINDS", options.kinds.join(" "));
    if let Some(input) = &options.replay {
        return Ok(sh.cmd(fuzzer).arg(input.canonicalize()?).run()?);
    }
    let folder = sh.create_dir(project.target.join("fuzz"))?;
    let corpus = sh.create_dir(folder.join(options.kinds.join("-")))?;
    let own = ["test-data", "crates/ocl-fuzz/workspace"].map(|seeds| project.root.join(seeds));
    for seeds in own.iter().chain(&options.seeds) {
        add_seeds(seeds, &options.kinds, &corpus)?;
    }
    let mut findings = OsString::from("-artifact_prefix=");
    findings.push(folder.join(""));
    let limits = [
        format!("-max_total_time={}", options.minutes * 60),
        format!("-max_len={MAX_INPUT_SIZE}"),
    ];
    Ok(cmd!(
        sh,
        "{fuzzer} {corpus} {findings} {limits...} -timeout=30 -print_final_stats=1"
    )
    .run()?)
}

/// Copies the small files of these kinds, each under the header line that `ocl-fuzz` expects.
fn add_seeds(folder: &Path, kinds: &[String], corpus: &Path) -> Result<()> {
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let entry = entry?;
        let path = entry.path();
        let metadata = entry.metadata()?;
        let kind = kinds
            .iter()
            .find(|kind| path.extension().is_some_and(|it| it == kind.as_str()));
        if metadata.is_dir() {
            add_seeds(&path, kinds, corpus)?;
        } else if let Some(kind) = kind.filter(|_| metadata.len() < MAX_INPUT_SIZE) {
            let size = metadata.len() as usize;
            let dialect = match kind.as_str() {
                "use" | "soil" => "use",
                _ => DIALECTS[size % DIALECTS.len()],
            };
            let seed = [
                format!("{kind} {dialect} {}\n", size / 2).into_bytes(),
                fs::read(&path)?,
            ]
            .concat();
            fs::write(
                corpus.join(format!("{size}-{}", entry.file_name().display())),
                seed,
            )?;
        }
    }
    Ok(())
}
