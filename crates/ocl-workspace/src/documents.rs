//! From a file's text to its units, and the firewall between those and everything that they declare.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ocl_model::{Declarations, Document, Format, Site, SiteInfo};
use ocl_syntax::{Dialect, Problem, ProblemKind, TextRange, TextSize};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::database::options;
use crate::{Db, File, ForeignFormat, is_magicdraw_project, read_error, settings, text};

/// A place in a file's declarations that edits inside constraints do not move.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin {
    pub file: File,
    /// An index into [`declaring_units`].
    pub unit: u32,
    pub site: Site,
}

/// Earlier versions of files, which salsa does not keep.
#[derive(Default)]
pub struct History(Mutex<FxHashMap<PathBuf, Versions>>);

#[derive(Clone)]
struct Versions {
    read_as: (Format, Dialect),
    size: usize,
    latest: Arc<Document>,
    last_good: Option<Arc<Document>>,
}

impl History {
    pub(crate) fn last_good(&self, path: &Path) -> Option<Arc<Document>> {
        self.get(path)?.last_good
    }

    /// The part that cannot be read again from the files.
    pub(crate) fn of_broken_files(&self) -> History {
        let mut files = self.0.lock().clone();
        files.retain(|_, versions| versions.latest.is_broken);
        History(Mutex::new(files))
    }

    pub(crate) fn size(&self, path: &Path) -> Option<usize> {
        Some(self.get(path)?.size)
    }

    fn get(&self, path: &Path) -> Option<Versions> {
        self.0.lock().get(path).cloned()
    }
}

#[salsa::tracked(returns(copy))]
pub fn dialect(db: &dyn Db, file: File) -> Dialect {
    if file.is_builtin(db) {
        return Dialect::default();
    }
    let format = file.format(db);
    if let Some(dialect) = options(db).dialect {
        return dialect;
    }
    if let Some((name, _)) = dialect_comment(text(db, file))
        && let Some(dialect) = Dialect::from_name(name)
    {
        return dialect;
    }
    if matches!(format, Format::Use | Format::Script) {
        return Dialect::Use;
    }
    if let Some(dialect) = settings(db, file).dialect {
        return dialect;
    }
    if format == Format::Ocl && ocl_syntax::uses_manifesto_keywords(text(db, file)) {
        return Dialect::Manifesto;
    }
    Dialect::default()
}

/// A query of its own, so that a change to another setting does not read the file again.
#[salsa::tracked(returns(deref))]
pub fn annotation_sources(db: &dyn Db, file: File) -> Vec<String> {
    if file.format(db) != Format::Xml {
        return Vec::new();
    }
    settings(db, file).annotation_sources.clone()
}

/// The name in a first line such as `-- dialect: use`.
pub(crate) fn dialect_comment(text: &str) -> Option<(&str, TextRange)> {
    const BLANKS: [char; 2] = [' ', '\t'];
    let comment = text
        .trim_start_matches(BLANKS)
        .strip_prefix("--")?
        .trim_start_matches(BLANKS);
    let rest = comment.strip_prefix("dialect:")?.trim_start_matches(BLANKS);
    let name = rest.split(char::is_whitespace).next()?;
    Some((
        name,
        TextRange::at(TextSize::of(text) - TextSize::of(rest), TextSize::of(name)),
    ))
}

pub fn document(db: &dyn Db, file: File) -> &Document {
    &versions(db, file).0
}

/// The document whose declarations count: the last good one while the file is broken.
pub(crate) fn declaring_document(db: &dyn Db, file: File) -> &Document {
    let (latest, last_good) = versions(db, file);
    last_good.as_ref().unwrap_or(latest)
}

#[salsa::tracked(no_eq)]
fn versions(db: &dyn Db, file: File) -> (Arc<Document>, Option<Arc<Document>>) {
    let path = file.path(db);
    if file.is_settings(db) || is_magicdraw_project(path) || read_error(db, file).is_some() {
        db.history().0.lock().remove(path);
        return Default::default();
    }
    if let Some(format) = foreign_format(db, file) {
        let message = format!("this is {format}");
        let problem = Problem::new(
            ProblemKind::UnsupportedFormat,
            TextRange::default(),
            message,
        );
        let mut document = Document::default();
        document.problems.push(problem);
        document.is_broken = true;
        return (Arc::new(document), None);
    }

    let read_as = (file.format(db), dialect(db, file));
    let before = db.history().get(path);
    let previous = before
        .as_ref()
        .filter(|before| before.read_as == read_as)
        .map(|before| &*before.latest);
    let mut latest = Document::read_with_annotations(
        text(db, file),
        read_as.0,
        read_as.1,
        annotation_sources(db, file),
        previous,
    );
    if !latest.is_broken && ends_before_its_root(db, file) {
        let message = "the file ends before its model starts; it may be half saved";
        latest.problems.push(Problem::new(
            ProblemKind::Syntax,
            TextRange::default(),
            message,
        ));
        latest.is_broken = true;
    }
    let latest = Arc::new(latest);
    let last_good = if latest.is_broken {
        before.and_then(|before| before.last_good)
    } else {
        Some(latest.clone())
    };
    let versions = Versions {
        read_as,
        size: text(db, file).len(),
        latest: latest.clone(),
        last_good: last_good.clone(),
    };
    db.history().0.lock().insert(path.to_owned(), versions);
    (latest, last_good)
}

