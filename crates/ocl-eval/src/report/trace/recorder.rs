//! Notes the value of each node of an evaluation, as a tree of limited size.

use std::ptr;

use ocl_core::{Body, NodeId, NodeKind};
use ocl_model::Name;
use ocl_objects::Value;
use ocl_semantics::IteratorOp;

use crate::limits::Outcome;
use crate::machine::{Observer, Visit};

const MAX_NODES: usize = 5000;
const MAX_DEPTH: usize = 100;
/// How many rounds of an iteration are kept: so many that decide it, and as many others.
const MAX_ROUNDS: usize = 20;

pub(super) struct Recorded {
    /// The address of the node's body.
    pub(super) body: usize,
    pub(super) node: NodeId,
    /// `None` if the evaluation ended in it.
    pub(super) value: Option<Value>,
    /// For one round of an iteration, the iterators.
    pub(super) bindings: Vec<(Name, Value)>,
    pub(super) parts: Vec<Recorded>,
    pub(super) rounds_left_out: usize,
    /// A limit hid its parts.
    pub(super) is_cut: bool,
    size: usize,
    deciding_rounds: usize,
    other_rounds: usize,
}

#[derive(Default)]
pub(super) struct Recorder {
    pub(super) roots: Vec<Recorded>,
    open: Vec<Recorded>,
    size: usize,
}

impl Observer for Recorder {
    fn enter(&mut self, body: &Body, node: NodeId) -> Visit {
        let is_full = self.size >= MAX_NODES || self.open.len() >= MAX_DEPTH;
        self.size += 1;
        self.open.push(Recorded {
            body: ptr::from_ref(body).addr(),
            node,
            value: None,
            bindings: Vec::new(),
            parts: Vec::new(),
            rounds_left_out: 0,
            is_cut: is_full && !body[node].kind.operands().is_empty(),
            size: 1,
            deciding_rounds: 0,
            other_rounds: 0,
        });

        if is_full { Visit::Over } else { Visit::Inside }
    }

    fn leave(&mut self, body: &Body, node: NodeId, variables: &[Value], outcome: &Outcome) {
        let Some(mut recorded) = self.open.pop() else {
            return;
        };
        recorded.value = outcome.as_ref().ok().cloned();
        let Some(parent) = self.open.last_mut() else {
            return self.roots.push(recorded);
        };

        if parent.body == recorded.body
            && let NodeKind::Iteration(iteration) = &body[parent.node].kind
            && iteration.body == node
        {
            let count = if decides(iteration.op, recorded.value.as_ref()) {
                &mut parent.deciding_rounds
            } else {
                &mut parent.other_rounds
            };
            *count += 1;
            if *count > MAX_ROUNDS {
                parent.rounds_left_out += 1;
                self.size -= recorded.size;
                return;
            }

            for (iterator, _) in &iteration.iterators {
                let value = variables[iterator.0 as usize].clone();
                recorded
                    .bindings
                    .push((body[*iterator].name.clone(), value));
            }
        }

        parent.size += recorded.size;
        parent.parts.push(recorded);
    }
}

/// Whether a round is one that a reader looks for.
fn decides(iterator: IteratorOp, value: Option<&Value>) -> bool {
    match value {
        Some(Value::Boolean(is_true)) => *is_true != (iterator == IteratorOp::ForAll),
        Some(value) => value.is_undefined(),
        None => true,
    }
}
