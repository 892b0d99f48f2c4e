//! `all-instances`: nothing says which objects `allInstances` means, so a navigation is clearer.

use ocl_model::CollectionKind;
use ocl_syntax::{Fix, TextEdit, spell_name};

use super::Lints;
use crate::{ClassId, ExprId, PropertyInfo, PropertyKind, Scope, Variable, VariableKind};
use ocl_workspace::{Code, Diagnostic};

/// How many properties of one class the search for a navigation looks at.
const MAX_PROPERTIES: usize = 100;

pub(super) fn check(lints: &mut Lints<'_>) {
    let (scope, typed) = (lints.scope, lints.typed);
    let extent = |id: ExprId| {
        let ("allInstances", source, _) = typed.library_call(id)? else {
            return None;
        };
        Some((
            id,
            typed[source]
                .ty
                .denoted()?
                .as_class()
                .filter(|&class| scope.has_identity(class))?,
        ))
    };
    let extents: Vec<(ExprId, ClassId)> = typed.expression_ids().filter_map(extent).collect();
    let earlier: Vec<ClassId> = extents
        .iter()
        .filter(|it| typed.is_at_pre(it.0))
        .map(|it| it.1)
        .collect();
    for (id, class) in extents {
        let (name, range) = (&scope[class].name, typed[id].name);
        let problem = format!("nothing says which `{name}` objects `allInstances` means");
        if lints.is_postcondition() && earlier.contains(&class) {
            lints.report(
                Code::AllInstances,
                range,
                format!("{problem}; to say that one was created, use `oclIsNew`"),
            );
        } else if let Some((path, is_set)) = navigation(lints, class) {
            let text = if is_set {
                path.clone()
            } else {
                format!("{path}->asSet()")
            };
            let fix = Fix::guess(
                format!("Navigate `{path}`"),
                vec![TextEdit::replace(typed[id].range, text)],
            );
            let message = format!("{problem}; navigate to those that matter, as in `{path}`");
            lints
                .found
                .push(Diagnostic::new(Code::AllInstances, range, message).with_fixes([fix]));
        } else {
            lints.report(
                Code::AllInstances,
                range,
                format!("{problem}; navigate to them from an object that holds them"),
            );
        }
    }
}

/// A way of one or two steps from the context to many objects of the class, and whether it gives a Set.
fn navigation(lints: &Lints<'_>, class: ClassId) -> Option<(String, bool)> {
    let scope = lints.scope;
    let is_start = |it: &&Variable| {
        matches!(
            it.kind,
            VariableKind::Context | VariableKind::Participant(_) | VariableKind::Parameter(_)
        )
    };
    let is_other = |from: &ClassId| !scope.model.is_subclass(*from, class);
    // An object's own kind, such as its friends or its children, is seldom all of them.
    let last_step = |from: ClassId| {
        let leads_there =
            |it: &&PropertyInfo| it.element.as_class() == Some(class) && it.ty.element().is_some();
        Some(from)
            .filter(is_other)
            .and_then(|from| steps(scope, from).find(leads_there))
    };
    let is_set = |it: &PropertyInfo| it.ty.collection_kind() == Some(CollectionKind::Set);
    // The context declares its variables before the body does.
    lints
        .typed
        .variables
        .iter()
        .take_while(is_start)
        .find_map(|start| {
            let (from, name) = (start.ty.as_class()?, &start.name);
            if let Some(only) = last_step(from) {
                return Some((format!("{name}.{}", spell_name(&only.name)), is_set(only)));
            }
            let is_single = |it: &PropertyInfo| it.ty.element().is_none();
            let ways = steps(scope, from)
                .filter_map(|first| Some((first, last_step(first.element.as_class()?)?)));
            let ways = ways.filter(|(first, _)| is_single(first) || is_other(&from));
            let (first, last) = ways.min_by_key(|(first, last)| {
                (
                    !is_single(first),
                    !last.is_composite,
                    first.multiplicity.as_ref().is_none_or(|it| it.lower == 0),
                )
            })?;
            let path = format!(
                "{name}.{}.{}",
                spell_name(&first.name),
                spell_name(&last.name)
            );
            Some((path, is_single(first) && is_set(last)))
        })
}

fn steps(scope: &Scope, from: ClassId) -> impl Iterator<Item = &PropertyInfo> {
    let properties = scope[from]
        .ancestors
        .iter()
        .flat_map(|&class| &scope[class].properties);
    let properties = properties.take(MAX_PROPERTIES).map(|&id| &scope[id]);
    properties.filter(|it| it.kind != PropertyKind::ImplicitOpposite && !it.is_static)
}
