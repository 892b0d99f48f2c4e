//! `unrelated-comparison`: an equality, or a search in a collection, between types with no value in common.

use super::Lints;
use crate::analysis::overlap::may_overlap;
use crate::{CollectionOp, CompareOp, ExprId, MapOp, Op, Type, Typed};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let scope = lints.scope;
    let typed = lints.typed;
    let mut last = None;
    for id in typed.expression_ids() {
        let Some((a, b, result)) = compared(typed, id) else {
            continue;
        };
        if may_overlap(scope, a, b) || lints.is_faulty(id) {
            continue;
        }
        // `a = b = c` is one mistake.
        if last
            .replace(id)
            .is_some_and(|last| typed.source(id) == Some(last))
        {
            continue;
        }
        let this = scope.show(a);
        let that = scope.show(b);
        let advice = match (
            a.collection_kind(),
            b.collection_kind(),
            a.element(),
            b.element(),
        ) {
            (Some(kind), Some(_), Some(a), Some(b)) if may_overlap(scope, a, b) => {
                format!("; convert one, as with `->as{}()`", kind.name())
            }
            (Some(_), Some(_), ..) => " unless both are empty".to_owned(),
            _ => String::new(),
        };
        let message = format!("`{this}` and `{that}` have no value in common, so {result}{advice}");
        lints.report(Code::UnrelatedComparison, typed[id].name, message);
    }
}

/// The types of the values that a call compares, and what it gives if none are equal.
fn compared(typed: &Typed, id: ExprId) -> Option<(&Type, &Type, &'static str)> {
    let (op, source, &[argument]) = typed.op_call(id)? else {
        return None;
    };
    let source = &typed[source].ty;
    let argument = &typed[argument].ty;

    Some(match op {
        Op::Compare(CompareOp::Equal | CompareOp::WeakEqual) => {
            (source, argument, "they are never equal")
        }
        Op::Compare(CompareOp::NotEqual) => (source, argument, "they always differ"),
        Op::Collection(
            CollectionOp::Includes
            | CollectionOp::Excludes
            | CollectionOp::Count
            | CollectionOp::IndexOf,
        ) => (source.element()?, argument, "it is never found"),
        Op::Collection(
            CollectionOp::IncludesAll | CollectionOp::ExcludesAll | CollectionOp::Intersection,
        ) => (source.element()?, argument.element()?, "none is ever found"),
        Op::Collection(CollectionOp::Excluding) | Op::Map(MapOp::ExcludingKey) => {
            (source.element()?, argument, "nothing is removed")
        }
        Op::Collection(CollectionOp::ExcludingAll) | Op::Map(MapOp::ExcludingAll) => {
            (source.element()?, argument.element()?, "nothing is removed")
        }
        Op::Map(MapOp::IncludesValue | MapOp::ExcludesValue) => {
            let Type::Map(entry) = source else {
                return None;
            };
            (&entry.1, argument, "it is never found")
        }
        _ => return None,
    })
}
