//! `select`, `forAll`, `iterate` and the other iterators.

use std::cmp::Ordering;
use std::ops::ControlFlow::{Break, Continue};

use ocl_core::{Iteration, Obstacle};
use ocl_model::CollectionKind;
use ocl_objects::{SMALL, Value, drop_duplicates};
use ocl_semantics::{IteratorOp, Type};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::collections::flatten_into;
use super::growth;
use super::order::{ordering, own_comparison};
use super::rounds::{Loop, condition};
use super::runtime::Runtime;
use crate::limits::{Outcome, check_size, checked};

/// `ty` is the type that the checker gave the result. Only an iterator with one variable and a
/// condition as its body can pass over an `excluded` element.
pub(crate) fn iterate(
    runtime: &mut dyn Runtime<'_>,
    iteration: &Iteration,
    source: &Value,
    excluded: Option<&Value>,
    ty: &Type,
) -> Outcome {
    let rules = &runtime.body().rules;
    let Some(collection) = source.as_collection() else {
        return Ok(Value::undefined(rules));
    };
    let rounds = &Loop {
        iteration,
        rules,
        source,
        source_kind: collection.kind,
        items: collection.items(),
        excluded,
        kind: ty.collection_kind().filter(|kind| !kind.is_abstract()),
    };

    let result = match iteration.op {
        IteratorOp::ForAll => quantify(runtime, rounds, false),
        IteratorOp::Exists => quantify(runtime, rounds, true),
        IteratorOp::One => one(runtime, rounds),
        IteratorOp::Any => any(runtime, rounds),
        IteratorOp::Select => filter(runtime, rounds, true),
        IteratorOp::Reject => filter(runtime, rounds, false),
        IteratorOp::IsUnique => is_unique(runtime, rounds),
        IteratorOp::Collect => collect(runtime, rounds),
        IteratorOp::CollectNested => collect_nested(runtime, rounds),
        IteratorOp::CollectBy => collect_by(runtime, rounds),
        IteratorOp::SortedBy => sorted_by(runtime, rounds),
        IteratorOp::Closure => closure(runtime, rounds),
        IteratorOp::Iterate => accumulate(runtime, rounds),
    };
    checked(result?)
}

fn quantify(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>, decisive: bool) -> Outcome {
    let mut otherwise = Value::from(!decisive);

    let decided = rounds.each_value(runtime, |_, _, value| {
        match condition(rounds.rules, &value) {
            Some(truth) if truth == decisive => return Ok(Break(Value::from(decisive))),
            None if !otherwise.is_invalid() => otherwise = value,
            _ => {}
        }
        Ok(Continue(()))
    })?;

    Ok(decided.unwrap_or(otherwise))
}

/// The first `most` positions at which the condition is `wanted`, unless it is undefined before that.
fn matches(
    runtime: &mut dyn Runtime<'_>,
    rounds: &Loop<'_>,
    wanted: bool,
    most: usize,
) -> Outcome<Option<Vec<usize>>> {
    let mut positions = Vec::new();

    let is_defined = rounds.each_value(runtime, |_, position, value| {
        let Some(truth) = condition(rounds.rules, &value) else {
            return Ok(Break(false));
        };
        if truth == wanted {
            positions.push(position);
        }
        if positions.len() == most {
            return Ok(Break(true));
        }
        Ok(Continue(()))
    })?;

    Ok(is_defined.unwrap_or(true).then_some(positions))
}

fn filter(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>, wanted: bool) -> Outcome {
    let Some(positions) = matches(runtime, rounds, wanted, usize::MAX)? else {
        return Ok(Value::undefined(rounds.rules));
    };

    let kept = positions.iter().map(|&at| rounds.items[at].clone());
    if let Value::Map(map) = rounds.source {
        let values = positions.iter().map(|&at| map.values[at].clone());
        return Ok(Value::map(kept.zip(values)));
    }
    Ok(Value::distinct(rounds.source_kind, kept.collect()))
}

fn one(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    Ok(match matches(runtime, rounds, true, 2)? {
        Some(found) => Value::from(found.len() == 1),
        None => Value::undefined(rounds.rules),
    })
}

fn any(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    Ok(match matches(runtime, rounds, true, 1)?.as_deref() {
        Some(&[position]) => rounds.items[position].clone(),
        _ => Value::undefined(rounds.rules),
    })
}

