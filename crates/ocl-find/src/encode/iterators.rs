//! `select`, `forAll`, `iterate` and the other iterators.

use ocl_core::{Body, Iteration, NodeId, NodeKind, Slot};
use ocl_model::CollectionKind;
use ocl_semantics::{IteratorOp, LogicOp, NumberOp, Op, OrderOp, Type};

use super::closure::closure;
use super::doubt::Doubt;
use super::encoder::Encoder;
use super::library::{collection_source, flattened};
use super::ordering::{as_sequence, settled, sorted};
use crate::circuit::{Bit, Integer};
use crate::symbolic::{Data, Entry, List, Term, Translated, Untranslatable};

/// The most combinations that one iteration may range over.
const MAX_ROUNDS: usize = 1_000_000;

/// The body's value for one element, or for one combination of elements.
struct Round {
    is_taken: Bit,
    value: Term,
    doubt: Doubt,
}

pub(super) fn iterate(encoder: &mut Encoder<'_>, iteration: &Iteration, ty: &Type) -> Translated {
    let source = collection_source(encoder, iteration.source, iteration.access.is_safe);
    let result = match &source.data {
        Data::List(list) => encoder.guarded(source.is_defined(encoder.c), |encoder| {
            let result = over_list(encoder, iteration, list, ty);
            encoder.or_gap(result)
        }),
        _ => Term::NULL,
    };
    Ok(encoder.unless_undefined(&source, iteration.access.is_safe, result))
}

fn over_list(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    ty: &Type,
) -> Translated {
    let written_kind = ty.collection_kind().filter(|kind| !kind.is_abstract());
    let collected_kind =
        written_kind.unwrap_or(CollectionKind::new(source.kind.is_ordered(), false));

    match iteration.op {
        IteratorOp::ForAll => quantify(encoder, iteration, source, false),
        IteratorOp::Exists => quantify(encoder, iteration, source, true),
        IteratorOp::Select => filter(encoder, iteration, source, true),
        IteratorOp::Reject => filter(encoder, iteration, source, false),
        IteratorOp::One => one(encoder, iteration, source),
        IteratorOp::Any => any(encoder, iteration, source),
        IteratorOp::IsUnique => is_unique(encoder, iteration, source),
        IteratorOp::Collect => collect(encoder, iteration, source, collected_kind, true),
        IteratorOp::CollectNested => collect(encoder, iteration, source, collected_kind, false),
        IteratorOp::SortedBy => sorted_by(
            encoder,
            iteration,
            source,
            written_kind.unwrap_or(CollectionKind::Sequence),
        ),
        IteratorOp::Closure => closure(
            encoder,
            iteration,
            source,
            written_kind.unwrap_or(CollectionKind::Set),
        ),
        IteratorOp::Iterate => accumulate(encoder, iteration, source),
        IteratorOp::CollectBy => Err(Untranslatable::new("a Map")),
    }
}

/// Binds the iterators to each combination of entries, the last one fastest.
fn for_each<'a>(
    encoder: &mut Encoder<'a>,
    iteration: &Iteration,
    source: &List,
    mut visit: impl FnMut(&mut Encoder<'a>, Bit) -> Translated<()>,
) -> Translated<()> {
    let c = encoder.c;
    let count = source.entries.len();
    let total = count
        .checked_pow(iteration.iterators.len() as u32)
        .filter(|&total| total <= MAX_ROUNDS);
    let total = total
        .ok_or_else(|| Untranslatable(format!("an iteration of more than {MAX_ROUNDS} rounds")))?;

    let has_partners = iteration
        .iterators
        .iter()
        .any(|(_, partner)| partner.is_some());
    let positions = if has_partners {
        settled(encoder, source).positions(c)?
    } else {
        Vec::new()
    };

    for round in 0..total {
        if encoder.is_abandoned() {
            break;
        }
        let mut presence = Vec::new();
        let mut rest = round;
        for &(variable, partner) in iteration.iterators.iter().rev() {
            let index = rest % count;
            rest /= count;
            presence.push(source.entries[index].is_present);
            encoder.bind(variable, source.entries[index].value.clone());
            if let Some(partner) = partner {
                encoder.bind(
                    partner,
                    c.add(&positions[index], &Integer::constant(1)).into(),
                );
            }
        }
        visit(encoder, c.all(presence))?;
    }
    Ok(())
}

/// The caller decides which doubts count.
fn isolated_rounds(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
) -> Translated<Vec<Round>> {
    let mut rounds = Vec::new();
    for_each(encoder, iteration, source, |encoder, is_taken| {
        let (value, doubt) = encoder.isolated(|encoder| encoder.evaluate(iteration.body));
        let doubt = doubt.only_if(encoder.c, is_taken);
        rounds.push(Round {
            is_taken,
            value,
            doubt,
        });
        Ok(())
    })?;
    Ok(rounds)
}

