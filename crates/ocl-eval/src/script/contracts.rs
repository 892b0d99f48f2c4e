//! Checks preconditions, postconditions, `called:` and `constant` around the operations that a script calls or enters.

use ocl_core::{
    Body, BodyIndex, Condition, Contract, NodeId, NodeKind, Obstacle, Slot, VariableRole,
};
use ocl_objects::Value;
use ocl_semantics::OperationId;

use super::Interpreter;
use super::messages::Message;
use super::state_machines::{Crossing, leave_states, reach_state};
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::Context;
use crate::verdicts::conditions::{changed_constant, failure, show_call};
use crate::verdicts::{Call, Failure};

/// An operation that has started.
pub(super) struct Activation<'a> {
    call: Call,
    contract: &'a Contract,
    /// Its own place in the record of messages.
    message: usize,
    crossings: Vec<Crossing<'a>>,
    /// Only a call with something to check at its end needs the state at its start.
    has_checkpoint: bool,
}

impl<'a> Interpreter<'_, 'a> {
    /// `openter`. It enters nothing if a precondition fails.
    pub(super) fn enter(&mut self, call: NodeId, variables: &[Slot]) -> Outcome<()> {
        match self.try_to_enter(call, variables) {
            Ok(activation) => self.run.entered.borrow_mut().push(Some(activation)),
            Err(abort) => {
                self.run.entered.borrow_mut().push(None);
                return Err(abort);
            }
        }
        Ok(())
    }

    fn try_to_enter(&mut self, call: NodeId, variables: &[Slot]) -> Outcome<Activation<'a>> {
        let NodeKind::Call {
            source: Some(source),
            operation,
            arguments,
            ..
        } = &self.machine.body()[call].kind
        else {
            return Err(Obstacle::Unresolved.into());
        };
        let call = Call {
            this: Value::Object(self.existing(*source)?),
            operation: *operation,
            arguments: self.machine.evaluate_all(arguments)?,
        };

        let values = [&call.this].into_iter().chain(&call.arguments);
        for (&variable, value) in variables.iter().zip(values) {
            self.machine.bind(variable, value.clone());
        }

        if !self.check_preconditions(&call)? {
            let name = &self.machine.program.scope[call.operation].name;
            let message = format!("`{name}` is not entered, since a precondition of it fails");
            return Err(Abort::impossible(message));
        }
        self.begin(call)
    }

    /// `opexit`. The lines before it stay done, even if a postcondition fails.
    pub(super) fn exit(&mut self, result: Option<NodeId>) -> Outcome<()> {
        let result = match result {
            Some(result) => self.machine.evaluate(result),
            None => Ok(Value::Null),
        };

        let activation = self.run.entered.borrow_mut().pop().flatten();
        let Some(activation) = activation else {
            let message = "there is no operation to leave, since its `openter` has failed";
            return Err(Abort::impossible(message.to_owned()));
        };
        self.end(&activation, result, "breaks its contract")?;
        Ok(())
    }

    /// Calls an operation that statements define.
    pub(super) fn perform(
        &mut self,
        body: &'a Body,
        operation: OperationId,
        context: Context<'_>,
    ) -> Outcome {
        let name = &body.scope[operation].name;
        if body.is_broken {
            return Err(Abort::broken(name));
        }

        let call = Call {
            this: context.selves.first().cloned().unwrap_or_default(),
            operation,
            arguments: context.arguments.to_vec(),
        };
        if !self.check_preconditions(&call)? {
            let message = format!("`{name}` is not carried out, since a precondition of it fails");
            return Err(Abort::impossible(message));
        }

        let activation = self.begin(call)?;
        let result = self.machine.within(body, context, |machine| {
            self.run.on(machine).execute_all(&body.statements)?;
            let result = body
                .slots()
                .find(|&it| body[it].role == VariableRole::Result);
            Ok(result.map_or(Value::Null, |slot| machine.variable(slot).clone()))
        });
        self.end(&activation, result, "is undone")
    }

    fn contract(&self, call: &Call) -> Outcome<&'a Contract> {
        let program = self.machine.program;
        let class = self.machine.inspector().class_of(&call.this);
        let contract = program.contract(class, call.operation);
        contract.ok_or_else(|| Abort::unlinked(&program.scope[call.operation].name))
    }

    /// False only if one is known to fail.
    fn check_preconditions(&mut self, call: &Call) -> Outcome<bool> {
        let mut all_hold = true;
        for &condition in &self.contract(call)?.preconditions {
            all_hold &= self.check(condition, call.operation, call.context());
        }
        Ok(all_hold)
    }

    fn begin(&mut self, call: Call) -> Outcome<Activation<'a>> {
        let contract = self.contract(&call)?;

        let under_way = self.run.crossing.borrow().clone();
        let crossings = leave_states(self.machine, &call, &under_way)?;
        let started = crossings.iter().map(|it| (it.object, it.state_machine));
        self.run.crossing.borrow_mut().extend(started);

        let constants = &self.machine.program.constants;
        let has_checkpoint = !contract.postconditions.is_empty()
            || !contract.called.is_empty()
            || !constants.is_empty()
            || !crossings.is_empty();
        if has_checkpoint {
            self.machine.store_mut().push_checkpoint();
        }

        let mut messages = self.run.messages.borrow_mut();
        messages.push(Message {
            call: call.clone(),
            result: None,
        });

        Ok(Activation {
            call,
            contract,
            message: messages.len() - 1,
            crossings,
            has_checkpoint,
        })
    }

    /// `fate` says what becomes of the operation if a postcondition fails.
    fn end(&mut self, activation: &Activation<'a>, result: Outcome, fate: &str) -> Outcome {
        let outcome = result.and_then(|result| {
            if let Some(message) = self.run.messages.borrow_mut().get_mut(activation.message) {
                message.result = Some(result.clone());
            }
            self.run.first_sent.set(activation.message + 1);

            let context = Context {
                result: Some(&result),
                ..activation.call.context()
            };
            if !self.check_postconditions(activation, context) {
                let name = &self.machine.program.scope[activation.call.operation].name;
                let message = format!("`{name}` {fate}, since a postcondition of it fails");
                return Err(Abort::impossible(message));
            }

            for crossing in &activation.crossings {
                reach_state(self.machine, crossing, context)?;
            }
            Ok(result)
        });

        self.abandon(activation);
        outcome
    }

    /// False only if one is known to fail. A `called:` list or a `constant` line that fails is only noted.
    fn check_postconditions(&mut self, activation: &Activation<'a>, call: Context<'_>) -> bool {
        let operation = activation.call.operation;

        let mut all_hold = true;
        for &condition in &activation.contract.postconditions {
            all_hold &= self.check(condition, operation, call);
        }
        for list in &activation.contract.called {
            if !self.machine.program[list.body].is_broken {
                let outcome = self.unsent(list.body, call);
                self.note(list.body, operation, call, outcome);
            }
        }
        for &(class, body) in &self.machine.program.constants {
            let outcome = changed_constant(self.machine, class, body);
            self.note(body, operation, call, outcome);
        }
        all_hold
    }

    pub(super) fn abandon(&mut self, activation: &Activation<'a>) {
        let mut crossing = self.run.crossing.borrow_mut();
        let left = crossing.len().saturating_sub(activation.crossings.len());
        crossing.truncate(left);

        if activation.has_checkpoint {
            self.machine.store_mut().pop_checkpoint();
        }
    }

    /// False only if the condition is known to fail.
    fn check(&mut self, condition: Condition, operation: OperationId, call: Context<'_>) -> bool {
        if self.machine.program[condition.body].is_broken {
            return true;
        }

        let outcome = failure(self.machine, condition, call);
        let fails = matches!(outcome, Ok(Some(_)));
        self.note(condition.body, operation, call, outcome);
        !fails
    }

    fn note(
        &mut self,
        body: BodyIndex,
        operation: OperationId,
        call: Context<'_>,
        mut outcome: Outcome<Option<Failure>>,
    ) {
        if let Ok(Some(failure)) = &mut outcome {
            failure.subject = show_call(self.machine, operation, call);
            failure.place = self.run.line.get();
        }

        self.record(body, outcome);
    }

    pub(super) fn record(&self, body: BodyIndex, outcome: Outcome<Option<Failure>>) {
        let mut verdicts = self.run.verdicts.borrow_mut();
        verdicts.entry(body).or_default().record(outcome);
    }
}
