//! The footprint of each demand.

use std::collections::BTreeMap;

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{ClassId, Type};

use super::contracts::Frame;
use super::footprint::Footprint;
use super::question::{Demand, Question};
use super::reach::Footprints;

pub(super) fn footprint_of(
    question: &Question,
    demand: Demand,
    frame: &Frame,
    footprints: &Footprints<'_>,
) -> Footprint {
    let program = &question.program;
    let mut footprint = Footprint::default();

    match demand {
        Demand::Holds(id) | Demand::HoldsAfterCall(id) => {
            return of_invariant(question, id, true, footprints);
        }
        Demand::Fails(id) => return of_invariant(question, id, false, footprints),
        Demand::Condition(body) | Demand::Precondition(body) => return footprints.of_body(body),
        Demand::Postcondition(body) => {
            footprint = footprints.of_body(body);
            footprint.classes.extend(&frame.creatable);
        }
        Demand::Difference => {
            for difference in question.difference.iter() {
                footprint.add(&footprints.of_body(difference.holds));
                footprint.add(&footprints.of_body(difference.fails));
                add_witness(&mut footprint, &Type::class(difference.context), footprints);
            }
        }
        Demand::Focus => {
            for &class in question.focus.iter() {
                add_witness(&mut footprint, &Type::class(class), footprints);
            }
        }
        Demand::Receiver => {
            for call in question.call.iter() {
                add_witness(&mut footprint, &Type::class(call.context), footprints);
            }
        }
        Demand::FailsAfterCall => {
            for &id in question.call.iter().flat_map(|call| &call.breaks_one_of) {
                footprint.add(&of_invariant(question, id, false, footprints));
            }
            footprint.classes.extend(&frame.creatable);
        }
        Demand::Multiplicity(property) => {
            let multiplicity = program.scope[property].multiplicity.as_ref();
            footprint = footprints.of_property(property);
            // Removing objects cannot break an upper bound.
            if multiplicity.is_some_and(|it| it.lower == 0 && it.gaps.is_empty()) {
                footprint.classes.clear();
            }
            footprint.largest_count = multiplicity.map_or(0, |it| it.lower.into());
        }
        Demand::Objects(class) => {
            footprint
                .witnesses
                .insert(class, question.bounds.of(class).least as usize);
        }
        Demand::Links(association) => return footprints.of_association(association),
        Demand::RequiredLink(index) => {
            return footprints.of_association(question.bounds.required_links[index].association);
        }
        Demand::AttributeBounds(property) => {
            let defined = question
                .bounds
                .attributes
                .get(&property)
                .and_then(|it| it.defined);
            if defined.is_some_and(|span| span.least > 0) {
                footprint
                    .classes
                    .extend(footprints.concrete(&program.scope[property].owner));
            }
        }
        Demand::DistinctLinks(association) => {
            footprint = footprints.of_association(association);
            footprint.classes.clear();
        }
        Demand::Composition | Demand::Given(_) | Demand::NewShape => {}
    }

    if matches!(demand, Demand::Postcondition(_) | Demand::Receiver) {
        add_call_values(question, &mut footprint, footprints);
    }
    footprint
}

/// Of all that an attempt encodes.
pub(super) fn standing_footprint(
    question: &Question,
    invariants: &[InvariantId],
    sizes: &BTreeMap<ClassId, usize>,
    frame: &Frame,
    footprints: &Footprints<'_>,
) -> Footprint {
    let program = &question.program;
    let mut demands: Vec<Demand> = invariants.iter().copied().map(Demand::Holds).collect();
    demands.extend(question.failing.iter().copied().map(Demand::Fails));
    demands.extend(question.conditions.iter().copied().map(Demand::Condition));
    demands.extend(question.bounds.links.keys().copied().map(Demand::Links));
    demands.extend([Demand::Focus, Demand::Difference, Demand::Receiver]);

    for &class in sizes.keys() {
        demands.extend(
            program
                .bounded_properties(class)
                .into_iter()
                .flatten()
                .copied()
                .map(Demand::Multiplicity),
        );
        if let Some(contract) = question
            .call
            .as_ref()
            .and_then(|call| program.contract(Some(class), call.operation))
        {
            demands.extend(
                contract
                    .preconditions
                    .iter()
                    .map(|it| Demand::Precondition(it.body)),
            );
            demands.extend(
                contract
                    .postconditions
                    .iter()
                    .map(|it| Demand::Postcondition(it.body)),
            );
        }
    }
    demands.sort_unstable();
    demands.dedup();

    let mut whole = Footprint::default();
    for demand in demands {
        whole.add(&footprint_of(question, demand, frame, footprints));
    }

    let bounds = &question.bounds;
    let given = question
        .given
        .objects
        .iter()
        .flat_map(|object| &object.values)
        .map(|(_, value)| value);
    let listed = bounds
        .attributes
        .values()
        .flat_map(|attribute| &attribute.values);
    let required = bounds.required_values.iter().map(|(_, _, value)| value);
    given
        .chain(listed)
        .chain(required)
        .for_each(|value| whole.add_value(value));
    whole.characters.extend(
        bounds
            .strings
            .iter()
            .flatten()
            .flat_map(|text| text.chars()),
    );
    whole
}

fn of_invariant(
    question: &Question,
    id: InvariantId,
    truth: bool,
    footprints: &Footprints<'_>,
) -> Footprint {
    let invariant = &question.program[id];
    let index: BodyIndex = invariant.condition.body;
    let mut footprint = footprints.of_body(index);

    if invariant.is_existential == truth {
        let body = &question.program[index];
        for &own in &body.selves {
            add_witness(&mut footprint, &body[own].ty, footprints);
        }
    }
    footprint
}

fn add_witness(footprint: &mut Footprint, ty: &Type, footprints: &Footprints<'_>) {
    for class in footprints.concrete(ty) {
        *footprint.witnesses.entry(class).or_default() += 1;
    }
}

/// The arguments and the result, and the query that gives the result.
fn add_call_values(question: &Question, footprint: &mut Footprint, footprints: &Footprints<'_>) {
    let Some(call) = &question.call else { return };
    let operation = &question.program.scope[call.operation];
    for ty in operation
        .parameters
        .iter()
        .map(|parameter| &parameter.ty)
        .chain(&operation.result)
    {
        footprint.add(&footprints.of_value(ty));
    }
    footprint.add(&footprints.of_operation(call.operation));
}
