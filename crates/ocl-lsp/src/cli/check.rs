//! `ocl-lsp check`.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use ocl_ide::{Analysis, Code, File, Severity, TextRange, decode};

use super::report::{FileReport, OutputFormat, Report};
use super::session::{Session, WorkspaceFlags};
use super::{Outcome, fix, parallel, print, snapshots, walk};
use crate::{disk, guard, huge_pages};

/// What standard input is called if `--stdin-filename` does not say.
const STDIN: &str = "<stdin>";

#[derive(clap::Args)]
pub(super) struct Check {
    /// Files or folders; `-` is standard input [default: the workspace]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    workspace: WorkspaceFlags,
    /// Exit with 1 on a warning too
    #[arg(long)]
    deny_warnings: bool,
    /// Apply the fixes that keep the meaning, then report what is left
    #[arg(long, conflicts_with = "stdin_filename")]
    fix: bool,
    /// Also have the solver look for constant conditions, conflicts and redundant invariants
    #[arg(long)]
    verify: bool,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t = OutputFormat::Human)]
    format: OutputFormat,
    /// The file that standard input stands for; it need not exist
    #[arg(long, value_name = "PATH")]
    stdin_filename: Option<PathBuf>,
}

impl Check {
    pub(super) fn run(self) -> anyhow::Result<Outcome> {
        huge_pages::allow_for_large_models();
        let mut session = Session::new(&self.workspace)?;
        let (mut files, mut outcome) = self.files(&mut session)?;
        let is_partial = outcome == Outcome::CouldNotRun;
        let mut reports = session.check_settings(&mut files)?;
        if reports.iter().any(|report| report.reaches(Severity::Error)) {
            outcome = Outcome::CouldNotRun;
        }

        let mut fixed = 0;
        if self.fix {
            let (count, fix_outcome) = fix::fix_files(&mut session, &files)?;
            fixed = count;
            outcome = outcome.max(fix_outcome);
        }

        let checked = parallel::map_files(&session.host.analysis(), &files, check_file);
        reports.extend(checked);
        let unchecked = parallel::map_files(&session.host.analysis(), &files, unchecked_in);
        if self.verify {
            verify(&session, &mut reports);
        }
        walk::excuse_foreign_models(&session, &self.paths, &mut reports);

        let mut named = self.paths.clone();
        named.push(self.stdin_filename.clone().unwrap_or(STDIN.into()));
        let runs = snapshots::evaluate(&mut session, &files, &named, &mut reports)?;
        for report in &reports {
            outcome = outcome.max(self.outcome(report));
        }

        let mut report = Report::new(&session, reports)?;
        report.files = walk::count_on_disk(&session, &files);
        report.fixed = fixed;
        report.runs = runs;
        report.is_partial = is_partial;
        report.could_not_run = outcome == Outcome::CouldNotRun;
        report.add_unchecked(&session, unchecked.into_iter().flatten())?;
        print(|out| report.write(self.format, out))?;
        Ok(outcome)
    }

    fn files(&self, session: &mut Session) -> anyhow::Result<(Vec<File>, Outcome)> {
        let mut paths = self.paths.clone();
        paths.retain(|path| path != "-");
        let reads_stdin = paths.len() < self.paths.len() || self.stdin_filename.is_some();
        if !reads_stdin {
            return walk::find_files(session, &paths);
        }
        if self.fix {
            bail!("`--fix` changes files, so it cannot take standard input");
        }

        let path = session.absolute(self.stdin_filename.as_deref().unwrap_or(Path::new(STDIN)));
        let bytes = disk::read_limited(io::stdin(), 0)
            .map_err(|it| anyhow!("cannot read standard input: {it}"))?;
        session.host.set_buffer(&path, decode(&bytes).text.into());

        let (mut files, outcome) = if paths.is_empty() {
            (Vec::new(), Outcome::Clean)
        } else {
            walk::find_files(session, &paths)?
        };
        let file = session.host.analysis().file(&path);
        if !files.contains(&file) {
            files.push(file);
        }
        Ok((files, outcome))
    }

    fn outcome(&self, report: &FileReport) -> Outcome {
        let mut codes = report.diagnostics.iter().map(|it| it.code);
        if codes.any(|code| matches!(code, Code::UnreadableFile | Code::InternalError)) {
            return Outcome::CouldNotRun;
        }

        let failing = if self.deny_warnings {
            Severity::Warning
        } else {
            Severity::Error
        };
        if report.reaches(failing) {
            Outcome::Errors
        } else {
            Outcome::Clean
        }
    }
}

fn verify(session: &Session, reports: &mut [FileReport]) {
    let files: Vec<File> = reports.iter().map(|report| report.file).collect();
    let found = parallel::map_files(&session.host.analysis(), &files, |analysis, file| {
        guard::verification(analysis, file).unwrap_or_default()
    });

    for (report, found) in reports.iter_mut().zip(found) {
        report.diagnostics.extend(found);
        report.diagnostics.sort_by_key(|it| it.range.start());
    }
}

/// Nothing changes the workspace meanwhile, so nothing is cancelled.
fn check_file(analysis: &Analysis, file: File) -> FileReport {
    let diagnostics = guard::diagnostics(analysis, file).unwrap_or_default();
    let count = catch_unwind(AssertUnwindSafe(|| {
        analysis.constraint_count(file).unwrap_or_default()
    }));
    FileReport {
        file,
        diagnostics,
        constraints: count.unwrap_or_default(),
    }
}

/// A panic here has been reported by [`check_file`] already.
fn unchecked_in(analysis: &Analysis, file: File) -> Vec<(File, TextRange)> {
    let ranges = catch_unwind(AssertUnwindSafe(|| {
        analysis.unchecked_constraints(file).unwrap_or_default()
    }));
    let ranges = ranges.unwrap_or_default().into_iter();
    ranges.map(|range| (file, range)).collect()
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;
    use crate::guard::faulty;

    #[test]
    fn a_panic_costs_one_file_and_never_passes() {
        let flags = Check::augment_args(clap::Command::new("check")).get_matches_from(["check"]);
        let check = Check::from_arg_matches(&flags).unwrap();
        let analysis = faulty::host().analysis();
        let files =
            [faulty::IMPORTS_BAD, faulty::GOOD].map(|name| analysis.file(&faulty::path(name)));
        let reports = parallel::map_files(&analysis, &files, check_file);
        let found = reports
            .iter()
            .map(|report| (report.diagnostics[0].code, check.outcome(report) as u8));
        assert_eq!(
            Vec::from_iter(found),
            [(Code::InternalError, 2), (Code::SyntaxError, 1)]
        );
    }
}
