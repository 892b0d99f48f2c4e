//! Names the selected expression with a `let`, as far out as it is evaluated in any case.

use ocl_model::BodyKind;
use ocl_semantics::{ExprId, ExprKind, VariableKind};
use ocl_syntax::SyntaxKind::{LET_EXPR, VARIABLE};
use ocl_syntax::{Fix, TextEdit};
use ocl_workspace::Db;

use super::shape::shape;
use super::subject::{Subject, takes_operands};
use crate::support::source_text::{indentation, line_end};
use crate::support::spelling::{fresh_name, spell_type};

pub(super) fn offer(db: &dyn Db, subject: &Subject<'_>) -> Option<Fix> {
    let selected = subject
        .selected()
        .filter(|_| !subject.is_marked_recursive(db))?;
    let name = fresh_name("value", |name| subject.uses_name(name));
    let written = spell_type(subject.scope, &subject.place(), &subject.typed[selected].ty);
    // In USE a `let` with no type takes that of the one before it.
    let untyped = (!subject.scope.rules.lets_need_types).then(|| name.clone());
    let declarations = written
        .map(|ty| format!("{name} : {ty}"))
        .into_iter()
        .chain(untyped);
    let before = shape(subject.typed, subject.root, None);
    let edits = declarations
        .filter_map(|declaration| edits(subject, selected, &name, &declaration))
        .find(|edits| {
            subject.rewritten(edits).is_some_and(|new| {
                let variable = new
                    .typed
                    .variable_ids()
                    .find(|&id| new.typed[id].name == name);
                shape(&new.typed, new.root, variable) == before
            })
        });
    Some(subject.fix("Extract to `let`", edits?))
}

fn edits(
    subject: &Subject<'_>,
    selected: ExprId,
    name: &str,
    declaration: &str,
) -> Option<Vec<TextEdit>> {
    let outward = std::iter::successors(Some(selected), |&id| {
        subject
            .parent(id)
            .filter(|&it| always_evaluates(subject, it, id))
    });
    let anchor = outward.filter(|&id| subject.nodes(id).is_some()).last()?;
    let (outer, range) = (
        subject.typed[selected].range,
        subject.bare_node(anchor)?.range(),
    );
    let (value, replaced) = (
        subject.bare_node(selected)?,
        if anchor == selected { range } else { outer },
    );
    if subject.has_comment(replaced) && replaced != value.range() {
        return None;
    }
    let parent = subject.nodes(anchor)?.1;
    let is_in_let = parent.kind() == VARIABLE && parent.range() != subject.syntax().range();
    let is_operand =
        !subject.typed[anchor].is_parenthesized && (takes_operands(parent) || is_in_let);
    let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
    let gap = match indentation(&subject.text, range.start()) {
        (indent, true) if subject.text[..range.start().into()].contains('\n') && !is_operand => {
            format!("{}{indent}", line_end(&subject.text))
        }
        _ => " ".to_owned(),
    };
    let value = if value.kind() == LET_EXPR {
        format!("({})", value.text())
    } else {
        value.text()
    };
    let mut edits = vec![
        TextEdit::insert(
            range.start(),
            format!("{open}let {declaration} = {value} in{gap}"),
        ),
        TextEdit::replace(replaced, name),
    ];
    edits.extend(is_operand.then(|| TextEdit::insert(range.end(), close)));
    Some(edits)
}

/// Whether `part` is evaluated once whenever `whole` is, and sees the same variables.
fn always_evaluates(subject: &Subject<'_>, whole: ExprId, part: ExprId) -> bool {
    let typed = subject.typed;
    let is_source = typed.source(whole) == Some(part);
    match (
        &typed[whole].kind,
        typed.library_call(whole).map(|(family, ..)| family),
    ) {
        (ExprKind::If { condition, .. }, _) => part == *condition,
        (ExprKind::Let { variable, body }, _) => {
            part != *body && typed[*variable].kind == VariableKind::Let
        }
        (ExprKind::Iteration(it), _) => part != it.body,
        (ExprKind::Sent(_), _) => false,
        (_, Some("and" | "or" | "implies")) => is_source,
        // `result = ...` must stay outermost to define an operation.
        (_, Some("="))
            if whole == subject.root
                && matches!(
                    subject.body.body().kind,
                    BodyKind::Result | BodyKind::BodyCondition
                ) =>
        {
            !subject.text[typed[whole].range].starts_with("result")
        }
        (
            ExprKind::Call { reach, .. }
            | ExprKind::Library { reach, .. }
            | ExprKind::Property { reach, .. },
            _,
        ) => is_source || !reach.is_safe,
        _ => true,
    }
}
