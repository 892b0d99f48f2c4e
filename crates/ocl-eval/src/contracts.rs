//! Checks preconditions, postconditions and `constant` around the operations that a script calls or enters.

use ocl_semantics::{
    ClassId, ExprId, ExprKind, OperationId, Root, Target, VariableId, VariableKind,
};

use crate::explain::Failure;
use crate::features::broken;
use crate::limits::Outcome;
use crate::machine::{Context, Machine, mistake};
use crate::script::impossible;
use crate::state_machines::Crossing;
use crate::store::{ObjectId, Past};
use crate::value::Value;
use crate::world::{BodyRef, Program, Role};

/// An operation that has started.
pub(crate) struct Call<'a> {
    this: Value,
    operation: OperationId,
    arguments: Vec<Value>,
    postconditions: Vec<BodyRef>,
    constants: &'a [(Option<ClassId>, BodyRef)],
    crossings: Vec<Crossing<'a>>,
}

impl Call<'_> {
    fn looks_back(&self) -> bool {
        !(self.postconditions.is_empty() && self.constants.is_empty() && self.crossings.is_empty())
    }
}

impl<'a> Machine<'a> {
    /// `openter`. It enters even if a precondition fails, so that the lines after it mean what they say.
    pub(crate) fn enter(&mut self, call: ExprId, variables: &[VariableId]) -> Outcome<()> {
        self.run.entered.push(None);
        let ExprKind::Call {
            source: Some(source),
            operation,
            arguments,
            ..
        } = &self.code.typed[call].kind
        else {
            return Err(mistake());
        };
        let (this, arguments) = (
            Value::Object(self.existing(*source)?),
            self.evaluate_all(arguments)?,
        );
        variables
            .iter()
            .zip([&this].into_iter().chain(&arguments))
            .for_each(|(&id, value)| self.bind(id, value.clone()));
        self.check_preconditions(&this, *operation, &arguments);
        let call = self.begin(this, *operation, arguments)?;
        self.run.entered.pop();
        self.run.entered.push(Some(call));
        Ok(())
    }

    pub(crate) fn exit(&mut self, result: Option<ExprId>) -> Outcome<()> {
        let result = result.map_or(Ok(Value::Null), |result| self.evaluate(result));
        match self.run.entered.pop().flatten() {
            Some(call) => self.end(&call, result).map(drop),
            None => Ok(()),
        }
    }

    /// Calls an operation that statements define.
    pub(crate) fn perform(
        &mut self,
        program: Program<'a>,
        operation: OperationId,
        this: &Value,
        arguments: &[Value],
    ) -> Outcome {
        let name = &program.scope[operation].name;
        if program.is_broken {
            return Err(broken(name));
        } else if !self.check_preconditions(this, operation, arguments) {
            return Err(impossible(format!(
                "`{name}` is not carried out, since a precondition of it fails"
            )));
        }
        let (call, typed) = (
            self.begin(this.clone(), operation, arguments.to_vec())?,
            program.typed,
        );
        let result = self.within(program, Context::of(this, arguments), |machine| {
            machine.execute_all(typed.roots.iter().filter_map(|it| {
                if let Root::Statement(it) = it {
                    Some(it)
                } else {
                    None
                }
            }))?;
            let result = typed
                .variable_ids()
                .find(|&id| typed[id].kind == VariableKind::Result);
            Ok(result.map_or(Value::Null, |id| machine.variable(id).clone()))
        });
        self.end(&call, result)
    }

    /// Those of the operation and of every version of it that the object's class has.
    fn conditions(
        &self,
        this: &Value,
        operation: OperationId,
        role: fn(OperationId) -> Role,
    ) -> Vec<BodyRef> {
        let class = self.class_of(this);
        let bodies = self
            .versions(class, operation)
            .into_iter()
            .flat_map(|id| self.bodies_in(role(id)));
        let applies = |context: Option<ClassId>| {
            class
                .zip(context)
                .is_none_or(|(own, it)| self.code.scope.model.is_subclass(own, it))
        };
        bodies
            .filter(|(context, _)| applies(*context))
            .map(|&(_, body)| body)
            .collect()
    }

    fn check_preconditions(
        &mut self,
        this: &Value,
        operation: OperationId,
        arguments: &[Value],
    ) -> bool {
        let (context, mut all_hold) = (Context::of(this, arguments), true);
        for body in self.conditions(this, operation, Role::Precondition) {
            all_hold &= self.check_condition(body, operation, context);
        }
        all_hold
    }

