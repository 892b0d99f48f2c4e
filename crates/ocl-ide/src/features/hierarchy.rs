//! A class's direct supertypes and subtypes.

use ocl_semantics::{ClassInfo, Target, Type, scope};
use ocl_syntax::TextSize;
use ocl_workspace::{Database, Db, File, declares_types};

use crate::features::outline::SymbolKind;
use crate::support::destination::Destination;
use crate::support::occurrences::{Names, Referent};
use crate::support::search::{Needles, candidates, sees};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TypeItem {
    pub name: String,
    pub kind: SymbolKind,
    /// The qualified name of its package.
    pub container: Option<String>,
    pub place: Destination,
}

fn item(db: &dyn Db, class: &ClassInfo) -> Option<TypeItem> {
    Some(TypeItem {
        name: class.name.to_string(),
        kind: class.kind.into(),
        container: (!class.container.is_empty()).then(|| class.container.join("::")),
        place: Destination::of_origin(db, class.origin)?,
    })
}

/// The class that the name stands for, or else the class of its values.
fn class(db: &dyn Db, file: File, offset: TextSize) -> Option<&ClassInfo> {
    let names = Names::new(db, file);
    let id = match names.name_at(offset)?.referent {
        Referent::Element(Target::Class(id)) => id,
        _ => names.at(offset)?.ty(names.scope)?.flattened().as_class()?,
    };
    Some(&names.scope[id])
}

pub(crate) fn class_at(db: &dyn Db, file: File, offset: TextSize) -> Option<TypeItem> {
    item(db, class(db, file, offset)?)
}

pub(crate) fn supertypes(db: &dyn Db, file: File, offset: TextSize) -> Option<Vec<TypeItem>> {
    let parents = class(db, file, offset)?
        .supertypes
        .iter()
        .filter_map(Type::as_class);
    Some(
        parents
            .filter_map(|id| item(db, &scope(db, file)[id]))
            .collect(),
    )
}

pub(crate) fn subtypes(
    db: &Database,
    file: File,
    offset: TextSize,
    open: &[File],
) -> Option<Vec<TypeItem>> {
    let ClassInfo { name, origin, .. } = class(db, file, offset)?;
    let mut files = candidates(db, file, Some(origin.file), &Needles::new(&[name]), open);
    files.extend(Some(origin.file).filter(|home| home.is_builtin(db)));
    let mut found = Vec::new();
    for file in files
        .into_iter()
        .filter(|&file| declares_types(db, file) && sees(db, file, origin.file))
    {
        let model = &scope(db, file).model;
        let is_child = |class: &&ClassInfo| {
            class.origin.file == file
                && class
                    .supertypes
                    .iter()
                    .filter_map(Type::as_class)
                    .any(|id| model[id].origin == *origin)
        };
        found.extend(
            model
                .classes
                .iter()
                .filter(is_child)
                .filter_map(|class| item(db, class)),
        );
    }
    Some(found)
}
