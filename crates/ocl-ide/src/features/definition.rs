//! Where a name is declared, and where its type is.

use ocl_semantics::{ClassId, Target, Type, library};
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, ResolvedImport};

use crate::support::destination::Destination;
use crate::support::occurrences::{Local, LocalPlace, Names, Referent};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Jump {
    /// The name under the cursor.
    pub from: TextRange,
    /// Never empty.
    pub to: Vec<Destination>,
}

pub(crate) fn definition(db: &dyn Db, file: File, offset: TextSize) -> Option<Jump> {
    let names = Names::new(db, file);
    let occurrence = names.name_at(offset)?;
    let to = match &occurrence.referent {
        Referent::Import(index) => imported(names, &names.scope.imports[*index])?,
        // Nothing declares `self` and `result`, so their class is the nearest thing to show.
        Referent::Local(Local {
            place: LocalPlace::Implied(..),
            ty,
            ..
        }) => {
            return jump(occurrence.range, declarations_of(names, ty));
        }
        referent => Destination::of_symbol(db, referent.symbol(names.scope)?)?,
    };
    jump(occurrence.range, vec![to])
}

/// The imported file's outermost package, or else its start.
fn imported(names: Names<'_>, import: &ResolvedImport) -> Option<Destination> {
    let file = import.target?;
    let mut packages = names.scope.model.packages.iter();
    let package = packages.find(|package| package.origin.file == file);
    let declaration = package.and_then(|package| Destination::of_origin(names.db, package.origin));
    Some(declaration.unwrap_or(Destination::of_name(file, TextRange::default())))
}

pub(crate) fn type_definition(db: &dyn Db, file: File, offset: TextSize) -> Option<Jump> {
    let names = Names::new(db, file);
    let spot = names.at(offset)?;
    jump(spot.range, declarations_of(names, &spot.ty(names.scope)?))
}

fn jump(from: TextRange, to: Vec<Destination>) -> Option<Jump> {
    (!to.is_empty()).then_some(Jump { from, to })
}

/// The classes in a type, or else the library's type of its elements.
fn declarations_of(names: Names<'_>, ty: &Type) -> Vec<Destination> {
    let mut classes = Vec::new();
    add_classes(ty, &mut classes);
    let mut targets: Vec<Target> = classes.into_iter().map(Target::Class).collect();
    if targets.is_empty() {
        let name = ty.denoted().unwrap_or(ty).flattened().library_name();
        let declared = name.and_then(|name| library().type_named(name));
        targets.extend(declared.map(Target::LibraryType));
    }

    let destination = |target| {
        let symbol = Referent::Element(target).symbol(names.scope)?;
        Destination::of_symbol(names.db, symbol)
    };
    targets.into_iter().filter_map(destination).collect()
}

fn add_classes(ty: &Type, classes: &mut Vec<ClassId>) {
    for class in ty.classes() {
        if !classes.contains(class) {
            classes.push(*class);
        }
    }
    match ty {
        Type::Collection(_, inner) | Type::Meta(inner) => add_classes(inner, classes),
        Type::Map(entry) => {
            add_classes(&entry.0, classes);
            add_classes(&entry.1, classes);
        }
        Type::Tuple(parts) => parts.iter().for_each(|(_, ty)| add_classes(ty, classes)),
        Type::Class(_, Some(arguments)) => arguments.iter().for_each(|ty| add_classes(ty, classes)),
        _ => {}
    }
}
