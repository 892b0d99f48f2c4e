//! Finds the part of a condition that makes it fail, and writes it out with its values.

use std::ptr;

use ocl_core::{Body, Invariance, Iteration, NodeId, NodeKind};
use ocl_objects::Value;
use ocl_semantics::{CompareOp, LogicOp, ObjectOp, Op};
use ocl_syntax::TextRange;

use super::step::Step;
use crate::library::Runtime;
use crate::limits::Outcome;
use crate::machine::Machine;

/// A long chain of `or`s fails in each of its parts.
const MAX_PARTS: usize = 4;

type Part = (TextRange, String);

/// For a Boolean node of the running body that is not true.
pub(super) fn not_true(
    machine: &mut Machine<'_>,
    id: NodeId,
    parts: &mut Vec<Part>,
) -> Outcome<()> {
    if parts.len() >= MAX_PARTS {
        return Ok(());
    }
    let node = &machine.body()[id];
    if node.invariance != Invariance::Closed {
        return explain(machine, id, parts);
    }

    // It fails for each object in the same way, and finding that may take a pass over all of them.
    let key = ptr::from_ref(node).addr();
    if !machine.explanations.contains_key(&key) {
        let mut own = Vec::new();
        explain(machine, id, &mut own)?;
        machine.explanations.insert(key, own);
    }
    parts.extend_from_slice(&machine.explanations[&key]);
    Ok(())
}

fn explain(machine: &mut Machine<'_>, id: NodeId, parts: &mut Vec<Part>) -> Outcome<()> {
    if let Some(tail) = machine.tail(id)? {
        return machine.nested(|machine| not_true(machine, tail, parts));
    }

    let body = machine.body();
    let step = Step::of(machine, id)?;
    if let NodeKind::Iteration(iteration) = &body[id].kind
        && let Some(variables) = step.rounds.get(&step.value.as_boolean())
    {
        return counterexample(machine, iteration, variables, parts);
    }

    let culprits = culprits(machine, id, &step)?;
    if culprits.is_empty() {
        parts.push(describe(machine, id, &step)?);
    }
    for culprit in culprits {
        machine.nested(|machine| not_true(machine, culprit, parts))?;
    }
    Ok(())
}

/// The operands whose own failure is the node's.
fn culprits(machine: &mut Machine<'_>, id: NodeId, step: &Step) -> Outcome<Vec<NodeId>> {
    let body = machine.body();
    let is_false = !step.value.is_undefined();

    match &body[id].kind {
        NodeKind::Library {
            op,
            source,
            arguments,
            ..
        } if let [right] = **arguments => Ok(match op.three_valued() {
            Op::Logic(LogicOp::And) => {
                let mut sides = [*source, right].into_iter();
                let has_value = |&side: &NodeId| {
                    let value = step.operand(machine, side);
                    value.is_ok_and(|it| it == step.value)
                };
                Vec::from_iter(sides.find(has_value))
            }
            Op::Logic(LogicOp::Or) if is_false => vec![*source, right],
            Op::Logic(LogicOp::Implies) if is_false => vec![right],
            _ => Vec::new(),
        }),
        NodeKind::TuplePart { source, name, .. }
            if let NodeKind::Record { class: None, parts } = &body[*source].kind =>
        {
            let named = parts.iter().filter(|(part, _)| part == name);
            Ok(named.map(|&(_, value)| value).collect())
        }
        _ => Ok(Vec::new()),
    }
}

/// For a node that fails in its own right.
fn describe(machine: &mut Machine<'_>, id: NodeId, step: &Step) -> Outcome<Part> {
    let body = machine.body();
    let range = body.source_map.range(id);

    match body[id].kind {
        NodeKind::InState { source, state, .. }
            if let Some(object) = step.operand(machine, source)?.as_object()
                && let Some(actual) = machine.state_beside(object, state) =>
        {
            let object = &machine.store[object].name;
            let state = &body.scope[actual].name;
            Ok((range, format!("{object} is in the state {state}")))
        }
        NodeKind::Sent(_) => Ok((range, "no such message was sent".to_owned())),
        // `x <> null` says little with its values in place.
        NodeKind::Library {
            op: Op::Compare(CompareOp::NotEqual),
            source,
            ..
        } if step.operand(machine, source)?.is_undefined() => first_undefined(machine, source),
        _ if step.value.is_undefined() => first_undefined(machine, id),
        _ => Ok((range, with_values(machine, id, step)?)),
    }
}

