//! Names the selected expression with a `let`, as far out as it is evaluated in any case.

use ocl_model::BodyKind;
use ocl_semantics::analysis::shape;
use ocl_semantics::{CompareOp, ExprId, ExprKind, LogicOp, Op, VariableKind};
use ocl_syntax::{Fix, TextEdit, ast};
use ocl_workspace::Db;

use super::subject::{Subject, takes_operands};
use crate::support::source_text::{indentation, line_end, starts_line};
use crate::support::spelling::{fresh_name, spell_type};

pub(super) fn offer(db: &dyn Db, subject: &Subject<'_>) -> Option<Fix> {
    let selected = subject.selected()?;
    if subject.is_marked_recursive(db) {
        return None;
    }

    let name = fresh_name("value", |name| subject.uses_name(name));
    let ty = spell_type(subject.scope, &subject.place(), &subject.typed[selected].ty);
    let mut declarations = Vec::from_iter(ty.map(|ty| format!("{name} : {ty}")));
    // In USE a `let` with no type takes that of the one before it.
    if !subject.scope.rules.lets_need_types {
        declarations.push(name.clone());
    }

    for declaration in declarations {
        let edits = edits(subject, selected, &name, &declaration)?;
        if keeps_shape(subject, &edits, &name) {
            return Some(subject.fix("Extract to `let`", edits));
        }
    }
    None
}

fn keeps_shape(subject: &Subject<'_>, edits: &[TextEdit], name: &str) -> bool {
    let Some(new) = subject.rewritten(edits) else {
        return false;
    };
    let variable = new
        .typed
        .variable_ids()
        .find(|&id| new.typed[id].name == name);
    shape(&new.typed, new.root, variable) == subject.shape()
}

/// The outermost written expression that always evaluates the selected one.
fn anchor(subject: &Subject<'_>, selected: ExprId) -> Option<ExprId> {
    let outward = std::iter::successors(Some(selected), |&part| {
        let whole = subject.parent(part)?;
        always_evaluates(subject, whole, part).then_some(whole)
    });
    outward.filter(|&id| subject.nodes(id).is_some()).last()
}

fn edits(
    subject: &Subject<'_>,
    selected: ExprId,
    name: &str,
    declaration: &str,
) -> Option<Vec<TextEdit>> {
    let anchor = anchor(subject, selected)?;
    let range = subject.bare_node(anchor)?.range();
    let value = subject.bare_node(selected)?;
    let replaced = if anchor == selected {
        range
    } else {
        subject.typed[selected].range
    };
    if subject.has_comment(replaced) && replaced != value.range() {
        return None;
    }

    let (_, parent) = subject.nodes(anchor)?;
    let is_in_let =
        ast::Variable::cast(parent).is_some() && parent.range() != subject.syntax().range();
    let is_operand =
        !subject.typed[anchor].is_parenthesized && (takes_operands(parent) || is_in_let);

    let text = &subject.text;
    let has_own_line =
        starts_line(text, range.start()) && text[..range.start().into()].contains('\n');
    let gap = if has_own_line && !is_operand {
        format!("{}{}", line_end(text), indentation(text, range.start()))
    } else {
        " ".to_owned()
    };
    let value = match ast::Let::cast(value) {
        Some(_) => format!("({})", value.text()),
        None => value.text(),
    };

    let open = if is_operand { "(" } else { "" };
    let mut edits = vec![
        TextEdit::insert(
            range.start(),
            format!("{open}let {declaration} = {value} in{gap}"),
        ),
        TextEdit::replace(replaced, name),
    ];
    if is_operand {
        edits.push(TextEdit::insert(range.end(), ")"));
    }
    Some(edits)
}

/// Whether `part` is evaluated once whenever `whole` is, and sees the same variables.
fn always_evaluates(subject: &Subject<'_>, whole: ExprId, part: ExprId) -> bool {
    let typed = subject.typed;
    let is_source = typed.source(whole) == Some(part);
    match (&typed[whole].kind, typed.op(whole).map(Op::three_valued)) {
        (ExprKind::If { condition, .. }, _) => part == *condition,
        (ExprKind::Let { variable, body }, _) => {
            part != *body && typed[*variable].kind == VariableKind::Let
        }
        (ExprKind::Iteration(it), _) => part != it.body,
        (ExprKind::Sent(_), _) => false,
        (_, Some(Op::Logic(LogicOp::And | LogicOp::Or | LogicOp::Implies))) => is_source,
        (_, Some(Op::Compare(CompareOp::Equal))) => !defines_result(subject, whole),
        _ => is_source || !typed.reach(whole).is_safe,
    }
}

/// `result = ...` must stay outermost to define an operation.
fn defines_result(subject: &Subject<'_>, equation: ExprId) -> bool {
    equation == subject.root
        && matches!(
            subject.body.body().kind,
            BodyKind::Result | BodyKind::BodyCondition
        )
        && subject.text[subject.typed[equation].range].starts_with("result")
}
