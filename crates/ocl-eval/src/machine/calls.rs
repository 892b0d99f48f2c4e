//! Calls the operations of objects, and runs the bodies that define features.

use std::ops::ControlFlow::{Break, Continue};

use ocl_core::{Access, Body, Implementation, NodeId};
use ocl_model::Purity;
use ocl_objects::Value;
use ocl_semantics::{ClassId, OperationId, Type};

use super::fixpoint::{Definition, solve};
use super::{Context, Machine};
use crate::library::{Runtime, reflect};
use crate::limits::{Abort, Outcome, checked};

impl<'a> Machine<'a> {
    pub(super) fn operation_call(
        &mut self,
        source: Option<NodeId>,
        operation: OperationId,
        arguments: &[NodeId],
        access: Access,
    ) -> Outcome {
        let this = match self.receiver(source, access)? {
            Continue(this) => this,
            Break(result) => return Ok(result),
        };
        let arguments = self.evaluate_all(arguments)?;
        if arguments.iter().any(Value::is_invalid) {
            return Ok(Value::Invalid);
        }

        let class = self.dispatch_class(&this, &self.body.scope[operation].owner, access);
        self.at_time(access.at_pre, |machine| {
            machine.invoke(class, &this, operation, &arguments)
        })
    }

    pub(super) fn invoke(
        &mut self,
        class: Option<ClassId>,
        this: &Value,
        operation: OperationId,
        arguments: &[Value],
    ) -> Outcome {
        let info = &self.body.scope[operation];
        let name = &info.name;

        let body = match self.program.implementation(class, operation) {
            Some(Implementation::Body(index)) => &self.program[index],
            Some(Implementation::Constructor) => {
                let names = info.parameters.iter().map(|it| it.name.clone());
                let parts = names.zip(arguments.iter().cloned()).collect();
                return checked(Value::record(info.owner.as_class(), parts));
            }
            Some(Implementation::Missing) => {
                if let Some(object) = this.as_object()
                    && let Some(value) = reflect(self, object, operation)?
                {
                    return Ok(value);
                }
                return Err(Abort::unknowable(format!("no expression defines `{name}`")));
            }
            None => return Err(Abort::unlinked(name)),
        };

        let context = Context::of(this, arguments);
        if body.value.is_none()
            && info.purity != Purity::Query
            && let Some(effects) = self.effects.clone()
        {
            return effects.perform(self, body, operation, context);
        }

        match &info.result {
            Some(ty @ Type::Collection(..)) => {
                solve(self, &definition(body, name, ty)?, this, arguments)
            }
            _ => self.run_query(body, name, context),
        }
    }

    /// The value of the body that defines the feature `name`.
    pub(crate) fn run_query(
        &mut self,
        body: &'a Body,
        name: &str,
        context: Context<'_>,
    ) -> Outcome {
        let node = value_node(body, name)?;
        let value = self.within(body, context, |this| this.evaluate(node))?;
        Ok(self.in_own_dialect(value))
    }
}

fn value_node(body: &Body, name: &str) -> Outcome<NodeId> {
    if body.is_broken {
        return Err(Abort::broken(name));
    }

    let missing = || Abort::unknowable(format!("no expression gives the value of `{name}`"));
    body.value.ok_or_else(missing)
}

pub(super) fn definition<'a, 'd>(
    body: &'a Body,
    name: &'d str,
    ty: &'d Type,
) -> Outcome<Definition<'a, 'd>> {
    Ok(Definition {
        body,
        value: value_node(body, name)?,
        lets: &[],
        name,
        ty,
    })
}
