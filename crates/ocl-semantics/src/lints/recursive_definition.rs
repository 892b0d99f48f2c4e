//! `recursive-definition`: an invariant defines a property through itself, and does not say which solution it means.

use ocl_syntax::ast::ConstraintDecl;
use ocl_syntax::{Fix, Node, TextEdit};

use crate::analysis::recursion::Graph;
use crate::{LocatedBody, unit_bodies};
use ocl_workspace::{Code, Db, Diagnostic, File, dialect, settings};

/// How many features of a cycle a message names.
const MAX_SHOWN: usize = 8;

/// `units` are those with an invariant that defines a property.
pub(super) fn check(db: &dyn Db, file: File, units: &[usize]) -> Vec<Diagnostic> {
    if units.is_empty() || settings(db, file).recursion.is_some() {
        return Vec::new();
    }

    let bodies = units.iter().flat_map(|&unit| unit_bodies(db, file, unit));
    let graph = Graph::new(db, file, bodies);
    let places: rustc_hash::FxHashMap<usize, _> = graph
        .definitions
        .iter()
        .map(|(body, it, index)| (*index, body.range_to_file(it.name)))
        .collect();

    let mut found = Vec::new();
    for &(body, dependency, index) in &graph.definitions {
        let is_settled =
            body.body().recursion.is_some() || Code::RecursiveDefinition.is_allowed_in(body.body());
        if is_settled || !graph.is_recursive(dependency, index) {
            continue;
        }

        let between = graph
            .cycle(dependency, index)
            .filter(|it| it.len() <= MAX_SHOWN);
        let name = graph.name(index);
        let steps = between.as_ref().map_or("… → ".to_owned(), |between| {
            between
                .iter()
                .map(|&it| format!("`{}` → ", graph.name(it)))
                .collect()
        });

        let fixes = keyword_fixes(db, file, &body);
        let advice = if fixes.is_empty() {
            "say which solution is meant with `recursion` in ocl.toml"
        } else {
            "mark it `executable` for the least solution, or `loose` for any"
        };
        let message =
            format!("`{name}` is defined through itself (`{name}` → {steps}`{name}`); {advice}");
        let mut diagnostic = body.diagnostic_to_file(
            Diagnostic::new(Code::RecursiveDefinition, dependency.name, message).with_fixes(fixes),
        );

        for step in between.into_iter().flatten() {
            if let Some(&range) = places.get(&step) {
                let message = format!("`{}` is defined here", graph.name(step));
                diagnostic = diagnostic.with_related(range, message);
            }
        }
        found.push(diagnostic);
    }
    found
}

fn keyword_fixes(db: &dyn Db, file: File, body: &LocatedBody<'_>) -> Vec<Fix> {
    let node = Node::root(&body.body().syntax);
    if !dialect(db, file).grammar().has_manifesto_syntax {
        return Vec::new();
    }
    let Some(keyword) = ConstraintDecl::cast(node).and_then(ConstraintDecl::keyword) else {
        return Vec::new();
    };
    let mark = |word: &str, meaning: &str| {
        Fix::guess(
            format!("Mark it `{word}`: {meaning}"),
            vec![TextEdit::insert(keyword.offset, format!("{word} "))],
        )
    };
    vec![
        mark("executable", "the least solution"),
        mark("loose", "any solution"),
    ]
}
