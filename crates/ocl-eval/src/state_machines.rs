//! Moves objects through USE's protocol state machines as a script calls their operations.

use ocl_model::{BodyIndex, StateKind, Transition};
use ocl_semantics::{ExprId, ExprKind, OperationId, Reach, Scope, StateId, Typed};
use ocl_workspace::{Origin, declaring_positions};

use crate::findings::reason;
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine};
use crate::script::impossible;
use crate::store::ObjectId;
use crate::value::Value;
use crate::world::BodyRef;

/// The transitions of one machine that a call may take. Their postconditions decide at its end.
pub(crate) struct Crossing<'a> {
    pub(crate) object: ObjectId,
    pub(crate) machine: StateId,
    candidates: Vec<&'a Transition>,
}

impl<'a> Machine<'a> {
    /// Puts a new object in the state that each initial state leads to.
    pub(crate) fn start_machines(&mut self, id: ObjectId) {
        let scope = self.code.scope;
        let machines = scope[self.store[id].class]
            .ancestors
            .iter()
            .flat_map(|&it| &scope[it].state_machines);
        let start = |&machine: &StateId| {
            let initial = scope[machine]
                .children
                .iter()
                .find(|&&it| scope[it].kind == StateKind::Initial)?;
            let first = scope[machine]
                .transitions
                .iter()
                .find(|it| it.source == scope[*initial].name)?;
            state_named(scope, machine, &first.target)
        };
        let states: Box<[StateId]> = machines.filter_map(start).collect();
        if !states.is_empty() {
            self.change().object_mut(id).states = states;
        }
    }

    /// Where the object is in the machine that has this state.
    pub(crate) fn state_beside(&self, object: ObjectId, state: StateId) -> Option<StateId> {
        let scope = self.code.scope;
        self.object(object)?
            .states
            .iter()
            .copied()
            .find(|&it| scope[it].parent == scope[state].parent)
    }

    pub(crate) fn is_in_state(&mut self, source: ExprId, state: StateId, reach: Reach) -> Outcome {
        let source = self.evaluate(source)?;
        self.at_time(reach.at_pre, |this| {
            let Some(object) = source.as_object().filter(|&id| this.object(id).is_some()) else {
                return Ok(if reach.is_safe {
                    Value::Null
                } else {
                    this.undefined()
                });
            };
            let unknown = || {
                Abort::unknowable("only a `psm` with a transition from its initial state is run")
            };
            Ok((this.state_beside(object, state).ok_or_else(unknown)? == state).into())
        })
    }

    /// Fails if a machine that knows the operation has no transition for it now.
    pub(crate) fn leave_states(
        &mut self,
        operation: OperationId,
        call: Context<'_>,
    ) -> Outcome<Vec<Crossing<'a>>> {
        let Some(object) = call.selves.first().and_then(Value::as_object) else {
            return Ok(Vec::new());
        };
        let (scope, mut crossings) = (self.code.scope, Vec::new());
        let name = &scope[operation].name;
        for state in self.store[object].states.clone() {
            let Some(machine) = scope[state].parent else {
                continue;
            };
            self.charge(scope[machine].transitions.len())?;
            let triggered = scope[machine]
                .transitions
                .iter()
                .filter(|it| it.trigger.as_ref() == Some(name));
            // What an operation calls on the way is part of its own transition.
            if triggered.clone().next().is_none() || self.run.crossing.contains(&(object, machine))
            {
                continue;
            }
            let outgoing = triggered
                .filter(|it| it.source == scope[state].name)
                .collect();
            let (candidates, why_not) = self.passing(machine, outgoing, |it| it.guard, call)?;
            if candidates.is_empty() {
                let (object, state) = (&self.store[object].name, &scope[state].name);
                let cause = why_not.map_or(format!("which has no transition for `{name}`"), |it| {
                    format!("where the guard for `{name}` fails{it}")
                });
                return Err(impossible(format!(
                    "`{object}` is in the state `{state}`, {cause}"
                )));
            }
            crossings.push(Crossing {
                object,
                machine,
                candidates,
            });
        }
        Ok(crossings)
    }

    pub(crate) fn reach_state(
        &mut self,
        crossing: &Crossing<'a>,
        call: Context<'_>,
    ) -> Outcome<()> {
        let (
            scope,
            &Crossing {
                object, machine, ..
            },
        ) = (self.code.scope, crossing);
        let (taken, why_not) = self.passing(
            machine,
            crossing.candidates.clone(),
            |it| it.postcondition,
            call,
        )?;
        let name = self.store[object].name.clone();
        let target = match taken.as_slice() {
            [] => {
                let cause = why_not.unwrap_or_default();
                return Err(impossible(format!(
                    "`{name}` keeps its state, since the transition's postcondition fails{cause}"
                )));
            }
            [first, rest @ ..] => match rest.iter().find(|it| it.target != first.target) {
                Some(other) => {
                    let (first, other) = (&first.target, &other.target);
                    return Err(impossible(format!(
                        "`{name}` could go to both `{first}` and `{other}`"
                    )));
                }
                None => state_named(scope, machine, &first.target),
            },
        };
        let Some(target) = target.filter(|_| self.object(object).is_some()) else {
            return Ok(());
        };
        let states = self.change().object_mut(object).states.iter_mut();
        states
            .filter(|it| scope[**it].parent == Some(machine))
            .for_each(|it| *it = target);
        match self.why_false(machine, scope[target].invariant, call)? {
            Some(cause) => Err(impossible(format!(
                "`{name}` reaches the state `{}`, whose invariant fails{cause}",
                scope[target].name
            ))),
            None => Ok(()),
        }
    }

    /// The transitions whose condition holds, and why the first other's does not.
    fn passing(
        &mut self,
        machine: StateId,
        transitions: Vec<&'a Transition>,
        condition: fn(&Transition) -> Option<BodyIndex>,
        call: Context<'_>,
    ) -> Outcome<(Vec<&'a Transition>, Option<String>)> {
        let (mut passing, mut why_not) = (Vec::new(), None);
        for transition in transitions {
            match self.why_false(machine, condition(transition), call)? {
                Some(cause) => _ = why_not.get_or_insert(cause),
                None => passing.push(transition),
            }
        }
        Ok((passing, why_not))
    }

    /// A condition that is left out holds, and so does one that has an error of its own.
    fn why_false(
        &mut self,
        machine: StateId,
        body: Option<BodyIndex>,
        call: Context<'_>,
    ) -> Outcome<Option<String>> {
        let Origin { file, unit, .. } = self.code.scope[machine].origin;
        let unit = declaring_positions(self.db, file)
            .get(unit as usize)
            .copied();
        let program = unit
            .zip(body)
            .map(|(unit, index)| self.program(BodyRef { file, unit, index }));
        let Some(program) = program.filter(|it| !it.is_broken) else {
            return Ok(None);
        };
        Ok(self
            .failure(program, call, || None)?
            .map(|failure| reason(&failure)))
    }
}

/// The state that a library call asks about, if these are the arguments of `oclIsInState`.
pub(crate) fn tested_state(typed: &Typed, arguments: &[ExprId]) -> Option<StateId> {
    match *arguments {
        [only] if let ExprKind::State(state) = typed[only].kind => Some(state),
        _ => None,
    }
}

fn state_named(scope: &Scope, machine: StateId, name: &str) -> Option<StateId> {
    scope[machine]
        .children
        .iter()
        .copied()
        .find(|&id| scope[id].name == name)
}
