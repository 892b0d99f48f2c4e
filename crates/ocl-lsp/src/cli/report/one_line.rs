//! The formats with one line for each finding.

use std::io::{self, Write};

use ocl_ide::Severity;

use super::repository::Repository;
use super::{Finding, printable};

pub(super) fn write_short(finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let severity = finding.severity.name();
    let code = finding.code.name();
    writeln!(
        out,
        "{}: {severity}[{code}]: {}",
        finding.place,
        printable(&finding.message)
    )
}

/// A workflow command of GitHub Actions.
pub(super) fn write_github(
    repository: &Repository,
    finding: &Finding,
    out: &mut dyn Write,
) -> io::Result<()> {
    let level = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "notice",
    };
    let ((line, column), (end_line, end_column)) = (finding.place.start, finding.place.end);
    let name = &finding.place.source.name;
    let file = escape(repository.path_of(name).as_ref().unwrap_or(name))
        .replace(':', "%3A")
        .replace(',', "%2C");
    write!(out, "::{level} file={file},line={line},endLine={end_line}")?;
    // GitHub takes columns only within one line.
    if line == end_line {
        write!(out, ",col={column},endColumn={end_column}")?;
    }
    writeln!(
        out,
        ",title={}::{}",
        finding.code.name(),
        escape(&finding.message)
    )
}

fn escape(text: &str) -> String {
    printable(
        &text
            .replace('%', "%25")
            .replace('\r', "%0D")
            .replace('\n', "%0A"),
    )
}
