//! `check --fix`: applies the fixes that keep the meaning.

use std::panic::{AssertUnwindSafe, catch_unwind};

use ocl_ide::{Analysis, AutomaticFixes, File, TextEdit};

use super::session::Session;
use super::{Outcome, complain, parallel};
use crate::disk;

/// Returns how many fixes were written.
pub(super) fn fix_files(session: &mut Session, files: &[File]) -> anyhow::Result<(usize, Outcome)> {
    let all_fixes = parallel::map_files(&session.host.analysis(), files, fixes_for);

    let mut count = 0;
    let mut outcome = Outcome::Clean;
    for (&file, fixes) in files.iter().zip(all_fixes) {
        if fixes.edits.is_empty() {
            continue;
        }

        let path = session.host.analysis().path(file).to_owned();
        let old = session.host.analysis().text(file)?;
        let new = TextEdit::apply_all(&fixes.edits, &old);
        if let Err(error) = disk::rewrite(&path, &old, &new) {
            let name = session.display(&path);
            outcome = complain(format_args!("cannot fix `{name}`: {error}"));
            continue;
        }

        count += fixes.count;
        session.host.reload(&path);
    }
    Ok((count, outcome))
}

/// A file on which the analysis panics is left as it is, and the check that follows reports that.
fn fixes_for(analysis: &Analysis, file: File) -> AutomaticFixes {
    match catch_unwind(AssertUnwindSafe(|| analysis.fix_all(file))) {
        Ok(Ok(fixes)) => fixes,
        _ => AutomaticFixes::default(),
    }
}
