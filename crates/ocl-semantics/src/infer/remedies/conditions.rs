//! Conditions as mathematics, everyday speech or a program would put them.

use ocl_model::BodyKind;
use ocl_syntax::{TextEdit, TextRange};

use super::{Mistake, Remedy};
use crate::{CollectionOp, CompareOp, ExprKind, Literal, Op, Type};

/// `active -> fee > 0`
pub(super) fn arrow_for_implies(mistake: &Mistake<'_>) -> Option<Remedy> {
    let scope = mistake.scope;
    let call = mistake.unknown().filter(|call| call.is_arrow())?;
    let source = mistake.inferred(call.source?)?;
    let arrow = call.operator?.range();
    let token = call.name?;

    let is_apart = arrow.end() != token.offset;
    let is_single = mistake.ty(source).element().is_none();
    let has_it = |ty: &Type| {
        scope.property_named(ty, token.text).is_some()
            || scope.operations_named(ty, token.text).next().is_some()
    };
    let mut visible = mistake.typed.variables_at(token.offset);
    let starts_condition =
        mistake.sees_variable(token.text) || visible.any(|id| has_it(&mistake.typed[id].ty));
    if !is_single || !starts_condition || !is_apart && *mistake.ty(source) != Type::Boolean {
        return None;
    }

    let message = "`->` calls an operation of a collection; between two conditions write `implies`";
    let edit = TextEdit::replace(arrow, if is_apart { "implies" } else { " implies " });
    let remedy = Remedy::say(message).fixed("Write `implies`".to_owned(), edit);
    Some(remedy.at(arrow).explaining(token.range()))
}

/// `age => 18`, which the parser has taken for `implies`.
pub(super) fn reversed_comparison(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let arrow = mistake.ancestors().find(|&id| mistake.name(id) == "=>")?;
    let [left, right] = mistake.children(arrow)[..] else {
        return None;
    };
    let ty = mistake.ty(mistake.id);
    let is_ordered = ty.is_number() || *ty == Type::String;
    let is_next_to_it = typed[mistake.id].range.end() == typed[left].range.end();
    if !mistake.is_misfit() || !is_ordered || !is_next_to_it {
        return None;
    }

    let mark = typed[arrow].name;
    let remedy = Remedy::write("OCL has no `=>`; to compare", mark, ">=", &[]);
    Some(
        remedy
            .at(mark)
            .explaining(mistake.error.range.cover(typed[right].range)),
    )
}

/// `0 <= age <= 120`
pub(super) fn chained_comparison(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let parent = mistake.misfit_in()?;
    let (_, Op::Compare(_), middle) = typed.infix(mistake.id)? else {
        return None;
    };
    let [first, last] = mistake.children(parent)[..] else {
        return None;
    };
    let operator = mistake.name(parent);
    let is_comparison = matches!(operator, "<" | "<=" | ">" | ">=");
    if first != mistake.id || typed[first].is_parenthesized || !is_comparison {
        return None;
    }

    let whole = typed[first].range.cover(typed[last].range);
    let parts = [
        mistake.text(first),
        mistake.text(middle),
        operator,
        mistake.text(last),
    ];
    let reason = "comparisons do not chain, so join them with `and`";
    Some(Remedy::write(reason, whole, "$0 and $1 $2 $3", &parts).at(whole))
}

/// `level = 1 or 2`
pub(super) fn bare_alternative(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let (mut before, Op::Logic(_), right) = typed.infix(mistake.misfit_in()?)? else {
        return None;
    };
    while let Some((left, Op::Logic(_), last)) = typed.infix(before) {
        before = if typed[last].ty == Type::Boolean {
            last
        } else {
            left
        };
    }
    let (subject, Op::Compare(op), value) = typed.infix(before)? else {
        return None;
    };
    let is_like = mistake.ty(right) == mistake.ty(value);
    if right != mistake.id || !op.is_equality() || !is_like {
        return None;
    }

    let reason = "each alternative needs its own comparison";
    let parts = [mistake.text(subject), op.name(), mistake.text(right)];
    Some(Remedy::write(
        reason,
        typed[right].range,
        "$0 $1 $2",
        &parts,
    ))
}

