//! `constant-condition`, where the form alone shows it: a value compared with itself, or a role with null.

use std::cell::OnceCell;
use std::cmp::Ordering;

use ocl_syntax::{Fix, TextEdit, template};
use ocl_workspace::{Code, Diagnostic};

use super::Lints;
use super::missing_pre::last_read;
use crate::analysis::comparison::Head;
use crate::analysis::paths::Paths;
use crate::{AnyOp, CompareOp, ExprId, ExprKind, Op, PropertyKind, VariableKind};

pub(super) fn check(lints: &mut Lints<'_>) {
    let paths = OnceCell::new();
    for id in lints.typed.expression_ids() {
        if !lints.is_faulty(id) {
            compared_with_itself(lints, &paths, id);
            role_against_null(lints, id);
        }
    }
}

fn compared_with_itself(lints: &mut Lints<'_>, paths: &OnceCell<Paths>, id: ExprId) -> Option<()> {
    let typed = lints.typed;
    let (left, Op::Compare(op), right) = typed.infix(id)? else {
        return None;
    };
    // The paths take time to find, and few comparisons get this far.
    if Head::of(typed, left) != Head::of(typed, right) {
        return None;
    }

    let paths = paths.get_or_init(|| Paths::exact(typed));
    let is_variable = matches!(typed[left].kind, ExprKind::Variable(_));
    let read = last_read(typed, left);
    let lacks_pre = lints.is_postcondition() && read.is_some_and(|it| !typed.is_at_pre(it));
    if paths.of(left) != paths.of(right) || read.is_none() && !is_variable || lacks_pre {
        return None;
    }

    let never = if op.holds(Ordering::Equal) {
        "false"
    } else {
        "true"
    };
    let mut message = format!("both sides are the same value, so this is never {never}");
    let mut fix = None;

    // Inside an iterator, a bare name is the element's even where the author means that of `self`.
    let source = typed.source(right).map(|source| &typed[source].kind);
    if let Some(&ExprKind::Variable(owner)) = source
        && typed[owner].kind == VariableKind::Iterator
        && typed[owner].name.is_empty()
        && let Some(&this) = typed.selves.first()
        && let name = lints.text(typed[right].name)
        && lints.scope.property_named(&typed[this].ty, name).is_some()
    {
        let prefix = format!("{}.", typed[this].name);
        message += &format!("; here `{name}` is the element's, and `{prefix}{name}` the context's");
        let edit = TextEdit::insert(typed[right].name.start(), &prefix);
        fix = Some(Fix::guess(format!("Write `{prefix}{name}`"), vec![edit]));
    }

    let diagnostic = Diagnostic::new(Code::ConstantCondition, typed[id].range, message);
    lints.found.push(diagnostic.with_fixes(fix));
    Some(())
}

fn role_against_null(lints: &mut Lints<'_>, id: ExprId) -> Option<()> {
    let typed = lints.typed;
    let (op, source, arguments) = typed.op_call(id)?;
    let (role, asks_for_null) = match (op, arguments) {
        (Op::Compare(op), &[other]) if op.is_equality() => {
            let asks_for_null = op != CompareOp::NotEqual;
            match (typed.is_null(source), typed.is_null(other)) {
                (false, true) => (source, asks_for_null),
                (true, false) => (other, asks_for_null),
                _ => return None,
            }
        }
        (Op::Any(AnyOp::IsUndefined), []) => (source, true),
        (Op::Any(AnyOp::IsDefined), []) => (source, false),
        _ => return None,
    };

    let ExprKind::Property {
        source, property, ..
    } = typed[role].kind
    else {
        return None;
    };
    let property = &lints.scope[property];
    let is_stored = !property.is_derived && property.kind != PropertyKind::Defined;
    let is_many = property
        .multiplicity
        .as_ref()
        .is_some_and(|it| it.is_many());
    let is_collection = typed[role].ty.collection_kind().is_some();
    // Behind any other source, the navigation itself may be undefined.
    let is_own = source.is_some_and(|it| typed.is_self(it)) && !typed.is_at_pre(role);
    if !is_stored || !is_many || !is_collection || !is_own {
        return None;
    }

    let (outcome, ocl) = if asks_for_null {
        ("false", "#0->isEmpty()")
    } else {
        ("true", "#0->notEmpty()")
    };
    let parts = [lints.text(typed[role].range)];
    let shown = template::show(ocl, &parts);
    let message = format!(
        "`{}` is a collection, which may be empty but is never null, so this is always {outcome}; write `{shown}`",
        property.name
    );
    let edit = TextEdit::replace(typed[id].range, template::fill(ocl, &parts));
    let fix = Fix::guess(format!("Write `{shown}`"), vec![edit]);
    let diagnostic = Diagnostic::new(Code::ConstantCondition, typed[id].range, message);
    lints.found.push(diagnostic.with_fixes([fix]));
    Some(())
}
