//! Integers as bit vectors. Each is as wide as its range needs, so no operation overflows.

use std::rc::Rc;

use super::{Assignment, Bit, Circuit};

/// Ranges stop growing here. A result that reaches it [is too large](Integer::is_too_large) to be trusted.
const LIMIT: i128 = 1 << 120;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Integer {
    /// Two's complement, the lowest bit first. The last bit is the sign.
    bits: Rc<[Bit]>,
    pub(crate) least: i128,
    pub(crate) most: i128,
    /// For a count: whether it is above `least`, above `least + 1`, and so on.
    thresholds: Option<Rc<[Bit]>>,
}

impl Integer {
    pub(crate) fn constant(value: i128) -> Integer {
        Integer::within(value, value, |_| Bit::FALSE)
    }

    pub(crate) fn as_constant(&self) -> Option<i128> {
        (self.least == self.most).then_some(self.least)
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.least <= -LIMIT || self.most >= LIMIT
    }

    pub(crate) fn is_negative(&self) -> Bit {
        self.bit(usize::MAX)
    }

    /// From the sign down, such that a smaller number has the smaller sequence.
    pub(crate) fn ordering_bits(&self) -> Vec<Bit> {
        let mut bits = self.bits.to_vec();
        bits.reverse();
        bits[0] = !bits[0];
        bits
    }

    pub(crate) fn value(&self, assignment: &Assignment) -> i128 {
        let mut value = -i128::from(assignment.holds(self.is_negative()));
        for &bit in self.bits.iter().rev() {
            value = value << 1 | i128::from(assignment.holds(bit));
        }
        value
    }

    /// The same number, where the caller knows that it lies in this range whenever it matters.
    pub(crate) fn known_within(&self, least: i128, most: i128) -> Integer {
        let least = self.least.clamp(least, most.max(least));
        let most = self.most.min(most).max(least);
        Integer::within(least, most, |position| self.bit(position))
    }

    fn bit(&self, position: usize) -> Bit {
        self.bits[position.min(self.bits.len() - 1)]
    }

    /// Asks for the bits in order, but not for those that the range settles.
    fn within(least: i128, most: i128, mut bit: impl FnMut(usize) -> Bit) -> Integer {
        let least = least.clamp(-LIMIT, LIMIT);
        let most = most.clamp(-LIMIT, LIMIT);
        let open = (i128::BITS - (least ^ most).leading_zeros()) as usize;

        let width = width_of(least).max(width_of(most));
        let mut bits = Vec::with_capacity(width);
        for position in 0..width {
            if position < open {
                bits.push(bit(position));
            } else {
                bits.push(Bit::from(least >> position & 1 == 1));
            }
        }

        Integer {
            bits: bits.into(),
            least,
            most,
            thresholds: None,
        }
    }
}

fn width_of(value: i128) -> usize {
    let magnitude = if value < 0 { !value } else { value };
    (i128::BITS - magnitude.leading_zeros()) as usize + 1
}

impl Circuit {
    /// A number that the solver chooses, and the condition that keeps it within the range.
    pub(crate) fn integer_input(&self, least: i128, most: i128) -> (Integer, Bit) {
        let number = Integer::within(least, most, |_| self.input());

        // The comparisons must not take the range for granted.
        let unchecked = Integer {
            least: -LIMIT,
            most: LIMIT,
            ..number.clone()
        };
        let is_within = self.is_within(&unchecked, least, most);
        (number, is_within)
    }

    /// `base`, plus one for each threshold that is reached. A threshold implies those before it.
    pub(crate) fn of_thresholds(&self, base: i128, thresholds: Vec<Bit>) -> Integer {
        let mut cases = Vec::new();
        for above in 0..=thresholds.len() {
            let reached = above.checked_sub(1).map_or(Bit::TRUE, |at| thresholds[at]);
            let passed = thresholds.get(above).copied().unwrap_or(Bit::FALSE);
            let value = Integer::constant(base + above as i128);
            cases.push((self.and(reached, !passed), value));
        }

        let mut number = self.select_integer(&cases);
        if number.least == base && number.most > base {
            number.thresholds = Some(thresholds.into());
        }
        number
    }

