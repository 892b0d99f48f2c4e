//! Replaces each use of a `let` variable with its value.

use ocl_semantics::analysis::shape;
use ocl_semantics::{Declaration, ExprId, ExprKind, Op, VariableId, VariableKind};
use ocl_syntax::{Fix, Grammar, Node, TextEdit, TextRange, ast};

use super::subject::{Subject, parenthesized, takes_operands};
use crate::support::enclosing::enclosing_nodes;

pub(super) fn offer(subject: &Subject<'_>) -> Option<Fix> {
    let typed = subject.typed;
    let mut uses = subject.subtree(subject.root);
    let id = uses
        .iter()
        .find_map(|&id| variable_at_cursor(subject, id))?;
    uses.retain(|&it| typed[it].kind == ExprKind::Variable(id));

    let variable = &typed[id];
    let value = variable.value?;
    // A written type that differs from the value's is a cast.
    let is_cast = variable.ty != typed[value].ty;
    if uses.is_empty() || is_cast || may_choose_again(subject, value, &uses) {
        return None;
    }

    let Declaration::Body(name) = variable.declaration else {
        return None;
    };
    let &[declaration, binding, ..] = enclosing_nodes(subject.syntax(), name).as_slice() else {
        return None;
    };
    let removed = declaration_range(declaration, ast::Let::cast(binding)?)?;
    let value = subject.bare_node(value)?;
    if subject.has_comment(TextRange::new(removed.start(), value.range().start()))
        || subject.has_comment(TextRange::new(value.range().end(), removed.end()))
    {
        return None;
    }

    let mut edits = vec![TextEdit::replace(removed, "")];
    for id in uses {
        edits.push(replace_use(subject, id, value)?);
    }

    // As a last operand, a `let` held its body together.
    let enclosed = parenthesized(binding.range(), edits.clone());
    let before = shape(typed, subject.root, Some(id));
    let is_same = |edits: &Vec<TextEdit>| {
        subject
            .rewritten(edits)
            .is_some_and(|new| new.shape() == before)
    };
    let edits = [edits, enclosed].into_iter().find(is_same)?;
    Some(subject.fix(format!("Inline `{}`", variable.name), edits))
}

fn replace_use(subject: &Subject<'_>, id: ExprId, value: Node<'_>) -> Option<TextEdit> {
    let (_, parent) = subject.nodes(id)?;
    let grammar = subject.scope.dialect.grammar();
    let mut text = value.text();
    if !subject.typed[id].is_parenthesized && needs_parentheses(grammar, value, parent) {
        text = format!("({text})");
    }
    Some(TextEdit::replace(subject.bare_node(id)?.range(), text))
}

/// The variable that this expression declares or reads at the cursor.
fn variable_at_cursor(subject: &Subject<'_>, id: ExprId) -> Option<VariableId> {
    let typed = subject.typed;
    let (ExprKind::Let { variable, .. } | ExprKind::Variable(variable)) = typed[id].kind else {
        return None;
    };
    let Declaration::Body(name) = typed[variable].declaration else {
        return None;
    };

    let is_here =
        name.contains_range(subject.selection) || typed[id].name.contains_range(subject.selection);
    (is_here && typed[variable].kind == VariableKind::Let).then_some(variable)
}

/// Whether the value makes a free choice, which copies of it need not make alike.
fn may_choose_again(subject: &Subject<'_>, value: ExprId, uses: &[ExprId]) -> bool {
    let chooses = |&id: &ExprId| subject.typed.op(id).is_some_and(Op::is_nondeterministic);
    let is_evaluated_once = matches!(uses, &[only] if !is_repeated(subject, only, value));
    !is_evaluated_once && subject.subtree(value).iter().any(chooses)
}

/// Whether `part` lies in an iterator's body or a function that `value` lies outside of.
fn is_repeated(subject: &Subject<'_>, mut part: ExprId, value: ExprId) -> bool {
    let typed = subject.typed;
    while let Some(whole) = subject.parent(part) {
        let repeats = match &typed[whole].kind {
            ExprKind::Iteration(it) => it.body == part,
            ExprKind::Let { variable, body } => {
                *body != part && typed[*variable].kind != VariableKind::Let
            }
            _ => false,
        };
        if repeats && !typed[whole].range.contains_range(typed[value].range) {
            return true;
        }
        part = whole;
    }
    false
}

/// What goes when one of a `let`'s variables does.
fn declaration_range(declaration: Node<'_>, binding: ast::Let<'_>) -> Option<TextRange> {
    let own = declaration.range();
    let all = binding.variables().map(|it| it.node.range());
    if let Some(next) = all.clone().find(|it| it.start() >= own.end()) {
        return Some(TextRange::new(own.start(), next.start()));
    }
    if let Some(previous) = all.filter(|it| it.end() <= own.start()).last() {
        return Some(TextRange::new(previous.end(), own.end()));
    }
    Some(TextRange::new(
        binding.node.range().start(),
        binding.body()?.range().start(),
    ))
}

fn needs_parentheses(grammar: &Grammar, value: Node<'_>, parent: Node<'_>) -> bool {
    let precedence = |node: Node<'_>| match ast::Expr::new(node) {
        ast::Expr::Operation(it) if it.left.is_some() => grammar.precedence(it.operator.kind),
        ast::Expr::Operation(_) => Some(Grammar::PREFIX_PRECEDENCE),
        ast::Expr::Let(_) => Some(0),
        _ => Some(u8::MAX),
    };
    takes_operands(parent)
        && precedence(value) < Some(u8::MAX)
        && precedence(value) <= precedence(parent)
}
