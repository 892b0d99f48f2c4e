//! The paths and globs that `ocl.toml` lists.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::files::listing;
use crate::{Db, paths};

/// A walk gives up after this many folders, as when a whole disk is opened as a workspace.
pub(crate) const MAX_FOLDERS: usize = 50_000;

#[derive(Debug, Clone)]
pub(crate) struct Pattern {
    /// The part before the first wildcard.
    base: PathBuf,
    glob: Option<GlobMatcher>,
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        self.base == other.base && self.glob_text() == other.glob_text()
    }
}

impl Eq for Pattern {}

impl Pattern {
    pub(crate) fn new(folder: &Path, written: &str) -> Result<Pattern, globset::Error> {
        let written = written.replace('\\', "/");
        let Some(wildcard) = written.find(['*', '?', '[', '{']) else {
            return Ok(Pattern {
                base: paths::join(folder, &written),
                glob: None,
            });
        };

        let glob_start = written[..wildcard].rfind('/').map_or(0, |slash| slash + 1);
        let (base, glob) = written.split_at(glob_start);
        let glob = GlobBuilder::new(glob.trim_end_matches('/'))
            .literal_separator(true)
            .build()?;
        Ok(Pattern {
            base: paths::join(folder, base),
            glob: Some(glob.compile_matcher()),
        })
    }

    pub(crate) fn is_literal(&self) -> bool {
        self.glob.is_none()
    }

    /// Whether the pattern names the path or a folder around it.
    pub(crate) fn covers(&self, path: &Path) -> bool {
        let Ok(rest) = path.strip_prefix(&self.base) else {
            return false;
        };
        let mut around = rest.ancestors().filter(|part| !part.as_os_str().is_empty());
        self.glob
            .as_ref()
            .is_none_or(|glob| around.any(|part| glob.is_match(part)))
    }

    /// What the pattern names. A literal path counts as a file, even where it is missing.
    pub(crate) fn expand<'a>(&'a self, db: &'a dyn Db) -> Walk<'a> {
        let Some(glob) = &self.glob else {
            return Walk {
                files: vec![&self.base],
                ..Walk::default()
            };
        };

        let text = glob.glob().glob();
        let deepest = if text.contains("**") {
            usize::MAX
        } else {
            self.base.components().count() + text.matches('/').count()
        };
        let mut found = walk(db, &self.base, |it| it.components().count() <= deepest);

        let matches = |path: &&Path| {
            let rest = path.strip_prefix(&self.base);
            rest.is_ok_and(|rest| glob.is_match(rest))
        };
        found.files.retain(matches);
        found.folders.retain(matches);
        found
    }

    fn glob_text(&self) -> Option<&str> {
        self.glob.as_ref().map(|glob| glob.glob().glob())
    }
}

/// What a walk came upon, shallowest first.
#[derive(Default)]
pub(crate) struct Walk<'db> {
    pub(crate) files: Vec<&'db Path>,
    /// Also those that it did not enter.
    pub(crate) folders: Vec<&'db Path>,
    /// It stopped at [`MAX_FOLDERS`].
    pub(crate) is_cut_short: bool,
}

/// Lists `root`, and the folders below it that `enters` accepts.
pub(crate) fn walk<'db>(db: &'db dyn Db, root: &Path, enters: impl Fn(&Path) -> bool) -> Walk<'db> {
    let mut found = Walk::default();
    let mut listings = vec![listing(db, db.folder(root))];
    let mut next = 0;
    while let Some(&current) = listings.get(next) {
        found
            .files
            .extend(current.files.iter().map(PathBuf::as_path));
        for folder in &current.folders {
            found.folders.push(folder);
            if !enters(folder) {
                continue;
            }
            if listings.len() < MAX_FOLDERS {
                listings.push(listing(db, db.folder(folder)));
            } else {
                found.is_cut_short = true;
            }
        }
        next += 1;
    }
    found
}
