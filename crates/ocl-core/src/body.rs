//! One lowered constraint, definition or script.

use std::ops::Index;
use std::sync::Arc;

use ocl_model::Name;
use ocl_semantics::{PropertyId, Scope, Type};
use ocl_syntax::TextRange;

use crate::dialect::EvaluationRules;
use crate::node::{Node, NodeId, Slot};
use crate::statement::Statement;

/// The least number of nodes in a [large](Body::is_large) body.
pub(crate) const LARGE: usize = 20_000;

/// It refers to no other body, so one lowering serves every program that it is linked into.
#[derive(Debug)]
pub struct Body {
    /// That of its own file. It knows the model, and how types conform in that file's dialect.
    pub scope: Arc<Scope>,
    /// Those of its own file. A caller without `invalid` reads an invalid result as null.
    pub rules: EvaluationRules,
    pub nodes: Vec<Node>,
    pub variables: Vec<Variable>,
    /// `self`, or each name of `context a, b : T`. Empty if there is no context.
    pub selves: Vec<Slot>,
    /// A constraint holds if all of these are true; null and invalid count as failure.
    pub conditions: Vec<NodeId>,
    /// The value of a property, an operation or a query, also where it is written `result = ...`.
    pub value: Option<NodeId>,
    /// The text to show when a condition fails.
    pub message: Option<NodeId>,
    /// The property reads and the calls that `constant` names: no operation may change their values.
    pub constants: Vec<NodeId>,
    /// The parts of an invariant that say `property = value` of `self`.
    pub equations: Vec<Equation>,
    /// What a `called:` list or an `action:` demands.
    pub demands: Vec<Demand>,
    pub statements: Vec<Statement>,
    /// It is a whole script, not the body of an operation.
    pub is_script: bool,
    /// It has a syntax or type error, so it has no meaning. A script still runs its other lines.
    pub is_broken: bool,
    /// It is not broken, and no part has an unknown type, as when a model is missing.
    pub is_fully_typed: bool,
    pub source_map: SourceMap,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Variable {
    /// Empty for an iterator that the text leaves out.
    pub name: Name,
    pub ty: Type,
    pub role: VariableRole,
}

/// Where a variable's first value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum VariableRole {
    /// One of [`Body::selves`].
    Context,
    /// The call's argument at this position.
    Argument(u32),
    /// The operation's result.
    Result,
    /// The object, or the script's variable, that has its name.
    External,
    /// A node or a statement gives it its value. Until then it is null.
    Local,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Equation {
    pub property: PropertyId,
    /// The side that reads the property.
    pub read: NodeId,
    pub value: NodeId,
    /// The `let`s around it, outermost first, whose variables the value may read.
    pub lets: Box<[NodeId]>,
}

/// Messages that must be sent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Demand {
    /// For an action: they are due each time that this becomes true.
    pub condition: Option<NodeId>,
    /// A call, or a collection literal, `if`, `let` or iteration around calls.
    pub messages: NodeId,
}

/// Where each node stands. Ranges count from the start of the body, and
/// [`LocatedBody::range_to_file`](ocl_semantics::LocatedBody::range_to_file) moves them to the file.
#[derive(Debug, Default)]
pub struct SourceMap {
    pub(crate) ranges: Vec<TextRange>,
}

impl SourceMap {
    /// With its parentheses.
    pub fn range(&self, node: NodeId) -> TextRange {
        self.ranges[node.0 as usize]
    }

    /// False for what the text leaves out, such as the `self` before a bare property name.
    pub fn is_written(&self, node: NodeId) -> bool {
        !self.range(node).is_empty()
    }
}

impl Body {
    pub(crate) fn empty(scope: &Arc<Scope>) -> Body {
        Body {
            scope: scope.clone(),
            rules: EvaluationRules::of(scope.dialect),
            nodes: Vec::new(),
            variables: Vec::new(),
            selves: Vec::new(),
            conditions: Vec::new(),
            value: None,
            message: None,
            constants: Vec::new(),
            equations: Vec::new(),
            demands: Vec::new(),
            statements: Vec::new(),
            is_script: false,
            is_broken: false,
            is_fully_typed: true,
            source_map: SourceMap::default(),
        }
    }

    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Slot> + use<> {
        (0..self.variables.len() as u32).map(Slot)
    }

    /// Only a long script is. Making it and freeing it are then worth another thread.
    pub fn is_large(&self) -> bool {
        self.nodes.len() >= LARGE
    }

    /// The type of `self`.
    pub fn context_type(&self) -> Option<&Type> {
        self.selves.first().map(|&slot| &self[slot].ty)
    }
}

impl Index<NodeId> for Body {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl Index<Slot> for Body {
    type Output = Variable;

    fn index(&self, slot: Slot) -> &Variable {
        &self.variables[slot.0 as usize]
    }
}
