//! Carries out the standard library. Each family of operations is matched in full, in one function.

mod any;
mod booleans;
mod collections;
mod extensions;
mod growth;
mod iterators;
mod java_patterns;
mod maps;
mod numbers;
mod objects;
mod operands;
mod order;
mod patterns;
mod random;
mod reflection;
mod rounds;
mod runtime;
mod strings;

use ocl_objects::Value;
use ocl_semantics::{AnyOp, CollectionOp, CompareOp, MapOp, ObjectOp, Op, Type};

pub(crate) use self::iterators::iterate;
pub use self::java_patterns::translate as translate_pattern;
pub(crate) use self::objects::MESSAGE_RESULT;
use self::operands::{Answer, Failure, Operands};
pub(crate) use self::patterns::Patterns;
pub(crate) use self::random::Random;
pub(crate) use self::reflection::reflect;
pub(crate) use self::rounds::{Comparison, Positions, condition};
pub(crate) use self::runtime::Runtime;
use crate::limits::{Abort, Outcome, checked};

/// Applies an operation to its source and arguments; those past `arity` are null. `ty` is the
/// type that the checker gave the call.
pub(crate) fn apply(
    runtime: &mut dyn Runtime<'_>,
    op: Op,
    values: [&Value; 3],
    arity: usize,
    ty: &Type,
) -> Outcome {
    let sees_invalid = matches!(op, Op::Logic(_) | Op::TwoValuedLogic(_)) || op.tests_definedness();
    if !sees_invalid && values.iter().any(|it| it.is_invalid()) {
        return Ok(Value::Invalid);
    }

    let rules = &runtime.body().rules;
    let result = match answer(
        runtime,
        op,
        &Operands {
            values,
            arity,
            ty,
            rules,
        },
    ) {
        Ok(value) => value,
        Err(Failure::Undefined) => Value::undefined(rules),
        Err(Failure::Abort(abort)) => return Err(abort),
    };

    let mut size = values[1].extent().size;
    if !is_lookup(op) {
        size += values[0].extent().size + result.extent().size;
    }
    runtime.charge(size.div_ceil(4))?;
    checked(result)
}

fn answer(runtime: &mut dyn Runtime<'_>, op: Op, operands: &Operands<'_>) -> Answer {
    match op {
        Op::Logic(_) | Op::TwoValuedLogic(_) => booleans::apply(op, operands),
        Op::Compare(op) => order::compare(runtime, op, operands),
        Op::Order(op) => order::apply(runtime, op, operands),
        Op::Number(op) => numbers::apply(runtime, op, operands),
        Op::String(op) => strings::apply(runtime, op, operands),
        Op::Collection(op) => collections::apply(runtime, op, operands),
        Op::Map(op) => maps::apply(op, operands),
        Op::Any(op) => any::apply(runtime, op, operands),
        Op::Object(op) => objects::of_object(runtime, op, operands),
        Op::Type(op) => objects::of_type(runtime, op, operands),
        Op::Message(op) => objects::of_message(op, operands),
        Op::Uml(op) => objects::of_uml(op),
        Op::Extension(op) => extensions::apply(runtime, op, operands),
        Op::Iterator(op) => {
            let reason = format!("`{}` needs a body", op.name());
            Err(Abort::unknowable(reason).into())
        }
    }
}

/// Whether it takes no longer for a larger source or result. Any other is charged for their sizes.
fn is_lookup(op: Op) -> bool {
    matches!(
        op,
        Op::Compare(CompareOp::Equal | CompareOp::NotEqual | CompareOp::WeakEqual)
            | Op::Any(
                AnyOp::IsUndefined
                    | AnyOp::IsDefined
                    | AnyOp::IsInvalid
                    | AnyOp::Log
                    | AnyOp::AsSet
            )
            | Op::Object(ObjectOp::IsNew | ObjectOp::Container)
            | Op::Type(_)
            | Op::Collection(
                CollectionOp::Size
                    | CollectionOp::IsEmpty
                    | CollectionOp::NotEmpty
                    | CollectionOp::Includes
                    | CollectionOp::Excludes
                    | CollectionOp::IncludesAll
                    | CollectionOp::ExcludesAll
                    | CollectionOp::Count
                    | CollectionOp::First
                    | CollectionOp::Last
                    | CollectionOp::At
                    | CollectionOp::IndexOf
                    | CollectionOp::Single
            )
            | Op::Map(
                MapOp::At
                    | MapOp::IncludesEntry
                    | MapOp::ExcludesEntry
                    | MapOp::IncludesMap
                    | MapOp::ExcludesMap
            )
    )
}
