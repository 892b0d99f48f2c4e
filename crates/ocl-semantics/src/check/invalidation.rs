//! Keeps the results of the constraints that an edit to the model cannot concern.
//!
//! Every edit to a declaration makes a new scope, with new ids. So checking does not depend on the scope,
//! but on the last time that something changed which the unit's words can lead to.

mod effects;
mod words;

use std::sync::Arc;

use ocl_workspace::{Db, File};
use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use self::effects::affected_words;
use self::words::{Word, unit_words};
use crate::infer::shared_scope;
use crate::scope::Digests;
use crate::{Scope, UnitId};

/// Each keystroke in a name brings a new word. Past this many, all are forgotten and all is checked again.
const MAX_WORDS: usize = 20_000;

/// Counts a file's scopes, from zero.
type Generation = u32;

#[derive(Default)]
struct History {
    scope: Option<Arc<Scope>>,
    /// Of `scope`. Only a second scope needs them, so a single check pays nothing.
    digests: Option<Digests>,
    current: Generation,
    /// When a change last concerned every constraint.
    everything: Generation,
    words: FxHashMap<Word, Generation>,
}

impl History {
    fn advance(&mut self, new: &Arc<Scope>) {
        let Some(old) = self.scope.clone() else {
            self.scope = Some(new.clone());
            return;
        };

        let old_digests = self.digests.take().unwrap_or_else(|| Digests::of(&old));
        let new_digests = Digests::of(new);
        let affected = affected_words((&old, &old_digests), (new, &new_digests));

        self.current += 1;
        match affected {
            Some(words) if self.words.len() + words.len() <= MAX_WORDS => {
                let changes = words.into_iter().map(|word| (word, self.current));
                self.words.extend(changes);
            }
            _ => {
                self.everything = self.current;
                self.words = FxHashMap::default();
            }
        }
        self.scope = Some(new.clone());
        self.digests = Some(new_digests);
    }
}

/// It reads nothing, so salsa keeps it as long as the file.
#[salsa::tracked(no_eq)]
fn history(_db: &dyn Db, _file: File) -> RwLock<History> {
    RwLock::default()
}

#[salsa::tracked(returns(copy))]
fn generation(db: &dyn Db, file: File) -> Generation {
    let scope = shared_scope(db, file);
    let mut history = history(db, file).write();
    history.advance(scope);
    history.current
}

#[salsa::tracked(returns(copy))]
fn last_change<'db>(db: &'db dyn Db, unit: UnitId<'db>) -> Generation {
    let file = unit.file(db);
    let current = generation(db, file);
    if current == 0 {
        return 0;
    }
    let Some(words) = unit_words(db, unit) else {
        return current;
    };

    let history = history(db, file).read();
    let changes = words.iter().filter_map(|word| history.words.get(word));
    changes.fold(history.everything, |last, &it| last.max(it))
}

/// The file's scope, for a query that runs again only when something changes that the unit can reach.
///
/// If its result holds ids or origins, or draws on the rest of the model, it must also call [`depend_on_everything`].
pub(super) fn scope_for<'db>(db: &'db dyn Db, unit: UnitId<'db>) -> Arc<Scope> {
    last_change(db, unit);
    let file = unit.file(db);
    let scope = history(db, file).read().scope.clone();
    scope.unwrap_or_else(|| shared_scope(db, file).clone())
}

pub(super) fn depend_on_everything(db: &dyn Db, file: File) {
    shared_scope(db, file);
}

/// Whether nothing of the file has been checked yet. No result may depend on this.
pub(super) fn is_unchecked(db: &dyn Db, file: File) -> bool {
    history(db, file).read().scope.is_none()
}
