//! Proves what holds of constraints for any number of objects and any values. It may miss a finding, but
//! it has no bounds, so what it says is true.

mod checks;
mod findings;
mod quantifiers;
mod queries;
mod scale;
mod theory;
mod translation;

pub use self::findings::verify;
