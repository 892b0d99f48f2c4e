//! Checks objects against the rules of their model: multiplicities and composition.

mod composition;
mod multiplicity;

pub use self::composition::composition;
pub use self::multiplicity::{WrongCount, describe, wrong_counts};

/// For each property or rule. The last one says how many are left.
const MAX_REPORTS: usize = 20;