/// The body's value for each element, unless one is invalid.
fn values(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome<Option<Vec<Value>>> {
    let mut values = Vec::with_capacity(rounds.items.len());
    let mut size = 0;

    let failed = rounds.each_value(runtime, |_, _, value| {
        if value.is_invalid() {
            return Ok(Break(()));
        }
        size += value.extent().size;
        check_size(size)?;
        values.push(value);
        Ok(Continue(()))
    })?;

    runtime.charge(size / 4)?;
    Ok(failed.is_none().then_some(values))
}

fn is_unique(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    let Some(mut values) = values(runtime, rounds)? else {
        return Ok(Value::Invalid);
    };

    drop_duplicates(&mut values);
    Ok(Value::from(values.len() == rounds.items.len()))
}

fn collected_kind(rounds: &Loop<'_>) -> CollectionKind {
    let is_ordered = rounds.source_kind.is_ordered();
    rounds
        .kind
        .unwrap_or(CollectionKind::new(is_ordered, false))
}

fn collect(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    let Some(mut values) = values(runtime, rounds)? else {
        return Ok(Value::Invalid);
    };

    if values.iter().any(|it| matches!(it, Value::Collection(_))) {
        let mut flat = Vec::new();
        flatten_into(&mut flat, &values, rounds.rules.flattens_deeply);
        values = flat;
    }
    Ok(Value::collection(collected_kind(rounds), values))
}

fn collect_nested(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    if let Value::Map(_) = rounds.source {
        return collect_by(runtime, rounds);
    }

    Ok(match values(runtime, rounds)? {
        Some(values) => Value::collection(collected_kind(rounds), values),
        None => Value::Invalid,
    })
}

fn collect_by(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    Ok(match values(runtime, rounds)? {
        Some(values) => Value::map(rounds.items.iter().cloned().zip(values)),
        None => Value::Invalid,
    })
}

fn sorted_by(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    let Loop { rules, items, .. } = *rounds;
    let Some(keys) = values(runtime, rounds)? else {
        return Ok(Value::undefined(rules));
    };
    if !rules.undefined_conditions_fail && keys.iter().any(Value::is_undefined) {
        return Ok(Value::undefined(rules));
    }
    runtime.charge(keys.len())?;

    let inspector = runtime.inspector();
    let mut positions: Vec<usize> = (0..keys.len()).collect();
    if rules.sorts_unordered && !rounds.source_kind.is_ordered() {
        positions.sort_by(|&a, &b| inspector.order(&items[a], &items[b]));
    }
    if keys.iter().any(|it| own_comparison(runtime, it).is_some()) {
        positions = merge_sort(runtime, &positions, &keys)?;
    } else {
        positions.sort_by(|&a, &b| inspector.order(&keys[a], &keys[b]));
    }

    let sorted = positions.iter().map(|&position| items[position].clone());
    let kind = rounds.kind.unwrap_or(CollectionKind::Sequence);
    Ok(Value::collection(kind, sorted.collect()))
}

/// For an order that the model defines: it can abort or be no order at all, which `sort_by` cannot take.
fn merge_sort(
    runtime: &mut dyn Runtime<'_>,
    positions: &[usize],
    keys: &[Value],
) -> Outcome<Vec<usize>> {
    if positions.len() < 2 {
        return Ok(positions.to_vec());
    }

    let (left, right) = positions.split_at(positions.len() / 2);
    let mut right = merge_sort(runtime, right, keys)?.into_iter().peekable();
    let mut merged = Vec::with_capacity(positions.len());
    for early in merge_sort(runtime, left, keys)? {
        while let Some(&late) = right.peek()
            && ordering(runtime, &keys[late], &keys[early])? == Some(Ordering::Less)
        {
            merged.extend(right.next());
        }
        merged.push(early);
    }

    merged.extend(right);
    Ok(merged)
}

/// How many collections lie around the innermost elements.
fn nesting(ty: &Type) -> usize {
    ty.element().map_or(0, |element| 1 + nesting(element))
}

fn closure(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    let body = runtime.body();
    let step = rounds.iteration.body;
    let (variable, _) = rounds.iteration.iterators[0];
    let keeps_null = rounds.rules.closure_keeps_null;

    // Where the elements are collections, a body as deep as they are gives one element, not several.
    let depth = nesting(&body[variable].ty);
    let is_one_element = depth > 0 && nesting(&body[step].ty) <= depth;

    let add_next = |runtime: &mut dyn Runtime<'_>, item: &Value, waiting: &mut Vec<Value>| {
        runtime.bind(variable, item.clone());
        let next = runtime.evaluate(step)?;
        runtime.charge(2 + item.extent().size + next.elements().len())?;
        match next {
            Value::Invalid => return Ok(false),
            Value::Collection(next) if !is_one_element => {
                waiting.extend(next.items().iter().rev().cloned())
            }
            _ => waiting.push(next),
        }
        check_size(waiting.len()).map(|()| true)
    };

    let mut found = Vec::new();
    let mut waiting = Vec::new();
    if rounds.rules.closure_skips_sources {
        for item in rounds.items.iter().rev().filter(|it| !it.is_undefined()) {
            if !add_next(runtime, item, &mut waiting)? {
                return Ok(Value::Invalid);
            }
        }
    } else {
        waiting.extend(rounds.items.iter().rev().cloned());
        if keeps_null {
            found.extend_from_slice(rounds.items);
        }
    }

    let mut seen = FxHashSet::with_capacity_and_hasher(SMALL, FxBuildHasher);
    while let Some(item) = waiting.pop() {
        if item.is_undefined() && !keeps_null || !seen.insert(item.clone()) {
            continue;
        }
        if !add_next(runtime, &item, &mut waiting)? {
            return Ok(Value::Invalid);
        }

        found.push(item);
        check_size(found.len())?;
    }

    let kind = rounds.kind.unwrap_or(CollectionKind::Set);
    Ok(Value::collection(kind, found))
}

fn accumulate(runtime: &mut dyn Runtime<'_>, rounds: &Loop<'_>) -> Outcome {
    let (accumulator, first) = rounds.iteration.accumulator.ok_or(Obstacle::Unresolved)?;
    let mut result = runtime.evaluate(first)?;
    if let Some(grown) = growth::accumulate(runtime, rounds, accumulator, &result)? {
        return Ok(grown);
    }

    runtime.bind(accumulator, result.clone());
    rounds.each_value(runtime, |runtime, _, value| {
        result = value;
        if result.is_invalid() {
            return Ok(Break(()));
        }
        runtime.bind(accumulator, result.clone());
        Ok(Continue(()))
    })?;
    Ok(result)
}
