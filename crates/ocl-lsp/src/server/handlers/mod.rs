//! The requests. Each is a plain function from a snapshot and the parameters to the reply.

pub(super) mod actions;
pub(super) mod completion;
pub(super) mod definition;
pub(super) mod diagnostics;
pub(super) mod diagram;
pub(super) mod evaluation;
pub(super) mod finding;
pub(super) mod formatting;
pub(super) mod hierarchy;
pub(super) mod hover;
pub(super) mod layout;
pub(super) mod links;
pub(super) mod offers;
pub(super) mod references;
pub(super) mod rename;
pub(super) mod semantic_tokens;
pub(super) mod status;
pub(super) mod symbols;
pub(super) mod tracing;
