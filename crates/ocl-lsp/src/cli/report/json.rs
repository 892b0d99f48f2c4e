//! `--format json`.

use std::io::{self, Write};

use ocl_ide::Evaluation;
use serde::Serialize;

use super::{Finding, Place, Report};

#[derive(Serialize)]
struct CheckOutput<'a> {
    diagnostics: Vec<Diagnostic<'a>>,
    files: usize,
    constraints: usize,
    unchecked: usize,
    unchecked_constraints: Vec<Span<'a>>,
    evaluated: usize,
    objects: usize,
    not_run: &'a [String],
}

#[derive(Serialize)]
struct EvalOutput<'a> {
    diagnostics: Vec<Diagnostic<'a>>,
    r#type: Option<&'a str>,
    value: Option<&'a str>,
}

#[derive(Serialize)]
struct Span<'a> {
    file: &'a str,
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl Span<'_> {
    fn of(place: &Place) -> Span<'_> {
        Span {
            file: &place.source.name,
            line: place.start.0,
            column: place.start.1,
            end_line: place.end.0,
            end_column: place.end.1,
        }
    }
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    #[serde(flatten)]
    span: Span<'a>,
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    #[serde(flatten)]
    violation: Option<Violation<'a>>,
}

#[derive(Serialize)]
struct Violation<'a> {
    constraint: &'a str,
    objects: Vec<Object<'a>>,
}

#[derive(Serialize)]
struct Object<'a> {
    name: &'a str,
    file: &'a str,
    line: u32,
}

impl Violation<'_> {
    fn of(finding: &Finding) -> Option<Violation<'_>> {
        let (constraint, objects) = finding.violation.as_ref()?;
        let objects = objects.iter().map(|(name, place)| Object {
            name,
            file: &place.source.name,
            line: place.start.0,
        });

        Some(Violation {
            constraint,
            objects: objects.collect(),
        })
    }
}

pub(super) fn write_check(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write(
        &CheckOutput {
            diagnostics: diagnostics(report),
            files: report.files,
            constraints: report.constraints,
            unchecked: report.unchecked.len(),
            unchecked_constraints: report.unchecked.iter().map(Span::of).collect(),
            evaluated: report.runs.constraints,
            objects: report.runs.objects,
            not_run: &report.runs.not_run,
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

impl Report {
    pub(in crate::cli) fn json_diagnostics(&self) -> impl Serialize {
        diagnostics(self)
    }
}

pub(super) fn write(output: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer(&mut *out, output)?;
    writeln!(out)
}

fn diagnostics(report: &Report) -> Vec<Diagnostic<'_>> {
    let all = report.findings.iter().map(|finding| Diagnostic {
        span: Span::of(&finding.place),
        severity: finding.severity.name(),
        code: finding.code.name(),
        message: &finding.message,
        violation: Violation::of(finding),
    });
    all.collect()
}
