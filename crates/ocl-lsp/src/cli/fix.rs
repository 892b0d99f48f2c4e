//! `check --fix`: applies the fixes that keep the meaning, until none is left.

use std::collections::BTreeMap;
use std::sync::Arc;

use ocl_ide::{File, MAX_FIX_ROUNDS, TextEdit, safe_edits};

use super::session::Session;
use super::{Outcome, complain, parallel};
use crate::{disk, guard};

/// Returns how many fixes were written.
pub(super) fn fix_files(session: &mut Session, files: &[File]) -> anyhow::Result<(usize, Outcome)> {
    let mut originals = BTreeMap::<File, (Arc<str>, usize)>::new();
    let mut pending = files.to_vec();
    for _ in 0..MAX_FIX_ROUNDS {
        let rounds = parallel::map_files(&session.host.analysis(), &pending, |analysis, file| {
            let (edits, count) = safe_edits(&guard::diagnostics(analysis, file).ok()?);
            let old = analysis.text(file).ok().filter(|_| count > 0)?;
            Some((
                file,
                analysis.path(file).to_owned(),
                TextEdit::apply_all(&edits, &old),
                old,
                count,
            ))
        });
        pending.clear();
        for (file, path, new, old, count) in rounds.into_iter().flatten() {
            originals.entry(file).or_insert((old, 0)).1 += count;
            session.host.set_buffer(&path, new.into());
            pending.push(file);
        }
    }
    let (mut fixed, mut outcome) = (0, Outcome::Clean);
    for (file, (old, count)) in originals {
        let analysis = session.host.analysis();
        let (path, new) = (analysis.path(file).to_owned(), analysis.text(file)?);
        drop(analysis);
        match disk::rewrite(&path, &old, &new) {
            Ok(()) => fixed += count,
            Err(error) => {
                outcome = complain(format_args!(
                    "cannot fix `{}`: {error}",
                    session.display(&path)
                ));
                session.host.set_buffer(&path, old);
            }
        }
    }
    Ok((fixed, outcome))
}
