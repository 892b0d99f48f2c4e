//! Arithmetic, and the comparisons of everything that has an order.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use ocl_semantics::{OperationId, Type};

use super::Builtin::{self, *};
use super::{Answer, Operands, Undefined};
use crate::limits::Outcome;
use crate::machine::Machine;
use crate::value::Value;

pub(super) fn find(name: &str, arity: usize) -> Option<Builtin> {
    Some(Strict(match (name, arity) {
        ("+", 1) => |m, a| add(m, &a[0], &a[1]),
        ("-", 1) => |m, a| subtract(m, &a[0], &a[1]),
        ("*", _) => |m, a| {
            m.charge(a[0].extent().size * a[1].extent().size / 16)?;
            arithmetic(
                m,
                &a[0],
                &a[1],
                i64::checked_mul,
                |a, b| Some(a * b),
                |a, b| a * b,
            )
        },
        ("/", _) => divide,
        ("div", _) => |m, a| {
            arithmetic(
                m,
                &a[0],
                &a[1],
                i64::checked_div,
                |a, b| a.checked_div(&b),
                |_, _| f64::NAN,
            )
        },
        ("mod", _) => |m, a| {
            arithmetic(
                m,
                &a[0],
                &a[1],
                i64::checked_rem,
                |a, b| (!b.is_zero()).then(|| a % b),
                |_, _| f64::NAN,
            )
        },
        ("+", 0) => |_, a| a.real(0).map(|_| a[0].clone()),
        ("-", 0) => |m, a| subtract(m, &Value::Integer(0), &a[0]),
        ("abs", _) => |m, a| {
            if a.real(0)? < 0.0 {
                subtract(m, &Value::Integer(0), &a[0])
            } else {
                Ok(a[0].clone())
            }
        },
        ("floor", _) => |m, a| whole(m, &a[0], f64::floor),
        ("round", _) => |m, a| {
            whole(m, &a[0], |it| {
                if it - it.floor() >= 0.5 {
                    it.ceil()
                } else {
                    it.floor()
                }
            })
        },
        ("pow", _) => |_, a| Value::real(a.real(0)?.powf(a.real(1)?)).ok_or(Undefined),
        ("sqrt", _) => |_, a| Value::real(a.real(0)?.sqrt()).ok_or(Undefined),
        ("<", _) => |m, a| Ok(order(m, a)?.is_lt().into()),
        ("<=", _) => |m, a| Ok(order(m, a)?.is_le().into()),
        (">", _) => |m, a| Ok(order(m, a)?.is_gt().into()),
        (">=", _) => |m, a| Ok(order(m, a)?.is_ge().into()),
        ("compareTo", _) => |m, a| Ok(Value::Integer(order(m, a)? as i64)),
        ("max", _) => |m, a| extreme(m, &a[0], &a[1], Ordering::Greater),
        ("min", _) => |m, a| extreme(m, &a[0], &a[1], Ordering::Less),
        ("toInteger", _) => |_, a| a[0].as_big().map(Value::integer).ok_or(Undefined),
        ("toUnlimitedNatural", _) => |_, a| match &a[0] {
            Value::Unlimited => Ok(Value::Unlimited),
            number => number
                .as_big()
                .filter(|it| !it.is_negative())
                .map(Value::integer)
                .ok_or(Undefined),
        },
        _ => return None,
    }))
}

pub(super) fn add(machine: &Machine<'_>, a: &Value, b: &Value) -> Answer {
    arithmetic(
        machine,
        a,
        b,
        i64::checked_add,
        |a, b| Some(a + b),
        |a, b| a + b,
    )
}

fn subtract(machine: &Machine<'_>, a: &Value, b: &Value) -> Answer {
    arithmetic(
        machine,
        a,
        b,
        i64::checked_sub,
        |a, b| Some(a - b),
        |a, b| a - b,
    )
}

