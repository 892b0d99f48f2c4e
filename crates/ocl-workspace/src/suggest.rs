//! Picks the name that a misspelt one most likely stands for.

use ocl_model::Name;

/// Longer names are no slips of the hand, and comparing them is quadratic.
const MAX_LENGTH: usize = 200;

/// A difference of case alone wins. Otherwise up to a third of the letters may differ.
pub fn nearest_name<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = written.chars().count();
    if length == 0 || length > MAX_LENGTH {
        return None;
    }

    let lower = written.to_lowercase();
    let letters = letter_set(written);
    let mut allowed = (length / 3).max(1).min(length - 1);
    let mut best: Option<(usize, &str)> = None;
    for name in candidates {
        // An edit adds at most one letter and removes at most one, which rules out most names cheaply.
        let may_be_near = name.len().abs_diff(written.len()) <= allowed
            && (letter_set(name) ^ letters).count_ones() as usize <= 2 * allowed;
        if !may_be_near || name == written {
            continue;
        }

        let distance = strsim::osa_distance(&lower, &name.to_lowercase());
        if distance <= allowed && best.is_none_or(|best| (distance, name) < best) {
            best = Some((distance, name));
            allowed = distance;
        }
    }
    best.map(|(_, name)| name)
}

fn letter_set(name: &str) -> u128 {
    name.bytes()
        .filter(u8::is_ascii)
        .fold(0, |set, byte| set | 1 << byte.to_ascii_lowercase())
}

/// Finds the likely candidates among very many names, so that many mistakes in a large model stay cheap.
///
/// A slip leaves the start or the end of a name whole, so the right one sorts nearby, forwards or backwards.
#[derive(Debug, Default)]
pub struct SpellingIndex {
    forwards: Vec<(String, Name)>,
    backwards: Vec<(String, Name)>,
}

impl SpellingIndex {
    /// How many names on either side are tried. A model with no more than that is searched whole.
    const REACH: usize = 64;

    pub fn new<'a>(names: impl Iterator<Item = &'a Name>) -> SpellingIndex {
        let mut forwards = Vec::new();
        let mut backwards = Vec::new();
        for name in names {
            let key = name.to_lowercase();
            backwards.push((reversed(&key), name.clone()));
            forwards.push((key, name.clone()));
        }

        forwards.sort_unstable();
        backwards.sort_unstable();
        SpellingIndex {
            forwards,
            backwards,
        }
    }

    pub fn near(&self, written: &str) -> impl Iterator<Item = &str> + use<'_> {
        let key = written.to_lowercase();
        let sides = [(&self.backwards, reversed(&key)), (&self.forwards, key)];
        sides.into_iter().flat_map(|(sorted, key)| {
            let position = sorted.partition_point(|(other, _)| *other < key);
            let window =
                position.saturating_sub(Self::REACH)..sorted.len().min(position + Self::REACH);
            sorted[window].iter().map(|(_, name)| name.as_str())
        })
    }
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_wins_and_far_names_are_no_suggestion() {
        assert_eq!(
            nearest_name("forall", ["format", "forAl", "forAll"]),
            Some("forAll")
        );
        assert_eq!(nearest_name("wieght", ["height", "weight"]), Some("weight"));
        assert_eq!(nearest_name("X", ["y", "x"]), Some("x"));
        assert_eq!(nearest_name("tide", ["tide", "port"]), None);
    }

    #[test]
    fn the_index_finds_a_slip_at_either_end() {
        let names: Vec<Name> = (0..5000)
            .map(|number| format!("Depot{number}North").into())
            .collect();
        let index = SpellingIndex::new(names.iter());
        for written in ["Dpot4711North", "Depot4711Norht"] {
            assert_eq!(
                nearest_name(written, index.near(written)),
                Some("Depot4711North")
            );
        }
    }
}
