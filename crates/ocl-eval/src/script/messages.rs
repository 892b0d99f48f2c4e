//! The record of the messages that a script and its operations send, and the constraints that ask for them.

use ocl_core::{BodyIndex, Item, Iteration, NodeId, NodeKind, Obstacle};
use ocl_model::{CollectionKind, Purity};
use ocl_objects::Value;
use ocl_semantics::{OperationId, Scope, Type};
use ocl_syntax::TextRange;

use super::Interpreter;
use crate::library::{MESSAGE_RESULT, Runtime};
use crate::limits::{Abort, Outcome};
use crate::machine::{Context, Machine};
use crate::verdicts::{Call, Failure};

pub(super) struct Message {
    pub(super) call: Call,
    /// `None` until it has returned.
    pub(super) result: Option<Value>,
}

impl Message {
    fn to_value(&self, scope: &Scope, described_by: OperationId) -> Value {
        let names = scope[described_by]
            .parameters
            .iter()
            .map(|it| it.name.clone());
        let mut parts: Vec<_> = names.zip(self.call.arguments.iter().cloned()).collect();
        if let Some(result) = &self.result {
            parts.push((MESSAGE_RESULT.into(), result.clone()));
        }
        Value::record(None, parts)
    }
}

/// A message that a constraint describes.
pub(super) struct Wanted {
    receiver: Value,
    operation: OperationId,
    /// `None` for a `?`.
    arguments: Vec<Option<Value>>,
    /// Where the body has it.
    range: TextRange,
}

impl Wanted {
    /// It may have been sent under the name of an operation that overrides this one.
    pub(super) fn matches(&self, scope: &Scope, message: &Message) -> bool {
        let call = &message.call;
        let mut arguments = self.arguments.iter().zip(&call.arguments);

        call.this == self.receiver
            && scope[call.operation].name == scope[self.operation].name
            && call.arguments.len() == self.arguments.len()
            && arguments.all(|(wanted, given)| wanted.as_ref().is_none_or(|it| it == given))
    }

    /// For a message that is not in the record. The calls of queries are not recorded, so it may have been sent.
    fn require_recorded(&self, scope: &Scope) -> Outcome<()> {
        let operation = &scope[self.operation];
        if operation.purity == Purity::Query {
            let reason = format!(
                "the calls of the query `{}` are not recorded",
                operation.name
            );
            return Err(Abort::unknowable(reason));
        }
        Ok(())
    }

    fn complaint(&self, machine: &Machine<'_>) -> String {
        let inspector = machine.inspector();
        let show = |it: &Option<Value>| match it {
            Some(value) => inspector.show_briefly(value),
            None => "?".to_owned(),
        };
        let arguments: Vec<String> = self.arguments.iter().map(show).collect();

        format!(
            "{}.{}({}) was not sent",
            inspector.show_briefly(&self.receiver),
            inspector.scope[self.operation].name,
            arguments.join(", ")
        )
    }
}

/// The verdict of a constraint for which these messages are missing.
pub(super) fn failure(machine: &Machine<'_>, missing: &[Wanted]) -> Outcome<Option<Failure>> {
    const MAX_NAMED: usize = 3;

    let mut parts = Vec::new();
    for wanted in missing.iter().take(MAX_NAMED) {
        wanted.require_recorded(&machine.program.scope)?;
        parts.push((wanted.range, wanted.complaint(machine)));
    }

    Ok((!parts.is_empty()).then(|| Failure {
        parts,
        ..Failure::default()
    }))
}

