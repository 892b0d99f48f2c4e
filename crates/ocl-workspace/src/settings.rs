//! The settings that hold for a file: the nearest `ocl.toml`, what that extends, and the command line.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ocl_model::Recursion;
use ocl_syntax::Dialect;
use rustc_hash::FxHashSet;

use crate::archives::{base_folder, split_entry};
use crate::database::options;
use crate::files::Folder;
use crate::patterns::Pattern;
use crate::settings_file::layer;
use crate::{Code, Severity};
use crate::{Db, File};

pub const SETTINGS_FILE: &str = "ocl.toml";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Settings {
    /// The `ocl.toml` itself, then what it extends.
    pub files: Vec<File>,
    pub dialect: Option<Dialect>,
    pub recursion: Option<Recursion>,
    /// The steps that one evaluation may take.
    pub max_steps: Option<u64>,
    pub models: Vec<File>,
    pub prelude: Vec<File>,
    pub objects: Vec<File>,
    pub rules: Vec<File>,
    pub libraries: Vec<PathBuf>,
    /// The project's own sources of Ecore annotations that hold OCL.
    pub(crate) annotation_sources: Vec<String>,
    pub line_width: Option<u16>,
    pub indent_width: Option<u8>,
    pub(crate) exclude: Vec<Pattern>,
    pub(crate) uris: BTreeMap<String, PathBuf>,
    pub(crate) lints: BTreeMap<Code, Option<Severity>>,
}

impl Settings {
    /// `None` if the code is allowed.
    pub fn severity(&self, code: Code) -> Option<Severity> {
        self.adjust(code, code.default_severity())
    }

    /// The severity of a finding that the checker gives `severity`.
    pub fn adjust(&self, code: Code, severity: Severity) -> Option<Severity> {
        self.lints.get(&code).copied().unwrap_or(Some(severity))
    }

    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.iter().any(|pattern| pattern.covers(path))
    }

    /// The folder of the `ocl.toml`, if there is one.
    pub(crate) fn folder<'db>(&self, db: &'db dyn Db) -> Option<&'db Path> {
        Some(self.files.first()?.folder(db))
    }

    /// Values and table entries that are already set win. Lists grow.
    fn inherit(&mut self, base: &Settings) {
        self.dialect = self.dialect.or(base.dialect);
        self.recursion = self.recursion.or(base.recursion);
        self.max_steps = self.max_steps.or(base.max_steps);
        self.line_width = self.line_width.or(base.line_width);
        self.indent_width = self.indent_width.or(base.indent_width);
        self.exclude.extend_from_slice(&base.exclude);
        append_new(&mut self.models, &base.models);
        append_new(&mut self.prelude, &base.prelude);
        append_new(&mut self.objects, &base.objects);
        append_new(&mut self.rules, &base.rules);
        self.libraries.extend_from_slice(&base.libraries);
        self.annotation_sources
            .extend_from_slice(&base.annotation_sources);

        for (uri, path) in &base.uris {
            self.uris.entry(uri.clone()).or_insert_with(|| path.clone());
        }
        for (&code, &level) in &base.lints {
            self.lints.entry(code).or_insert(level);
        }
    }
}

fn append_new(files: &mut Vec<File>, more: &[File]) {
    let mut seen: FxHashSet<File> = files.iter().copied().collect();
    files.extend(more.iter().filter(|&&file| seen.insert(file)));
}

pub fn settings(db: &dyn Db, file: File) -> &Settings {
    settings_from(db, nearest_to_file(db, file))
}

/// The settings of the files that lie directly in `folder`.
pub fn folder_settings<'db>(db: &'db dyn Db, folder: &Path) -> &'db Settings {
    settings_from(db, nearest_to_folder(db, db.folder(folder)))
}

/// The folder that a search on behalf of `file` does not leave.
pub fn workspace_root(db: &dyn Db, file: File) -> &Path {
    if let Some(nearest) = nearest_to_file(db, file) {
        return nearest.folder(db);
    }
    let around = options(db)
        .roots
        .iter()
        .filter(|root| file.path(db).starts_with(root));
    match around.max_by_key(|root| root.as_os_str().len()) {
        Some(root) => root,
        None => base_folder(db, file),
    }
}

/// How many settings files `extends` may lead through, the first included.
pub(crate) const MAX_EXTENSIONS: usize = 20;

/// A settings file and what it extends, up to the first repetition or the limit.
pub(crate) fn extension_chain(db: &dyn Db, file: File) -> Vec<File> {
    let mut chain = vec![file];
    while let Some((base, _)) = chain.last().and_then(|&last| layer(db, last).extends)
        && !chain.contains(&base)
        && chain.len() < MAX_EXTENSIONS
    {
        chain.push(base);
    }
    chain
}

#[salsa::tracked(returns(copy))]
pub(crate) fn nearest_to_file(db: &dyn Db, file: File) -> Option<File> {
    if file.is_builtin(db) {
        return None;
    }

    let path = file.path(db);
    let on_disk = split_entry(path).map_or(path, |(archive, _)| archive);
    nearest_to_folder(db, db.folder(on_disk.parent().unwrap_or(on_disk)))
}

#[salsa::tracked(returns(copy))]
fn nearest_to_folder(db: &dyn Db, folder: Folder) -> Option<File> {
    folder
        .path(db)
        .ancestors()
        .map(|around| db.file(&around.join(SETTINGS_FILE)))
        .find(|file| file.exists(db))
}

fn settings_from(db: &dyn Db, nearest: Option<File>) -> &Settings {
    match nearest {
        Some(file) => project_settings(db, file),
        None => default_settings(db),
    }
}

#[salsa::tracked]
fn default_settings(db: &dyn Db) -> Settings {
    with_options(db, Settings::default())
}

/// What an `ocl.toml` says together with the files that it extends.
#[salsa::tracked]
pub(crate) fn project_settings(db: &dyn Db, file: File) -> Settings {
    let mut settings = Settings::default();
    for file in extension_chain(db, file) {
        settings.inherit(&layer(db, file).settings);
        settings.files.push(file);
    }
    with_options(db, settings)
}

fn with_options(db: &dyn Db, mut settings: Settings) -> Settings {
    let options = options(db);
    let files = |paths: &[PathBuf]| paths.iter().map(|path| db.file(path)).collect();
    settings.max_steps = options.max_steps.or(settings.max_steps);
    if !options.models.is_empty() {
        settings.models = files(&options.models);
    }
    if !options.objects.is_empty() {
        settings.objects = files(&options.objects);
    }
    settings
}
