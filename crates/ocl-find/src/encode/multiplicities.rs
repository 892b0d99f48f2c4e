//! What the class model demands with no invariant: multiplicities, composition, and one link for each pair.

use std::collections::{BTreeMap, BTreeSet};

use ocl_core::Source;
use ocl_model::Multiplicity;
use ocl_semantics::{AssociationId, PropertyId, Type};

use super::encoder::Encoder;
use super::features::merged;
use super::state::{Link, Moment, Relation, RelationId, Storage, combinations, is_stored};
use crate::circuit::{Bit, Circuit, Integer};
use crate::symbolic::{Atom, Candidate, Term, Translated};

/// With fewer possible links, the solver counts them well enough alone.
const FEWEST_COUNTED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Structure {
    Multiplicity(PropertyId),
    /// A part has one whole, and is not inside itself.
    Composition,
    DistinctLinks(AssociationId),
}

/// Call it after all constraints, since an attribute that none of them reads needs no condition.
pub(crate) fn structural_conditions(
    encoder: &mut Encoder<'_>,
    moment: Moment,
) -> Vec<(Structure, Bit)> {
    let c = encoder.c;
    let program = encoder.program;
    let mut conditions = BTreeMap::<Structure, Vec<Bit>>::new();
    let mut holders = BTreeMap::<PropertyId, Vec<Candidate>>::new();
    let mut compositions = BTreeSet::new();

    for class in encoder.state.objects.classes() {
        for &property in program.bounded_properties(class).unwrap_or_default() {
            holders
                .entry(property)
                .or_default()
                .extend(encoder.state.objects.of_class(class));
        }
        for property in program.scope.properties_of(&Type::class(class)) {
            if let Storage::Links {
                relation,
                from: Some(from),
                to,
            } = Storage::of(program, property)
                && is_stored(program, class, property)
            {
                encoder.state.relation(moment, relation);
                compositions.extend(
                    to.filter(|_| program.scope[property].is_composite)
                        .map(|to| (relation, from, to)),
                );
            }
        }
    }

    let mut totals = BTreeMap::new();
    for (property, objects) in holders {
        let Some(multiplicity) = &program.scope[property].multiplicity else {
            continue;
        };
        // We can make no value of an unknown type, but that does not prove that there is none.
        if program.scope[property].element.has_error() {
            continue;
        }
        let holds = conditions
            .entry(Structure::Multiplicity(property))
            .or_default();
        for &object in &objects {
            // What has no translation is left to the evaluator.
            let (fits, _) =
                encoder.isolated(|it| it.at(moment, |it| fits(it, object, property, multiplicity)));
            holds.push(c.implies(
                encoder.state.objects.exists(moment, object),
                fits.unwrap_or(Bit::TRUE),
            ));
        }
        holds.push(adds_up(encoder, moment, property, &objects, &mut totals));
    }

    let relations: Vec<_> = encoder
        .state
        .relations
        .iter()
        .filter(|((at, _), _)| *at == moment)
        .map(|(key, it)| (key.1, it.clone()))
        .collect();
    for (id, relation) in relations {
        match id {
            RelationId::Association(association) if !allows_repeats(encoder, association) => {
                conditions
                    .entry(Structure::DistinctLinks(association))
                    .or_default()
                    .push(are_distinct(c, &relation));
            }
            RelationId::Association(_) => {}
            RelationId::Reference(property) => require_references(encoder, property, &relation),
        }
    }

    conditions.insert(
        Structure::Composition,
        composition(encoder, moment, &compositions),
    );
    conditions
        .into_iter()
        .map(|(structure, holds)| (structure, c.all(holds)))
        .collect()
}

fn allows(c: &Circuit, multiplicity: &Multiplicity, present: &[Bit]) -> Bit {
    let mut conditions = vec![c.at_least(present, multiplicity.lower as usize)];
    conditions.extend(
        multiplicity
            .upper
            .map(|upper| c.at_most(present, upper as usize)),
    );
    for &(first, last) in &multiplicity.gaps {
        conditions.push(!c.and(
            c.at_least(present, first as usize),
            c.at_most(present, last as usize),
        ));
    }
    c.all(conditions)
}

