//! What evaluating says about a file: how each of its constraints fares, and what is wrong with the snapshots.

use ocl_model::{BodyKind, Format, Recursion};
use ocl_semantics::{LocatedBody, file_bodies, recursive_groups, scope, unit_bodies};
use ocl_syntax::{TextRange, parallel};
use ocl_workspace::{
    Code, Db, Diagnostic, File, Related, Settings, dependencies, document, settings,
};

use crate::explain::Failure;
use crate::house_rules::violations;
use crate::invariants::{Invariant, MAX_FAILURES, Verdict, verdict};
use crate::limits::{counted, grouped};
use crate::snapshot::{snapshot, snapshots_for};
use crate::world::{BodyRef, World};

/// How many objects a message names.
const MAX_NAMED: usize = 3;
/// From this many objects on, the invariants of a file are shared out among threads.
const LARGE_SNAPSHOT: u32 = 5000;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Findings {
    /// In the file itself, with the lint levels applied.
    pub diagnostics: Vec<Diagnostic>,
    pub summaries: Vec<Summary>,
    /// The snapshots that the constraints ran on, each with all that is wrong in it.
    pub snapshots: Vec<(File, Vec<Diagnostic>)>,
}

/// How one constraint fares on all snapshots, in a few words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    /// The constraint's name or keyword.
    pub range: TextRange,
    pub text: String,
}

pub fn findings(db: &dyn Db, file: File) -> Findings {
    let (settings, mut findings) = (settings(db, file), Findings::default());
    if settings.rules.contains(&file) || file.is_builtin(db) || file.is_settings(db) {
        return findings;
    } else if settings.objects.contains(&file) {
        if !dependencies(db, file).lacks_model {
            findings
                .diagnostics
                .clone_from(&snapshot(db, World::around(db, &[file]), file).problems);
        }
    } else if !settings.objects.is_empty() && file.format(db) != Format::Script {
        evaluate_constraints(db, file, &mut findings);
    }
    for &rules in &settings.rules {
        findings
            .diagnostics
            .extend_from_slice(violations(db, file, rules));
    }
    apply_levels(settings, &mut findings.diagnostics);
    findings.diagnostics.sort_by_key(|it| it.range.start());
    findings
}

pub(crate) fn apply_levels(settings: &Settings, diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.retain_mut(|it| {
        settings
            .adjust(it.code, it.severity)
            .map(|level| it.severity = level)
            .is_some()
    });
}

pub(crate) struct Constraint<'db> {
    pub(crate) body: LocatedBody<'db>,
    reference: BodyRef,
    /// `None` for a precondition or a postcondition.
    pub(crate) invariant: Option<Invariant<'db>>,
}

pub(crate) fn constraints(db: &dyn Db, file: File) -> Vec<Constraint<'_>> {
    let is_minimal = |body: &LocatedBody<'_>| {
        body.body().recursion.or(settings(db, file).recursion) == Some(Recursion::Minimal)
    };
    let groups = if file_bodies(db, file).any(|it| is_minimal(&it)) {
        recursive_groups(db, file)
    } else {
        Vec::new()
    };
    let equations = |body: &LocatedBody<'_>| {
        let own = groups
            .iter()
            .filter(|group| is_minimal(body) && group.iter().any(|(it, _)| it.id == body.id));
        own.flatten()
            .map(|(it, property)| (it.id, scope(db, file)[*property].name.to_string()))
            .collect()
    };
    let mut found = Vec::new();
    for unit in 0..document(db, file).units.len() {
        for (index, body) in unit_bodies(db, file, unit).enumerate() {
            let reference = BodyRef { file, unit, index };
            let invariant = match body.body().kind {
                BodyKind::Invariant | BodyKind::ExistentialInvariant => Some(Invariant {
                    body: body.id,
                    message: reference.message(db),
                    equations: equations(&body),
                }),
                BodyKind::Precondition | BodyKind::Postcondition => None,
                _ => continue,
            };
            found.push(Constraint {
                body,
                reference,
                invariant,
            });
        }
    }
    found
}

/// A constraint's verdict on one snapshot, and whether that counts calls rather than objects.
type Row<'db> = (File, &'db Verdict, bool);

fn evaluate_constraints(db: &dyn Db, file: File, findings: &mut Findings) {
    let constraints = constraints(db, file);
    let mut rows: Vec<Vec<Row<'_>>> = vec![Vec::new(); constraints.len()];
    for (objects, world) in snapshots_for(db, file) {
        let snapshot = snapshot(db, world, objects);
        let of_invariant =
            |db, index: usize| verdict(db, world, objects, constraints[index].invariant.clone()?);
        if snapshot.store.count() >= LARGE_SNAPSHOT {
            let invariants: Vec<_> = constraints
                .iter()
                .filter_map(|it| it.invariant.as_ref())
                .collect();
            parallel::map_indices(
                invariants.len(),
                || db.fork(),
                |fork, index| _ = verdict(fork, world, objects, invariants[index].clone()),
            );
        }
        for (index, (constraint, rows)) in constraints.iter().zip(&mut rows).enumerate() {
            rows.extend(of_invariant(db, index).map(|verdict| (objects, verdict, false)));
            rows.extend(
                snapshot
                    .contracts
                    .get(&constraint.reference)
                    .map(|verdict| (objects, verdict, true)),
            );
        }
        let mut problems = [snapshot.mistakes.as_slice(), &snapshot.problems].concat();
        apply_levels(settings(db, file), &mut problems);
        findings.snapshots.push((objects, problems));
    }
    for (
        Constraint {
            body, invariant, ..
        },
        rows,
    ) in constraints.iter().zip(&rows)
    {
        if rows.is_empty() {
            // A lens that came and went with each keystroke would make the lines jump.
            if invariant.is_some() && !findings.snapshots.is_empty() {
                let text = "not evaluated: it has an error".to_owned();
                findings.summaries.push(Summary {
                    range: body.label(),
                    text,
                });
            }
            continue;
        }
        findings.summaries.push(Summary {
            range: body.label(),
            text: summary(body, rows),
        });
        let is_shown = |it: &Diagnostic| {
            !body
                .body()
                .allowed
                .iter()
                .any(|code| code == it.code.name())
        };
        let several = findings.snapshots.len() > 1;
        let all = rows
            .iter()
            .flat_map(|&(objects, verdict, _)| diagnostics_of(db, body, objects, verdict, several));
        findings.diagnostics.extend(all.filter(is_shown));
    }
}

