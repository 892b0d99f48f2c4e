//! Silences a lint with an `ocl: allow(...)` comment.

use ocl_model::Format;
use ocl_semantics::body_at;
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::{Fix, TextEdit, TextRange, TextSize};
use ocl_workspace::{Code, Db, Diagnostic, File, Severity, document, text};

use crate::support::enclosing::{Spot, enclosing_nodes};
use crate::support::source_text::{indentation, line_end};

pub(super) fn fix(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Option<Fix> {
    let is_lint = diagnostic.code.default_severity() < Severity::Error
        || diagnostic.code == Code::RuleViolated;
    let body = body_at(db, file, diagnostic.range.start())
        .filter(|_| is_lint && file.format(db) != Format::Script)?;
    let directive = format!("ocl: allow({})", diagnostic.code.name());
    let titled = |place: &str, edit| {
        Fix::guess(
            format!("Allow `{}` in this {place}", diagnostic.code.name()),
            vec![edit],
        )
    };
    let Some(parse) = document(db, file).parse() else {
        return Some(titled(
            "constraint",
            TextEdit::insert(body.range().start(), format!("/* {directive} */ ")),
        ));
    };
    let item = parse.item_at(body.range().start())?.node();
    let mut around = enclosing_nodes(item, body.range()).into_iter();
    let holder = around.find(|node| matches!(node.kind(), CONSTRAINT | ATTRIBUTE | OPERATION));
    let text = text(db, file);
    let is_whole_item = |start| {
        item.kind() == CONTEXT
            && item.children_of(CONSTRAINT).count() == 1
            && !indentation(text, start).1
    };
    let start = holder
        .map(|it| it.range().start())
        .filter(|&start| !is_whole_item(start));
    let start = start.unwrap_or(item.trimmed_range().start());
    let (newline, (indent, starts_line)) = (line_end(text), indentation(text, start));
    let edit = match Spot::before(item, start).filter(|_| !starts_line) {
        // A comment on the line of the token before it would belong to that token.
        Some(previous) => {
            let blanks = &text[TextRange::new(previous.token.range().end(), start)];
            let gap = TextRange::new(
                start - TextSize::of(&blanks[blanks.trim_end().len()..]),
                start,
            );
            TextEdit::replace(
                gap,
                format!("{newline}{indent}  -- {directive}{newline}{indent}  "),
            )
        }
        None if starts_line => TextEdit::insert(start, format!("-- {directive}{newline}{indent}")),
        None => TextEdit::insert(
            start,
            format!("{newline}{indent}-- {directive}{newline}{indent}"),
        ),
    };
    Some(titled(
        if holder.is_some_and(|it| it.kind() == CONSTRAINT) {
            "constraint"
        } else {
            "declaration"
        },
        edit,
    ))
}