fn fits(
    encoder: &mut Encoder<'_>,
    object: Candidate,
    property: PropertyId,
    multiplicity: &Multiplicity,
) -> Translated<Bit> {
    let c = encoder.c;
    let moment = encoder.moment;
    let info = &encoder.program.scope[property];
    let class = encoder.state.objects[object].class;

    if let Some(Source::Merged(parts)) = encoder.program.source(Some(class), property) {
        return Ok(allows(
            c,
            multiplicity,
            &merged(encoder, object, property, parts)?.presence(),
        ));
    }

    let Storage::Links {
        relation: id,
        from: Some(from),
        to: Some(to),
    } = Storage::of(encoder.program, property)
    else {
        let is_read =
            encoder
                .state
                .attributes
                .contains_key(&(Moment::Before, property, Some(object)));
        if !is_read && (multiplicity.lower == 0 || !multiplicity.is_many()) {
            return Ok(Bit::TRUE);
        }
        let value = encoder.state.attribute(moment, object, property)?;
        let present = if multiplicity.is_many() {
            value.elements(c).presence()
        } else {
            vec![!value.null]
        };
        return Ok(allows(c, multiplicity, &present));
    };

    let relation = encoder.state.relation(moment, id);
    let links: Vec<(&Link, Bit)> = relation.links_at(Some(from), object).collect();
    match id {
        RelationId::Association(association)
            if encoder.program.scope[association].ends.len() > 2 =>
        {
            fits_each_combination(encoder, association, &links, (from, to), multiplicity)
        }
        _ if !info.qualifiers.is_empty() => fits_each_qualifier(c, &links, from, multiplicity),
        _ => Ok(allows(
            c,
            multiplicity,
            &Vec::from_iter(links.iter().map(|&(_, holds)| holds)),
        )),
    }
}

/// An n-ary end's multiplicity holds for each choice of the objects at all other ends.
fn fits_each_combination(
    encoder: &Encoder<'_>,
    association: AssociationId,
    links: &[(&Link, Bit)],
    (from, to): (u32, u32),
    multiplicity: &Multiplicity,
) -> Translated<Bit> {
    let c = encoder.c;
    let objects = &encoder.state.objects;
    let ends = &encoder.program.scope[association].ends;
    let others: Vec<usize> = (0..ends.len())
        .filter(|&end| end != from as usize && end != to as usize)
        .collect();
    let candidates = |&end: &usize| {
        ends[end].class.map_or(Vec::new(), |class| {
            objects.of_type(&Type::class(class)).to_vec()
        })
    };

    let mut conditions = Vec::new();
    for choice in combinations(&Vec::from_iter(others.iter().map(candidates)))
        .take_while(|_| !encoder.is_abandoned())
    {
        let mut present = Vec::new();
        for &(link, holds) in links {
            let mut matches = vec![holds];
            for (&end, &object) in others.iter().zip(&choice) {
                matches.push(link.ends[end].is_equal(c, &object.into())?);
            }
            present.push(c.all(matches));
        }
        present.retain(|&bit| bit != Bit::FALSE);

        let all_exist = c.all(objects.existence(encoder.moment, &choice));
        conditions.push(c.implies(all_exist, allows(c, multiplicity, &present)));
    }
    Ok(c.all(conditions))
}

/// A qualified end's multiplicity holds for each qualifier value that has a link.
fn fits_each_qualifier(
    c: &Circuit,
    links: &[(&Link, Bit)],
    from: u32,
    multiplicity: &Multiplicity,
) -> Translated<Bit> {
    let values = |link: &Link| {
        link.qualifiers
            .get(from as usize)
            .cloned()
            .unwrap_or_default()
    };

    let mut conditions = Vec::new();
    for &(link, holds) in links {
        let mut present = Vec::new();
        for &(other, other_holds) in links {
            present.push(c.and(other_holds, are_equal(c, &values(link), &values(other))?));
        }
        conditions.push(c.implies(holds, allows(c, multiplicity, &present)));
    }
    Ok(c.all(conditions))
}

fn are_equal(c: &Circuit, left: &[Term], right: &[Term]) -> Translated<Bit> {
    let mut agreements = Vec::new();
    for (a, b) in left.iter().zip(right) {
        agreements.push(a.is_equal(c, b)?);
    }
    Ok(c.all(agreements))
}

/// The links number as many from either end. That follows from the multiplicities, but a solver would have
/// to try every way of pairing the objects to see it.
fn adds_up(
    encoder: &mut Encoder<'_>,
    moment: Moment,
    property: PropertyId,
    holders: &[Candidate],
    totals: &mut BTreeMap<RelationId, Integer>,
) -> Bit {
    let c = encoder.c;
    let program = encoder.program;
    let info = &program.scope[property];
    let (Storage::Links { relation: id, .. }, Some(multiplicity)) =
        (Storage::of(program, property), &info.multiplicity)
    else {
        return Bit::TRUE;
    };

    let relation = encoder.state.relation(moment, id);
    let objects = &encoder.state.objects;
    let is_plain = |&object: &Candidate| {
        program.source(Some(objects[object].class), property) == Some(&Source::Stored)
    };
    let covers_all =
        objects.of_type(&info.owner).len() == holders.len() && holders.iter().all(is_plain);
    let is_binary = relation.links.iter().all(|link| link.ends.len() == 2);
    if relation.links.len() < FEWEST_COUNTED
        || !covers_all
        || !is_binary
        || !info.qualifiers.is_empty()
    {
        return Bit::TRUE;
    }

    let total = totals
        .entry(id)
        .or_insert_with(|| encoder.state.rank_input(relation.links.len() + 1));
    let count = c.count(&objects.existence(moment, holders));
    let times = |factor: u32| c.multiply(&count, &Integer::constant(factor.into()));
    let is_too_many = multiplicity
        .upper
        .map_or(Bit::FALSE, |upper| c.is_less(&times(upper), total));
    c.and(!c.is_less(total, &times(multiplicity.lower)), !is_too_many)
}

