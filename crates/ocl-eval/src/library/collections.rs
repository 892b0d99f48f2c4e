//! The operations of collections, but for the iterators.

use std::cmp::Ordering;

use ocl_model::CollectionKind::{self, *};
use ocl_semantics::Type;

use super::Builtin::{self, Lookup, Strict};
use super::{Answer, Operands, Undefined, numbers};
use crate::collection::drop_duplicates;
use crate::limits::check_size;
use crate::machine::Machine;
use crate::value::Value;

pub(super) fn find(name: &str) -> Option<Builtin> {
    query(name).or_else(|| construction(name))
}

fn query(name: &str) -> Option<Builtin> {
    Some(match name {
        "size" => Lookup(|_, a| Ok(a.items(0)?.len().into())),
        "isEmpty" => Lookup(|_, a| Ok(a.items(0)?.is_empty().into())),
        "notEmpty" => Lookup(|_, a| Ok((!a.items(0)?.is_empty()).into())),
        "includes" => {
            Lookup(|m, a| Ok((!is_unsearchable(m, a) && a.collection(0)?.contains(&a[1])).into()))
        }
        "excludes" => {
            Lookup(|m, a| Ok((!is_unsearchable(m, a) && !a.collection(0)?.contains(&a[1])).into()))
        }
        "includesAll" => Lookup(|_, a| has_all(a, true)),
        "excludesAll" => Lookup(|_, a| has_all(a, false)),
        "count" => Strict(|m, a| {
            let items = if is_unsearchable(m, a) {
                &[]
            } else {
                a.items(0)?
            };
            Ok(items.iter().filter(|&item| *item == a[1]).count().into())
        }),
        "first" => Lookup(|_, a| a.items(0)?.first().cloned().ok_or(Undefined)),
        "last" => Lookup(|_, a| a.items(0)?.last().cloned().ok_or(Undefined)),
        "at" => Lookup(|_, a| Ok(a.items(0)?[a.position(1, a.items(0)?.len())?].clone())),
        "indexOf" => Lookup(|_, a| {
            a.collection(0)?
                .position(&a[1])
                .map(|index| (index + 1).into())
                .ok_or(Undefined)
        }),
        "single" => Lookup(|_, a| {
            if let [only] = a.items(0)? {
                Ok(only.clone())
            } else {
                Err(Undefined)
            }
        }),
        "sum" => Strict(|m, a| {
            let zero = if *a.ty == Type::Real {
                Value::Real(0.0)
            } else {
                Value::Integer(0)
            };
            a.items(0)?
                .iter()
                .try_fold(zero, |sum, item| numbers::add(m, &sum, item))
        }),
        "max" => Strict(|m, a| extreme(m, a, Ordering::Greater)),
        "min" => Strict(|m, a| extreme(m, a, Ordering::Less)),
        _ => return None,
    })
}

fn construction(name: &str) -> Option<Builtin> {
    Some(Strict(match name {
        "including" => |_, a| {
            let source = a.collection(0)?;
            if source.kind.is_unique() && source.items().contains(&a[1]) {
                return Ok(a[0].clone());
            }
            Ok(Value::distinct(
                source.kind,
                [source.items(), std::slice::from_ref(&a[1])].concat(),
            ))
        },
        "includingAll" | "union" => |_, a| {
            Ok(Value::collection(
                result_kind(a)?,
                [a.items(0)?, a.items(1)?].concat(),
            ))
        },
        "excluding" => |_, a| retain(a, |item| *item != a[1]),
        "excludingAll" | "-" => |_, a| {
            a.collection(1)
                .and_then(|other| retain(a, |item| !other.contains(item)))
        },
        "intersection" => intersection,
        "symmetricDifference" => |_, a| {
            let (left, right) = (a.collection(0)?, a.collection(1)?);
            let items = left
                .items()
                .iter()
                .chain(right.items())
                .filter(|it| !left.contains(it) || !right.contains(it));
            Ok(Value::distinct(Set, items.cloned().collect()))
        },
        "append" => |m, a| insert(m, a, std::slice::from_ref(&a[1]), usize::MAX),
        "prepend" => |m, a| insert(m, a, std::slice::from_ref(&a[1]), 0),
        "appendAll" => |m, a| insert(m, a, a.items(1)?, usize::MAX),
        "prependAll" => |m, a| insert(m, a, a.items(1)?, 0),
        "insertAt" => |m, a| {
            if a[2].is_undefined() && !m.code.logic.inserts_null {
                return Err(Undefined);
            }
            let source = a.collection(0)?;
            let moves =
                source.kind.is_unique() && m.code.logic.moves_duplicates && source.contains(&a[2]);
            insert(
                m,
                a,
                std::slice::from_ref(&a[2]),
                a.position(1, source.items().len() + usize::from(!moves))?,
            )
        },
        "subSequence" | "subOrderedSet" => |_, a| {
            Ok(Value::distinct(
                result_kind(a)?,
                a.items(0)?[a.span(a.items(0)?.len())?].to_vec(),
            ))
        },
        "reverse" => |_, a| {
            Ok(Value::distinct(
                result_kind(a)?,
                a.items(0)?.iter().rev().cloned().collect(),
            ))
        },
        "shuffle" => shuffle,
        "product" => product,
        "selectByKind" => |m, a| {
            a.named_type(1)
                .and_then(|ty| retain(a, |item| !item.is_undefined() && m.is_kind_of(item, ty)))
        },
        "selectByType" => |m, a| {
            a.named_type(1)
                .and_then(|ty| retain(a, |item| m.is_type_of(item, ty)))
        },
        "flatten" => |m, a| {
            let mut items = Vec::new();
            flatten_into(&mut items, a.items(0)?, m.code.scope.rules.flattens_deeply);
            Ok(Value::collection(result_kind(a)?, items))
        },
        "asSet" | "asBag" | "asOrderedSet" | "asSequence" => convert,
        _ => return None,
    }))
}

