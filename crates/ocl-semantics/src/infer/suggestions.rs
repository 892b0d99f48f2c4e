//! Turns a fault into a diagnostic, with the name that was probably meant.

use ocl_model::CollectionKind;
use ocl_syntax::{Fix, TextEdit, TextRange, ocl_type_name, spell_name};

use crate::model::{Fault, FaultKind};
use crate::{Scope, library};
use ocl_workspace::{Diagnostic, nearest_name};

pub(crate) fn suggest(mut diagnostic: Diagnostic, nearest: Option<&str>) -> Diagnostic {
    let Some(name) = nearest else {
        return diagnostic;
    };
    let spelling = if matches!(name, "true" | "false" | "null") {
        name.to_owned()
    } else {
        spell_name(name)
    };
    let shown = if name.contains(char::is_whitespace) {
        &spelling
    } else {
        name
    };
    diagnostic.message += &format!("; did you mean `{shown}`?");
    let fix = Fix::guess(
        format!("Write `{shown}`"),
        vec![TextEdit::replace(diagnostic.range, spelling)],
    );
    diagnostic.with_fixes([fix])
}

impl Scope {
    /// `None` for an unknown type that a missing part of the model may declare.
    pub(crate) fn diagnose(&self, fault: &Fault, range: TextRange) -> Option<Diagnostic> {
        if fault.needs_whole_model && self.missing.types.is_some() {
            return None;
        }
        let (message, nearest) = match &fault.kind {
            FaultKind::Message(message) => (message.clone(), fault.suggestion.as_deref()),
            FaultKind::Rewrite { reason, right } => {
                let message = format!("{reason}: write `{right}`");
                let edit = TextEdit::replace(range, right);
                let fix = Fix::guess(format!("Write `{right}`"), vec![edit]);
                return Some(Diagnostic::new(fault.code, range, message).with_fixes([fix]));
            }
            FaultKind::UnknownType(name) if CollectionKind::from_name(name).is_some() => (
                format!("`{name}` needs the type of its elements, as in `{name}(String)`"),
                None,
            ),
            FaultKind::UnknownType(name) if !self.model.classes_named(name).is_empty() => (
                format!(
                    "the type `{name}` exists, but not under this name here; check its package or the import that brings it"
                ),
                None,
            ),
            FaultKind::UnknownType(name) => (
                format!("there is no type `{name}`"),
                self.nearest_type(name),
            ),
        };
        Some(suggest(
            Diagnostic::new(fault.code, range, message).with_severity(fault.severity),
            nearest,
        ))
    }

    pub(crate) fn nearest_type(&self, name: &str) -> Option<&str> {
        let foreign = ocl_type_name(name);
        let classes = self.model.class_names_near(name);
        foreign.or_else(|| {
            nearest_name(
                name,
                classes.chain(library().types.iter().map(|ty| ty.name)),
            )
        })
    }
}
