//! The other things that a spelling from another language may have been meant to say.

use ocl_semantics::{CompareOp, NumberOp, Type, body_at, scope, typed};
use ocl_syntax::{Fix, Lexer, SyntaxKind, TextEdit, TextRange, TextSize, unquote};
use ocl_workspace::{Code, Db, Diagnostic, File, text};

use crate::support::source_text::start_of_line;

/// Whether the text under a syntax error has a reading beside the one that its fix writes.
pub(super) fn is_ambiguous(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> bool {
    let Some(slip) = Slip::at(db, file, diagnostic) else {
        return false;
    };
    slip.may_divide() || slip.follows_minus() || slip.may_quote_a_name()
}

/// A fix for the other reading, where the operands suggest it.
pub(super) fn other_reading(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Option<Fix> {
    let slip = Slip::at(db, file, diagnostic)?;
    let meant = match (slip.kind, slip.left_operand()) {
        (SyntaxKind::FAT_ARROW, Some(ty)) if *ty != Type::Boolean => {
            CompareOp::GreaterOrEqual.name()
        }
        (SyntaxKind::AMP | SyntaxKind::PIPE2, Some(Type::String)) => NumberOp::Add.name(),
        _ if slip.may_divide() => NumberOp::Divide.name(),
        _ => return None,
    };

    let edit = TextEdit::replace(diagnostic.range, meant);
    Some(Fix::guess(format!("Write `{meant}`"), vec![edit]))
}

/// The token under a syntax error, in the text that holds it: the file's, or that of OCL inside XML.
struct Slip<'db> {
    db: &'db dyn Db,
    file: File,
    in_file: TextRange,
    kind: SyntaxKind,
    token: String,
    /// What stands before it on its line.
    before: String,
}

impl<'db> Slip<'db> {
    fn at(db: &'db dyn Db, file: File, diagnostic: &Diagnostic) -> Option<Slip<'db>> {
        if diagnostic.code != Code::SyntaxError {
            return None;
        }

        let start = diagnostic.range.start();
        let in_body = body_at(db, file, start).filter(|body| body.range().contains(start));
        let body_text = in_body.map(|body| body.body().syntax.to_string());
        let source = body_text.as_deref().unwrap_or(text(db, file));
        let offset = in_body.map_or(start, |body| body.offset_to_body(start));

        let (kind, token) = Lexer::new(source.get(offset.into()..)?).next()?;

        Some(Slip {
            db,
            file,
            in_file: diagnostic.range,
            kind,
            token: token.to_owned(),
            before: start_of_line(source, offset).to_owned(),
        })
    }

    fn left_operand(&self) -> Option<&'db Type> {
        let body = body_at(self.db, self.file, self.in_file.start())?;
        let typed = typed(self.db, body.id);
        let mut ids = typed.expression_ids();
        let operator = ids.find(|&id| body.range_to_file(typed[id].name) == self.in_file)?;

        let mut left = None;
        typed.for_each_child(operator, |operand| left = left.or(Some(operand)));
        Some(&typed[left?].ty).filter(|ty| !ty.has_error())
    }

    /// Python divides with `//`. The comment then follows an operand, and reads as an expression and not as prose.
    fn may_divide(&self) -> bool {
        let Some(comment) = self.token.strip_prefix("//") else {
            return false;
        };
        let previous = significant_tokens(&self.before).last();
        if !previous.is_some_and(|(kind, _)| is_word(kind) || is_closer(kind)) {
            return false;
        }

        let tokens: Vec<_> = significant_tokens(comment.trim_start_matches('/')).collect();
        let starts_operand = match tokens.first() {
            Some(&(SyntaxKind::IDENT, name)) => self.is_known(name),
            Some(&(kind, _)) => starts_number(kind),
            None => false,
        };
        let is_prose = matches!(tokens[..], [(first, _), (second, _), ..] if is_word(first) && is_word(second));
        starts_operand && !is_prose
    }

    /// In `-//`, the new `--` would start at the minus.
    fn follows_minus(&self) -> bool {
        self.kind == SyntaxKind::LINE_COMMENT && self.before.ends_with('-')
    }

    /// SQL and Markdown put names between such quotes.
    fn may_quote_a_name(&self) -> bool {
        let is_quoted = matches!(
            self.kind,
            SyntaxKind::DOUBLE_QUOTED | SyntaxKind::CURLY_QUOTED
        );
        is_quoted && self.token.starts_with(['"', '`']) && self.is_known(&unquote(&self.token))
    }

    /// Whether the name is a variable's or a feature's. A comment at a body's end lies just outside the body.
    fn is_known(&self, name: &str) -> bool {
        let blanks = &self.before[self.before.trim_end().len()..];
        let offset = self.in_file.start().checked_sub(TextSize::of(blanks));
        let body = offset.and_then(|offset| body_at(self.db, self.file, offset));
        let variables = body.map_or(&[][..], |body| &typed(self.db, body.id).variables);

        let is_variable = !name.is_empty() && variables.iter().any(|it| it.name == name);
        is_variable || scope(self.db, self.file).owners_of(name).next().is_some()
    }
}

fn significant_tokens(text: &str) -> impl Iterator<Item = (SyntaxKind, &str)> {
    Lexer::new(text).filter(|(kind, _)| !kind.is_trivia())
}

fn is_word(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::IDENT | SyntaxKind::INT | SyntaxKind::REAL)
}

/// `pre` ends `size@pre`.
fn is_closer(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        SyntaxKind::R_PAREN | SyntaxKind::R_BRACKET | SyntaxKind::ENDIF_KW | SyntaxKind::PRE_KW
    )
}

fn starts_number(kind: SyntaxKind) -> bool {
    matches!(
        kind,
        SyntaxKind::INT
            | SyntaxKind::REAL
            | SyntaxKind::L_PAREN
            | SyntaxKind::MINUS
            | SyntaxKind::IF_KW
    )
}
