//! Follows imports from some files to all that they lead to.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::archives::other_entries;
use crate::documents::defect;
use crate::imports::commented_model;
use crate::{Db, File, own_imports};

/// Links to folders can give one file endless names, so following imports needs a bound.
pub const MAX_IMPORTED_FILES: usize = 10_000;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Reach {
    /// Nearest first.
    pub(crate) files: Vec<File>,
    pub(crate) flaws: Vec<Flaw>,
    /// The files at the start that cannot be relied on.
    pub(crate) unusable: Vec<File>,
}

/// Whoever sees this file lacks a part of the model.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Flaw {
    pub(crate) file: File,
    /// `None` for a broken file at the start, which has a diagnostic of its own.
    pub(crate) gap: Option<Gap>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Gap {
    /// The directly seen file that leads to it.
    pub(crate) via: File,
    /// What is missing, or `None` where a limit was reached.
    pub(crate) missing: Option<String>,
}

/// What the imports of one file add to a [`Reach`].
#[derive(PartialEq, Eq)]
struct Step {
    is_unreadable: bool,
    first_broken_import: Option<String>,
    imported: Vec<File>,
    /// These are as near as the file itself.
    other_entries: Vec<File>,
}

#[salsa::tracked]
fn step(db: &dyn Db, file: File) -> Step {
    let imports = own_imports(db, file);
    let broken = imports.iter().find(|it| it.is_broken());

    let mut imported: Vec<File> = imports.iter().filter_map(|it| it.target).collect();
    imported.extend(commented_model(db, file));
    Step {
        is_unreadable: defect(db, file).is_some_and(|it| !it.has_last_good),
        first_broken_import: broken.map(|it| it.import.uri.to_string()),
        imported,
        other_entries: other_entries(db, file),
    }
}

impl Reach {
    /// The files of `start`, then what they import, level by level. It passes over those in `seen`.
    pub(crate) fn of(db: &dyn Db, start: &[File], mut seen: FxHashSet<File>) -> Reach {
        let mut reach = Reach::default();
        let mut queue: VecDeque<_> = start.iter().map(|&file| (file, file, true)).collect();
        while let Some((file, via, is_direct)) = queue.pop_front() {
            if !seen.insert(file) {
                continue;
            }
            if seen.len() > MAX_IMPORTED_FILES {
                reach.add_flaw(file, Some(Gap { via, missing: None }));
                break;
            }
            reach.files.push(file);

            let step = step(db, file);
            let lacking = |name: String| Gap {
                via,
                missing: Some(name),
            };
            if step.is_unreadable {
                reach.add_flaw(file, (!is_direct).then(|| lacking(file.name(db))));
            }
            if let Some(uri) = &step.first_broken_import {
                reach.add_flaw(file, Some(lacking(uri.clone())));
            }

            queue.extend(step.imported.iter().map(|&it| (it, via, false)));
            queue.extend(step.other_entries.iter().map(|&it| (it, via, is_direct)));
        }
        reach
    }

    fn add_flaw(&mut self, file: File, gap: Option<Gap>) {
        self.flaws.push(Flaw { file, gap });
    }
}

#[salsa::interned]
struct Start<'db> {
    #[returns(deref)]
    files: Vec<File>,
}

/// For a list that many files see, such as a project's models or its prelude. It is followed once for them all.
pub(crate) fn shared_reach<'db>(db: &'db dyn Db, start: &[File]) -> &'db Reach {
    reach_from(db, Start::new(db, start))
}

#[salsa::tracked]
fn reach_from<'db>(db: &'db dyn Db, start: Start<'db>) -> Reach {
    let start = start.files(db);
    let mut unusable = start.to_vec();
    unusable.retain(|&file| defect(db, file).is_some());
    Reach {
        unusable,
        ..Reach::of(db, start, FxHashSet::default())
    }
}
