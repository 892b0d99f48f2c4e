//! The edits on offer at a place.

pub(crate) mod keep_snapshot;
pub(crate) mod quick_fixes;
pub(crate) mod refactorings;
