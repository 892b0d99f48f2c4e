//! What several features and assists share. It knows none of them.

pub(crate) mod destination;
pub(crate) mod edits;
pub(crate) mod enclosing;
pub(crate) mod markup;
pub(crate) mod occurrences;
pub(crate) mod overrides;
pub(crate) mod probe;
pub(crate) mod search;
pub(crate) mod signature;
pub(crate) mod source_text;
pub(crate) mod spelling;
pub(crate) mod usages;
