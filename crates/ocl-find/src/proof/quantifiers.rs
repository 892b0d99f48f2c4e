//! Iterators over collections of any size.
//!
//! A quantifier that is decided has an element that decides it, which gets a name. What a quantifier says
//! of all elements is then applied to each element that has a name.

use ocl_core::{BodyIndex, Iteration};
use ocl_semantics::{IteratorOp, Type};

use super::theory::{Premise, Unknown};
use super::translation::{Run, Translator};
use crate::circuit::Bit;
use crate::encode::Moment;
use crate::symbolic::Term;

/// How often what is known of all elements and objects is applied to those that have come up since.
const ROUNDS: usize = 3;

/// What an iteration says of each element of its source.
#[derive(Clone)]
pub(super) struct Rule {
    run: Run,
    iteration: Iteration,
    source: usize,
    is_source_defined: Bit,
    result: Unknown,
    /// How many of the source's members it has been applied to.
    applied: usize,
}

pub(super) fn iteration(
    translator: &mut Translator<'_>,
    run: &mut Run,
    iteration: &Iteration,
    ty: &Type,
) -> Unknown {
    let c = translator.theory.c;
    let body = &translator.theory.program[run.body];
    let source = translator.value(run, iteration.source);
    let mut result = translator.theory.any(ty, body.rules.has_invalid);
    let (Some(collection), false) = (source.collection, iteration.access.is_safe) else {
        return result;
    };

    let is_defined = source.term.is_defined(c);
    translator
        .theory
        .implies(!is_defined, !result.term.is_defined(c));
    if let Some((accumulator, first)) = iteration.accumulator {
        translator.value(run, first);
        run.variables[accumulator.0 as usize] = Some(
            translator
                .theory
                .any(&body[accumulator].ty, body.rules.has_invalid),
        );
    }
    if run.path.is_some() {
        let is_member = c.and(is_defined, c.input());
        bind_new_members(translator, run, iteration, collection, is_member);
        result.varies = translator.value_if(run, iteration.body, is_member).varies | source.varies;
    }

    let mut silent = Run {
        path: None,
        ..run.clone()
    };
    match iteration.op {
        IteratorOp::ForAll | IteratorOp::Exists => add_witness(
            translator,
            &mut silent,
            iteration,
            collection,
            is_defined,
            &result,
        ),
        IteratorOp::Select | IteratorOp::Reject => {
            add_sample(translator, &mut silent, iteration, collection, &result)
        }
        _ => return result,
    }

    translator.rules.push(Rule {
        run: silent,
        iteration: iteration.clone(),
        source: collection,
        is_source_defined: is_defined,
        result: result.clone(),
        applied: 0,
    });
    result
}

fn bind_new_members(
    translator: &mut Translator<'_>,
    run: &mut Run,
    iteration: &Iteration,
    collection: usize,
    is_member: Bit,
) -> Option<Unknown> {
    let mut last = None;
    for &(variable, _) in &iteration.iterators {
        last = Some(translator.theory.new_member(collection, is_member));
        run.variables[variable.0 as usize] = last.clone();
    }
    last
}

/// The body's value as the iterator takes it.
fn condition(translator: &mut Translator<'_>, run: &mut Run, iteration: &Iteration) -> Term {
    let value = translator.value(run, iteration.body);
    let term = translator.as_boolean(&value);
    if translator.theory.program[run.body]
        .rules
        .undefined_conditions_fail
    {
        return term.is(translator.theory.c, true).into();
    }
    term
}

/// Unless a quantifier has its value for the empty collection, some element is the reason.
fn add_witness(
    translator: &mut Translator<'_>,
    run: &mut Run,
    iteration: &Iteration,
    collection: usize,
    is_defined: Bit,
    result: &Unknown,
) {
    let c = translator.theory.c;
    let decisive = iteration.op == IteratorOp::Exists;
    let has_witness = c.and(is_defined, !result.term.is(c, !decisive));

    bind_new_members(translator, run, iteration, collection, has_witness);
    let value = condition(translator, run, iteration);
    let is_reason = c.choose(
        result.term.is_defined(c),
        value.is(c, decisive),
        !value.is_defined(c),
    );
    translator.theory.implies(has_witness, is_reason);
}

