//! The reads that count only where a test for null has passed, as the second `a` in `a <> null and a > 1`.

use ocl_semantics::{ExprId, ExprKind, Literal, Typed};
use rustc_hash::FxHashSet;

/// Where such a read gives null, the test alone decides its `and` or `implies`, in every dialect.
pub(super) fn guarded_reads(typed: &Typed) -> FxHashSet<ExprId> {
    let mut guarded = FxHashSet::default();
    for id in typed.expression_ids() {
        let Some(("and" | "implies", left, &[right])) = typed.library_call(id) else {
            continue;
        };
        let paths: Vec<_> = typed
            .conjuncts(left)
            .into_iter()
            .filter_map(|it| tested(typed, it))
            .collect();
        let mut pending = Vec::from_iter((!paths.is_empty()).then_some(right));
        while let Some(read) = pending.pop() {
            guarded.extend(
                paths
                    .iter()
                    .any(|&path| is_same_path(typed, path, read))
                    .then_some(read),
            );
            typed.for_each_child(read, |child| pending.push(child));
        }
    }
    guarded
}

/// What the test is false for when that is null.
fn tested(typed: &Typed, test: ExprId) -> Option<ExprId> {
    Some(match typed.library_call(test)? {
        ("<>", path, &[other]) if matches!(typed[other].kind, ExprKind::Literal(Literal::Null)) => {
            path
        }
        ("isDefined", path, _) => path,
        ("not", inner, _) => {
            typed
                .library_call(inner)
                .filter(|it| matches!(it.0, "oclIsUndefined" | "isUndefined"))?
                .1
        }
        _ => return None,
    })
}

fn is_same_path(typed: &Typed, mut a: ExprId, mut b: ExprId) -> bool {
    let step = |id: ExprId| match &typed[id].kind {
        ExprKind::Property {
            source,
            property,
            qualifiers,
            reach,
            ..
        } if qualifiers.is_empty() => Some(((*property, reach.at_pre), (*source)?)),
        _ => None,
    };
    while let Some(((first, from_a), (second, from_b))) = step(a).zip(step(b)) {
        if first != second {
            return false;
        }
        (a, b) = (from_a, from_b);
    }
    matches!(typed[a].kind, ExprKind::Variable(_)) && typed[a].kind == typed[b].kind
}
