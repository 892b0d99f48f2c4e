//! Arithmetic.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use ocl_core::EvaluationRules;
use ocl_objects::Value;
use ocl_semantics::NumberOp;

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::runtime::Runtime;

/// One operation, for each way in which a number is held.
pub(super) struct Arithmetic {
    small: fn(i64, i64) -> Option<i64>,
    big: fn(BigInt, BigInt) -> Option<BigInt>,
    real: fn(f64, f64) -> f64,
}

pub(super) const ADD: Arithmetic = Arithmetic {
    small: i64::checked_add,
    big: |a, b| Some(a + b),
    real: |a, b| a + b,
};

const SUBTRACT: Arithmetic = Arithmetic {
    small: i64::checked_sub,
    big: |a, b| Some(a - b),
    real: |a, b| a - b,
};

const MULTIPLY: Arithmetic = Arithmetic {
    small: i64::checked_mul,
    big: |a, b| Some(a * b),
    real: |a, b| a * b,
};

const DIV: Arithmetic = Arithmetic {
    small: i64::checked_div,
    big: |a, b| a.checked_div(&b),
    real: |_, _| f64::NAN,
};

const MOD: Arithmetic = Arithmetic {
    small: i64::checked_rem,
    big: |a, b| (!b.is_zero()).then(|| a % b),
    real: |_, _| f64::NAN,
};

impl Arithmetic {
    #[inline]
    pub(super) fn apply(&self, rules: &EvaluationRules, a: &Value, b: &Value) -> Answer {
        if let (&Value::Integer(a), &Value::Integer(b)) = (a, b)
            && let Some(mut result) = (self.small)(a, b)
        {
            if rules.wraps_integers {
                result = (result as i32).into();
            }
            return Ok(Value::Integer(result));
        }

        if matches!(a, Value::Real(_)) || matches!(b, Value::Real(_)) {
            let (a, b) = a.as_real().zip(b.as_real()).ok_or(Undefined)?;
            return real((self.real)(a, b));
        }

        let (a, b) = a.as_big().zip(b.as_big()).ok_or(Undefined)?;
        (self.big)(a, b).map(Value::integer).ok_or(Undefined)
    }
}

pub(super) fn apply(
    runtime: &mut dyn Runtime<'_>,
    op: NumberOp,
    operands: &Operands<'_>,
) -> Answer {
    let rules = operands.rules;
    let left = &operands[0];
    let right = &operands[1];
    let negated = || SUBTRACT.apply(rules, &Value::Integer(0), left);

    match op {
        NumberOp::Add => ADD.apply(rules, left, right),
        NumberOp::Subtract => SUBTRACT.apply(rules, left, right),
        NumberOp::Multiply => {
            runtime.charge(left.extent().size * right.extent().size / 16)?;
            MULTIPLY.apply(rules, left, right)
        }
        NumberOp::Divide => divide(operands),
        NumberOp::Div => DIV.apply(rules, left, right),
        NumberOp::Mod => MOD.apply(rules, left, right),
        NumberOp::Negate => negated(),
        NumberOp::UnaryPlus => operands.real(0).map(|_| left.clone()),
        NumberOp::Abs if operands.real(0)? < 0.0 => negated(),
        NumberOp::Abs => Ok(left.clone()),
        NumberOp::Floor => whole(rules, left, f64::floor),
        NumberOp::Round => whole(rules, left, round_half_up),
        NumberOp::Pow => real(operands.real(0)?.powf(operands.real(1)?)),
        NumberOp::Sqrt => real(operands.real(0)?.sqrt()),
        NumberOp::ToInteger => left.as_big().map(Value::integer).ok_or(Undefined),
        NumberOp::ToUnlimitedNatural => match left.as_big() {
            Some(number) if !number.is_negative() => Ok(left.clone()),
            _ if *left == Value::Unlimited => Ok(Value::Unlimited),
            _ => Err(Undefined),
        },
    }
}

fn real(number: f64) -> Answer {
    Value::real(number).ok_or(Undefined)
}

fn divide(operands: &Operands<'_>) -> Answer {
    let mut dividend = operands.real(0)?;
    let mut divisor = operands.real(1)?;

    // Two Integers that are too large for a Real may well have a quotient that is not.
    if (dividend.is_infinite() || divisor.is_infinite())
        && let Some(a) = operands[0].as_big()
        && let Some(b) = operands[1].as_big()
    {
        let excess = a.bits().max(b.bits()).saturating_sub(1000);
        dividend = (a >> excess).to_f64().ok_or(Undefined)?;
        divisor = (b >> excess).to_f64().ok_or(Undefined)?;
    }

    real(dividend / divisor)
}

fn round_half_up(number: f64) -> f64 {
    if number - number.floor() >= 0.5 {
        number.ceil()
    } else {
        number.floor()
    }
}

fn whole(rules: &EvaluationRules, number: &Value, round: fn(f64) -> f64) -> Answer {
    match *number {
        Value::Real(real) if rules.wraps_integers => {
            Ok(Value::Integer((round(real) as i32).into()))
        }
        Value::Real(real) => {
            let rounded = BigInt::from_f64(round(real)).ok_or(Undefined)?;
            Ok(Value::integer(rounded))
        }
        Value::Integer(_) | Value::Big(_) => Ok(number.clone()),
        _ => Err(Undefined),
    }
}
