//! The operations that USE's release loads from its folder of extensions.

use std::f64::consts::TAU;

use ocl_model::CollectionKind;
use ocl_objects::Value;
use ocl_semantics::ExtensionOp;

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::runtime::Runtime;
use super::strings::{pattern, pieces};

pub(super) fn apply(
    runtime: &mut dyn Runtime<'_>,
    op: ExtensionOp,
    operands: &Operands<'_>,
) -> Answer {
    let number = || operands.real(0);
    let bits = |index: usize| match operands[index] {
        Value::Integer(bits) => Ok(bits as i32),
        _ => Err(Undefined),
    };
    let standardized = || Answer::Ok((number()? - operands.real(1)?) / operands.real(2)?);

    match op {
        ExtensionOp::Sin => real(number()?.sin()),
        ExtensionOp::Cos => real(number()?.cos()),
        ExtensionOp::Tan => real(number()?.tan()),
        ExtensionOp::Asin => real(number()?.asin()),
        ExtensionOp::Acos => real(number()?.acos()),
        ExtensionOp::Atan => real(number()?.atan()),
        ExtensionOp::Log => real(number()?.ln()),
        ExtensionOp::Ceil => integer(number()?.ceil() as i32),

        ExtensionOp::Rand => real(number()? * runtime.random().fraction()),
        ExtensionOp::NormalDistr => {
            let radius = (2.0 * exponential(runtime)).sqrt();
            let angle = TAU * runtime.random().fraction();
            real(number()? + operands.real(1)? * radius * angle.cos())
        }
        ExtensionOp::ExpDistr => real(number()? * exponential(runtime)),
        ExtensionOp::Srand => {
            let before = runtime.random().reseed(bits(0)?.unsigned_abs().into());
            integer((before % 1_000_000) as i32)
        }
        ExtensionOp::Sleep => integer(bits(0)?),

        ExtensionOp::Pdf => real(density(standardized()?) / operands.real(2)?),
        ExtensionOp::Pdf01 => real(density(number()?)),
        ExtensionOp::Cdf => real(cumulative(standardized()?)),
        ExtensionOp::Cdf01 => real(cumulative(number()?)),

        ExtensionOp::BitNot => integer(!bits(0)?),
        ExtensionOp::BitAnd => integer(bits(0)? & bits(1)?),
        ExtensionOp::BitOr => integer(bits(0)? | bits(1)?),
        ExtensionOp::BitXor => integer(bits(0)? ^ bits(1)?),
        ExtensionOp::BitShiftLeft => integer(shifted(bits(0)?, 1)),
        ExtensionOp::BitShiftLeftN => integer(shifted(bits(0)?, bits(1)?)),
        ExtensionOp::Bin2Int => match operands.text(0) {
            Ok(digits) => from_binary(digits),
            Err(_) => from_binary(&bits(0)?.to_string()),
        },
        ExtensionOp::Int2Bin => Ok(Value::string(to_binary(bits(0)?))),

        ExtensionOp::SplitR => split(operands.text(0)?, operands.text(1)?),
        ExtensionOp::MatchesEr => {
            let text = operands.text(0)?;
            Ok(pattern(runtime, operands, false)?.is_match(text).into())
        }

        ExtensionOp::Sum => pairwise(operands, |a, b| a + b),
        ExtensionOp::Minus => pairwise(operands, |a, b| a - b),
        ExtensionOp::Mult => {
            let factor = operands.real(1)?;
            sequence(numbers(operands, 0)?.iter().map(|it| it * factor))
        }
        ExtensionOp::Avg => real(mean(&numbers(operands, 0)?)),
        ExtensionOp::StdDev => standard_deviation(&numbers(operands, 0)?),
    }
}

fn real(number: f64) -> Answer {
    Value::real(number).ok_or(Undefined)
}

fn integer(number: i32) -> Answer {
    Ok(Value::Integer(number.into()))
}

/// With the mean 1.
fn exponential(runtime: &mut dyn Runtime<'_>) -> f64 {
    -(1.0 - runtime.random().fraction()).ln()
}

fn density(z: f64) -> f64 {
    (-z * z / 2.0).exp() / TAU.sqrt()
}

/// Sums the series z + z^3 / 3 + z^5 / (3 * 5) + ..., which times the density is the area from 0 to z.
fn cumulative(z: f64) -> f64 {
    // Further out, the result differs from 0 or 1 by less than the sum's own error.
    if z.abs() > 8.0 {
        return if z > 0.0 { 1.0 } else { 0.0 };
    }

    let mut term = z;
    let mut sum = z;
    for odd in (3..400).step_by(2) {
        term *= z * z / f64::from(odd);
        sum += term;
    }
    (0.5 + sum * density(z)).clamp(0.0, 1.0)
}

fn shifted(bits: i32, places: i32) -> i32 {
    if places < 0 {
        bits >> places.unsigned_abs().min(31)
    } else {
        bits.checked_shl(places.unsigned_abs()).unwrap_or(0)
    }
}

fn from_binary(digits: &str) -> Answer {
    if digits.starts_with(['+', '-']) {
        return Err(Undefined);
    }
    integer(i32::from_str_radix(digits, 2).map_err(|_| Undefined)?)
}

fn to_binary(bits: i32) -> String {
    let digits = format!("{bits:b}");
    if bits < 0 {
        format!("..1{}", digits.trim_start_matches('1'))
    } else {
        digits
    }
}

/// As Ruby splits: empty pieces at the end are dropped.
fn split(text: &str, separator: &str) -> Answer {
    let mut parts: Vec<&str> = match separator {
        " " => text.split_whitespace().collect(),
        "" => text.split_inclusive(|_| true).collect(),
        _ => text.split(separator).collect(),
    };
    while parts.last() == Some(&"") {
        parts.pop();
    }
    pieces(parts)
}

fn numbers(operands: &Operands<'_>, index: usize) -> Answer<Vec<f64>> {
    let items = operands.items(index)?.iter();
    items.map(|it| it.as_real().ok_or(Undefined)).collect()
}

fn sequence(numbers: impl Iterator<Item = f64>) -> Answer {
    let items = numbers.map(real).collect::<Answer<_>>()?;
    Ok(Value::collection(CollectionKind::Sequence, items))
}

fn pairwise(operands: &Operands<'_>, combine: fn(f64, f64) -> f64) -> Answer {
    let left = numbers(operands, 0)?;
    let right = numbers(operands, 1)?;
    if right.len() < left.len() {
        return Err(Undefined);
    }
    sequence(left.into_iter().zip(right).map(|(a, b)| combine(a, b)))
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn standard_deviation(numbers: &[f64]) -> Answer {
    if numbers.len() < 2 {
        return Err(Undefined);
    }

    let mean = mean(numbers);
    let squares: f64 = numbers.iter().map(|it| (it - mean).powi(2)).sum();
    real((squares / (numbers.len() - 1) as f64).sqrt())
}
