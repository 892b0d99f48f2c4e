//! Words the verdicts on a constraint: a line for its lens, and diagnostics.

use ocl_core::ConstraintName;
use ocl_model::BodyKind;
use ocl_objects::Store;
use ocl_objects::wording::{counted, grouped};
use ocl_semantics::LocatedBody;
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Culprit, Db, Diagnostic, File, Related, Settings, Severity, Violation};

use crate::verdicts::{Failure, Verdict};

/// How many objects a message names.
const MAX_NAMED: usize = 3;
/// How many objects a diagnostic links to.
const MAX_LINKED: usize = 10;

/// A constraint's verdict on one snapshot.
#[derive(Clone, Copy)]
pub(super) struct Row<'db> {
    pub(super) objects: File,
    pub(super) store: &'db Store,
    pub(super) verdict: &'db Verdict,
    /// It counts calls rather than objects.
    pub(super) counts_calls: bool,
}

pub(super) fn apply_levels(settings: &Settings, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.retain_mut(|it| match settings.adjust(it.code, it.severity) {
        Some(level) => {
            it.severity = level;
            true
        }
        None => false,
    });
}

pub(super) fn summary(body: &LocatedBody<'_>, rows: &[Row<'_>]) -> String {
    let failed = rows.iter().map(|row| row.verdict.failed).sum();
    if failed > 0 {
        let failures = rows.iter().flat_map(|row| &row.verdict.failures);
        return format!("fails{}", for_subjects(failures, failed));
    }
    if let Some(abort) = rows.iter().find_map(|row| row.verdict.abort.as_ref()) {
        return format!("not evaluated: {}", abort.message().replace('`', ""));
    }

    let context = &body.body().context;
    if context.owner.is_none() {
        return "holds".to_owned();
    }

    let counts_calls = rows.iter().all(|row| row.counts_calls);
    let counting = rows.iter().filter(|row| row.counts_calls == counts_calls);
    let passed = counting.map(|row| row.verdict.passed).sum();
    if passed == 0 {
        return "no instances".to_owned();
    }

    let noun = if body.body().kind == BodyKind::Action {
        "occasion"
    } else if counts_calls {
        "call"
    } else if context.self_names.len() > 1 {
        "combination"
    } else {
        "object"
    };
    format!("holds for {}", counted(passed, noun))
}

/// ` for a, b, c and 4 more`, or nothing for a constraint that has no context.
fn for_subjects<'f>(failures: impl Iterator<Item = &'f Failure>, total: usize) -> String {
    let subjects = failures.map(|it| it.subject.as_str());
    let names: Vec<&str> = subjects
        .filter(|it| !it.is_empty())
        .take(MAX_NAMED)
        .collect();
    if names.is_empty() {
        return String::new();
    }

    let mut text = format!(" for {}", names.join(", "));
    if total > names.len() {
        text += &format!(" and {} more", grouped((total - names.len()) as u64));
    }
    text
}

fn title(db: &dyn Db, body: &LocatedBody<'_>) -> String {
    let kind = match body.body().kind {
        BodyKind::Precondition => "precondition",
        BodyKind::Postcondition => "postcondition",
        BodyKind::Called => "`called` list",
        BodyKind::Action => "action",
        _ => "invariant",
    };

    match &body.body().name {
        Some(name) => format!("{kind} `{name}`"),
        None if kind == "invariant" => {
            format!("unnamed invariant `{}`", ConstraintName::of(db, body).name)
        }
        None => format!("this {kind}"),
    }
}

/// With `names_file`, each says which snapshot it is about.
pub(super) fn diagnostics(
    db: &dyn Db,
    body: &LocatedBody<'_>,
    row: Row<'_>,
    names_file: bool,
) -> Vec<Diagnostic> {
    let mut place = String::new();
    if names_file {
        place = format!(" in {}", row.objects.name(db));
    }

    let mut found = Vec::from_iter(violation(db, body, row, &place));
    if let Some(abort) = &row.verdict.abort {
        let title = title(db, body);
        let message = format!("{title} cannot be evaluated{place}: {}", abort.message());
        found.push(Diagnostic::new(abort.code(), body.label(), message));
    }

    found.retain(|it| !it.code.is_allowed_in(body.body()));
    found
}

