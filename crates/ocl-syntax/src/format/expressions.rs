//! The layout of operators, navigation chains, `if` and `let`.

use rowan::NodeOrToken;

use super::plan::{Comments, Gap, Place, Plan, Step, kind, parts, range, split};
use crate::SyntaxKind::{
    self, ARG_LIST, BINARY_EXPR, COLLECTION_LITERAL, COMMA, DIV_KW, ELSE_KW, ELSEIF_KW, ENDIF_KW,
    EQ, EQ2, GE, GT, IF_EXPR, IF_KW, IMPLIES_KW, IMPLIES2_KW, IN_KW, LE, LET_EXPR, LET_KW, LT,
    MAP_LITERAL, MINUS, MOD_KW, NAME_EXPR, NAV_EXPR, NEQ, PAREN_EXPR, PIPE, PLUS, SEMICOLON,
    SHADOW_EXPR, SLASH, STAR, THEN_KW, TUPLE_LITERAL,
};
use crate::ast::{Call, Expr, Operation};
use crate::operation_names::ALL_INSTANCES;
use crate::{Element, Node};

/// An `if` or `let` with more characters than this, spaces aside, is easier to read on several lines.
const ONE_LINER: usize = 50;
/// A call stays on the line of a source up to this size, and breaks its arguments instead.
const SHORT_SOURCE: usize = 24;

/// Operators of one family in a row are laid out as one list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Family {
    Implication,
    Logic(SyntaxKind),
    Comparison,
    Sum,
    Product,
}

fn family(operation: Operation<'_>) -> Family {
    match operation.meaning() {
        IMPLIES_KW | IMPLIES2_KW => Family::Implication,
        EQ | EQ2 | NEQ | LT | LE | GT | GE => Family::Comparison,
        PLUS | MINUS => Family::Sum,
        STAR | SLASH | DIV_KW | MOD_KW => Family::Product,
        logic => Family::Logic(logic),
    }
}

fn has_brackets(part: &Element<'_>) -> bool {
    matches!(
        kind(part),
        PAREN_EXPR | COLLECTION_LITERAL | MAP_LITERAL | TUPLE_LITERAL | SHADOW_EXPR
    )
}

impl<'a> Plan<'a> {
    pub(super) fn binary(&mut self, node: Node<'a>, place: Place) {
        let own = Operation::new(node).map(family);
        let mut first = NodeOrToken::Node(node);
        let mut links = Vec::new();
        while let Some(&left) = first.as_node().filter(|left| left.kind() == BINARY_EXPR)
            && Operation::new(left).map(family) == own
            && let [left, operator, right] = parts(left)[..]
        {
            links.push((operator, right));
            first = left;
        }
        links.reverse();
        // Only a tighter operator must be told apart from this one by its indentation.
        let first_place = if kind(&first) == BINARY_EXPR {
            Place::Inline
        } else {
            place
        };
        match (own, &links[..]) {
            (_, []) => self.row(BINARY_EXPR, &parts(node)),
            (Some(Family::Implication), [(operator, right)]) => self.hang(place, |plan| {
                plan.group(|plan| {
                    plan.part(&first, Place::Alone);
                    plan.gap(if has_brackets(&first) {
                        Gap::Space
                    } else {
                        Gap::Break
                    });
                    plan.part(operator, place);
                });
                if has_brackets(right) {
                    plan.right_side(right)
                } else {
                    plan.indented(Gap::Break, right)
                }
            }),
            (Some(Family::Comparison), [(operator, right)]) => {
                self.part(&first, first_place);
                self.gap(Gap::Space);
                self.part(operator, place);
                self.right_side(right);
            }
            _ => self.group(|plan| {
                plan.part(&first, first_place);
                if place == Place::Alone {
                    plan.operands(&links)
                } else {
                    plan.indent(|plan| plan.operands(&links))
                }
            }),
        }
    }

