//! Objects of one class can swap their names, which gives the solver the same snapshot many times over.
//!
//! All bits are put in one order. Of two snapshots that differ by swapping two neighbouring objects, only
//! the one whose bits read smaller is allowed. The smallest of each family passes every such test.

use std::collections::BTreeMap;

use ocl_semantics::PropertyId;
use rustc_hash::FxHashMap;

use super::{Moment, RelationId, State};
use crate::circuit::{Bit, Circuit};
use crate::symbolic::{Atom, Candidate, Data, Term};

/// Comparing more bits than this rules out little more.
const MAX_COMPARED: usize = 160;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Feature {
    Existence,
    Attribute(PropertyId),
    Link(RelationId, usize),
    LinkEnd(RelationId, usize),
}

type Key = (Feature, Vec<Candidate>);

pub(crate) fn symmetry_breakers(state: &State<'_>) -> Vec<Bit> {
    let groups = groups(state);
    let mut keys_of = FxHashMap::<Candidate, Vec<&Key>>::default();
    for key in groups.keys() {
        for &object in &key.1 {
            keys_of.entry(object).or_default().push(key);
        }
    }

    let mut breakers = Vec::new();
    for class in state.objects.classes() {
        for pair in state.objects.of_class(class).windows(2) {
            if pair
                .iter()
                .all(|&object| state.objects[object].is_anonymous)
            {
                let mut keys = [&keys_of[&pair[0]][..], &keys_of[&pair[1]][..]].concat();
                keys.sort_unstable();
                keys.dedup();
                breakers.push(is_no_greater(
                    state.c,
                    &swapped_bits(&groups, &keys, pair[0], pair[1]),
                ));
            }
        }
    }
    breakers
}

fn groups(state: &State<'_>) -> BTreeMap<Key, Vec<Bit>> {
    let c = state.c;
    let mut groups = BTreeMap::new();
    for object in state.objects.ids() {
        let absence =
            [Moment::Before, Moment::After].map(|moment| !state.objects.exists(moment, object));
        groups.insert((Feature::Existence, vec![object]), absence.to_vec());
    }

    for (&(moment, property, object), term) in &state.attributes {
        if let (Moment::Before, Some(object)) = (moment, object) {
            groups.insert((Feature::Attribute(property), vec![object]), bits_of(term));
        }
    }

    for (&(_, id), relation) in state
        .relations
        .iter()
        .filter(|((moment, _), _)| *moment == Moment::Before)
    {
        for link in &relation.links {
            let Some(object) = link.object else {
                groups.insert(
                    (Feature::Link(id, link.copy), link.constant_ends()),
                    vec![!link.is_present],
                );
                continue;
            };
            for (end, term) in link.ends.iter().enumerate() {
                for (atom, holds) in term.atoms(c) {
                    if let Atom::Object(target) = atom {
                        groups.insert(
                            (Feature::LinkEnd(id, end), vec![object, target]),
                            vec![!c.and(link.is_present, holds)],
                        );
                    }
                }
            }
        }
    }
    groups
}

/// Only bits that name no object, so that a swap leaves them as they are.
fn bits_of(term: &Term) -> Vec<Bit> {
    let mut bits = vec![term.null];
    match &term.data {
        Data::Boolean(bit) => bits.push(*bit),
        Data::Number(number) => bits.extend(number.numerator.ordering_bits()),
        Data::Choice(choice) => {
            let literals = choice
                .options()
                .iter()
                .filter(|(atom, _)| matches!(atom, Atom::Literal(..)));
            bits.extend(literals.map(|&(_, holds)| !holds));
        }
        Data::Nothing | Data::Text(_) | Data::List(_) | Data::Record(_) => {}
    }
    bits
}

/// Each bit with the one that takes its place after the swap. It stops where a bit has no counterpart.
fn swapped_bits(
    groups: &BTreeMap<Key, Vec<Bit>>,
    keys: &[&Key],
    a: Candidate,
    b: Candidate,
) -> Vec<(Bit, Bit)> {
    let swap = |&object: &Candidate| match object {
        _ if object == a => b,
        _ if object == b => a,
        _ => object,
    };

    let mut pairs = Vec::new();
    for &key in keys {
        let other = (key.0, key.1.iter().map(swap).collect());
        let Some(theirs) = groups
            .get(&other)
            .filter(|theirs| theirs.len() == groups[key].len())
        else {
            break;
        };
        if *key < other {
            pairs.extend(groups[key].iter().copied().zip(theirs.iter().copied()));
        }
        if pairs.len() >= MAX_COMPARED {
            break;
        }
    }
    pairs
}

fn is_no_greater(c: &Circuit, pairs: &[(Bit, Bit)]) -> Bit {
    let mut conditions = Vec::new();
    let mut is_tied = Bit::TRUE;
    for &(own, other) in pairs {
        conditions.push(!c.all([is_tied, own, !other]));
        is_tied = c.and(is_tied, c.or(own, !other));
    }
    c.all(conditions)
}
