//! Observes one level of an evaluation: a node's operands, and the rounds that matter of an iteration.

use std::ptr;

use ocl_core::{Body, Iteration, NodeId, NodeKind};
use ocl_objects::Value;
use ocl_semantics::IteratorOp;
use rustc_hash::FxHashMap;

use crate::library::{Runtime, condition};
use crate::limits::Outcome;
use crate::machine::{Machine, Observer, Visit};

#[derive(Default)]
pub(super) struct Step {
    /// The node's own.
    pub(super) value: Value,
    /// For a `forAll`, the body's variables in the first round for each truth of its body.
    pub(super) rounds: FxHashMap<Option<bool>, Vec<Value>>,
    /// For an `isUnique`, the first two elements with one key, and that key.
    pub(super) repetition: Option<[Value; 3]>,
    operands: FxHashMap<NodeId, Value>,
    elements_by_key: FxHashMap<Value, Value>,
    iteration: Option<Iteration>,
    /// The address of the node's body, since a call runs the nodes of another.
    body: usize,
    has_begun: bool,
}

impl Step {
    /// Evaluates a node of the running body.
    pub(super) fn of(machine: &mut Machine<'_>, node: NodeId) -> Outcome<Step> {
        let body = machine.body();
        let mut step = Step {
            body: ptr::from_ref(body).addr(),
            ..Step::default()
        };
        if let NodeKind::Iteration(iteration) = &body[node].kind {
            step.iteration = Some((**iteration).clone());
        }

        let (mut step, value) = machine.observed(step, |machine| machine.evaluate(node));
        step.value = value?;
        Ok(step)
    }

    /// An operand that the node did not need is evaluated now.
    pub(super) fn operand(&self, machine: &mut Machine<'_>, node: NodeId) -> Outcome {
        match self.operands.get(&node) {
            Some(value) => Ok(value.clone()),
            None => machine.evaluate(node),
        }
    }
}

impl Observer for Step {
    fn wants_every_round(&self) -> bool {
        false
    }

    fn enter(&mut self, _: &Body, _: NodeId) -> Visit {
        if std::mem::replace(&mut self.has_begun, true) {
            Visit::Over
        } else {
            Visit::Inside
        }
    }

    fn leave(&mut self, body: &Body, node: NodeId, variables: &[Value], outcome: &Outcome) {
        let Ok(value) = outcome else {
            return;
        };
        if ptr::from_ref(body).addr() != self.body {
            return;
        }
        let Some(iteration) = self.iteration.as_ref().filter(|it| it.body == node) else {
            self.operands.insert(node, value.clone());
            return;
        };

        match iteration.op {
            IteratorOp::ForAll => {
                let round = self.rounds.entry(condition(&body.rules, value));
                round.or_insert_with(|| variables.to_vec());
            }
            IteratorOp::IsUnique if self.repetition.is_none() => {
                let (slot, _) = iteration.iterators[0];
                let element = variables[slot.0 as usize].clone();
                if let Some(earlier) = self.elements_by_key.insert(value.clone(), element.clone()) {
                    self.repetition = Some([earlier, element, value.clone()]);
                }
            }
            _ => {}
        }
    }
}
