//! Judges the objects at a script's `check` lines. A later line may mend what fails there, so that only warns.

use ocl_core::{Linkage, Linker};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Db, Diagnostic, File, Severity};

use super::snapshots::{model_problems, snapshot};
use super::wording::{self, Row};
use crate::script::Checked;
use crate::verdicts::Evaluator;

/// The rules of the model that the objects break at each line.
#[salsa::tracked(returns(deref))]
pub(super) fn structure_at_checks<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
) -> Vec<Diagnostic> {
    let mut found = Vec::new();

    for check in &snapshot(db, linkage, objects).transcript.checks {
        match &check.objects {
            Checked::Last => {}
            Checked::Earlier(store) => {
                let problems = model_problems(db, linkage, objects, store);
                found.extend(problems.into_iter().map(|it| at_line(it, check.line)));
            }
            Checked::Lost => {
                let message = "this `check` is skipped, since the script has too many";
                found.push(Diagnostic::new(Code::NotEvaluated, check.line, message));
            }
        }
    }
    found
}

/// The invariants of `file` that fail at each line.
#[salsa::tracked(returns(deref))]
pub(super) fn invariants_at_checks<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    objects: File,
    file: File,
) -> Vec<Diagnostic> {
    let mut states = Vec::new();
    for check in &snapshot(db, linkage, objects).transcript.checks {
        if let Checked::Earlier(store) = &check.objects {
            states.push((check.line, store));
        }
    }
    if states.is_empty() {
        return Vec::new();
    }

    let mut linker = Linker::new(db, linkage, file);
    let mut invariants = linker.add_invariants(file);
    let program = linker.finish();
    invariants.retain(|&(id, _)| !program[program[id].condition.body].is_broken);

    let interrupt = || db.unwind_if_revision_cancelled();
    let mut found = Vec::new();
    for (line, store) in states {
        let evaluator = Evaluator::new(&program, store).with_interrupt(&interrupt);
        for (id, body) in &invariants {
            let row = Row {
                objects,
                store,
                verdict: &evaluator.invariant(*id),
                counts_calls: false,
            };
            let diagnostics = wording::diagnostics(db, body, row, false);
            found.extend(diagnostics.into_iter().map(|it| at_line(it, line)));
        }
    }
    found
}

fn at_line(mut diagnostic: Diagnostic, line: TextRange) -> Diagnostic {
    diagnostic.range = line;
    diagnostic.message += ", at this `check`";
    diagnostic.severity = diagnostic.severity.min(Severity::Warning);
    diagnostic.related.clear();
    diagnostic
}