    /// Operators start their lines. They end them if a comment follows one, since a comment cannot move.
    fn operands(&mut self, links: &[(Element<'a>, Element<'a>)]) {
        let leaves = self.leaves;
        let ends_line = |part: &Element<'_>| {
            leaves.follows_comment(range(part).start()) && leaves.starts_line(range(part).start())
        };
        let is_commented = links.iter().any(|(_, operand)| ends_line(operand));
        for (operator, operand) in links {
            let is_paragraph = [operator, operand].iter().any(|part| {
                leaves.follows_blank_line(range(part).start())
                    && !leaves.follows_comment(range(part).start())
            });
            let gap = if is_paragraph {
                Gap::BlankLine
            } else {
                Gap::Break
            };
            // At the start of a line, `div (` would declare an operation.
            let is_last =
                is_commented && !ends_line(operator) || matches!(kind(operator), DIV_KW | MOD_KW);
            self.gap(if is_last { Gap::Space } else { gap });
            self.part(operator, Place::Inline);
            self.gap(if is_last {
                gap
            } else if ends_line(operand) {
                Gap::Break
            } else {
                Gap::Space
            });
            self.part(operand, Place::Inline);
        }
    }

    /// What follows `=` or a comparison: on the same line if it fits there whole, or opens a bracket.
    pub(super) fn right_side(&mut self, value: &Element<'a>) {
        if has_brackets(value) {
            self.group(|plan| plan.indent(|plan| plan.gap(Gap::Break)));
            self.part(value, Place::Inline);
        } else if self.is_tiny(value) {
            self.gap(Gap::Space);
            self.part(value, Place::Inline);
        } else {
            self.group(|plan| plan.indented(Gap::Break, value));
        }
    }

    /// A chain that does not fit gets a line for each call. Properties stay with the step before them.
    pub(super) fn chain(&mut self, node: Node<'a>, place: Place) {
        let mut steps = Vec::new();
        let mut source = node;
        while let Expr::Navigation(call) = Expr::new(source)
            && let Some(inner) = call.source
        {
            steps.push(call);
            source = inner;
        }
        steps.reverse();

        let is_call = |step: &Call<'_>| step.is_arrow() || step.arguments.is_some();
        let first_call = steps
            .iter()
            .position(|step| is_call(step) && !self.is_chain_prefix(step));
        let (head, calls) = steps.split_at(first_call.unwrap_or(steps.len()));
        let is_hugged = matches!(calls, [only] if self.keeps_source_line(only));

        let source_place = if source.kind() == IF_EXPR {
            place
        } else {
            Place::Inline
        };
        self.part(&NodeOrToken::Node(source), source_place);
        for step in head {
            self.attached_step(step);
        }
        if is_hugged {
            return self.attached_step(&calls[0]);
        }

        self.group(|plan| {
            plan.indent(|plan| {
                for step in calls {
                    if is_call(step) {
                        plan.gap(Gap::SoftBreak);
                    }
                    plan.attached_step(step);
                }
            });
        });
    }

    /// Whether a call stays on its source's line when the chain breaks, as `allInstances()` does.
    fn is_chain_prefix(&self, step: &Call<'_>) -> bool {
        let mut arguments = step.arguments.into_iter().flat_map(Node::children);
        if step.is_arrow() || arguments.any(|it| it.kind() != NAME_EXPR) {
            return false;
        }

        let source_size = step.source.map_or(0, |it| self.leaves.size(it.range()));
        source_size <= SHORT_SOURCE || step.name.is_some_and(|name| name.text == ALL_INSTANCES)
    }

    fn keeps_source_line(&self, call: &Call<'a>) -> bool {
        let is_short = call
            .source
            .is_some_and(|source| self.leaves.size(source.range()) <= SHORT_SOURCE);
        call.arguments
            .is_some_and(|list| is_short || list.has(PIPE))
    }

    /// A step that leaves the line only if not even its name fits there.
    fn attached_step(&mut self, step: &Call<'a>) {
        let is_word = step
            .source
            .is_some_and(|source| self.is_tiny(&NodeOrToken::Node(source)));
        self.group(|plan| {
            plan.indent(|plan| plan.gap(if is_word { Gap::Tight } else { Gap::SoftBreak }))
        });
        self.row(NAV_EXPR, parts(step.node).get(1..).unwrap_or_default());
    }

    /// `(x, y | body)`
    pub(super) fn iteration(&mut self, parts: &[Element<'a>]) {
        let [head @ .., body, closer] = parts else {
            return self.row(ARG_LIST, parts);
        };
        self.group(|plan| {
            plan.indent(|plan| {
                for variables in
                    head.split_inclusive(|part| matches!(kind(part), COMMA | SEMICOLON))
                {
                    plan.group(|plan| {
                        plan.indent(|plan| plan.gap(Gap::Break));
                        plan.row(ARG_LIST, variables);
                    });
                }
            });
            plan.indented(Gap::Break, body);
            plan.closing_gap(Gap::SoftBreak);
            plan.part(closer, Place::Inline);
        });
    }

    /// An `if` right after `else` goes on at the same level, and all the `endif`s share a line.
    pub(super) fn conditional(&mut self, node: Node<'a>) {
        let mut all = parts(node);
        let mut closers = Vec::new();
        while let [.., keyword, NodeOrToken::Node(inner), closer] = all[..]
            && (kind(&keyword), inner.kind(), kind(&closer)) == (ELSE_KW, IF_EXPR, ENDIF_KW)
            && !self.leaves.follows_comment(inner.range().start())
        {
            closers.push(closer);
            all.truncate(all.len() - 2);
            all.extend(parts(inner));
        }
        let is_tall = !closers.is_empty()
            || node.has(ELSEIF_KW)
            || self.leaves.size(node.range()) > ONE_LINER;
        let gap = if is_tall { Gap::Line } else { Gap::Break };
        let mut rest = &all[..];
        while let [part, after @ ..] = rest {
            rest = after;
            match (kind(part), after) {
                (IF_KW | ELSEIF_KW, [condition, then, after @ ..]) if kind(then) == THEN_KW => {
                    rest = after;
                    self.steps.push(Step::Gap(
                        if kind(part) == IF_KW { Gap::Space } else { gap },
                        Comments::AsWritten,
                    ));
                    self.group(|plan| {
                        plan.row(IF_EXPR, &[*part, *condition]);
                        plan.closing_gap(Gap::Break);
                        plan.part(then, Place::Inline);
                    });
                }
                (ELSE_KW | ENDIF_KW, _) => {
                    let comments = if kind(part) == ELSE_KW {
                        Comments::AsWritten
                    } else {
                        Comments::Inside
                    };
                    self.steps.push(Step::Gap(gap, comments));
                    self.part(part, Place::Inline);
                }
                _ => self.indented(gap, part),
            }
        }
        for closer in closers.iter().rev() {
            self.gap(if self.leaves.follows_comment(range(closer).start()) {
                gap
            } else {
                Gap::Space
            });
            self.part(closer, Place::Inline);
        }
    }

    /// The body of a `let` stands below it, not further in, so that a series of them reads as a list.
    pub(super) fn binding(&mut self, node: Node<'a>) {
        let all = parts(node);
        let (definitions, rest) = split(&all, |kind| kind == IN_KW);
        let [keyword, body] = rest else {
            return self.row(LET_EXPR, &all);
        };
        self.group(|plan| {
            for clause in definitions.chunk_by(|_, part| kind(part) != LET_KW) {
                plan.gap(Gap::Line);
                match clause {
                    [keyword, variables @ ..] if variables.len() > 1 => {
                        plan.part(keyword, Place::Inline);
                        plan.indent(|plan| {
                            plan.gap(Gap::Break);
                            plan.elements(LET_EXPR, variables, Gap::Break);
                        });
                    }
                    _ => plan.row(LET_EXPR, clause),
                }
            }
            plan.closing_gap(Gap::Break);
            plan.part(keyword, Place::Inline);
        });
        let is_in_series = self
            .leaves
            .token_before(node.range().start())
            .is_some_and(|leaf| leaf.kind == IN_KW);
        let is_tall =
            kind(body) == LET_EXPR || self.leaves.size(node.range()) > ONE_LINER || is_in_series;
        self.gap(if is_tall { Gap::Line } else { Gap::Break });
        self.part(body, Place::Alone);
    }
}
