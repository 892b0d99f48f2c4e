//! Diagnostics with their files, lines and columns, and the formats that they are printed in.

mod human;
pub(super) mod json;
mod one_line;
mod repository;
mod sarif;

use std::collections::hash_map::Entry;
use std::io::{self, Write};
use std::rc::Rc;

use ocl_ide::{Analysis, Cancellable, Code, Diagnostic, File, Severity, TextRange};
use rustc_hash::FxHashMap;

use self::repository::Repository;
use super::session::Session;
use crate::lines::{Columns, Lines};

/// For a code host, which shows the output without the exit status.
const INCOMPLETE: &str =
    "not every file could be checked; the results or standard error give the cause";

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum OutputFormat {
    /// With the source line
    Human,
    /// One line each, as compilers print them
    Short,
    /// One object, for scripts
    Json,
    /// Annotations in GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

pub(super) struct FileReport {
    pub(super) file: File,
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) constraints: usize,
}

impl FileReport {
    pub(super) fn reaches(&self, severity: Severity) -> bool {
        self.diagnostics
            .iter()
            .any(|diagnostic| diagnostic.severity >= severity)
    }
}

/// What was evaluated.
#[derive(Default)]
pub(super) struct Runs {
    pub(super) snapshots: usize,
    pub(super) objects: usize,
    pub(super) constraints: usize,
    /// The names of the snapshots that were found but not run.
    pub(super) not_run: Vec<String>,
}

impl Runs {
    /// For the closing line.
    fn summary(&self) -> String {
        const MAX_NAMED: usize = 3;

        let mut text = String::new();
        if self.snapshots > 0 {
            let constraints = counted(self.constraints, "constraint");
            let objects = counted(self.objects, "object");
            text += &format!("; evaluated {constraints} on {objects}");
        }
        if self.not_run.is_empty() {
            return text;
        }

        let shown = self.not_run.len().min(MAX_NAMED);
        text += &format!(
            "; did not run {}",
            printable(&self.not_run[..shown].join(", "))
        );
        if self.not_run.len() > shown {
            text += &format!(" and {} more", self.not_run.len() - shown);
        }
        text + " (name a snapshot to run it, or use `--objects`)"
    }
}

#[derive(Default)]
pub(super) struct Report {
    pub(super) runs: Runs,
    pub(super) findings: Vec<Finding>,
    pub(super) files: usize,
    pub(super) constraints: usize,
    /// The constraints that were skipped or typed only in part.
    unchecked: Vec<Place>,
    /// How many fixes were applied.
    pub(super) fixed: usize,
    /// A path could not be read, which standard error has told.
    pub(super) is_partial: bool,
    /// Something was not checked at all, for that or another reason.
    pub(super) could_not_run: bool,
}

pub(super) struct Finding {
    code: Code,
    severity: Severity,
    message: String,
    place: Place,
    related: Vec<(Place, String)>,
    is_fixable: bool,
    /// The constraint that is violated, and the objects that violate it.
    violation: Option<(String, Vec<(String, Place)>)>,
}

struct Source {
    name: String,
    lines: Lines,
}

struct Place {
    source: Rc<Source>,
    range: TextRange,
    /// The line and the column, from 1 and in characters.
    start: (u32, u32),
    end: (u32, u32),
}

impl Place {
    fn new(source: Rc<Source>, range: TextRange) -> Place {
        let range = TextRange::new(
            source.lines.clamp(range.start()),
            source.lines.clamp(range.end()),
        );
        let [start, end] = [range.start(), range.end()].map(|offset| {
            let (line, column) = source.lines.line_column(offset, Columns::Characters);
            (line + 1, column + 1)
        });
        Place {
            source,
            range,
            start,
            end,
        }
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "{}:{}:{}",
            printable(&self.source.name),
            self.start.0,
            self.start.1
        )
    }
}

/// Turns ranges into places, and indexes each file's lines once.
struct Places<'a> {
    session: &'a Session,
    analysis: Analysis,
    sources: FxHashMap<File, Rc<Source>>,
}

