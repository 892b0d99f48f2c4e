//! Encodes each demand of a question as one bit.

use std::collections::BTreeMap;
use std::slice;

use ocl_core::{BodyIndex, InvariantId};
use ocl_semantics::{PropertyId, PropertyKind, Type};

use super::contracts::{self, CallTerms};
use super::question::{Demand, Difference, Question};
use super::shapes::{self, Shape};
use crate::bounds::{NamedLink, Span};
use crate::circuit::{Bit, Circuit};
use crate::encode::{
    Bindings, Doubt, Encoder, Moment, Preference, RelationId, Storage, Structure, combinations,
    is_stored, structural_conditions,
};
use crate::symbolic::{Term, Untranslatable};

/// Whether a condition is true, unless it is in doubt.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub(super) is_true: Bit,
    pub(super) doubt: Doubt,
}

#[derive(Default)]
pub(super) struct Demands {
    /// Each bit holds for all objects that satisfy the demand, and maybe for some that come to a gap.
    pub(super) bits: BTreeMap<Demand, Bit>,
    pub(super) gaps: Vec<Bit>,
    pub(super) call: Option<CallTerms>,
    /// The object for which two expressions differ.
    pub(super) witness: Option<Term>,
}

impl Demands {
    pub(super) fn add(&mut self, c: &Circuit, demand: Demand, holds: Bit) {
        let known = self.bits.entry(demand).or_insert(Bit::TRUE);
        *known = c.and(*known, holds);
    }

    /// A demand that has no bit always holds.
    pub(super) fn bits_of<'d>(&self, demands: impl IntoIterator<Item = &'d Demand>) -> Vec<Bit> {
        let bits = demands.into_iter().filter_map(|it| self.bits.get(it));
        bits.copied().collect()
    }

    /// Every verdict whose case arises is true, or with `truth` false, none is.
    pub(super) fn add_all(
        &mut self,
        c: &Circuit,
        demand: Demand,
        cases: &[(Bit, Verdict)],
        truth: bool,
    ) {
        let fits = cases
            .iter()
            .map(|&(arises, verdict)| c.implies(arises, may_be(c, verdict, truth)));
        let holds = c.all(fits);
        self.add_doubtful(c, demand, holds, cases);
    }

    /// Some verdict whose case arises has this truth.
    pub(super) fn add_some(
        &mut self,
        c: &Circuit,
        demand: Demand,
        cases: &[(Bit, Verdict)],
        truth: bool,
    ) {
        let fits = cases
            .iter()
            .map(|&(arises, verdict)| c.and(arises, may_be(c, verdict, truth)));
        let holds = c.any(fits);
        self.add_doubtful(c, demand, holds, cases);
    }

    fn add_doubtful(&mut self, c: &Circuit, demand: Demand, holds: Bit, cases: &[(Bit, Verdict)]) {
        let overflows = c.any(
            cases
                .iter()
                .map(|&(arises, verdict)| c.and(arises, verdict.doubt.overflow)),
        );
        self.gaps.extend(
            cases
                .iter()
                .map(|&(arises, verdict)| c.and(arises, verdict.doubt.gap)),
        );
        self.add(c, demand, c.and(holds, !overflows));
    }

    pub(super) fn add_invariant(
        &mut self,
        encoder: &mut Encoder<'_>,
        demand: Demand,
        id: InvariantId,
        moment: Moment,
        truth: bool,
    ) {
        let cases = invariant_cases(encoder, id, moment);
        if encoder.program[id].is_existential == truth {
            self.add_some(encoder.c, demand, &cases, truth);
        } else {
            self.add_all(encoder.c, demand, &cases, truth);
        }
    }
}

fn may_be(c: &Circuit, verdict: Verdict, truth: bool) -> Bit {
    c.or(verdict.is_true.negated_if(!truth), verdict.doubt.gap)
}

