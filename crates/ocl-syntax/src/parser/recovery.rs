//! Reporting a problem, and getting past it.

use rowan::{TextRange, TextSize};

use super::Parser;
use crate::SyntaxKind::{
    self, COLON, CONTEXT_KW, DEF_KW, ELSE_KW, ENDIF_KW, ENDPACKAGE_KW, EOF, EQ, ERROR, IDENT,
    IN_KW, L_BRACE, PIPE, R_PAREN, THEN_KW, UNKNOWN, WHITESPACE,
};
use crate::dialect::is_reserved_in_documents;
use crate::{Dialect, Fix, Language, Problem, ProblemKind, TextEdit, pasted};

impl<'a> Parser<'a> {
    /// Reports a problem that leaves the parser unsure of what follows.
    pub(crate) fn report(&mut self, problem: Problem) {
        // The last word of an unfinished text is still being typed, and so shows no habit.
        if self.at(EOF) && !self.is_muted {
            let end = self.previous().end();
            self.problems
                .pop_if(|it| it.range.end() == end && it.is_recovered());
        }

        self.remark(problem);
        self.is_muted = true;
        self.has_failed = true;
    }

    /// Reports a problem after which the parser still knows what was meant.
    pub(crate) fn remark(&mut self, problem: Problem) {
        if !self.is_muted {
            self.problems.push(problem);
        }
    }

    pub(crate) fn is_muted(&self) -> bool {
        self.is_muted
    }

