//! Tests of the evaluator, through its public functions.

mod emf;
mod evaluator;
mod examples;
mod expressions;
mod house_rules;
mod instance_files;
mod invariants;
mod messages;
mod plans;
mod properties;
mod script_lines;
mod scripts;
mod sharing;
mod state_machines;
mod uml_states;
mod use_extensions;

use std::fmt::Write;
use std::path::Path;

use expect_test::Expect;
use ocl_eval::{Evaluation, EvaluationRequest, evaluate, findings};
use ocl_semantics::diagnostics;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Db, Diagnostic, File, Severity, text};

/// A workspace whose `ocl.toml` names this dialect.
fn in_dialect(dialect: &str) -> Fixture {
    Fixture::new(&format!("//- /ocl.toml\ndialect = '{dialect}'\n"))
}

fn run(fixture: &mut Fixture, expression: &str) -> Evaluation {
    let path = format!("/{}.expression", fixture.db.known_count());
    let file = fixture.db.add_expression(Path::new(&path), expression);
    evaluate(&fixture.db, file, &EvaluationRequest::default()).unwrap()
}

/// The value, or else the first error.
fn value_of(fixture: &mut Fixture, expression: &str) -> String {
    let evaluation = run(fixture, expression);
    let error = || {
        evaluation
            .diagnostics
            .iter()
            .find(|it| it.severity == Severity::Error)
            .unwrap()
    };
    evaluation
        .value
        .clone()
        .unwrap_or_else(|| format!("{}: {}", error().code.name(), error().message))
}

/// Each line of the expectation is an expression, `~>`, and its value.
#[track_caller]
fn check_values(mut fixture: Fixture, expect: Expect) {
    let lines = expect
        .data()
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty());
    let expressions = lines.map(|line| line.split(" ~>").next().unwrap());
    expect.assert_eq(
        &expressions
            .map(|it| format!("{it} ~> {}\n", value_of(&mut fixture, it)))
            .collect::<String>(),
    );
}

/// The lenses and findings of the fixture's last file, which must have no static error.
#[track_caller]
fn check(fixture: &str, expect: Expect) {
    let Fixture { db, files, .. } = &Fixture::new(fixture);
    let file = *files.last().unwrap();
    let errors: Vec<_> = diagnostics(db, file)
        .into_iter()
        .filter(|it| it.severity == Severity::Error)
        .collect();
    assert_eq!(errors, []);
    let (found, mut shown) = (findings(db, file), String::new());
    for summary in &found.summaries {
        writeln!(
            shown,
            "{}: {}",
            &text(db, file)[summary.range],
            summary.text
        )
        .unwrap();
    }
    for (file, diagnostics) in [(file, found.diagnostics)]
        .into_iter()
        .chain(found.snapshots)
    {
        diagnostics
            .iter()
            .for_each(|it| describe(db, file, it, &mut shown));
    }
    expect.assert_eq(&shown);
}

fn describe(db: &dyn Db, file: File, diagnostic: &Diagnostic, shown: &mut String) {
    let Diagnostic {
        code,
        range,
        message,
        related,
        ..
    } = diagnostic;
    writeln!(
        shown,
        "{} [{}] {}: {message}",
        file.name(db),
        &text(db, file)[*range],
        code.name()
    )
    .unwrap();
    for related in related {
        let file = related.path.as_ref().map_or(file, |path| db.file(path));
        writeln!(
            shown,
            "  {} [{}] {}",
            file.name(db),
            &text(db, file)[related.range],
            related.message
        )
        .unwrap();
    }
}
