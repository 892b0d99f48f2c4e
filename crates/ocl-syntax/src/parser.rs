//! The machinery under the grammar: looking at tokens, building nodes, reporting and recovering.

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::SyntaxKind::{self, *};
use crate::dialect::{
    is_reserved_in_classes, is_reserved_in_documents, is_reserved_in_expressions,
};
use crate::lexer::typed_spelling;
use crate::sharing::Sharing;
use crate::{Dialect, Fix, Grammar, Item, Language, Lexer, Problem, ProblemKind, TextEdit, Token};

/// How deep expressions, types, statements and packages may nest.
pub const MAX_NESTING: u32 = 200;
/// How tall a chain of operators or navigations may grow. Walking and dropping a tree recurse that deep.
pub const MAX_CHAIN: u32 = 1000;

/// How many tokens [`Parser::nth`] can see.
const WINDOW: usize = 4;

/// Where a node starts. It can be finished again, to wrap what it gave in a larger node.
#[derive(Clone, Copy)]
pub(crate) struct Marker(usize);

#[derive(Clone, Copy)]
struct Lookahead<'a> {
    token: Token<'a>,
    /// The index in `trivia` past the white space and comments before this token.
    trivia_end: usize,
    starts_line: bool,
}

pub(crate) struct Parser<'a> {
    pub(crate) language: Language,
    pub(crate) dialect: Dialect,
    pub(crate) grammar: &'static Grammar,
    /// Inside a class or statement in USE notation.
    pub(crate) in_class: bool,
    /// Inside a message list, where `else` may be left out.
    pub(crate) in_messages: bool,
    /// Inside the key of a Map literal or after an iterator, where `<-` is one mark.
    pub(crate) in_map_key: bool,

    text: &'a str,
    /// The text from the start of the item on.
    rest: &'a str,
    lexer: Lexer<'a>,
    lexed: TextSize,
    tokens: Vec<Lookahead<'a>>,
    position: usize,
    trivia: Vec<Token<'a>>,
    trivia_position: usize,

    elements: Vec<NodeOrToken<GreenNode, GreenToken>>,
    heights: Vec<u32>,
    sharing: Sharing,

    problems: Vec<Problem>,
    /// After an error nothing more is reported until the next constraint or member: one mistake, one message.
    is_muted: bool,
    has_failed: bool,
    nesting: u32,
}

fn is_trivia(element: &NodeOrToken<GreenNode, GreenToken>) -> bool {
    element
        .as_token()
        .is_some_and(|token| SyntaxKind::from(token.kind()).is_trivia())
}

impl<'a> Parser<'a> {
    pub(crate) fn new(text: &'a str, language: Language, dialect: Dialect) -> Parser<'a> {
        Parser {
            language,
            dialect,
            grammar: dialect.grammar(),
            in_class: false,
            in_messages: false,
            in_map_key: false,
            text,
            rest: text,
            lexer: Lexer::new(""),
            lexed: TextSize::default(),
            tokens: Vec::new(),
            position: 0,
            trivia: Vec::new(),
            trivia_position: 0,
            elements: Vec::new(),
            heights: Vec::new(),
            sharing: Sharing::for_text(text.len()),
            problems: Vec::new(),
            is_muted: false,
            has_failed: false,
            nesting: 0,
        }
    }

    /// Parses one top-level item. `rule` consumes its tokens and says what it is.
    pub(crate) fn item_at(
        &mut self,
        offset: usize,
        rule: fn(&mut Parser<'_>) -> SyntaxKind,
    ) -> Item {
        self.rest = &self.text[offset..];
        self.lexer.restart(self.rest);
        (self.lexed, self.position, self.trivia_position) = (TextSize::default(), 0, 0);
        (self.is_muted, self.has_failed, self.in_class) = (false, false, false);
        self.tokens.clear();
        self.trivia.clear();
        self.look_ahead(WINDOW);
        let kind = rule(self);
        let pending = &self.trivia[self.trivia_position..self.tokens[self.position].trivia_end];
        let same_line = pending
            .iter()
            .take_while(|token| !token.text.contains(['\n', '\r']))
            .count();
        let count = if self.position == 0 || kind == EXPR_ROOT {
            pending.len()
        } else {
            same_line
        };
        self.take_trivia(self.trivia_position + count);
        self.heights.clear();
        Item {
            offset: TextSize::new(offset as u32),
            green: GreenNode::new(kind.into(), self.elements.drain(..)),
            problems: std::mem::take(&mut self.problems),
            reach: self.lexer.reach(),
        }
    }

    fn look_ahead(&mut self, count: usize) {
        while self.tokens.len() < self.position + count {
            let mut starts_line = false;
            let token = loop {
                let (kind, text) = self.lexer.next().unwrap_or((EOF, ""));
                let token = Token {
                    kind,
                    text,
                    offset: self.lexed,
                };
                self.lexed += TextSize::of(text);
                if !kind.is_trivia() {
                    break token;
                }
                starts_line = starts_line || text.bytes().any(|byte| matches!(byte, b'\n' | b'\r'));
                self.trivia.push(token);
            };
            self.tokens.push(Lookahead {
                token,
                trivia_end: self.trivia.len(),
                starts_line,
            });
        }
    }

    pub(crate) fn nth_token(&self, n: usize) -> Token<'a> {
        debug_assert!(n < WINDOW);
        self.tokens[self.position + n].token
    }

    pub(crate) fn token(&self) -> Token<'a> {
        self.nth_token(0)
    }