#[inline]
fn arithmetic(
    machine: &Machine<'_>,
    a: &Value,
    b: &Value,
    small: fn(i64, i64) -> Option<i64>,
    big: fn(BigInt, BigInt) -> Option<BigInt>,
    real: fn(f64, f64) -> f64,
) -> Answer {
    let result = match (a, b) {
        (&Value::Integer(a), &Value::Integer(b)) if let Some(result) = small(a, b) => {
            Some(Value::Integer(if machine.code.logic.wraps_integers {
                (result as i32).into()
            } else {
                result
            }))
        }
        (Value::Real(_), _) | (_, Value::Real(_)) => a
            .as_real()
            .zip(b.as_real())
            .and_then(|(a, b)| Value::real(real(a, b))),
        _ => a
            .as_big()
            .zip(b.as_big())
            .and_then(|(a, b)| big(a, b))
            .map(Value::integer),
    };
    result.ok_or(Undefined)
}

fn divide(_: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (mut dividend, mut divisor) = (operands.real(0)?, operands.real(1)?);
    // Two Integers that are too large for a Real may well have a quotient that is not.
    if let Some((a, b)) = (dividend.is_infinite() || divisor.is_infinite())
        .then(|| operands[0].as_big().zip(operands[1].as_big()))
        .flatten()
    {
        let excess = a.bits().max(b.bits()).saturating_sub(1000);
        (dividend, divisor) = (a >> excess)
            .to_f64()
            .zip((b >> excess).to_f64())
            .ok_or(Undefined)?;
    }
    Value::real(dividend / divisor).ok_or(Undefined)
}

fn whole(machine: &Machine<'_>, number: &Value, round: fn(f64) -> f64) -> Answer {
    match *number {
        Value::Real(real) if machine.code.logic.wraps_integers => {
            Ok(Value::Integer((round(real) as i32).into()))
        }
        Value::Real(real) => BigInt::from_f64(round(real))
            .map(Value::integer)
            .ok_or(Undefined),
        Value::Integer(_) | Value::Big(_) => Ok(number.clone()),
        _ => Err(Undefined),
    }
}

fn order(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer<Ordering> {
    machine
        .compare(&operands[0], &operands[1])?
        .ok_or(Undefined)
}

/// With a Real on either side, the result is a Real.
pub(super) fn extreme(machine: &mut Machine<'_>, a: &Value, b: &Value, wanted: Ordering) -> Answer {
    let winner = if machine.compare(b, a)?.ok_or(Undefined)? == wanted {
        b
    } else {
        a
    };
    match (a, b) {
        (Value::Unlimited, other) | (other, Value::Unlimited)
            if other.as_real().is_some_and(|it| it < 0.0) =>
        {
            Err(Undefined)
        }
        (Value::Real(_), _) | (_, Value::Real(_)) => Ok(winner
            .as_real()
            .and_then(Value::real)
            .unwrap_or(winner.clone())),
        _ => Ok(winner.clone()),
    }
}

impl Machine<'_> {
    /// The `compareTo` or `<` that the value's class defines.
    pub(crate) fn comparison_of(&self, value: &Value) -> Option<OperationId> {
        let (scope, ty) = (self.code.scope, Type::class(self.class_of(value)?));
        let is_binary = |id: &OperationId| scope[*id].parameters.len() == 1;
        ["compareTo", "<"]
            .iter()
            .find_map(|name| scope.operations_named(&ty, name).find(is_binary))
    }

    pub(crate) fn compare(&mut self, a: &Value, b: &Value) -> Outcome<Option<Ordering>> {
        let Some(operation) = self.comparison_of(a).filter(|_| !b.is_undefined()) else {
            return Ok(a.compare(b));
        };
        let mut ask = |a: &Value, b: &Value| {
            self.invoke(self.class_of(a), a, operation, std::slice::from_ref(b))
        };
        Ok(match ask(a, b)? {
            Value::Boolean(true) => Some(Ordering::Less),
            Value::Boolean(false) => ask(b, a)?
                .as_boolean()
                .map(|is_greater| is_greater.cmp(&false)),
            sign => sign.compare(&Value::Integer(0)),
        })
    }
}
