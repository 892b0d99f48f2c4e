//! `wrong-navigation`: `->` takes a number, a String, a Boolean or a class as a set of one.

use ocl_syntax::{Fix, TextEdit, TextRange};
use ocl_workspace::{Code, Diagnostic, Severity};

use super::Lints;
use crate::{CollectionOp, ExprId, ExprKind, IteratorOp, Op, Type, Typed};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    let mut expressions = typed.expressions.iter();
    if !expressions.any(|it| matches!(it.kind, ExprKind::AsSet(_))) {
        return;
    }

    let mut is_counted = vec![false; typed.expressions.len()];
    for id in typed.expression_ids() {
        // A comparison with 0 or 1 may well be a test for null.
        if let Some((left, Op::Compare(_), right)) = typed.infix(id) {
            let is_large = |bound| typed.number(bound).is_some_and(|it| it > 1.0);
            is_counted[left.0 as usize] = is_large(right);
            is_counted[right.0 as usize] = is_large(left);
        }
    }

    for id in typed.expression_ids() {
        if let Some(set) = typed.source(id)
            && let ExprKind::AsSet(value) = typed[set].kind
            && !lints.is_faulty(id)
            && let Some(diagnostic) = finding(lints, id, value, is_counted[id.0 as usize])
        {
            lints.found.push(diagnostic);
        }
    }
}

fn finding(lints: &Lints<'_>, call: ExprId, value: ExprId, is_counted: bool) -> Option<Diagnostic> {
    let typed = lints.typed;
    let ty = &typed[value].ty;
    let op = typed.op(call)?;
    let arrow = TextRange::new(typed[value].range.end(), typed[call].name.start());
    let warn = |message: String| Diagnostic::new(Code::WrongNavigation, arrow, message);
    let name = lints.text(typed[call].name);

    let counts = matches!(
        op,
        Op::Collection(CollectionOp::Size | CollectionOp::IsEmpty | CollectionOp::NotEmpty)
    );
    let searches = matches!(
        op,
        Op::Collection(CollectionOp::Includes | CollectionOp::Excludes)
    );
    let is_class = ty.denoted().is_some_and(|it| it.as_class().is_some());
    if matches!(typed[value].kind, ExprKind::Type) && is_class {
        let class = lints.text(typed[value].range);
        let message = format!(
            "`{class}` is the class, so `->` takes a set that holds only the class; for its objects write `{class}.allInstances()`, or navigate by a role"
        );
        let edit = TextEdit::insert(arrow.start(), ".allInstances()");
        let is_meant = counts || searches || matches!(op, Op::Iterator(_));
        return is_meant
            .then(|| warn(message).with_fixes([Fix::guess("Add `.allInstances()`", vec![edit])]));
    }

    let is_plain = ty.is_number() || matches!(ty, Type::String | Type::Boolean);
    if !is_plain || !counts && !searches {
        return None;
    }

    let shown = lints.scope.show(ty);
    let is_size = op == Op::Collection(CollectionOp::Size);
    if *ty == Type::String && is_size {
        let message = "`->size()` takes the String as a set of one, so it is 0 or 1; for its length write `.size()`";
        let fix = Fix::guess("Write `.`", vec![TextEdit::replace(arrow, ".")]);
        let warning = warn(message.to_owned()).with_fixes([fix]);
        if is_counted {
            return Some(warning);
        }
        return is_required(lints, value).then(|| warning.with_severity(Severity::Info));
    }

    let start = format!("`->{name}` takes this `{shown}` as a set of one");
    if counts && (is_computed(typed, value) || is_size && is_counted) {
        let advice = match typed.op(value) {
            Some(Op::Iterator(IteratorOp::ForAll | IteratorOp::Exists)) if is_size => {
                "to count the elements that meet a condition, write `select` before it"
            }
            _ => "leave it out",
        };
        return Some(warn(format!(
            "{start}, so it does not depend on the value; {advice}"
        )));
    }

    let advice = match (ty, searches) {
        (Type::String, true) => {
            "so it compares the whole String; for a part of it write `.indexOf(...) > 0`"
        }
        (Type::String, false) => {
            "so it only tests for null; to test for an empty String, compare with `''`"
        }
        (_, true) => "so it only compares two values; write `=` or `<>`",
        (_, false) => "so it only tests for null; to say so, compare with `null`",
    };
    is_required(lints, value)
        .then(|| warn(format!("{start}, {advice}")).with_severity(Severity::Info))
}

/// Whether the value is the result of a test or a count, which nobody asks whether it is null.
fn is_computed(typed: &Typed, id: ExprId) -> bool {
    matches!(
        typed.op(id),
        Some(
            Op::Logic(_)
                | Op::Compare(_)
                | Op::Iterator(
                    IteratorOp::ForAll
                        | IteratorOp::Exists
                        | IteratorOp::One
                        | IteratorOp::IsUnique
                )
                | Op::Collection(
                    CollectionOp::Size
                        | CollectionOp::Count
                        | CollectionOp::Sum
                        | CollectionOp::IsEmpty
                        | CollectionOp::NotEmpty
                        | CollectionOp::Includes
                        | CollectionOp::Excludes
                        | CollectionOp::IncludesAll
                        | CollectionOp::ExcludesAll
                )
        )
    )
}

/// Whether it is a property that its model does not call optional. For one that it does, `->` is the usual test.
fn is_required(lints: &Lints<'_>, id: ExprId) -> bool {
    let ExprKind::Property { property, .. } = lints.typed[id].kind else {
        return false;
    };
    let bounds = lints.scope[property].multiplicity.as_ref();
    bounds.is_none_or(|it| it.lower > 0)
}
