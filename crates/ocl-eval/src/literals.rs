//! Literals, and the other expressions that build a value from their parts.

use std::sync::Arc;

use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, Expr, ExprId, ExprKind, Literal, PropertyId};

use crate::limits::*;
use crate::machine::{Machine, mistake};
use crate::script::impossible;
use crate::value::Value;

impl<'a> Machine<'a> {
    /// The rarer kinds, apart so that they do not swell the frames of a deep recursion.
    #[inline(never)]
    pub(crate) fn construct(&mut self, expr: &'a Expr) -> Outcome {
        Ok(match &expr.kind {
            ExprKind::Variable(variable) => self.variable(*variable).clone(),
            ExprKind::Literal(literal) => self.literal(literal)?,
            ExprKind::EnumLiteral(class, index) => Value::Literal(*class, *index),
            ExprKind::Type => {
                Value::Type(Arc::new(expr.ty.denoted().cloned().ok_or_else(mistake)?))
            }
            ExprKind::Object(name) => self.store.named(name).map_or(Value::Null, Value::Object),
            ExprKind::PresumedObject(name) => match self.store.named(name) {
                Some(id) => Value::Object(id),
                None => return Err(impossible(format!("there is no object `{name}`"))),
            },
            ExprKind::TuplePart {
                source,
                name,
                reach,
            } => match self.evaluate(*source)? {
                Value::Record(record) => record.part(name).cloned().unwrap_or_default(),
                Value::Null if reach.is_safe => Value::Null,
                _ => self.undefined(),
            },
            ExprKind::AsSet(source) => as_set(
                self.evaluate(*source)?,
                expr.ty.collection_kind().unwrap_or(CollectionKind::Set),
            ),
            ExprKind::Collection(kind, items) => self.collection_literal(*kind, items)?,
            ExprKind::Map(entries) => {
                let entry = |&(key, value): &(ExprId, ExprId)| {
                    Ok((self.evaluate(key)?, self.evaluate(value)?))
                };
                let entries: Vec<_> = entries.iter().map(entry).collect::<Outcome<_>>()?;
                let is_invalid = entries
                    .iter()
                    .any(|(key, value)| key.is_invalid() || value.is_invalid());
                if is_invalid {
                    Value::Invalid
                } else {
                    checked(Value::map(entries))?
                }
            }
            ExprKind::Tuple(parts) => self.record(None, parts.iter().cloned())?,
            ExprKind::Shadow(parts) => {
                let scope = self.code.scope;
                let name = |property: Option<PropertyId>| {
                    property
                        .map(|id| scope[id].name.clone())
                        .unwrap_or_default()
                };
                self.record(
                    expr.ty.as_class(),
                    parts
                        .iter()
                        .map(|&(property, value)| (name(property), value)),
                )?
            }
            ExprKind::New { .. } => self.new_object(expr)?,
            ExprKind::State(_) => Value::Null,
            ExprKind::Sent(_) | ExprKind::MessageList(_) => {
                return Err(Abort::unknowable("a snapshot does not record messages"));
            }
            ExprKind::ConsoleInput => {
                return Err(Abort::unknowable("there is no console to read from"));
            }
            _ => return Err(mistake()),
        })
    }

    pub(crate) fn literal(&self, literal: &Literal) -> Outcome {
        Ok(match literal {
            Literal::Null => Value::Null,
            Literal::Invalid => self.undefined(),
            Literal::Boolean(truth) => Value::Boolean(*truth),
            Literal::Integer(digits) => Value::parse_integer(digits).ok_or_else(too_many_digits)?,
            Literal::Real(text) => text
                .parse()
                .ok()
                .and_then(Value::real)
                .unwrap_or_else(|| self.undefined()),
            Literal::String(text) => Value::String(text.clone()),
            Literal::Unlimited => Value::Unlimited,
        })
    }

    fn collection_literal(
        &mut self,
        kind: CollectionKind,
        items: &[(ExprId, Option<ExprId>)],
    ) -> Outcome {
        let mut elements = Vec::with_capacity(items.len());
        for &(first, last) in items {
            match (
                self.evaluate(first)?,
                last.map(|last| self.evaluate(last)).transpose()?,
            ) {
                (Value::Invalid, _) => return Ok(Value::Invalid),
                (element, None) => elements.push(element),
                (Value::Null, _) | (_, Some(Value::Null)) if !self.code.scope.rules.has_invalid => {
                    elements.push(Value::Null)
                }
                (Value::Integer(first), Some(Value::Integer(last))) => {
                    let count =
                        (i128::from(last) - i128::from(first) + 1).clamp(0, MAX_SIZE as i128 + 1);
                    check_size(elements.len() + count as usize)?;
                    elements.extend((first..=last).map(Value::Integer));
                }
                (first, Some(last)) => {
                    let Some((mut next, last)) = first.as_big().zip(last.as_big()) else {
                        return Ok(self.undefined());
                    };
                    let count =
                        usize::try_from((&last - &next + 1u8).max(0.into())).unwrap_or(usize::MAX);
                    check_size(
                        count
                            .saturating_mul(1 + first.extent().size)
                            .saturating_add(elements.len()),
                    )?;
                    while next <= last {
                        elements.push(Value::integer(next.clone()));
                        next += 1u8;
                    }
                }
            }
        }
        self.charge(elements.len())?;
        checked(Value::collection(kind, elements))
    }

    fn record(
        &mut self,
        class: Option<ClassId>,
        parts: impl Iterator<Item = (Name, ExprId)>,
    ) -> Outcome {
        let parts: Vec<_> = parts
            .map(|(name, value)| Ok((name, self.evaluate(value)?)))
            .collect::<Outcome<_>>()?;
        if parts.iter().any(|(_, value)| value.is_invalid()) {
            return Ok(Value::Invalid);
        }
        checked(Value::record(class, parts))
    }
}

/// The collection of just this value, which is empty for null.
pub(crate) fn as_set(value: Value, kind: CollectionKind) -> Value {
    match value {
        Value::Invalid => value,
        Value::Null => Value::distinct(kind, Vec::new()),
        _ => Value::distinct(kind, vec![value]),
    }
}
