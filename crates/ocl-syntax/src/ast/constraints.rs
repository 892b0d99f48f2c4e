//! A constraint and its parts.

use super::MessageList;
use crate::SyntaxKind::{
    CALLABLE_KW, CONSTANT, EXECUTABLE_KW, EXISTENTIAL_KW, LOOSE_KW, MESSAGE, MESSAGE_LIST,
    OPERATIONAL_KW, STATIC_KW, TRIGGER,
};
use crate::{Node, Token};

/// The keyword that says what a `CONSTRAINT` is, past modifiers such as `static`.
pub fn constraint_keyword(constraint: Node<'_>) -> Option<Token<'_>> {
    let is_modifier = |kind| {
        matches!(
            kind,
            STATIC_KW | EXISTENTIAL_KW | CALLABLE_KW | EXECUTABLE_KW | OPERATIONAL_KW | LOOSE_KW
        )
    };
    constraint.tokens().find(|token| !is_modifier(token.kind))
}

/// A child of a node that holds a body.
#[derive(Debug, Clone, Copy)]
pub enum BodyPart<'a> {
    Expression(Node<'a>),
    /// The `('text')` after a constraint's name.
    Message(Option<Node<'a>>),
    /// A `constant` line, whose expressions name the features.
    Constant(Node<'a>),
    /// `on condition do messages`
    Trigger {
        condition: Option<Node<'a>>,
        messages: Option<MessageList<'a>>,
    },
    /// The messages after `called:`.
    Called(MessageList<'a>),
}

impl<'a> BodyPart<'a> {
    pub fn cast(node: Node<'a>) -> Option<BodyPart<'a>> {
        Some(match node.kind() {
            MESSAGE => BodyPart::Message(node.expression()),
            CONSTANT => BodyPart::Constant(node),
            TRIGGER => BodyPart::Trigger {
                condition: node.expression(),
                messages: MessageList::all_in(node).next(),
            },
            MESSAGE_LIST => BodyPart::Called(MessageList { node }),
            kind if kind.is_expression() => BodyPart::Expression(node),
            _ => return None,
        })
    }

    pub fn all_in(body: Node<'a>) -> impl Iterator<Item = BodyPart<'a>> {
        body.children().filter_map(BodyPart::cast)
    }
}
