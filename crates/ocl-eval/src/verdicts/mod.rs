//! Judges constraints on objects, and says why one fails.

pub(crate) mod conditions;
mod evaluator;
pub(crate) mod invariants;
mod step;
mod threads;
mod verdict;
mod why;

pub use self::evaluator::{Call, Evaluator};
pub use self::verdict::{Failure, Verdict};
