//! The operations of every value, of Booleans, of objects and of types.

use std::sync::Arc;

use ocl_model::{ClassKind, CollectionKind};
use ocl_semantics::{PropertyInfo, Target, Type};

use super::Builtin::{self, *};
use super::{Answer, Operands, Undefined};
use crate::limits::Abort;
use crate::literals::as_set;
use crate::machine::Machine;
use crate::value::Value;

pub(super) fn logical(name: &str) -> Option<Builtin> {
    let is_two_valued = name.ends_with('2');
    let connective = |left_decides, right_decides| Connective {
        left_decides,
        right_decides,
        is_two_valued,
    };
    Some(match name {
        "and" | "and2" => connective(false, false),
        "or" | "or2" => connective(true, true),
        "implies" | "implies2" => connective(false, true),
        "xor" => Lookup(|_, a| {
            Ok(a[0]
                .as_boolean()
                .zip(a[1].as_boolean())
                .map_or(Value::Null, |(a, b)| (a != b).into()))
        }),
        "not" => Lookup(|_, a| {
            Ok(a[0]
                .as_boolean()
                .map_or(Value::Null, |truth| (!truth).into()))
        }),
        "xor2" => Lookup(|_, a| Ok((a.boolean(0)? != a.boolean(1)?).into())),
        "not2" => Lookup(|_, a| Ok((!a.boolean(0)?).into())),
        _ => return None,
    })
}

pub(super) fn find(name: &str) -> Option<Builtin> {
    Some(match name {
        "=" => Lookup(|_, a| Ok((a[0] == a[1]).into())),
        "<>" => Lookup(|_, a| Ok((a[0] != a[1]).into())),
        "==" => Lookup(|_, a| {
            if a[0].is_undefined() || a[1].is_undefined() {
                Err(Undefined)
            } else {
                Ok((a[0] == a[1]).into())
            }
        }),
        "oclIsUndefined" | "isUndefined" => Tolerant(|m, a| Ok(is_undefined(m, &a[0]).into())),
        "isDefined" => Tolerant(|m, a| Ok((!is_undefined(m, &a[0])).into())),
        "oclIsInvalid" => Tolerant(|m, a| Ok((a[0] == m.undefined()).into())),
        "oclIsKindOf" => {
            Strict(|m, a| Ok(m.is_kind_of(typed_source(m, a)?, a.named_type(1)?).into()))
        }
        "oclIsTypeOf" => {
            Strict(|m, a| Ok(m.is_type_of(typed_source(m, a)?, a.named_type(1)?).into()))
        }
        "oclAsType" => Strict(cast),
        "oclType" => Strict(|m, a| Ok(Value::Type(Arc::new(m.type_of(&a[0]))))),
        "oclTypes" => Strict(|m, a| {
            Ok(as_set(
                Value::Type(Arc::new(m.type_of(&a[0]))),
                CollectionKind::Set,
            ))
        }),
        "toString" => Strict(to_string),
        "oclLocale" => Lookup(|_, _| Ok(Value::string("en_us"))),
        "oclLog" => Lookup(|_, a| Ok(a[0].clone())),
        "oclAsSet" => Lookup(|_, a| Ok(as_set(a[0].clone(), CollectionKind::Set))),
        "oclIsNew" => Lookup(|m, a| {
            let id = a[0].as_object().ok_or(Undefined)?;
            Ok(m.store
                .pasts
                .last()
                .is_some_and(|past| id.0 >= past.count)
                .into())
        }),
        "oclContainer" => Lookup(container),
        "oclContents" => Strict(|m, a| {
            Ok(Value::collection(
                CollectionKind::Set,
                related(m, a, |it| it.is_composite)?,
            ))
        }),
        "allInstances" | "allLiterals" => Lookup(all_instances),
        "elementType" | "keyType" => Lookup(|_, a| {
            Ok(Value::Type(Arc::new(
                a.named_type(0)?.element().ok_or(Undefined)?.clone(),
            )))
        }),
        "valueType" => Lookup(|_, a| match a.named_type(0)? {
            Type::Map(entry) => Ok(Value::Type(Arc::new(entry.1.clone()))),
            _ => Err(Undefined),
        }),
        "byUseId" => Lookup(|m, a| {
            let object = Value::Object(m.store.named(a.text(1)?).ok_or(Undefined)?);
            if m.is_kind_of(&object, a.named_type(0)?) {
                Ok(object)
            } else {
                Err(Undefined)
            }
        }),
        "name" => Lookup(type_name),
        "qualifiedName" => Lookup(|m, a| {
            let Some(class) = a.named_type(0)?.as_class() else {
                return type_name(m, a);
            };
            let class = &m.code.scope[class];
            Ok(Value::string(
                [&class.container[..], std::slice::from_ref(&class.name)]
                    .concat()
                    .join("::"),
            ))
        }),
        "conformsTo" => Lookup(|m, a| {
            Ok(m.code
                .scope
                .conforms(a.named_type(0)?, a.named_type(1)?)
                .into())
        }),
        // A state is no value, so the machine answers these itself unless the state is unknown.
        "oclIsInState" | "oclInState" => Lookup(|_, _| unrecorded("this state")),
        "hasReturned" | "result" | "isSignalSent" | "isOperationCall" => {
            Lookup(|_, _| unrecorded("messages"))
        }
        "oclAsModelType" | "oclIsModelKindOf" | "oclModelType" | "oclModelTypes" => {
            Lookup(|_, _| unrecorded("what a UML instance specification models"))
        }
        "oclBase" | "oclExtension" | "oclExtensions" => {
            Lookup(|_, _| unrecorded("stereotype applications"))
        }
        _ => return None,
    })
}

