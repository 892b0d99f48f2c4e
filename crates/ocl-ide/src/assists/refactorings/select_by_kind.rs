//! Turns `select(oclIsKindOf(T))` into `selectByKind(T)`, and likewise for `oclIsTypeOf`.

use ocl_semantics::{AnyOp, CollectionOp, ExprId, ExprKind, IteratorOp, Op};
use ocl_syntax::{Fix, TextEdit};

use super::certainty::Certainties;
use super::subject::Subject;

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let mut innermost_first = subject.subtree(subject.root).into_iter().rev();
    innermost_first.find_map(|id| rewrite(subject, id))
}

fn rewrite(subject: &Subject<'_>, id: ExprId) -> Option<Fix> {
    let typed = subject.typed;
    let ExprKind::Iteration(iteration) = &typed[id].kind else {
        return None;
    };
    let (test, tested, arguments) = typed.op_call(iteration.body)?;
    let operation = match (iteration.op, test) {
        (IteratorOp::Select, Op::Any(AnyOp::IsKindOf)) => CollectionOp::SelectByKind,
        (IteratorOp::Select, Op::Any(AnyOp::IsTypeOf)) => CollectionOp::SelectByType,
        _ => return None,
    };

    let call = typed[id]
        .name
        .cover_offset(subject.bare_node(id)?.range().end());
    let &(iterator, _) = iteration.iterators.first()?;
    let ty = &typed[*arguments.first()?];
    let tests_each =
        typed[tested].kind == ExprKind::Variable(iterator) && ty.kind == ExprKind::Type;
    if !subject.points_at(id, call) || !tests_each || subject.has_comment(call) {
        return None;
    }
    // `selectByKind` drops a null element, on which the test is undefined or true.
    if !Certainties::new(subject.scope, typed).is_null_free(iteration.source) {
        return None;
    }

    // The elements' type changes, and with it what a name further on may mean.
    let text = format!("{}({})", operation.name(), &subject.text[ty.range]);
    let edits = vec![TextEdit::replace(call, &text)];
    subject
        .keeps_features(&edits)
        .then(|| subject.fix(format!("Write `{text}`"), edits))
}
