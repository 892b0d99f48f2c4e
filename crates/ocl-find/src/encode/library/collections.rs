//! The operations of collections that do not depend on an order.

use ocl_model::CollectionKind;
use ocl_semantics::{CollectionOp, Type};

use super::comparisons::extreme;
use super::numbers::without_overflow;
use super::{Operands, Outcome, reflection, sequences};
use crate::circuit::{Bit, Circuit, Integer};
use crate::encode::encoder::Encoder;
use crate::encode::ordering::as_sequence;
use crate::symbolic::{Data, Entry, List, Number, Record, Term, Translated};

pub(super) fn apply(
    encoder: &mut Encoder<'_>,
    op: CollectionOp,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    if let CollectionOp::Includes | CollectionOp::Excludes | CollectionOp::Count = op {
        return search(encoder, op, operands);
    }

    let source = operands.list(0)?;
    let written_kind = operands
        .result_type
        .collection_kind()
        .filter(|kind| !kind.is_abstract());
    let kind = written_kind.unwrap_or(source.kind);

    Ok(match op {
        CollectionOp::Size => source.size(c).into(),
        CollectionOp::IsEmpty => source.is_empty(c).into(),
        CollectionOp::NotEmpty => (!source.is_empty(c)).into(),
        CollectionOp::IncludesAll => source.contains_all(c, operands.list(1)?)?.into(),
        CollectionOp::ExcludesAll => without_all(c, source, operands.list(1)?, true)?
            .is_empty(c)
            .into(),
        CollectionOp::Sum => sum(encoder, source, operands)?,
        CollectionOp::Max => extreme_of(source, true, operands)?,
        CollectionOp::Min => extreme_of(source, false, operands)?,
        CollectionOp::Single => {
            operands.fail_if(!c.exactly(&source.presence(), 1));
            source.marked_value(c, &source.presence())?
        }
        CollectionOp::Including => {
            List::joined(c, source.kind, &[source, &single(operands.element(1))])?.into()
        }
        CollectionOp::IncludingAll | CollectionOp::Union => {
            List::joined(c, kind, &[source, operands.list(1)?])?.into()
        }
        CollectionOp::Excluding => {
            without_all(c, source, &single(operands.element(1)), false)?.into()
        }
        CollectionOp::ExcludingAll => without_all(c, source, operands.list(1)?, false)?.into(),
        CollectionOp::Intersection => intersection(c, source, operands.list(1)?, kind)?.into(),
        CollectionOp::SymmetricDifference => {
            let other = operands.list(1)?;
            let halves = [
                &without_all(c, source, other, false)?,
                &without_all(c, other, source, false)?,
            ];
            List::joined(c, CollectionKind::Set, &halves)?.into()
        }
        CollectionOp::Product => product(c, source, operands.list(1)?)?.into(),
        CollectionOp::SelectByKind => reflection::select_by_type(encoder, source, false, operands)?,
        CollectionOp::SelectByType => reflection::select_by_type(encoder, source, true, operands)?,
        CollectionOp::Flatten => {
            let rules = encoder.rules();
            let is_list = |entry: &Entry| matches!(entry.value.data, Data::List(_));
            let mut source = source.clone();
            if rules.flattens_null && source.entries.iter().any(is_list) {
                let defined = source.entries.iter().map(|entry| !entry.value.null);
                source = source.filter(c, &Vec::from_iter(defined));
            }
            flattened(c, &source, kind, rules.flattens_deeply)?.into()
        }
        CollectionOp::AsSet | CollectionOp::AsBag => source.converted(c, kind)?.into(),
        CollectionOp::AsOrderedSet | CollectionOp::AsSequence => {
            let list = as_sequence(encoder, source)?;
            sequences::ordered(encoder, &list)
                .converted(c, kind)?
                .into()
        }
        CollectionOp::First
        | CollectionOp::Last
        | CollectionOp::At
        | CollectionOp::IndexOf
        | CollectionOp::Append
        | CollectionOp::Prepend
        | CollectionOp::AppendAll
        | CollectionOp::PrependAll
        | CollectionOp::InsertAt
        | CollectionOp::SubSequence
        | CollectionOp::Reverse => sequences::apply(encoder, op, source, operands)?,
        CollectionOp::Includes
        | CollectionOp::Excludes
        | CollectionOp::Count
        | CollectionOp::Shuffle => {
            return Err(operands.unsupported());
        }
    })
}

pub(super) fn single(value: Term) -> List {
    List::of_distinct(CollectionKind::Sequence, vec![Entry::new(Bit::TRUE, value)])
}

fn search(encoder: &Encoder<'_>, op: CollectionOp, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    let source = operands.element(0);
    if !encoder.rules().searches_undefined {
        operands.list(0)?;
    }

    let matches = source.elements(c).matches(c, &operands.element(1))?;
    Ok(match op {
        CollectionOp::Includes => c.any(matches).into(),
        CollectionOp::Excludes => c.and(!source.null, !c.any(matches)).into(),
        _ => c.count(&matches).into(),
    })
}

