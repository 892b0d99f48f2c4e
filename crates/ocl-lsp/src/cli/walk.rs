//! From the paths on the command line to the files that they stand for.

use std::path::{Path, PathBuf};

use anyhow::bail;
use ocl_ide::{Analysis, Code, File, FileSystem, ForeignFormat, ReadError, Severity};
use rustc_hash::FxHashSet;

use super::report::FileReport;
use super::session::Session;
use super::{Outcome, complain, snapshots};
use crate::disk::{self, Disk};

/// Each file once, in the order named. A path that cannot be read is complained of, and worsens the outcome.
pub(super) fn find_files(
    session: &mut Session,
    paths: &[PathBuf],
) -> anyhow::Result<(Vec<File>, Outcome)> {
    let mut paths: Vec<PathBuf> = paths.iter().map(|path| session.absolute(path)).collect();
    if paths.is_empty() {
        let current = &session.current_folder;
        let workspace = session.host.analysis().settings_folder(current)?;
        paths.push(workspace.unwrap_or_else(|| current.clone()));
    }

    let (found, mut outcome) = walk(session, &paths)?;
    session.host.add_projects(&found);

    let analysis = session.host.analysis();
    for path in &paths {
        if let Some(library) = analysis.library(analysis.file(path))? {
            outcome = complain(format_args!(
                "`{}` belongs to the library `{}`, whose files are not checked or changed",
                session.display(path),
                session.display(&library)
            ));
        }
    }

    let mut seen = FxHashSet::default();
    let mut files = Vec::new();
    for file in found {
        if seen.insert(file) && analysis.library(file)?.is_none() {
            files.extend(analysis.model_entries(file)?);
        }
    }

    if files.is_empty() && outcome == Outcome::Clean {
        let searched: Vec<String> = paths.iter().map(|path| session.display(path)).collect();
        bail!(
            "found no constraint or model file in `{}`",
            searched.join("`, `")
        );
    }
    Ok((files, outcome))
}

/// The entries of one archive count as one file.
pub(super) fn count_on_disk(session: &Session, files: &[File]) -> usize {
    let analysis = session.host.analysis();
    let names = files.iter().map(|&it| session.display(analysis.path(it)));
    names.collect::<FxHashSet<_>>().len()
}

/// A model that is not read is an error if it was named. One that merely lies in a folder is a warning,
/// since its export often lies beside it.
pub(super) fn excuse_foreign_models(
    session: &Session,
    named: &[PathBuf],
    reports: &mut [FileReport],
) {
    let analysis = session.host.analysis();
    for report in reports {
        let path = analysis.path(report.file);
        let text = || Disk.read(path).unwrap_or_default();
        let is_named = || {
            named
                .iter()
                .any(|it| analysis.file(&session.absolute(it)) == report.file)
        };
        if ForeignFormat::of_model(path, text).is_none() || is_named() {
            continue;
        }

        for diagnostic in &mut report.diagnostics {
            if diagnostic.code == Code::UnsupportedFormat {
                diagnostic.severity = diagnostic.severity.min(Severity::Warning);
            }
        }
    }
}

fn walk(session: &mut Session, paths: &[PathBuf]) -> anyhow::Result<(Vec<File>, Outcome)> {
    let analysis = session.host.analysis();
    let mut walk = Walk {
        session,
        analysis: &analysis,
        files: Vec::new(),
        instance_files: Vec::new(),
        outcome: Outcome::Clean,
    };
    for path in paths {
        match path.metadata().map_err(disk::read_error) {
            Ok(metadata) if metadata.is_dir() => walk.folder(path)?,
            Ok(_) => walk.files.push(analysis.file(path)),
            Err(error) => walk.unreadable(path, &error),
        }
    }

    let Walk {
        files,
        instance_files,
        outcome,
        ..
    } = walk;
    session.instance_files.extend(instance_files);
    Ok((files, outcome))
}

struct Walk<'a> {
    session: &'a Session,
    analysis: &'a Analysis,
    files: Vec<File>,
    instance_files: Vec<PathBuf>,
    outcome: Outcome,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path) -> anyhow::Result<()> {
        for entry in disk::walk(folder) {
            match entry {
                Ok(entry) if disk::is_source(entry.path()) => {
                    let file = self.analysis.file(entry.path());
                    if !self.analysis.is_excluded(file)? {
                        self.files.push(file);
                    }
                }
                Ok(entry) if snapshots::is_instance_file(entry.path()) => {
                    if !self
                        .analysis
                        .is_excluded(self.analysis.file(entry.path()))?
                    {
                        self.instance_files.push(entry.into_path());
                    }
                }
                Ok(_) => {}
                Err(error) if error.is_io() => {
                    self.outcome = complain(format_args!("cannot read {error}"))
                }
                Err(error) => tracing::warn!("{error}"),
            }
        }
        Ok(())
    }

    fn unreadable(&mut self, path: &Path, error: &ReadError) {
        self.outcome = complain(format_args!(
            "cannot read `{}`: {error}{}",
            self.session.display(path),
            super::slips::similar_file(path)
        ));
    }
}
