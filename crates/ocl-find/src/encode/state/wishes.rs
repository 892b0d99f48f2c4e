//! What the solver would rather choose.

use super::State;
use crate::circuit::{Assignment, Bit};
use crate::symbolic::Text;

/// What makes an example easy to read, the most important first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Preference {
    NoLinkToItself,
    SomeLink,
    FewObjects,
    Unchanged,
    Defined,
    EveryObjectLinked,
    FewLinks,
    SomeElements,
    FewElements,
    UsualValue,
    PlainValue,
    Positive,
    /// This many bits below the highest that any number has, a bit is clear.
    SmallValue(u32),
}

/// A preference about one object, link or value.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Wish {
    pub(crate) preference: Preference,
    pub(crate) is_met: Bit,
    /// Its value is the usual one, which leaves nothing to wish for.
    pub(super) is_moot: Bit,
}

impl State<'_> {
    /// The wishes about objects and links, and for the usual values. The most important come first.
    pub(crate) fn coarse_wishes(&self) -> Vec<Wish> {
        let mut wishes = self.wishes.clone();
        wishes.retain(|wish| wish.preference <= Preference::UsualValue);
        in_order(wishes)
    }

    /// Those about the values that are not the usual ones. Most are, so most of these never become gates or clauses.
    pub(crate) fn fine_wishes(&self, found: &Assignment) -> Vec<Wish> {
        let mut wishes = self.wishes.clone();
        wishes
            .retain(|wish| wish.preference > Preference::UsualValue && !found.holds(wish.is_moot));
        for (text, is_moot) in &self.spelt_texts {
            if !found.holds(*is_moot) {
                self.add_spelling_wishes(text, &mut wishes);
            }
        }
        in_order(wishes)
    }

    fn add_spelling_wishes(&self, text: &Text, wishes: &mut Vec<Wish>) {
        let c = self.c;
        let mut prefer = |preference, is_met| wishes.push(Wish::new(preference, is_met));

        prefer(Preference::PlainValue, text.reaches(c, 0));
        for (index, code) in text.codes().iter().enumerate() {
            let is_end = !text.reaches(c, index);
            let is_within = |first: u8, last: u8| c.is_within(code, first.into(), last.into());
            let is_small_letter = c.or(is_end, is_within(b'a', b'z'));
            let is_alphanumeric = c.any([
                is_small_letter,
                is_within(b'A', b'Z'),
                is_within(b'0', b'9'),
            ]);

            // A run of the alphabet, in any case, or else of digits.
            let letter = (index % 26) as u8;
            let run = [b'a' + letter, b'A' + letter, b'0' + (letter + 1) % 10];
            let is_in_run = c.any(run.map(|it| c.is_value(code, it.into())));

            prefer(Preference::PlainValue, is_alphanumeric);
            prefer(Preference::SmallValue(0), is_end.negated_if(index < 3));
            prefer(Preference::SmallValue(1), c.or(is_end, is_in_run));
            prefer(Preference::SmallValue(2), is_small_letter);
        }
    }
}

impl Wish {
    pub(super) fn new(preference: Preference, is_met: Bit) -> Wish {
        Wish {
            preference,
            is_met,
            is_moot: Bit::FALSE,
        }
    }
}

fn in_order(mut wishes: Vec<Wish>) -> Vec<Wish> {
    wishes.retain(|wish| wish.is_met.as_constant().is_none());
    wishes.sort_by_key(|wish| wish.preference);
    wishes
}
