//! Silences a lint with an `ocl: allow(...)` comment.

use ocl_model::Format;
use ocl_semantics::body_at;
use ocl_syntax::{Fix, Node, TextEdit, TextRange, TextSize, ast};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity, document, text};

use crate::support::enclosing::{TokenInTree, enclosing_nodes};
use crate::support::source_text::{indentation, line_end, starts_line};

pub(super) fn fix(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Option<Fix> {
    let code = diagnostic.code;
    let is_lint = code.default_severity() < Severity::Error || code == Code::RuleViolated;
    if !is_lint || file.format(db) == Format::Script {
        return None;
    }

    let body = body_at(db, file, diagnostic.range.start())?.range();
    let directive = format!("ocl: allow({})", code.name());
    let titled = |place, edit| {
        Fix::guess(
            format!("Allow `{}` in this {place}", code.name()),
            vec![edit],
        )
    };
    let Some(parse) = document(db, file).parse() else {
        let edit = TextEdit::insert(body.start(), format!("/* {directive} */ "));
        return Some(titled("constraint", edit));
    };

    let text = text(db, file);
    let item = parse.item_at(body.start())?.node();
    let holder = enclosing_nodes(item, body)
        .into_iter()
        .find(|&node| takes_directive(node));
    let edit = comment_before(text, item, comment_place(text, item, holder), &directive);
    let place = match holder.and_then(ast::ConstraintDecl::cast) {
        Some(_) => "constraint",
        None => "declaration",
    };
    Some(titled(place, edit))
}

fn takes_directive(node: Node<'_>) -> bool {
    ast::ConstraintDecl::cast(node).is_some()
        || ast::AttributeDecl::cast(node).is_some()
        || ast::OperationDecl::cast(node).is_some()
}

/// A context's only constraint, on the line of its header, takes the comment before the context.
fn comment_place(text: &str, item: Node<'_>, holder: Option<Node<'_>>) -> TextSize {
    let has_one_constraint =
        ast::ContextDecl::cast(item).is_some_and(|it| it.constraints().count() == 1);
    match holder.map(|it| it.range().start()) {
        Some(start) if starts_line(text, start) || !has_one_constraint => start,
        _ => item.trimmed_range().start(),
    }
}

fn comment_before(text: &str, item: Node<'_>, start: TextSize, comment: &str) -> TextEdit {
    let new_line = format!("{}{}", line_end(text), indentation(text, start));
    if starts_line(text, start) {
        return TextEdit::insert(start, format!("-- {comment}{new_line}"));
    }
    let Some(previous) = TokenInTree::before(item, start) else {
        return TextEdit::insert(start, format!("{new_line}-- {comment}{new_line}"));
    };

    // A comment on the line of the token before it would belong to that token.
    let between = &text[TextRange::new(previous.token.range().end(), start)];
    let blanks = TextSize::of(&between[between.trim_end().len()..]);
    let gap = TextRange::new(start - blanks, start);
    TextEdit::replace(gap, format!("{new_line}  -- {comment}{new_line}  "))
}
