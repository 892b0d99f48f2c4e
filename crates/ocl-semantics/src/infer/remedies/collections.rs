//! A collection where one value is needed, and the reverse.

use ocl_syntax::TextRange;
use ocl_workspace::Code;

use super::{Mistake, Remedy};
use crate::{ExprId, Type};

/// Operations that take a collection, and their kin for one element.
const FOR_ONE: &[(&str, &str)] = &[
    ("union", "including"),
    ("includingAll", "including"),
    ("excludingAll", "excluding"),
    ("includesAll", "includes"),
    ("excludesAll", "excludes"),
    ("appendAll", "append"),
    ("prependAll", "prepend"),
];

/// `s[0]`
pub(super) fn index(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake
        .call
        .filter(|_| mistake.error.code == Code::ArgumentCount)?;
    let list = call
        .qualifiers
        .filter(|it| it.range() == mistake.error.range)?;
    let is_qualified = matches!(
        mistake.typed.feature(mistake.id),
        Some(crate::Target::Property(id)) if !mistake.scope[id].qualifiers.is_empty()
    );
    if is_qualified {
        return None;
    }

    let written = mistake.slice(list.expression()?.range());
    let ty = mistake.ty(mistake.id);
    let before = match ty.collection_kind() {
        _ if *ty == Type::String => ".",
        Some(kind) if kind.is_ordered() => "->",
        Some(_) => "->asSequence()->",
        None => return None,
    };
    let call = match written.parse::<i64>() {
        Ok(-1) if *ty != Type::String => "last()".to_owned(),
        Ok(index) => format!("at({})", index.saturating_add(1)),
        Err(_) => format!("at({written})"),
    };

    let reason = "OCL takes an element with `at`, and counts from 1";
    let remedy = Remedy::write(reason, list.range(), "$0$1", &[before, &call]);
    Some(remedy.explaining(list.range()))
}

/// The operator around the culprit, with its two operands.
fn operation<'a>(mistake: &Mistake<'a>) -> Option<(&'a str, ExprId, ExprId)> {
    let parent = mistake.misfit_in()?;
    let [left, right] = mistake.children(parent)[..] else {
        return None;
    };
    Some((mistake.name(parent), left, right))
}

fn both(mistake: &Mistake<'_>, left: ExprId, right: ExprId) -> TextRange {
    mistake.typed[left].range.cover(mistake.typed[right].range)
}

/// `members <= 10`, `members.age >= 7` and `members + m`.
pub(super) fn as_operand(mistake: &Mistake<'_>) -> Option<Remedy> {
    let (operator, left, right) = operation(mistake)?;
    let is_left = mistake.ty(left).collection_kind().is_some();
    let (many, other) = if is_left {
        (left, right)
    } else {
        (right, left)
    };
    let element = mistake.ty(many).element()?;
    let other_type = mistake.ty(other);

    let whole = both(mistake, left, right);
    let range = mistake.typed[many].range;
    let parts = [
        mistake.text(many),
        mistake.text(other),
        operator,
        mistake.fresh_name(),
    ];
    let shown = mistake.scope.show(mistake.ty(many));
    let reason = format!("`{operator}` takes single values, but this is a `{shown}`");
    let write = |purpose: &str, range, ocl| {
        let reason = format!("{reason}; {purpose}");
        Remedy::write(&reason, range, ocl, &parts).at(mistake.typed[many].range)
    };

    let is_comparison = matches!(operator, "<" | "<=" | ">" | ">=");
    let is_arithmetic = matches!(operator, "+" | "-" | "*" | "/");
    let are_numbers = element.is_number() && other_type.is_number();
    let is_element = are_numbers || mistake.scope.conforms(other_type, element);
    let is_collection = other_type.collection_kind().is_some();
    Some(match operator {
        "<" | "<=" if is_collection => write("for a subset", whole, "#1->includesAll($0)"),
        ">" | ">=" if is_collection => write("for a subset", whole, "#0->includesAll($1)"),
        "+" if is_collection => write("to join two collections", whole, "#0->union($1)"),
        _ if is_comparison && is_element => {
            let ocl = if is_left {
                "#0->forAll($3 | $3 $2 $1)"
            } else {
                "#0->forAll($3 | $1 $2 $3)"
            };
            let others = if are_numbers {
                ", or compare its `->size()` or `->sum()`"
            } else {
                ""
            };
            write("to compare each element", whole, ocl).adding(others)
        }
        _ if is_arithmetic && are_numbers => write("to add its elements up", range, "#0->sum()")
            .adding(", or `->size()` for their number"),
        "+" if is_left && is_element => write("to add an element", whole, "#0->including($1)"),
        "-" if is_left && is_element => write("to take an element out", whole, "#0->excluding($1)"),
        _ if (is_comparison || is_arithmetic) && other_type.is_number() => {
            write("for the number of its elements", range, "#0->size()")
        }
        _ => return None,
    })
}

/// `members->union(m)`
pub(super) fn element_for_collection(mistake: &Mistake<'_>) -> Option<Remedy> {
    let (name, source, argument) = operation(mistake)?;
    let element = mistake.ty(source).element()?;
    let ty = mistake.ty(argument);
    if argument != mistake.id || ty.element().is_some() || !mistake.scope.conforms(ty, element) {
        return None;
    }

    let reason = format!(
        "`{name}` takes a collection, but this is one `{}`",
        mistake.scope.show(ty)
    );
    let parts = [mistake.text(argument)];
    let Some((_, own)) = FOR_ONE.iter().find(|it| it.0 == name) else {
        return Some(Remedy::write(
            &reason,
            mistake.typed[argument].range,
            "Set{$0}",
            &parts,
        ));
    };

    let call = mistake.call_of(mistake.parent(argument)?)?;
    let whole = call.name?.range().cover(call.arguments?.range());
    Some(Remedy::write(&reason, whole, "$0($1)", &[own, parts[0]]))
}
