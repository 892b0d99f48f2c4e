//! Takes an iteration's variables through the elements of its source.

use std::ops::ControlFlow;

use ocl_core::{EvaluationRules, Iteration};
use ocl_model::CollectionKind;
use ocl_objects::Value;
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

/// An iteration whose source is a collection or a map.
pub(super) struct Loop<'l> {
    pub(super) iteration: &'l Iteration,
    pub(super) rules: &'l EvaluationRules,
    pub(super) source: &'l Value,
    pub(super) source_kind: CollectionKind,
    pub(super) items: &'l [Value],
    /// The kind that the checker gave the result, unless that is abstract.
    pub(super) kind: Option<CollectionKind>,
}

impl Loop<'_> {
    /// Binds the variables to each element or combination, and gives `visit` the first one's position.
    pub(super) fn each_binding<'a, B>(
        &self,
        runtime: &mut dyn Runtime<'a>,
        mut visit: impl FnMut(&mut dyn Runtime<'a>, usize) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        if self.items.is_empty() {
            return Ok(None);
        }

        let iterators = &self.iteration.iterators;
        let mut positions: SmallVec<[usize; 3]> = SmallVec::from_elem(0, iterators.len());
        let mut first_changed = 0;
        loop {
            for index in first_changed..iterators.len() {
                self.bind(runtime, index, positions[index]);
            }

            runtime.charge(1)?;
            if let ControlFlow::Break(result) = visit(runtime, positions[0])? {
                return Ok(Some(result));
            }

            let last = self.items.len() - 1;
            let Some(index) = positions.iter().rposition(|&position| position < last) else {
                return Ok(None);
            };
            positions[index] += 1;
            positions[index + 1..].fill(0);
            first_changed = index;
        }
    }

    /// The same, but `visit` also gets the body's value.
    pub(super) fn each_value<'a, B>(
        &self,
        runtime: &mut dyn Runtime<'a>,
        mut visit: impl FnMut(&mut dyn Runtime<'a>, usize, Value) -> Outcome<ControlFlow<B>>,
    ) -> Outcome<Option<B>> {
        self.each_binding(runtime, |runtime, position| {
            let value = runtime.evaluate(self.iteration.body)?;
            visit(runtime, position, value)
        })
    }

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
