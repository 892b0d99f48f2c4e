//! Every use of a name, with those of the declarations that override it or that it overrides.

use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Database, Db, File};

use crate::support::destination::Destination;
use crate::support::occurrences::{Facet, Names, Occurrence, Symbol, Usage};
use crate::support::overrides::Family;
use crate::support::search::{Needles, candidates};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub file: File,
    pub range: TextRange,
    pub is_declaration: bool,
}

/// The name that a search starts from.
pub(crate) struct Sought {
    pub(crate) file: File,
    pub(crate) symbol: Symbol,
    pub(crate) name: String,
}

impl Sought {
    pub(crate) fn at(db: &dyn Db, file: File, offset: TextSize) -> Option<Sought> {
        let names = Names::new(db, file);
        let referent = names.name_at(offset)?.referent;
        Some(Sought {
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

    fn needles(&self) -> Needles {
        Needles::new(&[&self.name])
    }

    /// The occurrences among which its uses are.
    fn near<'db>(&self, names: Names<'db>) -> Vec<Occurrence<'db>> {
        let Symbol::Local(_, place) = self.symbol else {
            return self.needles().near(names);
        };
        let reach = names.reach(place);
        names.within(|part| part.intersect(reach).is_some())
    }

    fn uses(&self, db: &dyn Db, files: &[File]) -> Vec<Reference> {
        let family = Family::gather(db, self.symbol, &self.name, files);
        let mut found = Vec::new();
        for &file in &family.files {
            let names = Names::new(db, file);
            let uses = self
                .near(names)
                .into_iter()
                .filter(|it| family.has(names.scope, &it.referent));
            found.extend(uses.map(|it| Reference {
                file,
                range: it.range,
                is_declaration: it.usage == Usage::Declaration,
            }));
        }
        found
    }
}

pub(crate) fn references(
    db: &Database,
    file: File,
    offset: TextSize,
    open: &[File],
) -> Vec<Reference> {
    let Some(sought) = Sought::at(db, file, offset) else {
        return Vec::new();
    };
    let mut found = sought.uses(db, &sought.candidates(db, &sought.needles(), open));
    // Built-in files are not searched, and an implied name is spelt by no declaration.
    let is_unlisted = matches!(sought.symbol, Symbol::Declared(_, Facet::Implied))
        || sought.symbol.file().is_none_or(|home| home.is_builtin(db));
    if let Some(Destination { file, name, .. }) =
        Destination::of_symbol(db, sought.symbol).filter(|_| is_unlisted)
    {
        found.insert(
            0,
            Reference {
                file,
                range: name,
                is_declaration: true,
            },
        );
    }
    found
}

pub(crate) fn highlights(db: &dyn Db, file: File, offset: TextSize) -> Vec<Reference> {
    // Every `=` of a file lit up would only distract.
    let is_name = Names::new(db, file)
        .name_at(offset)
        .is_some_and(|it| !it.referent.is_operator());
    Sought::at(db, file, offset)
        .filter(|_| is_name)
        .map(|sought| sought.uses(db, &[file]))
        .unwrap_or_default()
}
