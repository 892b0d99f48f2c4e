//! The operations of collections, but for the iterators.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::slice;

use ocl_core::EvaluationRules;
use ocl_model::CollectionKind;
use ocl_objects::{Collection, Value, drop_duplicates};
use ocl_semantics::{CollectionOp, Type};
use rustc_hash::FxBuildHasher;

use super::numbers::ADD;
use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::order;
use super::runtime::Runtime;
use crate::limits::check_size;

pub(super) fn apply(
    runtime: &mut dyn Runtime<'_>,
    op: CollectionOp,
    operands: &Operands<'_>,
) -> Answer {
    let rules = operands.rules;
    let Some(source) = operands[0].as_collection() else {
        return of_undefined(op, rules);
    };
    let items = source.items();
    let argument = &operands[1];

    // The kind that the checker gave the result, or where that is abstract, the source's.
    let kind = operands.ty.collection_kind().filter(|it| !it.is_abstract());
    let kind = kind.unwrap_or(source.kind);

    Ok(match op {
        CollectionOp::Size => items.len().into(),
        CollectionOp::IsEmpty => items.is_empty().into(),
        CollectionOp::NotEmpty => (!items.is_empty()).into(),
        CollectionOp::Includes => source.contains(argument).into(),
        CollectionOp::Excludes => (!source.contains(argument)).into(),
        CollectionOp::IncludesAll => has_each(source, operands.items(1)?, true),
        CollectionOp::ExcludesAll => has_each(source, operands.items(1)?, false),
        CollectionOp::Count => source.count(argument).into(),
        CollectionOp::Sum => sum(items, operands)?,
        CollectionOp::Max => extreme(runtime, items, Ordering::Greater)?,
        CollectionOp::Min => extreme(runtime, items, Ordering::Less)?,
        CollectionOp::Single => match items {
            [only] => only.clone(),
            _ => return Err(Undefined),
        },
        CollectionOp::First => items.first().ok_or(Undefined)?.clone(),
        CollectionOp::Last => items.last().ok_or(Undefined)?.clone(),
        CollectionOp::At => items[operands.position(1, items.len())?].clone(),
        CollectionOp::IndexOf => (source.position(argument).ok_or(Undefined)? + 1).into(),

        CollectionOp::Including if source.kind.is_unique() && items.contains(argument) => {
            operands[0].clone()
        }
        CollectionOp::Including => {
            Value::distinct(source.kind, [items, slice::from_ref(argument)].concat())
        }
        CollectionOp::IncludingAll | CollectionOp::Union => {
            Value::collection(kind, [items, operands.items(1)?].concat())
        }
        CollectionOp::Excluding => retain(source, |item| item != argument),
        CollectionOp::ExcludingAll => {
            let other = operands.collection(1)?;
            retain(source, |item| !other.contains(item))
        }
        CollectionOp::Intersection => intersection(kind, items, operands.collection(1)?),
        CollectionOp::SymmetricDifference => symmetric_difference(source, operands.collection(1)?),
        CollectionOp::Append => insert(rules, source, slice::from_ref(argument), usize::MAX),
        CollectionOp::Prepend => insert(rules, source, slice::from_ref(argument), 0),
        CollectionOp::AppendAll => insert(rules, source, operands.items(1)?, usize::MAX),
        CollectionOp::PrependAll => insert(rules, source, operands.items(1)?, 0),
        CollectionOp::InsertAt => insert_at(source, operands)?,
        CollectionOp::SubSequence => {
            Value::distinct(kind, items[operands.span(items.len())?].to_vec())
        }
        CollectionOp::Reverse => Value::distinct(kind, items.iter().rev().cloned().collect()),
        CollectionOp::Shuffle => shuffle(kind, items),
        CollectionOp::Product => product(source, operands.collection(1)?)?,
        CollectionOp::SelectByKind => {
            let ty = operands.named_type(1)?;
            let inspector = runtime.inspector();
            retain(source, |it| {
                !it.is_undefined() && inspector.is_kind_of(it, ty)
            })
        }
        CollectionOp::SelectByType => {
            let ty = operands.named_type(1)?;
            let inspector = runtime.inspector();
            retain(source, |it| inspector.is_type_of(it, ty))
        }
        CollectionOp::Flatten => {
            let mut flat = Vec::new();
            if rules.flattens_null && items.iter().any(|it| it.as_collection().is_some()) {
                let defined = items.iter().filter(|it| !it.is_undefined());
                let defined: Vec<Value> = defined.cloned().collect();
                flatten_into(&mut flat, &defined, rules.flattens_deeply);
            } else {
                flatten_into(&mut flat, items, rules.flattens_deeply);
            }
            Value::collection(kind, flat)
        }
        CollectionOp::AsSet
        | CollectionOp::AsBag
        | CollectionOp::AsOrderedSet
        | CollectionOp::AsSequence => {
            if source.kind == kind {
                operands[0].clone()
            } else if kind.is_ordered() && rules.sorts_unordered {
                let sorted = runtime.inspector().in_order(source);
                Value::collection(kind, sorted.into_iter().cloned().collect())
            } else {
                Value::collection(kind, items.to_vec())
            }
        }
    })
}

