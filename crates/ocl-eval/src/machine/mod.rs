//! Evaluates the nodes of a core program. This file has the machine's state: frames, time and limits.

mod calls;
mod expressions;
mod features;
mod fixpoint;
mod indexes;
mod memo;
mod observer;
mod plans;
mod shortcuts;
mod states;

use std::any::Any;
use std::borrow::Cow;
use std::cell::Cell;
use std::mem;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use ocl_core::{Body, Equation, Iteration, NodeId, Program, Slot, VariableRole};
use ocl_objects::{Inspector, Object, ObjectId, Store, Value};
use ocl_semantics::{OperationId, PropertyId, Type};
use ocl_syntax::TextRange;
use rustc_hash::FxHashMap;

pub(crate) use self::fixpoint::has_same_elements;
use self::memo::Memo;
pub use self::observer::{Observer, Visit};
use self::plans::Plan;
use crate::library::{Comparison, Patterns, Positions, Random, Runtime};
use crate::limits::{Abort, MAX_DEPTH, MAX_STEPS, Outcome, STEPS_PER_OBJECT};

/// How many steps pass between two looks at the limit and the interrupt.
const STEPS_PER_LOOK: u64 = 10_000;

/// How many levels of nesting pass between two looks at the room on the stack.
const LEVELS_PER_LOOK: u32 = 8;

const SLOT_HINTS: usize = 64;

pub(crate) struct Machine<'a> {
    pub(crate) program: &'a Program,
    /// Only a snapshot that is being made is owned.
    pub(crate) store: Cow<'a, Store>,
    /// The state that `@pre` reads. Without one, that is the store's innermost checkpoint.
    pub(crate) before: Option<&'a Store>,
    /// Called now and then, so that it can unwind when the work is cancelled.
    pub(crate) interrupt: &'a dyn Fn(),
    /// Only a script has them.
    pub(crate) effects: Option<Rc<dyn Effects<'a> + 'a>>,
    /// Equations of invariants that are taken as the definitions of their properties.
    pub(crate) assumptions: Vec<(&'a Body, &'a Equation)>,
    pub(crate) step_limit: u64,
    /// The steps of all threads that work on one question, which then count towards the limit.
    pub(crate) shared_steps: Option<&'a AtomicU64>,
    /// Whether an iteration may use an index.
    pub(crate) uses_plans: bool,
    /// Why a node that has the same value for every object is not true, by the node's address.
    pub(crate) explanations: FxHashMap<usize, Vec<(TextRange, String)>>,
    /// By the address of their iterations.
    plans: FxHashMap<usize, Option<Rc<Plan>>>,
    /// The one that is running.
    body: &'a Body,
    /// The variables of all running bodies. Those of the innermost start at `base`.
    stack: Vec<Value>,
    base: usize,
    steps: u64,
    /// Those that have been added to the shared ones.
    reported_steps: u64,
    next_look: u64,
    depth: u32,
    /// Under `@pre`.
    is_in_past: bool,
    memo: Memo,
    /// Where a property's slot was last found, by the last bits of its id.
    slot_hints: [Cell<u8>; SLOT_HINTS],
    patterns: Patterns,
    random: Random,
    observer: Option<Box<dyn Observer>>,
}

/// The nodes that change objects or ask for messages, which the machine leaves to the script that it runs for.
pub(crate) trait Effects<'a> {
    /// A `new` of the running body.
    fn create(&self, machine: &mut Machine<'a>, node: NodeId) -> Outcome;

    /// A `^` or `^^` of the running body.
    fn sent(&self, machine: &mut Machine<'a>, node: NodeId) -> Outcome;

    /// The call of an operation whose body is statements.
    fn perform(
        &self,
        machine: &mut Machine<'a>,
        body: &'a Body,
        operation: OperationId,
        call: Context<'_>,
    ) -> Outcome;
}

/// What a body's context variables stand for. One that gets no value is null.
#[derive(Debug, Clone, Copy, Default)]
pub struct Context<'v> {
    /// One value for `self`, or one for each name of `context a, b : T`.
    pub selves: &'v [Value],
    pub arguments: &'v [Value],
    pub result: Option<&'v Value>,
}

