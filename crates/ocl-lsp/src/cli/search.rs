//! What `find` and `compare` share: the bounds, the clock, and the check that comes before a search.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::bail;
use indicatif::{ProgressBar, ProgressStyle};
use ocl_ide::find::{Control, Span};
use ocl_ide::{Code, File, Severity};

use super::report::FileReport;
use super::session::Session;
use super::{Outcome, parallel, walk};
use crate::guard;

/// A search that ends sooner shows no progress.
const QUIET_TIME: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub(super) struct SearchFlags {
    /// How many objects of exactly this class there may be; `*` stands for the classes not named (repeatable)
    #[arg(long, value_name = "CLASS=MIN..MAX", value_parser = parse_bound)]
    pub(super) bounds: Vec<(String, Span)>,
    /// Another number may give other objects
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How long to search
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    timeout: Duration,
}

fn parse_bound(text: &str) -> Result<(String, Span), String> {
    let form = || "write a bound as `Class=1..3`, `Class=2` or `Class=1..*`".to_owned();
    let (class, range) = text.rsplit_once('=').ok_or_else(form)?;
    let (least, most) = range.split_once("..").unwrap_or((range, range));
    let count = |text: &str| text.trim().parse::<u32>().map_err(|_| form());

    let span = Span {
        least: count(least)?,
        most: if most.trim() == "*" {
            None
        } else {
            Some(count(most)?)
        },
    };
    if span.most.is_some_and(|most| most < span.least) {
        return Err(format!(
            "the least number, {least}, is above the greatest, {most}"
        ));
    }
    Ok((class.trim().to_owned(), span))
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or_else(|| "write a number of seconds, such as 30 or 0.5".to_owned())
}

impl SearchFlags {
    /// The clock starts here. On a terminal, a long search shows how far it has come.
    pub(super) fn control<T>(&self, count: usize, search: impl FnOnce(&Control<'_>) -> T) -> T {
        let start = Instant::now();
        let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed}); Ctrl-C stops");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        let objects = std::cell::Cell::new(0);

        let must_stop = || {
            let elapsed = start.elapsed();
            if elapsed > QUIET_TIME && !bar.is_hidden() {
                bar.set_message(format!("searching among {} objects", objects.get()));
                bar.tick();
            }
            elapsed >= self.timeout
        };
        let result = search(&Control {
            count,
            seed: self.seed,
            time: self.timeout,
            must_stop: &must_stop,
            on_attempt: &|count| objects.set(count),
        });
        bar.finish_and_clear();
        result
    }
}

/// The models and constraint files among the paths. With `--model` and no path, those are the models alone.
pub(super) fn subject_files(session: &mut Session, paths: &[PathBuf]) -> anyhow::Result<Vec<File>> {
    let paths = if paths.is_empty() {
        session.host.options().models.clone()
    } else {
        paths.to_vec()
    };
    let (mut files, outcome) = walk::find_files(session, &paths)?;
    if outcome == Outcome::CouldNotRun {
        bail!("not every path could be read");
    }

    let analysis = session.host.analysis();
    files.retain(|&file| {
        analysis
            .is_snapshot(file)
            .is_ok_and(|is_snapshot| !is_snapshot)
    });
    Ok(files)
}

pub(super) fn given_snapshot(session: &Session) -> anyhow::Result<Option<File>> {
    match &session.host.options().objects[..] {
        [] => Ok(None),
        [path] => Ok(Some(session.host.analysis().file(path))),
        _ => bail!("a search starts from one snapshot, but `--objects` names several"),
    }
}

/// The errors of these files and of all that they see, and what was not checked in them.
pub(super) fn obstacles(
    session: &Session,
    mut files: Vec<File>,
) -> anyhow::Result<Vec<FileReport>> {
    let analysis = session.host.analysis();
    let mut reports = session.check_settings(&mut files)?;
    for file in files.clone() {
        let mut seen = analysis.files_seen_by(file)?;
        seen.retain(|it| !files.contains(it));
        files.extend(seen);
    }

    reports.extend(parallel::map_files(&analysis, &files, |analysis, file| {
        FileReport {
            file,
            diagnostics: guard::diagnostics(analysis, file).unwrap_or_default(),
            constraints: 0,
        }
    }));
    for report in &mut reports {
        report
            .diagnostics
            .retain(|it| it.severity == Severity::Error || it.code == Code::NotChecked);
    }
    Ok(reports)
}

pub(super) const HAS_ERRORS: &str =
    "the files have errors, so their constraints have no meaning yet";

pub(super) fn has_errors(reports: &[FileReport]) -> bool {
    reports.iter().any(|report| report.reaches(Severity::Error))
}
