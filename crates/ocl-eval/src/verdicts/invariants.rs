//! Evaluates an invariant on every object of its context.

use ocl_core::{Body, Equation, Invariant};
use ocl_objects::{ObjectId, Value};

use super::conditions::{failure, first_failing};
use super::verdict::{Failure, Verdict};
use crate::library::Runtime;
use crate::limits::Outcome;
use crate::machine::{Context, Machine, has_same_elements};

/// Explains at most `most` failures.
pub(super) fn judge(machine: &mut Machine<'_>, invariant: &Invariant, most: usize) -> Verdict {
    let body = &machine.program[invariant.condition.body];
    let mut verdict = Verdict::default();

    let outcome = for_each_context(machine, body, |machine, context| {
        if machine.within(body, context, first_failing)?.is_none() {
            verdict.passed += 1;
        } else if !invariant.is_existential {
            verdict.failed += 1;
            if verdict.failures.len() < most {
                let explained = failure(machine, invariant.condition, context)?;
                verdict.failures.extend(explained);
            }
        }
        Ok(())
    });
    verdict.abort = outcome.err();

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
