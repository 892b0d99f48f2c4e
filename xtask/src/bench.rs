//! Measures the release binary from outside: whole commands, and the server through its protocol.

mod client;
mod editing;
mod finding;
mod growth;
mod instances;
mod models;
mod process;
mod snapshots;

use std::path::{Path, PathBuf};

use anyhow::Result;
use xshell::cmd;

use self::models::Shape;
pub(crate) use self::process::{Probe, probe};
use self::process::{Usage, measure};
use crate::project::Project;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The parts to run [default: all]
    #[arg(value_enum)]
    parts: Vec<Part>,
    /// Measure this binary instead of building one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Measure this USE model too (repeatable)
    #[arg(long = "model", value_name = "FILE")]
    models: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// A cold `check` of each model
    Check,
    /// Keystrokes, hover and completion in each model
    Edit,
    /// What ten times the input costs
    Scale,
    /// The server's memory over 10,000 edits
    Memory,
    /// Ten invariants on 10,000 and on 100,000 objects
    Eval,
    /// Fourteen invariants on instance files of up to a million objects
    Instances,
    /// `find` and `check --verify`
    Find,
}

struct Bench {
    project: Project,
    binary: PathBuf,
    folder: PathBuf,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let absolute = |paths: &[PathBuf]| {
        paths
            .iter()
            .map(std::path::absolute)
            .collect::<Result<Vec<_>, _>>()
    };
    let given_binary = absolute(options.binary.as_slice())?.pop();
    let given_models = absolute(&options.models)?;
    let project = Project::locate()?;
    if given_binary.is_none() {
        cmd!(
            project.sh,
            "cargo build --release --locked --package ocl-lsp"
        )
        .run()?;
    }
    let built = project
        .target
        .join("release/ocl-lsp")
        .with_extension(std::env::consts::EXE_EXTENSION);
    let folder = project.fresh_folder(&project.target.join("bench"))?;
    let bench = Bench {
        project,
        binary: given_binary.unwrap_or(built),
        folder,
    };

    let generated = [("small", 3), ("medium", 100), ("large", 2000)].into_iter();
    let write = |(name, classes)| {
        bench.write(
            &format!("{name}/{name}.use"),
            &models::use_model(Shape::of(classes)),
        )
    };
    let mut models = generated.map(write).collect::<Result<Vec<_>>>()?;
    models.extend(given_models);
    let wants = |part| options.parts.is_empty() || options.parts.contains(&part);
    if wants(Part::Check) {
        bench.checks(&models)?;
    }
    if wants(Part::Edit) {
        editing::latencies(&bench.binary, &models[1..])?;
    }
    if wants(Part::Scale) {
        growth::table(&bench)?;
    }
    if wants(Part::Eval) {
        bench.evaluation()?;
    }
    if wants(Part::Find) {
        finding::searches(&bench)?;
    }
    if wants(Part::Instances) {
        bench.instance_files()?;
    }
    if wants(Part::Memory) {
        editing::memory(&bench.binary, &models[1])?;
    }
    Ok(())
}

/// Such as `large.use, 3100 KB`.
fn describe(model: &Path) -> Result<String> {
    let size = std::fs::metadata(model)?.len().div_ceil(1000);
    Ok(format!(
        "{}, {size} KB",
        model.file_name().unwrap_or_default().display()
    ))
}

impl Bench {
    fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        self.project.sh.write_file(&path, text)?;
        Ok(path)
    }

    fn check(&self, path: &Path, exit_code: i32) -> Result<Usage> {
        measure(
            &self.binary,
            &[
                "check".as_ref(),
                "--format".as_ref(),
                "short".as_ref(),
                path.as_ref(),
            ],
            exit_code,
        )
    }

    fn checks(&self, models: &[PathBuf]) -> Result<()> {
        println!("\n| input | `check` | peak memory | `gzip -6` |\n|---|---|---|---|");
        for model in models {
            let gzip = measure("gzip".as_ref(), &["-6c".as_ref(), model.as_ref()], 0)?;
            let Usage {
                milliseconds,
                megabytes,
                ..
            } = self.check(model, 0)?;
            println!(
                "| {} | {milliseconds:.1} ms | {megabytes:.0} MB | {:.1} ms |",
                describe(model)?,
                gzip.milliseconds
            );
        }
        Ok(())
    }

    fn evaluation(&self) -> Result<()> {
        println!("\n| objects | script | `check --objects` | peak memory |\n|---|---|---|---|");
        let model = self.write("eval/parcels.use", snapshots::MODEL)?;
        for objects in [10_000, 100_000] {
            let script = self.write("eval/parcels.soil", &snapshots::script(objects))?;
            let arguments = [
                "check".as_ref(),
                model.as_ref(),
                "--objects".as_ref(),
                script.as_ref(),
            ];
            let Usage {
                milliseconds,
                megabytes,
                ..
            } = measure(&self.binary, &arguments, 0)?;
            println!(
                "| {objects} | {} | {milliseconds:.0} ms | {megabytes:.0} MB |",
                describe(&script)?
            );
        }
        Ok(())
    }
}
