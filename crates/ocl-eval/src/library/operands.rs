//! The operands of a library operation, and the two ways in which it can fail.

use std::ops::{Index, Range};

use ocl_core::EvaluationRules;
use ocl_objects::{Collection, Map, Value};
use ocl_semantics::Type;

use self::Failure::Undefined;
use crate::limits::Abort;

pub(super) type Answer<T = Value> = Result<T, Failure>;

pub(super) enum Failure {
    /// The result is the dialect's undefined value.
    Undefined,
    Abort(Abort),
}

impl From<Abort> for Failure {
    fn from(abort: Abort) -> Failure {
        Failure::Abort(abort)
    }
}

/// The source, then the arguments. Asking for one as a certain type fails if it is null.
pub(super) struct Operands<'o> {
    pub(super) values: [&'o Value; 3],
    /// How many arguments are written.
    pub(super) arity: usize,
    /// What the checker gave the call.
    pub(super) ty: &'o Type,
    pub(super) rules: &'o EvaluationRules,
}

impl Index<usize> for Operands<'_> {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        self.values[index]
    }
}

impl Operands<'_> {
    pub(super) fn boolean(&self, index: usize) -> Answer<bool> {
        self[index].as_boolean().ok_or(Undefined)
    }

    pub(super) fn real(&self, index: usize) -> Answer<f64> {
        self[index].as_real().ok_or(Undefined)
    }

    pub(super) fn text(&self, index: usize) -> Answer<&str> {
        if let Value::String(text) = &self[index] {
            Ok(text)
        } else {
            Err(Undefined)
        }
    }

    pub(super) fn collection(&self, index: usize) -> Answer<&Collection> {
        self[index].as_collection().ok_or(Undefined)
    }

    pub(super) fn items(&self, index: usize) -> Answer<&[Value]> {
        Ok(self.collection(index)?.items())
    }

    pub(super) fn map(&self, index: usize) -> Answer<&Map> {
        if let Value::Map(map) = &self[index] {
            Ok(map)
        } else {
            Err(Undefined)
        }
    }

    pub(super) fn named_type(&self, index: usize) -> Answer<&Type> {
        if let Value::Type(ty) = &self[index] {
            Ok(ty)
        } else {
            Err(Undefined)
        }
    }

    /// A position from 1 to `count`, as an index from 0.
    pub(super) fn position(&self, index: usize, count: usize) -> Answer<usize> {
        match self[index] {
            Value::Integer(position) if (1..=count as i64).contains(&position) => {
                Ok(position as usize - 1)
            }
            _ => Err(Undefined),
        }
    }

    /// The two positions after the source, which must be in order.
    pub(super) fn span(&self, count: usize) -> Answer<Range<usize>> {
        let span = self.position(1, count)?..self.position(2, count)? + 1;
        if span.is_empty() {
            Err(Undefined)
        } else {
            Ok(span)
        }
    }
}
