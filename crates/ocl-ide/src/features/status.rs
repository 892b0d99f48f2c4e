//! How a file is being read: its dialect, its models, and how much of it goes unchecked.

use ocl_semantics::unchecked_constraints;
use ocl_syntax::Dialect;
use ocl_workspace::{Db, File, declares_types, dependencies, dialect};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Status {
    pub dialect: Dialect,
    /// Nearest first. A file that declares classes is its own model.
    pub models: Vec<File>,
    /// How many of its constraints were skipped or typed only in part.
    pub unchecked: usize,
}

pub(crate) fn status(db: &dyn Db, file: File) -> Status {
    let models = dependencies(db, file)
        .files
        .iter()
        .copied()
        .filter(|&file| declares_types(db, file));
    // Nearly every Ecore model links to the built-in one, which would be noise beside it.
    let (builtin, own): (Vec<File>, Vec<File>) = models.partition(|model| model.is_builtin(db));
    Status {
        dialect: dialect(db, file),
        models: if own.is_empty() { builtin } else { own },
        unchecked: unchecked_constraints(db, file).len(),
    }
}
