//! Turns `select(oclIsKindOf(T))` into `selectByKind(T)`, and likewise for `oclIsTypeOf`.

use ocl_semantics::{ExprId, ExprKind};
use ocl_syntax::{Fix, TextEdit};

use super::certainty::{Certainties, library_name};
use super::shape::model_features;
use super::subject::Subject;

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    subject
        .subtree(subject.root)
        .into_iter()
        .rev()
        .find_map(|id| rewrite(subject, id))
}

fn rewrite(subject: &Subject<'_>, id: ExprId) -> Option<Fix> {
    let typed = subject.typed;
    let ExprKind::Iteration(iteration) = &typed[id].kind else {
        return None;
    };
    let ExprKind::Library {
        source, arguments, ..
    } = &typed[iteration.body].kind
    else {
        return None;
    };
    let name = match (
        iteration.operation.name,
        library_name(typed, iteration.body)?,
    ) {
        ("select", "oclIsKindOf") => "selectByKind",
        ("select", "oclIsTypeOf") => "selectByType",
        _ => return None,
    };
    let call = typed[id]
        .name
        .cover_offset(subject.bare_node(id)?.range().end());
    let (&(iterator, _), ty) = (iteration.iterators.first()?, &typed[*arguments.first()?]);
    let tests_each =
        typed[*source].kind == ExprKind::Variable(iterator) && ty.kind == ExprKind::Type;
    // `selectByKind` drops a null element, on which the test is undefined or true.
    let is_alike = || Certainties::new(subject.scope, typed).is_null_free(iteration.source);
    if !subject.points_at(id, call) || !tests_each || subject.has_comment(call) || !is_alike() {
        return None;
    }
    let text = format!("{name}({})", &subject.text[ty.range]);
    let edits = vec![TextEdit::replace(call, &text)];
    // The elements' type changes, and with it what a name further on may mean.
    let new = subject.rewritten(&edits)?;
    let is_same = model_features(&new.typed, new.root) == model_features(typed, subject.root);
    is_same.then(|| subject.fix(format!("Write `{text}`"), edits))
}
