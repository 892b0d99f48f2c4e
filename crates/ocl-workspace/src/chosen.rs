//! The files that the user has picked out, by naming them to a command or opening them in an editor.

use crate::{Db, File};

/// The snapshots among these files are run, whether or not the settings list them.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Chosen {
    pub files: Vec<File>,
    /// The snapshots are held only to these files and to what they see, not to the rest of the workspace.
    pub is_exhaustive: bool,
}

#[salsa::input(singleton)]
pub(crate) struct ChosenInput {
    pub(crate) chosen: Chosen,
}

pub fn chosen(db: &dyn Db) -> &Chosen {
    ChosenInput::get(db).chosen(db)
}
