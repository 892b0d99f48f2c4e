//! Values, the object store, and instance files. Internal to `ocl-lsp`: no stable API.
//!
//! A [`StoreBuilder`] makes a [`Store`], and an [`Inspector`] prints its values and tells their types.
//! Nothing here evaluates an expression.

#![expect(
    clippy::mutable_key_type,
    reason = "a collection's lazy index changes neither its hash nor its equality"
)]

mod builder;
mod defaults;
mod inspector;
mod store;
pub mod validate;
mod value;
pub mod wording;
pub mod xmi;

pub use builder::{NameSupply, StoreBuilder};
pub use defaults::{default_value, is_computed, parse_value};
pub use inspector::Inspector;
pub use store::{Link, LinkId, Object, Store};
pub use value::{Collection, Extent, Map, ObjectId, Record, SMALL, Value, drop_duplicates};
