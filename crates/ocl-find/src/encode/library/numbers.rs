//! Arithmetic.

use ocl_semantics::NumberOp;

use super::{Operands, Outcome};
use crate::circuit::{Bit, Integer};
use crate::encode::doubt::Doubt;
use crate::encode::encoder::Encoder;
use crate::symbolic::{Fraction, Number, Term, Untranslatable};

/// The largest constant exponent that is multiplied out.
const MAX_EXPONENT: i128 = 16;

pub(super) fn apply(
    encoder: &mut Encoder<'_>,
    op: NumberOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let left = operands.number(0)?;

    let result = match op {
        NumberOp::Add => left.add(c, operands.number(1)?)?,
        NumberOp::Subtract => left.subtract(c, operands.number(1)?)?,
        NumberOp::Multiply => left.multiply(c, operands.number(1)?)?,
        NumberOp::Divide => {
            let divisor = operands.number(1)?;
            operands.fail_if(divisor.is_zero(c));
            left.divide(c, divisor)?
        }
        NumberOp::Div | NumberOp::Mod => {
            let divisor = operands.integer(1)?;
            operands.fail_if(c.is_value(divisor, 0));
            let (quotient, remainder) = c.divide(operands.integer(0)?, divisor);
            Number::from(if op == NumberOp::Div {
                quotient
            } else {
                remainder
            })
        }
        NumberOp::Negate => left.negate(c),
        NumberOp::UnaryPlus => left.clone(),
        NumberOp::Abs => left.absolute(c),
        NumberOp::Floor => left.floor(c).into(),
        NumberOp::Round => left.round(c)?.into(),
        NumberOp::Pow => power(left, operands)?,
        NumberOp::Sqrt => return square_root(encoder, left, operands),
        NumberOp::ToInteger => operands.integer(0)?.clone().into(),
        NumberOp::ToUnlimitedNatural => {
            operands.fail_if(left.numerator.is_negative());
            operands.integer(0)?.clone().into()
        }
    };
    Ok(without_overflow(encoder, result).into())
}

/// Where the dialect's Integers wrap around, notes when this one would.
pub(super) fn without_overflow(encoder: &mut Encoder<'_>, number: Number) -> Number {
    let c = encoder.c;
    if !encoder.rules().wraps_integers || !number.is_whole() || number.is_real == Bit::TRUE {
        return number;
    }

    let fits = c.is_within(&number.numerator, i32::MIN.into(), i32::MAX.into());
    encoder.add_doubt(Doubt {
        overflow: c.and(!number.is_real, !fits),
        ..Doubt::NONE
    });
    if fits == Bit::TRUE || number.is_real != Bit::FALSE {
        return number;
    }
    number
        .numerator
        .known_within(i32::MIN.into(), i32::MAX.into())
        .into()
}

fn power(base: &Number, operands: &mut Operands<'_>) -> Outcome<Number> {
    let exponent = operands.number(1)?;
    let Some(exponent @ 0..=MAX_EXPONENT) = exponent
        .numerator
        .as_constant()
        .filter(|_| exponent.is_whole())
    else {
        return Err(Untranslatable::new(
            "`pow` with an exponent that is no small, fixed whole number",
        )
        .into());
    };

    let mut power = Number::from(Fraction {
        numerator: 1,
        denominator: 1,
    });
    for _ in 0..exponent {
        power = power.multiply(operands.c, base)?;
    }
    Ok(power)
}

/// Exact where the root is a fraction with the same denominator. Any other root is a gap.
fn square_root(encoder: &mut Encoder<'_>, number: &Number, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    operands.fail_if(number.numerator.is_negative());
    let square = c.multiply(&number.numerator, &number.denominator);
    if square.is_too_large() {
        return Err(operands.unsupported());
    }

    let mut root = Integer::constant(0);
    for position in (0..=square.most.max(1).ilog2() / 2).rev() {
        let larger = c.add(&root, &Integer::constant(1 << position));
        root = c.choose_integer(
            c.is_less(&square, &c.multiply(&larger, &larger)),
            &root,
            &larger,
        );
    }

    let is_exact = c.is_equal(&square, &c.multiply(&root, &root));
    encoder.add_gap(
        !is_exact,
        Untranslatable::new("`sqrt` of a number that is no square"),
    );
    Ok(Term::from(Number {
        numerator: root,
        denominator: number.denominator.clone(),
        is_real: Bit::TRUE,
    }))
}
