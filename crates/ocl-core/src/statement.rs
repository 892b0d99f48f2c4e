//! USE's statements: the lines of an object script, and the bodies of the operations that they call.

use ocl_model::Name;
use ocl_semantics::{AssociationId, ClassId, PropertyId};
use ocl_syntax::TextRange;

use crate::node::{LinkEnd, NodeId, Obstacle, Slot};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Statement {
    pub kind: StatementKind,
    /// A line of a script that has a syntax or type error. It is left out, and the script goes on.
    pub has_error: bool,
    /// Where to report about it.
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum StatementKind {
    Block(Box<[Statement]>),
    Assign {
        variable: Slot,
        value: NodeId,
    },
    Set {
        /// A static property has none.
        object: Option<NodeId>,
        property: PropertyId,
        value: NodeId,
    },
    Create {
        objects: Box<[NewObject]>,
        ends: Box<[LinkEnd]>,
    },
    /// Each node gives an object or a collection of them.
    Destroy(Box<[NodeId]>),
    Insert {
        association: AssociationId,
        ends: Box<[LinkEnd]>,
    },
    Delete {
        association: AssociationId,
        ends: Box<[LinkEnd]>,
    },
    If {
        condition: NodeId,
        then: Box<[Statement]>,
        otherwise: Box<[Statement]>,
    },
    For {
        variable: Slot,
        source: NodeId,
        body: Box<[Statement]>,
    },
    While {
        condition: NodeId,
        body: Box<[Statement]>,
    },
    /// A call or a `new`, for its effect.
    Run(NodeId),
    /// `openter`. The variables are `self` and the parameters, which the lines up to `opexit` see.
    Enter {
        call: NodeId,
        variables: Box<[Slot]>,
    },
    /// `opexit`, with the operation's result.
    Exit(Option<NodeId>),
    /// Runs the script at this path.
    Open(Name),
    /// Starts again with no objects.
    Reset,
    /// A script's `? expression`.
    Query(NodeId),
    /// `Write` or `WriteLine`, with the text.
    Write(NodeId),
    /// Judges the objects as they are at this line.
    Check,
    Unrunnable(Obstacle),
}

/// One name of `!create a, b : T`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewObject {
    /// The object takes this variable's name.
    pub variable: Slot,
    /// `None` if the class could not be resolved.
    pub class: Option<ClassId>,
    /// Where to report about it.
    pub range: TextRange,
}
