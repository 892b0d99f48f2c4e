//! The place of a declaration.

use ocl_syntax::TextRange;
use ocl_workspace::{Db, File, LIBRARY_FILE, Origin, locate};

use crate::support::occurrences::{LocalPlace, Symbol};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Destination {
    pub file: File,
    pub name: TextRange,
    /// The whole declaration, which holds `name`.
    pub whole: TextRange,
}

impl Destination {
    pub(crate) fn of_origin(db: &dyn Db, origin: Origin) -> Option<Destination> {
        let site = locate(db, origin)?;
        Some(Destination {
            file: origin.file,
            name: site.range,
            whole: site.whole.cover(site.range),
        })
    }

    pub(crate) fn of_symbol(db: &dyn Db, symbol: Symbol) -> Option<Destination> {
        match symbol {
            Symbol::Declared(origin, _) => Destination::of_origin(db, origin),
            Symbol::Local(file, LocalPlace::Written(name)) => {
                Some(Destination::of_name(file, name))
            }
            Symbol::Local(_, LocalPlace::Implied(..)) | Symbol::Part(..) => None,
            Symbol::Library(name) => {
                Some(Destination::of_name(File::builtin(db, LIBRARY_FILE), name))
            }
        }
    }

    pub(crate) fn of_name(file: File, name: TextRange) -> Destination {
        Destination {
            file,
            name,
            whole: name,
        }
    }
}
