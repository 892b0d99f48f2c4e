//! Makes an answer better with further, small questions to the solver: a plainer example, a shorter conflict.

use rustc_hash::FxHashSet;

use crate::circuit::{Assignment, Bit, Reply, Solver};
use crate::encode::Preference;

/// For one small question.
const CONFLICTS: u64 = 200;
/// The propagations that making an example plainer may take, however quickly it was found.
const WORK: u64 = 1_500_000;

/// Keeps as many preferences as it can, the more important ones first.
pub(super) fn plainer(
    solver: &mut Solver<'_>,
    assumptions: &[Bit],
    preferences: &[(Preference, Bit)],
    found: Assignment,
) -> Assignment {
    let mut preferences = preferences.to_vec();
    preferences.retain(|(_, bit)| bit.as_constant().is_none());
    preferences.sort_by_key(|&(preference, _)| preference);

    let mut best = found;
    let mut kept = assumptions.to_vec();
    let tiers: Vec<_> = preferences.chunk_by(|a, b| a.0 == b.0).collect();
    let limit = solver.work() + WORK;

    for tier in tiers {
        let mut wanted: Vec<Bit> = tier.iter().map(|&(_, bit)| bit).collect();
        // No tier may use up the work of all that follow.
        let tier_limit = solver.work() + limit.saturating_sub(solver.work()) / 2;

        while !wanted.iter().all(|&bit| best.holds(bit)) && solver.work() < tier_limit {
            match solver.solve(&[&kept[..], &wanted[..]].concat(), CONFLICTS) {
                Reply::Satisfied(better) => best = better,
                Reply::Contradiction(core) => {
                    let core: FxHashSet<Bit> = core.into_iter().collect();
                    let Some(last) = wanted.iter().rposition(|bit| core.contains(bit)) else {
                        break;
                    };
                    wanted.remove(last);
                }
                Reply::Undecided => break,
            }
        }

        let mut known: FxHashSet<Bit> = kept.iter().copied().collect();
        kept.extend(
            tier.iter()
                .map(|&(_, bit)| bit)
                .filter(|&bit| best.holds(bit) && known.insert(bit)),
        );
    }
    best
}

/// Drops one member at a time while the rest still conflict. It says whether each that stays is needed.
pub(crate) fn shorter(
    solver: &mut Solver<'_>,
    mut core: Vec<Bit>,
    conflicts: u64,
) -> (Vec<Bit>, bool) {
    let mut is_minimal = true;
    let mut needed = Vec::new();

    while let Some(member) = core.pop() {
        match solver.solve(&[&needed[..], &core[..]].concat(), conflicts) {
            Reply::Contradiction(smaller) => core.retain(|bit| smaller.contains(bit)),
            Reply::Satisfied(_) => needed.push(member),
            Reply::Undecided => {
                is_minimal = false;
                needed.push(member);
            }
        }
    }
    (needed, is_minimal)
}
