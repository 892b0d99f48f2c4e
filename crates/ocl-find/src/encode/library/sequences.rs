//! The operations of Sequence and OrderedSet.

use ocl_semantics::CollectionOp;

use super::collections::{single, without_all};
use super::{Operands, Outcome};
use crate::circuit::{Bit, Circuit, Integer};
use crate::encode::encoder::Encoder;
use crate::encode::ordering::settled;
use crate::symbolic::{List, Translated};

/// The list with an order of its own from here on.
pub(super) fn ordered(encoder: &mut Encoder<'_>, list: &List) -> List {
    List {
        is_order_open: false,
        ..settled(encoder, list)
    }
}

pub(super) fn apply(
    encoder: &mut Encoder<'_>,
    op: CollectionOp,
    source: &List,
    operands: &mut Operands<'_>,
) -> Outcome {
    let c = operands.c;
    let source = &ordered(encoder, source);

    Ok(match op {
        CollectionOp::First | CollectionOp::Last => {
            let source = if op == CollectionOp::Last {
                &source.reversed(c)
            } else {
                source
            };
            operands.fail_if(source.is_empty(c));
            source.marked_value(c, &source.first_marked(c, &source.presence()))?
        }
        CollectionOp::At => {
            let index = index(operands, 1, &source.size(c))?;
            source.marked_value(c, &source.marks_at(c, &source.positions(c)?, &index))?
        }
        CollectionOp::IndexOf => {
            let matches = source.matches(c, &operands.element(1))?;
            operands.fail_if(!c.any(matches.iter().copied()));
            let cases: Vec<_> = source
                .first_marked(c, &matches)
                .into_iter()
                .zip(source.positions(c)?)
                .collect();
            c.add(&c.select_integer(&cases), &Integer::constant(1))
                .into()
        }
        CollectionOp::SubSequence => {
            let first = index(operands, 1, &source.size(c))?;
            let last = index(operands, 2, &source.size(c))?;
            operands.fail_if(c.is_less(&last, &first));
            let (_, tail) = split_at(c, source, &first)?;
            let (head, _) = split_at(c, source, &c.add(&last, &Integer::constant(1)))?;
            let keep: Vec<Bit> = head.iter().zip(tail).map(|(&a, b)| c.and(a, b)).collect();
            source.filter(c, &keep).into()
        }
        CollectionOp::Reverse => source.reversed(c).into(),
        _ => insert(encoder, op, source, operands)?.into(),
    })
}

/// An operand that is a position from 1 to `count`, as an index from 0.
pub(super) fn index(
    operands: &mut Operands<'_>,
    operand: usize,
    count: &Integer,
) -> Outcome<Integer> {
    let c = operands.c;
    let index = c.subtract(operands.integer(operand)?, &Integer::constant(1));
    operands.fail_if(c.or(index.is_negative(), !c.is_less(&index, count)));
    Ok(index)
}

/// Which entries come before the index, and which do not.
fn split_at(c: &Circuit, list: &List, index: &Integer) -> Translated<(Vec<Bit>, Vec<Bit>)> {
    let positions = list.positions(c)?;
    let head: Vec<Bit> = positions
        .iter()
        .map(|position| c.is_less(position, index))
        .collect();
    let tail = head.iter().map(|&is_head| !is_head).collect();
    Ok((head, tail))
}

fn insert(
    encoder: &mut Encoder<'_>,
    op: CollectionOp,
    source: &List,
    operands: &mut Operands<'_>,
) -> Outcome<List> {
    let c = operands.c;
    let rules = encoder.rules();
    let mut new = match op {
        CollectionOp::AppendAll | CollectionOp::PrependAll => ordered(encoder, operands.list(1)?),
        CollectionOp::InsertAt => single(operands.element(2)),
        _ => single(operands.element(1)),
    };

    let mut kept = source.clone();
    if source.kind.is_unique() && rules.moves_duplicates {
        kept = without_all(c, source, &new, false)?;
    } else if source.kind.is_unique() {
        new = without_all(c, &new, source, false)?;
    }

    Ok(match op {
        CollectionOp::Append | CollectionOp::AppendAll => {
            List::joined(c, source.kind, &[&kept, &new])?
        }
        CollectionOp::InsertAt => {
            operands.fail_if(c.and(operands.terms[2].null, Bit::from(!rules.inserts_null)));
            let index = index(operands, 1, &c.add(&kept.size(c), &Integer::constant(1)))?;
            let (head, tail) = split_at(c, &kept, &index)?;
            List::joined(
                c,
                source.kind,
                &[&kept.filter(c, &head), &new, &kept.filter(c, &tail)],
            )?
        }
        _ => List::joined(c, source.kind, &[&new, &kept])?,
    })
}
