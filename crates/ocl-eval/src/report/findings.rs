//! What evaluating says about a file: how each of its constraints fares, and what is wrong with the snapshots.

use std::sync::atomic::{AtomicUsize, Ordering};

use ocl_core::{Constraint, InvariantSource, Linkage, Linker, constraints, holds_script};
use ocl_syntax::{TextRange, parallel};
use ocl_workspace::{Code, Db, Diagnostic, File, dependencies, settings};
use rustc_hash::FxHashSet;

use super::checks::{invariants_at_checks, structure_at_checks};
use super::house_rules::violations;
use super::pairing::{chosen_snapshots, constraint_files, joint_linkage, models, snapshots_for};
use super::snapshots::{is_snapshot, snapshot};
use super::wording::{self, Row, apply_levels};
use crate::limits::Abort;
use crate::verdicts::{Evaluator, Verdict};

/// From this many objects on, the invariants of a file are shared out among threads.
const LARGE_SNAPSHOT: u32 = 5000;
/// For how many objects a failing invariant is explained, and shown in the snapshot.
const MAX_MARKED: usize = 100;

/// A quick invariant takes no more steps than these, and so many more for each object.
const QUICK_STEPS: u64 = 200_000;
const QUICK_STEPS_PER_OBJECT: u64 = 50;

/// How [`findings_with`] goes about its work.
#[derive(Debug, Clone, Copy, Default)]
pub struct Manner<'a> {
    /// Slow invariants are left [pending](Findings::is_pending), so that the others need not wait.
    pub is_quick: bool,
    pub progress: Option<&'a Progress>,
}

/// Counts the invariants on large snapshots, for another thread to show.
#[derive(Debug, Default)]
pub struct Progress {
    pub total: AtomicUsize,
    pub done: AtomicUsize,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Findings {
    /// In the file itself, with the lint levels applied.
    pub diagnostics: Vec<Diagnostic>,
    pub summaries: Vec<Summary>,
    /// The snapshots that the constraints ran on, each with all that is wrong in it.
    pub snapshots: Vec<(File, Vec<Diagnostic>)>,
    /// How many objects each snapshot that was run has.
    pub object_counts: Vec<(File, usize)>,
    /// How many of the file's constraints got a verdict.
    pub evaluated: usize,
    /// Some invariant was too slow for a [quick](Manner::is_quick) look.
    pub is_pending: bool,
}

/// How one constraint fares on all snapshots, in a few words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Summary {
    /// The constraint's name or keyword.
    pub range: TextRange,
    pub text: String,
}

pub fn findings(db: &dyn Db, file: File) -> Findings {
    findings_with(db, file, Manner::default())
}

pub fn findings_with(db: &dyn Db, file: File, manner: Manner<'_>) -> Findings {
    let settings = settings(db, file);
    let mut findings = Findings::default();
    if settings.rules.contains(&file) || file.is_builtin(db) || file.is_settings(db) {
        return findings;
    }

    let chosen = chosen_snapshots(db);
    if chosen.contains(&file) {
        run_chosen(db, file, manner, &mut findings);
    } else if settings.objects.contains(&file) {
        if !dependencies(db, file).lacks_model {
            add_problems(db, Linkage::around(db, &[file]), file, &mut findings);
        }
    } else if !(settings.objects.is_empty() && chosen.is_empty() || is_snapshot(db, file)) {
        evaluate_constraints(db, file, manner, &mut findings);
    }

    for &rules in &settings.rules {
        let violations = violations(db, file, rules);
        findings.diagnostics.extend_from_slice(violations);
    }

    apply_levels(settings, &mut findings.diagnostics);
    findings.diagnostics.sort_by_key(|it| it.range.start());
    findings
}

/// `None` for an invariant that has an error.
///
/// Each invariant is a program of its own, so an edit evaluates only those that can reach it.
#[salsa::tracked(returns(as_ref))]
fn verdict<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
    source: InvariantSource<'db>,
    is_quick: bool,
) -> Option<Verdict> {
    let mut linker = Linker::new(db, linkage, source.body.file(db));
    let invariant = linker.add_invariant(&source);
    let program = linker.finish();
    if program[program[invariant].condition.body].is_broken {
        return None;
    }

    if source.body.data(db).conventions.is_unlisted {
        let reason = "EMF does not run it, since its class's `constraints` entry does not list it";
        return Some(Verdict {
            abort: Some(Abort::unknowable(reason)),
            ..Verdict::default()
        });
    }

    let interrupt = || db.unwind_if_revision_cancelled();
    let store = &snapshot(db, linkage, objects).store;
    let mut evaluator = Evaluator::new(&program, store).with_interrupt(&interrupt);
    if is_quick {
        let steps = QUICK_STEPS + QUICK_STEPS_PER_OBJECT * u64::from(store.count());
        evaluator = evaluator.with_patience(steps);
    }
    Some(evaluator.explaining(MAX_MARKED).invariant(invariant))
}

fn is_pending(row: &Row<'_>, manner: Manner<'_>) -> bool {
    let code = row.verdict.abort.as_ref().map(Abort::code);
    manner.is_quick && !row.counts_calls && code == Some(Code::LimitExceeded)
}

/// What only making the objects shows.
fn add_problems(db: &dyn Db, linkage: Linkage<'_>, objects: File, findings: &mut Findings) {
    let snapshot = snapshot(db, linkage, objects);
    findings.diagnostics.extend_from_slice(&snapshot.problems);

    let count = snapshot.store.population();
    findings.object_counts.push((objects, count));
}