/// Explains a `forAll` by the round that had these variables.
fn counterexample(
    machine: &mut Machine<'_>,
    iteration: &Iteration,
    variables: &[Value],
    parts: &mut Vec<Part>,
) -> Outcome<()> {
    let body = machine.body();
    for (slot, value) in body.slots().zip(variables) {
        machine.bind(slot, value.clone());
    }

    let mut bindings = Vec::new();
    for &(slot, _) in &iteration.iterators {
        let value = machine.inspector().show_briefly(machine.variable(slot));
        bindings.push(match body[slot].name.as_str() {
            "" => value,
            name => format!("{name} = {value}"),
        });
    }
    let bindings = bindings.join(", ");

    let known = parts.len();
    machine.nested(|machine| not_true(machine, iteration.body, parts))?;
    for (_, text) in &mut parts[known..] {
        *text = format!("for {bindings}: {text}");
    }
    Ok(())
}

/// Goes down to where an undefined value comes from.
fn first_undefined(machine: &mut Machine<'_>, mut id: NodeId) -> Outcome<Part> {
    let body = machine.body();

    loop {
        let step = Step::of(machine, id)?;
        let operands = match &body[id].kind {
            NodeKind::Iteration(iteration) => vec![iteration.source],
            NodeKind::If { condition, .. } => vec![machine.tail(id)?.unwrap_or(*condition)],
            NodeKind::Let { body, .. } | NodeKind::LetFunction { body, .. } => vec![*body],
            other => other.operands(),
        };

        let is_undefined = |&part: &NodeId| {
            body.source_map.is_written(part)
                && step
                    .operand(machine, part)
                    .is_ok_and(|it| it.is_undefined())
        };
        if let Some(part) = operands.into_iter().find(is_undefined) {
            id = part;
            continue;
        }

        let expression = with_values(machine, id, &step)?;
        let value = machine.inspector().show(&step.value);
        let text = format!("{expression} is {value}");
        return Ok((body.source_map.range(id), text));
    }
}

/// The node's own operation, with the values of its operands.
fn with_values(machine: &mut Machine<'_>, id: NodeId, step: &Step) -> Outcome<String> {
    let body = machine.body();
    let kind = &body[id].kind;
    let name = feature_name(body, id);

    let source = shown(machine, step, kind.source().as_slice())?;
    let separator = match kind.source() {
        Some(source) if body[source].ty.element().is_some() => "->",
        Some(_) => ".",
        None => "",
    };
    let feature = format!("{source}{separator}{name}");

    Ok(match kind {
        NodeKind::Library { op, source, .. } if op.three_valued() == Op::Logic(LogicOp::Not) => {
            let operand = machine.nested(|machine| {
                let step = Step::of(machine, *source)?;
                with_values(machine, *source, &step)
            })?;
            format!("not ({operand})")
        }
        NodeKind::Library { op, arguments, .. } if is_infix(*op, name) && !arguments.is_empty() => {
            format!("{source} {name} {}", shown(machine, step, arguments)?)
        }
        NodeKind::Library { arguments, .. } | NodeKind::Call { arguments, .. } => {
            format!("{feature}({})", shown(machine, step, arguments)?)
        }
        NodeKind::InState { state, .. } => format!("{feature}({})", body.scope[*state].name),
        NodeKind::Iteration(_) => match &step.repetition {
            Some(values) => {
                let inspector = machine.inspector();
                let [first, second, key] = values.each_ref().map(|it| inspector.show_briefly(it));
                format!("{first} and {second} both give {key}")
            }
            None => format!("{feature}(...)"),
        },
        NodeKind::Property { .. } | NodeKind::TuplePart { .. } => feature,
        NodeKind::Variable(slot) => body[*slot].name.to_string(),
        _ => machine.inspector().show_briefly(&step.value),
    })
}

fn feature_name(body: &Body, id: NodeId) -> &str {
    match &body[id].kind {
        NodeKind::Property { property, .. } => &body.scope[*property].name,
        NodeKind::Call { operation, .. } => &body.scope[*operation].name,
        NodeKind::TuplePart { name, .. } => name,
        NodeKind::Library { name, .. } => name,
        NodeKind::InState { .. } => ObjectOp::IsInState.name(),
        NodeKind::Iteration(it) if it.is_implicit => feature_name(body, it.body),
        NodeKind::Iteration(it) => it.op.name(),
        _ => "",
    }
}

fn is_infix(op: Op, spelling: &str) -> bool {
    matches!(op.three_valued(), Op::Logic(_)) || !spelling.starts_with(char::is_alphabetic)
}

fn shown(machine: &mut Machine<'_>, step: &Step, operands: &[NodeId]) -> Outcome<String> {
    let mut values = Vec::new();
    for &operand in operands {
        values.push(step.operand(machine, operand)?);
    }
    Ok(machine.inspector().show_list(&values))
}
