//! `--format json`.

use std::io::{self, Write};

use ocl_ide::Evaluation;
use serde::Serialize;

use super::Report;

#[derive(Serialize)]
struct CheckOutput<'a> {
    diagnostics: Vec<Diagnostic<'a>>,
    files: usize,
    constraints: usize,
}

#[derive(Serialize)]
struct EvalOutput<'a> {
    diagnostics: Vec<Diagnostic<'a>>,
    r#type: Option<&'a str>,
    value: Option<&'a str>,
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
}

pub(super) fn write_check(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write(
        &CheckOutput {
            diagnostics: diagnostics(report),
            files: report.files,
            constraints: report.constraints,
        },
        out,
    )
}

pub(in crate::cli) fn write_evaluation(
    report: &Report,
    evaluation: &Evaluation,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (r#type, value) = (evaluation.ty.as_deref(), evaluation.value.as_deref());
    write(
        &EvalOutput {
            diagnostics: diagnostics(report),
            r#type,
            value,
        },
        out,
    )
}

pub(super) fn write(output: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, output)?;
    writeln!(out)
}

fn diagnostics(report: &Report) -> Vec<Diagnostic<'_>> {
    let all = report.findings.iter().map(|finding| Diagnostic {
        file: &finding.place.source.name,
        line: finding.place.start.0,
        column: finding.place.start.1,
        end_line: finding.place.end.0,
        end_column: finding.place.end.1,
        severity: finding.severity.name(),
        code: finding.code.name(),
        message: &finding.message,
    });
    all.collect()
}
