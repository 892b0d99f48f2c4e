//! Steers the solver's first choices, so that one run gives the answer that meets the most important wishes.
//!
//! The solver has no hook for its choices, but it opens a level for each assumption, and then asks its theory
//! what follows. So it gets one meaningless assumption for each wish, and the theory answers with the first
//! wish that is still open. The solver treats that as a choice, and takes it back if it leads to a conflict.

use std::{mem, slice};

use batsat::{Lit, Theory, TheoryArg, lbool};

use super::Circuit;

/// It also counts the solver's work, for which there is no other hook either.
pub(super) struct Guide<'a> {
    circuit: &'a Circuit,
    wishes: &'a [Lit],
    /// The last of the assumptions, one for each wish.
    markers: &'a [Lit],
    /// How many assumptions come before those.
    assumed: usize,
    progress: Progress,
    /// For each open level, the progress before it.
    levels: Vec<Progress>,
    is_new_level: bool,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// The wishes before this one are settled.
    wish: usize,
    /// How many variables have a value.
    assigned: usize,
}

impl<'a> Guide<'a> {
    pub(super) fn new(circuit: &'a Circuit, assumptions: &'a [Lit], wishes: &'a [Lit]) -> Self {
        let assumed = assumptions.len() - wishes.len();
        Guide {
            circuit,
            wishes,
            markers: &assumptions[assumed..],
            assumed,
            progress: Progress::default(),
            levels: Vec::new(),
            is_new_level: false,
        }
    }

    fn choose_next_wish(&mut self, solver: &mut TheoryArg) {
        while let Some(&wish) = self.wishes.get(self.progress.wish) {
            self.progress.wish += 1;
            if solver.value(wish.var()) == lbool::UNDEF {
                solver.propagate(wish);
                return;
            }
        }
    }
}

impl Theory for Guide<'_> {
    fn create_level(&mut self) {
        self.levels.push(self.progress);
        self.is_new_level = true;
    }

    fn pop_levels(&mut self, count: usize) {
        let remaining = self.levels.len() - count;
        self.progress = self.levels[remaining];
        self.levels.truncate(remaining);
        self.is_new_level = false;
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn partial_check(&mut self, solver: &mut TheoryArg) {
        let assigned = solver.model().len();
        let before = mem::replace(&mut self.progress.assigned, assigned);
        self.circuit.add_work(assigned.saturating_sub(before));

        if mem::take(&mut self.is_new_level) && self.levels.len() > self.assumed {
            self.choose_next_wish(solver);
        }
    }

    fn final_check(&mut self, _: &mut TheoryArg) {}

    /// A wish's reason is the marker of its level.
    fn explain_propagation(&mut self, wish: Lit) -> &[Lit] {
        let ends = self.levels.iter().skip(self.assumed + 1);
        let level = ends
            .chain([&self.progress])
            .position(|end| end.wish > 0 && self.wishes[end.wish - 1] == wish);
        slice::from_ref(&self.markers[level.unwrap_or(0)])
    }
}
