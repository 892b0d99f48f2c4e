//! Narrows the workspace to the files that may mention a name, by their text alone.

use std::path::Path;

use ocl_model::{Format, XmlKind, default_role_name};
use ocl_syntax::parallel;
use ocl_workspace::{
    Database, Db, File, declares_types, dependencies, files_below, paths_of_unknown_format,
    read_once, settings, text, workspace_root,
};

use crate::support::occurrences::{Names, Occurrence};
use crate::support::source_text::slice;

/// How many files a thread skims at a time.
const BATCH: usize = 100;

/// What an EMF project holds by the thousand, and is not worth opening.
const FOREIGN_EXTENSIONS: [&str; 8] = [
    "java",
    "class",
    "jar",
    "xtend",
    "html",
    "gif",
    "png",
    "properties",
];

/// Finds at least every spelling of some names.
#[derive(Debug, Clone)]
pub(crate) struct Needles(Vec<Needle>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Needle {
    text: String,
    is_whole_word: bool,
}

impl Needles {
    /// A role may take a class's name with a small first letter, so that counts too.
    pub(crate) fn new(names: &[&str]) -> Needles {
        let spellings = names
            .iter()
            .flat_map(|&name| [name.into(), default_role_name(name)]);
        let mut needles: Vec<Needle> = spellings.map(|name| Needle::new(&name)).collect();
        needles.dedup();
        Needles(needles)
    }

    pub(crate) fn occur_in(&self, text: &str) -> bool {
        self.0.iter().any(|needle| needle.occurs_in(text))
    }

    /// The occurrences in those parts of a file that hold a needle.
    pub(crate) fn near<'db>(&self, names: Names<'db>) -> Vec<Occurrence<'db>> {
        let text = text(names.db, names.file);
        names.within(|range| slice(text, range).is_none_or(|part| self.occur_in(part)))
    }
}

impl Needle {
    /// Any other character may be written as an escape, so only a run of these is sure to appear.
    fn new(name: &str) -> Needle {
        let runs = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let text = runs.max_by_key(|run| run.len()).unwrap_or_default();
        Needle {
            text: text.to_owned(),
            is_whole_word: text == name,
        }
    }

    fn occurs_in(&self, text: &str) -> bool {
        let is_word = |(at, word): (usize, &str)| {
            let before = &text[..at];
            let after = &text[at + word.len()..];
            // PlantUML breaks a label's lines with `\n`.
            (!before.ends_with(|c: char| c.is_ascii_alphabetic()) || before.ends_with("\\n"))
                && !after.starts_with(|c: char| c.is_ascii_alphanumeric())
        };
        text.contains(&self.text)
            && (!self.is_whole_word || text.match_indices(&self.text).any(is_word))
    }
}

/// The files of the workspace folders and the `others`, by path. None is built in.
pub(crate) fn workspace_with(db: &Database, others: impl Iterator<Item = File>) -> Vec<File> {
    let in_roots = db
        .options()
        .roots
        .iter()
        .flat_map(|root| files_below(db, root))
        .copied();
    let mut files: Vec<File> = in_roots
        .chain(others)
        .filter(|it| !it.is_builtin(db) && !it.is_settings(db))
        .collect();
    files.sort_unstable();
    files.dedup();
    files.sort_by_cached_key(|file| file.path(db).as_os_str());
    files
}

/// The files whose text `is_wanted`. Their text is not kept.
pub(crate) fn skim(
    db: &dyn Db,
    files: &[File],
    is_wanted: impl Fn(&dyn Db, File, &str) -> bool + Sync,
) -> Vec<File> {
    let test = |fork: &Database, index: usize| {
        let file = files[index];
        salsa::Database::unwind_if_revision_cancelled(fork);
        read_once(fork, file)
            .is_ok_and(|text| is_wanted(fork, file, &text))
            .then_some(file)
    };
    parallel::map_batched(files.len(), BATCH, || db.fork(), test)
        .flatten()
        .collect()
}

/// The files that may refer to something that `home` declares, as seen from the file `from`.
pub(crate) fn candidates(
    db: &Database,
    from: File,
    home: Option<File>,
    needles: &Needles,
    open: &[File],
) -> Vec<File> {
    let root = workspace_root(db, from);
    let mut near = files_below(db, root).to_vec();
    near.extend(&dependencies(db, from).files);
    near.extend(&settings(db, from).objects);
    near.extend(open);
    if home.is_some_and(|home| declares_types(db, home)) {
        near.extend(instance_files(db, root));
    }
    let files = workspace_with(db, near.into_iter());

    // A link by id spells no name, only that of the file.
    let xml_home = home.filter(|home| home.format(db) == Format::Xml);
    let stem = xml_home.and_then(|home| home.path(db).file_stem()?.to_str());
    let stem = stem.map(|stem| Needles::new(&[stem]));
    skim(db, &files, |db, file, text| {
        let may_link = |stem: &Needles| file.format(db) == Format::Xml && stem.occur_in(text);
        needles.occur_in(text) || stem.as_ref().is_some_and(may_link)
    })
}

/// EMF lets a model choose the extension of its instance files, so only their start tells them.
fn instance_files(db: &Database, root: &Path) -> Vec<File> {
    let mut paths = paths_of_unknown_format(db, root);
    for other in &db.options().roots {
        if other != root {
            paths.extend(paths_of_unknown_format(db, other));
        }
    }
    paths.retain(|path| {
        path.extension()
            .is_some_and(|own| !FOREIGN_EXTENSIONS.iter().any(|it| own == *it))
    });

    let test = |fork: &Database, index: usize| {
        salsa::Database::unwind_if_revision_cancelled(fork);
        let is_instances = fork.file_system().xml_kind(paths[index]) == XmlKind::Instances;
        is_instances.then(|| fork.file(paths[index]))
    };
    let found = parallel::map_batched(paths.len(), BATCH, || db.fork(), test);
    found.flatten().collect()
}

pub(crate) fn sees(db: &dyn Db, file: File, home: File) -> bool {
    dependencies(db, file).files.contains(&home)
}
