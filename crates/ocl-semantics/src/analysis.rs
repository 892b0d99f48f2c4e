//! What can be learnt from a typed tree. The lints, the refactorings and the back ends share these.

pub(crate) mod changes;
pub(crate) mod comparison;
pub(crate) mod cycles;
mod forms;
mod free_variables;
pub(crate) mod guards;
pub(crate) mod null_flow;
mod null_tests;
pub(crate) mod overlap;
pub(crate) mod paths;
mod proofs;
pub(crate) mod recursion;

pub use self::comparison::{Shape, shape};
pub use self::free_variables::FreeVariables;
pub use self::null_flow::may_be_undefined;
pub use self::null_tests::guarded_reads;
pub use self::recursion::{Definition, definitions, recursive_groups};
