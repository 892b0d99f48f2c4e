//! Converts between byte offsets and lines and columns. A line ends at LF, CRLF or a lone CR.

use std::sync::{Arc, OnceLock};

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use ocl_ide::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Columns {
    Bytes,
    #[default]
    Utf16,
    Characters,
}

impl Columns {
    fn wide(self) -> Option<WideEncoding> {
        match self {
            Columns::Bytes => None,
            Columns::Utf16 => Some(WideEncoding::Utf16),
            Columns::Characters => Some(WideEncoding::Utf32),
        }
    }

    /// The bytes may start and end inside a character, which counts where it starts.
    fn count(self, bytes: &[u8]) -> u32 {
        let units = |&byte: &u8| match (self, byte) {
            (Columns::Bytes, _) => 1,
            (_, 0x80..0xC0) => 0,
            (Columns::Utf16, 0xF0..) => 2,
            _ => 1,
        };
        bytes.iter().map(units).sum()
    }
}

/// `LineIndex` counts from the start of the line, which is quadratic with many findings on one long line.
/// Further than this into a line, columns are counted from the start of a block of this size.
const BLOCK: usize = 512;

/// A text with its lines. Lines and columns count from 0, and whatever lies outside the text is clamped.
#[derive(Debug)]
pub(crate) struct Lines {
    pub(crate) text: Arc<str>,
    index: OnceLock<LineIndex>,
    /// For each of the [`Columns`], how many come before each block.
    blocks: [OnceLock<Vec<u32>>; 3],
}

impl Lines {
    pub(crate) fn new(text: Arc<str>) -> Lines {
        Lines {
            text,
            index: OnceLock::new(),
            blocks: Default::default(),
        }
    }

    pub(crate) fn line_column(&self, offset: TextSize, columns: Columns) -> (u32, u32) {
        let offset = self.clamp(offset);
        let (line, start) = self.line_at(offset);
        let place = LineCol {
            line,
            col: (offset - start).into(),
        };
        if place.col as usize > BLOCK {
            return (
                line,
                self.count_before(offset, columns) - self.count_before(start, columns),
            );
        }
        let wide = columns
            .wide()
            .and_then(|encoding| self.index().to_wide(encoding, place));
        (place.line, wide.map_or(place.col, |wide| wide.col))
    }

    pub(crate) fn offset(&self, line: u32, column: u32, columns: Columns) -> TextSize {
        let range = self.line(line);
        let col = column.min(range.len().into());
        let narrow = columns
            .wide()
            .and_then(|encoding| self.index().to_utf8(encoding, WideLineCol { line, col }));
        let col = TextSize::new(narrow.map_or(col, |narrow| narrow.col));
        self.clamp(range.start() + col.min(range.len()))
    }

    /// Without its line end.
    pub(crate) fn line(&self, line: u32) -> TextRange {
        let range = self
            .index()
            .line(line)
            .unwrap_or(TextRange::empty(TextSize::of(&*self.text)));
        TextRange::at(
            range.start(),
            TextSize::of(self.text[range].trim_end_matches(['\r', '\n'])),
        )
    }

    /// The nearest offset, at or before this one, that starts a character or ends the text.
    pub(crate) fn clamp(&self, offset: TextSize) -> TextSize {
        TextSize::new(self.text.floor_char_boundary(offset.into()) as u32)
    }

    /// With its start. `LineIndex::line_col` would look at every wide character of the line.
    fn line_at(&self, offset: TextSize) -> (u32, TextSize) {
        let index = self.index();
        let mut line = 0_u32;
        let mut start = TextSize::new(0);
        let mut beyond = u32::from(offset) + 1;

        while beyond - line > 1 {
            let middle = line.midpoint(beyond);
            match index.line(middle) {
                Some(range) if range.start() <= offset => {
                    line = middle;
                    start = range.start();
                }
                _ => beyond = middle,
            }
        }
        (line, start)
    }

    fn count_before(&self, offset: TextSize, columns: Columns) -> u32 {
        let bytes = self.text.as_bytes();
        let offset = usize::from(offset);
        let blocks = self.blocks[columns as usize].get_or_init(|| {
            let sums = bytes.chunks(BLOCK).scan(0, |sum, block| {
                *sum += columns.count(block);
                Some(*sum)
            });
            std::iter::once(0).chain(sums).collect()
        });
        blocks[offset / BLOCK] + columns.count(&bytes[offset - offset % BLOCK..offset])
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| {
            let is_lone = |(at, _): (usize, &str)| !self.text[at..].starts_with("\r\n");
            // `LineIndex` knows LF alone.
            if self.text.contains('\r') && self.text.match_indices('\r').any(is_lone) {
                LineIndex::new(&self.text.replace("\r\n", " \n").replace('\r', "\n"))
            } else {
                LineIndex::new(&self.text)
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_and_column_unit() {
        let lines = Lines::new("a\r\nb\rc\né😀x".into());
        let x = TextSize::new(13);
        for (columns, column) in [
            (Columns::Bytes, 6),
            (Columns::Utf16, 3),
            (Columns::Characters, 2),
        ] {
            assert_eq!(lines.line_column(x, columns), (3, column));
            assert_eq!(lines.offset(3, column, columns), x);
        }
    }

    #[test]
    fn columns_far_into_a_line() {
        let lines = Lines::new(format!("é\n{}", "é😀x".repeat(300)).into());
        for (columns, width) in [
            (Columns::Bytes, 7),
            (Columns::Utf16, 4),
            (Columns::Characters, 3),
        ] {
            for step in 0..=300 {
                assert_eq!(
                    lines.line_column((3 + 7 * step).into(), columns),
                    (1, width * step)
                );
            }
        }
    }

    #[test]
    fn positions_outside_the_text_are_clamped() {
        let lines = Lines::new("a\r\né😀".into());
        let offset = |line, column| u32::from(lines.offset(line, column, Columns::Utf16));
        assert_eq!(
            [
                offset(0, 9),
                offset(1, 2),
                offset(1, u32::MAX),
                offset(u32::MAX, 1)
            ],
            [1, 5, 9, 9]
        );
        assert_eq!(lines.line_column(99.into(), Columns::Utf16), (1, 3));
        assert_eq!(
            Lines::new("\n\n".into()).line_column(99.into(), Columns::Utf16),
            (2, 0)
        );
    }
}
