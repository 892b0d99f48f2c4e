//! Carries out the standard library, through a table with one entry for each declared operation.

mod collections;
mod general;
mod java_patterns;
mod maps;
mod numbers;
mod strings;

use std::sync::LazyLock;

use ocl_semantics::{ExprId, LibraryOperation, Reach, Type, library};

pub(crate) use self::collections::flatten_into;
use crate::collection::{Collection, Map};
use crate::iterators::{self, Iterate};
use crate::limits::{Abort, Outcome, checked};
use crate::machine::{Machine, mistake};
use crate::value::Value;

#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    /// Its time grows with its operands and its result. An invalid operand makes it invalid.
    Strict(Function),
    /// The same, but it takes no longer for a larger source.
    Lookup(Function),
    /// Sees an invalid operand.
    Tolerant(Function),
    /// `and`, `or` and `implies`, by the value with which each side decides the result alone.
    Connective {
        left_decides: bool,
        right_decides: bool,
        is_two_valued: bool,
    },
    Iterator(Iterate),
}

type Function = for<'a> fn(&mut Machine<'a>, &Operands<'_>) -> Answer;
type Answer<T = Value> = Result<T, Failure>;

pub(crate) enum Failure {
    /// The result is the dialect's undefined value.
    Undefined,
    Abort(Abort),
}

use Failure::Undefined;

impl From<Abort> for Failure {
    fn from(abort: Abort) -> Failure {
        Failure::Abort(abort)
    }
}

/// The source, then the arguments. Asking for one as a certain type fails if it is null.
pub(crate) struct Operands<'o> {
    values: [&'o Value; 3],
    /// What the checker gave the call.
    ty: &'o Type,
}

impl std::ops::Index<usize> for Operands<'_> {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        self.values[index]
    }
}

impl Operands<'_> {
    fn boolean(&self, index: usize) -> Answer<bool> {
        self[index].as_boolean().ok_or(Undefined)
    }

    fn real(&self, index: usize) -> Answer<f64> {
        self[index].as_real().ok_or(Undefined)
    }

    fn text(&self, index: usize) -> Answer<&str> {
        if let Value::String(text) = &self[index] {
            Ok(text)
        } else {
            Err(Undefined)
        }
    }

    fn collection(&self, index: usize) -> Answer<&Collection> {
        self[index].as_collection().ok_or(Undefined)
    }

    fn items(&self, index: usize) -> Answer<&[Value]> {
        Ok(self.collection(index)?.items())
    }

    fn map(&self, index: usize) -> Answer<&Map> {
        if let Value::Map(map) = &self[index] {
            Ok(map)
        } else {
            Err(Undefined)
        }
    }

    fn named_type(&self, index: usize) -> Answer<&Type> {
        if let Value::Type(ty) = &self[index] {
            Ok(ty)
        } else {
            Err(Undefined)
        }
    }

    /// A position from 1 to `count`, as an index from 0.
    fn position(&self, index: usize, count: usize) -> Answer<usize> {
        match self[index] {
            Value::Integer(position) if (1..=count as i64).contains(&position) => {
                Ok(position as usize - 1)
            }
            _ => Err(Undefined),
        }
    }

    /// The two positions after the source, which must be in order.
    fn span(&self, count: usize) -> Answer<std::ops::Range<usize>> {
        let span = self.position(1, count)?..self.position(2, count)? + 1;
        if span.is_empty() {
            Err(Undefined)
        } else {
            Ok(span)
        }
    }
}

fn find(operation: &LibraryOperation) -> Option<Builtin> {
    let (name, arity) = (operation.name, operation.parameters.len());
    if operation.is_iterator() {
        return iterators::find(name).map(Builtin::Iterator);
    }
    match operation.owners.split(['(', ',']).next()? {
        "Boolean" => general::logical(name),
        "Integer" | "Real" | "UnlimitedNatural" | "OclComparable" => numbers::find(name, arity),
        "String" => strings::find(name, arity),
        "Set" | "OrderedSet" | "Bag" | "Sequence" | "Collection" => collections::find(name),
        "Map" => maps::find(name, arity),
        _ => general::find(name),
    }
}

pub(crate) fn builtin(operation: &LibraryOperation) -> Option<Builtin> {
    static TABLE: LazyLock<Vec<Option<Builtin>>> =
        LazyLock::new(|| library().operations.iter().map(find).collect());
    TABLE[operation.index]
}

impl Machine<'_> {
    pub(crate) fn library_call(
        &mut self,
        id: ExprId,
        source: ExprId,
        operation: &LibraryOperation,
        arguments: &[ExprId],
        reach: Reach,
    ) -> Outcome {
        let builtin = builtin(operation).ok_or_else(mistake)?;
        let source = self.collection_source(source, reach.is_safe)?;
        let mut argument = |index: usize| {
            arguments
                .get(index)
                .map_or(Ok(Value::Null), |&it| self.evaluate(it))
        };
        let function = match builtin {
            _ if reach.is_safe && source == Value::Null => return Ok(source),
            Builtin::Strict(function) | Builtin::Lookup(function) | Builtin::Tolerant(function) => {
                function
            }
            Builtin::Connective {
                left_decides,
                right_decides,
                is_two_valued,
            } => {
                let value = connect(
                    source,
                    || argument(0),
                    (left_decides, right_decides),
                    is_two_valued,
                )?;
                return Ok(self.in_own_logic(value));
            }
            Builtin::Iterator(_) => return Err(mistake()),
        };
        let (first, second) = (argument(0)?, argument(1)?);
        let operands = Operands {
            values: [&source, &first, &second],
            ty: &self.code.typed[id].ty,
        };
        if !matches!(builtin, Builtin::Tolerant(_))
            && operands.values.iter().any(|it| it.is_invalid())
        {
            return Ok(Value::Invalid);
        }
        self.per_source(id, &source, |this| {
            let result = match this.at_time(reach.at_pre, |this| function(this, &operands)) {
                Ok(value) => value,
                Err(Undefined) => this.undefined(),
                Err(Failure::Abort(abort)) => return Err(abort),
            };
            let whole = if let Builtin::Strict(_) = builtin {
                source.extent().size + result.extent().size
            } else {
                0
            };
            this.charge((whole + first.extent().size).div_ceil(4))?;
            checked(result)
        })
    }
}

/// Either side decides the result by having its deciding value; the result is then that of the right side's.
fn connect(
    left: Value,
    right: impl FnOnce() -> Outcome,
    deciding: (bool, bool),
    is_two_valued: bool,
) -> Outcome {
    let decided = Value::from(deciding.1);
    if left.as_boolean() == Some(deciding.0) {
        return Ok(decided);
    } else if is_two_valued && left.is_undefined() {
        return Ok(Value::Invalid);
    }
    let right = right()?;
    Ok(match (left, right) {
        (_, right) if right == decided => right,
        (_, Value::Null) if is_two_valued => Value::Invalid,
        (Value::Invalid, _) | (_, Value::Invalid) => Value::Invalid,
        (Value::Null, _) => Value::Null,
        (_, right) => right,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_declared_operation_is_carried_out() {
        let missing = library()
            .operations
            .iter()
            .filter(|it| builtin(it).is_none());
        let missing: Vec<_> = missing.map(|it| (it.owners, it.signature)).collect();
        assert_eq!(missing, []);
    }

    #[test]
    fn no_operation_takes_more_arguments_than_are_evaluated() {
        assert!(
            library()
                .operations
                .iter()
                .all(|it| it.parameters.len() <= 2)
        );
    }
}
