//! Judges one constraint for one object or one call.

use std::cmp::Ordering;
use std::sync::Arc;

use ocl_core::{Body, BodyIndex, Condition, NodeId, NodeKind};
use ocl_objects::wording::shortened;
use ocl_objects::{ObjectId, Record, Value};
use ocl_semantics::{ClassId, OperationId, Type};
use ocl_workspace::Severity;

use super::verdict::Failure;
use super::why;
use crate::library::Runtime;
use crate::limits::Outcome;
use crate::machine::{Context, Machine};

/// The first of the running body's conditions that is not true, with its value.
pub(super) fn first_failing(machine: &mut Machine<'_>) -> Outcome<Option<(NodeId, Value)>> {
    for &condition in &machine.body().conditions {
        let value = machine.evaluate(condition)?;
        if value.as_boolean() != Some(true) {
            return Ok(Some((condition, value)));
        }
    }
    Ok(None)
}

/// `None` if the condition holds.
pub(crate) fn failure(
    machine: &mut Machine<'_>,
    condition: Condition,
    context: Context<'_>,
) -> Outcome<Option<Failure>> {
    let program = machine.program;

    machine.within(&program[condition.body], context, |machine| {
        let Some((node, value)) = first_failing(machine)? else {
            return Ok(None);
        };

        // That it fails is known, even if a limit cuts the explanation short.
        let mut parts = Vec::new();
        _ = why::not_true(machine, node, &mut parts);

        let tuple = status_tuple(machine, node);
        let part = |name| tuple.as_ref()?.part(name);
        let mut message = written_message(machine).or_else(|| one_line(part("message")?));
        if message.is_none()
            && let Some(body) = condition.message
        {
            message = machine.within(&program[body], context, written_message);
        }

        Ok(Some(Failure {
            is_undefined: value.is_undefined(),
            message,
            severity: part("severity").and_then(severity),
            parts,
            ..unexplained(machine, context.selves)
        }))
    })
}

/// The failure of a constraint for these objects, with no reason.
pub(super) fn unexplained(machine: &Machine<'_>, selves: &[Value]) -> Failure {
    let object = selves.first().and_then(Value::as_object);
    Failure {
        subject: subject(machine, selves),
        objects: selves.iter().filter_map(Value::as_object).collect(),
        place: object.map(|id| machine.store[id].range),
        ..Failure::default()
    }
}

fn subject(machine: &Machine<'_>, selves: &[Value]) -> String {
    let inspector = machine.inspector();
    let names: Vec<String> = selves.iter().map(|it| inspector.show(it)).collect();

    if names.len() > 1 {
        format!("({})", names.join(", "))
    } else {
        names.concat()
    }
}

/// `account.withdraw(50)`
pub(crate) fn show_call(
    machine: &Machine<'_>,
    operation: OperationId,
    call: Context<'_>,
) -> String {
    let inspector = machine.inspector();
    format!(
        "{}.{}({})",
        inspector.show_list(call.selves),
        inspector.scope[operation].name,
        inspector.show_list(call.arguments)
    )
}

fn written_message(machine: &mut Machine<'_>) -> Option<String> {
    let text = machine.evaluate(machine.body().message?).ok()?;
    one_line(&text)
}

/// The tuple of Eclipse's `Tuple{status = ..., message = ..., severity = ...}.status`.
fn status_tuple(machine: &mut Machine<'_>, mut condition: NodeId) -> Option<Arc<Record>> {
    while let Some(tail) = machine.tail(condition).ok()? {
        condition = tail;
    }

    let NodeKind::TuplePart { source, .. } = machine.body()[condition].kind else {
        return None;
    };
    match machine.evaluate(source).ok()? {
        Value::Record(tuple) => Some(tuple),
        _ => None,
    }
}

/// Eclipse goes by the sign.
fn severity(number: &Value) -> Option<Severity> {
    Some(match number.compare(&Value::Integer(0))? {
        Ordering::Less => Severity::Error,
        Ordering::Equal => Severity::Info,
        Ordering::Greater => Severity::Warning,
    })
}

fn one_line(message: &Value) -> Option<String> {
    let Value::String(text) = message else {
        return None;
    };
    let words: Vec<&str> = text.split_whitespace().collect();
    Some(shortened(words.join(" "), 500))
}

/// Compares each feature of a `constant` line before and after a call, on the objects of the class
/// that exist at both times.
pub(crate) fn changed_constant(
    machine: &mut Machine<'_>,
    class: Option<ClassId>,
    body: BodyIndex,
) -> Outcome<Option<Failure>> {
    let body = &machine.program[body];
    let Some(class) = class.filter(|_| !body.is_broken) else {
        return Ok(None);
    };

    for id in machine.instances(&Type::class(class))?.objects() {
        if machine.is_new(id) {
            continue;
        }

        for &feature in &body.constants {
            let this = Value::Object(id);
            let context = Context::of(&this, &[]);
            if let Some(change) = machine.within(body, context, |it| change_of(it, id, feature))? {
                return Ok(Some(Failure {
                    parts: vec![(body.source_map.range(feature), change)],
                    ..Failure::default()
                }));
            }
        }
    }
    Ok(None)
}

fn change_of(machine: &mut Machine<'_>, id: ObjectId, feature: NodeId) -> Outcome<Option<String>> {
    let Some(name) = comparable_feature(machine.body(), feature) else {
        return Ok(None);
    };

    let old = machine.at_time(true, |machine| machine.evaluate(feature))?;
    let new = machine.evaluate(feature)?;
    if old == new {
        return Ok(None);
    }

    let old = machine.inspector().show_briefly(&old);
    let new = machine.inspector().show_briefly(&new);
    let object = &machine.store[id].name;
    Ok(Some(format!("{object}.{name} changed from {old} to {new}")))
}

/// Its name. A query that takes arguments has no one value to compare.
fn comparable_feature(body: &Body, feature: NodeId) -> Option<&str> {
    match body[feature].kind {
        NodeKind::Property { property, .. } => Some(&body.scope[property].name),
        NodeKind::Call { operation, .. } if body.scope[operation].parameters.is_empty() => {
            Some(&body.scope[operation].name)
        }
        _ => None,
    }
}
