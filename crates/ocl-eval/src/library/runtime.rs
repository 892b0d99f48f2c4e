//! What the library needs from whatever runs it.

use ocl_core::{Body, Iteration, NodeId, Program, Slot};
use ocl_objects::{Inspector, ObjectId, Value};
use ocl_semantics::{OperationId, PropertyId, Type};

use super::patterns::Patterns;
use super::random::Random;
use super::rounds::{Comparison, Positions};
use crate::limits::Outcome;

pub(crate) trait Runtime<'a> {
    fn program(&self) -> &'a Program;

    /// The body that is running.
    fn body(&self) -> &'a Body;

    fn inspector(&self) -> Inspector<'_>;

    fn patterns(&mut self) -> &mut Patterns;

    fn random(&mut self) -> &mut Random;

    /// Counts work, and fails past the limit.
    fn charge(&mut self, steps: usize) -> Outcome<()>;

    /// Whether someone follows each node, so that none may be skipped.
    fn is_observed(&self) -> bool;

    fn evaluate(&mut self, node: NodeId) -> Outcome;

    fn bind(&mut self, slot: Slot, value: Value);

    /// The positions in the source at which the last iterator can matter to the result, given the
    /// values of the others. `None` stands for all.
    fn candidates(&mut self, iteration: &Iteration, source: &Value) -> Outcome<Option<Positions>>;

    /// The iteration's body, if it only compares a slot of the element with a value from outside.
    fn comparison(&self, iteration: &Iteration) -> Option<Comparison>;

    /// `None` if it takes more than a look at the element.
    fn compare(&mut self, comparison: &Comparison, element: &Value) -> Option<bool>;

    /// Whether the object exists at the time that is being read.
    fn exists(&self, object: ObjectId) -> bool;

    /// Whether the running operation has made the object.
    fn is_new(&self, object: ObjectId) -> bool;

    fn read(&mut self, object: ObjectId, property: PropertyId) -> Outcome;

    fn call(&mut self, this: &Value, operation: OperationId, arguments: &[Value]) -> Outcome;

    /// The set of the objects that are of this kind, oldest first.
    fn instances(&mut self, ty: &Type) -> Outcome;
}
