//! Writes out each implicit `self` and iterator variable of a constraint.

use ocl_semantics::{Declaration, ExprId, ExprKind, Iteration, VariableId};
use ocl_syntax::{Fix, TextEdit, TextRange, spell_name};

use super::shape::shape;
use super::subject::Subject;
use crate::support::spelling::{fresh_name, iterator_stem};

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let (typed, mut edits) = (subject.typed, Vec::new());
    let all = subject.subtree(subject.root);
    let is_here = |&id: &ExprId| {
        let has_implicit_source = typed
            .source(id)
            .is_some_and(|source| implicit_use(subject, source).is_some());
        typed[id].name.contains_range(subject.selection)
            && (has_implicit_source || unnamed_iteration(subject, id).is_some())
    };
    all.iter().copied().find(is_here)?;
    // Each new name, with the range in which no other may repeat it.
    let mut named: Vec<(VariableId, String, TextRange)> = Vec::new();
    for id in all {
        if let Some((iteration, variable)) = unnamed_iteration(subject, id) {
            let reach = typed[iteration.body].range;
            let is_taken = |name: &str| {
                subject.uses_name(name)
                    || named
                        .iter()
                        .any(|it| it.1 == name && it.2.contains_range(reach))
            };
            let name = fresh_name(&iterator_stem(subject.scope, &typed[variable].ty), is_taken);
            edits.push(
                match iteration.accumulator.map(|it| typed[it].declaration) {
                    Some(Declaration::Body(accumulator)) => {
                        TextEdit::insert(accumulator.start(), format!("{name}; "))
                    }
                    _ => TextEdit::insert(reach.start(), format!("{name} | ")),
                },
            );
            named.push((variable, name, reach));
        }
    }
    for id in subject.subtree(subject.root) {
        if let Some(variable) = implicit_use(subject, id) {
            let name = named
                .iter()
                .find(|it| it.0 == variable)
                .map_or_else(|| spell_name(&typed[variable].name), |it| it.1.clone());
            let operator = if typed[variable].ty.element().is_some() {
                "->"
            } else {
                "."
            };
            edits.push(TextEdit::insert(typed[id].range.start(), name + operator));
        }
    }
    let new = subject.rewritten(&edits)?;
    let title = if named.is_empty() {
        "Write out `self`"
    } else {
        "Write out `self` and the iterators"
    };
    (shape(&new.typed, new.root, None) == shape(typed, subject.root, None))
        .then(|| subject.fix(title, edits))
}

/// An iteration that is written out, but not its variable.
fn unnamed_iteration<'a>(subject: &Subject<'a>, id: ExprId) -> Option<(&'a Iteration, VariableId)> {
    let ExprKind::Iteration(iteration) = &subject.typed[id].kind else {
        return None;
    };
    let &(variable, _) = iteration.iterators.first()?;
    (!iteration.is_implicit && subject.typed[variable].name.is_empty())
        .then_some((iteration, variable))
}

/// The variable of a `.` on a collection is visible nowhere, and stays implicit.
fn implicit_use(subject: &Subject<'_>, id: ExprId) -> Option<VariableId> {
    let ExprKind::Variable(variable) = subject.typed[id].kind else {
        return None;
    };
    (subject.typed[id].range.is_empty() && !subject.typed[variable].visible.is_empty())
        .then_some(variable)
}