fn type_name(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let ty = operands.named_type(0)?;
    Ok(ty
        .library_name()
        .map_or_else(|| Value::string(machine.code.scope.show(ty)), Value::string))
}

fn unrecorded(what: &str) -> Answer {
    Err(Abort::unknowable(format!("a snapshot does not record {what}")).into())
}

/// A variable may still hold an object that has been destroyed.
fn is_undefined(machine: &Machine<'_>, value: &Value) -> bool {
    value.is_undefined()
        || value
            .as_object()
            .is_some_and(|id| machine.object(id).is_none())
}

fn typed_source<'o>(machine: &Machine<'_>, operands: &'o Operands<'_>) -> Answer<&'o Value> {
    if operands[0].is_undefined() && !machine.code.logic.null_has_a_type {
        Err(Undefined)
    } else {
        Ok(&operands[0])
    }
}

fn cast(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    match (&operands[0], operands.named_type(1)?) {
        (Value::Unlimited, Type::Integer | Type::Real) => Err(Undefined),
        (&Value::Integer(number), Type::UnlimitedNatural) if number >= 0 => {
            Ok(Value::Integer(number))
        }
        (value, ty) if machine.is_kind_of(value, ty) => Ok(value.clone()),
        _ => Err(Undefined),
    }
}

fn to_string(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let as_literal = machine.code.logic.spells_as_literals;
    Ok(match &operands[0] {
        Value::Null if !as_literal => return Err(Undefined),
        text @ Value::String(_) => text.clone(),
        &Value::Literal(class, index) => {
            Value::string(machine.code.scope.name(Target::Literal(class, index)))
        }
        &Value::Real(number)
            if !as_literal && number != 0.0 && !(1e-3..1e7).contains(&number.abs()) =>
        {
            let text = format!("{number:E}");
            Value::string(if text.contains('.') {
                text
            } else {
                text.replace('E', ".0E")
            })
        }
        Value::Record(record) if let Some(text @ Value::String(_)) = record.part("") => {
            text.clone()
        }
        value => Value::string(machine.show(value)),
    })
}

