//! Gives an order to a collection that has none of its own.
//!
//! The evaluator takes a Set's elements as they came, which depends on how the snapshot was written. A first
//! search assumes the order in which we write it. Before the answer is "none", the solver may choose any.

use super::encoder::Encoder;
use crate::circuit::{Bit, Circuit};
use crate::symbolic::{Atom, Data, List, Term, Translated, Untranslatable};

/// The list in an order that an operation may depend on.
pub(super) fn settled(encoder: &mut Encoder<'_>, list: &List) -> List {
    if !list.is_order_open || list.entries.len() < 2 || !encoder.state.ranges.frees_order {
        return list.clone();
    }
    if let Some(known) = encoder.chosen_orders.get(list) {
        return known.clone();
    }

    let count = list.entries.len();
    let ranks = (0..count)
        .map(|_| encoder.state.rank_input(count))
        .collect();
    let ordered = list.ranked(ranks);
    encoder.chosen_orders.insert(list.clone(), ordered.clone());
    ordered
}

/// The order in which a Set or Bag becomes a Sequence.
pub(super) fn as_sequence(encoder: &mut Encoder<'_>, list: &List) -> Translated<List> {
    if list.kind.is_ordered() || !encoder.rules().sorts_unordered {
        return Ok(list.clone());
    }

    // Objects are sorted by their names, which may be any.
    let is_object = |term: &Term| matches!(&term.data, Data::Choice(choice) if matches!(choice.options(), [(Atom::Object(_), _), ..]));
    if list.entries.iter().any(|entry| is_object(&entry.value)) {
        return Ok(list.clone().with_open_order(true));
    }

    let keys: Vec<Term> = list
        .entries
        .iter()
        .map(|entry| entry.value.clone())
        .collect();
    sorted(encoder.c, list, &keys)
}

/// Stable, with null first.
pub(super) fn sorted(c: &Circuit, list: &List, keys: &[Term]) -> Translated<List> {
    let positions = list.positions_by(c, |first, second| {
        let is_less = precedes(c, &keys[first], &keys[second])?;
        let is_greater = precedes(c, &keys[second], &keys[first])?;
        Ok(c.or(
            is_less,
            c.and(!is_greater, list.is_before(c, first, second)),
        ))
    })?;
    Ok(list.ranked(positions))
}

fn precedes(c: &Circuit, a: &Term, b: &Term) -> Translated<Bit> {
    let is_less = match (&a.data, &b.data) {
        (Data::Boolean(a), Data::Boolean(b)) => c.and(!*a, *b),
        (Data::Choice(a), Data::Choice(b)) => {
            let mut ways = Vec::new();
            for &(left, is_left) in a.options() {
                if !matches!(left, Atom::Literal(..)) {
                    return Err(Untranslatable::new("sorting by objects"));
                }
                let greater = b.options().iter().filter(|&&(right, _)| left < right);
                ways.extend(greater.map(|&(_, is_right)| c.and(is_left, is_right)));
            }
            c.any(ways)
        }
        _ => a.is_less(c, b)?,
    };
    Ok(c.and(!b.null, c.or(a.null, is_less)))
}
