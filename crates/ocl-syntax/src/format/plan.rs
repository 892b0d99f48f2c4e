//! The steps that lay out one node. Its children are planned later, so that nothing recurses.

use rowan::{NodeOrToken, TextRange};

use super::leaves::Leaves;
use super::spacing::spacing;
use crate::SyntaxKind::{
    self, ACCUMULATOR, ANNOTATION, ARG_LIST, ASSIGN_STMT, BINARY_EXPR, COLLECTION_LITERAL, COMMA,
    CONDITION, CONSTRAINT, ECORE_ANNOTATION, ENUM, HASH_LITERAL, IF_EXPR, L_BRACE, L_BRACKET,
    L_PAREN, LET_EXPR, LINK_ENDS, LITERAL, MAP_LITERAL, MESSAGE, MESSAGE_LIST, NAME_EXPR, NAV_EXPR,
    PARAM_LIST, PAREN_EXPR, PARTICIPANTS, PIPE, PREFIX_EXPR, QUALIFIERS, R_BRACE, R_BRACKET,
    R_PAREN, SHADOW_EXPR, TRIGGER, TUPLE_LITERAL, TYPE, VALUE, VARIABLE,
};
use crate::{Element, Node};

/// What stands between two tokens, unless a comment asks for more.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    Tight,
    Space,
    /// Nothing, or a line break if the group does not fit.
    SoftBreak,
    /// A space, or a line break if the group does not fit.
    Break,
    /// A line break, or a blank line where the author left one.
    Line,
    BlankLine,
}

/// Where the comments in a gap stand that have lines of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    /// In line with the next token.
    Above,
    /// One level in, as the end of the block that the next token closes.
    Inside,
    /// One level in if their author indented them more than the next token.
    AsWritten,
}

/// Whether an expression has its lines to itself. If not, all but its first are indented.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Alone,
    Inline,
}

#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    Token,
    Node(Node<'a>, Place),
    /// Of several gaps before one token, the first counts.
    Gap(Gap, Comments),
    /// Up to the matching `End`, either all breaks are taken or none.
    Group,
    Indent,
    End,
}

pub(super) struct Plan<'a> {
    pub(super) leaves: &'a Leaves<'a>,
    pub(super) steps: Vec<Step<'a>>,
}

/// A node's children and tokens, without white space, comments and empty nodes.
pub(super) fn parts(node: Node<'_>) -> Vec<Element<'_>> {
    node.elements()
        .filter(|part| !kind(part).is_trivia() && !range(part).is_empty())
        .collect()
}

pub(super) fn kind(part: &Element<'_>) -> SyntaxKind {
    match part {
        NodeOrToken::Node(node) => node.kind(),
        NodeOrToken::Token(token) => token.kind,
    }
}

pub(super) fn range(part: &Element<'_>) -> TextRange {
    match part {
        NodeOrToken::Node(node) => node.range(),
        NodeOrToken::Token(token) => token.range(),
    }
}

/// The parts before the first one that is wanted, and the rest.
pub(super) fn split<'p, 'a>(
    parts: &'p [Element<'a>],
    is_wanted: impl Fn(SyntaxKind) -> bool,
) -> (&'p [Element<'a>], &'p [Element<'a>]) {
    parts.split_at(
        parts
            .iter()
            .position(|part| is_wanted(kind(part)))
            .unwrap_or(parts.len()),
    )
}

impl<'a> Plan<'a> {
    /// Adds the steps for a node, last first.
    pub(super) fn expand(&mut self, node: Node<'a>, place: Place) {
        let start = self.steps.len();
        self.node(node, place);
        // Where a syntax error cuts a node short, the gap after it is not the node's to choose.
        let last = self.steps[start..]
            .iter()
            .rposition(|step| matches!(step, Step::Token | Step::Node(..)));
        let rest = self
            .steps
            .split_off(start + last.map_or(0, |last| last + 1));
        self.steps.extend(
            rest.into_iter()
                .filter(|step| !matches!(step, Step::Gap(..))),
        );
        self.steps[start..].reverse();
    }

    fn node(&mut self, node: Node<'a>, place: Place) {
        let parent = node.kind();
        let parts = &parts(node)[..];
        match parent {
            BINARY_EXPR => self.binary(node, place),
            NAV_EXPR => self.chain(node, place),
            IF_EXPR => self.hang(place, |plan| plan.conditional(node)),
            LET_EXPR => self.hang(place, |plan| plan.binding(node)),
            ARG_LIST if node.has(PIPE) => self.iteration(parts),
            MESSAGE_LIST => self.group(|plan| plan.elements(parent, parts, Gap::Break)),
            TRIGGER => self.trigger(parts),
            TYPE if node.child(VARIABLE).is_none() => self.row(parent, parts),
            ARG_LIST | PAREN_EXPR | PARAM_LIST | PARTICIPANTS | MESSAGE | CONDITION | TYPE
            | ANNOTATION | ENUM | COLLECTION_LITERAL | MAP_LITERAL | TUPLE_LITERAL
            | SHADOW_EXPR | LINK_ENDS | QUALIFIERS => self.list(parent, parts),
            VARIABLE | ACCUMULATOR | VALUE | ASSIGN_STMT => self.definition(parent, parts),
            CONSTRAINT => self.constraint(parts),
            ECORE_ANNOTATION => self.ecore_annotation(parts),
            _ => self.block(node, parts),
        }
    }

