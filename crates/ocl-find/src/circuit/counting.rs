//! Counts bits in unary, which lets the solver draw more conclusions than binary sums do.

use super::{Bit, Circuit, Integer};

/// Above this many bits, a count is added up in binary, since a unary one grows with the square.
const MAX_UNARY: usize = 48;

impl Circuit {
    pub(crate) fn at_least(&self, bits: &[Bit], count: usize) -> Bit {
        if count == 0 {
            return Bit::TRUE;
        }
        let thresholds = self.thresholds(bits, count);
        thresholds.get(count - 1).copied().unwrap_or(Bit::FALSE)
    }

    pub(crate) fn at_most(&self, bits: &[Bit], count: usize) -> Bit {
        !self.at_least(bits, count.saturating_add(1))
    }

    pub(crate) fn exactly(&self, bits: &[Bit], count: usize) -> Bit {
        self.and(self.at_least(bits, count), self.at_most(bits, count))
    }

    pub(crate) fn count(&self, bits: &[Bit]) -> Integer {
        let certain = bits.iter().filter(|&&bit| bit == Bit::TRUE).count();
        let mut open = bits.to_vec();
        open.retain(|bit| bit.as_constant().is_none());

        if open.len() > MAX_UNARY {
            let (left, right) = bits.split_at(bits.len() / 2);
            return self.add(&self.count(left), &self.count(right));
        }
        self.of_thresholds(certain as i128, self.thresholds(&open, open.len()))
    }

    /// Whether at least one bit is set, whether at least two are, and so on up to `most`.
    fn thresholds(&self, bits: &[Bit], most: usize) -> Vec<Bit> {
        if bits.len() <= 1 {
            return bits.to_vec();
        }
        if most == 1 {
            return vec![self.any(bits.iter().copied())];
        }

        let (left, right) = bits.split_at(bits.len() / 2);
        let left = [vec![Bit::TRUE], self.thresholds(left, most)].concat();
        let right = [vec![Bit::TRUE], self.thresholds(right, most)].concat();

        let mut merged = Vec::new();
        for total in 1..=most.min(bits.len()) {
            let mut splits = Vec::new();
            for (on_left, &enough_left) in left.iter().enumerate().take(total + 1) {
                if let Some(&enough_right) = right.get(total - on_left) {
                    splits.push(self.and(enough_left, enough_right));
                }
            }
            merged.push(self.any(splits));
        }
        merged
    }

    /// Bits of which at most one is set, with no constraint needed: each gives way to those before it.
    pub(crate) fn first_of(&self, bits: &[Bit]) -> Vec<Bit> {
        let mut none_before = Bit::TRUE;
        let mut firsts = Vec::with_capacity(bits.len());
        for &bit in bits {
            firsts.push(self.and(none_before, bit));
            none_before = self.and(none_before, !bit);
        }
        firsts
    }
}
