//! `matches`: runs the pattern's automaton over the characters of a text.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use regex_automata::Anchored;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;

use super::{Failure, Outcome};
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{Text, Untranslatable};

/// The most states that the automaton may be in after one character.
const MAX_STATES: usize = 500;

struct Automaton {
    dfa: DFA,
    cache: Cache,
}

/// `alphabet` is sorted, and holds every character that the text may have.
pub(super) fn matches(c: &Circuit, text: &Text, pattern: &Text, alphabet: &[char]) -> Outcome<Bit> {
    let Some(pattern) = pattern.as_constant() else {
        return Err(Untranslatable::new("`matches` with a pattern that is no constant").into());
    };
    let too_hard = || Failure::from(Untranslatable(format!("the pattern '{pattern}'")));
    let mut automaton = Automaton::new(&pattern).ok_or_else(too_hard)?;

    let mut states = IndexMap::from([(automaton.start().ok_or_else(too_hard)?, Bit::TRUE)]);
    let mut accepting = Vec::new();
    for index in 0..=text.codes().len() {
        let mut next = IndexMap::<LazyStateID, Vec<Bit>>::new();
        for (&state, &is_here) in &states {
            if automaton.accepts(state).ok_or_else(too_hard)? {
                accepting.push(c.and(is_here, !text.reaches(c, index)));
            }
            let Some(code) = text.codes().get(index) else {
                continue;
            };
            for (target, characters) in automaton.steps(state, alphabet).ok_or_else(too_hard)? {
                next.entry(target)
                    .or_default()
                    .push(c.and(is_here, is_one_of(c, code, &characters)));
            }
        }

        if next.len() > MAX_STATES {
            return Err(too_hard());
        }
        states = next
            .into_iter()
            .map(|(state, ways)| (state, c.any(ways)))
            .collect();
    }
    Ok(c.any(accepting))
}

fn is_one_of(c: &Circuit, code: &Integer, characters: &[u32]) -> Bit {
    let runs = characters.chunk_by(|a, b| a + 1 == *b);
    c.any(runs.map(|run| c.is_within(code, run[0].into(), run[run.len() - 1].into())))
}

impl Automaton {
    fn new(java_pattern: &str) -> Option<Automaton> {
        let pattern = ocl_eval::translate_pattern(java_pattern).ok()?;
        // Clearing the cache would take the meaning from the states that are held here.
        let config = DFA::config()
            .minimum_cache_clear_count(Some(0))
            .unicode_word_boundary(true);
        let dfa = DFA::builder()
            .configure(config)
            .build(&format!(r"(?:{pattern})\z"))
            .ok()?;
        let cache = dfa.create_cache();
        Some(Automaton { dfa, cache })
    }

    fn start(&mut self) -> Option<LazyStateID> {
        let config = start::Config::new().anchored(Anchored::Yes);
        self.dfa.start_state(&mut self.cache, &config).ok()
    }

    fn accepts(&mut self, state: LazyStateID) -> Option<bool> {
        Some(
            self.dfa
                .next_eoi_state(&mut self.cache, state)
                .ok()?
                .is_match(),
        )
    }

    /// The states after one more character, each with the characters that lead there.
    fn steps(
        &mut self,
        state: LazyStateID,
        alphabet: &[char],
    ) -> Option<BTreeMap<LazyStateID, Vec<u32>>> {
        let mut steps = BTreeMap::<LazyStateID, Vec<u32>>::new();
        for &character in alphabet {
            let mut target = state;
            for byte in character.to_string().bytes() {
                target = self.dfa.next_state(&mut self.cache, target, byte).ok()?;
                if target.is_quit() {
                    return None;
                }
            }
            if !target.is_dead() {
                steps.entry(target).or_default().push(character.into());
            }
        }
        Some(steps)
    }
}
