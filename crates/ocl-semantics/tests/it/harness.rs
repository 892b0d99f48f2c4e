//! Fixtures that carry their own expectations.

use ocl_semantics::{diagnostics, expression_type};
use ocl_syntax::TextEdit;
use ocl_workspace::fixture::{Fixture, trim_indent};
use ocl_workspace::{Code, Diagnostic, File, Severity, text};

/// Expects exactly the errors and warnings that the fixture marks, as in
///
/// ```text
/// inv: self.agee > 0
/// --        ^^^^ unknown-property: `Person` has no property `agee`; did you mean `age`?
/// ```
///
/// The message may be left out. A span that starts in the first two columns is marked `--<^^`, and one
/// that runs over several lines is marked on its first. Hints and infos count only if a mark names their code.
#[track_caller]
pub(crate) fn check(fixture: &str) {
    check_where(fixture, |it| {
        it.severity >= Severity::Warning || fixture.contains(&format!("^ {}", it.code.name()))
    });
}

/// Like [`check`], with every hint and info too.
#[track_caller]
pub(crate) fn check_all(fixture: &str) {
    check_where(fixture, |_| true);
}

/// Like [`check`], for one code alone, whatever its severity. Any error is still a failure.
#[track_caller]
pub(crate) fn check_code(code: Code, fixture: &str) {
    check_where(fixture, |it| {
        it.code == code || it.severity == Severity::Error
    });
}

#[track_caller]
fn check_where(fixture: &str, counts: impl Fn(&Diagnostic) -> bool) {
    let (project, marks) = load(fixture);
    let found = project.files.iter().flat_map(|&file| {
        let (project, counts) = (&project, &counts);
        diagnostics(&project.db, file)
            .into_iter()
            .filter(counts)
            .map(move |it| mark_of(project, file, &it))
    });
    let found: Vec<Mark> = found.collect();
    let matches = |(found, wanted): (&Mark, &Mark)| {
        (&found.line, found.columns) == (&wanted.line, wanted.columns)
            && (found.label == wanted.label || found.label.split(':').next() == Some(&wanted.label))
    };
    if found.len() != marks.len() || !found.iter().zip(&marks).all(matches) {
        panic!("expected:\n{}\nfound:\n{}", render(&marks), render(&found));
    }
}

/// Applies the first fix of the first diagnostic with this code, in the fixture's last file.
#[track_caller]
pub(crate) fn check_fix(code: Code, before: &str, after: &str) {
    let project = Fixture::new(before);
    let file = *project.files.last().unwrap();
    let found = diagnostics(&project.db, file);
    let diagnostic = found
        .iter()
        .find(|it| it.code == code)
        .unwrap_or_else(|| panic!("no {code:?} in {found:#?}"));
    let fix = diagnostic
        .fixes
        .first()
        .unwrap_or_else(|| panic!("no fix for {diagnostic:#?}"));
    let fixed = TextEdit::apply_all(&fix.edits, text(&project.db, file));
    assert!(
        fixed.contains(trim_indent(after).trim()),
        "the fix gave:\n{fixed}"
    );
}

/// The type of an expression that stands alone, or the codes of its errors.
pub(crate) fn type_of(fixture: &str, dialect: &str, expression: &str) -> String {
    let mut project = Fixture::new(&format!(
        "//- /ocl.toml\ndialect = '{dialect}'\nmodels = ['*.use']\n//- /model.use\nmodel M\n{fixture}"
    ));
    let file = project
        .db
        .add_expression("/expression".as_ref(), expression);
    let errors = diagnostics(&project.db, file)
        .into_iter()
        .filter(|it| it.severity == Severity::Error);
    let codes: Vec<&str> = errors.map(|it| it.code.name()).collect();
    if codes.is_empty() {
        expression_type(&project.db, file).unwrap()
    } else {
        codes.join(", ")
    }
}

#[derive(Debug)]
struct Mark {
    /// The text of the marked line.
    line: String,
    columns: (usize, usize),
    label: String,
}

/// The marks are taken out first, so that they work in XML too.
fn load(fixture: &str) -> (Fixture, Vec<Mark>) {
    let (mut lines, mut marks) = (Vec::<&str>::new(), Vec::new());
    let fixture = trim_indent(fixture);
    for line in fixture.lines() {
        let rest = line
            .trim_start()
            .strip_prefix("--")
            .map(|rest| rest.trim_start_matches([' ', '<']));
        let Some(rest) = rest.filter(|rest| rest.starts_with('^')) else {
            lines.push(line);
            continue;
        };
        let label = rest.trim_start_matches('^');
        let start = line.find("--<").unwrap_or(line.len() - rest.len());
        let columns = (start, start + rest.len() - label.len());
        marks.push(Mark {
            line: lines.last().unwrap().to_string(),
            columns,
            label: label.trim().to_owned(),
        });
    }
    (Fixture::new(&(lines.join("\n") + "\n")), marks)
}

fn mark_of(project: &Fixture, file: File, diagnostic: &Diagnostic) -> Mark {
    let text = text(&project.db, file);
    let (start, end) = (
        usize::from(diagnostic.range.start()),
        usize::from(diagnostic.range.end()),
    );
    let line_start = text[..start].rfind('\n').map_or(0, |index| index + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let column = |offset: usize| {
        text[line_start..offset.min(line_start + line.len())]
            .chars()
            .count()
    };
    let label = format!("{}: {}", diagnostic.code.name(), diagnostic.message);
    Mark {
        line: line.to_owned(),
        columns: (column(start), column(end).max(column(start) + 1)),
        label,
    }
}

fn render(marks: &[Mark]) -> String {
    let draw = |Mark {
                    line,
                    columns: (start, end),
                    label,
                }: &Mark| {
        let lead = if *start < 2 {
            format!("{}--<", " ".repeat(*start))
        } else {
            format!("{:start$}", "--")
        };
        format!("{line}\n{lead}{} {label}\n", "^".repeat(end - start))
    };
    marks.iter().map(draw).collect()
}