    /// The number whose condition holds. At most one does; if none does, the result means nothing.
    pub(crate) fn select_integer(&self, cases: &[(Bit, Integer)]) -> Integer {
        let possible = || cases.iter().filter(|(holds, _)| *holds != Bit::FALSE);
        if let Some((_, first)) = possible().next()
            && possible().all(|(_, number)| number == first)
        {
            return first.clone();
        }

        let least = possible().map(|(_, number)| number.least).min();
        let most = possible().map(|(_, number)| number.most).max();
        Integer::within(least.unwrap_or(0), most.unwrap_or(0), |position| {
            self.any(possible().map(|(holds, number)| self.and(*holds, number.bit(position))))
        })
    }

    /// The same for rows of numbers. The shorter ones go on with zeros.
    pub(crate) fn select_row(&self, cases: &[(Bit, &[Integer])]) -> Vec<Integer> {
        let longest = cases.iter().map(|(_, row)| row.len()).max();
        let zero = Integer::constant(0);

        let mut selected = Vec::new();
        for index in 0..longest.unwrap_or(0) {
            let column: Vec<_> = cases
                .iter()
                .map(|&(is_case, row)| (is_case, row.get(index).unwrap_or(&zero).clone()))
                .collect();
            selected.push(self.select_integer(&column));
        }
        selected
    }

    pub(crate) fn choose_integer(
        &self,
        condition: Bit,
        then: &Integer,
        otherwise: &Integer,
    ) -> Integer {
        match condition.as_constant() {
            Some(true) => then.clone(),
            Some(false) => otherwise.clone(),
            None => {
                let least = then.least.min(otherwise.least);
                let most = then.most.max(otherwise.most);
                Integer::within(least, most, |position| {
                    self.choose(condition, then.bit(position), otherwise.bit(position))
                })
            }
        }
    }

    pub(crate) fn add(&self, a: &Integer, b: &Integer) -> Integer {
        match (a.as_constant(), b.as_constant()) {
            (Some(0), _) => b.clone(),
            (_, Some(0)) => a.clone(),
            _ => Integer::within(a.least + b.least, a.most + b.most, self.adder(a, b, false)),
        }
    }

    pub(crate) fn subtract(&self, a: &Integer, b: &Integer) -> Integer {
        Integer::within(a.least - b.most, a.most - b.least, self.adder(a, b, true))
    }

    pub(crate) fn negate(&self, number: &Integer) -> Integer {
        self.subtract(&Integer::constant(0), number)
    }

    pub(crate) fn absolute(&self, number: &Integer) -> Integer {
        let either = self.choose_integer(number.is_negative(), &self.negate(number), number);
        either.known_within(0, LIMIT)
    }

    /// Gives the bits of the sum or difference, when asked for them from the lowest up.
    fn adder(&self, a: &Integer, b: &Integer, subtracts: bool) -> impl FnMut(usize) -> Bit {
        let mut carry = Bit::from(subtracts);
        move |position| {
            let left = a.bit(position);
            let differ = self.xor(left, b.bit(position).negated_if(subtracts));
            let sum = self.xor(differ, carry);
            carry = self.choose(differ, carry, left);
            sum
        }
    }

    pub(crate) fn multiply(&self, a: &Integer, b: &Integer) -> Integer {
        let open_bits =
            |number: &Integer| number.bits.iter().filter(|&&bit| bit != Bit::FALSE).count();
        let (long, short) = if open_bits(a) < open_bits(b) {
            (b, a)
        } else {
            (a, b)
        };
        if short.as_constant() == Some(1) {
            return long.clone();
        }

        let corners = [
            a.least.saturating_mul(b.least),
            a.least.saturating_mul(b.most),
            a.most.saturating_mul(b.least),
            a.most.saturating_mul(b.most),
        ];
        let least = corners.into_iter().fold(i128::MAX, i128::min);
        let most = corners.into_iter().fold(i128::MIN, i128::max);
        if least <= -LIMIT || most >= LIMIT {
            return Integer::within(-LIMIT, LIMIT, |_| Bit::FALSE);
        }

        let mut product = Integer::constant(0);
        for (shift, &bit) in short.bits.iter().enumerate() {
            let row = self.choose_integer(bit, &shifted(long, shift), &Integer::constant(0));
            let is_sign = shift == short.bits.len() - 1;
            product = if is_sign {
                self.subtract(&product, &row)
            } else {
                self.add(&product, &row)
            };
        }
        product.known_within(least, most)
    }

