//! One module for each request of an editor.

pub(crate) mod completion;
pub(crate) mod definition;
pub mod diagram;
pub(crate) mod folding;
pub(crate) mod formatting;
pub(crate) mod hierarchy;
pub(crate) mod hover;
pub(crate) mod inlay_hints;
pub(crate) mod links;
pub(crate) mod outline;
pub(crate) mod questions;
pub(crate) mod references;
pub(crate) mod rename;
pub(crate) mod selection;
pub(crate) mod semantic_tokens;
pub(crate) mod signature_help;
pub(crate) mod status;
pub(crate) mod tracing;
pub(crate) mod workspace_symbols;
