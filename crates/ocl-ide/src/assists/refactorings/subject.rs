//! The expression that a refactoring works on, and the check of what the refactoring makes of it.

use ocl_model::{Body, BodyKind, Recursion};
use ocl_semantics::analysis::{Shape, shape};
use ocl_semantics::{
    Expr, ExprId, ExprKind, Externals, LocatedBody, Place, Scope, Typed, body_at, infer,
    recursive_groups, scope, typed,
};
use ocl_syntax::{Fix, Language, Node, Parse, SyntaxKind, TextEdit, TextRange, TextSize, ast};
use ocl_workspace::{Db, File, Severity, settings, text};

use crate::support::enclosing::enclosing_nodes;

/// Every offer is checked on each move of the cursor, and inlining multiplies an expression's size.
const MAX_EXPRESSIONS: usize = 2000;

/// A whole condition or value with no error in it. Ranges count from the start of its body.
pub(super) struct Subject<'db> {
    pub(super) scope: &'db Scope,
    pub(super) body: LocatedBody<'db>,
    pub(super) typed: &'db Typed,
    pub(super) root: ExprId,
    /// Without white space at its ends.
    pub(super) selection: TextRange,
    pub(super) text: String,
    pub(super) file_text: &'db str,
    parents: Vec<Option<ExprId>>,
}

/// The subject after some edits, as a body of its own.
pub(super) struct Rewritten {
    pub(super) typed: Typed,
    pub(super) root: ExprId,
}

impl Rewritten {
    pub(super) fn shape(&self) -> Shape {
        shape(&self.typed, self.root, None)
    }
}

impl<'db> Subject<'db> {
    pub(super) fn at(db: &'db dyn Db, file: File, selection: TextRange) -> Option<Subject<'db>> {
        let file_text = text(db, file);
        let selection = trimmed(file_text, selection)?;
        let body = body_at(db, file, selection.start())
            .filter(|it| it.range().contains_range(selection))?;
        if body.body().broken_at.is_some()
            || body.body().kind == BodyKind::Statements
            || file.is_read_only(db)
        {
            return None;
        }

        let typed = typed(db, body.id);
        let selection = TextRange::new(
            body.offset_to_body(selection.start()),
            body.offset_to_body(selection.end()),
        );
        let root = expression_roots(typed).find(|&id| typed[id].range.contains_range(selection))?;
        if typed.expressions.len() > MAX_EXPRESSIONS || has_errors(typed) {
            return None;
        }

        let mut parents = vec![None; typed.expressions.len()];
        for id in typed.expression_ids() {
            typed.for_each_child(id, |child| parents[child.0 as usize] = Some(id));
        }
        let text = body.body().syntax.to_string();
        Some(Subject {
            scope: scope(db, file),
            body,
            typed,
            root,
            selection,
            text,
            file_text,
            parents,
        })
    }

    pub(super) fn shape(&self) -> Shape {
        shape(self.typed, self.root, None)
    }

    /// Whether the edited expression checks, and uses the same features of the model.
    pub(super) fn keeps_features(&self, edits: &[TextEdit]) -> bool {
        let features = self
            .rewritten(edits)
            .map(|new| new.shape().model_features());
        features == Some(self.shape().model_features())
    }

    pub(super) fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents[id.0 as usize]
    }

