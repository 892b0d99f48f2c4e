//! Two views of a green tree: a borrowed cursor for walking down, and rowan's for walking up and sideways.

use std::borrow::Cow;
use std::fmt::{self, Write};

use rowan::{GreenNode, GreenNodeData, NodeOrToken, TextRange, TextSize};

use crate::{Name, SyntaxKind, name_of, unquote};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Ocl {}

impl rowan::Language for Ocl {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        raw.into()
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        kind.into()
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Ocl>;
pub type SyntaxToken = rowan::SyntaxToken<Ocl>;
pub type Element<'a> = NodeOrToken<Node<'a>, Token<'a>>;

/// A node and its offset. Unlike a [`SyntaxNode`], it costs no allocation and knows no parent.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    green: &'a GreenNodeData,
    offset: TextSize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Token<'a> {
    pub kind: SyntaxKind,
    pub text: &'a str,
    pub offset: TextSize,
}

impl<'a> Token<'a> {
    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, TextSize::of(self.text))
    }

    pub fn name(self) -> Name {
        name_of(self.text)
    }

    /// Like [`Token::name`], with no copy unless the name is quoted.
    #[inline]
    pub fn name_text(self) -> Cow<'a, str> {
        if self.text.starts_with("_'") {
            unquote(self.text).into()
        } else {
            crate::pasted::plain_word(self.text)
        }
    }
}

impl<'a> Node<'a> {
    pub fn root(green: &'a GreenNodeData) -> Node<'a> {
        Node::at(green, TextSize::default())
    }

    pub fn at(green: &'a GreenNodeData, offset: TextSize) -> Node<'a> {
        Node { green, offset }
    }

    #[inline]
    pub fn kind(self) -> SyntaxKind {
        self.green.kind().into()
    }

    /// Only a top-level item has white space and comments at its edges: see [`Node::trimmed_range`].
    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }

    pub fn trimmed_range(self) -> TextRange {
        let ranges = self.elements().filter_map(|element| match element {
            NodeOrToken::Node(node) => Some(node.range()),
            NodeOrToken::Token(token) => (!token.kind.is_trivia()).then(|| token.range()),
        });
        ranges.reduce(TextRange::cover).unwrap_or(self.range())
    }

    /// The first of its own tokens, or all of it if it has none.
    pub fn keyword_range(self) -> TextRange {
        self.tokens().next().map_or(self.range(), Token::range)
    }

    pub fn to_green(self) -> GreenNode {
        self.green.to_owned()
    }

    pub fn text(self) -> String {
        self.green.to_string()
    }

    #[inline]
    pub fn elements(self) -> impl Iterator<Item = Element<'a>> + Clone {
        let mut next = self.offset;
        self.green.children().map(move |child| {
            let offset = next;
            next += child.text_len();
            match child {
                NodeOrToken::Node(green) => NodeOrToken::Node(Node { green, offset }),
                NodeOrToken::Token(green) => NodeOrToken::Token(Token {
                    kind: green.kind().into(),
                    text: green.text(),
                    offset,
                }),
            }
        })
    }

    pub fn children(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.elements().filter_map(NodeOrToken::into_node)
    }

    pub fn children_of(self, kind: SyntaxKind) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(move |child| child.kind() == kind)
    }

    pub fn child(self, kind: SyntaxKind) -> Option<Node<'a>> {
        self.children_of(kind).next()
    }

    pub fn expressions(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter(|child| child.kind().is_expression())
    }

    pub fn expression(self) -> Option<Node<'a>> {
        self.expressions().next()
    }

    /// The node's own tokens, without white space and comments.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.elements()
            .filter_map(NodeOrToken::into_token)
            .filter(|token| !token.kind.is_trivia())
    }

    pub fn token(self, kind: SyntaxKind) -> Option<Token<'a>> {
        self.tokens().find(|token| token.kind == kind)
    }

    pub fn has(self, kind: SyntaxKind) -> bool {
        self.token(kind).is_some()
    }

    /// The node's own names: the one that it declares, or the segments of its path.
    pub fn names(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.tokens()
            .filter(|token| token.kind == SyntaxKind::IDENT)
    }

    pub fn name(self) -> Option<Token<'a>> {
        self.names().next()
    }

    /// This node and every node below it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        self.walk().filter_map(NodeOrToken::into_node)
    }

    /// Every token below this node, white space and comments too.
    pub fn descendant_tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.walk().filter_map(NodeOrToken::into_token)
    }

    pub(crate) fn walk(self) -> impl Iterator<Item = Element<'a>> {
        let mut open = vec![self.elements()];
        std::iter::once(NodeOrToken::Node(self)).chain(std::iter::from_fn(move || {
            loop {
                let Some(element) = open.last_mut()?.next() else {
                    open.pop();
                    continue;
                };
                open.extend(element.as_node().map(|node| node.elements()));
                return Some(element);
            }
        }))
    }
}

/// Prints the tree on one line, as `KIND[child child]`, without white space and comments.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}[", self.kind())?;
        let shown = self.elements().filter(|element| {
            element
                .as_token()
                .is_none_or(|token| !token.kind.is_trivia())
        });
        for (index, element) in shown.enumerate() {
            if index > 0 {
                f.write_char(' ')?;
            }
            match element {
                NodeOrToken::Node(node) => node.fmt(f)?,
                NodeOrToken::Token(token) => f.write_str(token.text)?,
            }
        }
        f.write_char(']')
    }
}
