//! Tests of the editor features, through `Analysis`.

mod automatic_fixes;
mod completion;
mod damaged_navigation;
mod damaged_writing;
mod definition;
mod diagrams;
mod folding;
mod host;
mod hover;
mod inlay_hints;
mod keep_snapshot;
mod models;
mod quick_fixes;
mod random;
mod refactoring_values;
mod refactorings;
mod references;
mod rename;
mod rename_doubts;
mod rename_refusals;
mod samples;
mod selection;
mod signature_help;
mod structure;