fn rounds(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
) -> Translated<Vec<Round>> {
    let rounds = isolated_rounds(encoder, iteration, source)?;
    for round in &rounds {
        encoder.add_doubt(round.doubt);
    }
    Ok(rounds)
}

/// Whether the round is taken and its condition counts as this.
fn counts_as(encoder: &Encoder<'_>, round: &Round, truth: bool) -> Bit {
    let c = encoder.c;
    let is_so = if !truth && encoder.rules().undefined_conditions_fail {
        !round.value.is(c, true)
    } else {
        round.value.is(c, truth)
    };
    c.and(round.is_taken, is_so)
}

/// Whether the round is taken and its condition counts as neither true nor false.
fn is_undecided(encoder: &Encoder<'_>, round: &Round) -> Bit {
    let may_be = Bit::from(!encoder.rules().undefined_conditions_fail);
    encoder
        .c
        .all([may_be, round.is_taken, !round.value.is_defined(encoder.c)])
}

fn has_invalid(encoder: &Encoder<'_>, rounds: &[Round]) -> Bit {
    let c = encoder.c;
    c.any(
        rounds
            .iter()
            .map(|round| c.and(round.is_taken, round.value.invalid)),
    )
}

fn quantify(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    decisive: bool,
) -> Translated {
    let c = encoder.c;
    let mut source = source.clone();
    if iteration
        .iterators
        .iter()
        .all(|(_, partner)| partner.is_none())
    {
        let distinct = source
            .values(c)
            .into_iter()
            .map(|(value, is_present)| Entry::new(is_present, value));
        source = List::of_distinct(source.kind, distinct.collect());
    }
    let rounds = isolated_rounds(encoder, iteration, &source)?;

    let mut deciding = Vec::new();
    let mut surely_deciding = Vec::new();
    let mut doubt = Doubt::NONE;
    for round in &rounds {
        let decides = counts_as(encoder, round, decisive);
        deciding.push(decides);
        surely_deciding.push(c.and(decides, !round.doubt.gap));
        doubt = doubt.or(c, round.doubt);
    }
    encoder.add_doubt(doubt.closed_if(c, c.any(surely_deciding)));

    let is_decided = c.any(deciding);
    let is_open = c.and(
        !is_decided,
        c.any(rounds.iter().map(|round| is_undecided(encoder, round))),
    );
    let result = Term::from(is_decided.negated_if(!decisive)).null_if(c, is_open);
    Ok(result.invalid_if(c, c.and(is_open, has_invalid(encoder, &rounds))))
}

fn filter(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    wanted: bool,
) -> Translated {
    let c = encoder.c;
    let rounds = rounds(encoder, iteration, source)?;

    let keep: Vec<Bit> = rounds
        .iter()
        .map(|round| counts_as(encoder, round, wanted))
        .collect();
    let fails = c.any(rounds.iter().map(|round| is_undecided(encoder, round)));
    Ok(encoder.undefined_if(fails, source.filter(c, &keep).into()))
}

fn one(encoder: &mut Encoder<'_>, iteration: &Iteration, source: &List) -> Translated {
    let c = encoder.c;
    let rounds = rounds(encoder, iteration, source)?;
    let matches: Vec<Bit> = rounds
        .iter()
        .map(|round| counts_as(encoder, round, true))
        .collect();
    let undecided: Vec<Bit> = rounds
        .iter()
        .map(|round| is_undecided(encoder, round))
        .collect();

    // The evaluator stops at the second match, so only an undefined condition before that counts.
    let mut failures = Vec::new();
    if c.any(undecided.iter().copied()) != Bit::FALSE && rounds.len() == source.entries.len() {
        let ordered = settled(encoder, source);
        for (index, &is_undecided) in undecided.iter().enumerate() {
            let others = (0..matches.len()).filter(|&other| other != index);
            let earlier: Vec<Bit> = others
                .map(|other| c.and(matches[other], ordered.is_before(c, other, index)))
                .collect();
            failures.push(c.and(is_undecided, c.at_most(&earlier, 1)));
        }
    }
    Ok(encoder.undefined_if(c.any(failures), c.exactly(&matches, 1).into()))
}

fn any(encoder: &mut Encoder<'_>, iteration: &Iteration, source: &List) -> Translated {
    let c = encoder.c;
    let source = settled(encoder, source);
    let rounds = rounds(encoder, iteration, &source)?;

    let stops: Vec<Bit> = rounds
        .iter()
        .map(|round| {
            c.or(
                counts_as(encoder, round, true),
                is_undecided(encoder, round),
            )
        })
        .collect();
    let firsts = source.first_marked(c, &stops);
    let is_found = c.any(
        firsts
            .iter()
            .zip(&rounds)
            .map(|(&is_first, round)| c.and(is_first, round.value.is(c, true))),
    );
    Ok(encoder.undefined_if(!is_found, source.marked_value(c, &firsts)?))
}

