//! The plain way to evaluate a program on a store.

use std::borrow::Cow;

use ocl_core::{BodyIndex, Condition, Contract, InvariantId, Program, Source};
use ocl_objects::validate::{self, WrongCount};
use ocl_objects::{Inspector, ObjectId, Store, Value};
use ocl_semantics::{OperationId, PropertyId};
use ocl_workspace::Diagnostic;

use super::conditions::{changed_constant, failure, first_failing, show_call};
use super::invariants::judge;
use super::verdict::{Failure, MAX_FAILURES, Verdict};
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine, Observer};

/// It needs no database and changes nothing, so each thread can have one for the same program and
/// store. Each question gets the whole limit on steps.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    program: &'a Program,
    store: &'a Store,
    before: Option<&'a Store>,
    interrupt: &'a dyn Fn(),
    most_explained: usize,
    patience: u64,
    uses_plans: bool,
}

/// One call of an operation.
#[derive(Debug, Clone)]
pub struct Call {
    /// Null for a static operation.
    pub this: Value,
    pub operation: OperationId,
    pub arguments: Vec<Value>,
}

impl Call {
    pub fn context(&self) -> Context<'_> {
        Context::of(&self.this, &self.arguments)
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, store: &'a Store) -> Evaluator<'a> {
        Evaluator {
            program,
            store,
            before: None,
            interrupt: &|| {},
            most_explained: MAX_FAILURES,
            patience: u64::MAX,
            uses_plans: true,
        }
    }

    /// The state that `@pre` and `oclIsNew` look at. Each of its ids must mean the same object in the store.
    pub fn with_before(self, before: &'a Store) -> Evaluator<'a> {
        assert!(before.count() <= self.store.count(), "ids are missing");
        Evaluator {
            before: Some(before),
            ..self
        }
    }

    /// It is called every few thousand steps, and may unwind to cancel the work.
    pub fn with_interrupt(self, interrupt: &'a dyn Fn()) -> Evaluator<'a> {
        Evaluator { interrupt, ..self }
    }

    /// How many failures of an invariant are explained. The rest are counted.
    pub fn explaining(self, most_explained: usize) -> Evaluator<'a> {
        Evaluator {
            most_explained,
            ..self
        }
    }

    /// Gives up on an invariant after so many steps, unless the limit comes first.
    pub fn with_patience(self, patience: u64) -> Evaluator<'a> {
        Evaluator { patience, ..self }
    }

