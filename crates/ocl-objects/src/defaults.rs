//! The values that a model or an instance file gives as text, and those of properties that are not set.

use ocl_core::{EvaluationRules, instant};
use ocl_model::{ClassKind, Name};
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope, Type};

use crate::value::Value;

/// What a property holds until it is set. `ty` is the type that it is read as.
pub fn default_value(scope: &Scope, property: PropertyId, ty: &Type) -> Value {
    let info = &scope[property];
    if info.multiplicity.as_ref().is_some_and(|it| it.is_many()) {
        return Value::shaped(Vec::new(), ty, &EvaluationRules::of(scope.dialect));
    }

    if let Some(text) = &info.default_literal
        && let Some(written) = parse_value(scope, text, &info.element)
    {
        return written;
    }

    match info.element {
        _ if !info.starts_at_zero => Value::Null,
        Type::Boolean => Value::Boolean(false),
        Type::Integer => Value::Integer(0),
        Type::Real => Value::Real(0.0),
        Type::Class(class, _) if !scope[class].literals.is_empty() => Value::Literal(class, 0),
        _ => Value::Null,
    }
}

/// Whether code that no snapshot has gives the property its value, unless OCL or a snapshot does.
/// No default may stand in for that.
pub fn is_computed(scope: &Scope, property: PropertyId) -> bool {
    let is_marked = |id: PropertyId| {
        let info = &scope[id];
        // What a schema derives from a group of elements is written all the same.
        let is_derived = info.is_derived && info.xml_form.is_none();
        (is_derived || info.is_volatile) && !info.is_union
    };
    let is_implicit = |id: PropertyId| scope[id].kind == PropertyKind::ImplicitOpposite;

    match scope[property].opposite {
        Some(opposite) if is_implicit(property) => is_marked(opposite),
        Some(opposite) => is_marked(property) && (is_marked(opposite) || is_implicit(opposite)),
        None => is_marked(property),
    }
}

/// A value as an instance file or a model's default spells it.
pub fn parse_value(scope: &Scope, text: &str, ty: &Type) -> Option<Value> {
    match *ty {
        Type::Boolean => match text.trim() {
            word if word == "1" || word.eq_ignore_ascii_case("true") => Some(Value::Boolean(true)),
            word if word == "0" || word.eq_ignore_ascii_case("false") => {
                Some(Value::Boolean(false))
            }
            _ => None,
        },
        Type::UnlimitedNatural if matches!(text.trim(), "*" | "-1") => Some(Value::Unlimited),
        Type::Integer | Type::UnlimitedNatural => Value::parse_integer(text.trim()),
        Type::Real => {
            // Java allows a letter for the precision.
            let digits = text.trim().trim_end_matches(['f', 'F', 'd', 'D']);
            Value::real(digits.parse().ok()?)
        }
        Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            parse_literal(scope, class, text)
        }
        Type::Class(class, _) if scope.has_identity(class) => None,
        Type::Class(class, _) => {
            let moment = instant(text);
            let part = (
                Name::default(),
                Value::string(moment.as_deref().unwrap_or(text)),
            );
            Some(Value::record(Some(class), vec![part]))
        }
        _ => Some(Value::string(text)),
    }
}

fn parse_literal(scope: &Scope, class: ClassId, text: &str) -> Option<Value> {
    let info = &scope[class];
    let spelt = info.literal_texts.iter().find(|(it, _)| it == text);
    let name = spelt.map_or(text, |(_, name)| name);

    let index = info.literals.iter().position(|(it, _)| it == name)?;
    Some(Value::Literal(class, index as u32))
}
