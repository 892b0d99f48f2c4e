//! Runs the snapshots of a `check`, and adds what that finds to its reports.

use std::path::{Path, PathBuf};

use ocl_ide::{Analysis, Chosen, Code, Diagnostic, File, FileSystem, Format, TextRange, XmlKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parallel;
use super::report::{FileReport, Runs};
use super::session::Session;
use crate::disk::{self, Disk};

/// `named` are the paths on the command line. A snapshot's own problems are reported in its file, even if
/// that is not among the checked ones.
pub(super) fn evaluate(
    session: &mut Session,
    files: &[File],
    named: &[PathBuf],
    reports: &mut Vec<FileReport>,
) -> anyhow::Result<Runs> {
    let (chosen, found_snapshots) = choose(session, files, named)?;
    session.host.choose(chosen.clone());

    let analysis = session.host.analysis();
    let objects = session.host.options().objects.iter();
    let objects: Vec<File> = objects.map(|path| analysis.file(path)).collect();
    let files = files_to_run(&analysis, files, &chosen, !objects.is_empty())?;
    let all = parallel::findings(&analysis, &files);

    let mut runs = Runs::default();
    let mut found = Vec::new();
    let mut used = FxHashSet::default();
    let mut counts = FxHashMap::default();
    for (&file, findings) in files.iter().zip(all) {
        runs.constraints += findings.evaluated;
        counts.extend(findings.object_counts);
        used.extend(findings.snapshots.iter().map(|(snapshot, _)| *snapshot));
        found.push((file, findings.diagnostics));
        found.extend(findings.snapshots);
    }

    for &unused in objects.iter().filter(|it| !used.contains(it)) {
        let message =
            "this snapshot fits none of the checked files' models, so nothing is evaluated on it";
        let problem = Diagnostic::new(Code::InvalidSnapshot, TextRange::default(), message);
        found.push((unused, vec![problem]));
    }
    merge(reports, found);

    runs.snapshots = counts.len();
    runs.objects = counts.values().sum();
    for file in found_snapshots {
        if !counts.contains_key(&file) {
            runs.not_run.push(session.display(analysis.path(file)));
        }
    }
    Ok(runs)
}

/// The checked files without the snapshots that merely lie in a folder, and then all the snapshots.
fn choose(
    session: &Session,
    files: &[File],
    named: &[PathBuf],
) -> anyhow::Result<(Chosen, Vec<File>)> {
    let analysis = session.host.analysis();
    let file_at = |path: &PathBuf| analysis.file(&session.absolute(path));
    let named: FxHashSet<File> = named.iter().map(file_at).collect();

    let mut chosen = Chosen::default();
    let mut snapshots = Vec::new();
    for &file in files {
        let is_snapshot = analysis.holds_objects(file)?;
        if is_snapshot {
            snapshots.push(file);
        }
        if !is_snapshot || named.contains(&file) {
            chosen.files.push(file);
        }
    }

    // With `--objects`, the paths say which constraints are meant.
    let has_objects = !session.host.options().objects.is_empty();
    chosen.is_exhaustive = has_objects && snapshots.len() < files.len();

    for file in session.instance_files.iter().map(file_at) {
        if !snapshots.contains(&file) {
            snapshots.push(file);
        }
    }
    Ok((chosen, snapshots))
}

/// A snapshot on the command line is held to more constraints than those of the checked files.
fn files_to_run(
    analysis: &Analysis,
    checked: &[File],
    chosen: &Chosen,
    has_objects: bool,
) -> anyhow::Result<Vec<File>> {
    let mut files = checked.to_vec();
    if has_objects {
        for &file in checked {
            files.extend(analysis.files_seen_by(file)?);
        }
    }
    for &file in &chosen.files {
        if analysis.holds_objects(file)? {
            files.extend(analysis.constraint_files(file)?);
        }
    }

    let mut seen = FxHashSet::default();
    files.retain(|&file| seen.insert(file));
    Ok(files)
}

/// What a path after `--objects` stands for: itself, or the scripts and instance files in a folder.
pub(super) fn at(path: &Path) -> anyhow::Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }

    let mut found = Vec::new();
    for entry in disk::walk(path) {
        let path = entry?.into_path();
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let is_snapshot = match Format::from_extension(&extension) {
            Some(Format::Script) => true,
            Some(Format::Xml) | None => Disk.xml_kind(&path) == XmlKind::Instances,
            Some(_) => false,
        };
        if is_snapshot && path.is_file() {
            found.push(path);
        }
    }

    if found.is_empty() {
        anyhow::bail!("found no script or instance file in `{}`", path.display());
    }
    Ok(found)
}

/// Whether a file in a checked folder is worth a word, as a snapshot that is not run.
pub(super) fn is_instance_file(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "xmi") && Disk.xml_kind(path) == XmlKind::Instances
}

fn merge(reports: &mut Vec<FileReport>, found: Vec<(File, Vec<Diagnostic>)>) {
    let mut positions: FxHashMap<File, usize> =
        reports.iter().map(|report| report.file).zip(0..).collect();

    for (file, diagnostics) in found {
        if diagnostics.is_empty() {
            continue;
        }

        let position = *positions.entry(file).or_insert(reports.len());
        if position == reports.len() {
            reports.push(FileReport {
                file,
                diagnostics: Vec::new(),
                constraints: 0,
            });
        }

        let known = &mut reports[position].diagnostics;
        let identity = |it: &Diagnostic| (it.range, it.message.clone());
        let old: FxHashSet<_> = known.iter().map(identity).collect();
        for diagnostic in diagnostics {
            if !old.contains(&identity(&diagnostic)) {
                known.push(diagnostic);
            }
        }
        known.sort_by_key(|it| it.range.start());
    }
}
