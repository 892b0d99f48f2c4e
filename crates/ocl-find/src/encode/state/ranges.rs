//! How large the values are that the solver may choose.

use std::collections::BTreeSet;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Ranges {
    /// Integers and Reals lie from `-2^bits` to below `2^bits`.
    pub(crate) bits: u32,
    /// Reals are multiples of its reciprocal.
    pub(crate) denominator: i128,
    pub(crate) string_length: usize,
    /// Of an attribute that holds a collection.
    pub(crate) collection_size: usize,
    /// How often a qualified or non-unique association may link the same objects.
    pub(crate) link_copies: usize,
    pub(crate) recursion_depth: usize,
    /// Of `{a..b}` with ends that vary.
    pub(crate) range_length: usize,
    /// Without this, no constraint looks at an order, so links need none.
    pub(crate) orders_links: bool,
    /// The solver chooses the order of Sets and Bags.
    pub(crate) frees_order: bool,
    /// With `None`, Strings are only compared for equality. Otherwise they are made of printable ASCII and of these.
    pub(crate) characters: Option<BTreeSet<char>>,
}
