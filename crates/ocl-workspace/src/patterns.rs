//! The paths and globs that `ocl.toml` lists.

use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobMatcher};

use crate::files::listing;
use crate::{Db, File, paths};

/// A walk gives up after this many folders, as when a whole disk is opened as a workspace.
const MAX_FOLDERS: usize = 50_000;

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
        let (base, glob) =
            written.split_at(written[..wildcard].rfind('/').map_or(0, |slash| slash + 1));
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

    /// A literal path gives its file even where that is missing.
    pub(crate) fn expand(&self, db: &dyn Db) -> Vec<File> {
        let (Some(glob), Some(text)) = (&self.glob, self.glob_text()) else {
            return vec![db.file(&self.base)];
        };
        let deepest = if text.contains("**") {
            usize::MAX
        } else {
            text.matches('/').count()
        };
        let depth = |folder: &Path| folder.components().count() - self.base.components().count();
        let found = walk(db, &self.base, |folder| depth(folder) <= deepest).into_iter();
        let found = found.filter(|path| {
            path.strip_prefix(&self.base)
                .is_ok_and(|rest| glob.is_match(rest))
        });
        found.map(|path| db.file(path)).collect()
    }

    fn glob_text(&self) -> Option<&str> {
        self.glob.as_ref().map(|glob| glob.glob().glob())
    }
}

/// The files in `root` and in the folders below it that `enters` accepts, shallowest first.
pub(crate) fn walk<'db>(
    db: &'db dyn Db,
    root: &Path,
    enters: impl Fn(&Path) -> bool,
) -> Vec<&'db Path> {
    let mut listings = vec![listing(db, db.folder(root))];
    let mut next = 0;
    while let Some(&current) = listings.get(next) {
        let room = MAX_FOLDERS.saturating_sub(listings.len());
        let folders = current
            .folders
            .iter()
            .filter(|folder| enters(folder))
            .take(room);
        listings.extend(folders.map(|folder| listing(db, db.folder(folder))));
        next += 1;
    }
    listings
        .into_iter()
        .flat_map(|listing| &listing.files)
        .map(PathBuf::as_path)
        .collect()
}
