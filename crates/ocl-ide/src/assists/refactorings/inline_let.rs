//! Replaces each use of a `let` variable with its value.

use ocl_semantics::{Declaration, ExprId, ExprKind, VariableId, VariableKind};
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Operation;
use ocl_syntax::{Fix, Grammar, Node, TextEdit, TextRange};

use super::certainty::library_name;
use super::shape::shape;
use super::subject::{Subject, parentheses, takes_operands};
use crate::support::enclosing::enclosing_nodes;

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let (typed, all) = (subject.typed, subject.subtree(subject.root));
    let id = all.iter().find_map(|&id| variable_at_cursor(subject, id))?;
    let (variable, value) = (&typed[id], typed[id].value?);
    let uses: Vec<_> = all
        .into_iter()
        .filter(|&it| typed[it].kind == ExprKind::Variable(id))
        .collect();
    // A written type that differs from the value's is a cast.
    if uses.is_empty() || variable.ty != typed[value].ty || may_choose_again(subject, value, &uses)
    {
        return None;
    }
    let Declaration::Body(name) = variable.declaration else {
        return None;
    };
    let &[declaration, binding, ..] = enclosing_nodes(subject.syntax(), name).as_slice() else {
        return None;
    };
    let (removed, value) = (
        declaration_range(declaration, binding)?,
        subject.bare_node(value)?,
    );
    let around_value = [
        removed.start()..value.range().start(),
        value.range().end()..removed.end(),
    ];
    if around_value
        .into_iter()
        .any(|range| subject.has_comment(TextRange::new(range.start, range.end)))
    {
        return None;
    }
    let mut edits = vec![TextEdit::replace(removed, "")];
    for id in uses {
        let (node, parent) = subject.nodes(id)?;
        let is_loose = node.kind() != PAREN_EXPR
            && needs_parentheses(subject.scope.dialect.grammar(), value, parent);
        let text = if is_loose {
            format!("({})", value.text())
        } else {
            value.text()
        };
        edits.push(TextEdit::replace(subject.bare_node(id)?.range(), text));
    }
    // As a last operand, a `let` held its body together.
    let [open, close] = parentheses(binding.range());
    let enclosed = [&[open], edits.as_slice(), &[close]].concat();
    let before = shape(typed, subject.root, Some(id));
    let is_same = |edits: &Vec<TextEdit>| {
        subject
            .rewritten(edits)
            .is_some_and(|new| shape(&new.typed, new.root, None) == before)
    };
    Some(subject.fix(
        format!("Inline `{}`", variable.name),
        [edits, enclosed].into_iter().find(is_same)?,
    ))
}

/// The variable that this expression declares or reads at the cursor.
fn variable_at_cursor(subject: &Subject<'_>, id: ExprId) -> Option<VariableId> {
    let (ExprKind::Let { variable, .. } | ExprKind::Variable(variable)) = subject.typed[id].kind
    else {
        return None;
    };
    let Declaration::Body(name) = subject.typed[variable].declaration else {
        return None;
    };
    let is_here = [name, subject.typed[id].name]
        .iter()
        .any(|range| range.contains_range(subject.selection));
    (is_here && subject.typed[variable].kind == VariableKind::Let).then_some(variable)
}

/// Whether the value makes a free choice, which copies of it need not make alike.
fn may_choose_again(subject: &Subject<'_>, value: ExprId, uses: &[ExprId]) -> bool {
    let typed = subject.typed;
    let chooses = |id: ExprId| matches!(library_name(typed, id), Some("any" | "shuffle"));
    let is_repeated = |id: ExprId| {
        let mut outward = std::iter::successors(Some(id), |&id| subject.parent(id));
        outward.any(|inner| {
            subject
                .parent(inner)
                .filter(|&it| !typed[it].range.contains_range(typed[value].range))
                .is_some_and(|outer| match &typed[outer].kind {
                    ExprKind::Iteration(it) => it.body == inner,
                    ExprKind::Let { variable, body } => {
                        *body != inner && typed[*variable].kind != VariableKind::Let
                    }
                    _ => false,
                })
        })
    };
    subject.subtree(value).into_iter().any(chooses)
        && !matches!(uses, &[only] if !is_repeated(only))
}

/// What goes when one of a `let`'s variables does.
fn declaration_range(declaration: Node<'_>, binding: Node<'_>) -> Option<TextRange> {
    let own = declaration.range();
    let others = || binding.children_of(VARIABLE).map(Node::range);
    let (previous, next) = (
        others().filter(|it| it.end() <= own.start()).last(),
        others().find(|it| it.start() >= own.end()),
    );
    Some(match (previous, next) {
        (_, Some(next)) => TextRange::new(own.start(), next.start()),
        (Some(previous), None) => TextRange::new(previous.end(), own.end()),
        (None, None) => TextRange::new(
            binding.range().start(),
            binding.expression()?.range().start(),
        ),
    })
}

fn needs_parentheses(grammar: &Grammar, value: Node<'_>, parent: Node<'_>) -> bool {
    let precedence = |node: Node<'_>| match node.kind() {
        BINARY_EXPR => grammar.precedence(Operation::new(node)?.operator.kind),
        PREFIX_EXPR => Some(Grammar::PREFIX_PRECEDENCE),
        LET_EXPR => Some(0),
        _ => Some(u8::MAX),
    };
    takes_operands(parent)
        && precedence(value) < Some(u8::MAX)
        && precedence(value) <= precedence(parent)
}
