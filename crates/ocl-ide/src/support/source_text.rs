//! Pieces of a text, and the layout around a place for new text to follow.

use ocl_syntax::{Item, TextRange, TextSize};

/// `None` for a range that does not lie in the text.
pub(crate) fn slice(text: &str, range: TextRange) -> Option<&str> {
    text.get(std::ops::Range::from(range))
}

/// The line end that the text uses.
pub(crate) fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|index| &text[index..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// The indentation of the line that holds `offset`, up to that offset.
pub(crate) fn indentation(text: &str, offset: TextSize) -> &str {
    let before = start_of_line(text, offset);
    let rest = before.trim_start_matches([' ', '\t']);
    &before[..before.len() - rest.len()]
}

/// Whether only indentation stands before the offset on its line.
pub(crate) fn starts_line(text: &str, offset: TextSize) -> bool {
    indentation(text, offset) == start_of_line(text, offset)
}

/// What stands before the offset on its line.
pub(crate) fn start_of_line(text: &str, offset: TextSize) -> &str {
    let before = text.get(..offset.into()).unwrap_or_default();
    before.rsplit(['\n', '\r']).next().unwrap_or_default()
}

pub(crate) fn rest_of_line(text: &str, offset: TextSize) -> &str {
    let after = text.get(offset.into()..).unwrap_or_default();
    after.split(['\n', '\r']).next().unwrap_or_default()
}

/// The end of the line, if no more than a line comment follows the offset.
pub(crate) fn end_of_line(text: &str, offset: TextSize) -> TextSize {
    let rest = rest_of_line(text, offset);
    let next = rest.trim_start();
    if next.is_empty() || next.starts_with("--") || next.starts_with("//") {
        offset + TextSize::of(rest)
    } else {
        offset
    }
}

/// After the item's last token or comment.
pub(crate) fn end_of_item(item: &Item) -> TextSize {
    item.offset + TextSize::of(item.node().text().trim_end())
}
