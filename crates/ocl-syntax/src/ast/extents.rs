//! The stretches of text that an editor folds or selects as one.

use rowan::{NodeOrToken, TextRange};

use crate::SyntaxKind::{
    self, ARG_LIST, ASSOCIATION, ATTRIBUTE, CLASS, COLLECTION_LITERAL, CONSTRAINT, CONTEXT,
    ECORE_ANNOTATION, ECORE_CLASS, ECORE_FEATURE, ECORE_OPERATION, ECORE_PACKAGE, END_KW, ENDIF_KW,
    ENUM, EXPR_ROOT, FOR_STMT, IF_EXPR, IF_STMT, MAP_LITERAL, OPERATION, PARAM_LIST, PAREN_EXPR,
    QUALIFIERS, R_BRACE, R_PAREN, STATE_MACHINE, TRIGGER, TUPLE_LITERAL, VARIABLE, WHILE_STMT,
    WHITESPACE,
};
use crate::{Node, Token};

/// A declaration, a statement or an expression that encloses others.
#[derive(Debug, Clone, Copy)]
pub struct Compound<'a> {
    pub node: Node<'a>,
}

impl<'a> Compound<'a> {
    pub fn cast(node: Node<'a>) -> Option<Compound<'a>> {
        is_compound(node.kind()).then_some(Compound { node })
    }

    /// The `end`, `endif` or bracket with which it ends.
    fn closer(self) -> Option<Token<'a>> {
        let last = self.node.tokens().last()?;
        let closes = matches!(last.kind, END_KW | ENDIF_KW | R_PAREN | R_BRACE)
            && last.range().end() == self.node.trimmed_range().end();
        closes.then_some(last)
    }

    pub fn range_without_closer(self) -> Option<TextRange> {
        let closer = self.closer();
        let ranges = self.node.elements().filter_map(|element| match element {
            NodeOrToken::Node(child) => Some(child.range()),
            NodeOrToken::Token(token) if token.kind.is_trivia() || Some(token) == closer => None,
            NodeOrToken::Token(token) => Some(token.range()),
        });
        ranges.reduce(TextRange::cover)
    }
}

fn is_compound(kind: SyntaxKind) -> bool {
    let is_constraint = matches!(kind, CONTEXT | CONSTRAINT | TRIGGER | VARIABLE);
    let is_in_use = matches!(
        kind,
        ENUM | CLASS | ATTRIBUTE | OPERATION | ASSOCIATION | STATE_MACHINE
    );
    let is_in_ecore = matches!(
        kind,
        ECORE_PACKAGE | ECORE_CLASS | ECORE_FEATURE | ECORE_OPERATION | ECORE_ANNOTATION
    );
    let is_statement = matches!(kind, IF_STMT | FOR_STMT | WHILE_STMT);
    let is_expression = matches!(kind, EXPR_ROOT | IF_EXPR | PAREN_EXPR | ARG_LIST);
    let is_literal = matches!(kind, COLLECTION_LITERAL | MAP_LITERAL | TUPLE_LITERAL);

    is_constraint || is_in_use || is_in_ecore || is_statement || is_expression || is_literal
}

/// What stands between the brackets, if the node is a list of arguments, parameters or qualifiers.
pub fn list_contents(node: Node<'_>) -> Option<TextRange> {
    if !matches!(node.kind(), ARG_LIST | PARAM_LIST | QUALIFIERS) {
        return None;
    }
    node.children().map(Node::range).reduce(TextRange::cover)
}

/// The node's own comments, joined where they stand on adjacent lines.
pub fn comment_runs(node: Node<'_>) -> Vec<TextRange> {
    let mut runs: Vec<TextRange> = Vec::new();
    let mut is_open = false;

    for element in node.elements() {
        match element.into_token() {
            Some(token) if token.kind.is_comment() => {
                match runs.last_mut() {
                    Some(run) if is_open => *run = run.cover(token.range()),
                    _ => runs.push(token.range()),
                }
                is_open = true;
            }
            Some(token) if token.kind == WHITESPACE => {
                is_open &= token.text.matches('\n').count() < 2;
            }
            _ => is_open = false,
        }
    }
    runs
}