/// Adds the messages that a node of the running body describes.
pub(super) fn describe(
    machine: &mut Machine<'_>,
    node: NodeId,
    all: &mut Vec<Wanted>,
) -> Outcome<()> {
    let body = machine.body();

    machine.nested(|machine| match &body[node].kind {
        NodeKind::Call {
            source,
            operation,
            arguments,
            ..
        } => {
            let mut wanted = Wanted {
                receiver: source.map_or(Ok(Value::Null), |it| machine.evaluate(it))?,
                operation: *operation,
                arguments: Vec::new(),
                range: body.source_map.range(node),
            };
            for &argument in arguments {
                wanted.arguments.push(match body[argument].kind {
                    NodeKind::Unrunnable(Obstacle::Wildcard) => None,
                    _ => Some(machine.evaluate(argument)?),
                });
            }
            all.push(wanted);
            Ok(())
        }
        NodeKind::Collection(_, items) => {
            for &item in items {
                if let Item::One(message) = item {
                    describe(machine, message, all)?;
                }
            }
            Ok(())
        }
        NodeKind::If { .. } | NodeKind::Let { .. } | NodeKind::LetFunction { .. } => {
            match machine.tail(node)? {
                Some(tail) => describe(machine, tail, all),
                None => Ok(()),
            }
        }
        NodeKind::Iteration(iteration) => {
            let source = machine.evaluate(iteration.source)?;
            describe_for_each(machine, iteration, 0, source.elements(), all)
        }
        NodeKind::Record { .. } => Err(Abort::unknowable("a script cannot send a signal")),
        _ => Err(Obstacle::Unresolved.into()),
    })
}

/// `bound` is how many of the iterators have their values.
fn describe_for_each(
    machine: &mut Machine<'_>,
    iteration: &Iteration,
    bound: usize,
    elements: &[Value],
    all: &mut Vec<Wanted>,
) -> Outcome<()> {
    let Some(&(iterator, _)) = iteration.iterators.get(bound) else {
        return describe(machine, iteration.body, all);
    };

    for element in elements {
        machine.bind(iterator, element.clone());
        describe_for_each(machine, iteration, bound + 1, elements, all)?;
    }
    Ok(())
}

impl Interpreter<'_, '_> {
    /// The value of a `^` or a `^^`.
    pub(super) fn sent(&mut self, node: NodeId) -> Outcome {
        let body = self.machine.body();
        let NodeKind::Sent(call) = body[node].kind else {
            return Err(Obstacle::Unresolved.into());
        };
        let mut described = Vec::new();
        describe(self.machine, call, &mut described)?;

        let record = self.run.messages.borrow();
        let record = record.get(self.run.first_sent.get()..).unwrap_or_default();
        self.machine.charge(record.len() * described.len())?;

        let mut found = Vec::new();
        let mut has_all = true;
        for wanted in &described {
            let before = found.len();
            let matching = record.iter().filter(|it| wanted.matches(&body.scope, it));
            found.extend(matching.map(|it| it.to_value(&body.scope, wanted.operation)));
            if found.len() == before {
                wanted.require_recorded(&body.scope)?;
                has_all = false;
            }
        }

        if body[node].ty == Type::Boolean {
            Ok(has_all.into())
        } else {
            Ok(Value::collection(CollectionKind::Sequence, found))
        }
    }

    /// Judges a `called:` list at the end of its operation.
    pub(super) fn unsent(
        &mut self,
        list: BodyIndex,
        call: Context<'_>,
    ) -> Outcome<Option<Failure>> {
        let list = &self.machine.program[list];
        let mut missing = Vec::new();
        self.machine.within(list, call, |machine| {
            let mut demands = list.demands.iter();
            demands.try_for_each(|it| describe(machine, it.messages, &mut missing))
        })?;

        self.strike_sent(&mut missing, self.run.first_sent.get())?;
        failure(self.machine, &missing)
    }

    /// Takes out those that the record has from its message `first` on.
    pub(super) fn strike_sent(&mut self, wanted: &mut Vec<Wanted>, first: usize) -> Outcome<()> {
        let scope = &self.machine.program.scope;
        let record = self.run.messages.borrow();
        let record = record.get(first..).unwrap_or_default();

        self.machine.charge(record.len() * wanted.len())?;
        wanted.retain(|it| !record.iter().any(|message| it.matches(scope, message)));
        Ok(())
    }
}
