//! The expressions of the core program, and what each means.
//!
//! "Undefined" below is the body's own value for failure: `invalid` where its
//! [rules](crate::EvaluationRules::has_invalid) have that, and null otherwise.

use std::fmt;

use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, IteratorOp, Op, OperationId, PropertyId, StateId, Type};

use crate::constant::Constant;

/// An index into a body's nodes. A node comes after its operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(pub u32);

/// An index into a body's variables, and so into the frame of one run of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(pub u32);

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub kind: NodeKind,
    /// A collection that the node makes has this type's kind, unless that is abstract.
    pub ty: Type,
    pub invariance: Invariance,
}

/// When a costly node must give the same value again, so that a back end may keep it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Invariance {
    /// It varies, or it is too cheap to keep.
    None,
    /// It reads no variable from outside itself, so it has one value for one state of the objects.
    Closed,
    /// Its value depends on its source's value alone.
    PerSource,
}

/// How a feature is reached from its source.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Access {
    /// `@pre`: the feature, and all that it calls, reads the objects as they were before the
    /// operation. The source and the arguments are evaluated in the present.
    pub at_pre: bool,
    /// `?.` or `?->`: a null source gives null, and a collection loses its nulls before the library
    /// sees it.
    pub is_safe: bool,
    /// `self.A::f`: the feature is looked up for the class that declares it, not for the object's.
    pub is_exact: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum NodeKind {
    Constant(Constant),
    Variable(Slot),
    /// The object that has this name. If there is none, it is null, or fails if it `must_exist`.
    NamedObject {
        name: Name,
        must_exist: bool,
    },
    /// Reads what [`Program::source`](crate::Program::source) says for the source's class. An
    /// undefined source, or an object that does not exist at the time, makes it undefined. The
    /// node's type gives the result its shape: a collection, or one value or null.
    Property {
        /// A static property has none.
        source: Option<NodeId>,
        property: PropertyId,
        /// If there are any, only the links with these qualifier values count.
        qualifiers: Box<[NodeId]>,
        /// The association end that the source stands at, where the text names one.
        from: Option<u32>,
        access: Access,
    },
    /// Undefined for an undefined tuple.
    TuplePart {
        source: NodeId,
        name: Name,
        access: Access,
    },
    /// Runs what [`Program::implementation`](crate::Program::implementation) says for the source's
    /// class. An undefined source makes it undefined, and an invalid argument invalid.
    Call {
        /// A static operation and a constructor have none.
        source: Option<NodeId>,
        operation: OperationId,
        arguments: Box<[NodeId]>,
        access: Access,
    },
    /// An operation of the library that is no iterator. An operator's first operand is its source.
    /// An invalid operand makes it invalid, except in a [`Connective`](crate::Connective) and in a
    /// [test for definedness](Op::tests_definedness).
    Library {
        op: Op,
        /// As the text spells it, for messages alone.
        name: &'static str,
        source: NodeId,
        /// At most two.
        arguments: Box<[NodeId]>,
        access: Access,
    },
    /// `oclIsInState`. Undefined unless the source is an object that exists.
    InState {
        source: NodeId,
        state: StateId,
        access: Access,
    },
    Iteration(Box<Iteration>),
    /// A single value before `->`: the collection of it alone. Empty for null, invalid for invalid.
    AsCollection(CollectionKind, NodeId),
    /// Undefined for an undefined condition, and for a false one without `otherwise`.
    If {
        condition: NodeId,
        then: NodeId,
        otherwise: Option<NodeId>,
    },
    /// The variable may hold an undefined value without harm.
    Let {
        variable: Slot,
        value: NodeId,
        body: NodeId,
    },
    /// A `let` that declares a function. Its value is its body's; only a call runs the definition.
    LetFunction {
        definition: NodeId,
        body: NodeId,
    },
    /// Evaluates `definition` in a copy of the frame that has the arguments in `parameters`. In a
    /// recursive function, `definition` comes after this node.
    LocalCall {
        definition: NodeId,
        parameters: Box<[Slot]>,
        arguments: Box<[NodeId]>,
    },
    /// Invalid if an item is. A unique kind keeps the first of equal elements.
    Collection(CollectionKind, Box<[Item]>),
    /// Keys with their values. Invalid if any of them is; of two equal keys the later counts.
    Map(Box<[(NodeId, NodeId)]>),
    /// A tuple, or with a class a value of a data type. Invalid if a part is. The text in
    /// `Date{'2001-01-01'}` is a part with no name.
    Record {
        class: Option<ClassId>,
        parts: Box<[(Name, NodeId)]>,
    },
    /// A script's `new`.
    New {
        class: ClassId,
        name: Option<NodeId>,
        /// For an association class, the objects to link.
        ends: Box<[LinkEnd]>,
        /// Holds the object from here on.
        variable: Option<Slot>,
    },
    /// `^` or `^^`, as the node's type says. The call, or the iteration around it, is not evaluated: it
    /// describes what to look for among the messages that the running operation has sent.
    Sent(NodeId),
    /// Has no value. An evaluation that comes to it ends, and decides nothing.
    Unrunnable(Obstacle),
}

