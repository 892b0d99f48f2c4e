//! `--format sarif`: SARIF 2.1.0.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use ocl_ide::{Code, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::{Finding, Place, Report};

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let codes: BTreeSet<Code> = report.shown().map(|finding| finding.code).collect();
    let rule = |code: Code| json!({"id": code.name(), "defaultConfiguration": {"level": level(code.default_severity())}});
    let rules: Vec<Value> = codes.into_iter().map(rule).collect();
    let run = json!({
        "tool": {"driver": {"name": "ocl-lsp", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": report.shown().map(result).collect::<Vec<_>>(),
        "properties": {"files": report.files, "constraints": report.constraints},
    });
    let schema = "https://json.schemastore.org/sarif-2.1.0.json";
    super::json::write(
        &json!({"$schema": schema, "version": "2.1.0", "runs": [run]}),
        out,
    )
}

fn result(finding: &Finding) -> Value {
    let related = finding.related.iter().enumerate().map(|(id, (place, note))| {
        json!({"id": id, "physicalLocation": location(place), "message": message(note)})
    });
    json!({
        "ruleId": finding.code.name(),
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [{"physicalLocation": location(&finding.place)}],
        "relatedLocations": related.collect::<Vec<_>>(),
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

/// In SARIF's plain text, brackets make a link and braces a placeholder.
fn message(text: &str) -> Value {
    let escapes = [
        ("\\", "\\\\"),
        ("[", "\\["),
        ("]", "\\]"),
        ("{", "{{"),
        ("}", "}}"),
    ];
    json!({"text": escapes.iter().fold(text.to_owned(), |text, (plain, escaped)| text.replace(plain, escaped))})
}

fn location(place: &Place) -> Value {
    let name = &place.source.name;
    let relative =
        |()| utf8_percent_encode(&name.replace(MAIN_SEPARATOR, "/"), ESCAPED_IN_PATHS).to_string();
    let uri = Url::from_file_path(Path::new(name)).map_or_else(relative, String::from);
    let ((line, column), (end_line, end_column)) = (place.start, place.end);
    json!({
        "artifactLocation": {"uri": uri},
        "region": {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column},
    })
}