    /// The quotient, rounded towards zero, and the remainder. For a divisor of zero they mean nothing.
    pub(crate) fn divide(&self, dividend: &Integer, divisor: &Integer) -> (Integer, Integer) {
        let top = self.absolute(dividend);
        let bottom = self.absolute(divisor).known_within(1, LIMIT);

        let mut remainder = Integer::constant(0);
        let mut digits = vec![Bit::FALSE; top.bits.len()];
        for position in (0..top.bits.len() - 1).rev() {
            let grown = Integer::within(0, remainder.most * 2 + 1, |at| match at {
                0 => top.bit(position),
                _ => remainder.bit(at - 1),
            });
            let reduced = self.subtract(&grown, &bottom);
            digits[position] = !reduced.is_negative();
            let chosen = self.choose_integer(digits[position], &reduced, &grown);
            remainder = chosen.known_within(0, bottom.most - 1);
        }

        let quotient = Integer::within(top.least / bottom.most, top.most / bottom.least, |at| {
            digits[at]
        });
        let signs_differ = self.xor(dividend.is_negative(), divisor.is_negative());
        let quotient = self.choose_integer(signs_differ, &self.negate(&quotient), &quotient);
        let remainder =
            self.choose_integer(dividend.is_negative(), &self.negate(&remainder), &remainder);
        (quotient, remainder)
    }

    pub(crate) fn is_equal(&self, a: &Integer, b: &Integer) -> Bit {
        if a.most < b.least || b.most < a.least {
            return Bit::FALSE;
        }
        if a.thresholds.is_some() && b.as_constant().is_some()
            || b.thresholds.is_some() && a.as_constant().is_some()
        {
            return self.and(!self.is_less(a, b), !self.is_less(b, a));
        }
        let width = a.bits.len().max(b.bits.len());
        self.all((0..width).map(|position| self.same(a.bit(position), b.bit(position))))
    }

    pub(crate) fn is_value(&self, number: &Integer, value: i128) -> Bit {
        self.is_equal(number, &Integer::constant(value))
    }

    pub(crate) fn is_within(&self, number: &Integer, least: i128, most: i128) -> Bit {
        let is_below = self.is_less(number, &Integer::constant(least));
        let is_above = self.is_less(&Integer::constant(most), number);
        self.and(!is_below, !is_above)
    }

    pub(crate) fn is_less(&self, a: &Integer, b: &Integer) -> Bit {
        if a.most < b.least || b.most <= a.least {
            return Bit::from(a.most < b.least);
        }
        if let (Some(thresholds), Some(bound)) = (&a.thresholds, b.as_constant()) {
            return !thresholds[(bound - a.least - 1) as usize];
        }
        if let (Some(bound), Some(thresholds)) = (a.as_constant(), &b.thresholds) {
            return thresholds[(bound - b.least) as usize];
        }

        let sign = a.bits.len().max(b.bits.len()) - 1;
        let mut is_less = Bit::FALSE;
        for position in 0..=sign {
            let differ = self.xor(a.bit(position), b.bit(position));
            let deciding = if position == sign { a } else { b };
            is_less = self.choose(differ, deciding.bit(position), is_less);
        }
        is_less
    }
}

fn shifted(number: &Integer, shift: usize) -> Integer {
    let factor = 1_i128 << shift;
    let least = number.least.saturating_mul(factor);
    let most = number.most.saturating_mul(factor);
    Integer::within(least, most, |position| match position.checked_sub(shift) {
        Some(source) => number.bit(source),
        None => Bit::FALSE,
    })
}
