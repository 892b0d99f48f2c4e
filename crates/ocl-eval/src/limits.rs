//! What stops an evaluation before it has a value.

use ocl_core::{MAX_DIGITS, Obstacle};
use ocl_objects::Value;
use ocl_objects::wording::grouped;
use ocl_workspace::Code;

/// For one constraint on one snapshot, one script, or one expression.
pub(crate) const MAX_STEPS: u64 = 50_000_000;
/// Large snapshots get this much more for each object.
pub(crate) const STEPS_PER_OBJECT: u64 = 500;
/// Expressions inside expressions, through all calls.
pub(crate) const MAX_DEPTH: u32 = 100_000;
/// The elements of one value, at all levels.
pub(crate) const MAX_SIZE: usize = 5_000_000;
pub(crate) const MAX_OBJECTS: usize = 5_000_000;
/// Collections inside collections.
pub(crate) const MAX_NESTING: u32 = 250;
pub(crate) const MAX_TEXT: usize = 10_000_000;
/// The rounds that a recursive definition gets to settle, beyond one for each value that it involves.
pub(crate) const MAX_ROUNDS: usize = 1000;

pub type Outcome<T = Value> = Result<T, Abort>;

/// Unlike an undefined value, this ends the whole evaluation.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Abort(Box<(Code, String)>);

impl Abort {
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Abort {
        Abort(Box::new((code, message.into())))
    }

    #[cold]
    pub(crate) fn limit(subject: &str, limit: impl TryInto<u64>, unit: &str) -> Abort {
        let limit = grouped(limit.try_into().unwrap_or(u64::MAX));
        Abort::new(
            Code::LimitExceeded,
            format!("{subject} more than {limit} {unit}, which is the limit"),
        )
    }

    #[cold]
    pub(crate) fn too_many_steps(limit: u64) -> Abort {
        let message = format!(
            "the evaluation takes more than {} steps, which is the limit; `--max-steps` or `max-steps` in `ocl.toml` raises it",
            grouped(limit)
        );
        Abort::new(Code::LimitExceeded, message)
    }

    /// The snapshot or the model lacks something that the expression needs.
    pub(crate) fn unknowable(reason: impl Into<String>) -> Abort {
        Abort::new(Code::NotEvaluated, reason)
    }

    /// The script asks for something that cannot be done.
    pub(crate) fn impossible(message: String) -> Abort {
        Abort::new(Code::InvalidSnapshot, message)
    }

    pub(crate) fn broken(name: &str) -> Abort {
        Abort::unknowable(format!("the definition of `{name}` has an error"))
    }

    /// The caller has asked for more than it linked.
    #[cold]
    pub(crate) fn unlinked(name: &str) -> Abort {
        Abort::unknowable(format!("`{name}` is not part of the program"))
    }

    pub fn code(&self) -> Code {
        self.0.0
    }

    pub fn message(&self) -> &str {
        &self.0.1
    }
}

impl From<Obstacle> for Abort {
    fn from(obstacle: Obstacle) -> Abort {
        match obstacle {
            Obstacle::IntegerTooLong => too_many_digits(),
            _ => Abort::unknowable(obstacle.to_string()),
        }
    }
}

pub(crate) fn check_size(size: usize) -> Outcome<()> {
    if size > MAX_SIZE {
        Err(Abort::limit("a collection has", MAX_SIZE, "elements"))
    } else {
        Ok(())
    }
}

pub(crate) fn check_text(length: usize) -> Outcome<()> {
    if length > MAX_TEXT {
        Err(Abort::limit("a String has", MAX_TEXT, "bytes"))
    } else {
        Ok(())
    }
}

fn too_many_digits() -> Abort {
    Abort::limit("an Integer has", MAX_DIGITS, "digits")
}

/// Passes a value that is within the limits.
pub(crate) fn checked(value: Value) -> Outcome {
    match &value {
        Value::String(text) => check_text(text.len())?,
        Value::Big(number)
            if number.bits() as f64 > MAX_DIGITS as f64 * std::f64::consts::LOG2_10 =>
        {
            return Err(too_many_digits());
        }
        _ if value.extent().depth > MAX_NESTING => {
            return Err(Abort::limit("a value nests", MAX_NESTING, "levels deep"));
        }
        _ => check_size(value.extent().size)?,
    }
    Ok(value)
}
