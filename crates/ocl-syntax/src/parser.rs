//! The machinery under the grammar: looking at tokens and building nodes.

mod recovery;
mod rereading;

use rowan::{GreenNode, GreenToken, NodeOrToken, TextRange, TextSize};

use crate::SyntaxKind::{self, BLOCK_COMMENT, EOF, EXPR_ROOT, IDENT, MISSING_EXPR, WHITESPACE};
use crate::dialect::{
    is_reserved_in_classes, is_reserved_in_documents, is_reserved_in_expressions,
};

pub(crate) use self::rereading::proposal;
use crate::sharing::Sharing;
use crate::{Dialect, Grammar, Item, Language, Lexer, Problem, ProblemKind, Token, pasted};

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
    /// It is read as another token than it is, and that has been reported.
    is_reread: bool,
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
    /// Inside a constraint or an operation's expression, where no statement can follow.
    pub(crate) in_query: bool,
    /// Among the objects of a link, where braces after a name hold qualifiers.
    pub(crate) in_link_ends: bool,
    /// How many `let`s wait for their `in`.
    pub(crate) open_lets: u32,
    /// The position after the last whole expression.
    pub(crate) expression_end: Option<usize>,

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
            in_query: false,
            in_link_ends: false,
            open_lets: 0,
            expression_end: None,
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
        self.lexed = TextSize::default();
        self.position = 0;
        self.trivia_position = 0;
        self.is_muted = false;
        self.has_failed = false;
        self.in_class = false;
        self.expression_end = None;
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
                is_reread: false,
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

    pub(crate) fn follows_expression(&self) -> bool {
        self.expression_end == Some(self.position)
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
            token,
            trivia_end,
            is_reread,
            ..
        } = self.tokens[self.position];
        if token.kind == EOF {
            return;
        }
        self.take_trivia(trivia_end);

        let may_be_pasted = self.lexer.has_met_odd_text();
        if may_be_pasted
            && !is_reread
            && let Some(problem) = pasted::token_problem(token, self.rest)
        {
            self.remark(problem);
        }

        let green = if may_be_pasted || is_reread || kind != token.kind {
            self.sharing.token(kind, token.text)
        } else {
            self.sharing.plain_token(kind, token.text)
        };
        self.push_token(green);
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

    #[inline]
    fn take_trivia(&mut self, end: usize) {
        while self.trivia_position < end {
            let token = self.trivia[self.trivia_position];
            self.trivia_position += 1;
            if token.kind != WHITESPACE || self.lexer.has_met_odd_text() {
                self.check_trivia(token);
            }
            let green = self.sharing.plain_token(token.kind, token.text);
            self.push_token(green);
        }
    }

    #[cold]
    fn check_trivia(&mut self, token: Token<'_>) {
        if let Some(problem) = pasted::trivia_problem(token) {
            self.remark(problem);
        } else if token.kind != WHITESPACE {
            self.check_comment(token);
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
        } else if comment.text.starts_with("//") && !self.grammar.has_slash_comments {
            self.slip(marker, "an OCL comment starts with `--`, not `//`", "--");
        }
    }

    #[inline]
    fn push_token(&mut self, token: GreenToken) {
        self.elements.push(token.into());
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
        let node = GreenNode::new(kind.into(), self.elements.drain(start..end));
        self.elements.insert(start, node.into());

        // What follows the node is trivia, which has no height.
        let tallest = self.heights[start..].iter().max().copied();
        self.heights.truncate(start);
        self.heights.push(tallest.unwrap_or(0) + 1);
        self.heights.resize(self.elements.len(), 0);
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
}