    /// Whether the item so far has a syntax error.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    pub(crate) fn unmute(&mut self) {
        self.is_muted = false;
    }

    /// A spelling from another language, which `replacement` mends for certain.
    pub(crate) fn slip(&mut self, range: TextRange, message: impl Into<String>, replacement: &str) {
        let title = if replacement.is_empty() {
            "Remove it".into()
        } else {
            format!("Write `{replacement}`")
        };
        let fix = Fix::safe(title, vec![TextEdit::replace(range, replacement)]);
        self.remark(Problem::new(ProblemKind::Syntax, range, message).with_fix(fix));
    }

    /// Says that the current token starts a construct that only the `home` dialect has, unless `is_allowed`.
    pub(crate) fn require_dialect(&mut self, is_allowed: bool, construct: &str, home: Dialect) {
        if is_allowed {
            return;
        }
        let advice = match self.language {
            Language::Ocl => format!("; start the file with `-- dialect: {home}` to use it"),
            _ => String::new(),
        };
        let message = format!(
            "{construct} belongs to the `{home}` dialect, and this is `{}`{advice}",
            self.dialect
        );
        self.remark(Problem::new(
            ProblemKind::WrongDialect,
            self.token().range(),
            message,
        ));
    }

    pub(crate) fn require_ocl2(&mut self, construct: &str) {
        self.require_dialect(self.grammar.has_ocl2_syntax, construct, Dialect::Ocl2);
    }

    pub(crate) fn require_manifesto(&mut self, construct: &str) {
        self.require_dialect(
            self.grammar.has_manifesto_syntax,
            construct,
            Dialect::Manifesto,
        );
    }

    /// The current token is wrong.
    pub(crate) fn unexpected(&mut self, wanted: &str) {
        let problem = self.mismatch(self.token().range(), wanted);
        self.report(problem);
    }

    /// Something should have come before the current token.
    pub(crate) fn expected(&mut self, wanted: &str) {
        let problem = self.absence(wanted);
        self.report(problem);
    }

    /// Marks the end of the unfinished line rather than the innocent start of the next.
    pub(crate) fn absence(&self, wanted: &str) -> Problem {
        let is_line_over = self.at_line_start() && !self.at(UNKNOWN);
        self.mismatch(
            if is_line_over {
                self.previous()
            } else {
                self.token().range()
            },
            wanted,
        )
    }

    fn mismatch(&self, range: TextRange, wanted: &str) -> Problem {
        let token = self.token();
        let shown: String = token
            .text
            .lines()
            .next()
            .unwrap_or_default()
            .chars()
            .take(30)
            .collect();
        let message = match token.kind {
            EOF if self.language == Language::Expression => {
                format!("expected {wanted}, but the expression ends")
            }
            EOF => format!("expected {wanted}, but the file ends"),
            UNKNOWN if shown.trim_start_matches('_').starts_with(['\'', '"']) => {
                "this string has no closing quote".to_owned()
            }
            UNKNOWN if let Some(advice) = pasted::stray_advice(&shown) => {
                format!("OCL has no `{shown}`: {advice}")
            }
            UNKNOWN if !shown.is_ascii() || shown.contains(char::is_control) => {
                let code = shown.chars().next().map_or(0, u32::from);
                format!(
                    "expected {wanted}, found the character U+{code:04X}, which OCL does not use"
                )
            }
            _ => format!("expected {wanted}, found `{shown}`"),
        };
        Problem::new(ProblemKind::Syntax, range, message)
    }

    pub(crate) fn expect(&mut self, kind: SyntaxKind) -> bool {
        self.expect_closer(self.previous(), kind)
    }

    pub(crate) fn expect_closer(&mut self, opener: TextRange, kind: SyntaxKind) -> bool {
        let is_there = self.eat(kind);
        if !is_there && !self.is_muted {
            self.report(self.missing(opener, kind));
        }
        is_there
    }

    /// If the construct ends unclosed lines after `opener`, the gap may be anywhere, so all of it is marked.
    pub(crate) fn missing(&self, opener: TextRange, kind: SyntaxKind) -> Problem {
        let spelling = kind.spelling().unwrap_or_default();
        let text = if kind.is_keyword() || matches!(kind, L_BRACE | EQ) {
            format!(" {spelling}")
        } else {
            spelling.to_owned()
        };
        let edit = TextEdit::insert(self.previous().end(), text);
        let fix = Fix::guess(format!("Insert `{spelling}`"), vec![edit]);
        let mut problem = self.absence(&format!("`{spelling}`")).with_fix(fix);

        let whole = opener.cover(self.previous());
        if problem.range == self.previous() && whole != opener && self.rest[whole].contains('\n') {
            problem.message = format!("this `{}` has no closing `{spelling}`", &self.rest[opener]);
            problem.range = whole;
        }

        // The token may also belong on one of the lines before the next one.
        let may_start_line = matches!(kind, THEN_KW | ELSE_KW | ENDIF_KW | IN_KW | R_PAREN | PIPE);
        if may_start_line && problem.range.end() == self.previous().end() && !self.at(EOF) {
            problem.range = problem.range.cover_offset(self.end_of_gap());
        }
        problem
    }

    /// Where the space before the current token ends. The next constraint keeps its line and the comments above it.
    fn end_of_gap(&self) -> TextSize {
        let kind = self.current();
        if !is_reserved_in_documents(kind) && !matches!(kind, DEF_KW | ENDPACKAGE_KW) {
            return self.token().offset;
        }

        let gap = &self.trivia[..self.tokens[self.position].trivia_end];
        let mut end = self.previous().end();
        let spaces = gap
            .iter()
            .rev()
            .take_while(|it| it.offset >= self.previous().end());
        for space in spaces.filter(|it| it.kind == WHITESPACE) {
            if let Some(last_break) = space.text.rfind('\n') {
                let before = &space.text[..last_break];
                end = space.offset + TextSize::of(before.trim_end_matches('\r'));
                if before.contains('\n') {
                    break;
                }
            }
        }
        end
    }

    /// Consumes a name, or says which one was expected.
    pub(crate) fn name(&mut self, wanted: &str) -> bool {
        if self.at_name() {
            if self.token().text.starts_with("_'") {
                self.require_ocl2("a quoted name");
            }
            self.bump_as(IDENT);
            return true;
        }
        let token = self.token();
        if token.kind.is_keyword() && !self.at_line_start() {
            let message = format!(
                "expected {wanted}, found `{}`, which is a reserved word",
                token.text
            );
            self.report(Problem::new(ProblemKind::Syntax, token.range(), message));
            if matches!(self.nth(1), COLON | EQ) && !is_reserved_in_documents(token.kind)
                || token.kind == CONTEXT_KW && !self.is_name(self.nth(1))
            {
                self.bump_as(IDENT);
            }
        }
        self.expected(wanted);
        false
    }

    /// Wraps the tokens up to the first place where `is_safe` holds in an `ERROR` node.
    pub(crate) fn skip_until(&mut self, is_safe: impl Fn(&Parser<'a>) -> bool) {
        if self.at(EOF) || is_safe(self) {
            return;
        }
        self.node(ERROR, |p| {
            while !p.at(EOF) && !is_safe(p) {
                p.bump_skipped();
            }
        });
    }

    /// Reports the current token, and skips it and what follows up to a safe place.
    pub(crate) fn recover(&mut self, wanted: &str, is_safe: impl Fn(&Parser<'a>) -> bool) {
        self.unexpected(wanted);
        let start = self.position;
        self.skip_until(|p| p.position > start && is_safe(p));
    }

    /// A skipped word that could be a name is not called a keyword.
    pub(crate) fn bump_skipped(&mut self) {
        self.bump_as(if self.at_name() {
            IDENT
        } else {
            self.current()
        });
    }
}
