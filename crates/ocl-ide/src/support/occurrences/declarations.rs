//! The names in a file's declarations, by unit. Typing in a constraint leaves this index as it is.

use ocl_model::Site;
use ocl_semantics::{
    AssociationId, ClassId, PackageId, Scope, StateId, Target, imported_names, scope,
};
use ocl_workspace::{Db, File, Origin, declaring_positions, declaring_units, document};

use super::{Referent, Usage};

/// What the sites of the unit at this index stand for.
pub(super) fn of_unit(db: &dyn Db, file: File, index: usize) -> Vec<(Site, Referent, Usage)> {
    if document(db, file)
        .units
        .get(index)
        .is_none_or(|placed| placed.unit.declarations.is_empty())
    {
        return Vec::new();
    }
    let position = declaring_positions(db, file).binary_search(&index).ok();
    position
        .and_then(|position| by_unit(db, file).get(position))
        .cloned()
        .unwrap_or_default()
}

#[salsa::tracked(no_eq)]
fn by_unit(db: &dyn Db, file: File) -> Vec<Vec<(Site, Referent, Usage)>> {
    let scope = scope(db, file);
    let mut units = vec![Vec::new(); declaring_units(db, file).len()];
    let mut add = |origin: Origin, referent, usage| {
        if let Some(unit) = units
            .get_mut(origin.unit as usize)
            .filter(|_| origin.file == file)
        {
            unit.push((origin.site, referent, usage));
        }
    };
    for referent in declared(scope) {
        referent
            .origin(scope)
            .into_iter()
            .for_each(|origin| add(origin, referent.clone(), Usage::Declaration));
    }
    for (index, import) in scope.imports.iter().enumerate() {
        add(import.origin, Referent::Import(index), Usage::Name);
    }
    let imported = imported_names(scope).mentions;
    for &(origin, target) in scope
        .model
        .mentions
        .iter()
        .chain(&scope.mentions)
        .chain(&imported)
    {
        add(origin, Referent::Element(target), Usage::Name);
    }
    for &(origin, target) in &scope.model.links {
        add(origin, Referent::Element(target), Usage::Link);
    }
    units
}

/// Everything in the scope whose name a declaration spells.
fn declared(scope: &Scope) -> impl Iterator<Item = Referent> {
    let model = &scope.model;
    let ids = |count: usize| 0..count as u32;
    let literals = move |class: ClassId| {
        ids(model[class].literals.len()).map(move |it| Target::Literal(class, it))
    };
    let aliases = scope.imports.iter().filter_map(|it| {
        Some(Origin {
            site: it.import.alias.as_ref()?.site,
            ..it.origin
        })
    });
    let associations = ids(model.associations.len())
        .map(AssociationId)
        .filter(|&id| model[id].class.is_none());
    let properties = scope
        .property_ids()
        .filter(|&id| !scope[id].has_default_name)
        .map(Target::Property);
    let targets = (ids(model.packages.len())
        .map(PackageId)
        .map(Target::Package))
    .chain(model.class_ids().map(Target::Class))
    .chain(model.class_ids().flat_map(literals))
    .chain(scope.operation_ids().map(Target::Operation))
    .chain(properties)
    .chain(associations.map(Target::Association))
    .chain(ids(model.states.len()).map(StateId).map(Target::State))
    .chain(aliases.map(Target::Alias));
    targets.flat_map(move |target| {
        let parameters = ids(super::parameters(scope, target).len())
            .map(move |it| Referent::Parameter(target, it));
        std::iter::once(Referent::Element(target)).chain(parameters)
    })
}
