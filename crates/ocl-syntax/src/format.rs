//! The formatter. It decides only the white space between tokens and comments, so it can lose neither.

mod comments;
mod declarations;
mod expressions;
mod leaves;
mod plan;
mod printer;
mod scope;
mod spacing;

use rowan::{NodeOrToken, TextRange, TextSize};

use self::leaves::{Leaves, line_end};
use crate::SyntaxKind::{self, TRAILER};
use crate::{Item, Language, Parse, TextEdit};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FormatOptions {
    pub line_width: u16,
    /// The columns of one level, also where a tab stands for it.
    pub indent_width: u8,
    pub use_tabs: bool,
}

impl Default for FormatOptions {
    fn default() -> FormatOptions {
        FormatOptions {
            line_width: 100,
            indent_width: 2,
            use_tabs: false,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Formatted {
    /// In rising order. They replace white space with white space.
    pub edits: Vec<TextEdit>,
    /// The declarations that were left as they are because of a syntax error.
    pub skipped: Vec<TextRange>,
}

/// Formats a document, or the declarations that `range` touches. Scripts and lone expressions get no edits.
pub fn format(parse: &Parse, range: Option<TextRange>, options: FormatOptions) -> Formatted {
    if matches!(parse.language(), Language::Script | Language::Expression) {
        return Formatted::default();
    }
    let options = FormatOptions {
        indent_width: options.indent_width.max(1),
        ..options
    };
    let leaves = Leaves::new(parse);
    let skipped = scope::damaged(parse, &leaves);
    let kept = scope::kept_gaps(&leaves, &skipped);
    let selected = range.map(|range| scope::selected_gaps(parse, &leaves, range));
    let file_line_end = line_end(parse.text()).unwrap_or("\n");
    let layout = printer::print(parse, &leaves, options);
    let edits = layout
        .split(printer::LEAF)
        .enumerate()
        .filter_map(|(index, gap)| {
            if kept[index]
                || selected
                    .as_ref()
                    .is_some_and(|selected| !selected.contains(&index))
            {
                return None;
            }
            let old = leaves.space_before(index);
            let new = spell_gap(
                &leaves,
                index,
                gap,
                line_end(old).unwrap_or(file_line_end),
                options,
            );
            difference(old, &new, leaves.gap_before(index).start())
        });
    Formatted {
        edits: keep_tree(parse, edits.collect()),
        skipped,
    }
}

/// Turns the printer's line feeds and spaces into the file's line ends and indentation.
fn spell_gap(
    leaves: &Leaves<'_>,
    index: usize,
    gap: &str,
    line_end: &str,
    options: FormatOptions,
) -> String {
    let old = leaves.space_before(index);
    let mark = if index == 0 && old.starts_with('\u{feff}') {
        "\u{feff}"
    } else {
        ""
    };
    let Some((_, indentation)) = gap.rsplit_once('\n') else {
        return format!("{mark}{gap}");
    };
    let columns = indentation.len();
    let level = usize::from(options.indent_width);
    let indentation = match leaves.get(index) {
        // Its other lines cannot move, so its first one stays in line with them.
        Some(leaf) if leaf.kind.is_comment() && leaf.is_multiline() => {
            leaves.indentation(index).to_owned()
        }
        Some(leaf) if options.use_tabs && leaf.continues_comment => {
            "\t".repeat(columns.saturating_sub(1) / level) + " "
        }
        _ if options.use_tabs => "\t".repeat(columns / level),
        _ => indentation.to_owned(),
    };
    format!(
        "{mark}{}{indentation}",
        line_end.repeat(gap.matches('\n').count())
    )
}

/// The smallest edit from `old` to `new` that splits no CRLF.
fn difference(old: &str, new: &str, offset: TextSize) -> Option<TextEdit> {
    if old == new {
        return None;
    }
    let common = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs
            .take_while(|(a, b)| a == b)
            .map(|(a, _)| a.len_utf8())
            .sum()
    };
    let prefix = old[..common(&mut old.chars().zip(new.chars()))]
        .trim_end_matches('\r')
        .len();
    let old = &old[prefix..];
    let new = &new[prefix..];
    let mut suffix = common(&mut old.chars().rev().zip(new.chars().rev()));
    if suffix > 0 && old[..old.len() - suffix].ends_with('\r') {
        suffix -= usize::from(old[old.len() - suffix..].starts_with('\n'));
    }
    let range = TextRange::at(
        offset + TextSize::new(prefix as u32),
        TextSize::of(&old[..old.len() - suffix]),
    );
    Some(TextEdit::replace(range, &new[..new.len() - suffix]))
}

/// Most keywords are also names, and the parser tells them apart by where lines start. So the result is
/// parsed again, and an item that would read differently keeps its layout.
fn keep_tree(parse: &Parse, mut edits: Vec<TextEdit>) -> Vec<TextEdit> {
    const ATTEMPTS: usize = 4;
    for _ in 0..ATTEMPTS {
        if edits.is_empty() {
            break;
        }
        let text = TextEdit::apply_all(&edits, parse.text());
        let changed = changed_items(
            parse,
            &parse.reparse(&text.into(), parse.language(), parse.dialect()),
        );
        if changed.is_empty() {
            return edits;
        }
        edits.retain(|edit| {
            let next = changed.partition_point(|item| item.end() < edit.range.start());
            changed
                .get(next)
                .is_none_or(|item| edit.range.end() < item.start())
        });
    }
    Vec::new()
}

/// The ranges of the old items that are not among the new ones, each with the white space that follows it.
fn changed_items(old: &Parse, new: &Parse) -> Vec<TextRange> {
    let mut new_items = new
        .items()
        .iter()
        .filter(|item| item.node().kind() != TRAILER)
        .peekable();
    let mut old_position = 0;
    let mut new_position = 0;
    let mut changed = Vec::new();
    for item in old
        .items()
        .iter()
        .filter(|item| item.node().kind() != TRAILER)
    {
        while new_position < old_position
            && let Some(passed) = new_items.next()
        {
            new_position += code_length(passed);
        }
        let twin = new_items.peek().filter(|_| new_position == old_position);
        if !twin.is_some_and(|twin| twin.green == item.green || shape(twin).eq(shape(item))) {
            let range = item.node().range();
            let rest = &old.text()[range.end().into()..];
            changed.push(TextRange::new(
                range.start(),
                TextSize::of(&**old.text()) - TextSize::of(rest.trim_start()),
            ));
        }
        old_position += code_length(item);
    }
    changed
}

fn code_length(item: &Item) -> usize {
    item.node()
        .descendant_tokens()
        .filter(|token| !token.kind.is_trivia())
        .map(|token| token.text.len())
        .sum()
}

/// Each node's kind and number of parts, and each token's kind and length.
fn shape(item: &Item) -> impl Iterator<Item = (SyntaxKind, usize)> {
    item.node().walk().filter_map(|element| match element {
        NodeOrToken::Node(node) => {
            Some((node.kind(), node.children().count() + node.tokens().count()))
        }
        NodeOrToken::Token(token) => {
            (!token.kind.is_trivia()).then_some((token.kind, token.text.len()))
        }
    })
}
