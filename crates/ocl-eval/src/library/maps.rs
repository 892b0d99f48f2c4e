//! The operations of Map, but for the iterators.

use ocl_model::CollectionKind;

use super::Builtin::{self, *};
use super::{Answer, Operands, Undefined, collections};
use crate::value::Value;

pub(super) fn find(name: &str, arity: usize) -> Option<Builtin> {
    Some(match (name, arity) {
        ("includes" | "excludes" | "includesAll" | "excludesAll", 1) => {
            return collections::find(name);
        }
        ("at", _) => Lookup(|_, a| a.map(0)?.get(&a[1]).cloned().ok_or(Undefined)),
        ("keys", _) => {
            Strict(|_, a| Ok(Value::distinct(CollectionKind::Set, a.items(0)?.to_vec())))
        }
        ("values", _) => Strict(|_, a| {
            Ok(Value::distinct(
                CollectionKind::Bag,
                a.map(0)?.values.clone(),
            ))
        }),
        ("includes", 2) => Lookup(|_, a| Ok(a.map(0)?.has(&a[1], &a[2]).into())),
        ("excludes", 2) => Lookup(|_, a| Ok((!a.map(0)?.has(&a[1], &a[2])).into())),
        ("includesValue", _) => Strict(|_, a| Ok(a.map(0)?.values.contains(&a[1]).into())),
        ("excludesValue", _) => Strict(|_, a| Ok((!a.map(0)?.values.contains(&a[1])).into())),
        ("includesMap", _) => Lookup(|_, a| has_all(a, true)),
        ("excludesMap", _) => Lookup(|_, a| has_all(a, false)),
        ("including", _) => Strict(|_, a| {
            Ok(Value::map(
                a.map(0)?.entries().chain([(a[1].clone(), a[2].clone())]),
            ))
        }),
        ("includingMap", _) => {
            Strict(|_, a| Ok(Value::map(a.map(0)?.entries().chain(a.map(1)?.entries()))))
        }
        ("excluding", 1) => Strict(|_, a| without(a, |key, _| *key == a[1])),
        ("excluding", 2) => Strict(|_, a| without(a, |key, value| *key == a[1] && *value == a[2])),
        ("excludingAll", _) => Strict(|_, a| {
            a.collection(1)
                .and_then(|keys| without(a, |key, _| keys.contains(key)))
        }),
        ("excludingMap", _) => Strict(|_, a| {
            a.map(1)
                .and_then(|other| without(a, |key, value| other.has(key, value)))
        }),
        _ => return None,
    })
}

fn has_all(operands: &Operands<'_>, wanted: bool) -> Answer {
    let source = operands.map(0)?;
    Ok(operands
        .map(1)?
        .entries()
        .all(|(key, value)| source.has(&key, &value) == wanted)
        .into())
}

fn without(operands: &Operands<'_>, goes: impl Fn(&Value, &Value) -> bool) -> Answer {
    Ok(Value::map(
        operands
            .map(0)?
            .entries()
            .filter(|(key, value)| !goes(key, value)),
    ))
}
