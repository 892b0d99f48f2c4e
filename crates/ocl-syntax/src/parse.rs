//! A parsed file: a list of top-level items, each parsed on its own, so that an edit reparses only its item.

use std::sync::Arc;

use rowan::{GreenNode, TextSize};

use crate::SyntaxKind::{CONTEXT, INVARIANT_KW, OPERATIONS_KW, SOURCE_FILE, WRITE_KW};
use crate::parser::Parser;
use crate::{Dialect, Node, Problem, grammar, parallel};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Language {
    Ocl,
    Use,
    OclInEcore,
    Script,
    Expression,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    text: Arc<str>,
    language: Language,
    dialect: Dialect,
    items: Vec<Item>,
}

/// Items follow each other with no gap. Each holds the comments above it and the rest of its last line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Item {
    pub offset: TextSize,
    pub green: GreenNode,
    /// With ranges from the start of the item.
    pub problems: Vec<Problem>,
    /// How much text, from the start of the item, its parse depends on.
    pub(crate) reach: usize,
}

impl Item {
    pub fn node(&self) -> Node<'_> {
        Node::at(&self.green, self.offset)
    }

    fn start(&self) -> usize {
        self.offset.into()
    }

    fn end(&self) -> usize {
        (self.offset + self.green.text_len()).into()
    }
}

/// A text is cut into stretches of about this many bytes, which are parsed in parallel.
const STRETCH: usize = 64 * 1024;

impl Parse {
    pub fn new(text: &Arc<str>, language: Language, dialect: Dialect) -> Parse {
        let mut parse = Parse {
            text: text.clone(),
            language,
            dialect,
            items: Vec::new(),
        };
        let guesses = parse.parse_ahead();
        parse.items.reserve(guesses.iter().map(Vec::len).sum());

        // Nearly always, each stretch starts where the one before has ended.
        let mut guesses = guesses.into_iter().peekable();
        while let end = parse.items.last().map_or(0, Item::end)
            && let Some(stretch) = guesses.next_if(|it| it.first().map(Item::start) == Some(end))
        {
            parse.items.extend(stretch);
        }
        parse.complete(guesses.flatten());
        parse
    }

    /// The same as [`Parse::new`], but shares with `self` every item that the change cannot affect.
    pub fn reparse(&self, text: &Arc<str>, language: Language, dialect: Dialect) -> Parse {
        if (language, dialect) != (self.language, self.dialect) {
            return Parse::new(text, language, dialect);
        }
        let old = self.text.as_bytes();
        let new = text.as_bytes();
        let prefix = common_prefix(old, new);
        let suffix = common_suffix(&old[prefix..], &new[prefix..]);
        let mut items = Vec::with_capacity(self.items.len() + 1);
        items.extend(
            self.items
                .iter()
                .take_while(|item| item.start() + item.reach <= prefix)
                .cloned(),
        );
        let after = self
            .items
            .iter()
            .skip_while(|item| item.start() < old.len() - suffix);
        let moved = |item: &Item| TextSize::new((item.start() + new.len() - old.len()) as u32);
        let mut parse = Parse {
            text: text.clone(),
            language,
            dialect,
            items,
        };
        parse.complete(after.map(|item| Item {
            offset: moved(item),
            ..item.clone()
        }));
        parse
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The item that holds `offset`, or the last one.
    pub fn item_at(&self, offset: TextSize) -> Option<&Item> {
        self.items[..self.items.partition_point(|item| item.offset <= offset)].last()
    }

    /// Builds the `SOURCE_FILE` node, in time linear in the number of items.
    pub fn root(&self) -> GreenNode {
        GreenNode::new(
            SOURCE_FILE.into(),
            self.items.iter().map(|item| item.green.clone().into()),
        )
    }

    /// With absolute ranges.
    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.items.iter().flat_map(|item| {
            item.problems
                .iter()
                .map(|problem| problem.clone().map_ranges(|range| range + item.offset))
        })
    }

    pub(crate) fn has_manifesto_keyword(&self) -> bool {
        self.items.iter().map(Item::node).any(|item| {
            let is_header = item.kind() == CONTEXT && item.has(OPERATIONS_KW);
            is_header
                || item
                    .descendant_tokens()
                    .any(|token| (INVARIANT_KW..=WRITE_KW).contains(&token.kind))
        })
    }

    /// Parses to the end of the text. An item depends on nothing before it, so one of the `ready` items
    /// (in rising order) that starts at the right offset is just what parsing there would give.
    fn complete(&mut self, ready: impl Iterator<Item = Item>) {
        let mut ready = ready.peekable();
        let mut parser = Parser::new(&self.text, self.language, self.dialect);
        loop {
            let offset = self.items.last().map_or(0, Item::end);
            if offset == self.text.len() && !self.items.is_empty() {
                return;
            }
            while ready.next_if(|item| item.start() < offset).is_some() {}
            let item = ready.next_if(|item| item.start() == offset);
            self.items
                .push(item.unwrap_or_else(|| parser.item_at(offset, grammar::item)));
        }
    }

    /// Parses a large text in stretches, each from a place where an item probably starts.
    fn parse_ahead(&self) -> Vec<Vec<Item>> {
        let openers: &[&str] = match self.language {
            _ if self.text.len() < 2 * STRETCH => return Vec::new(),
            Language::Ocl | Language::Use => &["\ncontext ", "\nclass ", "\nassociation "],
            Language::Script => &["\n!"],
            Language::OclInEcore | Language::Expression => return Vec::new(),
        };
        let guess = |from: usize| {
            let from = self.text.floor_char_boundary(from);
            let window = &self.text[from..self.text.floor_char_boundary(from + STRETCH)];
            let line = window.match_indices('\n').map(|(index, _)| index);
            let mut starts = line.filter(|&index| {
                openers
                    .iter()
                    .any(|opener| window[index..].starts_with(opener))
            });
            starts.next().map(|index| from + index)
        };
        let mut cuts = vec![0];
        cuts.extend(
            (STRETCH..self.text.len())
                .step_by(STRETCH)
                .filter_map(guess),
        );
        cuts.push(self.text.len());
        let stretch = |cut: &[usize]| {
            let mut parser = Parser::new(&self.text, self.language, self.dialect);
            let mut items: Vec<Item> = Vec::new();
            while let offset = items.last().map_or(cut[0], Item::end)
                && offset < cut[1]
            {
                items.push(parser.item_at(offset, grammar::item));
            }
            items
        };
        parallel::map_indices(cuts.len() - 1, || (), |(), index| stretch(&cuts[index..]))
    }
}

/// Comparing whole blocks first lets the comparison run at memory speed.
const BLOCK_SIZE: usize = 512;

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a
        .chunks_exact(BLOCK_SIZE)
        .zip(b.chunks_exact(BLOCK_SIZE))
        .take_while(|(a, b)| a == b)
        .count();
    let start = blocks * BLOCK_SIZE;
    start
        + a[start..]
            .iter()
            .zip(&b[start..])
            .take_while(|(a, b)| a == b)
            .count()
}

fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let blocks = a
        .rchunks_exact(BLOCK_SIZE)
        .zip(b.rchunks_exact(BLOCK_SIZE))
        .take_while(|(a, b)| a == b)
        .count();
    let a = &a[..a.len() - blocks * BLOCK_SIZE];
    let b = &b[..b.len() - blocks * BLOCK_SIZE];
    blocks * BLOCK_SIZE
        + a.iter()
            .rev()
            .zip(b.iter().rev())
            .take_while(|(a, b)| a == b)
            .count()
}
