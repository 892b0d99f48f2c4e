//! The time and the peak memory of a whole process.

use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

const RUNS: usize = 9;

pub(super) struct Usage {
    pub(super) milliseconds: f64,
    /// Of all its threads together.
    pub(super) processor_milliseconds: f64,
    pub(super) megabytes: f64,
}

#[derive(clap::Args)]
pub(crate) struct Probe {
    exit_code: i32,
    program: OsString,
    #[arg(allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

/// The medians of several runs, each of which must end with `exit_code`.
///
/// A child's peak memory starts at its parent's, so a fresh, small process does the measuring.
pub(super) fn measure(program: &Path, arguments: &[&OsStr], exit_code: i32) -> Result<Usage> {
    let mut command = Command::new(std::env::current_exe()?);
    command
        .args(["probe", "--", &exit_code.to_string()])
        .arg(program)
        .args(arguments);
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(
        output.status.success(),
        "cannot measure {}",
        program.display()
    );
    let (milliseconds, processor_milliseconds, megabytes) = serde_json::from_slice(&output.stdout)?;
    Ok(Usage {
        milliseconds,
        processor_milliseconds,
        megabytes,
    })
}

pub(crate) fn probe(
    Probe {
        exit_code,
        program,
        arguments,
    }: &Probe,
) -> Result<()> {
    let mut times = Vec::new();
    let mut processor_times = Vec::new();
    let mut sizes = Vec::new();
    for _ in 0..RUNS {
        let start = Instant::now();
        let child = Command::new(program)
            .args(arguments)
            .stdout(Stdio::null())
            .spawn();
        let ended = child
            .with_context(|| format!("cannot start {}", program.display()))?
            .wait4()?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        processor_times.push((ended.rusage.utime + ended.rusage.stime).as_secs_f64() * 1e3);
        sizes.push(ended.rusage.maxrss as f64 / 1e6);
        ensure!(
            ended.status.code() == Some(*exit_code),
            "{arguments:?} gave {}",
            ended.status
        );
    }
    println!(
        "[{}, {}, {}]",
        percentile(&mut times, 50),
        percentile(&mut processor_times, 50),
        percentile(&mut sizes, 50)
    );
    Ok(())
}

pub(super) fn percentile(samples: &mut [f64], percent: usize) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[(samples.len() * percent).div_ceil(100).saturating_sub(1)]
}