/// The same verdict for the snapshot's own file, where each object that fails is marked.
pub(super) fn at_objects(db: &dyn Db, body: &LocatedBody<'_>, row: Row<'_>) -> Vec<Diagnostic> {
    let Verdict {
        failed,
        failures,
        abort,
        ..
    } = row.verdict;
    if failures.is_empty() && abort.is_none() {
        return Vec::new();
    }

    let title = title(db, body);
    let mut found = Vec::new();
    for (index, failure) in failures.iter().enumerate() {
        let own = std::slice::from_ref(failure);
        let subject = for_subjects(own.iter(), 1);
        let mut message = format!("{title} {}{subject}{}", verb(own), failure.reason());
        if index + 1 == failures.len() && *failed > failures.len() {
            let left = grouped((failed - failures.len()) as u64);
            message += &format!("; {left} more break it too");
        }

        let range = failure.place.unwrap_or_default();
        found.push(violated(db, body, row, own, range, message));
    }

    if let Some(abort) = abort {
        let message = format!("{title} cannot be evaluated: {}", abort.message());
        let diagnostic = Diagnostic::new(abort.code(), TextRange::default(), message);
        found.push(diagnostic.with_severity(Severity::Info));
    }

    found.retain(|it| !it.code.is_allowed_in(body.body()));
    for diagnostic in &mut found {
        diagnostic.related.push(Related {
            path: Some(body.id.file(db).path(db).to_owned()),
            range: body.label(),
            message: "the constraint".to_owned(),
        });
    }
    found
}

fn verb(failures: &[Failure]) -> &'static str {
    if failures.iter().all(|it| it.is_undefined) {
        "is undefined"
    } else {
        "fails"
    }
}

/// A diagnostic that also tells a program which constraint and which objects it is about.
fn violated(
    db: &dyn Db,
    body: &LocatedBody<'_>,
    row: Row<'_>,
    failures: &[Failure],
    range: TextRange,
    message: String,
) -> Diagnostic {
    let mut objects = Vec::new();
    let mut add = |name: &str, range| {
        let culprit = Culprit {
            name: name.to_owned(),
            path: row.objects.path(db).to_owned(),
            range,
        };
        if !objects.contains(&culprit) {
            objects.push(culprit);
        }
    };

    for failure in failures {
        // The object of a call that was undone may be gone, so only its name is left.
        if row.counts_calls {
            let receiver = failure.subject.split('.').next().unwrap_or_default();
            add(receiver, failure.place.unwrap_or_default());
            continue;
        }
        for &id in &failure.objects {
            add(&row.store[id].name, row.store[id].range);
        }
    }

    let mut diagnostic = Diagnostic::new(Code::ConstraintViolated, range, message);
    let own = diagnostic.severity;
    let severities = failures.iter().map(|it| it.severity.unwrap_or(own));
    diagnostic.severity = severities.max().unwrap_or(own);
    diagnostic.violation = Some(Box::new(Violation {
        constraint: ConstraintName::of(db, body).to_string(),
        objects,
    }));
    diagnostic
}

fn violation(db: &dyn Db, body: &LocatedBody<'_>, row: Row<'_>, place: &str) -> Option<Diagnostic> {
    let Verdict {
        failed, failures, ..
    } = row.verdict;
    let first = failures.first()?;

    let verb = verb(failures);
    let subjects = for_subjects(failures.iter(), *failed);
    let mut reason = first.reason();
    if *failed > 1 && !reason.is_empty() {
        reason = format!("; for {}{reason}", first.subject);
    }

    let message = format!("{} {verb}{subjects}{place}{reason}", title(db, body));
    let mut diagnostic = violated(db, body, row, failures, body.label(), message);
    for (range, text) in &first.parts {
        diagnostic = diagnostic.with_related(body.range_to_file(*range), text);
    }

    for (index, failure) in failures.iter().enumerate().take(MAX_LINKED) {
        // The diagnostic's own message gives the first one's reason.
        let mut message = failure.subject.clone();
        if index > 0 {
            message += &failure.reason();
        }
        if let Some(range) = failure.place {
            diagnostic.related.push(Related {
                path: Some(row.objects.path(db).to_owned()),
                range,
                message,
            });
        }
    }
    Some(diagnostic)
}
