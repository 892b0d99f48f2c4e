//! Which comments belong to which declaration.

use rowan::NodeOrToken;

use crate::SyntaxKind::COMMA;
use crate::{Node, Token};

/// A child node with the comments that belong to it.
#[derive(Debug, Clone)]
pub struct Commented<'a> {
    pub node: Node<'a>,
    /// Every comment since the line of the previous token.
    pub leading: Vec<Token<'a>>,
    /// How many of the leading comments a blank line sets apart from the node.
    pub detached: usize,
    /// The comment on the rest of the node's last line.
    pub trailing: Option<Token<'a>>,
}

impl<'a> Commented<'a> {
    /// A top-level item holds its own comments.
    pub fn item(item: Node<'a>) -> Commented<'a> {
        let mut commented = Commented::bare(item);
        let edge = item
            .elements()
            .map_while(|element| element.into_token().filter(|token| token.kind.is_trivia()));
        for token in edge {
            commented.note_leading(token);
        }
        commented
    }

    pub fn children_of(parent: Node<'a>) -> Vec<Commented<'a>> {
        let mut children: Vec<Commented<'a>> = Vec::new();
        let mut pending = Commented::bare(parent);
        let mut is_same_line = true;
        let mut follows_child = false;
        for element in parent.elements() {
            match element {
                NodeOrToken::Node(node) => {
                    children.push(Commented {
                        node,
                        ..std::mem::replace(&mut pending, Commented::bare(parent))
                    });
                    is_same_line = true;
                    follows_child = true;
                }
                NodeOrToken::Token(token)
                    if token.kind.is_comment() && is_same_line && follows_child =>
                {
                    if let Some(child) = children.last_mut() {
                        child.trailing = Some(token);
                    }
                }
                NodeOrToken::Token(token) if token.kind.is_trivia() => {
                    is_same_line &= !token.text.bytes().any(|it| matches!(it, b'\n' | b'\r'));
                    pending.note_leading(token);
                }
                NodeOrToken::Token(token) => {
                    pending = Commented::bare(parent);
                    is_same_line = true;
                    follows_child &= token.kind == COMMA;
                }
            }
        }
        children
    }

    fn bare(node: Node<'a>) -> Commented<'a> {
        Commented {
            node,
            leading: Vec::new(),
            detached: 0,
            trailing: None,
        }
    }

    fn note_leading(&mut self, trivia: Token<'a>) {
        if trivia.kind.is_comment() {
            self.leading.push(trivia);
        } else if !self.leading.is_empty() && line_breaks(trivia.text) > 1 {
            self.detached = self.leading.len();
        }
    }
}

/// A line ends with LF, CR LF or a lone CR.
fn line_breaks(text: &str) -> usize {
    text.matches(['\n', '\r']).count() - text.matches("\r\n").count()
}
