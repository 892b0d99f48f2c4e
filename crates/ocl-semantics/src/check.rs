//! Everything that is wrong with a file, and what of it could not be checked.

mod declarations;
mod headers;
mod invalidation;
mod jobs;
mod specialization;
mod unchecked;
mod unknowns;

use ocl_model::{Body, BodyKind};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, Db, Diagnostic, File, document, settings, workspace_diagnostics};

use self::declarations::declaration_diagnostics;
pub use self::declarations::imported_names;
pub use self::headers::header_mentions;
use self::invalidation::{depend_on_everything, scope_for};
use self::unchecked::Unchecked;
use self::unknowns::{Unknown, unknowns};
use crate::infer::diagnostic_to_unit;
use crate::lints::{self, Facts, Lead};
use crate::{BodyId, Externals, UnitId, bodies, infer, scope, typed, units};

/// In the order of the text, with the lint levels applied.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let findings = check_file(db, file);
    let mut found = workspace_diagnostics(db, file);
    found.extend(findings.diagnostics);
    found.extend(lints::of_file(db, file, findings.leads.into_iter()));

    let settings = settings(db, file);
    let adjust = |mut diagnostic: Diagnostic| {
        diagnostic.severity = settings.adjust(diagnostic.code, diagnostic.severity)?;
        Some(diagnostic)
    };
    let mut found: Vec<Diagnostic> = found.into_iter().filter_map(adjust).collect();
    let order = |it: &Diagnostic| (it.range.start(), it.range.end(), it.code);
    found.sort_by_key(order);
    found.dedup_by_key(|it| order(it));
    found.dedup_by(corrects_the_parser);

    // Several causes may meet at one place, so these come after the duplicates are gone.
    let warnings = unchecked::warnings(db, &findings.unchecked);
    found.extend(warnings.into_iter().filter_map(adjust));
    found.sort_by_key(order);
    found
}

/// The parser takes `=>` for `implies`. Where the types show that `>=` is meant, only that is said.
fn corrects_the_parser(later: &mut Diagnostic, earlier: &mut Diagnostic) -> bool {
    let writes = |diagnostic: &Diagnostic, operator: &str| {
        let mut edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits);
        edits.any(|edit| edit.text.trim() == operator)
    };
    let is_corrected = later.range == earlier.range
        && earlier.code == Code::SyntaxError
        && writes(earlier, "implies")
        && writes(later, ">=");
    if is_corrected {
        std::mem::swap(later, earlier);
    }
    is_corrected
}

pub fn constraint_count(db: &dyn Db, file: File) -> usize {
    let is_constraint = |body: &Body| body.kind != BodyKind::Message && !body.conventions.is_script;

    let mut count = 0;
    for placed in &document(db, file).units {
        let bodies = placed.unit.bodies.iter();
        count += bodies.filter(|it| is_constraint(&it.body)).count();
        count += placed.unit.skipped.len();
    }
    count
}

/// Where the constraints lie that were skipped or typed only in part, in the order of the text.
pub fn unchecked_constraints(db: &dyn Db, file: File) -> Vec<TextRange> {
    let unchecked = check_file(db, file).unchecked;
    let mut ranges: Vec<TextRange> = unchecked.iter().map(|it| it.constraint).collect();
    ranges.sort_by_key(|range| (range.start(), range.end()));
    ranges.dedup();
    ranges
}

/// The type of a file that is one expression, if it has one.
pub fn expression_type(db: &dyn Db, file: File) -> Option<String> {
    let body = *bodies(db, *units(db, file).first()?).first()?;
    let ty = typed(db, body).result_type()?;
    if ty.has_error() || body.data(db).broken_at.is_some() {
        return None;
    }
    Some(scope(db, file).show(ty))
}

/// With ranges in the file.
#[derive(Default)]
struct Findings {
    diagnostics: Vec<Diagnostic>,
    /// Each with the index of its unit.
    leads: Vec<(usize, Lead)>,
    unchecked: Vec<Unchecked>,
}

