//! Gives recursive definitions their least fixpoint (§3.3).
//!
//! A value that is needed while it is being worked out is guessed to be empty. The work is then
//! repeated, each round with the values of the one before as its guesses, until nothing changes.

use std::ptr;

use ocl_core::{Body, NodeId};
use ocl_objects::Value;
use ocl_semantics::Type;
use ocl_workspace::Code;

use super::memo::Unknown;
use super::{Context, Machine};
use crate::library::Runtime;
use crate::limits::{Abort, MAX_ROUNDS, Outcome};

/// An expression that gives a feature its value, and may need that value itself.
pub(super) struct Definition<'a, 'd> {
    pub(super) body: &'a Body,
    pub(super) value: NodeId,
    /// The `let`s whose variables it may read.
    pub(super) lets: &'a [NodeId],
    pub(super) name: &'d str,
    pub(super) ty: &'d Type,
}

pub(super) fn solve<'a>(
    machine: &mut Machine<'a>,
    definition: &Definition<'a, '_>,
    this: &Value,
    arguments: &[Value],
) -> Outcome {
    machine.charge(arguments.iter().map(|it| it.extent().size / 4).sum())?;
    let unknown = Unknown {
        definition: ptr::from_ref(&definition.body[definition.value]).addr(),
        this: this.clone(),
        arguments: arguments.to_vec(),
    };

    let fixpoints = &machine.memo.fixpoints;
    let value = match fixpoints.solved.get(&unknown) {
        Some(value) => value.clone(),
        None if fixpoints.round > 0 => visit(machine, definition, &unknown)?,
        None => {
            let result = settle(machine, definition, &unknown);
            machine.memo.fixpoints.close(result.is_ok());
            result?
        }
    };
    Ok(machine.in_own_dialect(value))
}

fn settle<'a>(
    machine: &mut Machine<'a>,
    definition: &Definition<'a, '_>,
    unknown: &Unknown,
) -> Outcome {
    loop {
        machine.memo.fixpoints.round += 1;
        machine.memo.fixpoints.has_changed = false;
        let result = visit(machine, definition, unknown);

        let state = &machine.memo.fixpoints;
        let reason = match result {
            Ok(value) if !state.has_guessed || !state.has_changed => return Ok(value),
            Ok(_) if state.round <= MAX_ROUNDS + state.open.len() => continue,
            Ok(_) => format!("it still changes after {} rounds", state.round),
            Err(abort) if abort.code() == Code::LimitExceeded && state.round > 2 => {
                format!("it changes until {}", abort.message())
            }
            Err(abort) => return Err(abort),
        };
        return Err(no_fixpoint(machine, definition, unknown, &reason));
    }
}

fn visit<'a>(
    machine: &mut Machine<'a>,
    definition: &Definition<'a, '_>,
    unknown: &Unknown,
) -> Outcome {
    let state = &mut machine.memo.fixpoints;
    let guess = state.open.entry(unknown.clone()).or_default();
    if guess.round == state.round {
        state.has_guessed |= guess.is_running;
        return match guess.value.clone() {
            Some(value) => Ok(value),
            None => first_guess(machine, definition, unknown),
        };
    }
    guess.round = state.round;
    guess.is_running = true;

    let context = Context::of(&unknown.this, &unknown.arguments);
    let value = machine.within(definition.body, context, |machine| {
        for &node in definition.lets {
            machine.tail(node)?;
        }
        machine.evaluate(definition.value)
    })?;

    let state = &mut machine.memo.fixpoints;
    if !state.has_guessed {
        state.open.remove(unknown);
        state.keep(unknown.clone(), value.clone());
    } else if let Some(guess) = state.open.get_mut(unknown) {
        guess.is_running = false;
        let old = guess.value.as_ref();
        if !old.is_some_and(|old| has_same_elements(old, &value)) {
            guess.value = Some(value.clone());
            state.has_changed = true;
        }
    }
    Ok(value)
}

fn first_guess(
    machine: &Machine<'_>,
    definition: &Definition<'_, '_>,
    unknown: &Unknown,
) -> Outcome {
    if definition.ty.element().is_some() {
        return Ok(machine.shaped(Vec::new(), definition.ty));
    }

    let reason = "it needs its own value, and only a collection has a least one";
    Err(no_fixpoint(machine, definition, unknown, reason))
}

fn no_fixpoint(
    machine: &Machine<'_>,
    definition: &Definition<'_, '_>,
    unknown: &Unknown,
    reason: &str,
) -> Abort {
    let name = definition.name;
    let object = machine.inspector().show_briefly(&unknown.this);
    let message = format!("`{name}` has no fixpoint for {object}: {reason}");
    Abort::new(Code::NoFixpoint, message)
}

/// On a cycle an OrderedSet may rotate for ever, so only its elements count.
pub(crate) fn has_same_elements(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Collection(old), Value::Collection(new)) if new.kind.is_unique() => {
            old.items().len() == new.items().len()
                && new.items().iter().all(|item| old.contains(item))
        }
        _ => old == new,
    }
}
