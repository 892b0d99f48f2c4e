//! Prints a gap with its comments. Each keeps the line breaks around it, and so what it belongs to.

use super::plan::{Comments, Gap, Step};
use super::printer::Printer;
use crate::Lexer;
use crate::SyntaxKind::{
    self, BLOCK_COMMENT, COMMA, EOF, L_BRACKET, L_PAREN, R_BRACKET, R_PAREN, SEMICOLON,
};

impl Printer<'_> {
    pub(super) fn gap_with_comments(&mut self, gap: Gap, comments: Comments) {
        let start = self.position;
        let token = (start..)
            .find(|&index| !self.leaves.is_comment(index))
            .unwrap_or(start);
        // Where only a comment breaks a line, the rest of it is indented as a continuation.
        let is_continued = matches!(gap, Gap::Tight | Gap::Space) && token > start;
        if is_continued {
            self.open(Step::Indent);
        }
        let mut has_broken = start == 0;
        let mut is_inside = false;
        while self.position < token {
            has_broken |= self.leaves.breaks_before(self.position) > 0;
            if self
                .leaves
                .get(self.position)
                .is_some_and(|leaf| !leaf.continues_comment)
            {
                is_inside = !is_continued && self.is_inside(comments, token);
            }
            self.comment(is_inside);
        }
        let last = self.last_gap(gap, comments, token > start, has_broken);
        self.white_space(last);
        if is_continued {
            self.close();
        }
    }

    fn is_inside(&self, comments: Comments, token: usize) -> bool {
        let column = |index| -> usize {
            self.leaves
                .indentation(index)
                .chars()
                .map(|c| if c == '\t' { 4 } else { 1 })
                .sum()
        };
        match comments {
            Comments::Above => false,
            Comments::Inside => true,
            Comments::AsWritten if token == self.leaves.len() => column(self.position) > 0,
            Comments::AsWritten => {
                self.leaves.breaks_before(token) > 0 && column(self.position) > column(token)
            }
        }
    }

    fn comment(&mut self, is_inside: bool) {
        let Some(&comment) = self.leaves.get(self.position) else {
            return;
        };
        let gap = match self.leaves.breaks_before(self.position) {
            // Only on the first line does this comment choose the dialect, so it must not move up to there.
            1.. if self.position == 0 && comment.text.contains("dialect") => Gap::Line,
            _ if self.position == 0 => Gap::Tight,
            0 if comment.kind == BLOCK_COMMENT
                && matches!(self.previous(), L_PAREN | L_BRACKET) =>
            {
                Gap::Tight
            }
            0 => Gap::Space,
            1 => Gap::Line,
            _ => Gap::BlankLine,
        };
        if is_inside {
            self.open(Step::Indent);
        }
        self.white_space(gap);
        if comment.continues_comment {
            self.white_space(Gap::Space);
        }
        self.leaf();
        if is_inside {
            self.close();
        }
    }

    /// The white space right before the token.
    fn last_gap(&self, gap: Gap, comments: Comments, has_comments: bool, has_broken: bool) -> Gap {
        let breaks = self.leaves.breaks_before(self.position);
        let Some(next) = self.leaves.get(self.position) else {
            return if self.position == 0 {
                Gap::Tight
            } else {
                Gap::Line
            };
        };
        let is_closer = matches!(next.kind, R_PAREN | R_BRACKET | COMMA | SEMICOLON);
        match gap {
            _ if self.position == 0 => Gap::Tight,
            _ if breaks > 1
                && comments != Comments::Inside
                && (has_comments || gap == Gap::Line) =>
            {
                Gap::BlankLine
            }
            Gap::BlankLine if !has_broken => gap,
            _ if has_comments && breaks > 0 => Gap::Line,
            _ if has_comments && has_broken => Gap::Space,
            Gap::Tight if has_comments && !is_closer || self.would_merge(next.text) => Gap::Space,
            Gap::SoftBreak if has_comments && !is_closer || self.would_merge(next.text) => {
                Gap::Break
            }
            _ => gap,
        }
    }

    fn previous(&self) -> SyntaxKind {
        self.position
            .checked_sub(1)
            .and_then(|index| self.leaves.get(index))
            .map_or(EOF, |leaf| leaf.kind)
    }

    /// Whether the previous token and `next` read as something else with no space between them, as `- -` does.
    fn would_merge(&self, next: &str) -> bool {
        let previous = self
            .position
            .checked_sub(1)
            .and_then(|index| self.leaves.get(index));
        previous
            .filter(|_| !self.leaves.space_before(self.position).is_empty())
            .is_some_and(|previous| {
                Lexer::new(&format!("{}{next}", previous.text))
                    .next()
                    .is_none_or(|(_, text)| text != previous.text)
            })
    }
}
