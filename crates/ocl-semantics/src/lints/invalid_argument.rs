//! `invalid-argument`: a position below 1, or a pattern that is no regular expression.

use ocl_syntax::{Fix, TextEdit};
use ocl_workspace::{Code, Diagnostic};
use regex_syntax::ast::ErrorKind;
use regex_syntax::ast::parse::Parser;

use super::Lints;
use crate::{CollectionOp, ExprId, ExprKind, Literal, NumberOp, Op, StringOp};

pub(super) fn check(lints: &mut Lints<'_>) {
    let typed = lints.typed;
    for id in typed.expression_ids() {
        let Some((op, _, &[first, ..])) = typed.op_call(id) else {
            continue;
        };
        match op {
            _ if lints.is_faulty(id) => {}
            Op::Collection(
                CollectionOp::At | CollectionOp::InsertAt | CollectionOp::SubSequence,
            )
            | Op::String(StringOp::At | StringOp::Substring) => position(lints, first),
            Op::String(
                StringOp::Matches | StringOp::ReplaceAll | StringOp::ReplaceFirst | StringOp::Split,
            ) => pattern(lints, first),
            _ => {}
        }
    }
}

fn position(lints: &mut Lints<'_>, id: ExprId) {
    let typed = lints.typed;
    let is_literal = |id: ExprId| matches!(typed[id].kind, ExprKind::Literal(Literal::Integer(_)));
    let is_zero = is_literal(id) && typed.number(id) == Some(0.0);
    let is_negative = typed
        .source_of_call(id, Op::Number(NumberOp::Negate))
        .is_some_and(is_literal);

    let range = typed[id].range;
    if is_zero {
        let message = "positions count from 1, so nothing stands at 0; the first is at `1`";
        let fix = Fix::guess("Write `1`", vec![TextEdit::replace(range, "1")]);
        let diagnostic = Diagnostic::new(Code::InvalidArgument, range, message);
        lints.found.push(diagnostic.with_fixes([fix]));
    } else if is_negative {
        let message =
            "positions count from 1, and never from the end; the last one is the `size()`";
        lints.report(Code::InvalidArgument, range, message);
    }
}

fn pattern(lints: &mut Lints<'_>, id: ExprId) {
    let ExprKind::Literal(Literal::String(text)) = &lints.typed[id].kind else {
        return;
    };
    if let Some(flaw) = flaw(text) {
        let message = format!("this is no regular expression: {flaw}");
        lints.report(Code::InvalidArgument, lints.typed[id].range, message);
    }
}

/// Patterns are in Java's notation. Only the flaws that it shares with this parser's count.
fn flaw(pattern: &str) -> Option<&'static str> {
    let error = Parser::new().parse(pattern).err()?;
    let (before, rest) = pattern.split_at_checked(error.span().start.offset)?;
    Some(match error.kind() {
        ErrorKind::GroupUnclosed => "a `(` is not closed; for the character itself write `[(]`",
        ErrorKind::GroupUnopened => "a `)` closes nothing; for the character itself write `[)]`",
        ErrorKind::ClassUnclosed => "a `[` is not closed",
        ErrorKind::ClassRangeInvalid => "a range in `[...]` runs backwards",
        ErrorKind::RepetitionCountInvalid => "the bounds in `{...}` run backwards",
        ErrorKind::EscapeUnexpectedEof if rest == "\\" => "it ends with a backslash",
        ErrorKind::RepetitionMissing if rest.starts_with(['*', '+']) && !before.ends_with(')') => {
            "a `*` or `+` has nothing before it to repeat; any text is `.*`"
        }
        _ => return None,
    })
}
