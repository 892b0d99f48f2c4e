//! The library's operations that parsing or formatting treats specially.
//!
//! The library itself lies in a higher crate, where a test checks that it has these names.

pub const ALL_INSTANCES: &str = "allInstances";
pub const BY_USE_ID: &str = "byUseId";
pub const ITERATE: &str = "iterate";
