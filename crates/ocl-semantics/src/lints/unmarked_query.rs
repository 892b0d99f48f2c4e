//! `not-a-query`: the model marks its queries, and the operation that an expression calls is not among them.

use ocl_model::{BodyKind, Purity};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity, declaring_units, dependencies};

use super::Lints;
use crate::ExprKind;
use crate::analysis::recursion::defining_bodies;

pub(super) fn check(db: &dyn Db, lints: &mut Lints<'_>) {
    if matches!(
        lints.body.kind,
        BodyKind::Statements | BodyKind::Action | BodyKind::Called
    ) {
        return;
    }

    let scope = lints.scope;
    let typed = lints.typed;
    for id in typed.expression_ids() {
        let ExprKind::Call { operation, .. } = typed[id].kind else {
            continue;
        };
        // Inference has reported the call of one that has no result.
        let operation = &scope[operation];
        if operation.purity != Purity::Unmarked
            || operation.result.is_none()
            || !marks_queries(db, operation.origin.file)
        {
            continue;
        }

        let name = &operation.name;
        let mut files = dependencies(db, scope.file).files.iter();
        let has_body = files.any(|&file| defining_bodies(db, file).contains_key(name));
        let is_message = typed
            .expressions
            .iter()
            .any(|it| it.kind == ExprKind::Sent(id));
        if !has_body && !is_message {
            let message = format!(
                "`{name}` may change the objects, since the model does not mark it as a query as it does others; an expression may call only queries"
            );
            let diagnostic = Diagnostic::new(Code::NotAQuery, typed[id].name, message);
            lints
                .found
                .push(diagnostic.with_severity(Severity::Warning));
        }
    }
}

/// Many models mark none, and there the lack of a mark says nothing.
#[salsa::tracked(returns(copy))]
fn marks_queries(db: &dyn Db, file: File) -> bool {
    let units = declaring_units(db, file).iter();
    let mut operations = units
        .flat_map(|unit| &unit.classes)
        .flat_map(|class| &class.operations);
    operations.any(|operation| operation.purity == Purity::Query)
}
