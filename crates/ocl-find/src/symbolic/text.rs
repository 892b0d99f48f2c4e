//! Strings, as rows of character codes that are padded with zeros.

use std::rc::Rc;

use super::{Translated, Untranslatable};
use crate::circuit::{Assignment, Bit, Circuit, Integer};

const MAX_LENGTH: usize = 1000;

/// After a zero there are only zeros.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Text(Rc<[Integer]>);

impl Text {
    pub(crate) fn new(mut codes: Vec<Integer>) -> Text {
        while codes
            .last()
            .is_some_and(|code| code.as_constant() == Some(0))
        {
            codes.pop();
        }
        Text(codes.into())
    }

    pub(crate) fn constant(text: &str) -> Translated<Text> {
        if text.contains('\0') {
            return Err(Untranslatable::new("a String with a null character"));
        }
        let codes = text
            .chars()
            .map(|it| Integer::constant(u32::from(it).into()));
        Text::new(codes.collect()).checked()
    }

    pub(crate) fn codes(&self) -> &[Integer] {
        &self.0
    }

    pub(crate) fn as_constant(&self) -> Option<String> {
        let is_constant = self.0.iter().all(|code| code.as_constant().is_some());
        is_constant.then(|| self.value(&Assignment::empty()))
    }

    pub(crate) fn value(&self, assignment: &Assignment) -> String {
        let mut text = String::new();
        for code in self.0.iter() {
            match char::from_u32(code.value(assignment) as u32) {
                None | Some('\0') => break,
                Some(character) => text.push(character),
            }
        }
        text
    }

    /// Whether there is a character at this index.
    pub(crate) fn reaches(&self, c: &Circuit, index: usize) -> Bit {
        !c.is_value(&self.code(index), 0)
    }

    pub(crate) fn length(&self, c: &Circuit) -> Integer {
        let reached = (0..self.0.len()).map(|index| self.reaches(c, index));
        c.of_thresholds(0, reached.collect())
    }

    pub(crate) fn is_equal(&self, c: &Circuit, other: &Text) -> Bit {
        let longest = self.0.len().max(other.0.len());
        c.all((0..longest).map(|index| c.is_equal(&self.code(index), &other.code(index))))
    }

    pub(crate) fn is_less(&self, c: &Circuit, other: &Text) -> Bit {
        let mut is_less = Bit::FALSE;
        for index in (0..self.0.len().max(other.0.len())).rev() {
            let left = self.code(index);
            let right = other.code(index);
            is_less = c.choose(c.is_equal(&left, &right), is_less, c.is_less(&left, &right));
        }
        is_less
    }

    pub(crate) fn select(c: &Circuit, cases: &[(Bit, &Text)]) -> Text {
        let rows: Vec<_> = cases
            .iter()
            .map(|&(is_case, text)| (is_case, text.codes()))
            .collect();
        Text::new(c.select_row(&rows))
    }

    pub(crate) fn concat(&self, c: &Circuit, other: &Text) -> Translated<Text> {
        let length = self.length(c);

        let mut joined = Vec::new();
        for count in 0..=self.0.len() {
            let has_count = c.is_value(&length, count as i128);
            if has_count != Bit::FALSE {
                let text = Text::new([&self.0[..count], &other.0[..]].concat());
                joined.push((has_count, text.checked()?));
            }
        }
        Ok(Text::select_owned(c, &joined))
    }

    /// From position `first` to `last`, counted from 1. The caller sees that they are in range.
    pub(crate) fn substring(&self, c: &Circuit, first: &Integer, last: &Integer) -> Text {
        let extra = if first == last {
            Integer::constant(0)
        } else {
            c.subtract(last, first)
        };
        let longest = (extra.most + 1).clamp(0, self.0.len() as i128) as usize;

        let mut tails = Vec::new();
        for skipped in 0..self.0.len() {
            let end = self.0.len().min(skipped + longest);
            let starts_here = c.is_value(first, skipped as i128 + 1);
            if starts_here != Bit::FALSE {
                tails.push((starts_here, Text::new(self.0[skipped..end].to_vec())));
            }
        }

        let mut codes = Text::select_owned(c, &tails).0.to_vec();
        for (index, code) in codes.iter_mut().enumerate() {
            let is_cut = c.is_less(&extra, &Integer::constant(index as i128));
            *code = c.choose_integer(is_cut, &Integer::constant(0), code);
        }
        Text::new(codes)
    }

    /// For each index up to the greatest length, whether `part` stands there.
    pub(crate) fn occurrences(&self, c: &Circuit, part: &Text) -> Vec<Bit> {
        let mut occurrences = Vec::new();
        for start in 0..=self.0.len() {
            let mut fits = vec![
                start
                    .checked_sub(1)
                    .map_or(Bit::TRUE, |before| self.reaches(c, before)),
            ];
            for (offset, code) in part.0.iter().enumerate() {
                let is_same = c.is_equal(code, &self.code(start + offset));
                fits.push(c.implies(part.reaches(c, offset), is_same));
            }
            occurrences.push(c.all(fits));
        }
        occurrences
    }

    pub(crate) fn ends_with(&self, c: &Circuit, suffix: &Text) -> Bit {
        let tail = |start: usize| Text::new(self.0[start..].to_vec());
        c.any((0..=self.0.len()).map(|start| tail(start).is_equal(c, suffix)))
    }

    /// Changes the letters of ASCII to capitals or to small ones, and other characters by the table.
    pub(crate) fn with_case(&self, c: &Circuit, is_upper: bool, table: &[(char, char)]) -> Text {
        let (first, shift) = if is_upper { (b'a', -32) } else { (b'A', 32) };
        let first = i128::from(first);

        let mut codes = Vec::new();
        for code in self.0.iter() {
            let shifted = c.add(code, &Integer::constant(shift)).known_within(0, 127);
            let mut changed =
                c.choose_integer(c.is_within(code, first, first + 25), &shifted, code);
            for &(from, to) in table {
                let to = Integer::constant(u32::from(to).into());
                changed = c.choose_integer(c.is_value(code, u32::from(from).into()), &to, &changed);
            }
            codes.push(changed);
        }
        Text::new(codes)
    }

    fn select_owned(c: &Circuit, cases: &[(Bit, Text)]) -> Text {
        let borrowed: Vec<_> = cases
            .iter()
            .map(|(is_case, text)| (*is_case, text))
            .collect();
        Text::select(c, &borrowed)
    }

    fn code(&self, index: usize) -> Integer {
        self.0
            .get(index)
            .cloned()
            .unwrap_or_else(|| Integer::constant(0))
    }

    fn checked(self) -> Translated<Text> {
        if self.0.len() > MAX_LENGTH {
            let what = format!("a String that may have more than {MAX_LENGTH} characters");
            return Err(Untranslatable(what));
        }
        Ok(self)
    }
}
