//! Equality, and the comparisons of everything that has an order.

use std::cmp::Ordering;
use std::slice;

use ocl_objects::Value;
use ocl_semantics::{CompareOp, OperationId, OrderOp};

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::runtime::Runtime;
use crate::limits::Outcome;

pub(super) fn compare(
    runtime: &mut dyn Runtime<'_>,
    op: CompareOp,
    operands: &Operands<'_>,
) -> Answer {
    let left = &operands[0];
    let right = &operands[1];

    Ok(Value::from(match op {
        CompareOp::WeakEqual if left.is_undefined() || right.is_undefined() => {
            return Err(Undefined);
        }
        CompareOp::Equal | CompareOp::WeakEqual => are_equal(operands),
        CompareOp::NotEqual => !are_equal(operands),
        CompareOp::Less
        | CompareOp::LessOrEqual
        | CompareOp::Greater
        | CompareOp::GreaterOrEqual => op.holds(ordering(runtime, left, right)?.ok_or(Undefined)?),
    }))
}

fn are_equal(operands: &Operands<'_>) -> bool {
    const TOLERANCE: f64 = 1e-8;

    match (&operands[0], &operands[1]) {
        (Value::Real(a), Value::Real(b)) if operands.rules.tolerates_rounding => {
            (a - b).abs() <= TOLERANCE
        }
        (a, b) => a == b,
    }
}

pub(super) fn apply(runtime: &mut dyn Runtime<'_>, op: OrderOp, operands: &Operands<'_>) -> Answer {
    let left = &operands[0];
    let right = &operands[1];

    match op {
        OrderOp::Max => extreme(runtime, left, right, Ordering::Greater),
        OrderOp::Min => extreme(runtime, left, right, Ordering::Less),
        OrderOp::CompareTo => {
            let ordering = ordering(runtime, left, right)?.ok_or(Undefined)?;
            Ok(Value::Integer(ordering as i64))
        }
    }
}

/// With a Real on either side, the result is a Real.
pub(super) fn extreme(
    runtime: &mut dyn Runtime<'_>,
    a: &Value,
    b: &Value,
    wanted: Ordering,
) -> Answer {
    let found = ordering(runtime, b, a)?.ok_or(Undefined)?;
    let winner = if found == wanted { b } else { a };

    match (a, b) {
        (Value::Unlimited, other) | (other, Value::Unlimited)
            if other.as_real().is_some_and(|it| it < 0.0) =>
        {
            Err(Undefined)
        }
        (Value::Real(_), _) | (_, Value::Real(_)) => {
            let real = winner.as_real().and_then(Value::real);
            Ok(real.unwrap_or_else(|| winner.clone()))
        }
        _ => Ok(winner.clone()),
    }
}

/// The `compareTo` or `<` that the value's class defines.
pub(super) fn own_comparison(runtime: &dyn Runtime<'_>, value: &Value) -> Option<OperationId> {
    let class = runtime.inspector().class_of(value)?;
    runtime.program().comparison(class)
}

pub(super) fn ordering(
    runtime: &mut dyn Runtime<'_>,
    a: &Value,
    b: &Value,
) -> Outcome<Option<Ordering>> {
    let Some(operation) = own_comparison(runtime, a).filter(|_| !b.is_undefined()) else {
        return Ok(a.compare(b));
    };

    Ok(match runtime.call(a, operation, slice::from_ref(b))? {
        Value::Boolean(true) => Some(Ordering::Less),
        Value::Boolean(false) => match runtime.call(b, operation, slice::from_ref(a))? {
            Value::Boolean(true) => Some(Ordering::Greater),
            Value::Boolean(false) => Some(Ordering::Equal),
            _ => None,
        },
        sign => sign.compare(&Value::Integer(0)),
    })
}
