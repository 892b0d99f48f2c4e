//! The uses of a name in the workspace, and in one file.

use ocl_syntax::TextSize;
use ocl_workspace::{Database, Db, File};

use crate::support::destination::Destination;
use crate::support::occurrences::{Facet, Names, Symbol};
use crate::support::usages::{Reference, SearchedName};

pub(crate) fn references(
    db: &Database,
    file: File,
    offset: TextSize,
    open: &[File],
) -> Vec<Reference> {
    let Some(searched) = SearchedName::at(db, file, offset) else {
        return Vec::new();
    };
    let files = searched.candidates(db, &searched.needles(), open);
    let mut found = searched.uses(db, &files);

    // Built-in files are not searched, and an implied name is spelt by no declaration.
    let is_unlisted = matches!(searched.symbol, Symbol::Declared(_, Facet::Implied))
        || searched
            .symbol
            .file()
            .is_none_or(|home| home.is_builtin(db));
    if is_unlisted && let Some(place) = Destination::of_symbol(db, searched.symbol) {
        let declaration = Reference {
            file: place.file,
            range: place.name,
            is_declaration: true,
        };
        found.insert(0, declaration);
    }
    found
}

pub(crate) fn highlights(db: &dyn Db, file: File, offset: TextSize) -> Vec<Reference> {
    // Every `=` of a file lit up would only distract.
    let occurrence = Names::new(db, file).name_at(offset);
    if occurrence.is_none_or(|it| it.referent.is_operator()) {
        return Vec::new();
    }

    let searched = SearchedName::at(db, file, offset);
    searched.map_or(Vec::new(), |it| it.uses(db, &[file]))
}