    pub(crate) fn nth(&self, n: usize) -> SyntaxKind {
        self.nth_token(n).kind
    }

    /// Like [`Parser::nth`], at any distance.
    pub(crate) fn far(&mut self, n: usize) -> SyntaxKind {
        self.look_ahead(n + 1);
        self.tokens[self.position + n].token.kind
    }

    pub(crate) fn current(&self) -> SyntaxKind {
        self.nth(0)
    }

    pub(crate) fn at(&self, kind: SyntaxKind) -> bool {
        self.current() == kind
    }

    pub(crate) fn position(&self) -> usize {
        self.position
    }

    pub(crate) fn nth_starts_line(&self, n: usize) -> bool {
        let ahead = self.tokens[self.position + n];
        ahead.starts_line || ahead.token.kind == EOF
    }

    pub(crate) fn at_line_start(&self) -> bool {
        self.nth_starts_line(0)
    }

    /// The range of the token consumed last.
    pub(crate) fn previous(&self) -> TextRange {
        self.tokens[self.position.saturating_sub(1)].token.range()
    }

    pub(crate) fn follows(&self, kind: SyntaxKind) -> bool {
        self.position
            .checked_sub(1)
            .is_some_and(|index| self.tokens[index].token.kind == kind)
    }

    /// Whether no white space separates the `n`-th token from the one before it.
    pub(crate) fn is_joined(&self, n: usize) -> bool {
        let before = (self.position + n)
            .checked_sub(1)
            .map(|index| self.tokens[index].token.range().end());
        before == Some(self.nth_token(n).offset)
    }

    pub(crate) fn is_name(&self, kind: SyntaxKind) -> bool {
        kind == IDENT || kind.is_keyword() && !self.is_reserved(kind)
    }

    fn is_reserved(&self, kind: SyntaxKind) -> bool {
        is_reserved_in_expressions(kind)
            || matches!(self.language, Language::Ocl | Language::Use)
                && is_reserved_in_documents(kind)
            || self.in_class && is_reserved_in_classes(kind)
    }

    pub(crate) fn at_name(&self) -> bool {
        self.is_name(self.current())
    }

    pub(crate) fn bump(&mut self) {
        self.bump_as(self.current());
    }

    pub(crate) fn bump_as(&mut self, kind: SyntaxKind) {
        let Lookahead {
            token, trivia_end, ..
        } = self.tokens[self.position];
        if token.kind == EOF {
            return;
        }
        self.take_trivia(trivia_end);
        self.push_token(kind, token.text);
        self.position += 1;
        self.look_ahead(WINDOW);
    }