    pub(super) fn part(&mut self, part: &Element<'a>, place: Place) {
        self.steps.push(
            part.as_node()
                .map_or(Step::Token, |&node| Step::Node(node, place)),
        );
    }

    pub(super) fn gap(&mut self, gap: Gap) {
        self.steps.push(Step::Gap(gap, Comments::Above));
    }

    /// The gap before a token that ends an indented block.
    pub(super) fn closing_gap(&mut self, gap: Gap) {
        self.steps.push(Step::Gap(gap, Comments::Inside));
    }

    pub(super) fn group(&mut self, content: impl FnOnce(&mut Self)) {
        self.enclose(Step::Group, content);
    }

    pub(super) fn indent(&mut self, content: impl FnOnce(&mut Self)) {
        self.enclose(Step::Indent, content);
    }

    fn enclose(&mut self, opener: Step<'a>, content: impl FnOnce(&mut Self)) {
        self.steps.push(opener);
        content(self);
        self.steps.push(Step::End);
    }

    /// A group whose later lines are indented unless it stands alone.
    pub(super) fn hang(&mut self, place: Place, content: impl FnOnce(&mut Self)) {
        self.group(|plan| {
            if place == Place::Alone {
                content(plan)
            } else {
                plan.indent(content)
            }
        });
    }

    /// A part one level in, after `gap`.
    pub(super) fn indented(&mut self, gap: Gap, part: &Element<'a>) {
        self.indent(|plan| {
            plan.gap(gap);
            plan.part(part, Place::Alone);
        });
    }

    /// Parts side by side.
    pub(super) fn row(&mut self, parent: SyntaxKind, parts: &[Element<'a>]) {
        self.elements(parent, parts, Gap::Space);
    }

    /// Parts side by side, with `separator` after each comma.
    pub(super) fn elements(&mut self, parent: SyntaxKind, parts: &[Element<'a>], separator: Gap) {
        let mut previous = None;
        for part in parts {
            match previous.replace(kind(part)) {
                Some(COMMA) => self.gap(separator),
                Some(before) => self.gap(spacing(parent, before, kind(part))),
                None => {}
            }
            self.part(
                part,
                if parts.len() == 1 {
                    Place::Alone
                } else {
                    Place::Inline
                },
            );
        }
    }

    /// A list in brackets with what stands around it: on one line, or with a line for each element.
    pub(super) fn list(&mut self, parent: SyntaxKind, parts: &[Element<'a>]) {
        let (head, rest) = split(parts, |kind| matches!(kind, L_PAREN | L_BRACE | L_BRACKET));
        let (content, tail) = split(rest, |kind| matches!(kind, R_PAREN | R_BRACE | R_BRACKET));
        let content = content.get(1..).unwrap_or_default();
        if content.is_empty() || matches!(content, [only] if self.is_tiny(only)) {
            return self.row(parent, parts);
        }
        let padding = if parent == ENUM {
            Gap::Break
        } else {
            Gap::SoftBreak
        };
        self.row(parent, &parts[..=head.len()]);
        self.group(|plan| {
            plan.indent(|plan| {
                plan.gap(padding);
                if parent == COLLECTION_LITERAL && content.iter().all(|part| plan.is_tiny(part)) {
                    plan.fill(content);
                } else {
                    plan.elements(parent, content, Gap::Break);
                }
            });
            plan.closing_gap(padding);
            plan.row(parent, tail);
        });
    }

    /// As many elements on each line as fit.
    fn fill(&mut self, parts: &[Element<'a>]) {
        for element in parts.split_inclusive(|part| kind(part) == COMMA) {
            self.group(|plan| plan.gap(Gap::Break));
            self.row(COLLECTION_LITERAL, element);
        }
    }

    /// Whether a part is a word or a number that would look lost on a line of its own.
    pub(super) fn is_tiny(&self, part: &Element<'a>) -> bool {
        const TINY: usize = 12;
        matches!(
            kind(part),
            LITERAL | NAME_EXPR | HASH_LITERAL | PREFIX_EXPR | COMMA
        ) && self.size(part) <= TINY
    }

    pub(super) fn size(&self, part: &Element<'a>) -> usize {
        self.leaves.size(range(part))
    }

    pub(super) fn starts_line(&self, part: &Element<'a>) -> bool {
        self.leaves.starts_line(range(part).start())
    }
}
