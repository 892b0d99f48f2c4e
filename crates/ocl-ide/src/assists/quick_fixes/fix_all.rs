//! Applies the fixes that keep the meaning, round after round, on a scratch copy of the workspace.

use ocl_semantics::diagnostics;
use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::{Database, File, text};

use super::safe_edits;

/// Overlapping fixes wait for a later round. This bounds fixes that would undo each other.
pub const MAX_FIX_ROUNDS: usize = 50;

/// The edits of all rounds, as ranges of the file's present text.
pub(crate) fn fix_all(db: &Database, file: File) -> Vec<TextEdit> {
    let (mut all, mut round) = (Vec::new(), safe_edits(&diagnostics(db, file)).0);
    let (mut current, mut scratch) = (text(db, file).to_string(), None);
    for _ in 0..MAX_FIX_ROUNDS {
        if round.is_empty() {
            break;
        }
        // No change to the workspace cancels the scratch copy.
        salsa::Database::unwind_if_revision_cancelled(db);
        all = compose(&all, &current, &round);
        current = TextEdit::apply_all(&round, &current);
        let scratch = scratch.get_or_insert_with(|| db.renewed());
        let copy = scratch.set_buffer(file.path(db), Some(current.as_str().into()));
        round = safe_edits(&diagnostics(scratch, copy)).0;
    }
    all
}

/// A stretch of the text between two rounds, which either round touches.
struct Stretch {
    range: TextRange,
    /// How much the first round wrote in it, and how much it took away.
    written: TextSize,
    removed: TextSize,
    second: Vec<TextEdit>,
}

/// The edits that do what `first` and then `second` do. `first` is in order, and gives the text `between`.
fn compose(first: &[TextEdit], between: &str, second: &[TextEdit]) -> Vec<TextEdit> {
    let zero = TextSize::default();
    let (mut stretches, mut all_written, mut all_removed) = (Vec::new(), zero, zero);
    for edit in first {
        let (written, removed) = (TextSize::of(&edit.text), edit.range.len());
        let range = TextRange::at(edit.range.start() - all_removed + all_written, written);
        stretches.push(Stretch {
            range,
            written,
            removed,
            second: Vec::new(),
        });
        (all_written, all_removed) = (all_written + written, all_removed + removed);
    }
    let of_second = |edit: &TextEdit| Stretch {
        range: edit.range,
        written: zero,
        removed: zero,
        second: vec![edit.clone()],
    };
    stretches.extend(second.iter().map(of_second));
    join_touching(&mut stretches);

    let (mut all_written, mut all_removed) = (zero, zero);
    let to_edit = |Stretch {
                       range,
                       written,
                       removed,
                       mut second,
                   }| {
        let original = TextRange::at(
            range.start() - all_written + all_removed,
            range.len() - written + removed,
        );
        (all_written, all_removed) = (all_written + written, all_removed + removed);
        second
            .iter_mut()
            .for_each(|edit: &mut TextEdit| edit.range -= range.start());
        TextEdit::replace(original, TextEdit::apply_all(&second, &between[range]))
    };
    stretches.into_iter().map(to_edit).collect()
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
