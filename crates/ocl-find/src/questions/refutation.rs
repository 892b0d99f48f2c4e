//! Asks the proofs whether a question is in vain, whatever the number of objects.

use ocl_core::{BodyIndex, InvariantId, Program};
use ocl_semantics::ClassId;

use super::question::{Demand, Question};
use crate::proof::{Premise, refute};

/// Demands that no objects can meet together.
pub(super) fn refutation(question: &Question, must_stop: &dyn Fn() -> bool) -> Option<Vec<Demand>> {
    let program = &*question.program;
    let mut holding: Vec<(BodyIndex, InvariantId)> = Vec::new();
    for &id in &question.holding {
        if context_of(program, id).is_some() {
            holding.push((program[id].condition.body, id));
        }
    }
    let bodies: Vec<BodyIndex> = holding.iter().map(|&(body, _)| body).collect();

    for (demand, class) in wanted_objects(question) {
        if must_stop() {
            return None;
        }
        let failing = match demand {
            Demand::Fails(id) => Some(program[id].condition.body),
            _ => None,
        };
        let Some(premises) = refute(program, class, &bodies, failing) else {
            continue;
        };

        let mut demands = vec![demand];
        for &(body, id) in &holding {
            if premises.contains(&Premise::Constraint(body)) {
                demands.push(Demand::Holds(id));
            }
        }
        for premise in premises {
            if let Premise::Multiplicity(property) = premise {
                demands.push(Demand::Multiplicity(property));
            }
        }
        demands.sort_unstable();
        return Some(demands);
    }
    None
}

/// The demands that ask for an object, each with its class.
fn wanted_objects(question: &Question) -> Vec<(Demand, ClassId)> {
    let mut wanted = Vec::new();
    for &id in &question.failing {
        if let Some(class) = context_of(&question.program, id) {
            wanted.push((Demand::Fails(id), class));
        }
    }
    if let Some(class) = question.focus {
        wanted.push((Demand::Focus, class));
    }
    if let Some(call) = &question.call {
        wanted.push((Demand::Receiver, call.context));
    }
    for (&class, span) in &question.bounds.objects {
        if span.least > 0 {
            wanted.push((Demand::Objects(class), class));
        }
    }
    wanted
}

/// Only for an invariant that the proofs can read.
fn context_of(program: &Program, id: InvariantId) -> Option<ClassId> {
    let body = &program[program[id].condition.body];
    let is_plain = !program[id].is_existential && program[id].minimality.is_empty();
    if !is_plain || !body.is_fully_typed || body.selves.len() != 1 {
        return None;
    }
    let class = body.context_type()?.as_class()?;
    program.scope.has_identity(class).then_some(class)
}