/// Each violation is shown in the snapshot's own file.
fn run_chosen(db: &dyn Db, objects: File, manner: Manner<'_>, findings: &mut Findings) {
    let mut linkages = Vec::new();
    if !models(db, objects).is_empty() {
        linkages.push(Linkage::around(db, &[objects]));
    }

    for file in constraint_files(db, objects) {
        let Some(linkage) = joint_linkage(db, file, objects) else {
            continue;
        };
        if !linkages.contains(&linkage) {
            linkages.push(linkage);
        }

        let mut found = problems_at_checks(db, linkage, objects, file);
        let constraints = constraints(db, file);
        for (constraint, rows) in
            constraints
                .iter()
                .zip(judge(db, linkage, objects, &constraints, manner))
        {
            for row in rows {
                if is_pending(&row, manner) {
                    findings.is_pending = true;
                } else {
                    found.extend(wording::at_objects(db, &constraint.body, row));
                }
            }
        }
        apply_levels(settings(db, file), &mut found);
        findings.diagnostics.extend(found);
    }

    // Checking a script tells that it has no model.
    if linkages.is_empty() && !holds_script(db, objects) {
        let message = "these objects are not checked, since their model was not found; \
            name it with `--model`, or under `models` in ocl.toml";
        let problem = Diagnostic::new(Code::NotEvaluated, TextRange::default(), message);
        findings.diagnostics.push(problem);
    }
    for linkage in linkages {
        add_problems(db, linkage, objects, findings);
    }

    let mut seen = FxHashSet::default();
    let diagnostics = &mut findings.diagnostics;
    diagnostics.retain(|it| seen.insert((it.range, it.message.clone())));
}

fn problems_at_checks(
    db: &dyn Db,
    linkage: Linkage<'_>,
    objects: File,
    file: File,
) -> Vec<Diagnostic> {
    [
        structure_at_checks(db, linkage, objects),
        invariants_at_checks(db, linkage, objects, file),
    ]
    .concat()
}

fn evaluate_constraints(db: &dyn Db, file: File, manner: Manner<'_>, findings: &mut Findings) {
    let constraints = constraints(db, file);
    let mut rows: Vec<Vec<Row<'_>>> = vec![Vec::new(); constraints.len()];

    for (objects, linkage) in snapshots_for(db, file) {
        for (all, own) in rows
            .iter_mut()
            .zip(judge(db, linkage, objects, &constraints, manner))
        {
            all.extend(own);
        }

        let snapshot = snapshot(db, linkage, objects);
        let mut problems = snapshot.diagnostics();
        problems.extend(problems_at_checks(db, linkage, objects, file));
        apply_levels(settings(db, file), &mut problems);
        findings.snapshots.push((objects, problems));

        let count = snapshot.store.population();
        findings.object_counts.push((objects, count));
    }

    for (constraint, rows) in constraints.iter().zip(&rows) {
        if rows.iter().any(|row| is_pending(row, manner)) {
            findings.is_pending = true;
            findings.summaries.push(Summary {
                range: constraint.body.label(),
                text: "evaluating...".to_owned(),
            });
        } else {
            report(db, constraint, rows, findings);
        }
    }
}

/// For each constraint, its verdicts on one snapshot: on the objects, and on the calls.
fn judge<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
    constraints: &[Constraint<'db>],
    manner: Manner<'_>,
) -> Vec<Vec<Row<'db>>> {
    let snapshot = snapshot(db, linkage, objects);
    if snapshot.store.count() >= LARGE_SNAPSHOT {
        judge_in_parallel(db, linkage, objects, constraints, manner);
    }

    let mut all = Vec::new();
    for constraint in constraints {
        let invariant = constraint.invariant.clone();
        let on_objects =
            invariant.and_then(|it| verdict(db, linkage, objects, it, manner.is_quick));
        let on_calls = snapshot.contracts.get(&constraint.place);

        let mut rows = Vec::new();
        for (verdict, counts_calls) in [(on_objects, false), (on_calls, true)] {
            if let Some(verdict) = verdict {
                rows.push(Row {
                    objects,
                    store: &snapshot.store,
                    verdict,
                    counts_calls,
                });
            }
        }
        all.push(rows);
    }
    all
}

/// Leaves the verdicts in the database.
fn judge_in_parallel<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
    constraints: &[Constraint<'db>],
    manner: Manner<'_>,
) {
    let invariants: Vec<_> = constraints.iter().flat_map(|it| &it.invariant).collect();
    if let Some(progress) = manner.progress {
        progress
            .total
            .fetch_add(invariants.len(), Ordering::Relaxed);
    }

    parallel::map_indices(
        invariants.len(),
        || db.fork(),
        |fork, index| {
            let invariant = invariants[index].clone();
            verdict(fork, linkage, objects, invariant, manner.is_quick);
            if let Some(progress) = manner.progress {
                progress.done.fetch_add(1, Ordering::Relaxed);
            }
        },
    );
}

fn report(db: &dyn Db, constraint: &Constraint<'_>, rows: &[Row<'_>], findings: &mut Findings) {
    let body = &constraint.body;

    let text = if !rows.is_empty() {
        wording::summary(body, rows)
    } else if constraint.invariant.is_some() && !findings.snapshots.is_empty() {
        // A lens that came and went with each keystroke would make the lines jump.
        "not evaluated: it has an error".to_owned()
    } else {
        return;
    };
    findings.summaries.push(Summary {
        range: body.label(),
        text,
    });

    let is_decided = |row: &Row<'_>| row.verdict.failed > 0 || row.verdict.abort.is_none();
    findings.evaluated += usize::from(rows.iter().any(is_decided));

    let names_file = findings.snapshots.len() > 1;
    for &row in rows {
        let found = wording::diagnostics(db, body, row, names_file);
        findings.diagnostics.extend(found);
    }
}
