//! Which gaps may change: those in the selection, and none in a declaration with a syntax error.

use std::ops::Range;

use rowan::{TextRange, TextSize};

use super::leaves::Leaves;
use super::plan::{kind, parts};
use crate::SyntaxKind::{
    self, ASSOCIATION_END, ATTRIBUTE, ATTRIBUTES_KW, BLOCK_COMMENT, CONSTRAINT, CONSTRAINTS_KW,
    ECORE_ANNOTATION, ECORE_CLASS, ECORE_FEATURE, ECORE_LITERAL, ECORE_OPERATION, ECORE_PACKAGE,
    EOF, ERROR, L_BRACE, OPERATION, OPERATIONS_KW, STATE, STATE_MACHINE, TRANSITION,
};
use crate::ast::skipped_parts;
use crate::{Item, Node, Parse, Problem, ProblemKind};

fn is_member(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        CONSTRAINT | ATTRIBUTE | OPERATION | ASSOCIATION_END | STATE_MACHINE | STATE | TRANSITION
    ) || matches!(
        kind,
        ECORE_PACKAGE | ECORE_CLASS | ECORE_FEATURE | ECORE_OPERATION | ECORE_LITERAL
    ) || kind == ECORE_ANNOTATION
}

/// A declaration's members. Tokens that the parser skipped count as part of the member before them.
fn members(declaration: Node<'_>) -> Vec<(TextRange, Node<'_>)> {
    let mut members: Vec<(TextRange, Node<'_>)> = Vec::new();
    let mut previous = EOF;
    for part in parts(declaration) {
        let before = std::mem::replace(&mut previous, kind(&part));
        let follows_member = is_member(before) || before == ERROR;
        let opens_members = matches!(
            before,
            L_BRACE | ATTRIBUTES_KW | OPERATIONS_KW | CONSTRAINTS_KW
        );
        match (part.into_node(), members.last_mut()) {
            (Some(node), Some((range, _))) if node.kind() == ERROR && follows_member => {
                *range = range.cover(node.range());
            }
            (Some(node), _) if is_member(node.kind()) || node.kind() == ERROR && opens_members => {
                members.push((node.range(), node));
            }
            _ => {}
        }
    }
    members
}

/// The smallest declarations that hold the sorted `offsets`, in rising order and none within another.
fn smallest_declarations(item: Node<'_>, offsets: &[TextSize]) -> Vec<TextRange> {
    let errors_in = |range: TextRange| {
        let first = offsets.partition_point(|&at| at < range.start());
        let beyond = offsets.partition_point(|&at| at < range.end());
        beyond - first
    };

    let mut found = Vec::new();
    let mut pending = vec![(item.trimmed_range(), item)];
    while let Some((range, declaration)) = pending.pop() {
        let errors = errors_in(range);
        if errors == 0 {
            continue;
        }

        let members = members(declaration);
        let in_members: usize = members.iter().map(|(range, _)| errors_in(*range)).sum();
        if in_members < errors {
            found.push(range);
        } else {
            pending.extend(members.into_iter().rev());
        }
    }
    found
}

pub(super) fn damaged(parse: &Parse, leaves: &Leaves<'_>) -> Vec<TextRange> {
    let mut offsets = Vec::new();
    for item in parse.items() {
        for offset in error_offsets(item) {
            offsets.push(offset);

            // Within a line, the fault may as well lie with the declaration before the marked token.
            let is_code = !leaves.is_comment(leaves.index_at(offset));
            if is_code
                && !leaves.starts_line(offset)
                && let Some(before) = leaves.token_before(offset)
            {
                offsets.push(before.offset);
            }
        }
    }
    offsets.sort();

    let mut ranges = Vec::new();
    for item in parse.items() {
        ranges.extend(smallest_declarations(item.node(), &offsets));
    }
    ranges
}

/// Where an item's syntax errors start, and the parts that the parser skipped because of them.
fn error_offsets(item: &Item) -> Vec<TextSize> {
    let mut offsets = Vec::new();
    for problem in item.problems.iter() {
        if is_syntax_error(problem) {
            offsets.push(problem.range.start() + item.offset);
        }
    }

    if !offsets.is_empty() {
        for skipped in skipped_parts(item.node()) {
            offsets.push(skipped.trimmed_range().start());
        }
    }
    offsets
}

fn is_syntax_error(problem: &Problem) -> bool {
    matches!(
        problem.kind,
        ProblemKind::Syntax | ProblemKind::MissingElse | ProblemKind::LimitExceeded
    )
}

/// For each gap, whether it lies in a damaged declaration, among the comments above it, or on its last line.
pub(super) fn kept_gaps(leaves: &Leaves<'_>, damaged: &[TextRange]) -> Vec<bool> {
    let mut kept = vec![false; leaves.len() + 1];
    for range in damaged {
        let start = leaves.first_comment_before(leaves.index_at(range.start()));
        let mut end = leaves.index_at(range.end());
        while leaves.is_comment(end) && leaves.breaks_before(end) == 0 {
            end += 1;
        }
        let is_last_line = leaves.breaks_before(end) == 0 || end == leaves.len();
        kept[start..end + usize::from(is_last_line)].fill(true);
    }
    // A line end after an unclosed comment would become part of it.
    let last = leaves
        .len()
        .checked_sub(1)
        .and_then(|index| leaves.get(index));
    kept[leaves.len()] |= last.is_some_and(|leaf| {
        leaf.kind == BLOCK_COMMENT && (leaf.text == "/*/" || !leaf.text.ends_with("*/"))
    });
    kept
}

/// The gaps in a selection, which is first widened so that it cuts through no expression.
pub(super) fn selected_gaps(
    parse: &Parse,
    leaves: &Leaves<'_>,
    selection: TextRange,
) -> Range<usize> {
    let text = parse
        .text()
        .get(Range::<usize>::from(selection))
        .unwrap_or_default();
    let start = selection.start() + TextSize::of(text) - TextSize::of(text.trim_start());
    let mut range = TextRange::at(start, TextSize::of(text.trim()));
    for offset in [
        start,
        range
            .end()
            .checked_sub(1.into())
            .unwrap_or_default()
            .max(start),
    ] {
        let declaration = parse
            .item_at(offset)
            .and_then(|item| undivided_declaration(item.node(), offset));
        range = declaration.map_or(range, |declaration| range.cover(declaration));
    }
    let is_to_the_end = selection.end() >= TextSize::of(&**parse.text());
    leaves.index_at(range.start())..if is_to_the_end {
        leaves.len() + 1
    } else {
        leaves.index_at(range.end())
    }
}

/// The smallest declaration at `offset`, without its members if `offset` is in its header.
fn undivided_declaration(item: Node<'_>, offset: TextSize) -> Option<TextRange> {
    let mut declaration =
        Some((item.trimmed_range(), item)).filter(|(range, _)| range.contains(offset))?;
    loop {
        let (range, node) = declaration;
        let members = members(node);
        declaration = match (
            members.iter().find(|(range, _)| range.contains(offset)),
            members.first(),
        ) {
            (Some(&member), _) => member,
            (None, None) => return Some(range),
            (None, Some((first, _))) => {
                return (offset < first.start())
                    .then(|| TextRange::new(range.start(), first.start()));
            }
        };
    }
}
