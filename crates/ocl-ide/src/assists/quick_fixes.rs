//! The fixes for a diagnostic, and those of them that may be applied unasked.

mod allow;
mod fix_all;
mod import;
mod missing_else;
mod no_model;
mod readings;
mod soundness;

use ocl_syntax::Fix;
use ocl_workspace::{Db, Diagnostic, File};

pub use self::fix_all::AutomaticFixes;
pub(crate) use self::fix_all::fix_all;
pub(crate) use self::soundness::vetted_diagnostics;

/// Best first.
pub(crate) fn fixes(db: &dyn Db, file: File, diagnostic: &Diagnostic) -> Vec<Fix> {
    if file.is_read_only(db) {
        return Vec::new();
    }

    let mut fixes = Vec::from_iter(readings::other_reading(db, file, diagnostic));
    for mut fix in diagnostic.fixes.iter().cloned() {
        missing_else::fit_placeholder(db, file, &mut fix);
        fixes.push(fix);
    }
    fixes.extend(import::fixes(db, file, diagnostic));
    for fix in no_model::fixes(db, file, diagnostic) {
        if !fixes.contains(&fix) {
            fixes.push(fix);
        }
    }
    fixes.extend(allow::fix(db, file, diagnostic));
    fixes
}
