//! The wrong name for the right thing: a class for its objects, an association for its role, `this` for `self`.

use ocl_syntax::TextEdit;

use super::{Mistake, Remedy};
use crate::{ExprKind, PropertyKind, Type};

#[rustfmt::skip]
const WORDS: &[(&[&str], &str, &str)] = &[
    (&["this", "This", "me", "Me", "Current", "current"], "self", "OCL calls the object of the context `self`"),
    (&["None", "none", "nil", "Nil", "NULL", "Null", "nullptr", "undefined", "Undefined", "nothing"], "null", "OCL calls the absent value `null`"),
    (&["yes", "TRUE"], "true", "the Boolean values are `true` and `false`"),
    (&["no", "FALSE"], "false", "the Boolean values are `true` and `false`"),
];

const RESULTS: &[&str] = &["return", "returnValue", "retval", "ret", "res"];
const CLOCKS: &[&str] = &[
    "now",
    "today",
    "Date",
    "LocalDate",
    "DateTime",
    "datetime",
    "currentDate",
];

pub(super) fn word_of_another_language(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake.unknown().filter(|call| call.source.is_none())?;
    let token = call.name?;
    // A literal or a feature of this very name is likelier.
    let is_literal = !mistake.scope.model.literals_named(token.text).is_empty();
    if is_literal || mistake.scope.owners_of(token.text).next().is_some() {
        return None;
    }

    if CLOCKS.contains(&token.text) && mistake.error.fixes.is_empty() {
        let advice =
            "; OCL has no dates and no clock, so the model must declare what it needs of them";
        return Some(Remedy::say(&mistake.error.message).adding(advice));
    }

    let word = mistake.unknown_word()?;
    if RESULTS.contains(&word) && mistake.sees_variable("result") {
        let reason = "OCL calls what an operation returns `result`";
        return Some(Remedy::write(reason, token.range(), "result", &[]));
    }

    let (_, own, reason) = WORDS.iter().find(|it| it.0.contains(&word))?;
    let is_there = *own != "self" || mistake.sees_variable(own);
    is_there.then(|| Remedy::write(reason, token.range(), own, &[]))
}

/// `Member.age` and `member.age`, under `context Member`.
pub(super) fn class_for_self(mistake: &Mistake<'_>) -> Option<Remedy> {
    let scope = mistake.scope;
    let call = mistake.unknown()?;
    if let Some(word) = mistake.unknown_word() {
        let own = mistake
            .self_type()
            .filter(|_| mistake.sees_variable("self"))?;
        let class = &scope[own.as_class()?].name;
        let reason = format!("there is no `{word}`; OCL calls the `{class}` of the context `self`");
        let is_iterated = mistake
            .ancestors()
            .any(|id| mistake.typed.iteration(id).is_some());
        let is_meant = word.eq_ignore_ascii_case(class) && !is_iterated;
        return is_meant.then(|| Remedy::write(&reason, call.node.range(), "self", &[]));
    }

    let source = mistake.inferred(call.source?)?;
    let class = mistake.ty(source).denoted()?;
    let name = call.name?.text;
    let is_feature = scope.property_named(class, name).is_some()
        || scope.operations_named(class, name).next().is_some();
    if !is_feature || !matches!(mistake.typed[source].kind, ExprKind::Type) {
        return None;
    }

    let written = mistake.text(source);
    let reason = format!("`{name}` belongs to an object, and `{written}` is the class");
    let whole = mistake.typed[source].range.cover(call.name?.range());
    let is_own = mistake
        .self_type()
        .is_some_and(|own| scope.conforms(own, class));
    if is_own && mistake.sees_variable("self") {
        let others = format!(", or `{written}.allInstances()` for all its objects");
        return Some(Remedy::write(&reason, whole, "self.$0", &[name]).adding(&others));
    }

    let ocl = "$0.allInstances()->forAll(x | x.$1 ...)";
    let advice = ", or navigate to the object from `self`";
    Some(Remedy::write(&reason, whole, ocl, &[written, name]).adding(advice))
}

/// `Member->forAll(m | m.age > 5)`
pub(super) fn class_for_its_objects(mistake: &Mistake<'_>) -> Option<Remedy> {
    let typed = mistake.typed;
    let (call, class) = mistake.ancestors().find_map(|id| {
        let class = typed.wrapped(*mistake.children(id).first()?)?;
        let is_class = typed[class].ty.denoted()?.as_class().is_some();
        (is_class && matches!(typed[class].kind, ExprKind::Type)).then_some((id, class))
    })?;

    let written = mistake.text(class);
    let range = typed[class].range;
    let reason = format!("`{written}` is the class, and not the collection of its objects");
    let remedy = Remedy::write(&reason, range, "$0.allInstances()", &[written]);
    Some(remedy.at(range).explaining(typed[call].range))
}

/// `#members`, which OCL reads as a literal.
pub(super) fn hash_for_size(mistake: &Mistake<'_>) -> Option<Remedy> {
    let scope = mistake.scope;
    let name = mistake.text(mistake.id).strip_prefix('#')?;
    let property = scope.property_named(mistake.self_type()?, name)?;
    scope[property].ty.element()?;

    let whole = mistake.typed[mistake.id].range;
    let reason = "OCL does not count elements with `#`";
    Some(Remedy::write(reason, whole, "$0->size()", &[name]))
}

/// `self.amount`, where `amount` is a parameter.
pub(super) fn variable_after_dot(mistake: &Mistake<'_>) -> Option<Remedy> {
    let call = mistake.unknown().filter(|call| call.arguments.is_none())?;
    let source = mistake.inferred(call.source?)?;
    let name = call.name?.text;
    if !mistake.typed.is_self(source) || name == "self" || !mistake.sees_variable(name) {
        return None;
    }

    let reason = format!("`{name}` is a parameter or a variable, and no property of `self`");
    Some(Remedy::write(&reason, call.node.range(), "$0", &[name]))
}

/// `self.Belongs` and `self.Member`, where the role is `members`.
pub(super) fn association_for_role(mistake: &Mistake<'_>) -> Option<Remedy> {
    let scope = mistake.scope;
    let call = mistake.unknown().filter(|call| call.arguments.is_none())?;
    let token = call.name?;
    let owner: &Type = mistake.owners(&call).first()?;
    let is_written = |name: &str| name.eq_ignore_ascii_case(token.text);

    let mut what = "";
    let mut roles: Vec<&str> = Vec::new();
    for id in scope.properties_near(owner, token.text) {
        let property = &scope[id];
        let Some(class) = property
            .element
            .as_class()
            .filter(|_| !property.is_second_name)
        else {
            continue;
        };
        match property.kind {
            PropertyKind::Role { association, .. } if is_written(&scope[association].name) => {
                what = "an association";
            }
            _ if is_written(&scope[class].name) && !is_written(&property.name) => what = "a class",
            _ => continue,
        }
        roles.push(&property.name);
    }
    if roles.is_empty() {
        return None;
    }

    let remedy = Remedy::say(format!(
        "`{}` has no property `{}`, which names {what}; navigate by the role at the far end: `{}`",
        scope.show(owner),
        token.text,
        roles.join("` or `")
    ));
    let edit = TextEdit::replace(token.range(), ocl_syntax::spell_name(roles[0]));
    Some(remedy.fixed(format!("Write `{}`", roles[0]), edit))
}