/// The source without the other's elements, or with `keeps_them` with those alone.
pub(super) fn without_all(
    c: &Circuit,
    source: &List,
    other: &List,
    keeps_them: bool,
) -> Translated<List> {
    let mut keep = Vec::new();
    for entry in source.entries.iter() {
        keep.push(other.contains(c, &entry.value)?.negated_if(!keeps_them));
    }
    Ok(source.filter(c, &keep))
}

fn intersection(
    c: &Circuit,
    source: &List,
    other: &List,
    kind: CollectionKind,
) -> Translated<List> {
    if source.kind.is_unique() || kind.is_unique() {
        return without_all(c, source, other, true)?.converted(c, kind);
    }

    let mut keep = Vec::new();
    for (index, entry) in source.entries.iter().enumerate() {
        let earlier = c.count(&source.matches(c, &entry.value)?[..index]);
        keep.push(c.is_less(&earlier, &c.count(&other.matches(c, &entry.value)?)));
    }
    source.filter(c, &keep).converted(c, kind)
}

fn product(c: &Circuit, left: &List, right: &List) -> Translated<List> {
    let mut parts = Vec::new();
    for first in left.entries.iter() {
        let mut pairs = right.entries.to_vec();
        for second in &mut pairs {
            let values = vec![
                ("first".into(), first.value.clone()),
                ("second".into(), second.value.clone()),
            ];
            second.value = Record::new(None, values).into();
        }
        parts.push((first.clone(), List::of_distinct(CollectionKind::Bag, pairs)));
    }

    let is_open = left.is_order_open || right.is_order_open;
    let pairs = List::flattened(c, CollectionKind::Bag, &parts)?.with_open_order(is_open);
    if left.kind.is_unique() && right.kind.is_unique() {
        return Ok(List {
            kind: CollectionKind::Set,
            ..pairs
        });
    }
    pairs.converted(c, CollectionKind::Set)
}

/// An element that is null stays, also where it could have been a collection.
pub(crate) fn flattened(
    c: &Circuit,
    source: &List,
    kind: CollectionKind,
    is_deep: bool,
) -> Translated<List> {
    if !source
        .entries
        .iter()
        .any(|entry| matches!(entry.value.data, Data::List(_)))
    {
        return source.converted(c, kind);
    }

    let mut parts = Vec::new();
    for entry in source.entries.iter() {
        let Data::List(inner) = &entry.value.data else {
            parts.push((entry.clone(), single(entry.value.clone())));
            continue;
        };
        let inner = if is_deep {
            flattened(c, inner, CollectionKind::Sequence, true)?
        } else {
            inner.clone()
        };
        parts.push((entry.only_if(c, !entry.value.null), inner));
        if entry.value.null != Bit::FALSE {
            parts.push((entry.only_if(c, entry.value.null), single(Term::NULL)));
        }
    }
    Ok(List::flattened(c, kind, &parts)?.with_open_order(source.is_order_open))
}

fn sum(encoder: &mut Encoder<'_>, source: &List, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    let zero = Number::from(Integer::constant(0));

    let is_real = Bit::from(*operands.result_type == Type::Real);
    let mut addends = std::collections::VecDeque::from([Number {
        is_real,
        ..zero.clone()
    }]);
    for entry in source.entries.iter() {
        operands.fail_if(c.and(entry.is_present, entry.value.null));
        match &entry.value.data {
            Data::Number(number) => addends.push_back(Number::select(
                c,
                &[(entry.is_present, number), (!entry.is_present, &zero)],
            )?),
            Data::Nothing => {}
            _ => return Err(operands.unsupported()),
        }
    }

    // Adding in pairs keeps the sums narrow.
    loop {
        match (addends.pop_front(), addends.pop_front()) {
            (Some(left), Some(right)) => addends.push_back(left.add(c, &right)?),
            (total, _) => return Ok(without_overflow(encoder, total.unwrap_or(zero)).into()),
        }
    }
}

fn extreme_of(source: &List, is_greatest: bool, operands: &mut Operands<'_>) -> Outcome {
    let c = operands.c;
    operands.fail_if(source.is_empty(c));

    let mut best = Term::NULL;
    let mut has_best = Bit::FALSE;
    for entry in source.entries.iter() {
        operands.fail_if(c.and(entry.is_present, entry.value.null));
        let value = entry.value.clone().assumed_defined();
        let better = Term::choose(
            c,
            has_best,
            extreme(c, best.clone(), value.clone(), is_greatest)?,
            value,
        )?;
        best = Term::choose(c, entry.is_present, better, best)?.assumed_defined();
        has_best = c.or(has_best, entry.is_present);
    }
    Ok(best)
}
