//! Walks a typed expression and gives its value.

use std::borrow::Cow;
use std::sync::{Arc, LazyLock};

use ocl_model::Name;
use ocl_semantics::{ClassId, ExprId, ExprKind, PropertyId, Variable, VariableId, VariableKind};
use ocl_workspace::{Db, File};
use rustc_hash::FxHashMap;

use crate::collection::SMALL;
use crate::dispatch::Dispatch;
use crate::fixpoint::{Assumption, Solver};
use crate::limits::*;
use crate::reuse::Reuse;
use crate::script::Run;
use crate::state_machines::tested_state;
use crate::store::{Object, ObjectId, Store};
use crate::value::Value;
use crate::world::{Prepared, Program, World, scope_in};

/// How many steps pass between two looks at whether an edit has cancelled the work.
const STEPS_PER_LOOK: u64 = 10_000;
/// More than anyone is shown.
const MAX_WATCHED: usize = 100;

pub(crate) struct Machine<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) world: World<'a>,
    /// Only a snapshot that is being made is owned.
    pub(crate) store: Cow<'a, Store>,
    /// The running body.
    pub(crate) code: Program<'a>,
    /// The variables of all running bodies. Those of the innermost start at `base`.
    stack: Vec<Value>,
    base: usize,
    steps: u64,
    next_look: u64,
    depth: u32,
    /// Under `@pre`, the objects are read as they were before the innermost operation.
    pub(crate) is_in_past: bool,
    pub(crate) memory: Memory,
    pub(crate) dispatch: Dispatch<'a>,
    pub(crate) run: Run<'a>,
    pub(crate) assumptions: Vec<Assumption<'a>>,
    pub(crate) patterns: FxHashMap<(Name, bool), Option<regex::Regex>>,
    pub(crate) watched: Vec<Value>,
}

/// What has been worked out about the objects as they are now.
#[derive(Default)]
pub(crate) struct Memory {
    pub(crate) solver: Solver,
    pub(crate) instances: FxHashMap<ClassId, Value>,
    /// The navigations that reach many objects.
    pub(crate) navigations: FxHashMap<(ObjectId, PropertyId), Value>,
    /// By the addresses of an expression and of its source. Holding the source keeps its address taken.
    expressions: FxHashMap<(usize, usize), (Value, Value)>,
    expressions_size: usize,
}

/// What a body's context variables stand for.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context<'v> {
    /// One value for `self`, or one for each name of `context a, b : T`.
    pub(crate) selves: &'v [Value],
    pub(crate) arguments: &'v [Value],
    pub(crate) result: Option<&'v Value>,
}

impl<'v> Context<'v> {
    pub(crate) fn of(this: &'v Value, arguments: &'v [Value]) -> Context<'v> {
        Context {
            selves: std::slice::from_ref(this),
            arguments,
            result: None,
        }
    }
}