/// `derive: fee = age * 2`
pub(super) fn equation_for_value(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let gives_value = matches!(
        mistake.body.kind,
        BodyKind::Derivation | BodyKind::Initial | BodyKind::Result | BodyKind::Definition
    );
    let is_result = mistake.unknown_word() == Some("result");
    let equation = if is_result {
        mistake.parent(mistake.id)?
    } else {
        mistake.id
    };
    let [left, right] = mistake.children(equation)[..] else {
        return None;
    };

    let is_subject =
        mistake.is_misfit() && typed.subject.is_some() && typed.feature(left) == typed.subject;
    let is_whole = mistake.parent(equation).is_none();
    let is_equation = mistake.name(equation) == CompareOp::Equal.name();
    if !gives_value || !is_whole || !is_equation || !(is_subject || is_result && left == mistake.id)
    {
        return None;
    }

    let extra = TextRange::new(typed[left].range.start(), typed[right].range.start());
    let message = format!(
        "write only the value here, without `{} =`",
        mistake.text(left)
    );
    let remedy = Remedy::say(message).fixed(
        "Keep only the value".to_owned(),
        TextEdit::replace(extra, ""),
    );
    Some(remedy.explaining(typed[left].range))
}

/// `post: members->including(m)`
pub(super) fn change_for_condition(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let (Op::Collection(op), source, &[argument]) = typed.op_call(mistake.id)? else {
        return None;
    };
    let is_condition = mistake
        .parent(mistake.id)
        .is_none_or(|it| matches!(typed.op(it), Some(Op::Logic(_))));
    let test = match op {
        CollectionOp::Including | CollectionOp::Append | CollectionOp::Prepend => "includes",
        CollectionOp::Excluding => "excludes",
        CollectionOp::Union => "includesAll",
        _ => return None,
    };
    let wants_boolean = typed.conditions().next().is_some();
    if !mistake.is_misfit() || !is_condition || !wants_boolean {
        return None;
    }

    let name = mistake.name(mistake.id);
    let reason =
        format!("`{name}` changes nothing and gives a new collection, but a condition is needed");
    let whole = typed[mistake.id].range;
    let parts = [mistake.text(source), name, mistake.text(argument), test];
    let is_current = typed.feature(source).is_some() && !typed.is_at_pre(source);
    if mistake.is_in_postcondition() && is_current {
        let other = format!(", or test with `{test}`");
        return Some(Remedy::write(&reason, whole, "$0 = $0@pre->$1($2)", &parts).adding(&other));
    }
    Some(Remedy::write(&reason, whole, "#0->$3($2)", &parts))
}

/// `oclIsKindOf('Junior')`
pub(super) fn quoted_type(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake.misfit_in()?;
    let ExprKind::Literal(Literal::String(name)) = &mistake.typed[mistake.id].kind else {
        return None;
    };
    let takes_type =
        mistake.name(call).starts_with("ocl") || mistake.name(call).starts_with("selectBy");
    if !takes_type || mistake.scope.model.classes_named(name).is_empty() {
        return None;
    }

    let reason = "a type stands without quotes";
    Some(Remedy::write(reason, mistake.error.range, "$0", &[name]))
}

/// `'age: ' + age`
pub(super) fn text_and_number(mistake: &Mistake<'_>) -> Option<Remedy> {
    let parent = mistake.misfit_in()?;
    let [left, right] = mistake.children(parent)[..] else {
        return None;
    };
    let is_joined = matches!(mistake.name(parent), "+" | "concat");
    let is_compared = matches!(mistake.name(parent), "<" | "<=" | ">" | ">=");
    if *mistake.ty(left) != Type::String || !mistake.ty(right).is_number() {
        return None;
    }

    let (id, purpose, ocl) = match (is_joined, is_compared) {
        (true, _) => (right, "to join a number to a String", "#0.toString()"),
        (_, true) => (left, "for the length of the String", "#0.size()"),
        _ => return None,
    };
    let reason = format!("{}; {purpose}", mistake.error.message);
    Some(Remedy::write(
        &reason,
        mistake.typed[id].range,
        ocl,
        &[mistake.text(id)],
    ))
}
