//! Applies the invariants of the files under `rules` to the constraints of a file.

use std::borrow::Cow;

use ocl_semantics::{LocatedBody, body_at, constraint_count};
use ocl_workspace::{Code, Db, Diagnostic, File, OCL_PACKAGE_FILE, Related, dependencies};

use crate::explain::Failure;
use crate::findings::{constraints, reason};
use crate::machine::Machine;
use crate::syntax_objects::syntax_objects;
use crate::world::{World, scope_in};

/// For each rule and file.
const MAX_VIOLATIONS: usize = 1000;

#[salsa::tracked(returns(deref))]
pub(crate) fn violations(db: &dyn Db, file: File, rules: File) -> Vec<Diagnostic> {
    let sees_package = dependencies(db, rules)
        .files
        .contains(&File::builtin(db, OCL_PACKAGE_FILE));
    if !sees_package || constraint_count(db, file) == 0 {
        return Vec::new();
    }
    let world = World::around(db, &[rules]);
    let store = syntax_objects(db, file, scope_in(db, world, rules));
    let mut found = Vec::new();
    for rule in constraints(db, rules) {
        let mut machine = Machine::new(db, world, rules, Cow::Borrowed(&store));
        let Some(verdict) = rule
            .invariant
            .and_then(|it| machine.judge(&it, MAX_VIOLATIONS))
        else {
            continue;
        };
        let title = rule
            .body
            .body()
            .name
            .as_ref()
            .map_or("a house rule".to_owned(), |name| {
                format!("the rule `{name}`")
            });
        let violation = |failure: &Failure| {
            let verb = if failure.is_undefined {
                "is undefined here"
            } else {
                "is broken here"
            };
            let reason = failure
                .message
                .as_ref()
                .map_or_else(|| reason(failure), |message| format!(": {message}"));
            Diagnostic::new(
                Code::RuleViolated,
                failure.place.unwrap_or_default(),
                format!("{title} {verb}{reason}"),
            )
        };
        let abort = verdict.abort.map(|abort| {
            Diagnostic::new(
                abort.code(),
                Default::default(),
                format!("{title} cannot be evaluated: {}", abort.message()),
            )
        });
        let source = Related {
            path: Some(rules.path(db).to_owned()),
            range: rule.body.label(),
            message: "the rule".to_owned(),
        };
        let all = verdict.failures.iter().map(violation).chain(abort);
        found.extend(all.map(|it| Diagnostic {
            related: vec![source.clone()],
            ..it
        }));
    }
    let is_allowed = |body: LocatedBody<'_>| {
        body.body()
            .allowed
            .iter()
            .any(|code| code == Code::RuleViolated.name())
    };
    found.retain(|it| !body_at(db, file, it.range.start()).is_some_and(is_allowed));
    found
}
