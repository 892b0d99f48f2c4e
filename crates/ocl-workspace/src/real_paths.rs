//! Finds the one real path behind the many that links and letter case allow.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::FileSystem;

/// Linux gives up on a path after as many, and so ends a loop of links.
const MAX_LINKS: usize = 40;

/// Remembers every answer of the file system, so that a path keeps its meaning until a change is noticed.
#[derive(Default)]
pub(crate) struct RealPaths {
    folders: FxHashMap<PathBuf, PathBuf>,
    /// What each entry of a real folder stands for. The key starts with the path in lower case.
    targets: BTreeMap<(PathBuf, PathBuf), Option<PathBuf>>,
}

impl RealPaths {
    /// What does not exist stands for itself.
    pub(crate) fn of(&mut self, disk: &dyn FileSystem, path: &Path) -> PathBuf {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
            return path.to_owned();
        };

        let folder = self.of_folder(disk, folder);
        let mut links_left = MAX_LINKS;
        self.follow(disk, folder, Path::new(name), &mut links_left)
    }

    pub(crate) fn of_folder(&mut self, disk: &dyn FileSystem, folder: &Path) -> PathBuf {
        if let Some(real) = self.folders.get(folder) {
            return real.clone();
        }

        let mut links_left = MAX_LINKS;
        let real = self.follow(disk, PathBuf::new(), folder, &mut links_left);
        self.folders.insert(folder.to_owned(), real.clone());
        real
    }

    /// The entry that the path names in its real folder, even if that entry is a link.
    pub(crate) fn entry(&mut self, disk: &dyn FileSystem, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => self.of_folder(disk, folder).join(name),
            _ => path.to_owned(),
        }
    }

    /// Whether an [entry](Self::entry) is known to stand for another.
    pub(crate) fn is_alias(&self, entry: &Path) -> bool {
        self.targets.get(&key(entry)).is_some_and(Option::is_some)
    }

    pub(crate) fn aliases(&self) -> impl Iterator<Item = &Path> {
        let aliases = self.targets.iter().filter(|(_, target)| target.is_some());
        aliases.map(|((_, entry), _)| entry.as_path())
    }

    /// Whether an [entry](Self::entry), or one below it, has come to stand for something else.
    pub(crate) fn is_outdated(&self, disk: &dyn FileSystem, entry: &Path) -> bool {
        let (lower, _) = key(entry);
        let from_entry = self.targets.range((lower.clone(), PathBuf::new())..);
        let mut below = from_entry.take_while(|((known, _), _)| known.starts_with(&lower));
        below.any(|((_, known), target)| disk.alias_target(known) != *target)
    }

    fn follow(
        &mut self,
        disk: &dyn FileSystem,
        mut real: PathBuf,
        path: &Path,
        links_left: &mut usize,
    ) -> PathBuf {
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => _ = real.pop(),
                Component::Prefix(_) | Component::RootDir => real.push(component),
                Component::Normal(name) => {
                    let entry = real.join(name);
                    real = match self.target(disk, &entry) {
                        Some(target) if *links_left > 0 => {
                            *links_left -= 1;
                            self.follow(disk, real, &target, links_left)
                        }
                        _ => entry,
                    };
                }
            }
        }
        real
    }

    fn target(&mut self, disk: &dyn FileSystem, entry: &Path) -> Option<PathBuf> {
        let known = self.targets.entry(key(entry));
        known.or_insert_with(|| disk.alias_target(entry)).clone()
    }
}

fn key(entry: &Path) -> (PathBuf, PathBuf) {
    let lower = entry.to_string_lossy().to_lowercase();
    (lower.into(), entry.to_owned())
}
