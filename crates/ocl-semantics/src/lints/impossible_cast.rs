//! `impossible-cast`: a cast to, or a test for, a type that the value can never have.

use super::Lints;
use crate::analysis::overlap::may_overlap;
use crate::{AnyOp, CollectionOp, Op, Type};
use ocl_workspace::Code;

pub(super) fn check(lints: &mut Lints<'_>) {
    let scope = lints.scope;
    let typed = lints.typed;
    for id in typed.expression_ids() {
        let Some((op, source, &[target])) = typed.op_call(id) else {
            continue;
        };
        let source = &typed[source].ty;
        let (actual, result) = match op {
            Op::Any(AnyOp::AsType) => (Some(source), "the cast never succeeds"),
            Op::Any(AnyOp::IsKindOf | AnyOp::IsTypeOf) => (Some(source), "the test is never true"),
            Op::Collection(CollectionOp::SelectByKind | CollectionOp::SelectByType) => {
                (source.element(), "nothing is selected")
            }
            _ => continue,
        };
        let Some((actual, wanted)) = actual.zip(typed[target].ty.denoted()) else {
            continue;
        };
        // UML lets one object be of two kinds of the same thing, and models test for that to rule it out.
        let is_kin = |common: Type| !common.classes().is_empty();
        if op != Op::Any(AnyOp::AsType)
            && scope.common_supertype(actual, wanted).is_some_and(is_kin)
        {
            continue;
        }
        let is_outside_any = *wanted == Type::Any && !scope.conforms(actual, wanted);
        if (is_outside_any || !may_overlap(scope, actual, wanted)) && !lints.is_faulty(id) {
            let message = format!(
                "no `{}` is of type `{}`, so {result}",
                scope.show(actual),
                scope.show(wanted)
            );
            lints.report(Code::ImpossibleCast, typed[target].range, message);
        }
    }
}
