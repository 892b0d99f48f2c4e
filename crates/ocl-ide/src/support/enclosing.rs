//! Finds what stands at a place in a syntax tree.

use ocl_syntax::{Node, TextRange, TextSize, Token};

/// A token and the nodes around it, innermost first.
pub(crate) struct TokenInTree<'a> {
    pub(crate) token: Token<'a>,
    pub(crate) ancestors: Vec<Node<'a>>,
}

impl<'a> TokenInTree<'a> {
    /// The token that holds the character at `offset`.
    pub(crate) fn at(root: Node<'a>, offset: TextSize) -> Option<TokenInTree<'a>> {
        let ancestors = enclosing_nodes(root, TextRange::at(offset, 1.into()));
        let mut tokens = ancestors
            .first()?
            .elements()
            .filter_map(|it| it.into_token());
        let token = tokens.find(|token| token.range().contains(offset))?;
        Some(TokenInTree { token, ancestors })
    }

    /// The last token before `offset` that is no white space or comment.
    pub(crate) fn before(root: Node<'a>, mut offset: TextSize) -> Option<TokenInTree<'a>> {
        loop {
            let spot = TokenInTree::at(root, offset.checked_sub(1.into())?)?;
            if !spot.token.kind.is_trivia() {
                return Some(spot);
            }
            offset = spot.token.offset;
        }
    }

    /// The node this far out, as the view that `cast` gives. The token's own node is at 0.
    pub(crate) fn view_at<T>(&self, depth: usize, cast: fn(Node<'a>) -> Option<T>) -> Option<T> {
        cast(*self.ancestors.get(depth)?)
    }

    /// Whether `cast` takes the node this far out.
    pub(crate) fn is_in<T>(&self, depth: usize, cast: fn(Node<'a>) -> Option<T>) -> bool {
        self.view_at(depth, cast).is_some()
    }

    /// The innermost node around the token that `cast` takes.
    pub(crate) fn ancestor<T>(&self, cast: fn(Node<'a>) -> Option<T>) -> Option<T> {
        self.ancestors.iter().copied().find_map(cast)
    }
}

/// The nodes that hold the whole range, innermost first.
pub(crate) fn enclosing_nodes(root: Node<'_>, range: TextRange) -> Vec<Node<'_>> {
    let holds = |node: &Node<'_>| node.range().contains_range(range);
    let mut nodes = Vec::new();
    let mut next = Some(root).filter(holds);
    while let Some(node) = next {
        nodes.push(node);
        next = node.children().find(holds);
    }
    nodes.reverse();
    nodes
}
