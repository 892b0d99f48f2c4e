//! The ever larger pieces of syntax around the cursor.

use ocl_semantics::body_at;
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Node, TextRange, TextSize};
use ocl_workspace::{Db, File, document, text};

use crate::support::enclosing::Spot;

/// Innermost first. Each holds the one before it, and the last is the whole file.
pub(crate) fn selection_ranges(db: &dyn Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = match document(db, file).parse() {
        Some(parse) => parse
            .item_at(offset)
            .map(|item| around(item.node(), offset)),
        None => body_at(db, file, offset).map(|body| {
            let inside = around(Node::root(&body.body().syntax), body.offset_to_body(offset));
            inside
                .into_iter()
                .map(|range| body.range_to_file(range))
                .collect()
        }),
    }
    .unwrap_or_default();
    ranges.push(TextRange::up_to(TextSize::of(&**text(db, file))));
    let mut inner = None;
    ranges.retain(|&range| {
        let grows = inner.map_or(range.contains_inclusive(offset), |it| {
            range != it && range.contains_range(it)
        });
        inner = if grows { Some(range) } else { inner };
        grows
    });
    ranges
}

fn around(root: Node<'_>, offset: TextSize) -> Vec<TextRange> {
    let touching = [offset.checked_sub(1.into()), Some(offset)]
        .into_iter()
        .flatten();
    let interest = |spot: &Spot<'_>| match spot.token.kind {
        WHITESPACE => 0,
        kind if kind.spelling().is_some() && !kind.is_keyword() => 1,
        _ => 2,
    };
    let Some(spot) = touching
        .filter_map(|offset| Spot::at(root, offset))
        .max_by_key(interest)
    else {
        return Vec::new();
    };
    let mut ranges = Vec::from_iter((spot.token.kind != WHITESPACE).then(|| spot.token.range()));
    for node in spot.ancestors {
        ranges.extend(
            inside_brackets(node)
                .into_iter()
                .chain([node.trimmed_range()]),
        );
    }
    ranges
}

fn inside_brackets(node: Node<'_>) -> Option<TextRange> {
    let children = node
        .children()
        .filter(|_| matches!(node.kind(), ARG_LIST | PARAM_LIST | QUALIFIERS));
    children.map(Node::range).reduce(TextRange::cover)
}
