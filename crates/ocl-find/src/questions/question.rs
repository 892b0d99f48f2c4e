//! What is asked, and the demands that it makes of the objects.

use std::sync::Arc;

use ocl_core::{BodyIndex, InvariantId, Program};
use ocl_semantics::{AssociationId, ClassId, OperationId, PropertyId};

use crate::bounds::Bounds;
use crate::example::Example;

/// It is plain data, so a search needs no database.
#[derive(Debug, Clone)]
pub(crate) struct Question {
    pub(crate) program: Arc<Program>,
    pub(crate) bounds: Bounds,
    /// The objects, values and links to keep.
    pub(crate) given: Example,
    pub(crate) holding: Vec<InvariantId>,
    /// Each of these fails for some object.
    pub(crate) failing: Vec<InvariantId>,
    /// Expressions without a context that are true.
    pub(crate) conditions: Vec<BodyIndex>,
    /// Some object of this class, or of a subclass, exists.
    pub(crate) focus: Option<ClassId>,
    pub(crate) difference: Option<Difference>,
    pub(crate) call: Option<CallQuestion>,
    /// Whether the objects should be linked wherever they may be, rather than be as few as possible.
    pub(crate) wants_links: bool,
}

/// For some object of the class, one expression is true and the other is not.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Difference {
    pub(crate) context: ClassId,
    pub(crate) holds: BodyIndex,
    pub(crate) fails: BodyIndex,
}

/// A call that meets its preconditions and postconditions.
#[derive(Debug, Clone)]
pub(crate) struct CallQuestion {
    pub(crate) context: ClassId,
    pub(crate) operation: OperationId,
    /// One of these fails after the call. If there are none, all invariants hold after it.
    pub(crate) breaks_one_of: Vec<InvariantId>,
}

/// One thing that the objects must satisfy. A conflict is a set of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Demand {
    Holds(InvariantId),
    Fails(InvariantId),
    Condition(BodyIndex),
    Focus,
    Difference,
    /// There is an object to call the operation on.
    Receiver,
    Precondition(BodyIndex),
    Postcondition(BodyIndex),
    HoldsAfterCall(InvariantId),
    FailsAfterCall,
    Multiplicity(PropertyId),
    /// A part has one whole, and is not inside itself.
    Composition,
    /// The association links the same objects at most once.
    DistinctLinks(AssociationId),
    /// The lower bound of a class.
    Objects(ClassId),
    Links(AssociationId),
    AttributeBounds(PropertyId),
    /// An index into [`Bounds::required_links`].
    RequiredLink(usize),
    /// The values and links of the given object with this index.
    Given(usize),
    /// The objects differ in shape from every earlier example.
    NewShape,
}

impl Question {
    /// For objects that satisfy all the program's invariants.
    pub(crate) fn new(program: Arc<Program>) -> Question {
        Question {
            holding: (0..program.invariants.len() as u32)
                .map(InvariantId)
                .collect(),
            program,
            bounds: Bounds::default(),
            given: Example::default(),
            failing: Vec::new(),
            conditions: Vec::new(),
            focus: None,
            difference: None,
            call: None,
            wants_links: false,
        }
    }

    /// Asks for this invariant to fail.
    pub(crate) fn negate(&mut self, invariant: InvariantId) {
        self.holding.retain(|&other| other != invariant);
        self.failing.push(invariant);
    }
}
