//! Everything that is wrong with a file.

mod declarations;
mod jobs;

use ocl_model::{Body, BodyKind, Header, Site, Unit};

use self::declarations::declaration_diagnostics;
pub use self::declarations::imported_names;
use self::jobs::all_unit_diagnostics;
use crate::body_ids::diagnostic_to_unit;
use crate::lints::{self, Facts, Lead};
use crate::model::Notes;
use crate::{BodyId, Externals, Scope, Target, UnitId, bodies, infer, scope, typed, units};
use ocl_workspace::{Code, Db, Diagnostic, File, document, settings, workspace_diagnostics};

/// In the order of the text, with the lint levels applied.
pub fn diagnostics(db: &dyn Db, file: File) -> Vec<Diagnostic> {
    let document = document(db, file);
    let mut found = workspace_diagnostics(db, file);
    found.extend(document.problems.iter().map(Diagnostic::from));
    if !document.is_broken && !document.units.is_empty() {
        found.extend(all_unit_diagnostics(db, file));
        found.extend(declaration_diagnostics(db, file));
    }
    let settings = settings(db, file);
    found.retain_mut(|it| {
        settings
            .adjust(it.code, it.severity)
            .map(|level| it.severity = level)
            .is_some()
    });
    found.sort_by_key(|it| (it.range.start(), it.range.end(), it.code));
    found.dedup_by(|a, b| (a.range, a.code) == (b.range, b.code));
    found
}

pub fn constraint_count(db: &dyn Db, file: File) -> usize {
    let is_constraint = |body: &Body| {
        body.kind != BodyKind::Message && file.format(db) != ocl_model::Format::Script
    };
    document(db, file)
        .units
        .iter()
        .flat_map(|placed| &placed.unit.bodies)
        .filter(|placed| is_constraint(&placed.body))
        .count()
}

/// The type of a `Format::Expression` file, if it has one.
pub fn expression_type(db: &dyn Db, file: File) -> Option<String> {
    let body = *bodies(db, *units(db, file).first()?).first()?;
    let ty = typed(db, body)
        .result_type()
        .filter(|ty| !ty.has_error() && body.data(db).broken_at.is_none())?;
    Some(scope(db, file).show(ty))
}

/// With ranges from the start of the unit.
#[salsa::tracked]
fn unit_diagnostics<'db>(db: &'db dyn Db, id: UnitId<'db>) -> (Vec<Diagnostic>, Vec<Lead>) {
    let (unit, scope) = (id.data(db), scope(db, id.file(db)));
    let mut found: Vec<Diagnostic> = unit.problems.iter().map(Diagnostic::from).collect();
    let is_header_broken = unit.bodies.first().map_or(!found.is_empty(), |first| {
        first.body.broken_at == Some(0.into()) && !found.is_empty()
    });
    let faults = header_notes(scope, unit)
        .faults
        .into_iter()
        .filter(|(_, fault)| {
            !is_header_broken || fault.code == Code::UnknownType && unit.problems.is_empty()
        });
    found.extend(faults.filter_map(|(site, fault)| scope.explain(&fault, unit.site(site)?.range)));
    let checked: Vec<&Checked> = bodies(db, id)
        .iter()
        .map(|&body| check_body(db, body))
        .collect();
    for (checked, placed) in checked.iter().zip(&unit.bodies) {
        found.extend(
            checked
                .diagnostics
                .iter()
                .map(|it| diagnostic_to_unit(placed, it.clone())),
        );
    }
    let leads = lints::of_unit(unit, &checked, &mut found);
    (found, leads)
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Checked {
    diagnostics: Vec<Diagnostic>,
    pub(crate) facts: Facts,
}

/// With ranges from the start of the body.
#[salsa::tracked]
pub(crate) fn check_body<'db>(db: &'db dyn Db, id: BodyId<'db>) -> Checked {
    let (body, scope) = (id.data(db), scope(db, id.file(db)));
    let mut typed = infer(scope, body, &Externals::default());
    let (found, facts) = lints::of_body(db, scope, body, &typed);
    typed.diagnostics.extend(found);
    Checked {
        diagnostics: reportable(body, typed.diagnostics),
        facts,
    }
}

/// Drops what a comment allows, and what may only follow from a syntax error.
pub fn reportable(body: &Body, mut found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let is_certain = |it: &Diagnostic| {
        matches!(
            it.code,
            Code::UnknownType | Code::UnknownProperty | Code::UnknownOperation
        )
    };
    found.retain(|it| {
        body.broken_at
            .is_none_or(|error| is_certain(it) && it.range.end() < error)
    });
    found.retain(|it| !body.allowed.iter().any(|code| code == it.code.name()));
    found
}

fn header_notes(scope: &Scope, unit: &Unit) -> Notes {
    let mut notes = Notes::default();
    match &unit.header {
        Some(Header::Context(context)) => _ = scope.resolve_context_noting(context, &mut notes),
        // The library's own package, under which Eclipse users add definitions to its types.
        Some(Header::Package(path)) if matches!(path.as_slice(), [only] if only.text == "ocl") => {}
        Some(Header::Package(path)) => {
            let (model, place) = (&scope.model, scope.place(&[]));
            model.note_prefix(&place, path, &mut notes);
            let unknown = path
                .iter()
                .find(|segment| notes.mentions.iter().all(|(site, _)| *site != segment.site));
            // A model with no packages, such as a USE file, fits under any name.
            let has_packages = model
                .classes
                .iter()
                .any(|class| !class.is_use_notation && class.package.is_some());
            if let Some(segment) = unknown.filter(|_| has_packages) {
                notes.fault(segment.site, model.unknown_package(&segment.text));
            }
        }
        None => {}
    }
    notes
}

/// What the names in a `package` line or a `context` header stand for.
pub fn header_mentions(scope: &Scope, unit: &Unit) -> Vec<(Site, Target)> {
    header_notes(scope, unit).mentions
}