    fn begin(
        &mut self,
        this: Value,
        operation: OperationId,
        arguments: Vec<Value>,
    ) -> Outcome<Call<'a>> {
        let crossings = self.leave_states(operation, Context::of(&this, &arguments))?;
        self.run
            .crossing
            .extend(crossings.iter().map(|it| (it.object, it.machine)));
        let postconditions = self.conditions(&this, operation, Role::Postcondition);
        let call = Call {
            this,
            operation,
            arguments,
            postconditions,
            constants: self.bodies_in(Role::Constant),
            crossings,
        };
        if call.looks_back() {
            let past = Past {
                count: self.store.count(),
                changed: Default::default(),
            };
            self.change().pasts.push(past);
        }
        Ok(call)
    }

    fn end(&mut self, call: &Call<'a>, result: Outcome) -> Outcome {
        let mut arrival = Ok(());
        if let Ok(result) = &result {
            let context = Context {
                result: Some(result),
                ..Context::of(&call.this, &call.arguments)
            };
            arrival = call
                .crossings
                .iter()
                .try_for_each(|crossing| self.reach_state(crossing, context));
            for &body in &call.postconditions {
                self.check_condition(body, call.operation, context);
            }
            for &(class, body) in call.constants {
                let outcome = class.map_or(Ok(None), |class| self.changed_constant(class, body));
                self.note(body, call.operation, context, outcome);
            }
        }
        self.abandon(call);
        arrival.and(result)
    }

    pub(crate) fn abandon(&mut self, call: &Call<'a>) {
        self.run
            .crossing
            .truncate(self.run.crossing.len().saturating_sub(call.crossings.len()));
        if call.looks_back() {
            self.change().pasts.pop();
        }
    }

    /// False only if the condition is known to fail.
    fn check_condition(
        &mut self,
        body: BodyRef,
        operation: OperationId,
        context: Context<'_>,
    ) -> bool {
        let (program, db) = (self.program(body), self.db);
        if program.is_broken {
            return true;
        }
        let outcome = self.failure(program, context, || body.message(db));
        let fails = matches!(outcome, Ok(Some(_)));
        self.note(body, operation, context, outcome);
        !fails
    }

    fn note(
        &mut self,
        body: BodyRef,
        operation: OperationId,
        call: Context<'_>,
        outcome: Outcome<Option<Failure>>,
    ) {
        let list = |values: &[Value]| {
            values
                .iter()
                .map(|it| self.show_briefly(it))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let placed = |failure: Failure| Failure {
            subject: format!(
                "{}.{}({})",
                list(call.selves),
                self.code.scope[operation].name,
                list(call.arguments)
            ),
            place: self.run.line,
            ..failure
        };
        let outcome = outcome.map(|failure| failure.map(placed));
        self.run.verdicts.entry(body).or_default().record(outcome);
    }

    /// Compares each `constant` feature before and after, on the objects that exist at both times.
    fn changed_constant(&mut self, class: ClassId, body: BodyRef) -> Outcome<Option<Failure>> {
        let program = self.program(body);
        let before = self.store.pasts.last().map_or(0, |past| past.count);
        let instances = self.instances(class)?;
        let old = instances
            .elements()
            .iter()
            .filter_map(Value::as_object)
            .filter(|id| id.0 < before);
        for id in old.filter(|_| !program.is_broken) {
            for root in &program.typed.roots {
                if let Root::Constant(feature) = *root
                    && let Some(change) =
                        self.within(program, Context::of(&Value::Object(id), &[]), |it| {
                            it.change_of(id, feature)
                        })?
                {
                    return Ok(Some(Failure {
                        parts: vec![(program.typed[feature].range, change)],
                        ..Failure::default()
                    }));
                }
            }
        }
        Ok(None)
    }

    fn change_of(&mut self, id: ObjectId, feature: ExprId) -> Outcome<Option<String>> {
        let Program { scope, typed, .. } = self.code;
        // A query that takes arguments has no one value to compare.
        let Some(target) = typed
            .target(feature)
            .filter(|it| !matches!(it, Target::Operation(id) if !scope[*id].parameters.is_empty()))
        else {
            return Ok(None);
        };
        let (old, new) = (
            self.at_time(true, |this| this.evaluate(feature))?,
            self.evaluate(feature)?,
        );
        let describe = || {
            let (old, new) = (self.show_briefly(&old), self.show_briefly(&new));
            format!(
                "{}.{} changed from {old} to {new}",
                self.store[id].name,
                scope.name(target)
            )
        };
        Ok((old != new).then(describe))
    }
}