/// The format of a file that is recognised but not read.
fn foreign_format(db: &dyn Db, file: File) -> Option<ForeignFormat> {
    if file.named_format(db).is_some() {
        return None;
    }
    ForeignFormat::of_unknown_file(file.path(db), text(db, file))
}

/// Saving starts by emptying a file. Until the root element is written, only the extension tells a model.
fn ends_before_its_root(db: &dyn Db, file: File) -> bool {
    let text = text(db, file).trim_end();
    file.path(db)
        .extension()
        .is_some_and(|extension| extension == "ecore" || extension == "uml")
        && (!text.ends_with('>') || text.ends_with("?>"))
}

/// The declarations of the units that have any. This stays equal while one types in a constraint.
#[salsa::tracked(returns(deref))]
pub fn declaring_units(db: &dyn Db, file: File) -> Vec<Arc<Declarations>> {
    let units = declaring_document(db, file).units.iter();
    units
        .map(|placed| &placed.unit.declarations)
        .filter(|unit| !unit.is_empty())
        .cloned()
        .collect()
}

/// Where each of the [`declaring_units`] stands among all units.
#[salsa::tracked(returns(deref))]
pub fn declaring_positions(db: &dyn Db, file: File) -> Vec<usize> {
    let units = declaring_document(db, file).units.iter().enumerate();
    units
        .filter(|(_, placed)| !placed.unit.declarations.is_empty())
        .map(|(index, _)| index)
        .collect()
}

/// The ranges count from the start of the file. In a broken file they are those of its last good version.
pub fn locate(db: &dyn Db, origin: Origin) -> Option<SiteInfo> {
    let position = *declaring_positions(db, origin.file).get(origin.unit as usize)?;
    let placed = declaring_document(db, origin.file).units.get(position)?;
    let site = placed.unit.site(origin.site)?.clone();
    Some(SiteInfo {
        range: site.range + placed.offset,
        whole: site.whole + placed.offset,
        ..site
    })
}

/// Why other files cannot rely on a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Defect {
    /// Such as "it does not exist".
    pub(crate) reason: String,
    /// It is a model, but it does not parse.
    pub(crate) is_malformed: bool,
    pub(crate) has_last_good: bool,
}

#[salsa::tracked(returns(as_ref))]
pub(crate) fn defect(db: &dyn Db, file: File) -> Option<Defect> {
    let fatal = |reason: String| {
        Some(Defect {
            reason,
            is_malformed: false,
            has_last_good: false,
        })
    };
    if let Some(error) = read_error(db, file) {
        return fatal(error.to_string());
    }
    if let Some(format) = foreign_format(db, file) {
        return fatal(format!("it is {format}"));
    }

    let (latest, last_good) = versions(db, file);
    let is_no_model = file.format(db) == Format::Xml && declaring_units(db, file).is_empty();
    if !latest.is_broken && !is_no_model {
        return None;
    }
    let unit_problems = latest.units.iter().flat_map(|placed| &placed.unit.problems);
    let Some(problem) = latest.problems.iter().chain(unit_problems).next() else {
        return fatal("it holds no Ecore or UML model".to_owned());
    };
    let has_last_good = last_good.is_some() && !is_no_model;
    Some(Defect {
        reason: problem.message.clone(),
        is_malformed: true,
        has_last_good,
    })
}

/// Whether a file is a model, or holds one.
#[salsa::tracked(returns(copy))]
pub fn declares_types(db: &dyn Db, file: File) -> bool {
    // A model with no class yet is still a model, but a constraint file's `package` line makes none.
    let is_model = !matches!(
        file.format(db),
        Format::Ocl | Format::Script | Format::Expression
    );
    declaring_units(db, file)
        .iter()
        .any(|unit| !unit.classes.is_empty() || is_model && unit.declares_types())
}