fn check_file(db: &dyn Db, file: File) -> Findings {
    let document = document(db, file);
    let mut found = Findings::default();
    if !document.is_broken && !document.units.is_empty() {
        found = jobs::check_units(db, file);
        found.diagnostics.extend(declaration_diagnostics(db, file));
    }
    found
        .diagnostics
        .extend(document.problems.iter().map(Diagnostic::from));
    unchecked::drop_explained(db, file, &mut found.unchecked, &found.diagnostics);
    found
}

/// With ranges from the start of the unit.
#[derive(Debug, PartialEq, Eq)]
struct CheckedUnit {
    diagnostics: Vec<Diagnostic>,
    leads: Vec<Lead>,
    unchecked: Vec<Unchecked>,
}

#[salsa::tracked]
fn check_unit<'db>(db: &'db dyn Db, id: UnitId<'db>) -> CheckedUnit {
    let unit = id.data(db);
    let scope = &*scope_for(db, id);
    let of_header = headers::header_diagnostics(scope, unit);

    let checked: Vec<&Checked> = bodies(db, id)
        .iter()
        .map(|&body| check_body(db, body))
        .collect();
    if !of_header.is_empty() || checked.iter().any(|it| it.depends_on_everything) {
        depend_on_everything(db, id.file(db));
    }

    let mut diagnostics: Vec<Diagnostic> = unit.problems.iter().map(Diagnostic::from).collect();
    diagnostics.extend(of_header);
    for (checked, placed) in checked.iter().zip(&unit.bodies) {
        for diagnostic in &checked.diagnostics {
            diagnostics.push(diagnostic_to_unit(placed, diagnostic.clone()));
        }
        if !checked.unknowns.is_empty() {
            diagnostics.extend(headers::owner_diagnostics(scope, unit, &placed.body));
        }
    }

    let facts: Vec<&Facts> = checked.iter().map(|it| &it.facts).collect();
    CheckedUnit {
        leads: lints::of_unit(unit, &facts, &mut diagnostics),
        unchecked: unchecked::of_unit(unit, checked.iter().map(|it| &*it.unknowns)),
        diagnostics,
    }
}

/// With ranges from the start of the body.
#[derive(Debug, PartialEq, Eq)]
struct Checked {
    diagnostics: Vec<Diagnostic>,
    facts: Facts,
    unknowns: Box<[Unknown]>,
    depends_on_everything: bool,
}

#[salsa::tracked]
fn check_body<'db>(db: &'db dyn Db, id: BodyId<'db>) -> Checked {
    let body = id.data(db);
    let scope = &*scope_for(db, id.unit(db));
    let mut typed = infer(scope, body, &Externals::default());
    let unknowns: Box<[Unknown]> = unknowns(scope, body, &typed).into();
    let (found, facts) = lints::of_body(db, scope, body, &typed);

    // The advice on a mistake draws on the whole model.
    let has_mistake = body.broken_at.is_some()
        || !typed.diagnostics.is_empty()
        || typed.expressions.iter().any(|it| it.ty.has_error());
    let depends_on_everything = has_mistake || !unknowns.is_empty() || facts.hold_ids();
    if depends_on_everything {
        depend_on_everything(db, scope.file);
    }

    typed.diagnostics.extend(found);
    Checked {
        diagnostics: reportable(body, typed.diagnostics),
        facts,
        unknowns,
        depends_on_everything,
    }
}

/// The errors and lints of one body, with ranges from its start.
pub fn body_diagnostics<'db>(db: &'db dyn Db, id: BodyId<'db>) -> &'db [Diagnostic] {
    &check_body(db, id).diagnostics
}

/// Drops what a comment allows, and what may only follow from a syntax error.
pub fn reportable(body: &Body, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(syntax_error) = body.broken_at {
        let certain = [
            Code::UnknownType,
            Code::UnknownProperty,
            Code::UnknownOperation,
        ];
        found.retain(|it| certain.contains(&it.code) && it.range.end() < syntax_error);
    }
    found.retain(|it| !it.code.is_allowed_in(body));
    found
}
