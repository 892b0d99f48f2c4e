//! `select`, `forAll`, `iterate` and the other iterators.

use std::cmp::Ordering;
use std::ops::ControlFlow::{self, Break, Continue};

use ocl_model::CollectionKind::{self, *};
use ocl_semantics::{ExprId, Iteration, Type};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::library::{Builtin, builtin, flatten_into};
use crate::limits::{Outcome, check_size, checked};
use crate::machine::{Machine, mistake};
use crate::value::Value;

pub(crate) type Iterate = for<'a> fn(&mut Machine<'a>, &Loop<'_>) -> Outcome;

/// An iteration whose source is a collection or a map.
pub(crate) struct Loop<'l> {
    pub(crate) iteration: &'l Iteration,
    pub(crate) source: &'l Value,
    pub(crate) items: &'l [Value],
    /// The kind that the checker gave the result, unless that is abstract.
    kind: Option<CollectionKind>,
}

impl<'l> Loop<'l> {
    pub(crate) fn new(iteration: &'l Iteration, source: &'l Value, ty: &Type) -> Option<Loop<'l>> {
        let kind = ty.collection_kind().filter(|kind| !kind.is_abstract());
        Some(Loop {
            iteration,
            source,
            items: source.as_collection()?.items(),
            kind,
        })
    }

    fn source_kind(&self) -> CollectionKind {
        self.source.as_collection().map_or(Set, |it| it.kind)
    }

    fn collected_kind(&self) -> CollectionKind {
        self.kind
            .unwrap_or(CollectionKind::new(self.source_kind().is_ordered(), false))
    }
}

pub(crate) fn find(name: &str) -> Option<Iterate> {
    Some(match name {
        "forAll" => |machine, it| machine.quantify(it, false),
        "exists" => |machine, it| machine.quantify(it, true),
        "select" => |machine, it| machine.filter(it, true),
        "reject" => |machine, it| machine.filter(it, false),
        "one" => |machine, it| machine.one(it),
        "any" => |machine, it| machine.any(it),
        "isUnique" => |machine, it| machine.is_unique(it),
        "collect" => |machine, it| machine.collect(it),
        "collectNested" | "collectBy" => |machine, it| machine.collect_nested(it),
        "sortedBy" => |machine, it| machine.sorted_by(it),
        "closure" => |machine, it| machine.closure(it),
        "iterate" => |machine, it| machine.accumulate(it),
        _ => return None,
    })
}

