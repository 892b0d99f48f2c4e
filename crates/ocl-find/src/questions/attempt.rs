//! One try at a question, with a fixed number of objects and fixed ranges of values.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::mem;

use ocl_core::InvariantId;
use ocl_semantics::ClassId;

use super::contracts::Frame;
use super::demands::{self, Demands};
use super::judge::judge;
use super::polish::{plainer, shorter, solve_plainly};
use super::question::{Demand, Question};
use super::shapes::Shape;
use crate::circuit::{Assignment, Bit, Circuit, Reply, Solver};
use crate::encode::{Decoder, Encoder, Gap, Moment, Ranges, Setting, State, symmetry_breakers};
use crate::example::{Call, Solution};
use crate::symbolic::Term;

/// How many of the solver's answers the evaluator may reject before the attempt gives up.
const MAX_REJECTIONS: usize = 24;
/// How many conflicts with no common member one attempt looks for.
const MAX_CORES: usize = 32;
const SIDE_QUESTION_CONFLICTS: u64 = 3000;

pub(super) struct Attempt<'a> {
    pub(super) question: &'a Question,
    /// Those of the question's that have objects to apply to.
    pub(super) invariants: &'a [InvariantId],
    pub(super) sizes: &'a BTreeMap<ClassId, usize>,
    pub(super) ranges: &'a Ranges,
    pub(super) frame: &'a Frame,
    pub(super) seen: &'a [Shape],
    pub(super) seed: u64,
    pub(super) conflicts: u64,
    pub(super) must_stop: &'a dyn Fn() -> bool,
    /// Whether to break off after this much work, if no objects have turned up yet.
    pub(super) is_in_vain: &'a dyn Fn(u64) -> bool,
    /// A minimal conflict of the attempt before, or nothing.
    pub(super) known: &'a [Demand],
    /// Whether more objects might end a conflict among these demands.
    pub(super) can_outgrow: &'a dyn Fn(&[Demand]) -> bool,
}

#[derive(Debug, Clone)]
pub(super) struct Core {
    pub(super) demands: Vec<Demand>,
    pub(super) is_minimal: bool,
}

pub(super) enum Ending {
    Found(Box<Solution>),
    /// Never empty.
    Conflicts(Vec<Core>),
    /// The evaluator rejected all that the solver offered, and gave this reason for the first.
    Rejected {
        reason: String,
        gaps: Vec<Gap>,
    },
    /// The budget or the time ran out.
    Undecided,
    TooLarge,
    InVain,
}

