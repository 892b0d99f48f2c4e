//! The operations of Map, but for the iterators and those that it shares with collections.

use ocl_model::CollectionKind;
use ocl_objects::{Map, Value};
use ocl_semantics::MapOp;

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};

pub(super) fn apply(op: MapOp, operands: &Operands<'_>) -> Answer {
    let map = operands.map(0)?;
    let first = &operands[1];
    let second = &operands[2];

    Ok(match op {
        MapOp::At => map.get(first).ok_or(Undefined)?.clone(),
        MapOp::Keys => Value::distinct(CollectionKind::Set, map.keys.items().to_vec()),
        MapOp::Values => Value::distinct(CollectionKind::Bag, map.values.clone()),
        MapOp::IncludesEntry => map.has(first, second).into(),
        MapOp::ExcludesEntry => (!map.has(first, second)).into(),
        MapOp::IncludesValue => map.values.contains(first).into(),
        MapOp::ExcludesValue => (!map.values.contains(first)).into(),
        MapOp::IncludesMap => has_each(map, operands.map(1)?, true),
        MapOp::ExcludesMap => has_each(map, operands.map(1)?, false),
        MapOp::Including => Value::map(map.entries().chain([(first.clone(), second.clone())])),
        MapOp::IncludingMap => Value::map(map.entries().chain(operands.map(1)?.entries())),
        MapOp::ExcludingKey => without(map, |key, _| key == first),
        MapOp::ExcludingEntry => without(map, |key, value| key == first && value == second),
        MapOp::ExcludingAll => {
            let keys = operands.collection(1)?;
            without(map, |key, _| keys.contains(key))
        }
        MapOp::ExcludingMap => {
            let other = operands.map(1)?;
            without(map, |key, value| other.has(key, value))
        }
    })
}

fn has_each(map: &Map, other: &Map, wanted: bool) -> Value {
    let mut entries = other.entries();
    Value::from(entries.all(|(key, value)| map.has(&key, &value) == wanted))
}

fn without(map: &Map, goes: impl Fn(&Value, &Value) -> bool) -> Value {
    Value::map(map.entries().filter(|(key, value)| !goes(key, value)))
}
