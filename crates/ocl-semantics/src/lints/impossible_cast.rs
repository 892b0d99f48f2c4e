//! `impossible-cast`: a cast to, or a test for, a type that the value can never have.

use super::Lints;
use crate::analysis::overlap::may_overlap;
use crate::{AnyOp, CollectionOp, ExprKind, Op, Scope, Type};
use ocl_syntax::{Fix, TextEdit};
use ocl_workspace::{Code, Diagnostic};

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
        let is_exact = matches!(
            op,
            Op::Any(AnyOp::IsTypeOf) | Op::Collection(CollectionOp::SelectByType)
        );
        let is_named = matches!(typed[target].kind, ExprKind::Type);
        if is_exact && is_named && is_abstract(scope, wanted) && !lints.is_faulty(id) {
            let meant = if op == Op::Any(AnyOp::IsTypeOf) {
                AnyOp::IsKindOf.name()
            } else {
                CollectionOp::SelectByKind.name()
            };
            let message = format!(
                "`{}` is abstract, so no object is of exactly that type and {result}; to count its subclasses too, write `{meant}`",
                scope.show(wanted)
            );
            let fix = Fix::guess(
                format!("Write `{meant}`"),
                vec![TextEdit::replace(typed[id].name, meant)],
            );
            let diagnostic = Diagnostic::new(Code::ImpossibleCast, typed[target].range, message);
            lints.found.push(diagnostic.with_fixes([fix]));
            continue;
        }

        // UML lets one object be of two kinds of the same thing, and models test for that to rule it out.
        let is_kin = |common: Type| !common.classes().is_empty();
        if op != Op::Any(AnyOp::AsType)
            && scope.common_supertype(actual, wanted).is_some_and(is_kin)
        {
            continue;
        }
        let is_outside_any = *wanted == Type::Any && !scope.conforms(actual, wanted);
        if (is_outside_any || !may_overlap(scope, actual, wanted)) && !lints.is_faulty(id) {
            let is_of_elements = actual
                .element()
                .is_some_and(|it| may_overlap(scope, it, wanted));
            let advice = if is_of_elements {
                "; for the elements, write `->forAll(x | ...)` or `->selectByKind(...)`"
            } else {
                ""
            };
            let message = format!(
                "no `{}` is of type `{}`, so {result}{advice}",
                scope.show(actual),
                scope.show(wanted)
            );
            lints.report(Code::ImpossibleCast, typed[target].range, message);
        }
    }
}

fn is_abstract(scope: &Scope, ty: &Type) -> bool {
    matches!(ty, Type::Class(id, _) if scope[*id].is_abstract && scope.has_identity(*id))
}