impl Attempt<'_> {
    /// With the work that it took.
    pub(super) fn run(&self) -> (Ending, u64) {
        let c = &Circuit::default();
        let has_objects = Cell::new(false);
        let is_in_vain = Cell::new(false);
        let must_stop = || {
            if !has_objects.get() && (self.is_in_vain)(c.work()) {
                is_in_vain.set(true);
            }
            is_in_vain.get() || (self.must_stop)()
        };

        let ending = match self.encode(c, &must_stop) {
            Some((encoder, demands, mut solver)) => {
                self.solve(&encoder, &demands, &mut solver, &has_objects)
            }
            None if c.is_full() => Ending::TooLarge,
            None => Ending::Undecided,
        };
        if is_in_vain.get() && !has_objects.get() {
            return (Ending::InVain, c.work());
        }
        (ending, c.work())
    }

    /// Whether objects are found for these demands as soon as any one is left out.
    pub(super) fn needs_each(&self, conflict: &[Demand]) -> bool {
        let c = &Circuit::default();
        let Some((_, demands, mut solver)) = self.encode(c, self.must_stop) else {
            return false;
        };

        conflict.iter().all(|left_out| {
            let others = conflict.iter().filter(|&it| it != left_out);
            let reply = solver.solve(&demands.bits_of(others), SIDE_QUESTION_CONFLICTS);
            matches!(reply, Reply::Satisfied(_))
        })
    }

    fn encode<'c>(
        &'c self,
        c: &'c Circuit,
        must_stop: &'c dyn Fn() -> bool,
    ) -> Option<(Encoder<'c>, Demands, Solver<'c>)> {
        let setting = Setting {
            bounds: &self.question.bounds,
            given: &self.question.given,
            sizes: self.sizes,
            changing: &self.frame.changing,
            creatable: &self.frame.creatable,
        };
        let state = State::new(c, &self.question.program, setting, self.ranges);
        let mut encoder = Encoder::new(state, must_stop);
        let demands = demands::encode(&mut encoder, self.question, self.invariants, self.seen);
        let breakers = symmetry_breakers(&encoder.state);
        if encoder.is_abandoned() {
            return None;
        }
        tracing::debug!(
            objects = encoder.state.objects.len(),
            gates = c.size(),
            bits = self.ranges.bits,
            "encoded"
        );

        let mut solver = Solver::new(c, self.seed, must_stop);
        for &condition in encoder.state.requirements.iter().chain(&breakers) {
            solver.require(condition);
        }
        Some((encoder, demands, solver))
    }

    /// First for objects that come to no gap, then for any, which only the evaluator can confirm.
    fn solve(
        &self,
        encoder: &Encoder<'_>,
        demands: &Demands,
        solver: &mut Solver<'_>,
        has_objects: &Cell<bool>,
    ) -> Ending {
        let is_exact = !encoder.c.any(demands.gaps.iter().copied());
        let mut assumptions: Vec<Bit> = demands.bits.values().copied().collect();
        assumptions.push(is_exact);
        let mut avoids_gaps = true;
        let mut rejections = Vec::new();

        while rejections.len() < MAX_REJECTIONS && !encoder.c.is_full() {
            // After a few plain ones, answers that lie further apart have the better chance.
            let wants_plain = rejections.len() < MAX_REJECTIONS / 3;
            let mut reply = Reply::Undecided;
            if wants_plain {
                reply = solve_plainly(solver, &assumptions, &encoder.state);
            }
            let is_plain = matches!(reply, Reply::Satisfied(_));
            if let Reply::Undecided = reply {
                reply = self.solve_anyhow(solver, demands, &assumptions);
            }

            let mut assignment = match reply {
                Reply::Satisfied(assignment) => assignment,
                Reply::Contradiction(core) if avoids_gaps && core.contains(&is_exact) => {
                    assumptions.pop();
                    avoids_gaps = false;
                    continue;
                }
                Reply::Contradiction(core) if rejections.is_empty() => {
                    return Ending::Conflicts(cores(self, solver, demands, core));
                }
                Reply::Undecided if rejections.is_empty() => return Ending::Undecided,
                Reply::Contradiction(_) | Reply::Undecided => break,
            };

            has_objects.set(true);
            tracing::debug!(work = encoder.c.work(), "satisfied");

            if wants_plain && !is_plain {
                assignment = plainer(solver, &assumptions, &encoder.state, assignment);
            }
            let (solution, is_this_one) =
                read_solution(encoder, demands, self.question, &assignment);
            match judge(self.question, solution) {
                Ok(judged) => return Ending::Found(judged.into()),
                Err(reason) => {
                    tracing::debug!(reason, "rejected");
                    rejections.push(reason);
                }
            }
            solver.require(!is_this_one);
        }

        match rejections.into_iter().next() {
            Some(reason) => Ending::Rejected {
                reason,
                gaps: encoder.gaps.clone(),
            },
            None => Ending::TooLarge,
        }
    }

    fn solve_anyhow(
        &self,
        solver: &mut Solver<'_>,
        demands: &Demands,
        assumptions: &[Bit],
    ) -> Reply {
        let reply = solver.solve(assumptions, self.conflicts.min(SIDE_QUESTION_CONFLICTS / 3));
        if !matches!(reply, Reply::Undecided) {
            return reply;
        }
        match conflict_without_links(solver, demands) {
            Some(core) => Reply::Contradiction(core),
            None => solver.solve(assumptions, self.conflicts),
        }
    }
}