pub(super) fn encode(
    encoder: &mut Encoder<'_>,
    question: &Question,
    invariants: &[InvariantId],
    seen: &[Shape],
) -> Demands {
    let c = encoder.c;
    let mut demands = Demands::default();

    for &id in invariants {
        demands.add_invariant(encoder, Demand::Holds(id), id, Moment::Before, true);
    }
    for &id in &question.failing {
        demands.add_invariant(encoder, Demand::Fails(id), id, Moment::Before, false);
    }
    for &body in &question.conditions {
        let verdict = verdict(encoder, body, Bindings::default());
        demands.add_all(c, Demand::Condition(body), &[(Bit::TRUE, verdict)], true);
    }
    if let Some(class) = question.focus {
        let instances = encoder
            .state
            .objects
            .instances(Moment::Before, &Type::class(class));
        demands.add(c, Demand::Focus, !instances.is_empty(c));
    }
    if let Some(difference) = question.difference {
        add_difference(encoder, &mut demands, difference);
    }
    add_bounds(encoder, &mut demands, question);

    let mut moments = vec![Moment::Before];
    if let Some(call) = &question.call {
        contracts::encode(encoder, &mut demands, call, invariants);
        moments.push(Moment::After);
    }
    for moment in moments {
        for (structure, holds) in structural_conditions(encoder, moment) {
            let demand = match structure {
                Structure::Multiplicity(property) => Demand::Multiplicity(property),
                Structure::Composition => Demand::Composition,
                Structure::DistinctLinks(association) => Demand::DistinctLinks(association),
            };
            demands.add(c, demand, holds);
        }
    }

    if let (Some(call), Some(terms)) = (&question.call, &demands.call) {
        contracts::require_frame(encoder, call, terms);
    }
    for (index, &is_kept) in encoder.state.keeps.iter().enumerate() {
        demands.add(c, Demand::Given(index), is_kept);
    }
    if !seen.is_empty() {
        demands.add(
            c,
            Demand::NewShape,
            shapes::differs_from_all(&encoder.state, seen),
        );
    }
    if question.wants_links {
        prefer_links(encoder);
    }

    demands.bits.retain(|_, holds| *holds != Bit::TRUE);
    demands
}

/// Of a constraint, or of an expression that stands alone.
pub(super) fn verdict(
    encoder: &mut Encoder<'_>,
    index: BodyIndex,
    bindings: Bindings<'_>,
) -> Verdict {
    let c = encoder.c;
    let body = &encoder.program[index];
    let roots: Vec<_> = if body.conditions.is_empty() {
        body.value.into_iter().collect()
    } else {
        body.conditions.clone()
    };

    let (is_true, doubt) = encoder.isolated(|encoder| {
        encoder.within(index, bindings, |encoder| {
            if !body.is_fully_typed {
                return encoder
                    .or_gap(Err(Untranslatable::new(
                        "a constraint that has an error or is not fully checked",
                    )))
                    .is(c, true);
            }
            let truths: Vec<Bit> = roots
                .iter()
                .map(|&root| encoder.evaluate(root).is(c, true))
                .collect();
            c.all(truths)
        })
    });
    Verdict { is_true, doubt }
}

/// For each object of the context, or each combination of them, whether it exists and the verdict on it.
pub(super) fn invariant_cases(
    encoder: &mut Encoder<'_>,
    id: InvariantId,
    moment: Moment,
) -> Vec<(Bit, Verdict)> {
    let index = encoder.program[id].condition.body;
    let body = &encoder.program[index];
    let ranges: Vec<_> = body
        .selves
        .iter()
        .map(|&own| encoder.state.objects.of_type(&body[own].ty).to_vec())
        .collect();

    let mut cases = Vec::new();
    for objects in combinations(&ranges) {
        if encoder.is_abandoned() {
            break;
        }
        let all_exist = encoder
            .c
            .all(encoder.state.objects.existence(moment, &objects));
        let selves: Vec<Term> = objects.into_iter().map(Term::from).collect();
        let bindings = Bindings {
            selves: &selves,
            ..Bindings::default()
        };
        cases.push((
            all_exist,
            encoder.at(moment, |encoder| verdict(encoder, index, bindings)),
        ));
    }
    cases
}

fn add_difference(encoder: &mut Encoder<'_>, demands: &mut Demands, difference: Difference) {
    let c = encoder.c;
    let context = Type::class(difference.context);
    let witness = encoder.state.object_input(&context, Moment::Before);
    demands.add(c, Demand::Difference, !witness.null);

    for (atom, is_witness) in witness.atoms(c) {
        let this = Term::from(atom);
        let bindings = Bindings {
            selves: slice::from_ref(&this),
            ..Bindings::default()
        };
        for (body, truth) in [(difference.holds, true), (difference.fails, false)] {
            let verdict = verdict(encoder, body, bindings);
            demands.add_all(c, Demand::Difference, &[(is_witness, verdict)], truth);
        }
    }
    demands.witness = Some(witness);
}

fn is_within(c: &Circuit, span: Span, bits: &[Bit]) -> Bit {
    let is_few = span
        .most
        .map_or(Bit::TRUE, |most| c.at_most(bits, most as usize));
    c.and(c.at_least(bits, span.least as usize), is_few)
}

