//! What evaluating says about a file: how each of its constraints fares, and what is wrong with the snapshots.

use ocl_core::{Constraint, InvariantSource, Linkage, Linker, constraints, holds_script};
use ocl_syntax::{TextRange, parallel};
use ocl_workspace::{Db, Diagnostic, File, dependencies, settings};

use super::house_rules::violations;
use super::snapshots::{snapshot, snapshots_for};
use super::wording::{self, Row, apply_levels};
use crate::verdicts::{Evaluator, Verdict};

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
    let settings = settings(db, file);
    let mut findings = Findings::default();
    if settings.rules.contains(&file) || file.is_builtin(db) || file.is_settings(db) {
        return findings;
    }

    if settings.objects.contains(&file) {
        if !dependencies(db, file).lacks_model {
            let snapshot = snapshot(db, Linkage::around(db, &[file]), file);
            findings.diagnostics.clone_from(&snapshot.problems);
        }
    } else if !settings.objects.is_empty() && !holds_script(db, file) {
        evaluate_constraints(db, file, &mut findings);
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
) -> Option<Verdict> {
    let mut linker = Linker::new(db, linkage, source.body.file(db));
    let invariant = linker.add_invariant(&source);
    let program = linker.finish();
    if program[program[invariant].condition.body].is_broken {
        return None;
    }

    let interrupt = || db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(&program, &snapshot(db, linkage, objects).store);
    Some(evaluator.with_interrupt(&interrupt).invariant(invariant))
}

fn evaluate_constraints(db: &dyn Db, file: File, findings: &mut Findings) {
    let constraints = constraints(db, file);
    let mut rows: Vec<Vec<Row<'_>>> = vec![Vec::new(); constraints.len()];

    for (objects, linkage) in snapshots_for(db, file) {
        let snapshot = snapshot(db, linkage, objects);
        if snapshot.store.count() >= LARGE_SNAPSHOT {
            judge_in_parallel(db, linkage, objects, &constraints);
        }

        for (constraint, rows) in constraints.iter().zip(&mut rows) {
            let invariant = constraint.invariant.clone();
            let on_objects = invariant.and_then(|it| verdict(db, linkage, objects, it));
            let on_calls = snapshot.contracts.get(&constraint.place);

            for (verdict, counts_calls) in [(on_objects, false), (on_calls, true)] {
                if let Some(verdict) = verdict {
                    rows.push(Row {
                        objects,
                        verdict,
                        counts_calls,
                    });
                }
            }
        }

        let mut problems = snapshot.diagnostics();
        apply_levels(settings(db, file), &mut problems);
        findings.snapshots.push((objects, problems));
    }

    for (constraint, rows) in constraints.iter().zip(&rows) {
        report(db, constraint, rows, findings);
    }
}

/// Leaves the verdicts in the database.
fn judge_in_parallel<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
    constraints: &[Constraint<'db>],
) {
    let invariants: Vec<_> = constraints.iter().flat_map(|it| &it.invariant).collect();
    parallel::map_indices(
        invariants.len(),
        || db.fork(),
        |fork, index| _ = verdict(fork, linkage, objects, invariants[index].clone()),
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

    let names_file = findings.snapshots.len() > 1;
    for &row in rows {
        let mut found = wording::diagnostics(db, body, row, names_file);
        found.retain(|it| !it.code.is_allowed_in(body.body()));
        findings.diagnostics.extend(found);
    }
}
