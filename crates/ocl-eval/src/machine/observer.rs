//! Lets a caller follow an evaluation node by node.

use std::any::Any;

use ocl_core::{Body, NodeId};
use ocl_objects::Value;

use crate::limits::Outcome;

/// Each `enter` has its `leave`, so the calls describe a tree.
pub trait Observer: Any {
    fn enter(&mut self, body: &Body, node: NodeId) -> Visit;

    /// `variables` has the value of each of the body's [slots](ocl_core::Slot). Those of an
    /// iteration tell which round its body has just finished.
    fn leave(&mut self, body: &Body, node: NodeId, variables: &[Value], outcome: &Outcome);

    /// If not, an iteration may pass over the elements that cannot matter to its result.
    fn wants_every_round(&self) -> bool {
        true
    }
}

/// How much an observer wants to see of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Visit {
    /// Also its operands, each round of an iteration, and the body of a call. A derived value that
    /// has been worked out already shows no parts.
    Inside,
    /// Only its value, which comes at full speed.
    Over,
}