fn read_solution(
    encoder: &Encoder<'_>,
    demands: &Demands,
    question: &Question,
    assignment: &Assignment,
) -> (Solution, Bit) {
    let decoder = Decoder::new(&encoder.state, assignment);
    let mut further: Vec<Term> = demands.witness.iter().cloned().collect();
    let mut solution = Solution {
        objects: decoder.example(Moment::Before),
        witness: demands
            .witness
            .as_ref()
            .and_then(|witness| decoder.value(witness).as_object()),
        call: None,
        broken: Vec::new(),
    };

    if let (Some(terms), Some(call)) = (&demands.call, &question.call) {
        further.extend([terms.receiver.clone(), terms.result.clone()]);
        further.extend_from_slice(&terms.arguments);
        solution.witness = decoder.value(&terms.receiver).as_object();
        solution.call = Some(Call {
            operation: call.operation,
            arguments: terms
                .arguments
                .iter()
                .map(|argument| decoder.value(argument))
                .collect(),
            result: decoder.value(&terms.result),
            after: decoder.example(Moment::After),
        });
    }
    (solution, decoder.is_this_snapshot(&further))
}

/// Constraints that contradict each other make a plainer conflict than one that runs through the links, and
/// the solver cannot lose itself in counting those.
fn conflict_without_links(solver: &mut Solver<'_>, demands: &Demands) -> Option<Vec<Bit>> {
    let mut assumptions = Vec::new();
    for (demand, &holds) in &demands.bits {
        if !matches!(
            demand,
            Demand::Multiplicity(_) | Demand::Links(_) | Demand::Composition
        ) {
            assumptions.push(holds);
        }
    }
    match solver.solve(&assumptions, SIDE_QUESTION_CONFLICTS / 3) {
        Reply::Contradiction(core) => Some(core),
        Reply::Satisfied(_) | Reply::Undecided => None,
    }
}

/// Finding several at once lets a large model grow in all the places that need it.
fn cores(
    attempt: &Attempt<'_>,
    solver: &mut Solver<'_>,
    demands: &Demands,
    first: Vec<Bit>,
) -> Vec<Core> {
    let mut remaining = demands.bits.clone();
    let mut found = Vec::new();

    // A conflict that was minimal with fewer objects still is.
    let known = demands.bits_of(attempt.known);
    let mut is_known = !known.is_empty()
        && matches!(
            solver.solve(&known, SIDE_QUESTION_CONFLICTS),
            Reply::Contradiction(_)
        );
    let mut next = match is_known {
        true => known,
        false => conflict_without_links(solver, demands).unwrap_or(first),
    };

    loop {
        next.dedup();
        let (bits, is_minimal) = match mem::take(&mut is_known) {
            true => (next, true),
            false => shorter(solver, next, SIDE_QUESTION_CONFLICTS),
        };
        let demand_of = |bit: &Bit| {
            remaining
                .iter()
                .find(|(_, holds)| *holds == bit)
                .map(|(&demand, _)| demand)
        };
        let mut members: Vec<Demand> = bits.iter().filter_map(demand_of).collect();
        members.sort_unstable();

        let count = remaining.len();
        let is_final = !(attempt.can_outgrow)(&members);
        remaining
            .retain(|demand, _| matches!(demand, Demand::Objects(_)) || !members.contains(demand));
        found.push(Core {
            demands: members,
            is_minimal,
        });
        if is_final || remaining.len() == count || found.len() == MAX_CORES {
            return found;
        }

        let assumptions: Vec<Bit> = remaining.values().copied().collect();
        match solver.solve(&assumptions, SIDE_QUESTION_CONFLICTS / 10) {
            Reply::Contradiction(core) => next = core,
            Reply::Satisfied(_) | Reply::Undecided => return found,
        }
    }
}
