//! `all-instances`: nothing says which objects `allInstances` means, so a navigation is clearer.

use ocl_model::CollectionKind;
use ocl_syntax::{Fix, TextEdit, spell_name};

use super::Lints;
use crate::{
    ClassId, ExprId, Op, PropertyInfo, PropertyKind, Scope, TypeOp, Variable, VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity};

/// How many properties of one class the search for a navigation looks at.
const MAX_PROPERTIES: usize = 100;

pub(super) fn check(lints: &mut Lints<'_>) {
    // A script makes the very objects that it asks about.
    if lints.body.conventions.is_script {
        return;
    }

    let scope = lints.scope;
    let typed = lints.typed;
    let extent = |id: ExprId| {
        let source = typed.source_of_call(id, Op::Type(TypeOp::AllInstances))?;
        let class = typed[source].ty.denoted()?.as_class()?;
        scope.has_identity(class).then_some((id, class))
    };
    let extents: Vec<(ExprId, ClassId)> = typed.expression_ids().filter_map(extent).collect();

    let mut earlier = Vec::new();
    for &(id, class) in &extents {
        if typed.is_at_pre(id) {
            earlier.push(class);
        }
    }

    for (id, class) in extents {
        let asks_what_is_new = lints.is_postcondition() && earlier.contains(&class);
        let diagnostic = diagnostic(lints, id, class, asks_what_is_new);
        lints.found.push(diagnostic);
    }
}

fn diagnostic(lints: &Lints<'_>, id: ExprId, class: ClassId, asks_what_is_new: bool) -> Diagnostic {
    let name = &lints.scope[class].name;
    let call = &lints.typed[id];
    let has_system_state = lints.body.conventions.has_system_state;
    let problem = if has_system_state {
        format!(
            "`allInstances` means every `{name}` in the system state, linked to this object or not"
        )
    } else {
        format!("nothing says which `{name}` objects `allInstances` means")
    };

    let mut fix = None;
    let advice = if asks_what_is_new {
        "to say that one was created, use `oclIsNew`".to_owned()
    } else if let Some((path, is_set)) = navigation(lints, class) {
        let conversion = if is_set { "" } else { "->asSet()" };
        let edit = TextEdit::replace(call.range, format!("{path}{conversion}"));
        fix = Some(Fix::guess(format!("Navigate `{path}`"), vec![edit]));
        if has_system_state {
            format!("if only some are meant, navigate to them, as in `{path}`")
        } else {
            format!("navigate to those that matter, as in `{path}`")
        }
    } else if has_system_state {
        "if only some are meant, navigate to them".to_owned()
    } else {
        "navigate to them from an object that holds them".to_owned()
    };

    let diagnostic = Diagnostic::new(
        Code::AllInstances,
        call.name,
        format!("{problem}; {advice}"),
    )
    .with_fixes(fix);
    if has_system_state {
        diagnostic.with_severity(Severity::Hint)
    } else {
        diagnostic
    }
}

/// A way of one or two steps from the context to many objects of the class, and whether it gives a Set.
fn navigation(lints: &Lints<'_>, class: ClassId) -> Option<(String, bool)> {
    // The context declares its variables before the body does.
    let variables = lints.typed.variables.iter();
    let mut starts = variables.take_while(|it| {
        matches!(
            it.kind,
            VariableKind::Context | VariableKind::Participant(_) | VariableKind::Parameter(_)
        )
    });
    starts.find_map(|start| navigation_from(lints, start, class))
}

fn navigation_from(lints: &Lints<'_>, start: &Variable, class: ClassId) -> Option<(String, bool)> {
    let scope = lints.scope;
    let is_set = |it: &PropertyInfo| it.ty.collection_kind() == Some(CollectionKind::Set);
    let is_single = |it: &PropertyInfo| it.ty.element().is_none();

    // An object's own kind, such as its friends or its children, is seldom all of them.
    let is_own_kind = |from: ClassId| scope.model.is_subclass(from, class);
    let last_step = |from: ClassId| {
        if is_own_kind(from) {
            return None;
        }
        steps(scope, from).find(|it| it.element.as_class() == Some(class) && !is_single(it))
    };

    let from = start.ty.as_class()?;
    let name = &start.name;
    if let Some(only) = last_step(from) {
        return Some((format!("{name}.{}", spell_name(&only.name)), is_set(only)));
    }

    let mut ways = Vec::new();
    for first in steps(scope, from) {
        if (is_single(first) || !is_own_kind(from))
            && let Some(between) = first.element.as_class()
            && let Some(last) = last_step(between)
        {
            ways.push((first, last));
        }
    }

    let (first, last) = ways.into_iter().min_by_key(|(first, last)| {
        let is_optional = first.multiplicity.as_ref().is_none_or(|it| it.lower == 0);
        (!is_single(first), !last.is_composite, is_optional)
    })?;
    let path = format!(
        "{name}.{}.{}",
        spell_name(&first.name),
        spell_name(&last.name)
    );
    Some((path, is_single(first) && is_set(last)))
}

fn steps(scope: &Scope, from: ClassId) -> impl Iterator<Item = &PropertyInfo> {
    let properties = scope[from]
        .ancestors
        .iter()
        .flat_map(|&class| &scope[class].properties);
    let properties = properties.take(MAX_PROPERTIES).map(|&id| &scope[id]);
    properties.filter(|it| it.kind != PropertyKind::ImplicitOpposite && !it.is_static)
}
