//! `--format sarif`: SARIF 2.1.0.

use std::collections::BTreeSet;
use std::io::{self, Write};

use ocl_ide::{Code, Explanation, Severity};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::repository::Repository;
use super::{Finding, INCOMPLETE, Place, Report};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

/// In characters. GitHub takes no longer description of a rule.
const MAX_DESCRIPTION: usize = 1024;

const ESCAPED_IN_PATHS: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_');

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let codes: BTreeSet<Code> = report.shown().map(|finding| finding.code).collect();
    let rules: Vec<Value> = codes.into_iter().map(rule).collect();
    let driver = json!({"name": "ocl-lsp", "version": env!("CARGO_PKG_VERSION"), "rules": rules});

    let repository = Repository::around_current_folder();
    let results: Vec<Value> = report.shown().map(|it| result(&repository, it)).collect();
    let run = json!({
        "tool": {"driver": driver},
        "invocations": [invocation(report)],
        "columnKind": "unicodeCodePoints",
        "results": results,
        "properties": {
            "files": report.files,
            "constraints": report.constraints,
            "unchecked": report.unchecked.len(),
        },
    });

    let log = json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]});
    super::json::write(&log, out)
}

/// A code host would take a log with no results for proof that the earlier findings are mended.
fn invocation(report: &Report) -> Value {
    if !report.could_not_run {
        return json!({"executionSuccessful": true});
    }

    let notification = json!({"level": "error", "message": message(INCOMPLETE)});
    json!({"executionSuccessful": false, "toolExecutionNotifications": [notification]})
}

fn rule(code: Code) -> Value {
    let explanation = code.explanation();
    let prose = explanation.as_ref().map_or(code.name(), |it| it.text);
    let prose = prose.split_whitespace().collect::<Vec<_>>().join(" ");
    let first_sentence = prose.split_inclusive(". ").next().unwrap_or_default();

    let mut help = message(&prose);
    if let Some(explanation) = &explanation {
        help["markdown"] = markdown(explanation).into();
    }

    json!({
        "id": code.name(),
        "shortDescription": message(first_sentence.trim_end()),
        "fullDescription": message(&leading_sentences(&prose)),
        "help": help,
        "defaultConfiguration": {"level": level(code.default_severity())},
    })
}

/// As many as fit in a description once they are escaped.
fn leading_sentences(prose: &str) -> String {
    let mut text = String::new();
    for sentence in prose.split_inclusive(". ") {
        let longer = text.clone() + sentence;
        if escape(&longer).chars().count() > MAX_DESCRIPTION {
            break;
        }
        text = longer;
    }
    text
}

fn markdown(explanation: &Explanation) -> String {
    let mut text = explanation.text.to_owned();
    for file in &explanation.example {
        text += &format!("\n\n`{}`\n\n```diff\n{}\n```", file.path, file.diff);
    }
    text
}

fn result(repository: &Repository, finding: &Finding) -> Value {
    let mut related = Vec::new();
    for (id, (place, note)) in finding.related.iter().enumerate() {
        let location = location(repository, place);
        related.push(json!({"id": id, "physicalLocation": location, "message": message(note)}));
    }

    json!({
        "ruleId": finding.code.name(),
        "level": level(finding.severity),
        "message": message(&finding.message),
        "locations": [{"physicalLocation": location(repository, &finding.place)}],
        "relatedLocations": related,
    })
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info | Severity::Hint => "note",
    }
}

fn message(text: &str) -> Value {
    json!({"text": escape(text)})
}

/// In SARIF's plain text, brackets make a link and braces a placeholder.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}")
}

fn location(repository: &Repository, place: &Place) -> Value {
    let (line, column) = place.start;
    let (end_line, end_column) = place.end;
    json!({
        "artifactLocation": {"uri": uri(repository, &place.source.name)},
        "region": {"startLine": line, "startColumn": column, "endLine": end_line, "endColumn": end_column},
    })
}

fn uri(repository: &Repository, name: &str) -> String {
    let encode = |path: &str| utf8_percent_encode(path, ESCAPED_IN_PATHS).to_string();
    match repository.path_of(name) {
        Some(path) => encode(&path),
        None => Url::from_file_path(name).map_or_else(|()| encode(name), String::from),
    }
}