impl<'a> Machine<'a> {
    /// Values are printed in the dialect of `file`.
    pub(crate) fn new(
        db: &'a dyn Db,
        world: World<'a>,
        file: File,
        store: Cow<'a, Store>,
    ) -> Machine<'a> {
        static NOTHING: LazyLock<Prepared> = LazyLock::new(Prepared::default);
        Machine {
            db,
            world,
            store,
            code: Program::new(scope_in(db, world, file), &NOTHING),
            stack: Vec::new(),
            base: 0,
            steps: 0,
            next_look: 0,
            depth: 0,
            is_in_past: false,
            memory: Memory::default(),
            dispatch: Dispatch::default(),
            run: Run::default(),
            assumptions: Vec::new(),
            patterns: FxHashMap::default(),
            watched: Vec::new(),
        }
    }

    pub(crate) fn charge(&mut self, steps: usize) -> Outcome<()> {
        self.steps += steps as u64;
        if self.steps < self.next_look {
            Ok(())
        } else {
            self.look_around()
        }
    }

    #[cold]
    fn look_around(&mut self) -> Outcome<()> {
        self.db.unwind_if_revision_cancelled();
        // A script that makes objects in an endless loop must not earn steps by that.
        let objects = if let Cow::Borrowed(store) = self.store {
            store.count()
        } else {
            0
        };
        let allowed = MAX_STEPS + STEPS_PER_OBJECT * u64::from(objects);
        if self.steps > allowed {
            return Err(Abort::limit("the evaluation takes", allowed, "steps"));
        }
        self.next_look = self.steps + STEPS_PER_LOOK;
        Ok(())
    }

    /// Goes one level down. The stack grows as needed, so the limit is the same on every thread.
    pub(crate) fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.charge(1)?;
        if self.depth >= MAX_DEPTH {
            return Err(Abort::limit(
                "a recursion nests",
                MAX_DEPTH,
                "expressions deep",
            ));
        }
        self.depth += 1;
        let result = stacker::maybe_grow(512 << 10, 4 << 20, || work(self));
        self.depth -= 1;
        result
    }

    /// Does `work` with the variables of another body.
    pub(crate) fn within<T>(
        &mut self,
        code: Program<'a>,
        context: Context<'_>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (outer, base) = (
            std::mem::replace(&mut self.code, code),
            std::mem::replace(&mut self.base, self.stack.len()),
        );
        let (mut selves, store) = (context.selves.iter(), &self.store);
        self.steps += code.typed.variables.len() as u64 / 4;
        self.stack
            .extend(code.typed.variables.iter().map(|variable| {
                let given = match variable.kind {
                    VariableKind::Context => selves.next(),
                    VariableKind::Parameter(index) | VariableKind::Participant(index) => {
                        context.arguments.get(index as usize)
                    }
                    VariableKind::Result => context.result,
                    VariableKind::External => {
                        return store.binding(&variable.name).map_or(Value::Null, |it| it.1);
                    }
                    _ => None,
                };
                given.cloned().unwrap_or_default()
            }));
        let result = work(self);
        self.stack.truncate(self.base);
        (self.code, self.base) = (outer, base);
        result
    }

    pub(crate) fn variable(&self, id: VariableId) -> &Value {
        &self.stack[self.base + id.0 as usize]
    }

    pub(crate) fn bind(&mut self, id: VariableId, value: Value) {
        self.stack[self.base + id.0 as usize] = value;
    }

    /// The result of an operation that fails.
    pub(crate) fn undefined(&self) -> Value {
        if self.code.scope.rules.has_invalid {
            Value::Invalid
        } else {
            Value::Null
        }
    }

    /// The object at the time that is being read, unless it does not exist then.
    pub(crate) fn object(&self, id: ObjectId) -> Option<&Object> {
        let object = match self.store.pasts.last().filter(|_| self.is_in_past) {
            Some(past) if id.0 >= past.count => return None,
            Some(past) => past.changed.get(&id).unwrap_or(&self.store[id]),
            None => &self.store[id],
        };
        (!object.is_destroyed).then_some(object)
    }

    /// Does `work` on the objects as they were before the operation, if `at_pre` says so.
    pub(crate) fn at_time<T>(&mut self, at_pre: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        if !at_pre || self.is_in_past {
            return work(self);
        }
        self.is_in_past = true;
        let result = self.afresh(work);
        self.is_in_past = false;
        result
    }

    /// Does `work` without what has been worked out so far, and keeps nothing of it.
    #[inline(never)]
    pub(crate) fn afresh<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let memory = std::mem::take(&mut self.memory);
        let result = work(self);
        self.memory = memory;
        result
    }

    pub(crate) fn change(&mut self) -> &mut Store {
        self.memory = Memory::default();
        self.store.to_mut()
    }

    pub(crate) fn evaluate(&mut self, id: ExprId) -> Outcome {
        match (
            self.code.reuse.get(id.0 as usize),
            &self.code.typed[id].kind,
        ) {
            (Some(Reuse::Watched), _) => {
                let value = self.nested(|this| this.compute(id))?;
                self.watched
                    .extend((self.watched.len() < MAX_WATCHED).then(|| value.clone()));
                Ok(value)
            }
            (_, ExprKind::Variable(variable)) => Ok(self.variable(*variable).clone()),
            (_, ExprKind::Literal(literal)) => self.literal(literal),
            (Some(Reuse::Always), _) => self.remembered(id, &Value::Null, |this| {
                this.nested(|this| this.compute(id))
            }),
            _ => self.nested(|this| this.compute(id)),
        }
    }

    pub(crate) fn evaluate_all(&mut self, ids: &[ExprId]) -> Outcome<Vec<Value>> {
        ids.iter().map(|&id| self.evaluate(id)).collect()
    }

    /// Does `work` once for each large source that something else holds too, if the expression allows that.
    pub(crate) fn per_source(
        &mut self,
        id: ExprId,
        source: &Value,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let is_shared = matches!(source, Value::Collection(it) if it.items().len() > SMALL && Arc::strong_count(it) > 1);
        if is_shared && self.code.reuse.get(id.0 as usize) == Some(&Reuse::PerSource) {
            return self.remembered(id, source, work);
        }
        work(self)
    }

    fn remembered(
        &mut self,
        id: ExprId,
        source: &Value,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let address = source
            .as_collection()
            .map_or(0, |it| std::ptr::from_ref(it).addr());
        let key = (std::ptr::from_ref(&self.code.typed[id]).addr(), address);
        if let Some((_, value)) = self.memory.expressions.get(&key) {
            return Ok(value.clone());
        }
        let value = work(self)?;
        let memory = &mut self.memory;
        if memory.expressions_size > MAX_SIZE {
            (memory.expressions, memory.expressions_size) = Default::default();
        }
        if !memory.solver.is_guessing() {
            memory.expressions_size += 1 + source.extent().size + value.extent().size;
            memory
                .expressions
                .insert(key, (source.clone(), value.clone()));
        }
        Ok(value)
    }

    fn compute(&mut self, id: ExprId) -> Outcome {
        let expr = &self.code.typed[id];
        match &expr.kind {
            ExprKind::Property { .. } => self.property(expr),
            ExprKind::Library {
                source,
                arguments,
                reach,
                ..
            } if let Some(state) = tested_state(self.code.typed, arguments) => {
                self.is_in_state(*source, state, *reach)
            }
            ExprKind::Library {
                source,
                operation,
                arguments,
                reach,
            } => self.library_call(id, *source, operation, arguments, *reach),
            ExprKind::Iteration(iteration) => self.iteration(id, iteration),
            ExprKind::Call {
                source,
                operation,
                arguments,
                reach,
            } => self.call(*source, *operation, arguments, *reach),
            ExprKind::LocalCall {
                function,
                arguments,
            } => self.local_call(*function, arguments),
            ExprKind::If { .. } | ExprKind::Let { .. } => match self.tail(id)? {
                Some(tail) => self.evaluate(tail),
                None => Ok(self.undefined()),
            },
            _ => self.construct(expr),
        }
    }

    /// The branch that an `if` takes, or the body of a `let` once its variable has its value.
    pub(crate) fn tail(&mut self, id: ExprId) -> Outcome<Option<ExprId>> {
        let typed = self.code.typed;
        Ok(match typed[id].kind {
            ExprKind::If {
                condition,
                then,
                otherwise,
            } => self
                .evaluate(condition)?
                .as_boolean()
                .and_then(|truth| if truth { Some(then) } else { otherwise }),
            ExprKind::Let { variable, body } => {
                let is_function = matches!(typed[variable].kind, VariableKind::Function { .. });
                if let Some(value) = typed[variable].value.filter(|_| !is_function) {
                    let value = self.evaluate(value)?;
                    self.bind(variable, value);
                }
                Some(body)
            }
            _ => None,
        })
    }

    /// The function gets a copy of the variables, since it may call itself.
    fn local_call(&mut self, function: VariableId, arguments: &[ExprId]) -> Outcome {
        let Variable {
            kind: VariableKind::Function { parameters },
            value: Some(body),
            ..
        } = &self.code.typed[function]
        else {
            return Err(mistake());
        };
        let arguments = self.evaluate_all(arguments)?;
        let outer = std::mem::replace(&mut self.base, self.stack.len());
        self.stack.extend_from_within(outer..);
        parameters
            .iter()
            .zip(arguments)
            .for_each(|(&parameter, value)| self.bind(parameter, value));
        let result = self
            .charge(self.base - outer)
            .and_then(|()| self.evaluate(*body));
        self.stack.truncate(self.base);
        self.base = outer;
        result
    }
}

/// For what the type checker could not make sense of.
pub(crate) fn mistake() -> Abort {
    Abort::unknowable("it uses a name that could not be resolved")
}
