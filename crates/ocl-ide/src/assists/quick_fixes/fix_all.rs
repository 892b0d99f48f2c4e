//! Applies the automatic fixes, round after round, on a scratch copy of the workspace, and keeps those that hold.

use std::collections::BTreeMap;

use ocl_syntax::{TextEdit, TextRange, TextSize};
use ocl_workspace::{Code, Database, Diagnostic, File, text};
use rustc_hash::FxHashSet;

use super::soundness::{Sections, automatic_fix, vetted_diagnostics};
use crate::support::edits::{Shifts, compose};

/// Overlapping fixes wait for a later round. This bounds fixes that would undo each other.
const MAX_ROUNDS: usize = 50;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct AutomaticFixes {
    /// In the order of the file's present text.
    pub edits: Vec<TextEdit>,
    /// How many mistakes they mend.
    pub count: usize,
}

/// As many fixes as do not touch each other.
#[derive(Default)]
struct Round {
    edits: Vec<TextEdit>,
    /// Where each mended diagnostic starts.
    mended: Vec<(TextSize, Code)>,
}

pub(crate) fn fix_all(db: &Database, file: File) -> AutomaticFixes {
    let mut round = Round::of(&vetted_diagnostics(db, file));
    if round.edits.is_empty() {
        return AutomaticFixes::default();
    }

    let mut scratch = db.renewed();
    let mut current = text(db, file).to_string();
    let mut all = Round::default();
    let mut rounds = 0;
    loop {
        // No change to the workspace cancels the scratch copy.
        salsa::Database::unwind_if_revision_cancelled(db);
        all.add(&current, &round);
        current = TextEdit::apply_all(&round.edits, &current);
        rounds += 1;

        let copy = scratch.set_buffer(file.path(db), Some(current.as_str().into()));
        let diagnostics = vetted_diagnostics(&scratch, copy);
        round = Round::of(&diagnostics);
        if round.edits.is_empty() || rounds == MAX_ROUNDS {
            return all.sound_part(&Sections::new(&scratch, copy, &diagnostics, |_| false));
        }
    }
}

impl Round {
    fn of(diagnostics: &[Diagnostic]) -> Round {
        let mut round = Round::default();
        let mut taken = BTreeMap::new();
        for diagnostic in diagnostics {
            let Some(fix) = automatic_fix(diagnostic) else {
                continue;
            };
            if fix.edits.iter().any(|edit| touches(&taken, edit.range)) {
                continue;
            }

            for edit in &fix.edits {
                taken.insert(edit.range.start(), edit.range.end());
                round.edits.push(edit.clone());
            }
            round
                .mended
                .push((diagnostic.range.start(), diagnostic.code));
        }
        round.edits.sort_by_key(|edit| edit.range.start());
        round
    }

    /// Takes in a round that edits `current`. The mended places move to the text that results.
    fn add(&mut self, current: &str, next: &Round) {
        self.edits = compose(&self.edits, current, &next.edits);
        self.mended.extend_from_slice(&next.mended);

        let shifts = Shifts::new(&next.edits);
        for (offset, _) in &mut self.mended {
            *offset = shifts.apply(*offset);
        }
    }

    /// Leaves out every constraint that the fixes have not mended whole. `result` is the edited text.
    fn sound_part(self, result: &Sections<'_>) -> AutomaticFixes {
        let mut failed = FxHashSet::default();
        for &(offset, code) in &self.mended {
            if !result.allow(offset, code) {
                failed.insert(result.index_at(offset));
            }
        }

        let mut fixes = AutomaticFixes::default();
        for &(offset, _) in &self.mended {
            fixes.count += usize::from(!failed.contains(&result.index_at(offset)));
        }
        let shifts = Shifts::new(&self.edits);
        for (edit, written) in self.edits.into_iter().zip(shifts.new_ranges()) {
            if !failed.contains(&result.index_at(written.start())) {
                fixes.edits.push(edit);
            }
        }
        fixes
    }
}

/// `taken` maps the start of each range to its end.
fn touches(taken: &BTreeMap<TextSize, TextSize>, range: TextRange) -> bool {
    let nearest = taken.range(..=range.end()).next_back();
    nearest.is_some_and(|(_, &end)| end >= range.start())
}
