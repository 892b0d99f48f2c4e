//! Names, navigations and operators.

use rowan::{NodeOrToken, TextRange};

use super::Variable;
use crate::SyntaxKind::{
    self, ACCUMULATOR, AMP, AMP2, AND_KW, ARG_LIST, ARROW, AT_PRE, BANG, BANG_EQ, BINARY_EXPR,
    CARET, CARET2, COLON2, FAT_ARROW, HASH, IDENT, IMPLIES_KW, MOD_KW, NAME_EXPR, NAV_EXPR, NEQ,
    NOT_KW, OR_KW, PERCENT, PIPE, PIPE2, PREFIX_EXPR, QUALIFIERS, SAFE_ARROW, SAFE_DOT,
};
use crate::{Node, Token};

/// A `NAME_EXPR` or `NAV_EXPR`, taken apart in one pass.
#[derive(Debug, Clone, Copy)]
pub struct Call<'a> {
    pub node: Node<'a>,
    pub source: Option<Node<'a>>,
    pub operator: Option<Token<'a>>,
    /// The last segment of the path. Absent after a dangling `.`, `->` or `::`.
    pub name: Option<Token<'a>>,
    pub is_qualified: bool,
    pub qualifiers: Option<Node<'a>>,
    pub at_pre: Option<TextRange>,
    pub arguments: Option<Node<'a>>,
}

impl<'a> Call<'a> {
    pub fn new(node: Node<'a>) -> Call<'a> {
        let mut call = Call {
            node,
            source: None,
            operator: None,
            name: None,
            is_qualified: false,
            qualifiers: None,
            at_pre: None,
            arguments: None,
        };
        for element in node.elements() {
            match element {
                NodeOrToken::Token(token) => match token.kind {
                    IDENT => call.name = Some(token),
                    COLON2 | HASH => {
                        call.name = None;
                        call.is_qualified = true;
                    }
                    kind if kind.is_navigation() => call.operator = Some(token),
                    _ => {}
                },
                NodeOrToken::Node(child) => match child.kind() {
                    QUALIFIERS => call.qualifiers = Some(child),
                    AT_PRE => call.at_pre = Some(child.range()),
                    ARG_LIST => call.arguments = Some(child),
                    kind if kind.is_expression() => call.source = Some(child),
                    _ => {}
                },
            }
        }
        call
    }

    pub fn cast(node: Node<'a>) -> Option<Call<'a>> {
        matches!(node.kind(), NAME_EXPR | NAV_EXPR).then(|| Call::new(node))
    }

    /// The name, if the expression is nothing more.
    pub fn bare_name(&self) -> Option<Token<'a>> {
        self.name.filter(|name| name.range() == self.node.range())
    }

    /// The arguments, or an iterator's body.
    pub fn values(&self) -> impl Iterator<Item = Node<'a>> + Clone + use<'a> {
        self.arguments.into_iter().flat_map(Node::expressions)
    }

    pub fn iterators(&self) -> impl Iterator<Item = Variable<'a>> + Clone + use<'a> {
        self.arguments.into_iter().flat_map(Variable::all_in)
    }

    pub fn accumulator(&self) -> Option<Variable<'a>> {
        self.arguments?.child(ACCUMULATOR).map(Variable::new)
    }

    /// The `|` before an iterator's body.
    pub fn pipe(&self) -> Option<Token<'a>> {
        self.arguments?.token(PIPE)
    }

    /// Each `[...]` after the name.
    pub fn qualifier_lists(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let node = self.qualifiers.map(|_| self.node);
        node.into_iter()
            .flat_map(|node| node.children_of(QUALIFIERS))
    }

    /// `^` or `^^`.
    pub fn is_message(&self) -> bool {
        self.operator
            .is_some_and(|token| matches!(token.kind, CARET | CARET2))
    }

    /// The segments before the name.
    pub fn prefix(&self) -> impl Iterator<Item = Token<'a>> + use<'a> {
        let name = self.name;
        self.node.names().filter(move |&token| Some(token) != name)
    }

    pub fn is_arrow(&self) -> bool {
        self.operator
            .is_some_and(|token| matches!(token.kind, ARROW | SAFE_ARROW))
    }

    pub fn is_safe(&self) -> bool {
        self.operator
            .is_some_and(|token| matches!(token.kind, SAFE_DOT | SAFE_ARROW))
    }
}

/// A `BINARY_EXPR` or `PREFIX_EXPR`.
#[derive(Debug, Clone, Copy)]
pub struct Operation<'a> {
    pub left: Option<Node<'a>>,
    pub operator: Token<'a>,
    pub right: Option<Node<'a>>,
}

impl<'a> Operation<'a> {
    pub fn new(node: Node<'a>) -> Option<Operation<'a>> {
        let mut left = None;
        let mut operator = None;
        let mut right = None;
        for element in node.elements() {
            match element {
                NodeOrToken::Token(token) if !token.kind.is_trivia() => {
                    operator = operator.or(Some(token))
                }
                NodeOrToken::Node(child) if child.kind().is_expression() => {
                    if operator.is_none() {
                        left = Some(child);
                    } else {
                        right = Some(child);
                    }
                }
                _ => {}
            }
        }
        Some(Operation {
            left,
            operator: operator?,
            right,
        })
    }

    pub fn cast(node: Node<'a>) -> Option<Operation<'a>> {
        matches!(node.kind(), BINARY_EXPR | PREFIX_EXPR).then(|| Operation::new(node))?
    }

    /// The OCL operator that is meant, also where another language's was written.
    pub fn meaning(&self) -> SyntaxKind {
        intended_operator(self.operator.kind).unwrap_or(self.operator.kind)
    }
}

pub(crate) fn intended_operator(foreign: SyntaxKind) -> Option<SyntaxKind> {
    Some(match foreign {
        AMP | AMP2 => AND_KW,
        PIPE2 => OR_KW,
        BANG => NOT_KW,
        BANG_EQ => NEQ,
        FAT_ARROW => IMPLIES_KW,
        PERCENT => MOD_KW,
        _ => return None,
    })
}
