//! Evaluates an invariant on every object of its context.

use std::thread;

use ocl_core::{Body, Equation, Invariant};
use ocl_objects::{ObjectId, Value};
use ocl_workspace::Code;

use super::conditions::{failure, first_failing, unexplained};
use super::threads::add_in_parallel;
use super::verdict::{Failure, Verdict};
use crate::library::Runtime;
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine, has_same_elements};

/// The first objects fill the caches, and the next tell what each further one will cost.
const WARM_UP: usize = 2;
const SAMPLE: usize = 14;

/// A thread is started only for this many steps, and for this many times those of its warming up.
const STEPS_PER_THREAD: u64 = 5_000_000;
const WARM_UPS_PER_THREAD: u64 = 8;

/// How an invariant has fared so far.
pub(super) struct Tally {
    /// How many of the failing objects are kept.
    pub(super) most: usize,
    /// No further object can be judged.
    pub(super) is_cut_short: bool,
    failing: Vec<Vec<Value>>,
    verdict: Verdict,
}

impl Tally {
    pub(super) fn new(most: usize) -> Tally {
        Tally {
            most,
            is_cut_short: false,
            failing: Vec::new(),
            verdict: Verdict::default(),
        }
    }

    /// What cannot be known about one object says nothing about the next, so the work goes on.
    fn add<'a>(&mut self, machine: &mut Machine<'a>, body: &'a Body, context: Context<'_>) {
        match machine.within(body, context, first_failing) {
            Ok(None) => self.verdict.passed += 1,
            Ok(Some(_)) => {
                self.verdict.failed += 1;
                if self.failing.len() < self.most {
                    self.failing.push(context.selves.to_vec());
                }
            }
            Err(abort) => self.add_abort(abort),
        }
    }

    fn add_abort(&mut self, abort: Abort) {
        self.is_cut_short = abort.code() != Code::NotEvaluated;
        if self.is_cut_short || self.verdict.abort.is_none() {
            self.verdict.abort = Some(abort);
        }
    }

    pub(super) fn add_each<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        body: &'a Body,
        objects: &[Value],
    ) {
        for object in objects {
            if self.is_cut_short {
                return;
            }
            self.add(machine, body, Context::of(object, &[]));
        }
    }

    /// For objects that come after this one's.
    pub(super) fn append(&mut self, later: Tally) {
        if self.is_cut_short {
            return;
        }

        self.verdict.passed += later.verdict.passed;
        self.verdict.failed += later.verdict.failed;
        self.failing.extend(later.failing);
        self.failing.truncate(self.most);
        if let Some(abort) = later.verdict.abort {
            self.add_abort(abort);
        }
    }

    fn add_all<'a>(&mut self, machine: &mut Machine<'a>, body: &'a Body) -> Outcome<()> {
        let (Some(ty), [_]) = (body.context_type(), body.selves.as_slice()) else {
            return for_each_context(machine, body, |machine, context| {
                self.add(machine, body, context);
                match &self.verdict.abort {
                    Some(abort) if self.is_cut_short => Err(abort.clone()),
                    _ => Ok(()),
                }
            });
        };

        let instances = machine.instances(ty)?;
        let objects = instances.elements();
        let (first, rest) = objects.split_at(objects.len().min(WARM_UP));
        let (sample, rest) = rest.split_at(rest.len().min(SAMPLE));

        self.add_each(machine, body, first);
        let warm_up = machine.steps();
        self.add_each(machine, body, sample);
        let expected =
            ((machine.steps() - warm_up) / SAMPLE as u64).saturating_mul(rest.len() as u64);

        let wanted = expected / STEPS_PER_THREAD.max(warm_up.saturating_mul(WARM_UPS_PER_THREAD));
        let cores = || thread::available_parallelism().map_or(1, usize::from);
        if wanted > 1 && expected < machine.step_limit && !self.is_cut_short && cores() > 1 {
            let threads = cores().min(wanted as usize);
            add_in_parallel(machine, body, rest, threads, self);
        } else {
            self.add_each(machine, body, rest);
        }
        Ok(())
    }
}

