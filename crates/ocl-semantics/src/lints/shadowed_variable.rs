//! `shadowed-variable`: a variable that hides an outer one of the same name.

use super::Lints;
use crate::{Declaration, Variable, VariableKind};
use ocl_workspace::{Code, Diagnostic};

/// How many declarations back the hidden one may be. It keeps a huge generated body from taking quadratic time.
const MAX_DISTANCE: usize = 1000;

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let is_function = |it: &Variable| matches!(it.kind, VariableKind::Function { .. });
    for (index, inner) in typed.variables.iter().enumerate() {
        let Declaration::Body(range) = inner.declaration else {
            continue;
        };
        if inner.kind == VariableKind::Local || inner.name.starts_with('_') || inner.ty.has_error()
        {
            continue;
        }
        let is_hidden = |outer: &&Variable| {
            outer.visible.contains_range(inner.visible)
                && outer.name == inner.name
                && is_function(outer) == is_function(inner)
        };
        let Some(outer) = typed.variables[..index]
            .iter()
            .rev()
            .take(MAX_DISTANCE)
            .find(is_hidden)
        else {
            continue;
        };
        let what = match outer.kind {
            VariableKind::Context => "the context's variable",
            VariableKind::Parameter(_)
            | VariableKind::FunctionParameter
            | VariableKind::Participant(_) => "the parameter",
            VariableKind::Result => "the operation's result",
            _ => "an outer variable",
        };
        let message = format!("`{}` hides {what} of the same name; rename it", inner.name);
        let diagnostic = Diagnostic::new(Code::ShadowedVariable, range, message);
        lints.found.push(match outer.declaration {
            Declaration::Body(other) => diagnostic.with_related(other, "the hidden variable"),
            _ => diagnostic,
        });
    }
}