fn container(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    if let Some(container) = operands[0]
        .as_object()
        .and_then(|id| machine.store[id].container)
    {
        return Ok(Value::Object(container));
    }
    let scope = machine.code.scope;
    let wholes = related(machine, operands, |it| {
        it.opposite
            .is_some_and(|opposite| scope[opposite].is_composite)
    })?;
    Ok(wholes.into_iter().next().unwrap_or_default())
}

/// The objects that some of the source's properties lead to.
fn related(
    machine: &mut Machine<'_>,
    operands: &Operands<'_>,
    is_wanted: impl Fn(&PropertyInfo) -> bool,
) -> Answer<Vec<Value>> {
    let (scope, id) = (
        machine.code.scope,
        operands[0].as_object().ok_or(Undefined)?,
    );
    let mut objects = Vec::new();
    for property in scope.properties_of(&Type::class(machine.store[id].class)) {
        if is_wanted(&scope[property]) {
            objects.extend(
                machine
                    .read(id, property)?
                    .elements()
                    .iter()
                    .filter(|it| it.as_object().is_some())
                    .cloned(),
            );
        }
    }
    Ok(objects)
}

fn all_instances(machine: &mut Machine<'_>, operands: &Operands<'_>) -> Answer {
    let (scope, set) = (machine.code.scope, |items| {
        Ok(Value::distinct(CollectionKind::Set, items))
    });
    match operands.named_type(0)? {
        Type::Boolean => set(vec![false.into(), true.into()]),
        Type::Void => set(vec![Value::Null]),
        &Type::Class(class, _) if scope[class].kind == ClassKind::Enum => {
            set((0..scope[class].literals.len() as u32)
                .map(|index| Value::Literal(class, index))
                .collect())
        }
        &Type::Class(class, _) => Ok(machine.instances(class)?),
        ty @ (Type::Any | Type::Element) => Ok(machine.objects_of(ty)?),
        _ => Err(Undefined),
    }
}

impl Machine<'_> {
    /// The narrowest type that the value has.
    pub(crate) fn type_of(&self, value: &Value) -> Type {
        let scope = self.code.scope;
        let common = |items: &[Value]| {
            let join = |so_far, item| {
                scope
                    .common_supertype(&so_far, &self.type_of(item))
                    .unwrap_or(Type::Any)
            };
            items.iter().fold(Type::Void, join)
        };
        match value {
            Value::Null => Type::Void,
            Value::Invalid => Type::Invalid,
            Value::Boolean(_) => Type::Boolean,
            Value::Integer(_) | Value::Big(_) => Type::Integer,
            Value::Real(_) => Type::Real,
            Value::Unlimited => Type::UnlimitedNatural,
            Value::String(_) => Type::String,
            Value::Collection(collection) => {
                Type::collection(collection.kind, common(collection.items()))
            }
            Value::Map(map) => Type::map(common(map.keys.items()), common(&map.values)),
            Value::Record(record) if record.class.is_none() => Type::tuple(
                record
                    .parts
                    .iter()
                    .map(|(name, value)| (name.clone(), self.type_of(value)))
                    .collect(),
            ),
            Value::Type(ty) => Type::Meta(ty.clone()),
            _ => self.class_of(value).map_or(Type::Any, Type::class),
        }
    }

    pub(crate) fn is_kind_of(&self, value: &Value, ty: &Type) -> bool {
        match (value, ty) {
            (Value::Integer(_), Type::UnlimitedNatural) => self.code.logic.integers_are_naturals,
            (&Value::Object(id), &Type::Class(class, _))
                if self.code.scope[self.store[id].class].is_open =>
            {
                self.code
                    .scope
                    .model
                    .is_subclass(self.store[id].class, class)
            }
            _ => self.code.scope.conforms(&self.type_of(value), ty),
        }
    }

    pub(super) fn is_type_of(&self, value: &Value, ty: &Type) -> bool {
        match ty {
            Type::Class(class, _) => self.class_of(value) == Some(*class),
            _ => self.type_of(value) == *ty,
        }
    }
}
