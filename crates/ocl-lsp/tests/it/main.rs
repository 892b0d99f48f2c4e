//! Tests that drive the built binary.

mod client;
mod commands;
mod evaluation;
mod explain;
mod files;
mod formatting;
mod libraries;
mod limits;
mod navigation;
mod project;
mod survival;
mod sync;
mod writing;
