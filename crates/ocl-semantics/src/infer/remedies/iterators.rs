//! An iterator's variable or body that is missing, or stands where none belongs.

use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::Code;

use super::{Mistake, Remedy};
use crate::{IteratorOp, Type, VariableKind, library};

/// Operations that take no body, and how to say it with one. `$1` is the body with its variable.
#[rustfmt::skip]
const WITH_BODY: &[(&[&str], &str)] = &[
    (&["sum"], "#0->collect($1)->sum()"),
    (&["max"], "#0->collect($1)->max()"),
    (&["min"], "#0->collect($1)->min()"),
    (&["count", "size"], "#0->select($1)->size()"),
    (&["includes", "notEmpty"], "#0->exists($1)"),
    (&["excludes", "isEmpty", "excludesAll"], "not #0->exists($1)"),
    (&["includesAll"], "#0->forAll($1)"),
    (&["excluding"], "#0->reject($1)"),
    (&["including"], "#0->select($1)"),
    (&["first", "last"], "#0->any($1)"),
];

/// Iterators that people call with no body, and what they mean by that.
#[rustfmt::skip]
const WITHOUT_BODY: &[(&str, &str)] = &[
    ("isUnique", "isUnique(x | x)"),
    ("sortedBy", "sortedBy(x | x)"),
    ("exists", "notEmpty()"),
    ("any", "any(true)"),
];

/// `s->forAll(m.age > 5)`
pub(super) fn undeclared_variable(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let word = mistake.unknown_word()?;
    let range = mistake.error.range;
    let (id, iteration) = mistake.ancestors().find_map(|id| {
        let iteration = typed.iteration(id).filter(|it| !it.is_implicit)?;
        let is_inside = typed[iteration.body].range.contains_range(range);
        is_inside.then_some((id, iteration))
    })?;
    let variable = &typed[iteration.iterators.first()?.0];

    let feature = mistake.parent(mistake.id).map_or("", |it| mistake.name(it));
    let reads_element = mistake
        .scope
        .property_named(&variable.ty, feature)
        .is_some();
    let is_likely = word.chars().count() <= 2 || reads_element && mistake.error.fixes.is_empty();
    if !variable.name.is_empty() || !is_likely {
        return None;
    }

    if let Some(&this) = typed.selves.first()
        && !reads_element
        && mistake
            .scope
            .property_named(&typed[this].ty, word)
            .is_some()
    {
        let reason = "here a name alone is a feature of the element";
        let parts = [typed[this].name.as_str(), word];
        return Some(Remedy::write(reason, range, "$0.$1", &parts));
    }

    let body = typed[iteration.body].range;
    let remedy = Remedy::say(format!(
        "`{word}` is not declared here; each iterator declares its own variable: write `{}({word} | ...)`",
        mistake.name(id)
    ));

    // A lambda's arrow stands where the `|` belongs.
    let arrow = " -> ";
    let after = mistake.slice(TextRange::new(range.end(), body.end()));
    let edit = if range.start() == body.start() && after.starts_with(arrow) {
        TextEdit::replace(TextRange::at(range.end(), TextSize::of(arrow)), " | ")
    } else {
        TextEdit::insert(body.start(), format!("{word} | "))
    };
    Some(
        remedy
            .fixed(format!("Declare `{word}`"), edit)
            .explaining(body),
    )
}

/// `s->exists(m | m.active) and m.age > 5`
pub(super) fn variable_out_of_reach(mistake: &Mistake<'_>) -> Option<Remedy> {
    let word = mistake.unknown_word()?;
    let mut variables = mistake.typed.variables.iter();
    variables.find(|it| it.name == word && it.kind == VariableKind::Iterator)?;
    Some(Remedy::say(format!(
        "`{word}` exists only inside the parentheses that declare it; move this part into them, or declare `{word} |` again"
    )))
}

/// `forAll(m | m.age > 5)`
pub(super) fn no_source(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake.unknown().filter(|call| call.source.is_none())?;
    let name = call.name?.text;
    if call.arguments.is_none() || !library().named(name).any(|it| it.is_iterator()) {
        return None;
    }

    let reason = format!("`{name}` needs the collection that it goes through");
    let whole = call.node.range();
    let remedy = match call.iterators().next().and_then(|it| it.ty) {
        Some(ty) => {
            let parts = [mistake.slice(ty.range()), mistake.slice(whole)];
            Remedy::write(&reason, whole, "$0.allInstances()->$1", &parts)
        }
        None => Remedy::write(&reason, whole, "collection->$0(x | ...)", &[name]),
    };
    Some(remedy.explaining(whole))
}

/// `s->sum(x | x.cost)` and `s->sum(cost)`.
pub(super) fn body_for_plain_operation(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake
        .call
        .filter(|_| mistake.error.code == Code::ArgumentCount)?;
    let source = mistake.inferred(call.source?)?;
    let name = call.name?.text;
    let (_, ocl) = WITH_BODY.iter().find(|it| it.0.contains(&name))?;

    let mut values = call.values();
    let body = values.next().filter(|_| values.next().is_none())?;
    let element = mistake.ty(source).element()?;
    let is_other_number = element.is_number() && call.pipe().is_none();
    if is_other_number {
        return None;
    }

    let first = call.iterators().next().map_or(body, |it| it.node);
    let inside = first.range().cover(body.range());
    let reason = format!("`{name}` is not an iterator, so it takes no body");
    let parts = [mistake.text(source), mistake.slice(inside)];
    let remedy = Remedy::write(&reason, call.node.range(), ocl, &parts);
    Some(remedy.explaining(inside))
}

/// `s.email->isUnique()`
pub(super) fn no_body(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake
        .call
        .filter(|_| mistake.error.code == Code::ArgumentCount)?;
    let token = call.name?;
    let (_, ocl) = WITHOUT_BODY.iter().find(|it| it.0 == token.text)?;
    if call.arguments?.children().next().is_some() {
        return None;
    }

    let whole = token.range().cover(call.arguments?.range());
    let reason = format!("{}; for the elements themselves", mistake.error.message);
    Some(Remedy::write(&reason, whole, ocl, &[]))
}

/// `s->exists(m)`
pub(super) fn exists_for_includes(mistake: &Mistake<'_>) -> Option<Remedy> {
    let id = mistake.misfit_in()?;
    let iteration = mistake.typed.iteration(id)?;
    let variable = &mistake.typed[iteration.iterators.first()?.0];
    let ty = mistake.ty(mistake.id);
    let is_element = mistake.scope.conforms(ty, &variable.ty) && *ty != Type::Boolean;
    if iteration.body != mistake.id || !variable.name.is_empty() || !is_element {
        return None;
    }

    let meant = match iteration.op {
        IteratorOp::Exists => "includes",
        IteratorOp::Reject => "excluding",
        _ => return None,
    };
    let reason = format!(
        "`{}` takes a condition, but this is one element",
        mistake.name(id)
    );
    let whole = mistake.typed[id]
        .name
        .cover_offset(mistake.typed[id].range.end());
    let whole = mistake.call_of(id)?.node.range().intersect(whole)?;
    Some(Remedy::write(
        &reason,
        whole,
        "$0($1)",
        &[meant, mistake.text(mistake.id)],
    ))
}
