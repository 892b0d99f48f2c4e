//! The operations of objects, and of types that are used as values.

use std::sync::Arc;

use ocl_model::{ClassKind, CollectionKind};
use ocl_objects::{ObjectId, Value, is_computed};
use ocl_semantics::{MessageOp, ObjectOp, PropertyInfo, Scope, Type, TypeOp, UmlOp};

use super::operands::Failure::Undefined;
use super::operands::{Answer, Operands};
use super::runtime::Runtime;
use crate::limits::{Abort, Outcome};

/// A message is a record of its arguments. This part, which no parameter can be named, has its result once
/// it has returned.
pub(crate) const MESSAGE_RESULT: &str = "result()";

fn unrecorded(what: &str) -> Answer {
    Err(Abort::unknowable(format!("a snapshot does not record {what}")).into())
}

pub(super) fn of_object(
    runtime: &mut dyn Runtime<'_>,
    op: ObjectOp,
    operands: &Operands<'_>,
) -> Answer {
    let object = || operands[0].as_object().ok_or(Undefined);

    match op {
        ObjectOp::IsNew => Ok(runtime.is_new(object()?).into()),
        // A test for a state that is known has a node of its own.
        ObjectOp::IsInState => unrecorded("this state"),
        ObjectOp::Container => Ok(container(runtime, object()?)?),
        ObjectOp::Contents => {
            let parts = related(runtime, object()?, |it| it.is_composite)?;
            Ok(Value::collection(CollectionKind::Set, parts))
        }
    }
}

pub(super) fn container(runtime: &mut dyn Runtime<'_>, object: ObjectId) -> Outcome {
    if let Some(container) = runtime.inspector().store[object].container {
        return Ok(Value::Object(container));
    }

    let scope = &runtime.body().scope;
    let leads_to_whole = |it: &PropertyInfo| it.opposite.is_some_and(|id| scope[id].is_composite);
    let wholes = related(runtime, object, leads_to_whole)?;
    Ok(wholes.into_iter().next().unwrap_or_default())
}

/// The objects that some of an object's properties lead to.
fn related(
    runtime: &mut dyn Runtime<'_>,
    object: ObjectId,
    is_wanted: impl Fn(&PropertyInfo) -> bool,
) -> Outcome<Vec<Value>> {
    let scope = &runtime.body().scope;
    let class = runtime.inspector().store[object].class;

    let mut objects = Vec::new();
    for property in scope.properties_of(&Type::class(class)) {
        if is_wanted(&scope[property]) && !is_computed(scope, property) {
            let value = runtime.read(object, property)?;
            objects.extend(value.objects().map(Value::Object));
        }
    }
    Ok(objects)
}

pub(super) fn of_type(
    runtime: &mut dyn Runtime<'_>,
    op: TypeOp,
    operands: &Operands<'_>,
) -> Answer {
    let scope = &runtime.body().scope;
    let ty = operands.named_type(0)?;
    let as_value = |ty: &Type| Value::Type(Arc::new(ty.clone()));

    Ok(match op {
        TypeOp::AllInstances | TypeOp::AllLiterals => all_instances(runtime, ty)?,
        TypeOp::ByUseId => {
            let inspector = runtime.inspector();
            let object = inspector.store.named(operands.text(1)?).map(Value::Object);
            let object = object.filter(|it| inspector.is_kind_of(it, ty));
            object.ok_or(Undefined)?
        }
        TypeOp::Name => type_name(scope, ty),
        TypeOp::QualifiedName => match ty.as_class() {
            Some(class) => {
                let mut path = scope[class].container.to_vec();
                path.push(scope[class].name.clone());
                Value::string(path.join("::"))
            }
            None => type_name(scope, ty),
        },
        TypeOp::ElementType | TypeOp::KeyType => as_value(ty.element().ok_or(Undefined)?),
        TypeOp::ValueType => match ty {
            Type::Map(entry) => as_value(&entry.1),
            _ => return Err(Undefined),
        },
        TypeOp::ConformsTo => scope.conforms(ty, operands.named_type(1)?).into(),
    })
}

fn type_name(scope: &Scope, ty: &Type) -> Value {
    match ty.library_name() {
        Some(name) => Value::string(name),
        None => Value::string(scope.show(ty)),
    }
}

fn all_instances(runtime: &mut dyn Runtime<'_>, ty: &Type) -> Answer {
    let scope = &runtime.body().scope;

    let items = match *ty {
        Type::Boolean => vec![Value::Boolean(false), Value::Boolean(true)],
        Type::Void => vec![Value::Null],
        Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            let indices = 0..scope[class].literals.len() as u32;
            indices.map(|index| Value::Literal(class, index)).collect()
        }
        Type::Class(..) | Type::Any | Type::Element => return Ok(runtime.instances(ty)?),
        _ => return Err(Undefined),
    };
    Ok(Value::distinct(CollectionKind::Set, items))
}

pub(super) fn of_message(op: MessageOp, operands: &Operands<'_>) -> Answer {
    let Value::Record(message) = &operands[0] else {
        return Err(Undefined);
    };
    let result = message.part(MESSAGE_RESULT);

    match op {
        MessageOp::HasReturned => Ok(result.is_some().into()),
        MessageOp::Result => result.cloned().ok_or(Undefined),
        // A script cannot send a signal.
        MessageOp::IsSignalSent => Ok(false.into()),
        MessageOp::IsOperationCall => Ok(true.into()),
    }
}

pub(super) fn of_uml(op: UmlOp) -> Answer {
    match op {
        UmlOp::AsModelType | UmlOp::IsModelKindOf | UmlOp::ModelType | UmlOp::ModelTypes => {
            unrecorded("what a UML instance specification models")
        }
        UmlOp::Base | UmlOp::Extension | UmlOp::Extensions => unrecorded("stereotype applications"),
    }
}
