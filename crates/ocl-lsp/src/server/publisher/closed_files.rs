//! The diagnostics of the workspace's files that are not open, for a user who has asked for them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Publication, Publisher, check};
use crate::server::snapshot::{Failure, Reply, Snapshot};
use crate::{disk, guard};

/// The files that `ocl-lsp check` would take.
#[derive(Default)]
pub(super) struct Sources {
    /// The workspace's files when the disk was walked for the ignored ones.
    listed: Vec<PathBuf>,
    not_ignored: BTreeSet<PathBuf>,
}

impl Publisher {
    /// `in_use` are the files that this pass has published already.
    pub(super) async fn update_closed_files(&mut self, in_use: &BTreeSet<PathBuf>) -> Reply<()> {
        let known = self.sources.clone();
        let listing = self.step(move |snapshot| list(snapshot, known));
        let (sources, paths) = listing.await?;
        self.sources = sources;

        let mut pending = paths;
        let mut done = in_use.clone();
        while let Some(path) = pending.pop() {
            if !done.insert(path.clone()) {
                continue;
            }

            if let Some((publication, settings)) = self.attempt(&path, check_and_evaluate).await? {
                self.publish(path, publication).await;
                pending.extend(settings);
            }
        }

        self.withdraw_all_but(&done).await;
        Ok(())
    }
}

/// Returns the sources as they are now, and the closed ones.
fn list(snapshot: &Snapshot, known: Arc<Sources>) -> Reply<(Arc<Sources>, Vec<PathBuf>)> {
    let analysis = &snapshot.analysis;
    let files = analysis.workspace_files()?;
    let listed: Vec<PathBuf> = files.iter().map(|&it| analysis.path(it).into()).collect();
    let sources = if listed == known.listed {
        known
    } else {
        let entries = snapshot.roots.iter().flat_map(|root| disk::walk(root));
        let not_ignored = entries
            .flatten()
            .map(|entry| entry.into_path())
            .filter(|path| disk::is_source(path))
            .collect();
        Arc::new(Sources {
            listed,
            not_ignored,
        })
    };

    let mut closed = Vec::new();
    for file in files {
        let path = analysis.path(file);
        let on_disk = ocl_ide::split_entry(path).map_or(path, |(archive, _)| archive);
        let is_wanted = sources.not_ignored.contains(on_disk)
            && snapshot.open_document(file).is_none()
            && !analysis.is_excluded(file)?
            && analysis.library(file)?.is_none();
        if is_wanted {
            closed.push(path.to_owned());
        }
    }
    Ok((sources, closed))
}

/// Nobody waits for the static diagnostics of a closed file, so it is published once.
fn check_and_evaluate(snapshot: &Snapshot, path: &Path) -> Reply<(Publication, Vec<PathBuf>)> {
    let file = snapshot.file_at(path)?;
    if snapshot.open_document(file).is_some() {
        return Err(Failure::Nothing);
    }

    let (mut publication, settings) = check(snapshot, path)?;
    for finding in guard::findings(&snapshot.analysis, file, Default::default())?.diagnostics {
        let diagnostic = snapshot.diagnostic(file, &finding)?;
        publication.diagnostics.push(diagnostic);
    }
    Ok((publication, settings))
}