fn add_bounds(encoder: &mut Encoder<'_>, demands: &mut Demands, question: &Question) {
    let c = encoder.c;
    let bounds = &question.bounds;

    for (&class, span) in bounds.objects.iter().filter(|(_, span)| span.least > 0) {
        let objects = &encoder.state.objects;
        let last = objects.of_class(class).get(span.least as usize - 1);
        demands.add(
            c,
            Demand::Objects(class),
            last.map_or(Bit::FALSE, |&it| objects.exists(Moment::Before, it)),
        );
    }
    for (&association, &span) in &bounds.links {
        let relation = encoder
            .state
            .relation(Moment::Before, RelationId::Association(association));
        let present: Vec<Bit> = relation.links.iter().map(|link| link.is_present).collect();
        demands.add(c, Demand::Links(association), is_within(c, span, &present));
    }
    for (index, link) in bounds.required_links.iter().enumerate() {
        demands.add(c, Demand::RequiredLink(index), has_link(encoder, link));
    }

    if bounds.requires_values || !bounds.attributes.is_empty() {
        for property in encoder.program.properties() {
            demands.add(
                c,
                Demand::AttributeBounds(property),
                fits_attribute_bounds(encoder, question, property),
            );
        }
    }
}

fn has_link(encoder: &mut Encoder<'_>, wanted: &NamedLink) -> Bit {
    let c = encoder.c;
    let relation = encoder
        .state
        .relation(Moment::Before, RelationId::Association(wanted.association));
    let objects = &encoder.state.objects;

    let mut ways = Vec::new();
    for link in &relation.links {
        let mut conditions = vec![link.is_present];
        conditions.extend(
            wanted
                .object
                .iter()
                .map(|name| Bit::from(objects.named(name) == link.object)),
        );
        for (end, name) in link.ends.iter().zip(&wanted.ends) {
            let object = objects.named(name).map_or(Term::NULL, Term::from);
            conditions.push(end.is_equal(c, &object).unwrap_or(Bit::FALSE));
        }
        ways.push(c.all(conditions));
    }
    c.any(ways)
}

fn fits_attribute_bounds(
    encoder: &mut Encoder<'_>,
    question: &Question,
    property: PropertyId,
) -> Bit {
    let c = encoder.c;
    let program = encoder.program;
    let info = &program.scope[property];
    let own = question.bounds.attributes.get(&property);
    let is_attribute = info.kind == PropertyKind::Declared
        && !info.is_static
        && Storage::of(program, property) == Storage::Attribute;
    if !is_attribute || own.is_none() && !question.bounds.requires_values {
        return Bit::TRUE;
    }

    let mut conditions = Vec::new();
    let mut defined = Vec::new();
    for &object in encoder.state.objects.of_type(&info.owner).iter() {
        if !is_stored(program, encoder.state.objects[object].class, property) {
            continue;
        }
        let Ok(value) = encoder.state.attribute(Moment::Before, object, property) else {
            continue;
        };
        let exists = encoder.state.objects.exists(Moment::Before, object);
        let has_value = c.and(exists, !value.null);

        defined.push(has_value);
        if own.is_none_or(|own| own.defined.is_none()) && value != Term::NULL {
            conditions.push(c.implies(exists, has_value));
        }
        if let Some(own) = own.filter(|_| info.ty.element().is_some()) {
            conditions.push(c.implies(
                has_value,
                is_within(c, own.size, &value.elements(c).presence()),
            ));
        }
    }
    conditions.extend(
        own.and_then(|own| own.defined)
            .map(|span| is_within(c, span, &defined)),
    );
    c.all(conditions)
}

fn prefer_links(encoder: &mut Encoder<'_>) {
    let c = encoder.c;
    let state = &mut encoder.state;

    for relation in state.relations.values().cloned().collect::<Vec<_>>() {
        state.prefer(
            Preference::SomeLink,
            c.any(relation.links.iter().map(|link| link.is_present)),
        );
    }
    for object in state.objects.ids() {
        let mut links = Vec::new();
        for relation in state.relations.values() {
            links.extend(
                [Some(0), Some(1), None]
                    .iter()
                    .flat_map(|&end| relation.links_at(end, object))
                    .map(|(_, holds)| holds),
            );
        }
        if !links.is_empty() {
            let exists = state.objects.exists(Moment::Before, object);
            state.prefer(
                Preference::EveryObjectLinked,
                c.implies(exists, c.any(links)),
            );
        }
    }
}
