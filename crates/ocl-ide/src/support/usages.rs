//! Every use of a name, with those of the declarations that override it or that it overrides.

use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Database, Db, File};

use crate::support::occurrences::{Names, Occurrence, Symbol, Usage};
use crate::support::overrides::Family;
use crate::support::search::{Needles, candidates};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub file: File,
    pub range: TextRange,
    pub is_declaration: bool,
}

/// The name that a search starts from.
pub(crate) struct SearchedName {
    pub(crate) file: File,
    pub(crate) symbol: Symbol,
    pub(crate) name: String,
}

impl SearchedName {
    pub(crate) fn at(db: &dyn Db, file: File, offset: TextSize) -> Option<SearchedName> {
        let names = Names::new(db, file);
        let referent = names.name_at(offset)?.referent;
        Some(SearchedName {
            file,
            symbol: referent.symbol(names.scope)?,
            name: referent.name(names.scope).to_owned(),
        })
    }

    pub(crate) fn candidates(&self, db: &Database, needles: &Needles, open: &[File]) -> Vec<File> {
        match self.symbol {
            Symbol::Local(file, _) => vec![file],
            _ => candidates(db, self.file, self.symbol.file(), needles, open),
        }
    }

    pub(crate) fn needles(&self) -> Needles {
        Needles::new(&[&self.name])
    }

    pub(crate) fn uses(&self, db: &dyn Db, files: &[File]) -> Vec<Reference> {
        let family = Family::gather(db, self.symbol, &self.name, files);
        let mut found = Vec::new();
        for &file in &family.files {
            let names = Names::new(db, file);
            for occurrence in self.near(names) {
                if family.has(names.scope, &occurrence.referent) {
                    found.push(Reference {
                        file,
                        range: occurrence.range,
                        is_declaration: occurrence.usage == Usage::Declaration,
                    });
                }
            }
        }
        found
    }

    /// The occurrences among which its uses are.
    fn near<'db>(&self, names: Names<'db>) -> Vec<Occurrence<'db>> {
        let Symbol::Local(_, place) = self.symbol else {
            return self.needles().near(names);
        };
        let reach = names.reach(place);
        names.within(|part| part.intersect(reach).is_some())
    }
}
