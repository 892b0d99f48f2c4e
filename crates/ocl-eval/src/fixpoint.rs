//! Gives recursive definitions their least fixpoint (§3.3).
//!
//! A value that is needed while it is being worked out is guessed to be empty. The work is then repeated,
//! each round with the values of the one before as its guesses, until nothing changes.

use ocl_semantics::{ExprId, ExprKind, PropertyId, Type};
use ocl_workspace::Code;
use rustc_hash::FxHashMap;

use crate::limits::{Abort, MAX_ROUNDS, MAX_SIZE, Outcome};
use crate::machine::{Context, Machine};
use crate::value::Value;
use crate::world::Program;

/// The address of a definition's expression, the object, and the arguments.
type Unknown = (usize, Value, Vec<Value>);

#[derive(Default)]
pub(crate) struct Solver {
    solved: FxHashMap<Unknown, Value>,
    solved_size: usize,
    open: FxHashMap<Unknown, Guess>,
    round: usize,
    has_guessed: bool,
    has_changed: bool,
}

struct Guess {
    value: Option<Value>,
    /// The last round that came to it.
    round: usize,
    is_running: bool,
}

impl Solver {
    /// Whether values may rest on a guess, and so must not be kept.
    pub(crate) fn is_guessing(&self) -> bool {
        self.has_guessed
    }

    fn keep(&mut self, unknown: Unknown, value: Value) {
        if self.solved_size > 4 * MAX_SIZE {
            (self.solved, self.solved_size) = Default::default();
        }
        self.solved_size +=
            4 + value.extent().size + unknown.2.iter().map(|it| it.extent().size).sum::<usize>();
        self.solved.insert(unknown, value);
    }
}

/// An equation of an `executable` invariant, taken as the definition of its property.
#[derive(Clone, Copy)]
pub(crate) struct Assumption<'a> {
    pub(crate) property: PropertyId,
    pub(crate) program: Program<'a>,
    pub(crate) value: ExprId,
}

struct Problem<'a, 'p> {
    program: Program<'a>,
    expression: ExprId,
    name: &'p str,
    ty: &'p Type,
    unknown: Unknown,
}

impl<'a> Machine<'a> {
    /// The value that the assumptions give the property, in place of what the snapshot says.
    pub(crate) fn assumed(&mut self, this: &Value, property: PropertyId) -> Outcome<Option<Value>> {
        let applies = |it: &&Assumption<'a>| {
            let typed = it.program.typed;
            it.property == property
                && typed
                    .selves
                    .first()
                    .is_some_and(|&own| self.is_kind_of(this, &typed[own].ty))
        };
        let Some(&Assumption { program, value, .. }) = self.assumptions.iter().find(applies) else {
            return Ok(None);
        };
        let info = &program.scope[property];
        self.solve(program, value, &info.name, this, &[], &info.ty)
            .map(Some)
    }

    pub(crate) fn solve(
        &mut self,
        program: Program<'a>,
        expression: ExprId,
        name: &str,
        this: &Value,
        arguments: &[Value],
        ty: &Type,
    ) -> Outcome {
        self.charge(arguments.iter().map(|it| it.extent().size / 4).sum())?;
        let unknown = (
            std::ptr::from_ref(&program.typed[expression]).addr(),
            this.clone(),
            arguments.to_vec(),
        );
        let problem = Problem {
            program,
            expression,
            name,
            ty,
            unknown,
        };
        let value = match self.memory.solver.solved.get(&problem.unknown) {
            Some(value) => value.clone(),
            None if self.memory.solver.round > 0 => self.visit(&problem)?,
            None => {
                let result = self.settle(&problem);
                let solver = &mut self.memory.solver;
                let (open, last) = (
                    std::mem::take(&mut solver.open),
                    std::mem::take(&mut solver.round),
                );
                solver.has_guessed = false;
                for (unknown, guess) in open
                    .into_iter()
                    .filter(|(_, guess)| result.is_ok() && guess.round == last)
                {
                    guess
                        .value
                        .into_iter()
                        .for_each(|value| solver.keep(unknown.clone(), value));
                }
                result?
            }
        };
        Ok(self.in_own_logic(value))
    }

    fn settle(&mut self, problem: &Problem<'a, '_>) -> Outcome {
        loop {
            let solver = &mut self.memory.solver;
            solver.round += 1;
            solver.has_changed = false;
            let result = self.visit(problem);
            let solver = &self.memory.solver;
            let reason = match result {
                Ok(value) if !solver.has_guessed || !solver.has_changed => return Ok(value),
                Ok(_) if solver.round <= MAX_ROUNDS + solver.open.len() => continue,
                Ok(_) => format!("it still changes after {} rounds", solver.round),
                Err(abort) if abort.code() == Code::LimitExceeded && solver.round > 2 => {
                    format!("it changes until {}", abort.message())
                }
                Err(abort) => return Err(abort),
            };
            return Err(self.no_fixpoint(problem, &reason));
        }
    }

    fn visit(&mut self, problem: &Problem<'a, '_>) -> Outcome {
        let solver = &mut self.memory.solver;
        let round = solver.round;
        let guess = solver.open.entry(problem.unknown.clone()).or_insert(Guess {
            value: None,
            round: 0,
            is_running: false,
        });
        if guess.round == round {
            solver.has_guessed |= guess.is_running;
            return match guess.value.clone() {
                Some(value) => Ok(value),
                None if problem.ty.element().is_some() => Ok(self.shaped(Vec::new(), problem.ty)),
                None => Err(self.no_fixpoint(
                    problem,
                    "it needs its own value, and only a collection has a least one",
                )),
            };
        }
        (guess.round, guess.is_running) = (round, true);
        let (_, this, arguments) = &problem.unknown;
        let value = self.within(problem.program, Context::of(this, arguments), |it| {
            it.bind_lets_around(problem.expression)?;
            it.evaluate(problem.expression)
        })?;
        let solver = &mut self.memory.solver;
        if !solver.has_guessed {
            solver.open.remove(&problem.unknown);
            solver.keep(problem.unknown.clone(), value.clone());
        } else if let Some(guess) = solver.open.get_mut(&problem.unknown) {
            guess.is_running = false;
            if !guess
                .value
                .as_ref()
                .is_some_and(|old| has_same_elements(old, &value))
            {
                (guess.value, solver.has_changed) = (Some(value.clone()), true);
            }
        }
        Ok(value)
    }

    /// An invariant's equation may stand inside `let`s.
    fn bind_lets_around(&mut self, inner: ExprId) -> Outcome<()> {
        let typed = self.code.typed;
        let encloses = |&id: &ExprId| matches!(typed[id].kind, ExprKind::Let { body, .. } if typed[body].range.contains_range(typed[inner].range));
        let mut lets = typed
            .expression_ids()
            .rev()
            .take_while(|&id| id > inner)
            .filter(encloses);
        lets.try_for_each(|id| self.tail(id).map(drop))
    }

    fn no_fixpoint(&self, problem: &Problem<'a, '_>, reason: &str) -> Abort {
        let object = self.show_briefly(&problem.unknown.1);
        Abort::new(
            Code::NoFixpoint,
            format!("`{}` has no fixpoint for {object}: {reason}", problem.name),
        )
    }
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