    pub(crate) fn eat(&mut self, kind: SyntaxKind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.bump();
        }
        is_there
    }

    fn take_trivia(&mut self, end: usize) {
        while self.trivia_position < end {
            let token = self.trivia[self.trivia_position];
            self.trivia_position += 1;
            if token.kind != WHITESPACE {
                self.check_comment(token);
            }
            self.push_token(token.kind, token.text);
        }
    }

    fn check_comment(&mut self, comment: Token<'_>) {
        let marker = TextRange::at(comment.offset, 2.into());
        if comment.kind == BLOCK_COMMENT && !comment.text[2..].ends_with("*/") {
            self.problems.push(Problem::new(
                ProblemKind::Syntax,
                marker,
                "this comment has no closing `*/`",
            ));
        } else if comment.text.starts_with("//") && !self.grammar.has_use_syntax {
            self.slip(marker, "an OCL comment starts with `--`, not `//`", "--");
        }
    }

    fn push_token(&mut self, kind: SyntaxKind, text: &'a str) {
        self.elements.push(self.sharing.token(kind, text).into());
        self.heights.push(0);
    }

    pub(crate) fn start(&mut self) -> Marker {
        self.take_trivia(self.tokens[self.position].trivia_end);
        Marker(self.elements.len())
    }

    pub(crate) fn finish(&mut self, Marker(start): Marker, kind: SyntaxKind) {
        let is_leaf =
            start + 1 == self.elements.len() && self.heights[start] == 0 && kind.is_expression();
        if let Some(NodeOrToken::Token(token)) =
            self.elements.pop_if(|only| is_leaf && !is_trivia(only))
        {
            self.elements.push(self.sharing.leaf(kind, token).into());
            self.heights[start] = 1;
            return;
        }
        // A child that turned out empty may have pulled in the trivia that follows the node.
        let end = self.elements.len()
            - self.elements[start..]
                .iter()
                .rev()
                .take_while(|it| is_trivia(it))
                .count();
        let height = self.heights.drain(start..end).max().unwrap_or(0) + 1;
        let node = GreenNode::new(kind.into(), self.elements.drain(start..end));
        self.elements.insert(start, node.into());
        self.heights.insert(start, height);
    }

    pub(crate) fn node(&mut self, kind: SyntaxKind, rule: impl FnOnce(&mut Parser<'a>)) {
        let marker = self.start();
        rule(self);
        self.finish(marker, kind);
    }

    /// Leaves an empty node right after the previous token.
    pub(crate) fn missing_expression(&mut self) {
        self.finish(Marker(self.elements.len()), MISSING_EXPR);
    }

    /// Runs a rule that may lead back to itself, unless the nesting is too deep already.
    pub(crate) fn nested(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        if self.nesting >= MAX_NESTING {
            let message =
                format!("this is nested more than {MAX_NESTING} levels deep, which is the limit");
            return self.report(Problem::new(
                ProblemKind::LimitExceeded,
                self.token().range(),
                message,
            ));
        }
        self.nesting += 1;
        rule(self);
        self.nesting -= 1;
    }

    /// Whether the node that starts at `marker` may be wrapped once more.
    pub(crate) fn may_extend_chain(&mut self, Marker(start): Marker) -> bool {
        let is_short = self
            .heights
            .get(start)
            .is_none_or(|&height| height < MAX_CHAIN);
        if !is_short {
            let message = format!(
                "this chain has more than {MAX_CHAIN} steps, which is the limit; split it up"
            );
            self.report(Problem::new(
                ProblemKind::LimitExceeded,
                self.token().range(),
                message,
            ));
        }
        is_short
    }

    /// Reports a problem that leaves the parser unsure of what follows.
    pub(crate) fn report(&mut self, problem: Problem) {
        self.remark(problem);
        (self.is_muted, self.has_failed) = (true, true);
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
        if let Some(meant) = typed_spelling(token.text) {
            let fix = Fix::guess(
                format!("Write `{meant}`"),
                vec![TextEdit::replace(token.range(), meant)],
            );
            let message = format!("OCL has no `{shown}`: write `{meant}`");
            return Problem::new(ProblemKind::Syntax, token.range(), message).with_fix(fix);
        }
        let message = match token.kind {
            EOF if self.language == Language::Expression => {
                format!("expected {wanted}, but the expression ends")
            }
            EOF => format!("expected {wanted}, but the file ends"),
            UNKNOWN if shown.trim_start_matches('_').starts_with(['\'', '"']) => {
                "this string has no closing quote".to_owned()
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

    /// If the construct ends unclosed lines after `opener`, the gap may be anywhere, so all of it is marked.
    pub(crate) fn expect_closer(&mut self, opener: TextRange, kind: SyntaxKind) -> bool {
        let is_there = self.eat(kind);
        if !is_there && !self.is_muted {
            let spelling = kind.spelling().unwrap_or_default();
            let text = if kind.is_keyword() || matches!(kind, L_BRACE | EQ) {
                format!(" {spelling}")
            } else {
                spelling.to_owned()
            };
            let fix = Fix::guess(
                format!("Insert `{spelling}`"),
                vec![TextEdit::insert(self.previous().end(), text)],
            );
            let mut problem = self.absence(&format!("`{spelling}`")).with_fix(fix);
            let whole = opener.cover(self.previous());
            if problem.range == self.previous()
                && whole != opener
                && self.rest[whole].contains('\n')
            {
                problem.message =
                    format!("this `{}` has no closing `{spelling}`", &self.rest[opener]);
                problem.range = whole;
            }
            // The token may also belong on one of the lines before the next one.
            let may_start_line =
                matches!(kind, THEN_KW | ELSE_KW | ENDIF_KW | IN_KW | R_PAREN | PIPE);
            if may_start_line && problem.range.end() == self.previous().end() && !self.at(EOF) {
                problem.range = problem.range.cover_offset(self.token().offset);
            }
            self.report(problem);
        }
        is_there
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
