//! From the paths on the command line to the files that they stand for.

use std::path::{Path, PathBuf};

use anyhow::bail;
use ocl_ide::{Analysis, File, ReadError};
use rustc_hash::FxHashSet;

use super::session::Session;
use super::{Outcome, complain};
use crate::disk;

/// Each file once, in the order named. A path that cannot be read is complained of, and worsens the outcome.
pub(super) fn find_files(
    session: &Session,
    paths: &[PathBuf],
) -> anyhow::Result<(Vec<File>, Outcome)> {
    let analysis = session.host.analysis();
    let mut walk = Walk {
        session,
        analysis: &analysis,
        files: Vec::new(),
        outcome: Outcome::Clean,
    };
    let mut paths: Vec<PathBuf> = paths.iter().map(|path| session.absolute(path)).collect();
    if paths.is_empty() {
        paths.push(
            analysis
                .settings_folder(&session.current_folder)?
                .unwrap_or(session.current_folder.clone()),
        );
    }
    for path in &paths {
        match path.metadata().map_err(disk::read_error) {
            Ok(metadata) if metadata.is_dir() => walk.folder(path)?,
            Ok(_) => walk.files.push(analysis.file(path)),
            Err(error) => walk.unreadable(path, &error),
        }
    }
    let Walk {
        mut files, outcome, ..
    } = walk;
    if files.is_empty() && outcome == Outcome::Clean {
        let searched: Vec<String> = paths.iter().map(|path| session.display(path)).collect();
        bail!(
            "found no constraint or model file in `{}`",
            searched.join("`, `")
        );
    }
    let mut seen = FxHashSet::default();
    files.retain(|&file| seen.insert(file));
    Ok((files, outcome))
}

struct Walk<'a> {
    session: &'a Session,
    analysis: &'a Analysis,
    files: Vec<File>,
    outcome: Outcome,
}

impl Walk<'_> {
    fn folder(&mut self, folder: &Path) -> anyhow::Result<()> {
        let mut entries = ignore::WalkBuilder::new(folder);
        entries.require_git(false).sort_by_file_name(Ord::cmp);
        entries.filter_entry(|entry| !disk::holds_generated_files(entry.path()));
        for entry in entries.build() {
            match entry {
                Ok(entry) if disk::is_source(entry.path()) => {
                    let file = self.analysis.file(entry.path());
                    self.files
                        .extend((!self.analysis.is_excluded(file)?).then_some(file));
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
            "cannot read `{}`: {error}",
            self.session.display(path)
        ));
    }
}
