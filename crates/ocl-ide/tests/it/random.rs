//! Seeded inputs for the property tests.

use proptest::prelude::Strategy;
use proptest::sample::Index;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

/// The same cases on every run. `PROPTEST_CASES` may ask for more.
pub(crate) fn cases<S: Strategy>(strategy: S, count: usize) -> impl Iterator<Item = S::Value> {
    let asked = std::env::var("PROPTEST_CASES")
        .ok()
        .and_then(|it| it.parse().ok());
    let mut runner = TestRunner::deterministic();
    (0..count.max(asked.unwrap_or(0)))
        .map(move |_| strategy.new_tree(&mut runner).unwrap().current())
}

/// Each damage is a place, how many characters go there, and what comes in their stead.
pub(crate) fn damaged(text: &str, damage: &[(Index, usize, &str)]) -> String {
    let mut characters: Vec<char> = text.chars().collect();
    for (place, removed, inserted) in damage {
        let start = place.index(characters.len() + 1);
        let end = characters.len().min(start + removed);
        characters.splice(start..end, inserted.chars());
    }
    characters.into_iter().collect()
}