/// Explains at most `most` failures. Finding them may take `steps`, and explaining them the
/// machine's own limit.
pub(super) fn judge(
    machine: &mut Machine<'_>,
    invariant: &Invariant,
    most: usize,
    steps: u64,
) -> Verdict {
    let body = &machine.program[invariant.condition.body];
    let own_limit = machine.step_limit;

    let mut tally = Tally::new(most);
    machine.restart(steps.min(own_limit));
    if let Err(abort) = tally.add_all(machine, body) {
        tally.add_abort(abort);
    }
    machine.restart(own_limit);

    let mut verdict = tally.verdict;
    if invariant.is_existential {
        verdict.failed = 0;
        verdict.abort = verdict.abort.filter(|_| verdict.passed == 0);
    } else {
        for selves in &tally.failing {
            let context = Context {
                selves,
                ..Context::default()
            };
            let explained = failure(machine, invariant.condition, context)
                .ok()
                .flatten();
            let failure = explained.unwrap_or_else(|| unexplained(machine, selves));
            verdict.failures.push(failure);
        }
    }

    if invariant.is_existential && verdict.passed == 0 && verdict.abort.is_none() {
        verdict.record(Ok(Some(Failure {
            subject: "every object".to_owned(),
            ..Failure::default()
        })));
    }

    if verdict.holds() && !invariant.minimality.is_empty() {
        return judge_minimality(machine, invariant);
    }
    verdict
}

/// Each object of the body's context, or each combination if that names several.
pub(crate) fn for_each_context<'a>(
    machine: &mut Machine<'a>,
    body: &Body,
    mut visit: impl FnMut(&mut Machine<'a>, Context<'_>) -> Outcome<()>,
) -> Outcome<()> {
    let Some(ty) = body.context_type() else {
        return visit(machine, Context::default());
    };
    let instances = machine.instances(ty)?;
    let objects = instances.elements();
    let Some(last) = objects.len().checked_sub(1) else {
        return Ok(());
    };

    let mut positions = vec![0; body.selves.len()];
    let mut selves = Vec::new();
    loop {
        selves.clear();
        selves.extend(positions.iter().map(|&position| objects[position].clone()));
        machine.charge(selves.len())?;

        let context = Context {
            selves: &selves,
            ..Context::default()
        };
        visit(machine, context)?;

        let Some(index) = positions.iter().rposition(|&position| position < last) else {
            return Ok(());
        };
        positions[index] += 1;
        positions[index + 1..].fill(0);
    }
}

/// The objects solve the equations. This asks whether they are the least solution.
fn judge_minimality(machine: &mut Machine<'_>, invariant: &Invariant) -> Verdict {
    let program = machine.program;
    let body = &program[invariant.condition.body];

    let mut solver = Machine::new(program, machine.store.clone(), machine.interrupt);
    let mut own = Vec::new();
    for it in &invariant.minimality {
        let equation = &program[it.body].equations[it.equation];
        solver.assumptions.push((&program[it.body], equation));
        if it.body == invariant.condition.body {
            own.push(equation);
        }
    }

    let mut verdict = Verdict::default();
    let outcome = for_each_context(machine, body, |machine, context| {
        let mut failure = None;
        if let Some(object) = context.selves.last().and_then(Value::as_object) {
            for equation in &own {
                failure = failure.or(excess(machine, &mut solver, body, equation, object)?);
            }
        }
        verdict.record(Ok(failure));
        Ok(())
    });

    verdict.abort = outcome.err();
    verdict
}

fn excess(
    machine: &mut Machine<'_>,
    solver: &mut Machine<'_>,
    body: &Body,
    equation: &Equation,
    object: ObjectId,
) -> Outcome<Option<Failure>> {
    let actual = machine.read(object, equation.property)?;
    let least = solver.read(object, equation.property)?;
    if has_same_elements(&actual, &least) {
        return Ok(None);
    }

    let actual = machine.inspector().show_briefly(&actual);
    let least = machine.inspector().show_briefly(&least);
    let text = format!("{actual} is not the least solution, {least}");
    Ok(Some(Failure {
        subject: machine.store[object].name.to_string(),
        objects: vec![object],
        place: Some(machine.store[object].range),
        parts: vec![(body.source_map.range(equation.read), text)],
        ..Failure::default()
    }))
}
