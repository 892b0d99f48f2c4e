//! `missing-pre`: a postcondition that means the old value and reads the new one.

use ocl_syntax::{Fix, Node, TextEdit};
use ocl_workspace::{Code, Diagnostic};

use super::Lints;
use crate::analysis::paths::Paths;
use crate::infer::call_named_at;
use crate::{CollectionOp, ExprId, LogicOp, NumberOp, Op, StringOp, Typed};

pub(super) fn check(lints: &mut Lints<'_>, paths: &Paths) {
    for id in lints.typed.expression_ids() {
        if !lints.is_faulty(id) {
            same_on_both_sides(lints, paths, id);
            on_library_call(lints, id);
        }
    }
}

/// `n = n + 1`
fn same_on_both_sides(lints: &mut Lints<'_>, paths: &Paths, id: ExprId) -> Option<()> {
    let typed = lints.typed;
    let (left, Op::Compare(op), right) = typed.infix(id)? else {
        return None;
    };
    let repeated = |whole, other| {
        let again = changed_part(typed, other, &|part| paths.of(part) == paths.of(whole))?;
        (op.is_equality() || again == other).then_some(again)
    };
    let again = repeated(left, right).or_else(|| repeated(right, left))?;
    let read = last_read(typed, again).filter(|&it| !typed.is_at_pre(it))?;

    let name = lints.text(typed[read].name);
    let message = format!(
        "both sides read `{name}` after the call; for its value before the call write `{name}@pre`"
    );
    let fix = Fix::guess(
        "Add `@pre`",
        vec![TextEdit::insert(typed[read].name.end(), "@pre")],
    );
    let diagnostic = Diagnostic::new(Code::MissingPre, typed[again].range, message);
    lints.found.push(diagnostic.with_fixes([fix]));
    Some(())
}

/// The wanted part that the expression is, or that it adds to or takes from.
fn changed_part(typed: &Typed, id: ExprId, is_wanted: &dyn Fn(ExprId) -> bool) -> Option<ExprId> {
    let mut open = vec![id];
    while let Some(id) = open.pop() {
        if is_wanted(id) {
            return Some(id);
        }
        let Some((op, source, arguments)) = typed.op_call(id) else {
            continue;
        };
        match op {
            Op::Number(NumberOp::Add | NumberOp::Multiply) | Op::String(StringOp::Concat) => {
                open.extend(arguments);
                open.push(source);
            }
            Op::Number(NumberOp::Subtract | NumberOp::Divide)
            | Op::Logic(LogicOp::Not)
            | Op::Collection(
                CollectionOp::Including
                | CollectionOp::Excluding
                | CollectionOp::IncludingAll
                | CollectionOp::ExcludingAll
                | CollectionOp::Union
                | CollectionOp::Append
                | CollectionOp::Prepend,
            ) => open.push(source),
            _ => {}
        }
    }
    None
}

/// The last property or query of the model in a chain of navigations.
pub(super) fn last_read(typed: &Typed, mut id: ExprId) -> Option<ExprId> {
    loop {
        match typed.iteration(id) {
            _ if typed.feature(id).is_some() => return Some(id),
            Some(it) if it.is_implicit && typed.feature(it.body).is_some() => return Some(it.body),
            _ => id = typed.source(id)?,
        }
    }
}

/// `s->size()@pre`
fn on_library_call(lints: &mut Lints<'_>, id: ExprId) -> Option<()> {
    let typed = lints.typed;
    typed
        .op(id)
        .filter(|op| typed.is_at_pre(id) && !op.reads_state())?;
    let read = last_read(typed, id).filter(|&it| !typed.is_at_pre(it))?;
    let marker = call_named_at(Node::root(&lints.body.syntax), typed[id].name)?.at_pre?;

    let property = lints.text(typed[read].name);
    let message = format!(
        "`@pre` on `{}` changes nothing, since `{property}` is still read after the call; write `{property}@pre`",
        lints.text(typed[id].name)
    );
    let edits = vec![
        TextEdit::insert(typed[read].name.end(), "@pre"),
        TextEdit::replace(marker, ""),
    ];
    let diagnostic = Diagnostic::new(Code::MissingPre, marker, message);
    lints
        .found
        .push(diagnostic.with_fixes([Fix::guess("Move `@pre`", edits)]));
    Some(())
}
