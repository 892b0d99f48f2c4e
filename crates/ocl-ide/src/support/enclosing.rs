//! Finds what stands at a place in a syntax tree.

use ocl_syntax::{Node, SyntaxKind, TextRange, TextSize, Token};

/// A token and the nodes around it, innermost first.
pub(crate) struct Spot<'a> {
    pub(crate) token: Token<'a>,
    pub(crate) ancestors: Vec<Node<'a>>,
}

impl<'a> Spot<'a> {
    /// The token that holds the character at `offset`.
    pub(crate) fn at(root: Node<'a>, offset: TextSize) -> Option<Spot<'a>> {
        let ancestors = enclosing_nodes(root, TextRange::at(offset, 1.into()));
        let mut tokens = ancestors
            .first()?
            .elements()
            .filter_map(|element| element.into_token());
        Some(Spot {
            token: tokens.find(|token| token.range().contains(offset))?,
            ancestors,
        })
    }

    /// The last token before `offset` that is no white space or comment.
    pub(crate) fn before(root: Node<'a>, mut offset: TextSize) -> Option<Spot<'a>> {
        loop {
            let spot = Spot::at(root, offset.checked_sub(1.into())?)?;
            if !spot.token.kind.is_trivia() {
                return Some(spot);
            }
            offset = spot.token.offset;
        }
    }

    pub(crate) fn kind_at(&self, depth: usize) -> Option<SyntaxKind> {
        self.ancestors.get(depth).map(|node| node.kind())
    }

    pub(crate) fn ancestor(&self, kind: SyntaxKind) -> Option<Node<'a>> {
        self.ancestors
            .iter()
            .copied()
            .find(|node| node.kind() == kind)
    }
}

/// The nodes that hold the whole range, innermost first.
pub(crate) fn enclosing_nodes(root: Node<'_>, range: TextRange) -> Vec<Node<'_>> {
    let holds = |node: &Node<'_>| node.range().contains_range(range);
    let mut nodes: Vec<_> =
        std::iter::successors(Some(root).filter(holds), |node| node.children().find(holds))
            .collect();
    nodes.reverse();
    nodes
}
