//! Finds objects that satisfy a model, with a SAT solver. Internal to `ocl-lsp`: no stable API.
//!
//! Each folder uses only those before it: `circuit`, `symbolic`, `encode`, `questions`, `request`, `proof`.

mod bounds;
mod circuit;
mod encode;
mod example;
mod instance_file;
mod model_validator;
mod proof;
mod questions;
mod request;
mod script;
mod symbolic;

pub use bounds::{MAX_OBJECTS, Span};
pub use proof::verify;
pub use questions::Control;
pub use request::{
    Comparison, Configuration, ConflictPart, Invariants, Notation, Outcome, Relationship, Reply,
    Request, compare, find,
};
