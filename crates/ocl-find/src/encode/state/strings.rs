//! Strings that are only compared need no characters: each is one code, which stands for the whole text.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use ocl_model::Name;

use crate::circuit::{Assignment, Bit, Circuit, Integer};
use crate::symbolic::{Text, Translated, Untranslatable};

/// The codes that stand for whole texts. Those that no literal has are texts that differ from all others.
const MAX_CODE: i128 = (1 << 16) - 1;

pub(crate) enum Strings {
    /// The literals, whose codes count from 1.
    Whole(IndexSet<Name>),
    /// Sorted.
    Spelt(Vec<char>),
}

impl Strings {
    pub(super) fn new(characters: Option<&BTreeSet<char>>) -> Strings {
        let Some(characters) = characters else {
            return Strings::Whole(IndexSet::new());
        };
        let mut alphabet: BTreeSet<char> = (' '..='~').collect();
        for &character in characters.iter().filter(|&&character| character != '\0') {
            alphabet.extend([
                character,
                other_case(character, true),
                other_case(character, false),
            ]);
        }
        Strings::Spelt(alphabet.into_iter().collect())
    }

    pub(crate) fn alphabet(&self) -> &[char] {
        match self {
            Strings::Whole(_) => &[],
            Strings::Spelt(alphabet) => alphabet,
        }
    }

    pub(crate) fn constant(&mut self, text: &str) -> Translated<Text> {
        let Strings::Whole(literals) = self else {
            return Text::constant(text);
        };
        let code = literals.insert_full(text.into()).0 as i128 + 1;
        if code > MAX_CODE / 2 {
            return Err(Untranslatable(format!(
                "more than {} different Strings",
                MAX_CODE / 2
            )));
        }
        Ok(Text::new(vec![Integer::constant(code)]))
    }

    /// A text that the solver chooses, and the condition that makes it a text.
    pub(super) fn input(&self, c: &Circuit, length: usize) -> (Text, Bit) {
        let Strings::Spelt(alphabet) = self else {
            let (code, is_valid) = c.integer_input(1, MAX_CODE);
            return (Text::new(vec![code]), is_valid);
        };
        let highest = alphabet.last().map_or(0, |&last| u32::from(last));
        let unusual: Vec<char> = alphabet
            .iter()
            .copied()
            .filter(|it| !(' '..='~').contains(it))
            .collect();

        let mut codes = Vec::new();
        let mut conditions = Vec::new();
        let mut has_ended = Bit::FALSE;
        for _ in 0..length {
            let (code, is_in_range) = c.integer_input(0, highest.into());
            let is_end = c.is_value(&code, 0);
            let is_unusual = c.any(
                unusual
                    .iter()
                    .map(|&it| c.is_value(&code, u32::from(it).into())),
            );
            let is_printable = c.is_within(&code, b' '.into(), b'~'.into());
            conditions.extend([
                is_in_range,
                c.implies(has_ended, is_end),
                c.any([is_end, is_printable, is_unusual]),
            ]);
            has_ended = is_end;
            codes.push(code);
        }
        (Text::new(codes), c.all(conditions))
    }

    pub(crate) fn value(&self, text: &Text, assignment: &Assignment) -> String {
        let (Strings::Whole(literals), [code]) = (self, text.codes()) else {
            return text.value(assignment);
        };
        let code = code.value(assignment) as usize;
        if let Some(literal) = literals.get_index(code.wrapping_sub(1)) {
            return literal.to_string();
        }

        let mut made_up = format!("text{}", code.saturating_sub(literals.len()));
        while literals.contains(made_up.as_str()) {
            made_up.push('x');
        }
        made_up
    }

    pub(crate) fn with_case(&self, c: &Circuit, text: &Text, is_upper: bool) -> Text {
        if let Some(constant) = text.as_constant() {
            let changed = if is_upper {
                constant.to_uppercase()
            } else {
                constant.to_lowercase()
            };
            if let Ok(changed) = Text::constant(&changed) {
                return changed;
            }
        }

        let unusual = self.alphabet().iter().filter(|it| !it.is_ascii());
        let table: Vec<(char, char)> = unusual.map(|&it| (it, other_case(it, is_upper))).collect();
        text.with_case(c, is_upper, &table)
    }
}

fn other_case(character: char, is_upper: bool) -> char {
    let changed: Vec<char> = if is_upper {
        character.to_uppercase().collect()
    } else {
        character.to_lowercase().collect()
    };
    match changed[..] {
        [only] => only,
        _ => character,
    }
}
