//! What is wrong with a `package` line or a `context` header.

use ocl_model::{Body, Header, Ident, Site, Unit};
use ocl_workspace::Diagnostic;

use crate::model::Notes;
use crate::{Scope, Target};

/// What the names in a `package` line or a `context` header stand for.
pub fn header_mentions(scope: &Scope, unit: &Unit) -> Vec<(Site, Target)> {
    header_notes(scope, unit).mentions
}

pub(super) fn header_diagnostics(scope: &Scope, unit: &Unit) -> Vec<Diagnostic> {
    let is_broken = !unit.problems.is_empty()
        && unit
            .bodies
            .first()
            .is_none_or(|first| first.body.broken_at == Some(0.into()));
    if is_broken {
        return Vec::new();
    }
    located(scope, unit, &header_notes(scope, unit))
}

/// A model's constraint may name its class in a header of its own, which no declaration checks.
pub(super) fn owner_diagnostics(scope: &Scope, unit: &Unit, body: &Body) -> Vec<Diagnostic> {
    let mut notes = Notes::default();
    if let (None, Some(owner)) = (&unit.header, &body.context.owner) {
        let place = scope.place(&body.context.package);
        scope.model.resolve_type(&place, owner, &mut notes);
    }
    located(scope, unit, &notes)
}

fn located(scope: &Scope, unit: &Unit, notes: &Notes) -> Vec<Diagnostic> {
    notes
        .faults
        .iter()
        .filter_map(|(site, fault)| scope.diagnose(fault, unit.site(*site)?.range))
        .collect()
}

fn header_notes(scope: &Scope, unit: &Unit) -> Notes {
    let mut notes = Notes::default();
    match &unit.header {
        Some(Header::Context(context)) => _ = scope.resolve_context_noting(context, &mut notes),
        Some(Header::Package(path)) => note_package(scope, path, &mut notes),
        None => {}
    }
    notes
}

fn note_package(scope: &Scope, path: &[Ident], notes: &mut Notes) {
    // The library's own package, under which Eclipse users add definitions to its types.
    if matches!(path, [only] if only.text == "ocl") {
        return;
    }

    let model = &scope.model;
    model.note_prefix(&scope.place(&[]), path, notes);
    let is_known = |segment: &Ident| notes.mentions.iter().any(|(site, _)| *site == segment.site);
    let Some(unknown) = path.iter().find(|segment| !is_known(segment)) else {
        return;
    };

    // A model with no packages, such as a USE file, fits under any name.
    let mut classes = model.classes.iter();
    if classes.any(|class| class.notation.has_namespaces && class.package.is_some()) {
        notes.fault(unknown.site, model.unknown_package(&unknown.text));
    }
}