impl Places<'_> {
    fn new(session: &Session) -> Places<'_> {
        Places {
            session,
            analysis: session.host.analysis(),
            sources: FxHashMap::default(),
        }
    }

    fn place(&mut self, file: File, range: TextRange) -> Cancellable<Place> {
        let source = match self.sources.entry(file) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(Rc::new(Source {
                name: self.session.display(self.analysis.path(file)),
                lines: Lines::new(self.analysis.text(file)?),
            })),
        };
        Ok(Place::new(source.clone(), range))
    }

    fn finding(&mut self, file: File, diagnostic: Diagnostic) -> Cancellable<Finding> {
        let mut related = Vec::new();
        for other in diagnostic.related {
            let other_file = other.path.map_or(file, |path| self.analysis.file(&path));
            related.push((self.place(other_file, other.range)?, other.message));
        }

        let mut violation = None;
        if let Some(violated) = diagnostic.violation {
            let mut objects = Vec::new();
            for object in violated.objects {
                let snapshot = self.analysis.file(&object.path);
                objects.push((object.name, self.place(snapshot, object.range)?));
            }
            violation = Some((violated.constraint, objects));
        }

        let place = self.place(file, diagnostic.range)?;
        Ok(Finding {
            code: diagnostic.code,
            severity: diagnostic.severity,
            message: with_entry(diagnostic.message, self.analysis.path(file), &place),
            place,
            related,
            violation,
            is_fixable: diagnostic.fixes.iter().any(|fix| fix.keeps_meaning),
        })
    }
}

impl Report {
    pub(super) fn new(session: &Session, files: Vec<FileReport>) -> Cancellable<Report> {
        let mut places = Places::new(session);
        let mut report = Report::default();
        for of_file in files {
            report.constraints += of_file.constraints;
            for diagnostic in of_file.diagnostics {
                report
                    .findings
                    .push(places.finding(of_file.file, diagnostic)?);
            }
        }
        Ok(report)
    }

    pub(super) fn add_unchecked(
        &mut self,
        session: &Session,
        constraints: impl Iterator<Item = (File, TextRange)>,
    ) -> Cancellable<()> {
        let mut places = Places::new(session);
        for (file, range) in constraints {
            self.unchecked.push(places.place(file, range)?);
        }
        Ok(())
    }

    pub(super) fn write(&self, format: OutputFormat, out: &mut dyn Write) -> io::Result<()> {
        match format {
            OutputFormat::Json => return json::write_check(self, out),
            OutputFormat::Sarif => {
                let _ = writeln!(io::stderr(), "{}", self.summary());
                return sarif::write(self, out);
            }
            OutputFormat::Human => self.write_snippets(out)?,
            OutputFormat::Short => self
                .shown()
                .try_for_each(|it| one_line::write_short(it, out))?,
            OutputFormat::Github => self.write_annotations(out)?,
        }
        writeln!(out, "{}", self.summary())
    }

    pub(super) fn write_snippets(&self, out: &mut dyn Write) -> io::Result<()> {
        let renderer = human::renderer();
        self.shown()
            .try_for_each(|finding| writeln!(out, "{}\n", human::render(&renderer, finding)))
    }

    fn write_annotations(&self, out: &mut dyn Write) -> io::Result<()> {
        let repository = Repository::around_current_folder();
        for finding in self.shown() {
            one_line::write_github(&repository, finding, out)?;
        }

        if self.could_not_run {
            writeln!(out, "::error title=ocl-lsp::{INCOMPLETE}")?;
        }
        Ok(())
    }

    /// Only JSON holds the hints.
    fn shown(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity > Severity::Hint)
    }

    fn summary(&self) -> String {
        let count = |severity| self.shown().filter(|it| it.severity == severity).count();
        let warnings = count(Severity::Warning);
        let fixable = self.shown().filter(|it| it.is_fixable).count();

        let mut parts = vec![counted(count(Severity::Error), "error")];
        if warnings > 0 {
            parts.push(counted(warnings, "warning"));
        }
        if !self.unchecked.is_empty() {
            let unchecked = counted(self.unchecked.len(), "constraint");
            parts.push(format!("{unchecked} not fully checked"));
        }
        if self.fixed > 0 {
            parts.push(format!("{} fixed", self.fixed));
        }
        if fixable > 0 {
            parts.push(format!("{fixable} fixable with `check --fix`"));
        }
        if self.is_partial {
            parts.push("but not every path could be read".to_owned());
        }

        let files = counted(self.files, "file");
        let constraints = counted(self.constraints, "constraint");
        let runs = self.runs.summary();
        format!(
            "checked {files} and {constraints}: {}{runs}",
            parts.join(", ")
        )
    }
}

/// The place of a finding in an archive names the archive, so its message names the entry.
fn with_entry(message: String, path: &std::path::Path, place: &Place) -> String {
    match crate::archive::entry_at(path) {
        Some((_, entry)) => format!("{message} (in the entry `{entry}`, line {})", place.start.0),
        None => message,
    }
}

fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// Spells out control characters, so that a user's text can neither break a line nor steer a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    text.chars().for_each(|c| {
        if c.is_control() {
            result.extend(c.escape_default())
        } else {
            result.push(c)
        }
    });
    result
}