fn allows_repeats(encoder: &Encoder<'_>, association: AssociationId) -> bool {
    let mut multiplicities = encoder.program.scope[association]
        .ends
        .iter()
        .flat_map(|end| &end.multiplicity);
    multiplicities.any(|multiplicity| !multiplicity.is_unique)
}

fn are_distinct(c: &Circuit, relation: &Relation) -> Bit {
    let mut groups = BTreeMap::<Vec<Candidate>, Vec<&Link>>::new();
    for link in &relation.links {
        let ends = if link.object.is_some() {
            Vec::new()
        } else {
            link.constant_ends()
        };
        groups.entry(ends).or_default().push(link);
    }

    let mut clashes = Vec::new();
    for links in groups.values() {
        let terms: Vec<Vec<Term>> = links
            .iter()
            .map(|link| [link.ends.clone(), link.qualifiers.concat()].concat())
            .collect();
        for first in 0..links.len() {
            for second in 0..first {
                let is_same = are_equal(c, &terms[first], &terms[second]).unwrap_or(Bit::FALSE);
                clashes.push(c.all([links[first].is_present, links[second].is_present, is_same]));
            }
        }
    }
    !c.any(clashes)
}

/// A reference that is no collection holds one object, and one that is its own opposite leads both ways.
fn require_references(encoder: &mut Encoder<'_>, property: PropertyId, relation: &Relation) {
    let c = encoder.c;
    let info = &encoder.program.scope[property];

    if info.multiplicity.is_none() {
        for object in encoder.state.objects.ids() {
            let present: Vec<Bit> = relation
                .links_at(Some(0), object)
                .map(|(_, holds)| holds)
                .collect();
            encoder.state.require(c.at_most(&present, 1));
        }
    }

    if info.opposite == Some(property) {
        let by_ends: BTreeMap<_, _> = relation
            .links
            .iter()
            .map(|link| (link.constant_ends(), link.is_present))
            .collect();
        for (ends, &is_present) in &by_ends {
            let back = by_ends.get(&Vec::from_iter(ends.iter().rev().copied()));
            encoder
                .state
                .require(c.same(is_present, back.copied().unwrap_or(Bit::FALSE)));
        }
    }
}

fn composition(
    encoder: &mut Encoder<'_>,
    moment: Moment,
    compositions: &BTreeSet<(RelationId, u32, u32)>,
) -> Vec<Bit> {
    let c = encoder.c;

    // Two associations may share a part if its whole is the same, but an object lies in just one reference.
    let mut owners =
        BTreeMap::<Candidate, BTreeMap<(Candidate, Option<RelationId>), Vec<Bit>>>::new();
    for &(id, from, to) in compositions {
        let relation = encoder.state.relation(moment, id);
        let place = Some(id).filter(|id| matches!(id, RelationId::Reference(_)));
        for part in encoder.state.objects.ids() {
            for (link, holds) in relation.links_at(Some(to), part) {
                for (atom, is_whole) in link.ends[from as usize].atoms(c) {
                    if let Atom::Object(whole) = atom {
                        owners
                            .entry(part)
                            .or_default()
                            .entry((whole, place))
                            .or_default()
                            .push(c.and(holds, is_whole));
                    }
                }
            }
        }
    }

    // With no cycle, the parts can be numbered so that each has a greater number than its whole.
    let depths: BTreeMap<Candidate, Integer> = owners
        .keys()
        .map(|&part| (part, encoder.state.rank_input(owners.len())))
        .collect();
    let mut conditions = Vec::new();
    for (part, wholes) in &owners {
        let mut is_owned_by = Vec::new();
        for ((whole, _), ways) in wholes {
            let is_owner = c.any(ways.iter().copied());
            is_owned_by.push(is_owner);
            if let Some(depth) = depths.get(whole) {
                conditions.push(c.implies(is_owner, c.is_less(depth, &depths[part])));
            }
        }
        conditions.push(c.at_most(&is_owned_by, 1));
    }
    conditions
}
