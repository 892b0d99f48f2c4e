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

/// The indentation of the line that holds `offset`, and whether nothing else stands before the offset.
pub(crate) fn indentation(text: &str, offset: TextSize) -> (&str, bool) {
    let before = text[..offset.into()]
        .rsplit(['\n', '\r'])
        .next()
        .unwrap_or_default();
    let rest = before.trim_start_matches([' ', '\t']);
    (&before[..before.len() - rest.len()], rest.is_empty())
}

/// The end of the line, if no more than a line comment follows the offset.
pub(crate) fn end_of_line(text: &str, offset: TextSize) -> TextSize {
    let rest = text[offset.into()..]
        .split(['\n', '\r'])
        .next()
        .unwrap_or_default();
    let is_clear = rest.trim().is_empty()
        || ["--", "//"]
            .iter()
            .any(|start| rest.trim_start().starts_with(start));
    if is_clear {
        offset + TextSize::of(rest)
    } else {
        offset
    }
}

/// After the item's last token or comment.
pub(crate) fn end_of_item(item: &Item) -> TextSize {
    item.offset + TextSize::of(item.node().text().trim_end())
}
