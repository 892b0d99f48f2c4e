//! What the advice on habits needs: a view of the tokens around, and a way to read them as they were meant.

use rowan::TextRange;

use super::{Parser, WINDOW};
use crate::SyntaxKind::{self, EOF, ERROR, WHITESPACE};
use crate::{Fix, Problem, ProblemKind, TextEdit, Token, template};

impl<'a> Parser<'a> {
    /// Like [`Parser::nth_token`], at any distance.
    #[inline]
    pub(crate) fn far_token(&mut self, n: usize) -> Token<'a> {
        if n >= WINDOW {
            self.look_ahead(n + 1);
        }
        self.tokens[self.position + n].token
    }

    /// The tokens of this item that are consumed, last first.
    pub(crate) fn behind(&self) -> impl Iterator<Item = Token<'a>> + Clone + use<'_, 'a> {
        let consumed = self.tokens[..self.position].iter();
        consumed.rev().map(|it| it.token)
    }

    pub(crate) fn slice(&self, range: TextRange) -> &'a str {
        &self.rest[range]
    }

    /// The range of the tokens ahead from `first` up to, but without, `end`.
    pub(crate) fn span(&mut self, first: usize, end: usize) -> TextRange {
        let start = self.far_token(first).offset;
        if end <= first {
            return TextRange::empty(start);
        }
        TextRange::new(start, self.far_token(end - 1).range().end())
    }

    pub(crate) fn span_text(&mut self, first: usize, end: usize) -> &'a str {
        let range = self.span(first, end);
        self.slice(range)
    }

    /// How many tokens from the `n`-th on spell these words, in any case and on one line.
    #[inline]
    pub(crate) fn match_words(&mut self, n: usize, words: &str) -> Option<usize> {
        // Nearly every attempt fails at the first letter.
        let initial = |text: &str| text.bytes().next().map(|it| it.to_ascii_lowercase());
        if initial(self.far_token(n).text) != initial(words) {
            return None;
        }
        self.match_all_words(n, words)
    }

    fn match_all_words(&mut self, n: usize, words: &str) -> Option<usize> {
        let mut count = 0;
        for word in words.split(' ') {
            let token = self.far_token(n + count);
            if !token.text.eq_ignore_ascii_case(word) || count > 0 && !self.follows_space(n + count)
            {
                return None;
            }
            count += 1;
        }
        Some(count)
    }

    /// Like [`Parser::match_words`], for the first of several spellings that stands there.
    pub(crate) fn match_any(&mut self, n: usize, spellings: &[&str]) -> Option<usize> {
        spellings
            .iter()
            .find_map(|words| self.match_words(n, words))
    }

    /// Whether at most spaces stand between the `n`-th token and the one before it, which is ahead too.
    fn follows_space(&self, n: usize) -> bool {
        let ahead = self.tokens[self.position + n];
        let gap = self.tokens[self.position + n - 1].trivia_end..ahead.trivia_end;
        !ahead.starts_line && self.trivia[gap].iter().all(|it| it.kind == WHITESPACE)
    }

    /// Takes the `n`-th token for one of another kind. The caller reports that.
    pub(crate) fn reread(&mut self, n: usize, kind: SyntaxKind) {
        if self.far(n) != EOF {
            let ahead = &mut self.tokens[self.position + n];
            ahead.token.kind = kind;
            ahead.is_reread = true;
        }
    }

    /// Whether a message has dealt with the current token already.
    pub(crate) fn at_reread(&self) -> bool {
        self.tokens[self.position].is_reread
    }

    /// Takes the next `count` tokens for one of this kind. The caller reports that.
    pub(crate) fn join(&mut self, count: usize, kind: SyntaxKind) {
        let text = self.span_text(0, count);
        let first = self.position;
        let inner = self.tokens[first].trivia_end..self.tokens[first + count - 1].trivia_end;

        self.tokens.drain(first + 1..first + count);
        for later in &mut self.tokens[first + 1..] {
            later.trivia_end -= inner.len();
        }
        self.trivia.drain(inner);
        self.tokens[first].token.text = text;
        self.reread(0, kind);
        self.look_ahead(WINDOW);
    }

    /// Reports that the next `count` tokens are another spelling of `kind`, and reads them as that.
    pub(crate) fn respell(&mut self, count: usize, kind: SyntaxKind) {
        let was_word = self.token().text.starts_with(char::is_alphabetic);
        self.join(count, kind);

        let token = self.token();
        let spelling = kind.spelling().unwrap_or_default();
        let message = if token.text.eq_ignore_ascii_case(spelling) {
            format!("a keyword is in lower case: write `{spelling}`")
        } else if token.text.split_whitespace().collect::<String>() == spelling {
            format!("`{spelling}` has no space in it: write `{spelling}`")
        } else {
            format!("write `{spelling}` in place of `{}`", token.text)
        };
        if kind.is_keyword() && !was_word {
            self.slip(token.range(), message, &format!(" {spelling} "));
        } else {
            self.slip(token.range(), message, spelling);
        }
    }

    /// Respells the tokens ahead, if they are one of these spellings of `kind`.
    pub(crate) fn respell_any(&mut self, spellings: &[&str], kind: SyntaxKind) {
        if !self.at(kind)
            && let Some(count) = self.match_any(0, spellings)
        {
            self.respell(count, kind);
        }
    }

    /// Reports that the current token is one too many, and skips it.
    pub(crate) fn drop_token(&mut self, reason: &str) {
        let token = self.token();
        let message = format!("{reason}: leave out `{}`", token.text);
        let is_between = self.is_joined(0) && self.is_joined(1) && self.nth(1) != EOF;
        let edit = TextEdit::replace(token.range(), if is_between { " " } else { "" });
        self.mend(token.range(), message, "Remove it", vec![edit]);

        self.reread(0, token.kind);
        self.node(ERROR, Parser::bump);
    }

    /// Reports a slip that these edits mend for certain.
    pub(crate) fn mend(
        &mut self,
        range: TextRange,
        message: impl Into<String>,
        title: impl Into<String>,
        edits: Vec<TextEdit>,
    ) {
        let problem = Problem::new(ProblemKind::Syntax, range, message);
        self.remark(problem.with_fix(Fix::safe(title, edits)));
    }

    /// Reports a mistake for which no edit is likely enough.
    pub(crate) fn advise(&mut self, range: TextRange, message: impl Into<String>) {
        self.report(Problem::new(ProblemKind::Syntax, range, message));
    }

    /// Reports a mistake at `mark`, and proposes the filled [template](template::fill) in place of `whole`.
    pub(crate) fn propose(
        &mut self,
        mark: TextRange,
        whole: TextRange,
        reason: &str,
        ocl: &str,
        parts: &[&str],
    ) {
        self.report(proposal(mark, whole, reason, ocl, parts));
    }

    /// Reports a mistake whose advice depends on what `rule` parses after it.
    pub(crate) fn advise_after(&mut self, rule: impl FnOnce(&mut Parser<'a>) -> Problem) {
        let was_muted = std::mem::replace(&mut self.is_muted, true);
        let problem = rule(self);
        self.is_muted = was_muted;
        self.report(problem);
    }
}

/// It has no fix if the template leaves something to the author, as `...` or an empty part does.
pub(crate) fn proposal(
    mark: TextRange,
    whole: TextRange,
    reason: &str,
    ocl: &str,
    parts: &[&str],
) -> Problem {
    let shown = template::show(ocl, parts);
    let message = format!("{reason}: write `{shown}`");
    let problem = Problem::new(ProblemKind::Syntax, mark, message);
    if ocl.contains("...") || parts.contains(&"") {
        return problem;
    }

    let edit = TextEdit::replace(whole, template::fill(ocl, parts));
    problem.with_fix(Fix::guess(format!("Write `{shown}`"), vec![edit]))
}
