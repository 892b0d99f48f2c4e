//! Checks small projects, with the expected diagnostics written under the faulty text.

mod eclipse;
mod harness;
mod incremental;
mod inference;
mod library;
mod lints;
mod manifesto;
mod mistakes;
mod model_faults;
mod uml;
mod use_rules;
