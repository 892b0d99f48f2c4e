//! Runs an `iterate` that only adds to its accumulator, without copying that in each round.

use std::ops::ControlFlow;

use ocl_core::{Body, NodeId, NodeKind, Slot};
use ocl_objects::{SMALL, Value, drop_duplicates};
use ocl_semantics::{CollectionOp, Op};
use rustc_hash::FxHashSet;

use super::rounds::Loop;
use super::runtime::Runtime;
use crate::limits::{Outcome, check_size};

/// What a part of the body does with the accumulator. Its own nodes do not read that.
enum Growth {
    Keep,
    Add { element: NodeId, moves: bool },
    Choose(Test, Box<[Growth; 2]>),
}

enum Test {
    Condition(NodeId),
    /// Whether the accumulator includes this value, or with false whether it excludes it.
    Includes(NodeId, bool),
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
    let Some(growth) = growth(runtime.body(), rounds.iteration.body, accumulator) else {
        return Ok(None);
    };

    let mut items = first.items().to_vec();
    let mut seen: FxHashSet<Value> = items.iter().cloned().collect();
    let mut size = first.extent.size;
    let mut has_moved = false;

    let stopped = rounds.each_binding(runtime, |runtime, _| {
        let mut part = &growth;
        while let Growth::Choose(test, branches) = part {
            let truth = match *test {
                Test::Condition(condition) => runtime.evaluate(condition)?,
                Test::Includes(element, wanted) => match runtime.evaluate(element)? {
                    Value::Invalid => Value::Invalid,
                    element => Value::from(seen.contains(&element) == wanted),
                },
            };
            part = match truth {
                Value::Boolean(true) => &branches[0],
                Value::Boolean(false) => &branches[1],
                _ => return Ok(ControlFlow::Break(())),
            };
        }

        if let &Growth::Add { element, moves } = part {
            let element = runtime.evaluate(element)?;
            if element.is_invalid() {
                return Ok(ControlFlow::Break(()));
            }
            runtime.charge(1 + element.extent().size / 4)?;

            // A moved element is listed again, and only its last place counts in the end.
            let is_new = seen.insert(element.clone());
            if is_new || !kind.is_unique() {
                size += 1 + element.extent().size;
                check_size(size)?;
                items.push(element);
            } else if moves {
                has_moved = true;
                check_size(items.len())?;
                items.push(element);
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;

    if has_moved {
        items.reverse();
        drop_duplicates(&mut items);
        items.reverse();
    }
    Ok(stopped.is_none().then(|| Value::distinct(kind, items)))
}

fn growth(body: &Body, node: NodeId, accumulator: Slot) -> Option<Growth> {
    if body[node].kind == NodeKind::Variable(accumulator) {
        return Some(Growth::Keep);
    }

    if let NodeKind::If {
        condition,
        then,
        otherwise: Some(otherwise),
    } = body[node].kind
    {
        let test = match on_accumulator(body, condition, accumulator) {
            Some((CollectionOp::Includes, element)) => Test::Includes(element, true),
            Some((CollectionOp::Excludes, element)) => Test::Includes(element, false),
            _ if reads(body, condition, accumulator) => return None,
            _ => Test::Condition(condition),
        };
        let then = growth(body, then, accumulator)?;
        let otherwise = growth(body, otherwise, accumulator)?;
        return Some(Growth::Choose(test, Box::new([then, otherwise])));
    }

    let (op, element) = on_accumulator(body, node, accumulator)?;
    let moves = match op {
        CollectionOp::Including => false,
        CollectionOp::Append => body.rules.moves_duplicates,
        _ => return None,
    };
    Some(Growth::Add { element, moves })
}

/// For `accumulator->op(argument)`, where the argument does not read the accumulator.
fn on_accumulator(body: &Body, node: NodeId, accumulator: Slot) -> Option<(CollectionOp, NodeId)> {
    if let NodeKind::Library {
        op: Op::Collection(op),
        source,
        arguments,
        access,
        ..
    } = &body[node].kind
        && let [argument] = **arguments
        && body[*source].kind == NodeKind::Variable(accumulator)
        && !access.is_safe
        && !reads(body, argument, accumulator)
    {
        return Some((*op, argument));
    }
    None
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
