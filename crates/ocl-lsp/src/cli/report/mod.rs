//! Diagnostics with their files, lines and columns, and the formats that they are printed in.

mod human;
pub(super) mod json;
mod one_line;
mod sarif;

use std::collections::hash_map::Entry;
use std::io::{self, Write};
use std::rc::Rc;

use ocl_ide::{Cancellable, Code, Diagnostic, File, Severity, TextRange};
use rustc_hash::FxHashMap;

use super::session::Session;
use crate::lines::{Columns, Lines};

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

#[derive(Default)]
pub(super) struct Report {
    pub(super) findings: Vec<Finding>,
    pub(super) files: usize,
    pub(super) constraints: usize,
    /// How many fixes were applied.
    pub(super) fixed: usize,
    /// A path could not be read, which standard error has told.
    pub(super) is_partial: bool,
}

pub(super) struct Finding {
    code: Code,
    severity: Severity,
    message: String,
    place: Place,
    related: Vec<(Place, String)>,
    is_fixable: bool,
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

impl Report {
    pub(super) fn new(session: &Session, files: Vec<FileReport>) -> Cancellable<Report> {
        let analysis = session.host.analysis();
        let mut sources = FxHashMap::default();
        let mut place = |file: File, range: TextRange| -> Cancellable<Place> {
            let source = match sources.entry(file) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(unknown) => {
                    let (name, lines) = (
                        session.display(analysis.path(file)),
                        Lines::new(analysis.text(file)?),
                    );
                    unknown.insert(Rc::new(Source { name, lines }))
                }
            };
            Ok(Place::new(source.clone(), range))
        };
        let mut report = Report::default();
        for FileReport {
            file,
            diagnostics,
            constraints,
        } in files
        {
            report.constraints += constraints;
            for Diagnostic {
                code,
                severity,
                range,
                message,
                related,
                fixes,
            } in diagnostics
            {
                let related = related.into_iter().map(|it| {
                    Ok((
                        place(it.path.map_or(file, |path| analysis.file(&path)), it.range)?,
                        it.message,
                    ))
                });
                let related = related.collect::<Cancellable<_>>()?;
                let is_fixable = fixes.iter().any(|fix| fix.keeps_meaning);
                let place = place(file, range)?;
                report.findings.push(Finding {
                    code,
                    severity,
                    message: with_entry(message, analysis.path(file), &place),
                    place,
                    related,
                    is_fixable,
                });
            }
        }
        Ok(report)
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
            OutputFormat::Github => self
                .shown()
                .try_for_each(|it| one_line::write_github(it, out))?,
        }
        writeln!(out, "{}", self.summary())
    }

    pub(super) fn write_snippets(&self, out: &mut dyn Write) -> io::Result<()> {
        let renderer = human::renderer();
        self.shown()
            .try_for_each(|finding| writeln!(out, "{}\n", human::render(&renderer, finding)))
    }

    /// Only JSON holds the hints.
    fn shown(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity > Severity::Hint)
    }

    fn summary(&self) -> String {
        let count = |severity| {
            self.shown()
                .filter(|finding| finding.severity == severity)
                .count()
        };
        let (files, constraints) = (
            counted(self.files, "file"),
            counted(self.constraints, "constraint"),
        );
        let mut parts = vec![counted(count(Severity::Error), "error")];
        parts.extend(
            Some(count(Severity::Warning))
                .filter(|&it| it > 0)
                .map(|it| counted(it, "warning")),
        );
        parts.extend((self.fixed > 0).then(|| format!("{} fixed", self.fixed)));
        let fixable = self.shown().filter(|finding| finding.is_fixable).count();
        parts.extend((fixable > 0).then(|| format!("{fixable} fixable with `check --fix`")));
        parts.extend(
            self.is_partial
                .then(|| "but not every path could be read".to_owned()),
        );
        format!("checked {files} and {constraints}: {}", parts.join(", "))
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
