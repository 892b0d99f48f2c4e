//! The operations that every value has.

use std::sync::Arc;

use ocl_model::CollectionKind;
use ocl_objects::{Inspector, Value};
use ocl_semantics::{AnyOp, Target, Type};

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::runtime::Runtime;

pub(super) fn apply(runtime: &dyn Runtime<'_>, op: AnyOp, operands: &Operands<'_>) -> Answer {
    let inspector = runtime.inspector();
    let source = &operands[0];
    let own_type = || Value::Type(Arc::new(inspector.type_of(source)));

    Ok(match op {
        AnyOp::IsUndefined => is_undefined(runtime, source).into(),
        AnyOp::IsDefined => (!is_undefined(runtime, source)).into(),
        AnyOp::IsInvalid => (*source == Value::undefined(operands.rules)).into(),
        AnyOp::IsKindOf | AnyOp::IsTypeOf
            if source.is_undefined() && !operands.rules.null_has_a_type =>
        {
            return Err(Undefined);
        }
        AnyOp::IsKindOf => inspector.is_kind_of(source, operands.named_type(1)?).into(),
        AnyOp::IsTypeOf => inspector.is_type_of(source, operands.named_type(1)?).into(),
        AnyOp::AsType => cast(inspector, source, operands.named_type(1)?)?,
        AnyOp::AsSet => source.clone().into_collection(CollectionKind::Set),
        AnyOp::Type => own_type(),
        AnyOp::Types => own_type().into_collection(CollectionKind::Set),
        AnyOp::ToString => to_string(inspector, source)?,
        AnyOp::Log => source.clone(),
        AnyOp::Locale => Value::string("en_us"),
    })
}

/// A variable may still hold an object that has been destroyed.
fn is_undefined(runtime: &dyn Runtime<'_>, value: &Value) -> bool {
    match value {
        Value::Object(id) => !runtime.exists(*id),
        _ => value.is_undefined(),
    }
}

fn cast(inspector: Inspector<'_>, value: &Value, ty: &Type) -> Answer {
    match (value, ty) {
        (Value::Unlimited, Type::Integer | Type::Real) => Err(Undefined),
        (Value::Integer(0..), Type::UnlimitedNatural) => Ok(value.clone()),
        _ if inspector.is_kind_of(value, ty) => Ok(value.clone()),
        _ => Err(Undefined),
    }
}

fn to_string(inspector: Inspector<'_>, value: &Value) -> Answer {
    let as_literal = inspector.rules.spells_as_literals;

    Ok(match value {
        Value::Null if !as_literal => return Err(Undefined),
        Value::String(_) => value.clone(),
        &Value::Literal(class, index) => {
            Value::string(inspector.scope.name(Target::Literal(class, index)))
        }
        &Value::Real(number)
            if !as_literal && number != 0.0 && !(1e-3..1e7).contains(&number.abs()) =>
        {
            Value::string(scientific(number))
        }
        Value::Record(record) if let Some(text @ Value::String(_)) = record.part("") => {
            text.clone()
        }
        _ => Value::string(inspector.show(value)),
    })
}

/// `1.0E10`, as Java writes it.
fn scientific(number: f64) -> String {
    let text = format!("{number:E}");
    if text.contains('.') {
        text
    } else {
        text.replace('E', ".0E")
    }
}
