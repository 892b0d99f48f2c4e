//! Lowers an object script, whose lines stand or fall one by one.

use std::sync::Arc;

use ocl_model::{Document, Format, Unit};
use ocl_semantics::{Externals, Scope};
use ocl_syntax::{Node, parallel};
use ocl_workspace::{Db, Diagnostic, File, Severity, document};

use super::{Lowered, lower};
use crate::body::Body;

#[derive(Debug)]
pub struct Script {
    pub body: Body,
    /// Its syntax and type errors, in order.
    pub errors: Vec<Diagnostic>,
}

fn script_unit(db: &dyn Db, file: File) -> Option<&Unit> {
    let unit = &document(db, file).units.first()?.unit;
    let body = &unit.bodies.first()?.body;
    body.conventions.is_script.then_some(unit)
}

/// Whether the file is an object script.
#[salsa::tracked(returns(copy))]
pub fn holds_script(db: &dyn Db, file: File) -> bool {
    script_unit(db, file).is_some()
}

/// `None` if the file is no script.
///
/// A script is large and runs once, so no query keeps it.
pub fn lower_script(
    db: &dyn Db,
    scope: &Arc<Scope>,
    file: File,
    externals: &Externals<'_>,
) -> Option<Script> {
    if !holds_script(db, file) {
        return None;
    }
    lower_unit(scope, script_unit(db, file)?, externals)
}

/// A script that is in no file, read in the scope's dialect.
pub fn lower_script_text(scope: &Arc<Scope>, text: &str) -> Option<Script> {
    let document = Document::read(&text.into(), Format::Script, scope.dialect, None);
    lower_unit(scope, &document.units.first()?.unit, &Externals::default())
}

fn lower_unit(scope: &Arc<Scope>, unit: &Unit, externals: &Externals<'_>) -> Option<Script> {
    let written = &unit.bodies.first()?.body;
    let Lowered {
        mut body,
        mut typed,
    } = lower(scope, written, externals);

    let mut errors: Vec<Diagnostic> = unit.problems.iter().map(Diagnostic::from).collect();
    errors.append(&mut typed.diagnostics);
    errors.retain(|it| it.severity == Severity::Error);
    errors.sort_by_key(|it| it.range.start());

    if body.is_large() {
        parallel::discard(typed);
    }
    if errors.is_empty() {
        return Some(Script { body, errors });
    }

    // A mistake after a statement spoils its whole line.
    let mut lines = Node::root(&written.syntax).children().peekable();
    for statement in &mut body.statements {
        while lines
            .next_if(|it| it.range().end() < statement.range.end())
            .is_some()
        {}
        let line = lines
            .peek()
            .map_or(statement.range, |it| it.trimmed_range());

        let next = errors.partition_point(|it| it.range.start() < line.start());
        let next = errors.get(next);
        statement.has_error = next.is_some_and(|it| it.range.start() <= line.end());
    }

    Some(Script { body, errors })
}
