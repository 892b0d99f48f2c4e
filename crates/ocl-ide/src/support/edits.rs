//! Arithmetic on the edits of one text, which are in its order and do not overlap.

use ocl_syntax::{TextEdit, TextRange, TextSize};

/// Where the offsets of a text lie once it is edited.
#[derive(Default)]
pub(crate) struct Shifts {
    /// Each edit's range before and after.
    ranges: Vec<(TextRange, TextRange)>,
}

impl Shifts {
    pub(crate) fn new(edits: &[TextEdit]) -> Shifts {
        let mut ranges = Vec::new();
        let mut written = TextSize::default();
        let mut removed = TextSize::default();
        for edit in edits {
            let start = edit.range.start() - removed + written;
            ranges.push((edit.range, TextRange::at(start, TextSize::of(&edit.text))));
            written += TextSize::of(&edit.text);
            removed += edit.range.len();
        }
        Shifts { ranges }
    }

    /// What each edit has written.
    pub(crate) fn new_ranges(&self) -> impl Iterator<Item = TextRange> {
        self.ranges.iter().map(|&(_, after)| after)
    }

    /// Only the edits that end at or before the offset move it.
    pub(crate) fn apply(&self, offset: TextSize) -> TextSize {
        let passed = self.ranges.partition_point(|it| it.0.end() <= offset);
        match self.ranges[..passed].last() {
            Some((before, after)) => after.end() + (offset - before.end()),
            None => offset,
        }
    }
}

/// A stretch of the text between two rounds of edits, which either round touches.
#[derive(Default)]
struct Stretch {
    range: TextRange,
    /// How much the first round wrote in it, and how much it took away.
    written: TextSize,
    removed: TextSize,
    second: Vec<TextEdit>,
}

/// The edits that do what `first` and then `second` do. `first` gives the text `between`.
pub(crate) fn compose(first: &[TextEdit], between: &str, second: &[TextEdit]) -> Vec<TextEdit> {
    let mut stretches = Vec::new();
    for (edit, range) in first.iter().zip(Shifts::new(first).new_ranges()) {
        stretches.push(Stretch {
            range,
            written: range.len(),
            removed: edit.range.len(),
            second: Vec::new(),
        });
    }
    for edit in second {
        stretches.push(Stretch {
            range: edit.range,
            second: vec![edit.clone()],
            ..Stretch::default()
        });
    }
    join_touching(&mut stretches);

    let mut composed = Vec::new();
    let mut written = TextSize::default();
    let mut removed = TextSize::default();
    for mut stretch in stretches {
        let start = stretch.range.start() - written + removed;
        let len = stretch.range.len() - stretch.written + stretch.removed;
        written += stretch.written;
        removed += stretch.removed;

        for edit in &mut stretch.second {
            edit.range -= stretch.range.start();
        }
        let text = TextEdit::apply_all(&stretch.second, &between[stretch.range]);
        composed.push(TextEdit::replace(TextRange::at(start, len), text));
    }
    composed
}

fn join_touching(stretches: &mut Vec<Stretch>) {
    stretches.sort_by_key(|it| it.range.start());
    stretches.dedup_by(|next, kept| {
        let touches = next.range.start() <= kept.range.end();
        if touches {
            kept.range = kept.range.cover(next.range);
            kept.written += next.written;
            kept.removed += next.removed;
            kept.second.append(&mut next.second);
        }
        touches
    });
}

#[cfg(test)]
mod tests {
    use ocl_syntax::{TextEdit, TextRange};

    use super::compose;

    #[test]
    fn composed_edits_do_what_both_rounds_do() {
        let text = "abcd";
        let edits = |len: u32| {
            let ranges = (0..=len).flat_map(move |start| {
                (start..=len).map(move |end| TextRange::new(start.into(), end.into()))
            });
            ranges.flat_map(|range| ["", "X", "YZ"].map(|new| TextEdit::replace(range, new)))
        };
        for edit in edits(3) {
            let first = [edit, TextEdit::insert(4.into(), "!")];
            let between = TextEdit::apply_all(&first, text);
            for second in edits(between.len() as u32).map(|edit| [edit]) {
                let composed = compose(&first, &between, &second);
                assert_eq!(
                    TextEdit::apply_all(&composed, text),
                    TextEdit::apply_all(&second, &between)
                );
            }
        }
    }
}
