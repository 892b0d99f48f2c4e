//! Gives each kind of node its value.

use std::sync::Arc;
use std::{mem, ptr};

use ocl_core::{Access, Connective, Invariance, Item, Iteration, NodeId, NodeKind, Obstacle, Slot};
use ocl_model::{CollectionKind, Name};
use ocl_objects::{SMALL, Value};
use ocl_semantics::{ClassId, CollectionOp, Op};
use ocl_workspace::Code;

use super::{Machine, Visit, shortcuts};
use crate::library::{self, Runtime};
use crate::limits::{Abort, MAX_SIZE, Outcome, check_size, checked};

impl Machine<'_> {
    #[inline]
    pub(super) fn evaluate_unobserved(&mut self, id: NodeId) -> Outcome {
        let node = &self.body[id];
        match &node.kind {
            NodeKind::Variable(slot) => Ok(self.variable(*slot).clone()),
            NodeKind::Constant(constant) => Ok(Value::from(constant)),
            kind if let Some(value) = self.shortcut(kind, &node.ty) => {
                self.charge(1).map(|()| value)
            }
            _ if node.invariance == Invariance::Closed => {
                self.remembered(id, &Value::Null, |this| this.nested(|it| it.compute(id)))
            }
            _ => self.nested(|this| this.compute(id)),
        }
    }

    #[inline(never)]
    pub(super) fn evaluate_observed(&mut self, id: NodeId) -> Outcome {
        let body = self.body;
        let visit = self.observer.as_mut().map(|it| it.enter(body, id));

        let outcome = if visit == Some(Visit::Inside) {
            self.nested(|this| this.compute(id))
        } else {
            let observer = self.observer.take();
            let outcome = self.evaluate_unobserved(id);
            self.observer = observer;
            outcome
        };

        if let Some(observer) = &mut self.observer {
            observer.leave(body, id, &self.stack[self.base..], &outcome);
        }
        outcome
    }

    pub(crate) fn evaluate_all(&mut self, ids: &[NodeId]) -> Outcome<Vec<Value>> {
        let mut values = Vec::with_capacity(ids.len());
        for &id in ids {
            values.push(self.evaluate(id)?);
        }
        Ok(values)
    }

    /// Does `work` once for each large source that something else holds too, if the node allows that.
    fn per_source(
        &mut self,
        id: NodeId,
        source: &Value,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        if let Value::Collection(collection) = source
            && collection.items().len() > SMALL
            && Arc::strong_count(collection) > 1
            && self.body[id].invariance == Invariance::PerSource
            && self.observer.is_none()
        {
            return self.remembered(id, source, work);
        }
        work(self)
    }

    #[inline(never)]
    fn remembered(
        &mut self,
        id: NodeId,
        source: &Value,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        let address = source.as_collection().map(|it| ptr::from_ref(it).addr());
        let key = (ptr::from_ref(&self.body[id]).addr(), address.unwrap_or(0));
        if let Some(outcome) = self.memo.node(key) {
            return outcome.clone();
        }

        // What cannot be known for one object cannot for the next. A limit depends on the caller.
        let outcome = work(self);
        if !outcome
            .as_ref()
            .is_err_and(|it| it.code() != Code::NotEvaluated)
        {
            self.memo.keep_node(key, source, &outcome);
        }
        outcome
    }

    /// Each arm is one call, so that the frames of a deep recursion stay small.
    fn compute(&mut self, id: NodeId) -> Outcome {
        let node = &self.body[id];
        match &node.kind {
            NodeKind::Constant(constant) => Ok(Value::from(constant)),
            NodeKind::Variable(slot) => Ok(self.variable(*slot).clone()),
            NodeKind::NamedObject { name, must_exist } => self.named_object(name, *must_exist),
            NodeKind::Property {
                source,
                property,
                qualifiers,
                from,
                access,
            } => self.property(*source, *property, qualifiers, *from, *access, &node.ty),
            NodeKind::TuplePart {
                source,
                name,
                access,
            } => self.tuple_part(*source, name, *access),
            NodeKind::Call {
                source,
                operation,
                arguments,
                access,
            } => self.operation_call(*source, *operation, arguments, *access),
            NodeKind::Library {
                op,
                source,
                arguments,
                access,
                ..
            } => self.library_call(id, *op, *source, arguments, *access),
            NodeKind::InState {
                source,
                state,
                access,
            } => self.is_in_state(*source, *state, *access),
            NodeKind::Iteration(iteration) => self.iteration(id, iteration),
            NodeKind::AsCollection(kind, source) => {
                self.evaluate(*source).map(|it| it.into_collection(*kind))
            }
            NodeKind::If { .. } | NodeKind::Let { .. } | NodeKind::LetFunction { .. } => {
                match self.tail(id)? {
                    Some(tail) => self.evaluate(tail),
                    None => Ok(self.undefined()),
                }
            }
            NodeKind::LocalCall {
                definition,
                parameters,
                arguments,
            } => self.local_call(*definition, parameters, arguments),
            NodeKind::Collection(kind, items) => self.collection_literal(*kind, items),
            NodeKind::Map(entries) => self.map_literal(entries),
            NodeKind::Record { class, parts } => self.record_literal(*class, parts),
            NodeKind::New { .. } => match self.effects.clone() {
                Some(effects) => effects.create(self, id),
                None => Err(Abort::unknowable("only a script can make objects")),
            },
            NodeKind::Sent(_) => match self.effects.clone() {
                Some(effects) => effects.sent(self, id),
                None => Err(Obstacle::Messages.into()),
            },
            NodeKind::Unrunnable(obstacle) => Err(Abort::from(*obstacle)),
        }
    }

    /// The branch that an `if` takes, or the body of a `let` once its variable has its value.
    pub(crate) fn tail(&mut self, id: NodeId) -> Outcome<Option<NodeId>> {
        Ok(match self.body[id].kind {
            NodeKind::If {
                condition,
                then,
                otherwise,
            } => match self.evaluate(condition)? {
                Value::Boolean(true) => Some(then),
                Value::Boolean(false) => otherwise,
                _ => None,
            },
            NodeKind::Let {
                variable,
                value,
                body,
            } => {
                let value = self.evaluate(value)?;
                self.bind(variable, value);
                Some(body)
            }
            NodeKind::LetFunction { body, .. } => Some(body),
            _ => None,
        })
    }

    /// After `?->`, the collection has lost its nulls.
    fn library_source(&mut self, source: NodeId, access: Access) -> Outcome {
        match self.evaluate(source)? {
            Value::Collection(it) if access.is_safe && it.contains(&Value::Null) => {
                self.charge(it.items().len())?;
                let defined = it.items().iter().filter(|item| !item.is_undefined());
                Ok(Value::distinct(it.kind, defined.cloned().collect()))
            }
            value => Ok(value),
        }
    }

    fn library_call(
        &mut self,
        id: NodeId,
        op: Op,
        source: NodeId,
        arguments: &[NodeId],
        access: Access,
    ) -> Outcome {
        let source = self.library_source(source, access)?;
        if access.is_safe && matches!(source, Value::Null) {
            return Ok(source);
        }
        if let Some(connective) = Connective::of(op)
            && let Some(result) = connective.short_circuit(source.truth())
        {
            return Ok(self.in_own_dialect(result.into()));
        }

        let mut values = [Value::Null, Value::Null];
        for (value, &argument) in values.iter_mut().zip(arguments) {
            *value = self.evaluate(argument)?;
        }

        if let Some(value) = shortcuts::apply(op, &source, &values[0]) {
            return Ok(value);
        }

        let operands = [&source, &values[0], &values[1]];
        let ty = &self.body[id].ty;
        self.per_source(id, &source, |this| {
            this.at_time(access.at_pre, |this| {
                library::apply(this, op, operands, arguments.len(), ty)
            })
        })
    }

    fn iteration(&mut self, id: NodeId, iteration: &Iteration) -> Outcome {
        if let NodeKind::Library {
            op: Op::Collection(CollectionOp::Excluding),
            source,
            arguments,
            access,
            ..
        } = &self.body[iteration.source].kind
            && let ([excluded], [_]) = (&**arguments, &*iteration.iterators)
            && !access.is_safe
            && !iteration.access.is_safe
            && self.observer.is_none()
            && self.plan(iteration).is_some()
        {
            return self.iteration_excluding(id, iteration, *source, *excluded);
        }

        let source = self.library_source(iteration.source, iteration.access)?;
        if iteration.access.is_safe && source.as_collection().is_none() {
            return Ok(source);
        }

        let ty = &self.body[id].ty;
        self.per_source(id, &source, |this| {
            library::iterate(this, iteration, &source, None, ty)
        })
    }

    /// `all->excluding(self)->forAll(...)` goes through `all`, since that keeps its index from one
    /// `self` to the next.
    #[inline(never)]
    fn iteration_excluding(
        &mut self,
        id: NodeId,
        iteration: &Iteration,
        all: NodeId,
        excluded: NodeId,
    ) -> Outcome {
        let all = self.evaluate(all)?;
        let excluded = self.evaluate(excluded)?;
        let body = self.body;
        if matches!(all, Value::Collection(_)) && !excluded.is_invalid() {
            return library::iterate(self, iteration, &all, Some(&excluded), &body[id].ty);
        }

        let op = Op::Collection(CollectionOp::Excluding);
        let operands = [&all, &excluded, &Value::Null];
        let source = library::apply(self, op, operands, 1, &body[iteration.source].ty)?;
        library::iterate(self, iteration, &source, None, &body[id].ty)
    }

    /// The function gets a copy of the variables, since it may call itself.
    #[inline(never)]
    fn local_call(
        &mut self,
        definition: NodeId,
        parameters: &[Slot],
        arguments: &[NodeId],
    ) -> Outcome {
        let arguments = self.evaluate_all(arguments)?;
        self.charge(self.stack.len() - self.base)?;

        let outer_base = mem::replace(&mut self.base, self.stack.len());
        self.stack.extend_from_within(outer_base..);
        for (&parameter, value) in parameters.iter().zip(arguments) {
            self.bind(parameter, value);
        }

        let result = self.evaluate(definition);

        self.stack.truncate(self.base);
        self.base = outer_base;
        result
    }

    #[inline(never)]
    fn named_object(&self, name: &str, must_exist: bool) -> Outcome {
        match self.store.named(name) {
            Some(id) => Ok(Value::Object(id)),
            None if must_exist => Err(Abort::impossible(format!("there is no object `{name}`"))),
            None => Ok(Value::Null),
        }
    }

    fn tuple_part(&mut self, source: NodeId, name: &str, access: Access) -> Outcome {
        Ok(match self.evaluate(source)? {
            Value::Record(record) => record.part(name).cloned().unwrap_or_default(),
            Value::Null if access.is_safe => Value::Null,
            _ => self.undefined(),
        })
    }

    #[inline(never)]
    fn collection_literal(&mut self, kind: CollectionKind, items: &[Item]) -> Outcome {
        let mut elements = Vec::with_capacity(items.len());

        for &item in items {
            match item {
                Item::One(element) => match self.evaluate(element)? {
                    Value::Invalid => return Ok(Value::Invalid),
                    element => elements.push(element),
                },
                Item::Range(first, last) => {
                    let first = self.evaluate(first)?;
                    let last = self.evaluate(last)?;
                    let has_null = first == Value::Null || last == Value::Null;
                    if has_null && !self.body.rules.has_invalid {
                        elements.push(Value::Null);
                    } else if !push_range(&mut elements, &first, &last)? {
                        return Ok(self.undefined());
                    }
                }
            }
        }

        self.charge(elements.len())?;
        checked(Value::collection(kind, elements))
    }

    #[inline(never)]
    fn map_literal(&mut self, written: &[(NodeId, NodeId)]) -> Outcome {
        let mut entries = Vec::with_capacity(written.len());
        let mut is_invalid = false;

        for &(key, value) in written {
            let key = self.evaluate(key)?;
            let value = self.evaluate(value)?;
            is_invalid |= key.is_invalid() || value.is_invalid();
            entries.push((key, value));
        }

        if is_invalid {
            return Ok(Value::Invalid);
        }
        checked(Value::map(entries))
    }

    #[inline(never)]
    fn record_literal(&mut self, class: Option<ClassId>, written: &[(Name, NodeId)]) -> Outcome {
        let mut parts = Vec::with_capacity(written.len());
        for (name, value) in written {
            parts.push((name.clone(), self.evaluate(*value)?));
        }

        if parts.iter().any(|(_, value)| value.is_invalid()) {
            return Ok(Value::Invalid);
        }
        checked(Value::record(class, parts))
    }
}

/// False if a bound is no Integer.
fn push_range(elements: &mut Vec<Value>, first: &Value, last: &Value) -> Outcome<bool> {
    if let (&Value::Integer(first), &Value::Integer(last)) = (first, last) {
        let count = (i128::from(last) - i128::from(first) + 1).clamp(0, MAX_SIZE as i128 + 1);
        check_size(elements.len() + count as usize)?;
        elements.extend((first..=last).map(Value::Integer));
        return Ok(true);
    }

    let Some((mut next, last)) = first.as_big().zip(last.as_big()) else {
        return Ok(false);
    };
    let count = usize::try_from((&last - &next + 1u8).max(0.into())).unwrap_or(usize::MAX);
    let size = count.saturating_mul(1 + first.extent().size);
    check_size(size.saturating_add(elements.len()))?;

    while next <= last {
        elements.push(Value::integer(next.clone()));
        next += 1u8;
    }
    Ok(true)
}
