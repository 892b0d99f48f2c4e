//! Checks small projects, with the expected diagnostics written under the faulty text.

mod analysis;
mod coercions;
mod diagrams;
mod eclipse;
mod enterprise_architect;
mod harness;
mod incremental;
mod inference;
mod library;
mod lints;
mod manifesto;
mod mistakes;
mod model_faults;
mod model_files;
mod profiles;
mod remedies;
mod sharing;
mod uml;
mod unchecked;
mod use_rules;