fn of_undefined(op: CollectionOp, rules: &EvaluationRules) -> Answer {
    match op {
        _ if !rules.searches_undefined => Err(Undefined),
        CollectionOp::Includes | CollectionOp::Excludes => Ok(Value::Boolean(false)),
        CollectionOp::Count => Ok(Value::Integer(0)),
        _ => Err(Undefined),
    }
}

fn has_each(source: &Collection, items: &[Value], wanted: bool) -> Value {
    Value::from(items.iter().all(|item| source.contains(item) == wanted))
}

fn sum(items: &[Value], operands: &Operands<'_>) -> Answer {
    let mut sum = match operands.ty {
        Type::Real => Value::Real(0.0),
        _ => Value::Integer(0),
    };
    for item in items {
        sum = ADD.apply(operands.rules, &sum, item)?;
    }
    Ok(sum)
}

fn extreme(runtime: &mut dyn Runtime<'_>, items: &[Value], wanted: Ordering) -> Answer {
    // The first is compared with itself too, which fails if it is null.
    let mut best = items.first().ok_or(Undefined)?.clone();
    for item in items {
        best = order::extreme(runtime, &best, item, wanted)?;
    }
    Ok(best)
}

fn retain(source: &Collection, keep: impl Fn(&Value) -> bool) -> Value {
    let kept = source.items().iter().filter(|item| keep(item));
    Value::distinct(source.kind, kept.cloned().collect())
}

fn intersection(kind: CollectionKind, items: &[Value], other: &Collection) -> Value {
    let mut unused = other.counts();
    let mut common = Vec::new();

    for item in items {
        if let Some(count) = unused.get_mut(item)
            && *count > 0
        {
            *count -= 1;
            common.push(item.clone());
        }
    }

    Value::collection(kind, common)
}

fn symmetric_difference(left: &Collection, right: &Collection) -> Value {
    let mut items = [left.items(), right.items()].concat();
    items.retain(|it| !left.contains(it) || !right.contains(it));
    Value::distinct(CollectionKind::Set, items)
}

fn insert_at(source: &Collection, operands: &Operands<'_>) -> Answer {
    let rules = operands.rules;
    let new = &operands[2];
    if new.is_undefined() && !rules.inserts_null {
        return Err(Undefined);
    }

    let moves = source.kind.is_unique() && rules.moves_duplicates && source.contains(new);
    let index = operands.position(1, source.items().len() + usize::from(!moves))?;
    Ok(insert(rules, source, slice::from_ref(new), index))
}

/// `index` counts the elements that stay where they are.
fn insert(rules: &EvaluationRules, source: &Collection, new: &[Value], index: usize) -> Value {
    let mut items = source.items().to_vec();
    let mut new = new.to_vec();

    if source.kind.is_unique() && rules.moves_duplicates {
        drop_duplicates(&mut new);
        let moved = Collection::of_distinct(CollectionKind::Set, new.clone());
        items.retain(|item| !moved.contains(item));
    } else if source.kind.is_unique() {
        new.retain(|item| !items.contains(item));
    }

    let index = index.min(items.len());
    items.splice(index..index, new);
    Value::distinct(source.kind, items)
}

/// By hash rather than by chance, so that a check gives the same answer every time.
fn shuffle(kind: CollectionKind, items: &[Value]) -> Value {
    let mut numbered: Vec<_> = items.iter().enumerate().collect();
    numbered.sort_by_cached_key(|item| FxBuildHasher.hash_one(item));

    let shuffled = numbered.into_iter().map(|(_, item)| item.clone());
    Value::distinct(kind, shuffled.collect())
}

fn product(left: &Collection, right: &Collection) -> Answer {
    let left_count = left.items().len();
    let right_count = right.items().len();
    let size = left_count
        .saturating_mul(right_count)
        .saturating_add(left.extent.size.saturating_mul(right_count))
        .saturating_add(right.extent.size.saturating_mul(left_count));
    check_size(size)?;

    let mut pairs = Vec::new();
    for a in left.items() {
        for b in right.items() {
            let parts = vec![("first".into(), a.clone()), ("second".into(), b.clone())];
            pairs.push(Value::record(None, parts));
        }
    }
    Ok(Value::collection(CollectionKind::Set, pairs))
}

pub(super) fn flatten_into(flat: &mut Vec<Value>, items: &[Value], is_deep: bool) {
    for item in items {
        match item {
            Value::Collection(inner) if is_deep && inner.extent.depth > 1 => {
                flatten_into(flat, inner.items(), true)
            }
            Value::Collection(inner) => flat.extend_from_slice(inner.items()),
            _ => flat.push(item.clone()),
        }
    }
}
