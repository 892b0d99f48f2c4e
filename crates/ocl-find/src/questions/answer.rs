//! How a search is steered, and what comes of it.

use std::collections::BTreeMap;
use std::time::Duration;

use ocl_semantics::ClassId;

use super::footprint::Footprint;
use super::question::Demand;
use crate::encode::{Gap, Ranges};
use crate::example::Solution;

pub struct Control<'a> {
    /// How many examples are wanted.
    pub count: usize,
    pub seed: u64,
    /// The time that `must_stop` allows. It sets how far a search with no upper bounds grows.
    pub time: Duration,
    /// Asked often. It may stand for a clock, a key or an edit.
    pub must_stop: &'a dyn Fn() -> bool,
    /// Told how many objects each attempt may use.
    pub on_attempt: &'a dyn Fn(usize),
}

#[derive(Debug)]
pub(crate) enum Answer {
    /// Never empty.
    Found(Vec<Solution>),
    None(Box<Conflict>),
    Unknown(Obstruction),
}

#[derive(Debug, Clone)]
pub(crate) struct Conflict {
    pub(crate) demands: Vec<Demand>,
    /// Leaving out any one demand ends the conflict.
    pub(crate) is_minimal: bool,
    /// The most objects that were tried of each class that matters. More of any other would not help.
    pub(crate) sizes: BTreeMap<ClassId, usize>,
    /// The bounds allow more objects than that.
    pub(crate) is_cut_short: bool,
    pub(crate) ranges: Ranges,
    pub(crate) footprint: Footprint,
}

#[derive(Debug)]
pub(crate) enum Obstruction {
    Stopped,
    /// The circuit for this many objects is over the limit.
    TooLarge(usize),
    /// With what has no translation, and where that stands.
    Rejected {
        reason: String,
        gaps: Vec<Gap>,
    },
}
