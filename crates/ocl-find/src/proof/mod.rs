//! Proves what holds of constraints for any number of objects and any values. It may miss a finding, but
//! it has no bounds, so what it says is true.

mod checks;
mod findings;
mod operations;
mod order;
mod properties;
mod quantifiers;
mod queries;
mod theory;
mod translation;

pub(crate) use self::checks::refute;
pub use self::findings::verify;
pub(crate) use self::theory::Premise;