impl<'v> Context<'v> {
    pub fn of(this: &'v Value, arguments: &'v [Value]) -> Context<'v> {
        Context {
            selves: std::slice::from_ref(this),
            arguments,
            result: None,
        }
    }
}

impl<'a> Machine<'a> {
    pub(crate) fn new(
        program: &'a Program,
        store: Cow<'a, Store>,
        interrupt: &'a dyn Fn(),
    ) -> Machine<'a> {
        // A script that makes objects in an endless loop must not earn steps by that.
        let objects = match store {
            Cow::Borrowed(store) => u64::from(store.count()),
            Cow::Owned(_) => 0,
        };
        let base_limit = program.max_steps.unwrap_or(MAX_STEPS).min(u64::MAX / 4);

        Machine {
            step_limit: base_limit + STEPS_PER_OBJECT * objects,
            shared_steps: None,
            uses_plans: true,
            explanations: FxHashMap::default(),
            plans: FxHashMap::default(),
            reported_steps: 0,
            program,
            store,
            before: None,
            interrupt,
            effects: None,
            assumptions: Vec::new(),
            body: &program.top_level,
            stack: Vec::new(),
            base: 0,
            steps: 0,
            next_look: 0,
            depth: 0,
            is_in_past: false,
            memo: Memo::default(),
            slot_hints: [const { Cell::new(0) }; SLOT_HINTS],
            patterns: Patterns::default(),
            random: Random::default(),
            observer: None,
        }
    }

    #[cold]
    fn look_around(&mut self) -> Outcome<()> {
        (self.interrupt)();

        let new = self.steps - mem::replace(&mut self.reported_steps, self.steps);
        let total = match self.shared_steps {
            Some(shared) => shared.fetch_add(new, Ordering::Relaxed) + new,
            None => self.steps,
        };
        if total > self.step_limit {
            return Err(Abort::too_many_steps(self.step_limit));
        }

        self.next_look = self.steps + STEPS_PER_LOOK;
        Ok(())
    }

    pub(crate) fn steps(&self) -> u64 {
        self.steps
    }

    /// Starts on another question. What has been worked out stays.
    pub(crate) fn restart(&mut self, step_limit: u64) {
        self.step_limit = step_limit;
        self.steps = 0;
        self.reported_steps = 0;
        self.next_look = 0;
    }

    /// Goes one level down. The stack grows as needed, so the limit is the same on every thread.
    #[inline]
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.charge(1)?;
        if self.depth >= MAX_DEPTH {
            let unit = "expressions deep";
            return Err(Abort::limit("a recursion nests", MAX_DEPTH, unit));
        }

        self.depth += 1;
        let result = if self.depth.is_multiple_of(LEVELS_PER_LOOK) {
            stacker::maybe_grow(1 << 20, 8 << 20, || work(self))
        } else {
            work(self)
        };
        self.depth -= 1;
        result
    }

    /// Does `work` with the variables of another body.
    pub(crate) fn within<T>(
        &mut self,
        body: &'a Body,
        context: Context<'_>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer_body = mem::replace(&mut self.body, body);
        let outer_base = mem::replace(&mut self.base, self.stack.len());
        self.push_frame(context);

        let result = work(self);

        self.stack.truncate(self.base);
        self.body = outer_body;
        self.base = outer_base;
        result
    }

    fn push_frame(&mut self, context: Context<'_>) {
        self.steps += self.body.variables.len() as u64 / 4;

        let mut selves = context.selves.iter();
        for variable in &self.body.variables {
            let value = match variable.role {
                VariableRole::Context => selves.next().cloned(),
                VariableRole::Argument(index) => context.arguments.get(index as usize).cloned(),
                VariableRole::Result => context.result.cloned(),
                VariableRole::External => self.store.binding(&variable.name).map(|it| it.1),
                VariableRole::Local => None,
            };
            self.stack.push(value.unwrap_or_default());
        }
    }

    #[inline]
    pub(crate) fn variable(&self, slot: Slot) -> &Value {
        &self.stack[self.base + slot.0 as usize]
    }

    /// The result of an operation that fails.
    pub(crate) fn undefined(&self) -> Value {
        Value::undefined(&self.body.rules)
    }

    /// For the result of a body, which may be of another dialect.
    fn in_own_dialect(&self, value: Value) -> Value {
        if value.is_invalid() {
            self.undefined()
        } else {
            value
        }
    }

    /// The store that has the links and static values of the time that is being read.
    fn state(&self) -> &Store {
        match self.before {
            Some(before) if self.is_in_past => before,
            _ => &self.store,
        }
    }

    /// The object at the time that is being read, unless it does not exist then.
    #[inline]
    pub(crate) fn object(&self, id: ObjectId) -> Option<&Object> {
        if self.is_in_past && self.before.is_none() {
            self.store.get_at_checkpoint(id)
        } else {
            self.state().get(id)
        }
    }

    /// Does `work` on the objects as they were before the operation, if `at_pre` says so.
    #[inline]
    pub(crate) fn at_time<T>(&mut self, at_pre: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        if !at_pre || self.is_in_past {
            work(self)
        } else {
            self.in_past(work)
        }
    }

    /// What has been worked out about one time does not hold for the other.
    #[inline(never)]
    fn in_past<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let memo = mem::take(&mut self.memo);
        self.is_in_past = true;

        let result = work(self);

        self.is_in_past = false;
        self.memo = memo;
        result
    }

    pub(crate) fn store_mut(&mut self) -> &mut Store {
        if !self.memo.is_empty() {
            self.memo = Memo::default();
        }
        self.explanations.clear();
        self.store.to_mut()
    }

    /// Does `work` with an observer, and gives that back.
    pub(crate) fn observed<O: Observer, T>(
        &mut self,
        observer: O,
        work: impl FnOnce(&mut Self) -> T,
    ) -> (O, T) {
        let outer = self.observer.replace(Box::new(observer));
        let result = work(self);

        let own = mem::replace(&mut self.observer, outer);
        let own = own.and_then(|it| (it as Box<dyn Any>).downcast().ok());
        (*own.expect("evaluation puts the observer back"), result)
    }
}

