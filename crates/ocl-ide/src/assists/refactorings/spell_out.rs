//! Writes out each implicit `self` and iterator variable of a constraint.

use ocl_semantics::{Declaration, ExprId, ExprKind, Iteration, VariableId};
use ocl_syntax::{Fix, TextEdit, TextRange, spell_name};

use super::subject::Subject;
use crate::support::spelling::{fresh_name, iterator_stem};

/// The name that an implicit iterator gets.
struct NewName {
    variable: VariableId,
    name: String,
    /// No other iterator may repeat the name here.
    reach: TextRange,
}

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let typed = subject.typed;
    let all = subject.subtree(subject.root);
    if !all.iter().any(|&id| is_implicit_at_cursor(subject, id)) {
        return None;
    }

    let mut edits = Vec::new();
    let mut named: Vec<NewName> = Vec::new();
    for &id in &all {
        let Some((iteration, variable)) = unnamed_iteration(subject, id) else {
            continue;
        };

        let reach = typed[iteration.body].range;
        let name = fresh_name(&iterator_stem(subject.scope, &typed[variable].ty), |name| {
            let hides = |it: &NewName| it.name == name && it.reach.contains_range(reach);
            subject.uses_name(name) || named.iter().any(hides)
        });
        edits.push(
            match iteration.accumulator.map(|it| typed[it].declaration) {
                Some(Declaration::Body(next)) => {
                    TextEdit::insert(next.start(), format!("{name}; "))
                }
                _ => TextEdit::insert(reach.start(), format!("{name} | ")),
            },
        );
        named.push(NewName {
            variable,
            name,
            reach,
        });
    }

    for &id in &all {
        let Some(variable) = implicit_use(subject, id) else {
            continue;
        };

        let name = match named.iter().find(|it| it.variable == variable) {
            Some(new) => new.name.clone(),
            None => spell_name(&typed[variable].name),
        };
        let operator = if typed[variable].ty.element().is_some() {
            "->"
        } else {
            "."
        };
        edits.push(TextEdit::insert(typed[id].range.start(), name + operator));
    }

    let title = if named.is_empty() {
        "Write out `self`"
    } else {
        "Write out `self` and the iterators"
    };
    let is_same = subject.rewritten(&edits)?.shape() == subject.shape();
    is_same.then(|| subject.fix(title, edits))
}

fn is_implicit_at_cursor(subject: &Subject<'_>, id: ExprId) -> bool {
    let source = subject.typed.source(id);
    let has_implicit_source = source.is_some_and(|it| implicit_use(subject, it).is_some());
    subject.typed[id].name.contains_range(subject.selection)
        && (has_implicit_source || unnamed_iteration(subject, id).is_some())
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
