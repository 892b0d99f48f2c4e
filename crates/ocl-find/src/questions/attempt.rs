//! One try at a question, with a fixed number of objects and fixed ranges of values.

use std::collections::BTreeMap;

use ocl_core::InvariantId;
use ocl_semantics::ClassId;

use super::contracts::Frame;
use super::demands::{self, Demands};
use super::judge::judge;
use super::polish::{plainer, shorter};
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
}

impl Attempt<'_> {
    pub(super) fn run(&self) -> Ending {
        let c = &Circuit::default();
        let setting = Setting {
            bounds: &self.question.bounds,
            given: &self.question.given,
            sizes: self.sizes,
            changing: &self.frame.changing,
            creatable: &self.frame.creatable,
        };
        let state = State::new(c, &self.question.program, setting, self.ranges);
        let mut encoder = Encoder::new(state, self.must_stop);
        let demands = demands::encode(&mut encoder, self.question, self.invariants, self.seen);
        let breakers = symmetry_breakers(&encoder.state);
        let is_exact = !c.any(demands.gaps.iter().copied());

        if encoder.is_abandoned() {
            return if c.is_full() {
                Ending::TooLarge
            } else {
                Ending::Undecided
            };
        }
        tracing::debug!(
            objects = encoder.state.objects.len(),
            gates = c.size(),
            bits = self.ranges.bits,
            "encoded"
        );

        let mut solver = Solver::new(c, self.seed, self.must_stop);
        for &condition in encoder.state.requirements.iter().chain(&breakers) {
            solver.require(condition);
        }
        self.solve(&encoder, &demands, is_exact, &mut solver)
    }

    /// First for objects that come to no gap, then for any, which only the evaluator can confirm.
    fn solve(
        &self,
        encoder: &Encoder<'_>,
        demands: &Demands,
        is_exact: Bit,
        solver: &mut Solver<'_>,
    ) -> Ending {
        let mut assumptions: Vec<Bit> = demands.bits.values().copied().collect();
        assumptions.push(is_exact);
        let mut avoids_gaps = true;
        let mut rejections = Vec::new();

        while rejections.len() < MAX_REJECTIONS && !encoder.c.is_full() {
            let mut reply = solver.solve(
                &assumptions,
                self.conflicts.min(SIDE_QUESTION_CONFLICTS / 3),
            );
            if let Reply::Undecided = reply {
                reply = match conflict_without_links(solver, demands) {
                    Some(core) => Reply::Contradiction(core),
                    None => solver.solve(&assumptions, self.conflicts),
                };
            }

            let mut assignment = match reply {
                Reply::Satisfied(assignment) => assignment,
                Reply::Contradiction(core) if avoids_gaps && core.contains(&is_exact) => {
                    assumptions.pop();
                    avoids_gaps = false;
                    continue;
                }
                Reply::Contradiction(core) if rejections.is_empty() => {
                    return Ending::Conflicts(cores(solver, demands, core, self.can_outgrow));
                }
                Reply::Undecided if rejections.is_empty() => return Ending::Undecided,
                Reply::Contradiction(_) | Reply::Undecided => break,
            };

            // After a few plain ones, answers that lie further apart have the better chance.
            if rejections.len() < MAX_REJECTIONS / 3 {
                assignment = plainer(solver, &assumptions, &encoder.state.preferences, assignment);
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
    solver: &mut Solver<'_>,
    demands: &Demands,
    first: Vec<Bit>,
    can_outgrow: &dyn Fn(&[Demand]) -> bool,
) -> Vec<Core> {
    let mut remaining = demands.bits.clone();
    let mut found = Vec::new();
    let mut next = conflict_without_links(solver, demands).unwrap_or(first);

    loop {
        next.dedup();
        let (bits, is_minimal) = shorter(solver, next, SIDE_QUESTION_CONFLICTS);
        let demand_of = |bit: &Bit| {
            remaining
                .iter()
                .find(|(_, holds)| *holds == bit)
                .map(|(&demand, _)| demand)
        };
        let mut members: Vec<Demand> = bits.iter().filter_map(demand_of).collect();
        members.sort_unstable();

        let count = remaining.len();
        let is_final = !can_outgrow(&members);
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
