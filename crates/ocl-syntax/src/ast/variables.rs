//! Declared names.

use crate::SyntaxKind::{ACCUMULATOR, PARAM_LIST, TYPE, VARIABLE};
use crate::{Node, Token};

/// A `VARIABLE` or `ACCUMULATOR`.
#[derive(Debug, Clone, Copy)]
pub struct Variable<'a> {
    pub node: Node<'a>,
    pub name: Option<Token<'a>>,
    pub parameters: Option<Node<'a>>,
    pub ty: Option<Node<'a>>,
    pub value: Option<Node<'a>>,
    /// The `v` of an iterator `k with v`.
    pub partner: Option<Node<'a>>,
}

impl<'a> Variable<'a> {
    pub fn new(node: Node<'a>) -> Variable<'a> {
        let mut variable = Variable {
            node,
            name: node.name(),
            parameters: None,
            ty: None,
            value: None,
            partner: None,
        };
        for child in node.children() {
            match child.kind() {
                PARAM_LIST => variable.parameters = Some(child),
                TYPE => variable.ty = Some(child),
                VARIABLE => variable.partner = Some(child),
                kind if kind.is_expression() => variable.value = Some(child),
                _ => {}
            }
        }
        variable
    }

    pub fn cast(node: Node<'a>) -> Option<Variable<'a>> {
        matches!(node.kind(), VARIABLE | ACCUMULATOR).then(|| Variable::new(node))
    }

    pub fn all_in(parent: Node<'a>) -> impl Iterator<Item = Variable<'a>> + Clone {
        parent.children_of(VARIABLE).map(Variable::new)
    }
}
