//! The tokens and comments of a document in a row, and the white space that their author put between them.

use rowan::{TextRange, TextSize};

use crate::SyntaxKind::{self, BLOCK_COMMENT, LINE_COMMENT, WHITESPACE};
use crate::{Parse, Token};

/// A token, a comment, or one line of a block comment with a `*` down its side.
#[derive(Clone, Copy)]
pub(super) struct Leaf<'a> {
    pub(super) kind: SyntaxKind,
    pub(super) text: &'a str,
    pub(super) continues_comment: bool,
    pub(super) offset: TextSize,
    /// The length of all the tokens before this leaf.
    code_before: usize,
}

impl Leaf<'_> {
    pub(super) fn is_multiline(&self) -> bool {
        self.text.contains(['\n', '\r'])
    }

    fn end(&self) -> TextSize {
        self.offset + TextSize::of(self.text)
    }
}

/// Gap `n` lies before leaf `n`. The last gap ends the text.
pub(super) struct Leaves<'a> {
    text: &'a str,
    leaves: Vec<Leaf<'a>>,
    code_length: usize,
}

impl<'a> Leaves<'a> {
    pub(super) fn new(parse: &'a Parse) -> Leaves<'a> {
        let mut leaves = Leaves {
            text: parse.text(),
            leaves: Vec::new(),
            code_length: 0,
        };
        for token in parse
            .items()
            .iter()
            .flat_map(|item| item.node().descendant_tokens())
        {
            match token.kind {
                WHITESPACE => {}
                LINE_COMMENT => leaves.push(
                    Token {
                        text: token.text.trim_end_matches(BLANKS),
                        ..token
                    },
                    false,
                ),
                BLOCK_COMMENT => leaves.push_block_comment(token),
                _ => {
                    leaves.push(token, false);
                    leaves.code_length += token.text.len();
                }
            }
        }
        leaves
    }

    fn push(&mut self, Token { kind, text, offset }: Token<'a>, continues_comment: bool) {
        self.leaves.push(Leaf {
            kind,
            text,
            continues_comment,
            offset,
            code_before: self.code_length,
        });
    }

    fn push_block_comment(&mut self, comment: Token<'a>) {
        let end = self.leaves.last().map(Leaf::end);
        let starts_line = end
            .is_none_or(|end| line_end(&self.text[TextRange::new(end, comment.offset)]).is_some());
        let has_margin = |line: &str| {
            let line = line.trim_matches(BLANKS);
            matches!(line, "*" | "*/" | "**/") || line.starts_with("* ") || line.starts_with("*\t")
        };
        if !starts_line || !comment.text.split('\n').skip(1).all(has_margin) {
            return self.push(comment, false);
        }
        let mut offset = comment.offset;
        for (index, line) in comment.text.split_inclusive('\n').enumerate() {
            let margin = TextSize::of(line) - TextSize::of(line.trim_start_matches(BLANKS));
            self.push(
                Token {
                    text: line.trim_matches(BLANKS),
                    offset: offset + margin,
                    ..comment
                },
                index > 0,
            );
            offset += TextSize::of(line);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.leaves.len()
    }

    pub(super) fn get(&self, index: usize) -> Option<&Leaf<'a>> {
        self.leaves.get(index)
    }

    /// The first leaf that starts at or after `offset`.
    pub(super) fn index_at(&self, offset: TextSize) -> usize {
        self.leaves.partition_point(|leaf| leaf.offset < offset)
    }

    pub(super) fn is_comment(&self, index: usize) -> bool {
        self.get(index).is_some_and(|leaf| leaf.kind.is_comment())
    }

    pub(super) fn gap_before(&self, index: usize) -> TextRange {
        let start = index
            .checked_sub(1)
            .and_then(|index| self.get(index))
            .map(Leaf::end);
        TextRange::new(
            start.unwrap_or_default(),
            self.get(index)
                .map_or(TextSize::of(self.text), |leaf| leaf.offset),
        )
    }

    pub(super) fn space_before(&self, index: usize) -> &'a str {
        &self.text[self.gap_before(index)]
    }

    /// How many lines end in a gap.
    pub(super) fn breaks_before(&self, index: usize) -> usize {
        let space = self.space_before(index);
        space
            .matches(if space.contains('\n') { '\n' } else { '\r' })
            .count()
    }

    pub(super) fn indentation(&self, index: usize) -> &'a str {
        self.space_before(index)
            .rsplit(['\n', '\r'])
            .next()
            .unwrap_or_default()
    }

    /// The first of the comments right before a leaf, or that leaf.
    pub(super) fn first_comment_before(&self, index: usize) -> usize {
        index
            - self.leaves[..index]
                .iter()
                .rev()
                .take_while(|leaf| leaf.kind.is_comment())
                .count()
    }

    /// The last token that starts before `offset`.
    pub(super) fn token_before(&self, offset: TextSize) -> Option<&Leaf<'a>> {
        self.get(
            self.first_comment_before(self.index_at(offset))
                .checked_sub(1)?,
        )
    }

    /// Whether a line ends between the token at `offset` and the one before it.
    pub(super) fn starts_line(&self, offset: TextSize) -> bool {
        let index = self.index_at(offset);
        (self.first_comment_before(index)..=index).any(|index| self.breaks_before(index) > 0)
    }

    pub(super) fn follows_blank_line(&self, offset: TextSize) -> bool {
        self.breaks_before(self.index_at(offset)) > 1
    }

    pub(super) fn follows_comment(&self, offset: TextSize) -> bool {
        self.index_at(offset)
            .checked_sub(1)
            .is_some_and(|index| self.is_comment(index))
    }

    /// The length of the tokens in a range: a size that formatting does not change.
    pub(super) fn size(&self, range: TextRange) -> usize {
        let code_before = |offset| {
            self.get(self.index_at(offset))
                .map_or(self.code_length, |leaf| leaf.code_before)
        };
        code_before(range.end()) - code_before(range.start())
    }
}

const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// The first line end in a text.
pub(super) fn line_end(text: &str) -> Option<&'static str> {
    let rest = &text[text.find(['\n', '\r'])?..];
    ["\r\n", "\n", "\r"]
        .into_iter()
        .find(|end| rest.starts_with(end))
}
