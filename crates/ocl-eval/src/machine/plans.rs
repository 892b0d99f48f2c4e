//! Finds the comparisons by which an iteration can pass over most of its source.
//!
//! In `exists(x | x.code = self.code and x.isOpen)`, the body is false for every `x` with another
//! code, whatever else it says. So only the elements with this code need a round, and an index on
//! `x.code` finds them.

use ocl_core::{Body, Connective, Iteration, NodeId, NodeKind, Program, Slot, Source};
use ocl_semantics::{CompareOp, IteratorOp, LogicOp, Op};

/// A body that joins more conditions than this is searched no deeper.
const MAX_DEPTH: u32 = 32;

/// An equation between the last iterator and the rest. Where any key's sides differ, the round
/// changes nothing.
pub(super) struct Key {
    /// It reads no variable but that iterator.
    pub(super) of_element: NodeId,
    /// It does not read that iterator.
    pub(super) wanted: NodeId,
}

pub(super) struct Plan {
    /// Never empty.
    pub(super) keys: Vec<Key>,
    /// A key calls an operation or reads a derived property.
    pub(super) runs_bodies: bool,
}

impl Plan {
    pub(super) fn of(program: &Program, body: &Body, iteration: &Iteration) -> Option<Plan> {
        let idle = match iteration.op {
            IteratorOp::Exists | IteratorOp::Select | IteratorOp::One | IteratorOp::Any => false,
            IteratorOp::ForAll | IteratorOp::Reject => true,
            _ => return None,
        };
        let &(iterator, None) = iteration.iterators.last()? else {
            return None;
        };

        let mut planner = Planner {
            program,
            body,
            iterator,
            plan: Plan {
                keys: Vec::new(),
                runs_bodies: false,
            },
        };
        planner.add_keys(iteration.body, idle, 0);
        (!planner.plan.keys.is_empty()).then_some(planner.plan)
    }
}

struct Planner<'a> {
    program: &'a Program,
    body: &'a Body,
    iterator: Slot,
    plan: Plan,
}

/// What an expression depends on.
#[derive(Default)]
struct Reads {
    iterator: bool,
    other_variables: bool,
    bodies: bool,
}

impl Planner<'_> {
    /// Adds each equation whose being false gives the node the value `truth`.
    fn add_keys(&mut self, node: NodeId, truth: bool, depth: u32) {
        let NodeKind::Library {
            op,
            source,
            ref arguments,
            access,
            ..
        } = self.body[node].kind
        else {
            return;
        };
        if access.is_safe || depth > MAX_DEPTH {
            return;
        }

        match (op, &**arguments) {
            (Op::Compare(CompareOp::Equal), &[right]) if !truth => self.add_key(source, right),
            (Op::Compare(CompareOp::NotEqual), &[right]) if truth => self.add_key(source, right),
            (Op::Logic(LogicOp::Not), []) => self.add_keys(source, !truth, depth + 1),
            (_, &[right]) => {
                if let Some(connective) = Connective::of(op)
                    && connective.right_decides == truth
                {
                    self.add_keys(source, connective.left_decides, depth + 1);
                    if !connective.is_two_valued {
                        self.add_keys(right, truth, depth + 1);
                    }
                }
            }
            _ => {}
        }
    }

    fn add_key(&mut self, left: NodeId, right: NodeId) {
        for (of_element, wanted) in [(left, right), (right, left)] {
            if let Some(inner) = self.reads(of_element)
                && let Some(outer) = self.reads(wanted)
                && inner.iterator
                && !inner.other_variables
                && !outer.iterator
            {
                self.plan.runs_bodies |= inner.bodies || outer.bodies;
                self.plan.keys.push(Key { of_element, wanted });
            }
        }
    }

    /// `None` if its variables and the objects do not decide its value.
    fn reads(&self, root: NodeId) -> Option<Reads> {
        let mut reads = Reads::default();
        let mut declared = Vec::new();
        let mut waiting = vec![root];

        // A node is met before its operands, and so a variable's declaration before its uses.
        while let Some(node) = waiting.pop() {
            let kind = &self.body[node].kind;
            match kind {
                NodeKind::Variable(slot) if *slot == self.iterator => reads.iterator = true,
                NodeKind::Variable(slot) => reads.other_variables |= !declared.contains(slot),
                NodeKind::Let { variable, .. } => declared.push(*variable),
                NodeKind::Iteration(iteration) => {
                    for &(variable, partner) in &iteration.iterators {
                        declared.push(variable);
                        declared.extend(partner);
                    }
                    declared.extend(iteration.accumulator.map(|(variable, _)| variable));
                }
                NodeKind::Property { property, .. } => {
                    reads.bodies |= !self.program.is_always(*property, &Source::Stored)
                        || self.program.static_value(*property).is_some();
                }
                NodeKind::Call { .. } => reads.bodies = true,
                NodeKind::Library { op, .. } if op.is_nondeterministic() => return None,
                NodeKind::LocalCall { .. } | NodeKind::New { .. } => return None,
                _ => {}
            }
            waiting.extend(kind.operands());
        }
        Some(reads)
    }
}
