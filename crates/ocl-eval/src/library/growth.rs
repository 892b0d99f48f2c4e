//! Runs an `iterate` that only adds to its accumulator, without copying that in each round.

use std::ops::ControlFlow;

use ocl_core::{Body, NodeId, NodeKind, Slot};
use ocl_model::CollectionKind;
use ocl_objects::{SMALL, Value};
use ocl_semantics::{CollectionOp, Op};
use rustc_hash::FxHashSet;

use super::rounds::Loop;
use super::runtime::Runtime;
use crate::limits::{Outcome, check_size};

/// What a part of the body does with the accumulator. Its own nodes do not read that.
enum Growth {
    Keep,
    Add(NodeId),
    Choose(NodeId, Box<[Growth; 2]>),
}

/// `None` if the body has another form or meets an undefined value; the plain loop then decides.
pub(super) fn accumulate(
    runtime: &mut dyn Runtime<'_>,
    rounds: &Loop<'_>,
    accumulator: Slot,
    first: &Value,
) -> Outcome<Option<Value>> {
    let Value::Collection(first) = first else {
        return Ok(None);
    };
    if rounds.items.len() <= SMALL || runtime.is_observed() {
        return Ok(None);
    }
    let kind = first.kind;
    let Some(growth) = growth(runtime.body(), rounds.iteration.body, accumulator, kind) else {
        return Ok(None);
    };

    let mut items = first.items().to_vec();
    let mut seen: FxHashSet<Value> = items.iter().cloned().collect();
    let mut size = first.extent.size;

    let stopped = rounds.each_binding(runtime, |runtime, _| {
        let mut part = &growth;
        while let Growth::Choose(condition, branches) = part {
            part = match runtime.evaluate(*condition)? {
                Value::Boolean(true) => &branches[0],
                Value::Boolean(false) => &branches[1],
                _ => return Ok(ControlFlow::Break(())),
            };
        }

        if let Growth::Add(element) = part {
            let element = runtime.evaluate(*element)?;
            if element.is_invalid() {
                return Ok(ControlFlow::Break(()));
            }
            runtime.charge(1 + element.extent().size / 4)?;
            if !kind.is_unique() || seen.insert(element.clone()) {
                size += 1 + element.extent().size;
                check_size(size)?;
                items.push(element);
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;

    Ok(stopped.is_none().then(|| Value::distinct(kind, items)))
}

fn growth(body: &Body, node: NodeId, accumulator: Slot, kind: CollectionKind) -> Option<Growth> {
    let is_accumulator = |node: NodeId| body[node].kind == NodeKind::Variable(accumulator);

    match &body[node].kind {
        _ if is_accumulator(node) => Some(Growth::Keep),
        NodeKind::Library {
            op: Op::Collection(op),
            source,
            arguments,
            access,
            ..
        } if let [element] = **arguments => {
            // `append` may move an element that an OrderedSet has.
            let adds_at_end =
                *op == CollectionOp::Including || *op == CollectionOp::Append && !kind.is_unique();
            let fits = adds_at_end
                && is_accumulator(*source)
                && !access.is_safe
                && !reads(body, element, accumulator);
            fits.then_some(Growth::Add(element))
        }
        &NodeKind::If {
            condition,
            then,
            otherwise: Some(otherwise),
        } if !reads(body, condition, accumulator) => {
            let then = growth(body, then, accumulator, kind)?;
            let otherwise = growth(body, otherwise, accumulator, kind)?;
            Some(Growth::Choose(condition, Box::new([then, otherwise])))
        }
        _ => None,
    }
}

fn reads(body: &Body, node: NodeId, variable: Slot) -> bool {
    let mut waiting = vec![node];
    while let Some(node) = waiting.pop() {
        if body[node].kind == NodeKind::Variable(variable) {
            return true;
        }
        waiting.extend(body[node].kind.operands());
    }
    false
}