impl Machine<'_> {
    pub(crate) fn iteration(&mut self, id: ExprId, iteration: &Iteration) -> Outcome {
        let Some(Builtin::Iterator(iterate)) = builtin(iteration.operation) else {
            return Err(mistake());
        };
        let source = self.collection_source(iteration.source, iteration.reach.is_safe)?;
        match Loop::new(iteration, &source, &self.code.typed[id].ty) {
            Some(it) => self.per_source(id, &source, |this| checked(iterate(this, &it)?)),
            None if iteration.reach.is_safe => Ok(source),
            None => Ok(self.undefined()),
        }
    }

    /// After `?->`, the collection has lost its nulls.
    pub(crate) fn collection_source(&mut self, source: ExprId, is_safe: bool) -> Outcome {
        Ok(match self.evaluate(source)? {
            Value::Collection(it) if is_safe && it.contains(&Value::Null) => {
                self.charge(it.items().len())?;
                Value::distinct(
                    it.kind,
                    it.items()
                        .iter()
                        .filter(|item| !item.is_undefined())
                        .cloned()
                        .collect(),
                )
            }
            value => value,
        })
    }

    /// Gives `visit` the body's value for each element or combination, with the position of the first iterator.
    pub(crate) fn each<B>(
        &mut self,
        it: &Loop<'_>,
        mut visit: impl FnMut(&mut Self, usize, Value) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        let iterators = &it.iteration.iterators;
        let mut positions: SmallVec<[usize; 3]> = SmallVec::from_elem(0, iterators.len());
        let mut changed = (!it.items.is_empty()).then_some(0);
        while let Some(first) = changed {
            for (&(variable, partner), &position) in iterators.iter().zip(&positions).skip(first) {
                self.bind(variable, it.items[position].clone());
                match (partner, it.source) {
                    (Some(partner), Value::Map(map)) => {
                        self.bind(partner, map.values[position].clone())
                    }
                    (Some(partner), _) => self.bind(partner, (position + 1).into()),
                    (None, _) => {}
                }
            }
            self.charge(1)?;
            let value = self.evaluate(it.iteration.body)?;
            if let Break(result) = visit(self, positions[0], value)? {
                return Ok(Some(result));
            }
            changed = positions
                .iter()
                .rposition(|&position| position + 1 < it.items.len());
            if let Some(index) = changed {
                positions[index] += 1;
                positions[index + 1..].fill(0);
            }
        }
        Ok(None)
    }

    /// `None` where the dialect leaves an undefined condition undefined.
    pub(crate) fn truth(&self, value: &Value) -> Option<bool> {
        value.as_boolean().or(self
            .code
            .scope
            .rules
            .undefined_conditions_fail
            .then_some(false))
    }

    fn quantify(&mut self, it: &Loop<'_>, decisive: bool) -> Outcome {
        let mut otherwise = Value::from(!decisive);
        let decided = self.each(it, |this, _, value| {
            match this.truth(&value) {
                Some(truth) if truth == decisive => return Ok(Break(Value::from(decisive))),
                None if !otherwise.is_invalid() => otherwise = value,
                _ => {}
            }
            Ok(Continue(()))
        })?;
        Ok(decided.unwrap_or(otherwise))
    }

    /// The first `most` positions at which the condition is `wanted`, unless it is undefined before that.
    fn matches(&mut self, it: &Loop<'_>, wanted: bool, most: usize) -> Outcome<Option<Vec<usize>>> {
        let mut positions = Vec::new();
        let is_defined = self.each(it, |this, position, value| {
            let Some(truth) = this.truth(&value) else {
                return Ok(Break(false));
            };
            positions.extend((truth == wanted).then_some(position));
            Ok(if positions.len() == most {
                Break(true)
            } else {
                Continue(())
            })
        })?;
        Ok(is_defined.unwrap_or(true).then_some(positions))
    }

    fn filter(&mut self, it: &Loop<'_>, wanted: bool) -> Outcome {
        let Some(positions) = self.matches(it, wanted, usize::MAX)? else {
            return Ok(self.undefined());
        };
        let kept = positions.iter().map(|&position| it.items[position].clone());
        Ok(match it.source {
            Value::Map(map) => Value::map(
                kept.zip(
                    positions
                        .iter()
                        .map(|&position| map.values[position].clone()),
                ),
            ),
            _ => Value::distinct(it.source_kind(), kept.collect()),
        })
    }

    fn one(&mut self, it: &Loop<'_>) -> Outcome {
        Ok(self
            .matches(it, true, 2)?
            .map_or(self.undefined(), |found| (found.len() == 1).into()))
    }

    fn any(&mut self, it: &Loop<'_>) -> Outcome {
        let first = self
            .matches(it, true, 1)?
            .and_then(|found| found.first().copied());
        Ok(first.map_or(self.undefined(), |position| it.items[position].clone()))
    }

    /// The body's value for each element, unless one is invalid.
    fn values(&mut self, it: &Loop<'_>) -> Outcome<Option<Vec<Value>>> {
        let (mut values, mut size) = (Vec::with_capacity(it.items.len()), 0);
        let failed = self.each(it, |_, _, value| {
            size += value.extent().size;
            check_size(size)?;
            let flow = if value.is_invalid() {
                Break(())
            } else {
                Continue(())
            };
            values.push(value);
            Ok(flow)
        })?;
        self.charge(size / 4)?;
        Ok(failed.is_none().then_some(values))
    }

    fn is_unique(&mut self, it: &Loop<'_>) -> Outcome {
        let Some(mut values) = self.values(it)? else {
            return Ok(Value::Invalid);
        };
        crate::collection::drop_duplicates(&mut values);
        Ok((values.len() == it.items.len()).into())
    }

    fn collect(&mut self, it: &Loop<'_>) -> Outcome {
        let Some(values) = self.values(it)? else {
            return Ok(Value::Invalid);
        };
        if !values
            .iter()
            .any(|value| matches!(value, Value::Collection(_)))
        {
            return Ok(Value::collection(it.collected_kind(), values));
        }
        let mut flat = Vec::new();
        flatten_into(&mut flat, &values, self.code.scope.rules.flattens_deeply);
        Ok(Value::collection(it.collected_kind(), flat))
    }

    fn collect_nested(&mut self, it: &Loop<'_>) -> Outcome {
        let Some(values) = self.values(it)? else {
            return Ok(Value::Invalid);
        };
        let gives_map = matches!(
            it.iteration.operation.result,
            ocl_semantics::Pattern::Map(..)
        );
        Ok(if gives_map {
            Value::map(it.items.iter().cloned().zip(values))
        } else {
            Value::collection(it.collected_kind(), values)
        })
    }

    fn sorted_by(&mut self, it: &Loop<'_>) -> Outcome {
        let (logic, takes_undefined) = (
            self.code.logic,
            self.code.scope.rules.undefined_conditions_fail,
        );
        let is_usable =
            |keys: &Vec<Value>| takes_undefined || !keys.iter().any(Value::is_undefined);
        let Some(keys) = self.values(it)?.filter(is_usable) else {
            return Ok(self.undefined());
        };
        self.charge(keys.len())?;
        let mut positions: Vec<usize> = (0..keys.len()).collect();
        if logic.sorts_unordered && !it.source_kind().is_ordered() {
            positions.sort_by(|&a, &b| self.order(&it.items[a], &it.items[b]));
        }
        if keys.iter().any(|key| self.comparison_of(key).is_some()) {
            positions = self.merge_sort(&positions, &keys)?;
        } else {
            positions.sort_by(|&a, &b| self.order(&keys[a], &keys[b]));
        }
        let items = positions.iter().map(|&position| it.items[position].clone());
        Ok(Value::collection(
            it.kind.unwrap_or(Sequence),
            items.collect(),
        ))
    }

    /// For an order that the model defines: it can abort or be no order at all, which `sort_by` cannot take.
    fn merge_sort(&mut self, positions: &[usize], keys: &[Value]) -> Outcome<Vec<usize>> {
        if positions.len() < 2 {
            return Ok(positions.to_vec());
        }
        let (left, right) = positions.split_at(positions.len() / 2);
        let mut right = self.merge_sort(right, keys)?.into_iter().peekable();
        let mut merged = Vec::with_capacity(positions.len());
        for early in self.merge_sort(left, keys)? {
            while let Some(&late) = right.peek()
                && self.compare(&keys[late], &keys[early])? == Some(Ordering::Less)
            {
                merged.extend(right.next());
            }
            merged.push(early);
        }
        merged.extend(right);
        Ok(merged)
    }

    fn closure(&mut self, it: &Loop<'_>) -> Outcome {
        let Some(&(variable, _)) = it.iteration.iterators.first() else {
            return Err(mistake());
        };
        let (typed, keeps_null) = (self.code.typed, self.code.logic.closure_keeps_null);
        // Where the elements are collections, a body of their type gives one element, not several.
        let is_one_element = typed[variable].ty.element().is_some()
            && self
                .code
                .scope
                .conforms(&typed[it.iteration.body].ty, &typed[variable].ty);
        let mut found = if keeps_null {
            it.items.to_vec()
        } else {
            Vec::new()
        };
        let (mut waiting, mut seen) = (
            Vec::from_iter(it.items.iter().rev().cloned()),
            FxHashSet::default(),
        );
        while let Some(item) = waiting.pop() {
            if item.is_undefined() && !keeps_null || !seen.insert(item.clone()) {
                continue;
            }
            self.bind(variable, item.clone());
            let next = self.evaluate(it.iteration.body)?;
            self.charge(2 + item.extent().size + next.elements().len())?;
            match next {
                Value::Invalid => return Ok(next),
                Value::Collection(next) if !is_one_element => {
                    waiting.extend(next.items().iter().rev().cloned())
                }
                _ => waiting.push(next),
            }
            found.push(item);
            check_size(found.len().max(waiting.len()))?;
        }
        Ok(Value::collection(it.kind.unwrap_or(Set), found))
    }

    fn accumulate(&mut self, it: &Loop<'_>) -> Outcome {
        let accumulator = it.iteration.accumulator.ok_or_else(mistake)?;
        let initial = self.evaluate(self.code.typed[accumulator].value.ok_or_else(mistake)?)?;
        self.bind(accumulator, initial);
        self.each(it, |this, _, value| {
            let flow = if value.is_invalid() {
                Break(())
            } else {
                Continue(())
            };
            this.bind(accumulator, value);
            Ok(flow)
        })?;
        Ok(self.variable(accumulator).clone())
    }
}