fn summary(body: &LocatedBody<'_>, rows: &[Row<'_>]) -> String {
    let failed = rows.iter().map(|(_, verdict, _)| verdict.failed).sum();
    let has_calls = rows.iter().all(|&(_, _, are_calls)| are_calls);
    let passed = rows
        .iter()
        .filter(|row| row.2 == has_calls)
        .map(|(_, verdict, _)| verdict.passed)
        .sum();
    let context = &body.body().context;
    if failed > 0 {
        format!(
            "fails{}",
            for_subjects(
                rows.iter().flat_map(|(_, verdict, _)| &verdict.failures),
                failed
            )
        )
    } else if let Some(abort) = rows
        .iter()
        .find_map(|(_, verdict, _)| verdict.abort.as_ref())
    {
        format!("not evaluated: {}", abort.message().replace('`', ""))
    } else if context.owner.is_none() {
        "holds".to_owned()
    } else if passed == 0 {
        "no instances".to_owned()
    } else {
        let noun = if has_calls {
            "call"
        } else if context.self_names.len() > 1 {
            "combination"
        } else {
            "object"
        };
        format!("holds for {}", counted(passed, noun))
    }
}

/// ` for a, b, c and 4 more`, or nothing for a constraint that has no context.
fn for_subjects<'f>(failures: impl Iterator<Item = &'f Failure>, total: usize) -> String {
    let names: Vec<&str> = failures
        .map(|it| it.subject.as_str())
        .filter(|it| !it.is_empty())
        .take(MAX_NAMED)
        .collect();
    match (names.as_slice(), total.saturating_sub(names.len())) {
        ([], _) => String::new(),
        (_, 0) => format!(" for {}", names.join(", ")),
        (_, more) => format!(
            " for {} and {} more",
            names.join(", "),
            grouped(more as u64)
        ),
    }
}

pub(crate) fn title(body: &LocatedBody<'_>) -> String {
    let kind = match body.body().kind {
        BodyKind::Precondition => "precondition",
        BodyKind::Postcondition => "postcondition",
        _ => "invariant",
    };
    body.body()
        .name
        .as_ref()
        .map_or(format!("this {kind}"), |name| format!("{kind} `{name}`"))
}

/// `: the constraint's message (3 <= 2)`
pub(crate) fn reason(failure: &Failure) -> String {
    let parts = failure
        .parts
        .iter()
        .map(|(_, text)| text.as_str())
        .collect::<Vec<_>>()
        .join("; ");
    match (&failure.message, parts.is_empty()) {
        (Some(message), true) => format!(": {message}"),
        (Some(message), false) => format!(": {message} ({parts})"),
        (None, true) => String::new(),
        (None, false) => format!(": {parts}"),
    }
}

fn diagnostics_of(
    db: &dyn Db,
    body: &LocatedBody<'_>,
    objects: File,
    verdict: &Verdict,
    names_file: bool,
) -> impl Iterator<Item = Diagnostic> {
    let (title, place) = (
        title(body),
        if names_file {
            format!(" in {}", objects.name(db))
        } else {
            String::new()
        },
    );
    let violation = verdict.failures.first().map(|first| {
        let verb = if verdict.failures.iter().all(|it| it.is_undefined) {
            "is undefined"
        } else {
            "fails"
        };
        let subjects = for_subjects(verdict.failures.iter(), verdict.failed);
        let whose = if verdict.failed > 1 && !reason(first).is_empty() {
            format!("; for {}", first.subject)
        } else {
            String::new()
        };
        let message = format!("{title} {verb}{subjects}{place}{whose}{}", reason(first));
        let mut diagnostic = Diagnostic::new(Code::ConstraintViolated, body.label(), message);
        for (range, text) in &first.parts {
            diagnostic = diagnostic.with_related(body.range_to_file(*range), text);
        }
        diagnostic.related.extend(
            verdict
                .failures
                .iter()
                .take(MAX_FAILURES)
                .enumerate()
                .filter_map(|(index, failure)| {
                    // The diagnostic's own message gives the first one's reason.
                    let message = format!(
                        "{}{}",
                        failure.subject,
                        if index == 0 {
                            String::new()
                        } else {
                            reason(failure)
                        }
                    );
                    Some(Related {
                        path: Some(objects.path(db).to_owned()),
                        range: failure.place?,
                        message,
                    })
                }),
        );
        diagnostic
    });
    let abort = verdict.abort.as_ref().map(|abort| {
        Diagnostic::new(
            abort.code(),
            body.label(),
            format!("{title} cannot be evaluated{place}: {}", abort.message()),
        )
    });
    violation.into_iter().chain(abort)
}
