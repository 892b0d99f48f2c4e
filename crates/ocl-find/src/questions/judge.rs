//! Has the evaluator confirm what the solver found. No objects are shown that it has not accepted.

use std::slice;

use ocl_core::{BodyIndex, Implementation, InvariantId};
use ocl_eval::{Context, Evaluator, Snapshot, Verdict};
use ocl_objects::{ObjectId, Store, Value};
use ocl_workspace::Severity;

use super::question::Question;
use crate::example::Solution;

/// The invariants that fail, each with the objects that it fails for.
type Broken = Vec<(InvariantId, Vec<ObjectId>)>;

/// Gives the solution with what only running it shows, or else the reason why it is none.
pub(super) fn judge(question: &Question, mut solution: Solution) -> Result<Solution, String> {
    let program = &*question.program;
    let before = solution.objects.store(&program.scope);
    let evaluator = Evaluator::new(program, &before);
    require_valid(&evaluator)?;
    solution.broken = judge_objects(question, &before, solution.witness)?;

    let (Some(call), Some(receiver)) = (&mut solution.call, solution.witness) else {
        return Ok(solution);
    };
    let invocation = ocl_eval::Call {
        this: Value::Object(receiver),
        operation: call.operation,
        arguments: call.arguments.clone(),
    };
    require(&evaluator.preconditions(&invocation), "a precondition")?;

    if let Some(Implementation::Body(body)) =
        program.implementation(Some(before[receiver].class), call.operation)
        && program[body].value.is_some()
    {
        call.result = evaluator
            .value(body, invocation.context())
            .map_err(|abort| abort.message().to_owned())?;
    }

    let after = call.after.store(&program.scope);
    let evaluator = Evaluator::new(program, &after).with_before(&before);
    require_valid(&evaluator)?;
    require(
        &evaluator.postconditions(&invocation, Some(&call.result)),
        "a postcondition",
    )?;
    solution.broken = judge_after_call(question, &after)?;
    Ok(solution)
}

/// The same for the objects that the printed script makes.
pub(crate) fn judge_script(
    question: &Question,
    solution: &Solution,
    snapshot: &Snapshot,
) -> Result<(), String> {
    if let Some(error) = snapshot
        .diagnostics()
        .into_iter()
        .find(|it| it.severity == Severity::Error)
    {
        return Err(error.message);
    }
    if !snapshot.keeps_contracts() {
        return Err("the call does not meet its contract".to_owned());
    }

    let witness = solution
        .witness
        .and_then(|id| snapshot.store.named(solution.objects.name(id)));
    let judged = match solution.call {
        Some(_) => judge_after_call(question, &snapshot.store),
        None => judge_objects(question, &snapshot.store, witness),
    };
    judged.map(|_| ())
}

fn require_valid(evaluator: &Evaluator<'_>) -> Result<(), String> {
    let problems = evaluator
        .model_problems()
        .map_err(|abort| abort.message().to_owned())?;
    problems
        .into_iter()
        .next()
        .map_or(Ok(()), |problem| Err(problem.message))
}

fn judge_objects(
    question: &Question,
    store: &Store,
    witness: Option<ObjectId>,
) -> Result<Broken, String> {
    let evaluator = Evaluator::new(&question.program, store);
    for &id in &question.holding {
        require(&evaluator.invariant(id), "an invariant")?;
    }
    for &body in &question.conditions {
        require_truth(&evaluator, body, Context::default(), true)?;
    }
    if let Some(difference) = question.difference {
        let this = witness.map_or(Value::Null, Value::Object);
        let context = Context {
            selves: slice::from_ref(&this),
            ..Context::default()
        };
        require_truth(&evaluator, difference.holds, context, true)?;
        require_truth(&evaluator, difference.fails, context, false)?;
    }

    let broken = broken_among(&evaluator, &question.failing)?;
    if broken.len() < question.failing.len() {
        return Err("the invariant that is to fail holds".to_owned());
    }
    Ok(broken)
}

fn judge_after_call(question: &Question, store: &Store) -> Result<Broken, String> {
    let evaluator = Evaluator::new(&question.program, store);
    let wanted = question
        .call
        .as_ref()
        .map_or(&[][..], |call| &call.breaks_one_of);
    let broken = broken_among(&evaluator, &question.holding)?;

    if wanted.is_empty() && !broken.is_empty() {
        return Err("an invariant fails after the call".to_owned());
    }
    if !wanted.is_empty() && !broken.iter().any(|(id, _)| wanted.contains(id)) {
        return Err("the invariant still holds after the call".to_owned());
    }
    Ok(broken)
}

fn broken_among(evaluator: &Evaluator<'_>, invariants: &[InvariantId]) -> Result<Broken, String> {
    let mut broken = Vec::new();
    for &id in invariants {
        let verdict = evaluator.invariant(id);
        if let Some(abort) = verdict.abort {
            return Err(abort.message().to_owned());
        }
        if verdict.failed > 0 {
            broken.push((
                id,
                verdict
                    .failures
                    .into_iter()
                    .flat_map(|failure| failure.objects)
                    .collect(),
            ));
        }
    }
    Ok(broken)
}

fn require(verdict: &Verdict, what: &str) -> Result<(), String> {
    match (&verdict.abort, verdict.failures.first()) {
        (Some(abort), _) => Err(abort.message().to_owned()),
        (None, Some(failure)) => Err(format!("{what} fails for {}", failure.subject)),
        (None, None) if verdict.holds() => Ok(()),
        (None, None) => Err(format!("{what} fails")),
    }
}

fn require_truth(
    evaluator: &Evaluator<'_>,
    body: BodyIndex,
    context: Context<'_>,
    truth: bool,
) -> Result<(), String> {
    let value = evaluator
        .value(body, context)
        .map_err(|abort| abort.message().to_owned())?;
    if (value == Value::Boolean(true)) != truth {
        return Err(format!(
            "a condition is {}",
            evaluator.inspector().show_briefly(&value)
        ));
    }
    Ok(())
}
