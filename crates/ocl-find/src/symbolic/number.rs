//! Integers and Reals, as exact fractions. An Integer's denominator is the constant 1, which costs no gate.

use num_integer::Integer as _;

use super::{Translated, Untranslatable};
use crate::circuit::{Assignment, Bit, Circuit, Integer};

/// The largest common denominator that is worth having.
const MAX_DENOMINATOR: i128 = 1 << 62;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub(crate) numerator: i128,
    pub(crate) denominator: i128,
}

impl Fraction {
    /// The shortest decimal that reads as this number, so that `0.1` is a tenth.
    pub(crate) fn of_real(real: f64) -> Option<Fraction> {
        let text = real.to_string();
        let (whole, decimals) = text.split_once('.').unwrap_or((&text, ""));
        let numerator: i64 = format!("{whole}{decimals}").parse().ok()?;
        let denominator = 10_i64.checked_pow(decimals.len() as u32)?;

        let common = numerator.gcd(&denominator);
        Some(Fraction {
            numerator: (numerator / common).into(),
            denominator: (denominator / common).into(),
        })
    }

    pub(crate) fn to_real(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    pub(crate) numerator: Integer,
    /// At least 1.
    pub(crate) denominator: Integer,
    /// `1.0` equals `1`, but is no Integer.
    pub(crate) is_real: Bit,
}

impl From<Integer> for Number {
    fn from(numerator: Integer) -> Number {
        Number {
            numerator,
            denominator: Integer::constant(1),
            is_real: Bit::FALSE,
        }
    }
}

impl From<Fraction> for Number {
    fn from(fraction: Fraction) -> Number {
        Number {
            numerator: Integer::constant(fraction.numerator),
            denominator: Integer::constant(fraction.denominator),
            is_real: Bit::TRUE,
        }
    }
}

impl Number {
    pub(crate) fn is_whole(&self) -> bool {
        self.denominator.as_constant() == Some(1)
    }

    pub(crate) fn is_zero(&self, c: &Circuit) -> Bit {
        c.is_value(&self.numerator, 0)
    }

    pub(crate) fn value(&self, assignment: &Assignment) -> Fraction {
        Fraction {
            numerator: self.numerator.value(assignment),
            denominator: self.denominator.value(assignment),
        }
    }

    pub(crate) fn add(&self, c: &Circuit, other: &Number) -> Translated<Number> {
        let (left, right, denominator) = self.align(c, other)?;
        self.combined(c, other, c.add(&left, &right), denominator)
    }

    pub(crate) fn subtract(&self, c: &Circuit, other: &Number) -> Translated<Number> {
        let (left, right, denominator) = self.align(c, other)?;
        self.combined(c, other, c.subtract(&left, &right), denominator)
    }

    pub(crate) fn multiply(&self, c: &Circuit, other: &Number) -> Translated<Number> {
        let numerator = c.multiply(&self.numerator, &other.numerator);
        let denominator = c.multiply(&self.denominator, &other.denominator);
        self.combined(c, other, numerator, denominator)
    }

    /// For a divisor of zero, the result means nothing.
    pub(crate) fn divide(&self, c: &Circuit, divisor: &Number) -> Translated<Number> {
        let top = checked(c.multiply(&self.numerator, &divisor.denominator))?;
        let numerator = c.choose_integer(divisor.numerator.is_negative(), &c.negate(&top), &top);
        let bottom = c.absolute(&divisor.numerator).known_within(1, i128::MAX);
        Ok(Number {
            numerator,
            denominator: checked(c.multiply(&self.denominator, &bottom))?,
            is_real: Bit::TRUE,
        })
    }

    pub(crate) fn negate(&self, c: &Circuit) -> Number {
        Number {
            numerator: c.negate(&self.numerator),
            ..self.clone()
        }
    }

    pub(crate) fn absolute(&self, c: &Circuit) -> Number {
        Number {
            numerator: c.absolute(&self.numerator),
            ..self.clone()
        }
    }

    pub(crate) fn floor(&self, c: &Circuit) -> Integer {
        if self.is_whole() {
            return self.numerator.clone();
        }
        let (quotient, remainder) = c.divide(&self.numerator, &self.denominator);
        c.subtract(&quotient, &c.count(&[remainder.is_negative()]))
    }