/// A selection that is not empty has an element, which its source has too.
fn add_sample(
    translator: &mut Translator<'_>,
    run: &mut Run,
    iteration: &Iteration,
    source: usize,
    result: &Unknown,
) {
    let c = translator.theory.c;
    let Some(selection) = result.collection else {
        return;
    };
    let theory = &mut translator.theory;
    let is_defined = result.term.is_defined(c);
    let is_filled = c.and(is_defined, theory.is_filled(selection));

    theory.collections[selection].holds_objects_at = theory.collections[source].holds_objects_at;
    theory.collections[selection].has_sample = true;
    theory.implies(
        is_defined,
        !theory.order.is_less(
            theory.collections[source].size,
            theory.collections[selection].size,
        ),
    );

    if let Some(sample) = bind_new_members(translator, run, iteration, source, is_filled) {
        let is_kept =
            condition(translator, run, iteration).is(c, iteration.op == IteratorOp::Select);
        translator.theory.implies(is_filled, is_kept);
        translator.theory.add_member(selection, is_filled, sample);
    }
}

/// Applies the iterations to their sources' members, and each invariant to the objects of its class.
pub(super) fn saturate(translator: &mut Translator<'_>, invariants: &[BodyIndex]) {
    let mut objects_done = 0;
    for _ in 0..ROUNDS {
        let objects = translator.theory.objects[objects_done..].to_vec();
        objects_done += objects.len();
        for known in objects {
            for &invariant in invariants {
                let program = translator.theory.program;
                let context = program[invariant].context_type().and_then(Type::as_class);
                if context.is_some_and(|it| program.scope.model.is_subclass(known.class, it))
                    && !translator.theory.has_enough()
                {
                    assume(
                        translator,
                        invariant,
                        known.exists,
                        &known.object,
                        known.moment,
                    );
                }
            }
        }

        for index in 0..translator.rules.len() {
            apply_rule(translator, index);
        }
    }
}

/// Makes the constraint a premise, where the condition holds. It gives whether the constraint holds.
pub(super) fn assume(
    translator: &mut Translator<'_>,
    constraint: BodyIndex,
    condition: Bit,
    this: &Unknown,
    moment: Moment,
) -> Bit {
    let mut run = translator.start(constraint, Some(this), moment);
    let holds = translator.holds(&mut run);
    let is_assumed = translator.theory.premise(Premise::Constraint(constraint));
    translator
        .theory
        .implies(translator.theory.c.and(is_assumed, condition), holds);
    holds
}

fn apply_rule(translator: &mut Translator<'_>, index: usize) {
    let c = translator.theory.c;
    let Rule {
        mut run,
        iteration,
        source,
        is_source_defined,
        result,
        applied,
    } = translator.rules[index].clone();

    if !translator.theory.collections[source].has_sample && !translator.theory.has_enough() {
        translator.theory.collections[source].has_sample = true;
        translator.theory.new_member(
            source,
            c.and(is_source_defined, translator.theory.is_filled(source)),
        );
    }
    let members = translator.theory.collections[source].members[applied..].to_vec();
    translator.rules[index].applied += members.len();

    for (is_member, element) in members {
        if translator.theory.has_enough() {
            return;
        }
        let body = &translator.theory.program[run.body];
        for &(variable, _) in &iteration.iterators {
            run.variables[variable.0 as usize] = Some(translator.as_read_in(body, element.clone()));
        }
        let value = condition(translator, &mut run, &iteration);
        let is_member = c.and(is_member, is_source_defined);

        match result.collection {
            Some(selection) => {
                let is_kept = value.is(c, iteration.op == IteratorOp::Select);
                translator.theory.add_member(
                    selection,
                    c.all([is_member, is_kept, result.term.is_defined(c)]),
                    element,
                );
            }
            None if matches!(iteration.op, IteratorOp::Select | IteratorOp::Reject) => {}
            None => {
                let decisive = iteration.op == IteratorOp::Exists;
                translator.theory.implies(
                    c.and(is_member, value.is(c, decisive)),
                    result.term.is(c, decisive),
                );
                translator.theory.implies(
                    c.and(is_member, result.term.is(c, !decisive)),
                    value.is(c, !decisive),
                );
            }
        }
    }
}