/// What stands between the commas of a collection literal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    One(NodeId),
    /// Inclusive. An undefined bound makes the literal invalid, or without `invalid` adds one null.
    Range(NodeId, NodeId),
}

/// Undefined if the source is. A `.` on a collection is an iteration too, namely `collect`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Iteration {
    pub op: IteratorOp,
    pub source: NodeId,
    /// Never empty; several range over every combination, the last one fastest. Each may have a
    /// partner, which holds its value in a map, or else its position from 1.
    pub iterators: Box<[(Slot, Option<Slot>)]>,
    /// For `iterate`, with its first value.
    pub accumulator: Option<(Slot, NodeId)>,
    pub body: NodeId,
    pub access: Access,
    /// The text has a `.` in its place. Only messages need to know.
    pub is_implicit: bool,
}

/// One participant of a link that a script makes or deletes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LinkEnd {
    pub object: NodeId,
    /// The values that qualify a navigation from this object.
    pub qualifiers: Box<[NodeId]>,
}

/// Why something cannot run.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    Unresolved,
    Messages,
    /// The `?` that stands for any argument of a message.
    Wildcard,
    Console,
    /// A literal with more than [`MAX_DIGITS`](crate::MAX_DIGITS) digits.
    IntegerTooLong,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Obstacle::Unresolved => "it uses a name that could not be resolved",
            Obstacle::Messages => "only the calls of a script have a record of their messages",
            Obstacle::Wildcard => "`?` has no value",
            Obstacle::Console => "there is no console to read from",
            Obstacle::IntegerTooLong => "an Integer has too many digits",
        })
    }
}

impl NodeKind {
    /// What stands before the `.` or `->`, or an operator's first operand.
    pub fn source(&self) -> Option<NodeId> {
        match self {
            NodeKind::Property { source, .. } | NodeKind::Call { source, .. } => *source,
            NodeKind::TuplePart { source, .. }
            | NodeKind::Library { source, .. }
            | NodeKind::InState { source, .. }
            | NodeKind::AsCollection(_, source) => Some(*source),
            NodeKind::Iteration(iteration) => Some(iteration.source),
            _ => None,
        }
    }

    /// The direct parts, in the order of the text.
    pub fn operands(&self) -> Vec<NodeId> {
        let mut all = Vec::from_iter(self.source());

        match self {
            NodeKind::Property { qualifiers, .. } => all.extend(qualifiers),
            NodeKind::Call { arguments, .. }
            | NodeKind::Library { arguments, .. }
            | NodeKind::LocalCall { arguments, .. } => all.extend(arguments),
            NodeKind::Iteration(iteration) => {
                all.extend(iteration.accumulator.map(|(_, first)| first));
                all.push(iteration.body);
            }
            NodeKind::If {
                condition,
                then,
                otherwise,
            } => {
                all.extend([condition, then]);
                all.extend(otherwise);
            }
            NodeKind::Sent(call) => all.push(*call),
            NodeKind::Let { value, body, .. } => all.extend([value, body]),
            NodeKind::LetFunction { definition, body } => all.extend([definition, body]),
            NodeKind::Collection(_, items) => {
                for item in items {
                    match item {
                        Item::One(element) => all.push(*element),
                        Item::Range(first, last) => all.extend([first, last]),
                    }
                }
            }
            NodeKind::Map(entries) => {
                for (key, value) in entries {
                    all.extend([key, value]);
                }
            }
            NodeKind::Record { parts, .. } => all.extend(parts.iter().map(|(_, value)| value)),
            NodeKind::New { name, ends, .. } => {
                all.extend(name);
                for end in ends {
                    all.push(end.object);
                    all.extend(&end.qualifiers);
                }
            }
            NodeKind::Constant(_)
            | NodeKind::Variable(_)
            | NodeKind::NamedObject { .. }
            | NodeKind::TuplePart { .. }
            | NodeKind::InState { .. }
            | NodeKind::AsCollection(..)
            | NodeKind::Unrunnable(_) => {}
        }

        all
    }
}