fn is_unique(encoder: &mut Encoder<'_>, iteration: &Iteration, source: &List) -> Translated {
    let c = encoder.c;
    let rounds = rounds(encoder, iteration, source)?;

    let mut clashes = Vec::new();
    for (index, round) in rounds.iter().enumerate() {
        for other in &rounds[..index] {
            clashes.push(c.all([
                round.is_taken,
                other.is_taken,
                round.value.is_equal(c, &other.value)?,
            ]));
        }
    }
    Ok(Term::from(!c.any(clashes)).invalid_if(c, has_invalid(encoder, &rounds)))
}

fn collect(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    kind: CollectionKind,
    flattens: bool,
) -> Translated {
    let c = encoder.c;
    let rounds = rounds(encoder, iteration, source)?;

    let mut entries = Vec::new();
    for (entry, round) in source.entries.iter().zip(&rounds) {
        entries.push(Entry {
            value: round.value.clone().assumed_valid(),
            ..entry.clone()
        });
    }

    let mut list = List::of_distinct(kind, entries).with_open_order(source.is_order_open);
    list.is_packed |= source.is_packed;
    if flattens {
        list = flattened(c, &list, kind, encoder.rules().flattens_deeply)?;
    }
    Ok(Term::from(list).invalid_if(c, has_invalid(encoder, &rounds)))
}

fn sorted_by(
    encoder: &mut Encoder<'_>,
    iteration: &Iteration,
    source: &List,
    kind: CollectionKind,
) -> Translated {
    let c = encoder.c;
    let source = as_sequence(encoder, source)?;
    let source = settled(encoder, &source);
    let rounds = rounds(encoder, iteration, &source)?;

    let fails = c.any(rounds.iter().map(|round| is_undecided(encoder, round)));
    let keys: Vec<Term> = rounds.into_iter().map(|round| round.value).collect();
    if keys.len() < source.entries.len() {
        return Ok(Term::NULL);
    }
    let list = sorted(c, &source, &keys)?.converted(c, kind)?;
    Ok(encoder.undefined_if(fails, list.into()))
}

fn accumulate(encoder: &mut Encoder<'_>, iteration: &Iteration, source: &List) -> Translated {
    let c = encoder.c;
    let Some((accumulator, first)) = iteration.accumulator else {
        return Err(Untranslatable::new("`iterate` without an accumulator"));
    };

    let has_partners = iteration
        .iterators
        .iter()
        .any(|(_, partner)| partner.is_some());
    let source = if !has_partners && ignores_order(encoder.body(), iteration.body, accumulator) {
        source.clone()
    } else {
        settled(encoder, source).in_row_order(c)?
    };

    let mut total = encoder.evaluate(first);
    let mut has_failed = Bit::FALSE;
    for_each(encoder, iteration, &source, |encoder, is_present| {
        let is_taken = c.and(is_present, !has_failed);
        encoder.bind(accumulator, total.clone());
        let next = encoder.guarded(is_taken, |encoder| encoder.evaluate(iteration.body));
        has_failed = c.or(has_failed, c.and(is_taken, next.invalid));
        total = Term::choose(c, is_taken, next, total.clone())?;
        Ok(())
    })?;
    Ok(total)
}

/// Whether a step only adds to the accumulator, multiplies it or the like, so that any order gives one result.
fn ignores_order(body: &Body, step: NodeId, accumulator: Slot) -> bool {
    let mut operations = Vec::new();
    only_combines(body, step, accumulator, &mut operations)
        && operations.windows(2).all(|pair| pair[0] == pair[1])
}

fn only_combines(body: &Body, node: NodeId, accumulator: Slot, operations: &mut Vec<Op>) -> bool {
    match body[node].kind {
        NodeKind::Variable(variable) => variable == accumulator,
        NodeKind::If {
            condition,
            then,
            otherwise: Some(otherwise),
        } => {
            !reads(body, condition, accumulator)
                && only_combines(body, then, accumulator, operations)
                && only_combines(body, otherwise, accumulator, operations)
        }
        NodeKind::Library {
            op,
            source,
            ref arguments,
            ..
        } if let [argument] = arguments[..] => {
            let is_commutative = matches!(
                op,
                Op::Number(NumberOp::Add | NumberOp::Multiply)
                    | Op::Order(OrderOp::Max | OrderOp::Min)
            ) || matches!(op, Op::Logic(LogicOp::And | LogicOp::Or))
                && !body.rules.has_invalid;
            let (inner, other) = if is_commutative && reads(body, argument, accumulator) {
                (argument, source)
            } else {
                (source, argument)
            };

            operations.push(op);
            is_commutative
                && !reads(body, other, accumulator)
                && only_combines(body, inner, accumulator, operations)
        }
        _ => false,
    }
}

fn reads(body: &Body, node: NodeId, variable: Slot) -> bool {
    match &body[node].kind {
        NodeKind::Variable(read) => *read == variable,
        NodeKind::LocalCall { .. } => true,
        kind => kind
            .operands()
            .into_iter()
            .any(|operand| reads(body, operand, variable)),
    }
}