    /// The expression and all its parts, each before its own parts and in the order of the text.
    pub(super) fn subtree(&self, id: ExprId) -> Vec<ExprId> {
        let mut all = Vec::new();
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            all.push(id);
            let first = pending.len();
            self.typed.for_each_child(id, |child| pending.push(child));
            pending[first..].reverse();
        }
        all
    }

    pub(super) fn syntax(&self) -> Node<'db> {
        Node::root(&self.body.body().syntax)
    }

    /// The expression's node, with its parentheses, and the node above. What is implicit has none.
    pub(super) fn nodes(&self, id: ExprId) -> Option<(Node<'db>, Node<'db>)> {
        let range = self.typed[id].range;
        let around = enclosing_nodes(self.syntax(), range);
        let pair = around
            .windows(2)
            .find(|pair| pair[0].kind().is_expression() && pair[0].range() == range)?;
        Some((pair[0], pair[1]))
    }

    /// The expression's node without its parentheses.
    pub(super) fn bare_node(&self, id: ExprId) -> Option<Node<'db>> {
        let (mut node, _) = self.nodes(id)?;
        while let ast::Expr::Parenthesized(Some(inner)) = ast::Expr::new(node) {
            node = inner;
        }
        Some(node)
    }

    /// The value that the selection covers exactly, with or without its parentheses.
    pub(super) fn selected(&self) -> Option<ExprId> {
        if self.selection.is_empty() {
            return None;
        }

        let mut all = self.subtree(self.root).into_iter();
        all.find(|&id| self.is_selected(id) && self.is_value(id))
    }

    fn is_selected(&self, id: ExprId) -> bool {
        let whole = self.typed[id].range;
        if !whole.contains_range(self.selection) {
            return false;
        }
        let bare = self.bare_node(id).map(Node::range);
        bare.is_some_and(|bare| self.selection == whole || self.selection == bare)
    }

    /// Whether a new variable or feature could stand for it.
    fn is_value(&self, id: ExprId) -> bool {
        let Expr { kind, ty, .. } = &self.typed[id];
        let is_name = matches!(
            kind,
            ExprKind::Type | ExprKind::State(_) | ExprKind::Variable(_)
        );
        let parent = self.parent(id).map(|parent| &self.typed[parent].kind);
        let is_message = matches!(parent, Some(ExprKind::Sent(_)));
        !(is_name || is_message || ty.is_undefined() || matches!(kind, ExprKind::AsSet(_)))
    }

    /// Whether the cursor is in this part of the expression, or the whole of it is selected.
    pub(super) fn points_at(&self, id: ExprId, part: TextRange) -> bool {
        part.contains_range(self.selection)
            || self.selection.contains_range(part)
                && self.typed[id].range.contains_range(self.selection)
    }

    /// Whether the body has a meaning of its own as a recursion, which is recognised by its form.
    pub(super) fn is_marked_recursive(&self, db: &dyn Db) -> bool {
        let file = self.scope.file;
        if self.body.body().recursion.is_some() {
            return true;
        }
        if settings(db, file).recursion != Some(Recursion::Minimal) {
            return false;
        }

        let groups = recursive_groups(db, file);
        groups
            .iter()
            .flatten()
            .any(|(body, _)| body.id == self.body.id)
    }

    /// Whether the body spells this name anywhere, or sees a variable of it.
    pub(super) fn uses_name(&self, name: &str) -> bool {
        let mut tokens = self.syntax().descendant_tokens();
        self.typed.variables.iter().any(|it| it.name == name)
            || tokens.any(|it| it.kind == SyntaxKind::IDENT && it.name() == name)
    }

    /// Whether an edit of this range would lose a comment.
    pub(super) fn has_comment(&self, range: TextRange) -> bool {
        self.syntax()
            .descendant_tokens()
            .any(|token| token.kind.is_comment() && range.contains_range(token.range()))
    }

    pub(super) fn place(&self) -> Place<'db> {
        self.scope.place(&self.body.body().context.package)
    }

    /// The text of a range with edits in it applied.
    pub(super) fn edited(&self, range: TextRange, edits: &[TextEdit]) -> String {
        let moved = edits
            .iter()
            .map(|edit| TextEdit::replace(edit.range - range.start(), &edit.text));
        TextEdit::apply_all(&moved.collect::<Vec<_>>(), &self.text[range])
    }

    /// Parses and checks the edited expression. `None` if that finds an error.
    pub(super) fn rewritten(&self, edits: &[TextEdit]) -> Option<Rewritten> {
        let text = self.edited(self.typed[self.root].range, edits);
        let parse = Parse::new(&text.into(), Language::Expression, self.scope.dialect);
        let item = parse.items().first()?;
        if !item.problems.is_empty() {
            return None;
        }

        let body = Body {
            syntax: item.green.clone(),
            ..self.body.body().clone()
        };
        let typed = infer(self.scope, &body, &Externals::default());
        let root = expression_roots(&typed).next()?;
        (!has_errors(&typed)).then_some(Rewritten { typed, root })
    }

    /// Moves edits from the body to the file.
    pub(super) fn fix(&self, title: impl Into<String>, mut edits: Vec<TextEdit>) -> Fix {
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        // Clients differ on the order of edits that touch, so those become one.
        edits.dedup_by(|next, edit| {
            let touches = edit.range.end() == next.range.start();
            if touches {
                edit.range = edit.range.cover(next.range);
                edit.text += &next.text;
            }
            touches
        });

        for edit in &mut edits {
            edit.range = self.body.range_to_file(edit.range);
            edit.text = self.body.placed.map.escape(&edit.text);
        }
        Fix::safe(title, edits)
    }
}

fn trimmed(text: &str, range: TextRange) -> Option<TextRange> {
    let selected = text.get(std::ops::Range::<usize>::from(range))?;
    Some(TextRange::at(
        range.end() - TextSize::of(selected.trim_start()),
        TextSize::of(selected.trim()),
    ))
}

fn expression_roots(typed: &Typed) -> impl Iterator<Item = ExprId> {
    typed.conditions().chain(typed.value())
}

fn has_errors(typed: &Typed) -> bool {
    let is_unfinished = |it: &Expr| match it.kind {
        ExprKind::Error(_) => true,
        ExprKind::If { otherwise, .. } if otherwise.is_none() => true,
        _ => it.ty.has_error(),
    };
    let mut diagnostics = typed.diagnostics.iter();
    diagnostics.any(|it| it.severity == Severity::Error)
        || typed.expressions.iter().any(is_unfinished)
}

/// Adds parentheses around a range to the edits inside it.
pub(super) fn parenthesized(range: TextRange, mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    edits.insert(0, TextEdit::insert(range.start(), "("));
    edits.push(TextEdit::insert(range.end(), ")"));
    edits
}

/// Whether an operator, `.` or `->` takes a child of this node as its operand.
pub(super) fn takes_operands(parent: Node<'_>) -> bool {
    matches!(
        ast::Expr::new(parent),
        ast::Expr::Operation(_) | ast::Expr::Navigation(_)
    )
}
