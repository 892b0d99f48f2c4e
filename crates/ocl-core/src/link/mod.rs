//! Gathers the bodies that some roots can reach, and settles which body each feature has for each class.

mod constraints;
mod definitions;
mod dispatch;
mod linkage;
mod linker;
mod names;

pub use self::constraints::{Constraint, InvariantSource, constraints};
pub use self::dispatch::{implied_opposites, is_reflective};
pub use self::linkage::{Linkage, only_defined_names, scope_in};
pub use self::linker::Linker;
pub use self::names::ConstraintName;
