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
    let supertypes = &class(db, file, offset)?.supertypes;
    let parents = supertypes.iter().filter_map(Type::as_class);
    let scope = scope(db, file);
    Some(parents.filter_map(|id| item(db, &scope[id])).collect())
}

pub(crate) fn subtypes(
    db: &Database,
    file: File,
    offset: TextSize,
    open: &[File],
) -> Option<Vec<TypeItem>> {
    let ClassInfo { name, origin, .. } = class(db, file, offset)?;
    let mut files = candidates(db, file, Some(origin.file), &Needles::new(&[name]), open);
    if origin.file.is_builtin(db) {
        files.push(origin.file);
    }
    files.retain(|&file| declares_types(db, file) && sees(db, file, origin.file));

    let mut found = Vec::new();
    for file in files {
        let model = &scope(db, file).model;
        for class in model.classes.iter().filter(|it| it.origin.file == file) {
            let mut parents = class.supertypes.iter().filter_map(Type::as_class);
            if parents.any(|id| model[id].origin == *origin) {
                found.extend(item(db, class));
            }
        }
    }
    Some(found)
}
