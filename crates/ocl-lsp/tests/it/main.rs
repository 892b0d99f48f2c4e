//! Tests that drive the built binary.

mod capabilities;
mod client;
mod code_hosts;
mod commands;
mod diagrams;
mod evaluation;
mod explain;
mod files;
mod find_requests;
mod formatting;
mod libraries;
mod limits;
mod navigation;
mod project;
#[cfg(unix)]
mod repl_terminal;
mod running;
mod slips;
mod solving;
mod survival;
mod sync;
mod terminals;
mod tracing;
mod tutorial;
mod watching;
mod writing;
