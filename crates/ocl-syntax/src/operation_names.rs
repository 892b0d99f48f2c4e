//! The library's operations that parsing or formatting treats specially.
//!
//! The library itself lies in a higher crate, where a test checks that it has these names.

pub const ALL_INSTANCES: &str = "allInstances";
pub const BY_USE_ID: &str = "byUseId";
pub const ITERATE: &str = "iterate";

/// Those that may declare a variable.
pub const ITERATORS: &[&str] = &[
    "forAll",
    "exists",
    "one",
    "isUnique",
    "select",
    "reject",
    "any",
    "sortedBy",
    "collect",
    "collectNested",
    "collectBy",
    "closure",
    ITERATE,
];

/// The others that learners most often call on a collection.
pub const COMMON_ON_COLLECTIONS: &[&str] = &[
    "size",
    "isEmpty",
    "notEmpty",
    "includes",
    "excludes",
    "includesAll",
    "excludesAll",
    "including",
    "excluding",
    "count",
    "sum",
    "first",
    "last",
    "union",
    "intersection",
    "asSet",
    "asBag",
    "asSequence",
    "asOrderedSet",
];
