//! Finds the part of a constraint that makes it fail, and writes it out with its values.

use std::ops::ControlFlow::{Break, Continue};

use ocl_semantics::{BodyId, ExprId, ExprKind, Iteration, Root, VariableId};
use ocl_syntax::TextRange;

use crate::iterators::Loop;
use crate::limits::Outcome;
use crate::machine::{Context, Machine};
use crate::state_machines::tested_state;
use crate::value::Value;
use crate::world::Program;

/// A long chain of `or`s fails in each of its parts.
const MAX_PARTS: usize = 4;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Failure {
    /// The objects, or the call.
    pub(crate) subject: String,
    /// Where the snapshot has the subject.
    pub(crate) place: Option<TextRange>,
    pub(crate) is_undefined: bool,
    /// The constraint's own.
    pub(crate) message: Option<String>,
    /// Ranges in the body, each with what it came to, such as `3 <= 2`.
    pub(crate) parts: Vec<(TextRange, String)>,
}

type Parts = Vec<(TextRange, String)>;

impl<'a> Machine<'a> {
    /// The first of the running body's conditions that is not true, with its value.
    pub(crate) fn failing_condition(&mut self) -> Outcome<Option<(ExprId, Value)>> {
        for condition in self.code.typed.conditions() {
            let value = self.evaluate(condition)?;
            if value.as_boolean() != Some(true) {
                return Ok(Some((condition, value)));
            }
        }
        Ok(None)
    }

    /// `message` finds a message that is a body of its own.
    pub(crate) fn failure(
        &mut self,
        program: Program<'a>,
        context: Context<'_>,
        message: impl FnOnce() -> Option<BodyId<'a>>,
    ) -> Outcome<Option<Failure>> {
        self.within(program, context, |this| {
            let Some((condition, value)) = this.failing_condition()? else {
                return Ok(None);
            };
            let names: Vec<String> = context.selves.iter().map(|it| this.show(it)).collect();
            let mut failure = Failure {
                subject: if names.len() > 1 {
                    format!("({})", names.join(", "))
                } else {
                    names.concat()
                },
                place: context
                    .selves
                    .first()
                    .and_then(Value::as_object)
                    .map(|id| this.store[id].range),
                is_undefined: value.is_undefined(),
                ..Failure::default()
            };
            // That it fails is known, even if a limit cuts the explanation short.
            _ = this.explain(condition, &mut failure.parts);
            failure.message = this.own_message(condition).or_else(|| {
                this.within(
                    Program::of(this.db, this.world, message()?),
                    context,
                    |it| it.own_message(condition),
                )
            });
            Ok(Some(failure))
        })
    }

    fn own_message(&mut self, condition: ExprId) -> Option<String> {
        let typed = self.code.typed;
        let written = typed.roots.iter().find_map(|root| {
            if let Root::Message(text) = root {
                Some(*text)
            } else {
                None
            }
        });
        let text = match written {
            Some(text) => self.evaluate(text).ok()?,
            // Eclipse's `Tuple{status = ..., message = ...}.status`
            None => match typed.expressions.get(condition.0 as usize)?.kind {
                ExprKind::TuplePart { source, .. }
                    if let Value::Record(tuple) = self.evaluate(source).ok()? =>
                {
                    tuple.part("message")?.clone()
                }
                _ => return None,
            },
        };
        let Value::String(text) = text else {
            return None;
        };
        Some(crate::print::shortened(
            text.split_whitespace().collect::<Vec<_>>().join(" "),
            500,
        ))
    }

    /// For a Boolean expression that is not true.
    fn explain(&mut self, id: ExprId, parts: &mut Parts) -> Outcome<()> {
        let typed = self.code.typed;
        if parts.len() >= MAX_PARTS {
            return Ok(());
        } else if let Some(tail) = self.tail(id)? {
            return self.nested(|this| this.explain(tail, parts));
        }
        let value = self.evaluate(id)?;
        let culprits = match &typed[id].kind {
            ExprKind::Library {
                source, arguments, ..
            } if let Some(wanted) = tested_state(typed, arguments)
                && let Some(object) = self.evaluate(*source)?.as_object()
                && let Some(state) = self.state_beside(object, wanted) =>
            {
                let (object, state) = (&self.store[object].name, &self.code.scope[state].name);
                parts.push((typed[id].range, format!("{object} is in the state {state}")));
                return Ok(());
            }
            ExprKind::Library {
                source,
                operation,
                arguments,
                ..
            } if let [right] = **arguments => {
                let mut sides = [*source, right].into_iter();
                match operation.family {
                    "and" => sides
                        .find(|&side| self.evaluate(side).is_ok_and(|it| it == value))
                        .into_iter()
                        .collect(),
                    // `x <> null` says little with its values in place.
                    "<>" if self.evaluate(*source)?.is_undefined() => {
                        parts.push(self.first_undefined(*source)?);
                        return Ok(());
                    }
                    "or" if !value.is_undefined() => sides.collect(),
                    "implies" if !value.is_undefined() => vec![right],
                    _ => Vec::new(),
                }
            }
            ExprKind::Iteration(iteration) if iteration.operation.name == "forAll" => {
                if self.explain_counterexample(id, iteration, &value, parts)? {
                    return Ok(());
                }
                Vec::new()
            }
            ExprKind::TuplePart { source, name, .. }
                if let ExprKind::Tuple(all) = &typed[*source].kind =>
            {
                all.iter()
                    .filter(|(part, _)| part == name)
                    .map(|&(_, value)| value)
                    .collect()
            }
            _ => Vec::new(),
        };
        if culprits.is_empty() {
            let part = if value.is_undefined() {
                self.first_undefined(id)?
            } else {
                (typed[id].range, self.with_values(id)?)
            };
            parts.push(part);
        }
        culprits
            .into_iter()
            .try_for_each(|part| self.nested(|this| this.explain(part, parts)))
    }

