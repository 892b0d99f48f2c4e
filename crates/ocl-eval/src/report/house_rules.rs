//! Applies the invariants of the files under `rules` to the constraints of a file.

use ocl_core::{Linkage, Linker};
use ocl_semantics::{LocatedBody, body_at, constraint_count};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Db, Diagnostic, File, OCL_PACKAGE_FILE, Related, dependencies};

use super::syntax_objects::syntax_objects;
use crate::verdicts::{Evaluator, Verdict};

/// For each rule and file.
const MAX_VIOLATIONS: usize = 1000;

#[salsa::tracked(returns(deref))]
pub(super) fn violations(db: &dyn Db, file: File, rules: File) -> Vec<Diagnostic> {
    let package = File::builtin(db, OCL_PACKAGE_FILE);
    if !dependencies(db, rules).files.contains(&package) || constraint_count(db, file) == 0 {
        return Vec::new();
    }

    let mut linker = Linker::new(db, Linkage::around(db, &[rules]), rules);
    let invariants = linker.add_invariants(rules);
    let program = linker.finish();

    let store = syntax_objects(db, file, &program.scope);
    let interrupt = || db.unwind_if_revision_cancelled();
    let evaluator = Evaluator::new(&program, &store)
        .with_interrupt(&interrupt)
        .explaining(MAX_VIOLATIONS);

    let mut found = Vec::new();
    for (id, rule) in invariants {
        if program[program[id].condition.body].is_broken {
            continue;
        }

        for mut diagnostic in describe(&rule, &evaluator.invariant(id)) {
            diagnostic.related.push(Related {
                path: Some(rules.path(db).to_owned()),
                range: rule.label(),
                message: "the rule".to_owned(),
            });
            found.push(diagnostic);
        }
    }

    let is_allowed = |body: LocatedBody<'_>| Code::RuleViolated.is_allowed_in(body.body());
    found.retain(|it| !body_at(db, file, it.range.start()).is_some_and(is_allowed));
    found
}

fn describe(rule: &LocatedBody<'_>, verdict: &Verdict) -> Vec<Diagnostic> {
    let title = match &rule.body().name {
        Some(name) => format!("the rule `{name}`"),
        None => "a house rule".to_owned(),
    };

    let mut found = Vec::new();
    for failure in &verdict.failures {
        let verb = if failure.is_undefined {
            "is undefined here"
        } else {
            "is broken here"
        };
        let reason = match &failure.message {
            Some(message) => format!(": {message}"),
            None => failure.reason(),
        };

        let range = failure.place.unwrap_or_default();
        let message = format!("{title} {verb}{reason}");
        found.push(Diagnostic::new(Code::RuleViolated, range, message));
    }

    if let Some(abort) = &verdict.abort {
        let message = format!("{title} cannot be evaluated: {}", abort.message());
        found.push(Diagnostic::new(abort.code(), TextRange::default(), message));
    }
    found
}
