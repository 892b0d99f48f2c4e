//! The workspace of one command, and the flags that shape it.

use std::collections::hash_map::Entry;
use std::mem::ManuallyDrop;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ocl_ide::{AnalysisHost, Dialect, File, Format, Options, Severity, normalize};
use ocl_ide::{FileSystem, ForeignFormat, is_archive, is_magicdraw_project};

use super::report::FileReport;
use super::snapshots;
use crate::archive;
use crate::disk::Disk;

#[derive(clap::Args, Default)]
pub(super) struct WorkspaceFlags {
    /// A model that every file sees, in place of `models` in ocl.toml (repeatable)
    #[arg(long = "model", value_name = "FILE")]
    models: Vec<PathBuf>,
    /// A folder, file or jar that imports resolve into after the workspace; it is not checked (repeatable)
    #[arg(long = "library", value_name = "PATH")]
    libraries: Vec<PathBuf>,
    /// Read every file in this dialect
    #[arg(long, value_parser = dialects())]
    dialect: Option<Dialect>,
    /// A snapshot to evaluate on, or a folder of them, in place of `objects` in ocl.toml (repeatable)
    #[arg(long, value_name = "FILE")]
    objects: Vec<PathBuf>,
    /// The steps that one constraint or expression may take, in place of `max-steps` in ocl.toml
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(u64).range(1..))]
    max_steps: Option<u64>,
}

fn dialects() -> impl TypedValueParser<Value = Dialect> {
    PossibleValuesParser::new(Dialect::ALL.map(Dialect::name))
        .map(|name| Dialect::from_name(&name).unwrap_or_default())
}

pub(super) struct Session {
    /// The process ends with the session, and freeing a large database takes long.
    pub(super) host: ManuallyDrop<AnalysisHost>,
    pub(super) current_folder: PathBuf,
    /// Those that were passed over in the folders that were searched.
    pub(super) instance_files: Vec<PathBuf>,
}

impl Session {
    pub(super) fn new(flags: &WorkspaceFlags) -> anyhow::Result<Session> {
        let current_folder =
            std::env::current_dir().context("cannot find the current directory")?;
        let absolute = |paths: &[PathBuf]| {
            paths
                .iter()
                .map(|path| absolute(&current_folder, path))
                .collect()
        };

        let mut objects = Vec::new();
        for path in &flags.objects {
            objects.extend(snapshots::at(path)?);
        }

        let options = Options {
            roots: vec![current_folder.clone()],
            models: absolute(&flags.models),
            objects: absolute(&objects),
            libraries: absolute(&flags.libraries),
            dialect: flags.dialect,
            max_steps: flags.max_steps,
        };
        let host = ManuallyDrop::new(AnalysisHost::new(Arc::new(Disk), options));
        let session = Session {
            host,
            current_folder,
            instance_files: Vec::new(),
        };

        for path in flags.models.iter().chain(&objects) {
            session.require_file(path)?;
        }
        for path in &flags.models {
            session.require_model(path)?;
        }
        for path in &flags.libraries {
            session.require_library(path)?;
        }
        Ok(session)
    }

    fn require_file(&self, path: &Path) -> anyhow::Result<()> {
        let analysis = self.host.analysis();
        if let Some(error) = analysis.read_error(analysis.file(&self.absolute(path)))? {
            let advice = super::slips::similar_file(path);
            bail!("cannot read `{}`: {error}{advice}", path.display());
        }
        if let Some(format) = ForeignFormat::of_model(path, || self.text(path)) {
            bail!("`{}` is {format}", path.display());
        }
        Ok(())
    }

    fn text(&self, path: &Path) -> String {
        Disk.read(&self.absolute(path)).unwrap_or_default()
    }

    /// A file with an unknown extension is read by a guess, and a wrong one would silence every unknown name.
    fn require_model(&self, path: &Path) -> anyhow::Result<()> {
        if has_model_extension(path) {
            return Ok(());
        }

        let analysis = self.host.analysis();
        let file = analysis.file(&self.absolute(path));
        if !analysis.status(file)?.models.contains(&file) {
            bail!(
                "`{}` is not a USE, Ecore, OCLinEcore, UML or PlantUML model",
                path.display()
            );
        }
        Ok(())
    }

    fn require_library(&self, path: &Path) -> anyhow::Result<()> {
        if path.is_dir() {
            return Ok(());
        }

        self.require_file(path)?;
        if !has_model_extension(path) && !is_archive(path) {
            bail!(
                "the library `{}` is not a folder, a model or a jar",
                path.display()
            );
        }
        Ok(())
    }

    pub(super) fn absolute(&self, path: &Path) -> PathBuf {
        absolute(&self.current_folder, path)
    }

    /// Relative to the current directory, if it lies below that. An entry of an archive is shown as the
    /// archive, since that is the file that a script or a code host can find.
    pub(super) fn display(&self, path: &Path) -> String {
        let path = archive::entry_at(path).map_or(path, |(archive, _)| archive);
        let below = path
            .strip_prefix(&self.current_folder)
            .ok()
            .filter(|rest| !rest.as_os_str().is_empty());
        below.unwrap_or(path).display().to_string()
    }

    /// Reports on the settings of `files`, and takes out the files whose settings have an error.
    pub(super) fn check_settings(&self, files: &mut Vec<File>) -> anyhow::Result<Vec<FileReport>> {
        let analysis = self.host.analysis();
        let mut reports: Vec<FileReport> = Vec::new();
        let mut verdicts = rustc_hash::FxHashMap::default();
        let mut usable = Vec::new();
        for &file in files.iter() {
            let mut is_usable = true;
            for settings in analysis.settings_files(file)? {
                if let Entry::Vacant(verdict) = verdicts.entry(settings) {
                    let diagnostics = analysis.diagnostics(settings)?;
                    verdict.insert(diagnostics.iter().all(|it| it.severity < Severity::Error));
                    reports.push(FileReport {
                        file: settings,
                        diagnostics,
                        constraints: 0,
                    });
                }
                is_usable &= verdicts[&settings];
            }

            // A settings file that was named has its report already.
            if is_usable && !verdicts.contains_key(&file) {
                usable.push(file);
            }
        }
        *files = usable;
        Ok(reports)
    }
}

fn absolute(current_folder: &Path, path: &Path) -> PathBuf {
    without_dots(&current_folder.join(path))
}

fn has_model_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    Format::from_extension(&extension).is_some() || is_magicdraw_project(path)
}

/// Removes `.` and `..` as the system would: on Unix, `link/..` is the folder around the link's target.
fn without_dots(path: &Path) -> PathBuf {
    let mut walked = PathBuf::new();
    for component in path.components() {
        let leaves_link = cfg!(unix) && component == Component::ParentDir && walked.is_symlink();
        if leaves_link && let Ok(target) = walked.canonicalize() {
            walked = target;
        }
        walked = normalize(&walked.join(component));
    }
    walked
}