    /// Explains the body for the first element that it fails for, if there is one.
    fn explain_counterexample(
        &mut self,
        id: ExprId,
        iteration: &Iteration,
        whole: &Value,
        parts: &mut Parts,
    ) -> Outcome<bool> {
        let typed = self.code.typed;
        let source = self.collection_source(iteration.source, iteration.reach.is_safe)?;
        let Some(it) = Loop::new(iteration, &source, &typed[id].ty) else {
            return Ok(false);
        };
        let found = self.each(&it, |this, _, value| {
            Ok(if this.truth(&value) == whole.as_boolean() {
                Break(())
            } else {
                Continue(())
            })
        })?;
        let binding = |&(variable, _): &(VariableId, _)| match (
            &typed[variable].name,
            self.show_briefly(self.variable(variable)),
        ) {
            (name, value) if name.is_empty() => value,
            (name, value) => format!("{name} = {value}"),
        };
        let (bindings, known) = (
            iteration
                .iterators
                .iter()
                .map(binding)
                .collect::<Vec<_>>()
                .join(", "),
            parts.len(),
        );
        if found.is_some() {
            self.nested(|this| this.explain(iteration.body, parts))?;
            parts[known..]
                .iter_mut()
                .for_each(|(_, text)| *text = format!("for {bindings}: {text}"));
        }
        Ok(found.is_some())
    }

    /// Goes down to where an undefined value comes from.
    fn first_undefined(&mut self, mut id: ExprId) -> Outcome<(TextRange, String)> {
        let typed = self.code.typed;
        loop {
            let mut operands = Vec::new();
            match &typed[id].kind {
                ExprKind::Iteration(iteration) => operands.push(iteration.source),
                &ExprKind::If { condition, .. } => {
                    operands.push(self.tail(id)?.unwrap_or(condition))
                }
                ExprKind::Let { .. } => operands.extend(self.tail(id)?),
                _ => typed.for_each_child(id, |part| operands.push(part)),
            }
            let is_undefined = |&part: &ExprId| {
                !typed[part].range.is_empty()
                    && self.evaluate(part).is_ok_and(|it| it.is_undefined())
            };
            let Some(part) = operands.into_iter().find(is_undefined) else {
                break;
            };
            id = part;
        }
        let value = self.evaluate(id)?;
        Ok((
            typed[id].range,
            format!("{} is {}", self.with_values(id)?, self.show(&value)),
        ))
    }

    /// The expression's own operation, with the values of its operands.
    fn with_values(&mut self, id: ExprId) -> Outcome<String> {
        let Program { scope, typed, .. } = self.code;
        let name = typed.target(id).map_or("", |target| scope.name(target));
        let source = typed
            .source(id)
            .map(|source| self.shown(&[source]))
            .transpose()?
            .unwrap_or_default();
        let is_on_whole = typed
            .source(id)
            .is_some_and(|source| typed[source].ty.element().is_some());
        let feature = format!(
            "{source}{}{name}",
            if is_on_whole {
                "->"
            } else if source.is_empty() {
                ""
            } else {
                "."
            }
        );
        Ok(match &typed[id].kind {
            &ExprKind::Library {
                source: operand, ..
            } if name.starts_with("not") && name.len() <= 4 => {
                format!("not ({})", self.nested(|this| this.with_values(operand))?)
            }
            ExprKind::Library {
                operation,
                arguments,
                ..
            } if operation.is_operator() && !arguments.is_empty() => {
                format!("{source} {name} {}", self.shown(arguments)?)
            }
            ExprKind::Library { arguments, .. } | ExprKind::Call { arguments, .. } => {
                format!("{feature}({})", self.shown(arguments)?)
            }
            ExprKind::Iteration(iteration)
                if name == "isUnique"
                    && let Some(text) = self.repeated_key(id, iteration)? =>
            {
                text
            }
            ExprKind::Iteration(_) => format!("{feature}(...)"),
            ExprKind::Property { .. } => feature,
            ExprKind::TuplePart { name, .. } => format!("{feature}{name}"),
            ExprKind::Variable(variable) => typed[*variable].name.to_string(),
            _ => self.shown(&[id])?,
        })
    }

    fn repeated_key(&mut self, id: ExprId, iteration: &Iteration) -> Outcome<Option<String>> {
        let source = self.collection_source(iteration.source, iteration.reach.is_safe)?;
        let Some(it) = Loop::new(iteration, &source, &self.code.typed[id].ty) else {
            return Ok(None);
        };
        let mut seen = rustc_hash::FxHashMap::default();
        self.each(&it, |this, position, key| {
            let Some(earlier) = seen.insert(key.clone(), position) else {
                return Ok(Continue(()));
            };
            let [first, second, key] =
                [&it.items[earlier], &it.items[position], &key].map(|it| this.show_briefly(it));
            Ok(Break(format!("{first} and {second} both give {key}")))
        })
    }

    fn shown(&mut self, ids: &[ExprId]) -> Outcome<String> {
        Ok(self
            .evaluate_all(ids)?
            .iter()
            .map(|value| self.show_briefly(value))
            .collect::<Vec<_>>()
            .join(", "))
    }
}
