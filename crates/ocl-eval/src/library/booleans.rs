//! The operations of Boolean.

use ocl_core::{Connective, Truth};
use ocl_objects::Value;
use ocl_semantics::{LogicOp, Op};

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};

pub(super) fn apply(op: Op, operands: &Operands<'_>) -> Answer {
    let left = operands[0].truth();
    let right = operands[1].truth();

    let result = match Connective::of(op) {
        Some(connective) => connective.apply(left, right),
        None => {
            // `not x` is `x xor true`.
            let is_not = op.three_valued() == Op::Logic(LogicOp::Not);
            let right = if is_not { Truth::True } else { right };
            xor(left, right, matches!(op, Op::TwoValuedLogic(_)))
        }
    };

    match result {
        Truth::Invalid => Err(Undefined),
        _ => Ok(Value::from(result)),
    }
}

fn xor(left: Truth, right: Truth, is_two_valued: bool) -> Truth {
    match (left, right) {
        (Truth::Invalid, _) | (_, Truth::Invalid) => Truth::Invalid,
        (Truth::Null, _) | (_, Truth::Null) if is_two_valued => Truth::Invalid,
        (Truth::Null, _) | (_, Truth::Null) => Truth::Null,
        _ => Truth::from(left != right),
    }
}
