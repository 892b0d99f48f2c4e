//! The ever larger pieces of syntax around the cursor.

use ocl_semantics::body_at;
use ocl_syntax::SyntaxKind::WHITESPACE;
use ocl_syntax::{Node, TextRange, TextSize, ast};
use ocl_workspace::{Db, File, document, text};

use crate::support::enclosing::TokenInTree;

/// Innermost first. Each holds the one before it, and the last is the whole file.
pub(crate) fn selection_ranges(db: &dyn Db, file: File, offset: TextSize) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    if let Some(parse) = document(db, file).parse() {
        if let Some(item) = parse.item_at(offset) {
            ranges = around(item.node(), offset);
        }
    } else if let Some(body) = body_at(db, file, offset) {
        for range in around(Node::root(&body.body().syntax), body.offset_to_body(offset)) {
            ranges.push(body.range_to_file(range));
        }
    }
    ranges.push(TextRange::up_to(TextSize::of(&**text(db, file))));

    let mut growing: Vec<TextRange> = Vec::new();
    for range in ranges {
        let grows = match growing.last() {
            Some(&inner) => range != inner && range.contains_range(inner),
            None => range.contains_inclusive(offset),
        };
        if grows {
            growing.push(range);
        }
    }
    growing
}

fn around(root: Node<'_>, offset: TextSize) -> Vec<TextRange> {
    let touching = [offset.checked_sub(1.into()), Some(offset)]
        .into_iter()
        .flatten();
    let interest = |spot: &TokenInTree<'_>| match spot.token.kind {
        WHITESPACE => 0,
        kind if kind.spelling().is_some() && !kind.is_keyword() => 1,
        _ => 2,
    };
    let Some(spot) = touching
        .filter_map(|offset| TokenInTree::at(root, offset))
        .max_by_key(interest)
    else {
        return Vec::new();
    };

    let mut ranges = Vec::new();
    if spot.token.kind != WHITESPACE {
        ranges.push(spot.token.range());
    }
    for node in spot.ancestors {
        ranges.extend(ast::list_contents(node));
        ranges.push(node.trimmed_range());
    }
    ranges
}
