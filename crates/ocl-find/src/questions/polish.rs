//! Makes an answer better with further, small questions to the solver: a plainer example, a shorter conflict.

use crate::circuit::{Assignment, Bit, Reply, Solver};
use crate::encode::{State, Wish};

/// The work that each of the two stages of making an example plainer may take: this, and so much for each gate.
const WORK: u64 = 1_500_000;
const WORK_PER_GATE: u64 = 40;

/// Most questions are easy, and then the first answer can be the plainest one too.
pub(super) fn solve_plainly(
    solver: &mut Solver<'_>,
    assumptions: &[Bit],
    state: &State<'_>,
) -> Reply {
    let wishes = state.coarse_wishes();
    let bits: Vec<Bit> = wishes.iter().map(|wish| wish.is_met).collect();
    let work = allowed_work(state) / 10;

    match solver.solve_wishing(assumptions, &bits, work) {
        Reply::Satisfied(found) => {
            let mut polisher = Polisher::new(solver, assumptions, found);
            polisher.keep(bits);
            Reply::Satisfied(polisher.refine(state))
        }
        other => other,
    }
}

/// Meets as many wishes as it can, the more important ones first.
pub(super) fn plainer(
    solver: &mut Solver<'_>,
    assumptions: &[Bit],
    state: &State<'_>,
    found: Assignment,
) -> Assignment {
    let mut polisher = Polisher::new(solver, assumptions, found);
    polisher.improve(&state.coarse_wishes(), allowed_work(state));
    polisher.refine(state)
}

fn allowed_work(state: &State<'_>) -> u64 {
    WORK + WORK_PER_GATE * state.c.size() as u64
}

struct Polisher<'p, 'a> {
    solver: &'p mut Solver<'a>,
    /// The assumptions, and the wishes that were met so far.
    kept: Bit,
    best: Assignment,
}

impl<'p, 'a> Polisher<'p, 'a> {
    fn new(solver: &'p mut Solver<'a>, assumptions: &[Bit], best: Assignment) -> Self {
        let kept = solver.circuit().all(assumptions.iter().copied());
        Polisher { solver, kept, best }
    }

    fn refine(mut self, state: &State<'_>) -> Assignment {
        let wishes = state.fine_wishes(&self.best);
        self.best = state.c.rerun(&self.best);
        self.improve(&wishes, allowed_work(state));
        self.best
    }

    /// It tries all the wishes at once. If that is too hard, each half gets a share of the remaining work.
    fn improve(&mut self, wishes: &[Wish], work: u64) {
        let c = self.solver.circuit();
        let limit = c.work() + work;
        let bits: Vec<Bit> = wishes.iter().map(|wish| wish.is_met).collect();

        let is_worth_trying = work > c.size() as u64;
        if is_worth_trying && !bits.iter().all(|&bit| self.best.holds(bit)) {
            match self.solver.solve_wishing(&[self.kept], &bits, work / 3) {
                Reply::Satisfied(better) => self.best = better,
                Reply::Undecided if wishes.len() > 1 => {
                    let (first, second) = wishes.split_at(middle(wishes));
                    self.improve(first, limit.saturating_sub(c.work()) / 2);
                    self.improve(second, limit.saturating_sub(c.work()));
                    return;
                }
                Reply::Undecided | Reply::Contradiction(_) => {}
            }
        }

        self.keep(bits);
    }

    /// Those of the wishes that are met stay so.
    fn keep(&mut self, mut bits: Vec<Bit>) {
        let c = self.solver.circuit();
        bits.retain(|&bit| self.best.holds(bit));
        self.kept = c.and(self.kept, c.all(bits));
    }
}

/// Between two preferences, if there are several.
fn middle(wishes: &[Wish]) -> usize {
    let tiers: Vec<&[Wish]> = wishes
        .chunk_by(|a, b| a.preference == b.preference)
        .collect();
    match tiers.len() {
        1 => wishes.len() / 2,
        count => tiers[..count / 2].iter().map(|tier| tier.len()).sum(),
    }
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