    /// Takes every iteration through all its elements. No value may depend on that.
    pub fn without_plans(self) -> Evaluator<'a> {
        Evaluator {
            uses_plans: false,
            ..self
        }
    }

    /// Prints values in the program's dialect.
    pub fn inspector(&self) -> Inspector<'a> {
        Inspector {
            scope: &self.program.scope,
            rules: &self.program.rules,
            store: self.store,
        }
    }

    pub(crate) fn machine(&self) -> Machine<'a> {
        let mut machine = Machine::new(self.program, Cow::Borrowed(self.store), self.interrupt);
        machine.before = self.before;
        machine.uses_plans = self.uses_plans;
        machine
    }

    /// On every object of its context. One that has an error neither holds nor fails.
    pub fn invariant(&self, id: InvariantId) -> Verdict {
        let invariant = &self.program[id];
        if self.program[invariant.condition.body].is_broken {
            return Verdict {
                abort: Some(has_error()),
                ..Verdict::default()
            };
        }
        judge(
            &mut self.machine(),
            invariant,
            self.most_explained,
            self.patience,
        )
    }

    /// A constraint for one object or call: `None` if it holds, and otherwise why not.
    pub fn failure(&self, condition: Condition, context: Context<'_>) -> Outcome<Option<Failure>> {
        if self.program[condition.body].is_broken {
            return Err(has_error());
        }
        failure(&mut self.machine(), condition, context)
    }

    /// The value of an expression. That of a constraint is its first condition that is not true, or
    /// else true.
    pub fn value(&self, body: BodyIndex, context: Context<'_>) -> Outcome {
        self.value_on(&mut self.machine(), body, context)
    }

    /// The same, while an observer follows.
    pub fn trace<O: Observer>(
        &self,
        body: BodyIndex,
        context: Context<'_>,
        observer: O,
    ) -> (O, Outcome) {
        let mut machine = self.machine();
        machine.observed(observer, |machine| self.value_on(machine, body, context))
    }

    fn value_on(
        &self,
        machine: &mut Machine<'a>,
        body: BodyIndex,
        context: Context<'_>,
    ) -> Outcome {
        let body = &self.program[body];
        if body.is_broken {
            return Err(has_error());
        }

        machine.within(body, context, |machine| match body.value {
            Some(value) if body.conditions.is_empty() => machine.evaluate(value),
            _ => Ok(match first_failing(machine)? {
                Some((_, value)) => value,
                None => Value::Boolean(true),
            }),
        })
    }

    /// A property that the program has, be it stored or derived.
    pub fn read(&self, object: ObjectId, property: PropertyId) -> Outcome {
        self.machine().read(object, property)
    }

    /// With the store as the state before the call. The verdict counts conditions.
    pub fn preconditions(&self, call: &Call) -> Verdict {
        let mut verdict = Verdict::default();
        match self.contract(call) {
            Ok(contract) => self.judge_all(&contract.preconditions, call, None, &mut verdict),
            Err(abort) => verdict.abort = Some(abort),
        }
        verdict
    }

    /// With the store as the state after the call; see [`with_before`](Self::with_before). The
    /// `constant` lines count too.
    pub fn postconditions(&self, call: &Call, result: Option<&Value>) -> Verdict {
        let mut verdict = Verdict::default();
        match self.contract(call) {
            Ok(contract) => self.judge_all(&contract.postconditions, call, result, &mut verdict),
            Err(abort) => verdict.abort = Some(abort),
        }

        for &(class, body) in &self.program.constants {
            verdict.record(changed_constant(&mut self.machine(), class, body));
        }
        verdict
    }

    fn contract(&self, call: &Call) -> Outcome<&'a Contract> {
        let class = self.inspector().class_of(&call.this);
        let contract = self.program.contract(class, call.operation);
        contract.ok_or_else(|| Abort::unlinked(&self.program.scope[call.operation].name))
    }

    fn judge_all(
        &self,
        conditions: &[Condition],
        call: &Call,
        result: Option<&Value>,
        verdict: &mut Verdict,
    ) {
        let context = Context {
            result,
            ..call.context()
        };

        for &condition in conditions {
            let mut outcome = self.failure(condition, context);
            if let Ok(Some(failure)) = &mut outcome {
                failure.subject = show_call(&self.machine(), call.operation, context);
            }
            verdict.record(outcome);
        }
    }

    /// The multiplicities that the objects break. It fails unless the program has those of each
    /// object's class.
    pub fn multiplicities(&self) -> Outcome<Vec<WrongCount>> {
        for class in self.store.classes() {
            if self.program.bounded_properties(class).is_none() {
                return Err(Abort::unlinked(&self.program.scope[class].name));
            }
        }

        // A value that cannot be worked out is reported where a constraint needs it.
        let mut machine = self.machine();
        let count = |object, property| count_values(&mut machine, object, property).ok();
        Ok(validate::wrong_counts(self.program, self.store, count))
    }

    /// Every rule of the model that the objects break: multiplicities and composition. With none,
    /// they are a valid state.
    pub fn model_problems(&self) -> Outcome<Vec<Diagnostic>> {
        let scope = &self.program.scope;
        let mut problems = validate::describe(scope, self.store, &self.multiplicities()?);
        problems.extend(validate::composition(scope, self.store));
        Ok(problems)
    }
}

fn has_error() -> Abort {
    Abort::unknowable("it has an error")
}

fn count_values(machine: &mut Machine<'_>, id: ObjectId, property: PropertyId) -> Outcome<usize> {
    let program = machine.program;
    let class = Some(machine.store[id].class);
    if let Some(Source::Merged(parts)) = program.source(class, property) {
        return Ok(machine.merged(id, property, parts)?.len());
    }

    let value = machine.read(id, property)?;
    let bounds = program.scope[property].multiplicity.as_ref();
    if bounds.is_some_and(|it| it.is_many()) {
        Ok(value.as_collection().map_or(0, |it| it.items().len()))
    } else {
        Ok(usize::from(!value.is_undefined()))
    }
}