impl<'a> Runtime<'a> for Machine<'a> {
    fn program(&self) -> &'a Program {
        self.program
    }

    #[inline]
    fn body(&self) -> &'a Body {
        self.body
    }

    #[inline]
    fn inspector(&self) -> Inspector<'_> {
        Inspector {
            scope: &self.body.scope,
            rules: &self.body.rules,
            store: &self.store,
        }
    }

    fn patterns(&mut self) -> &mut Patterns {
        &mut self.patterns
    }

    fn random(&mut self) -> &mut Random {
        &mut self.random
    }

    #[inline]
    fn charge(&mut self, steps: usize) -> Outcome<()> {
        self.steps += steps as u64;
        if self.steps < self.next_look {
            Ok(())
        } else {
            self.look_around()
        }
    }

    fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    #[inline]
    fn evaluate(&mut self, node: NodeId) -> Outcome {
        if self.observer.is_some() {
            self.evaluate_observed(node)
        } else {
            self.evaluate_unobserved(node)
        }
    }

    #[inline]
    fn bind(&mut self, slot: Slot, value: Value) {
        self.stack[self.base + slot.0 as usize] = value;
    }

    fn candidates(&mut self, iteration: &Iteration, source: &Value) -> Outcome<Option<Positions>> {
        self.look_up(iteration, source)
    }

    fn comparison(&self, iteration: &Iteration) -> Option<Comparison> {
        self.prepare_comparison(iteration)
    }

    fn compare(&mut self, comparison: &Comparison, element: &Value) -> Option<bool> {
        let truth = self.compare_slot(comparison, element)?;
        self.steps += 1;
        Some(truth)
    }

    fn exists(&self, object: ObjectId) -> bool {
        self.object(object).is_some()
    }

    fn is_new(&self, object: ObjectId) -> bool {
        match self.before {
            Some(before) => before.get(object).is_none(),
            None => self.store.is_after_checkpoint(object),
        }
    }

    fn read(&mut self, object: ObjectId, property: PropertyId) -> Outcome {
        let class = Some(self.store[object].class);
        let ty = &self.body.scope[property].ty;
        self.read_as(class, &Value::Object(object), property, ty)
    }

    fn call(&mut self, this: &Value, operation: OperationId, arguments: &[Value]) -> Outcome {
        let class = self.inspector().class_of(this);
        self.invoke(class, this, operation, arguments)
    }

    fn instances(&mut self, ty: &Type) -> Outcome {
        self.instances_of(ty)
    }
}
