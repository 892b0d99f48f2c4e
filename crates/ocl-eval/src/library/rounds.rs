//! Takes an iteration's variables through the elements of its source.

use std::ops::ControlFlow;

use ocl_core::{EvaluationRules, Iteration};
use ocl_model::CollectionKind;
use ocl_objects::{SMALL, Value};
use ocl_semantics::{CompareOp, PropertyId};
use smallvec::SmallVec;

use super::runtime::Runtime;
use crate::limits::Outcome;

/// `None` where the dialect leaves an iterator's undefined condition undefined.
pub(crate) fn condition(rules: &EvaluationRules, value: &Value) -> Option<bool> {
    match value {
        Value::Boolean(truth) => Some(*truth),
        _ if rules.undefined_conditions_fail => Some(false),
        _ => None,
    }
}

pub(crate) type Positions = SmallVec<[u32; 4]>;

/// A body such as `x.age < self.age`, whose other side has been worked out before the first round.
pub(crate) struct Comparison {
    pub(crate) op: CompareOp,
    pub(crate) property: PropertyId,
    pub(crate) other: Value,
    pub(crate) is_element_first: bool,
}

/// An iteration whose source is a collection or a map.
pub(super) struct Loop<'l> {
    pub(super) iteration: &'l Iteration,
    pub(super) rules: &'l EvaluationRules,
    pub(super) source: &'l Value,
    pub(super) source_kind: CollectionKind,
    pub(super) items: &'l [Value],
    /// An element that counts as not being there.
    pub(super) excluded: Option<&'l Value>,
    /// The kind that the checker gave the result, unless that is abstract.
    pub(super) kind: Option<CollectionKind>,
}

impl Loop<'_> {
    /// Binds the variables to each element or combination that can matter, and gives `visit` the
    /// first one's position.
    pub(super) fn each_binding<'a, B>(
        &self,
        runtime: &mut dyn Runtime<'a>,
        mut visit: impl FnMut(&mut dyn Runtime<'a>, usize) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        let inner = self.iteration.iterators.len() - 1;
        self.each_round(runtime, |runtime, first, last| {
            self.bind(runtime, inner, last);
            visit(runtime, first)
        })
    }

    /// Binds all variables but the last, and gives `visit` the positions of the first and the last.
    fn each_round<'a, B>(
        &self,
        runtime: &mut dyn Runtime<'a>,
        mut visit: impl FnMut(&mut dyn Runtime<'a>, usize, usize) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        if self.items.is_empty() {
            return Ok(None);
        }

        let inner = self.iteration.iterators.len() - 1;
        let last = self.items.len() - 1;
        let mut outer: SmallVec<[usize; 2]> = SmallVec::from_elem(0, inner);
        let mut first_changed = 0;

        loop {
            for index in first_changed..inner {
                self.bind(runtime, index, outer[index]);
            }
            runtime.charge(inner)?;

            let candidates = runtime.candidates(self.iteration, self.source)?;
            let count = candidates.as_ref().map_or(self.items.len(), |it| it.len());
            for round in 0..count {
                let position = candidates.as_ref().map_or(round, |it| it[round] as usize);
                if self.excluded.is_some_and(|it| *it == self.items[position]) {
                    continue;
                }

                runtime.charge(1)?;
                let first = outer.first().copied().unwrap_or(position);
                if let ControlFlow::Break(result) = visit(runtime, first, position)? {
                    return Ok(Some(result));
                }
            }

            let Some(index) = outer.iter().rposition(|&position| position < last) else {
                return Ok(None);
            };
            outer[index] += 1;
            outer[index + 1..].fill(0);
            first_changed = index;
        }
    }

    /// The same, but `visit` also gets the body's value.
    pub(super) fn each_value<'a, B>(
        &self,
        runtime: &mut dyn Runtime<'a>,
        mut visit: impl FnMut(&mut dyn Runtime<'a>, usize, Value) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        let mut comparison = None;
        if self.items.len() > SMALL {
            comparison = runtime.comparison(self.iteration);
        }

        let inner = self.iteration.iterators.len() - 1;
        self.each_round(runtime, |runtime, first, last| {
            if let Some(comparison) = &comparison
                && let Some(truth) = runtime.compare(comparison, &self.items[last])
            {
                return visit(runtime, first, Value::Boolean(truth));
            }

            self.bind(runtime, inner, last);
            let value = runtime.evaluate(self.iteration.body)?;
            visit(runtime, first, value)
        })
    }

    #[inline]
    fn bind(&self, runtime: &mut dyn Runtime<'_>, iterator: usize, position: usize) {
        let (variable, partner) = self.iteration.iterators[iterator];
        runtime.bind(variable, self.items[position].clone());

        if let Some(partner) = partner {
            let value = match self.source {
                Value::Map(map) => map.values[position].clone(),
                _ => Value::from(position + 1),
            };
            runtime.bind(partner, value);
        }
    }
}