/// The kind that the checker gave the result, or where that is abstract, the source's.
fn result_kind(operands: &Operands<'_>) -> Answer<CollectionKind> {
    let own = operands.collection(0)?.kind;
    Ok(operands
        .ty
        .collection_kind()
        .filter(|kind| !kind.is_abstract())
        .unwrap_or(own))
}

fn is_unsearchable(machine: &Machine<'_>, operands: &Operands<'_>) -> bool {
    machine.code.logic.searches_undefined && operands[0].is_undefined()
}

fn has_all(operands: &Operands<'_>, wanted: bool) -> Answer {
    let source = operands.collection(0)?;
    Ok(operands
        .items(1)?
        .iter()
        .all(|item| source.contains(item) == wanted)
        .into())
}

fn extreme(machine: &mut Machine<'_>, operands: &Operands<'_>, wanted: Ordering) -> Answer {
    let items = operands.items(0)?;
    let first = items.first().ok_or(Undefined)?.clone();
    items.iter().try_fold(first, |best, item| {
        numbers::extreme(machine, &best, item, wanted)
    })
}

fn retain(operands: &Operands<'_>, keep: impl Fn(&Value) -> bool) -> Answer {
    let source = operands.collection(0)?;
    Ok(Value::distinct(
        source.kind,
        source
            .items()
            .iter()
            .filter(|item| keep(item))
            .cloned()
            .collect(),
    ))
}

fn intersection(_: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let mut left = operands.collection(1)?.counts();
    let mut takes = |item| {
        left.get_mut(&item)
            .filter(|count| **count > 0)
            .map(|count| *count -= 1)
            .is_some()
    };
    Ok(Value::collection(
        result_kind(operands)?,
        operands
            .items(0)?
            .iter()
            .filter(|&it| takes(it))
            .cloned()
            .collect(),
    ))
}

/// `index` counts the elements that stay where they are.
fn insert(machine: &Machine<'_>, operands: &Operands<'_>, new: &[Value], index: usize) -> Answer {
    let source = operands.collection(0)?;
    let (mut items, mut new) = (source.items().to_vec(), new.to_vec());
    if source.kind.is_unique() && machine.code.logic.moves_duplicates {
        drop_duplicates(&mut new);
        let moved = crate::collection::Collection::of_distinct(Set, new.clone());
        items.retain(|item| !moved.contains(item));
    } else if source.kind.is_unique() {
        new.retain(|item| !items.contains(item));
    }
    let index = index.min(items.len());
    items.splice(index..index, new);
    Ok(Value::distinct(source.kind, items))
}

/// By hash rather than by chance, so that a check gives the same answer every time.
fn shuffle(_: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let mut items: Vec<_> = operands.items(0)?.iter().enumerate().collect();
    items.sort_by_cached_key(|item| {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, item)
    });
    Ok(Value::distinct(
        result_kind(operands)?,
        items.into_iter().map(|(_, item)| item.clone()).collect(),
    ))
}

fn product(_: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (left, right) = (operands.collection(0)?, operands.collection(1)?);
    let (left_count, right_count) = (left.items().len(), right.items().len());
    let sizes = [
        (left_count, right_count),
        (left.extent.size, right_count),
        (left_count, right.extent.size),
    ];
    check_size(sizes.iter().fold(0, |size: usize, (a, b)| {
        size.saturating_add(a.saturating_mul(*b))
    }))?;
    let pair = |a: &Value, b: &Value| {
        Value::record(
            None,
            vec![("first".into(), a.clone()), ("second".into(), b.clone())],
        )
    };
    Ok(Value::collection(
        Set,
        left.items()
            .iter()
            .flat_map(|a| right.items().iter().map(move |b| pair(a, b)))
            .collect(),
    ))
}

fn convert(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (source, kind) = (operands.collection(0)?, result_kind(operands)?);
    Ok(match source.kind {
        same if same == kind => operands[0].clone(),
        _ if kind.is_ordered() && machine.code.logic.sorts_unordered => Value::collection(
            kind,
            machine.in_order(source).into_iter().cloned().collect(),
        ),
        _ => Value::collection(kind, source.items().to_vec()),
    })
}

pub(crate) fn flatten_into(flat: &mut Vec<Value>, items: &[Value], is_deep: bool) {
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
