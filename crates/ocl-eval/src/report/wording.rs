//! Words the verdicts on a constraint: a line for its lens, and diagnostics.

use ocl_model::BodyKind;
use ocl_objects::wording::{counted, grouped};
use ocl_semantics::LocatedBody;
use ocl_workspace::{Code, Db, Diagnostic, File, Related, Settings};

use crate::verdicts::{Failure, Verdict};

/// How many objects a message names.
const MAX_NAMED: usize = 3;

/// A constraint's verdict on one snapshot.
#[derive(Clone, Copy)]
pub(super) struct Row<'db> {
    pub(super) objects: File,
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

    let noun = if counts_calls {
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

fn title(body: &LocatedBody<'_>) -> String {
    let kind = match body.body().kind {
        BodyKind::Precondition => "precondition",
        BodyKind::Postcondition => "postcondition",
        _ => "invariant",
    };

    match &body.body().name {
        Some(name) => format!("{kind} `{name}`"),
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
        let title = title(body);
        let message = format!("{title} cannot be evaluated{place}: {}", abort.message());
        found.push(Diagnostic::new(abort.code(), body.label(), message));
    }
    found
}

fn violation(db: &dyn Db, body: &LocatedBody<'_>, row: Row<'_>, place: &str) -> Option<Diagnostic> {
    let Verdict {
        failed, failures, ..
    } = row.verdict;
    let first = failures.first()?;

    let verb = if failures.iter().all(|it| it.is_undefined) {
        "is undefined"
    } else {
        "fails"
    };
    let subjects = for_subjects(failures.iter(), *failed);
    let mut reason = first.reason();
    if *failed > 1 && !reason.is_empty() {
        reason = format!("; for {}{reason}", first.subject);
    }

    let message = format!("{} {verb}{subjects}{place}{reason}", title(body));
    let mut diagnostic = Diagnostic::new(Code::ConstraintViolated, body.label(), message);
    for (range, text) in &first.parts {
        diagnostic = diagnostic.with_related(body.range_to_file(*range), text);
    }

    for (index, failure) in failures.iter().enumerate() {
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
