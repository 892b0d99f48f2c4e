//! Moves objects through their state machines as a script calls their operations.

use ocl_core::{BodyIndex, Condition, StateMachine, Transition};
use ocl_model::StateKind;
use ocl_objects::ObjectId;
use ocl_semantics::{Scope, StateId};

use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine};
use crate::verdicts::Call;
use crate::verdicts::conditions::failure;

/// The transitions that a call may take out of one state. Their postconditions decide at its end.
pub(super) struct Crossing<'a> {
    pub(super) object: ObjectId,
    pub(super) state_machine: StateId,
    source: StateId,
    linked: &'a StateMachine,
    candidates: Vec<&'a Transition>,
}

/// Fails if a protocol that knows the operation has no transition for it now. What an operation
/// calls on the way is part of its own transition, so those `under_way` are passed over.
pub(super) fn leave_states<'a>(
    machine: &mut Machine<'a>,
    call: &Call,
    under_way: &[(ObjectId, StateId)],
) -> Outcome<Vec<Crossing<'a>>> {
    let Some(object) = call.this.as_object() else {
        return Ok(Vec::new());
    };
    let program = machine.program;
    let scope = &program.scope;
    let name = &scope[call.operation].name;

    let mut crossings: Vec<Crossing<'a>> = Vec::new();
    let mut refusals = Vec::new();
    let sources = machine.store[object].states.to_vec();
    for source in sources {
        let state_machine = scope.model.machine_of(source);
        let Some(linked) = program.state_machine(state_machine) else {
            return Err(Abort::unlinked(&scope[state_machine].name));
        };
        machine.charge(linked.transitions.len())?;

        let mut outgoing = Vec::from_iter(&linked.transitions);
        outgoing.retain(|it| it.trigger.as_ref() == Some(name));
        if outgoing.is_empty() || under_way.contains(&(object, state_machine)) {
            continue;
        }
        outgoing.retain(|it| it.source == Some(source));

        let (candidates, why_not) = passing(machine, &outgoing, |it| it.guard, call.context())?;
        if candidates.is_empty() {
            refusals.push((state_machine, source, why_not));
            continue;
        }

        // A state comes after those around it, and its transitions win over theirs.
        crossings.retain(|it| !is_within(scope, source, it.source));
        crossings.push(Crossing {
            object,
            state_machine,
            source,
            linked,
            candidates,
        });
    }

    for (state_machine, state, why_not) in refusals.into_iter().rev() {
        let is_taken = crossings.iter().any(|it| it.state_machine == state_machine);
        if is_taken || scope[state_machine].allows_any_call {
            continue;
        }

        let cause = match why_not {
            Some(reason) => format!("where the guard for `{name}` fails{reason}"),
            None => format!("which has no transition for `{name}`"),
        };
        return Err(Abort::impossible(format!(
            "`{}` is in the state `{}`, {cause}",
            machine.store[object].name, scope[state].name
        )));
    }
    Ok(crossings)
}

fn is_within(scope: &Scope, inner: StateId, outer: StateId) -> bool {
    scope.model.states_around(inner).any(|it| it == outer)
}

/// Puts an object into a state and those around it, and takes it out of what lies beside those.
fn enter(scope: &Scope, linked: &StateMachine, target: StateId, states: &mut Vec<StateId>) {
    let mut path: Vec<StateId> = scope.model.states_around(target).collect();
    path.retain(|&it| !matches!(scope[it].kind, StateKind::Machine | StateKind::Region));
    path.reverse();

    states.retain(|&it| !is_within(scope, it, target));
    for &state in &path {
        if let Some(region) = scope[state].parent.filter(|_| !states.contains(&state)) {
            states.retain(|&it| !is_within(scope, it, region));
            states.push(state);
        }
    }

    for state in path {
        linked.enter_parts(scope, state, states);
    }
}

pub(super) fn reach_state(
    machine: &mut Machine<'_>,
    crossing: &Crossing<'_>,
    call: Context<'_>,
) -> Outcome<()> {
    let scope = &machine.program.scope;
    let name = machine.store[crossing.object].name.clone();

    let (taken, why_not) = passing(machine, &crossing.candidates, |it| it.postcondition, call)?;
    let Some(first) = taken.first() else {
        let cause = why_not.unwrap_or_default();
        return Err(Abort::impossible(format!(
            "`{name}` keeps its state, since the transition's postcondition fails{cause}"
        )));
    };
    if let Some(other) = taken.iter().find(|it| it.target_name != first.target_name) {
        return Err(Abort::impossible(format!(
            "`{name}` could go to both `{}` and `{}`",
            first.target_name, other.target_name
        )));
    }

    let Some(target) = first.target.filter(|_| machine.exists(crossing.object)) else {
        return Ok(());
    };
    let mut states = machine.store[crossing.object].states.to_vec();
    enter(scope, crossing.linked, target, &mut states);
    machine.store_mut().object_mut(crossing.object).states = states.into();

    let invariant = crossing.linked.invariants.get(&target).copied();
    match why_false(machine, invariant, call)? {
        Some(cause) => Err(Abort::impossible(format!(
            "`{name}` reaches the state `{}`, whose invariant fails{cause}",
            scope[target].name
        ))),
        None => Ok(()),
    }
}

/// The transitions whose condition holds, and why the first other's does not.
fn passing<'t>(
    machine: &mut Machine<'_>,
    transitions: &[&'t Transition],
    condition: fn(&Transition) -> Option<BodyIndex>,
    call: Context<'_>,
) -> Outcome<(Vec<&'t Transition>, Option<String>)> {
    let mut passing = Vec::new();
    let mut why_not = None;

    for &transition in transitions {
        match why_false(machine, condition(transition), call)? {
            Some(cause) => why_not = why_not.or(Some(cause)),
            None => passing.push(transition),
        }
    }
    Ok((passing, why_not))
}

/// A condition that is left out holds, and so does one that has an error of its own.
fn why_false(
    machine: &mut Machine<'_>,
    body: Option<BodyIndex>,
    call: Context<'_>,
) -> Outcome<Option<String>> {
    let Some(body) = body.filter(|&it| !machine.program[it].is_broken) else {
        return Ok(None);
    };

    let condition = Condition {
        body,
        message: None,
    };
    Ok(failure(machine, condition, call)?.map(|it| it.reason()))
}
