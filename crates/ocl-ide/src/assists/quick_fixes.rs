//! The fixes for a diagnostic.

mod allow;
mod fix_all;
mod import;
mod missing_else;

use std::collections::BTreeMap;

use ocl_syntax::{Fix, TextEdit, TextRange, TextSize};
use ocl_workspace::{Db, Diagnostic, File};

pub use self::fix_all::MAX_FIX_ROUNDS;
pub(crate) use self::fix_all::fix_all;

/// The diagnostic's own fixes, best first, then those that take a look at the workspace or the types.
pub(crate) fn fixes(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Vec<Fix> {
    let mut fixes = diagnostic.fixes.clone();
    fixes
        .iter_mut()
        .for_each(|fix| _ = missing_else::fit_placeholder(db, file, fix));
    fixes.extend(import::fixes(db, file, diagnostic));
    fixes.extend(allow::fix(db, file, diagnostic));
    fixes
}

/// The edits of as many safe fixes as do not touch each other, and the number of those fixes.
pub fn safe_edits(diagnostics: &[Diagnostic]) -> (Vec<TextEdit>, usize) {
    let (mut edits, mut count) = (Vec::new(), 0);
    let mut taken = BTreeMap::<TextSize, TextSize>::new();
    for fix in diagnostics
        .iter()
        .filter_map(|it| it.fixes.iter().find(|fix| fix.keeps_meaning))
    {
        let is_taken = |range: TextRange| {
            taken
                .range(..=range.end())
                .next_back()
                .is_some_and(|(_, &end)| end >= range.start())
        };
        if !fix.edits.is_empty() && !fix.edits.iter().any(|edit| is_taken(edit.range)) {
            taken.extend(
                fix.edits
                    .iter()
                    .map(|edit| (edit.range.start(), edit.range.end())),
            );
            edits.extend_from_slice(&fix.edits);
            count += 1;
        }
    }
    (edits, count)
}