    /// A half goes up.
    pub(crate) fn round(&self, c: &Circuit) -> Translated<Integer> {
        if self.is_whole() {
            return Ok(self.numerator.clone());
        }
        let half = Fraction {
            numerator: 1,
            denominator: 2,
        };
        Ok(self.add(c, &half.into())?.floor(c))
    }

    pub(crate) fn is_less(&self, c: &Circuit, other: &Number) -> Translated<Bit> {
        let (left, right, _) = self.align(c, other)?;
        Ok(c.is_less(&left, &right))
    }

    pub(crate) fn is_equal(&self, c: &Circuit, other: &Number) -> Translated<Bit> {
        let (left, right, _) = self.align(c, other)?;
        Ok(c.is_equal(&left, &right))
    }

    /// Whether they differ by at most one part in `parts`.
    pub(crate) fn is_near(&self, c: &Circuit, other: &Number, parts: i128) -> Translated<Bit> {
        let (left, right, denominator) = self.align(c, other)?;
        if denominator.most < parts {
            return Ok(c.is_equal(&left, &right));
        }

        let distance = c.absolute(&c.subtract(&left, &right));
        let scaled = checked(c.multiply(&distance, &Integer::constant(parts)))?;
        Ok(!c.is_less(&denominator, &scaled))
    }

    pub(crate) fn select(c: &Circuit, cases: &[(Bit, &Number)]) -> Translated<Number> {
        let common = common_denominator(cases.iter().map(|&(_, number)| number));

        let mut numerators = Vec::new();
        let mut denominators = Vec::new();
        for &(is_case, number) in cases {
            let number = match common {
                Some(common) => &number.scaled_to(c, common)?,
                None => number,
            };
            numerators.push((is_case, number.numerator.clone()));
            denominators.push((is_case, number.denominator.clone()));
        }

        let is_real = if cases.iter().all(|(_, number)| number.is_real == Bit::TRUE) {
            Bit::TRUE
        } else {
            c.any(
                cases
                    .iter()
                    .map(|&(is_case, number)| c.and(is_case, number.is_real)),
            )
        };
        Ok(Number {
            numerator: c.select_integer(&numerators),
            denominator: c.select_integer(&denominators),
            is_real,
        })
    }

    /// Both numerators over one denominator, and that denominator.
    fn align(&self, c: &Circuit, other: &Number) -> Translated<(Integer, Integer, Integer)> {
        if self.denominator == other.denominator {
            let denominator = self.denominator.clone();
            return Ok((self.numerator.clone(), other.numerator.clone(), denominator));
        }
        if let Some(common) = common_denominator([self, other]) {
            let left = self.scaled_to(c, common)?;
            let right = other.scaled_to(c, common)?;
            return Ok((left.numerator, right.numerator, left.denominator));
        }

        let left = checked(c.multiply(&self.numerator, &other.denominator))?;
        let right = checked(c.multiply(&other.numerator, &self.denominator))?;
        let denominator = checked(c.multiply(&self.denominator, &other.denominator))?;
        Ok((left, right, denominator))
    }

    /// For a number whose own denominator is a constant that divides this one.
    fn scaled_to(&self, c: &Circuit, denominator: i128) -> Translated<Number> {
        let factor = Integer::constant(denominator / self.denominator.least);
        Ok(Number {
            numerator: checked(c.multiply(&self.numerator, &factor))?,
            denominator: Integer::constant(denominator),
            is_real: self.is_real,
        })
    }

    fn combined(
        &self,
        c: &Circuit,
        other: &Number,
        numerator: Integer,
        denominator: Integer,
    ) -> Translated<Number> {
        Ok(Number {
            numerator: checked(numerator)?,
            denominator: checked(denominator)?,
            is_real: c.or(self.is_real, other.is_real),
        })
    }
}

fn common_denominator<'a>(numbers: impl IntoIterator<Item = &'a Number>) -> Option<i128> {
    let mut common = 1_i128;
    for number in numbers {
        let denominator = number.denominator.as_constant()?;
        if !(1..=MAX_DENOMINATOR).contains(&denominator) || common > MAX_DENOMINATOR {
            return None;
        }
        common = common.lcm(&denominator);
    }
    Some(common)
}

fn checked(number: Integer) -> Translated<Integer> {
    if number.is_too_large() {
        return Err(Untranslatable::new("a number of more than 120 bits"));
    }
    Ok(number)
}
