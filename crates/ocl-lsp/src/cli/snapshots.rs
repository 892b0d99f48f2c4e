//! Adds what evaluating finds to the reports of `check`.

use ocl_ide::{Code, Diagnostic, File, Findings, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parallel;
use super::report::FileReport;
use super::session::Session;
use crate::guard;

/// A snapshot's own problems are reported in its file, even if that is not among the checked ones.
pub(super) fn evaluate(
    session: &Session,
    files: &[File],
    reports: &mut Vec<FileReport>,
) -> anyhow::Result<()> {
    let analysis = session.host.analysis();
    let named: Vec<File> = session
        .host
        .options()
        .objects
        .iter()
        .map(|path| analysis.file(path))
        .collect();
    // A snapshot on the command line is held to the model's own constraints too.
    let mut files = files.to_vec();
    for file in if named.is_empty() {
        Vec::new()
    } else {
        files.clone()
    } {
        files.extend(analysis.files_seen_by(file)?);
    }
    let mut seen = FxHashSet::default();
    files.retain(|&file| seen.insert(file));
    let all = parallel::map_files(&analysis, &files, |analysis, file| {
        guard::findings(analysis, file).unwrap_or_default()
    });
    let mut found: Vec<(File, Vec<Diagnostic>)> = Vec::new();
    let mut used = FxHashSet::default();
    for (
        &file,
        Findings {
            diagnostics,
            snapshots,
            ..
        },
    ) in files.iter().zip(all)
    {
        found.push((file, diagnostics));
        used.extend(snapshots.iter().map(|(snapshot, _)| *snapshot));
        found.extend(snapshots);
    }
    for &unused in named.iter().filter(|it| !used.contains(it)) {
        let message =
            "this snapshot fits none of the checked files' models, so nothing is evaluated on it";
        found.push((
            unused,
            vec![Diagnostic::new(
                Code::InvalidSnapshot,
                TextRange::default(),
                message,
            )],
        ));
    }
    merge(reports, found);
    Ok(())
}

fn merge(reports: &mut Vec<FileReport>, found: Vec<(File, Vec<Diagnostic>)>) {
    let mut positions: FxHashMap<File, usize> =
        reports.iter().map(|report| report.file).zip(0..).collect();
    for (file, diagnostics) in found
        .into_iter()
        .filter(|(_, diagnostics)| !diagnostics.is_empty())
    {
        let position = *positions.entry(file).or_insert_with(|| {
            reports.push(FileReport {
                file,
                diagnostics: Vec::new(),
                constraints: 0,
            });
            reports.len() - 1
        });
        let known = &mut reports[position].diagnostics;
        let old: FxHashSet<_> = known
            .iter()
            .map(|it| (it.range, it.message.clone()))
            .collect();
        known.extend(
            diagnostics
                .into_iter()
                .filter(|it| !old.contains(&(it.range, it.message.clone()))),
        );
        known.sort_by_key(|it| it.range.start());
    }
}
