//! The names in a file's declarations, by unit. Typing in a constraint leaves this index as it is.

use ocl_model::Site;
use ocl_semantics::{AssociationId, PackageId, Scope, StateId, Target, imported_names, scope};
use ocl_workspace::{Db, File, Origin, declaring_positions, declaring_units, document};

use super::symbol::parameters;
use super::{Referent, Usage};

/// What the sites of the unit at this index stand for.
pub(super) fn of_unit(db: &dyn Db, file: File, index: usize) -> Vec<(Site, Referent, Usage)> {
    let unit = document(db, file).units.get(index);
    if unit.is_none_or(|placed| placed.unit.declarations.is_empty()) {
        return Vec::new();
    }

    let position = declaring_positions(db, file).binary_search(&index).ok();
    let sites = position.and_then(|position| by_unit(db, file).get(position));
    sites.cloned().unwrap_or_default()
}

#[salsa::tracked(no_eq)]
fn by_unit(db: &dyn Db, file: File) -> Vec<Vec<(Site, Referent, Usage)>> {
    let scope = scope(db, file);
    let mut units = vec![Vec::new(); declaring_units(db, file).len()];
    let mut add = |origin: Option<Origin>, referent, usage| {
        if let Some(origin) = origin
            && origin.file == file
            && let Some(unit) = units.get_mut(origin.unit as usize)
        {
            unit.push((origin.site, referent, usage));
        }
    };

    for target in declared(scope) {
        add(
            scope.origin(target),
            Referent::Element(target),
            Usage::Declaration,
        );
        for (parameter, index) in parameters(scope, target).iter().zip(0..) {
            add(
                Some(parameter.origin),
                Referent::Parameter(target, index),
                Usage::Declaration,
            );
        }
    }
    for (index, import) in scope.imports.iter().enumerate() {
        add(Some(import.origin), Referent::Import(index), Usage::Name);
    }

    let imported = imported_names(scope).mentions;
    let mentions = scope.model.mentions.iter().chain(&scope.defined.mentions);
    for &(origin, target) in mentions.chain(&imported) {
        add(Some(origin), Referent::Element(target), Usage::Name);
    }
    for &(origin, target) in &scope.model.links {
        add(Some(origin), Referent::Element(target), Usage::Link);
    }
    units
}

/// Everything in the scope whose name a declaration spells.
fn declared(scope: &Scope) -> Vec<Target> {
    let model = &scope.model;
    let ids = |count: usize| 0..count as u32;

    let mut targets = Vec::new();
    targets.extend(ids(model.packages.len()).map(|id| Target::Package(PackageId(id))));
    targets.extend(model.class_ids().map(Target::Class));
    for class in model.class_ids() {
        targets.extend(ids(model[class].literals.len()).map(|it| Target::Literal(class, it)));
    }

    targets.extend(scope.operation_ids().map(Target::Operation));
    let named = scope
        .property_ids()
        .filter(|&id| !scope[id].has_default_name);
    targets.extend(named.map(Target::Property));

    for id in ids(model.associations.len()).map(AssociationId) {
        if model[id].class.is_none() {
            targets.push(Target::Association(id));
        }
    }
    targets.extend(ids(model.states.len()).map(|id| Target::State(StateId(id))));
    for resolved in scope.imports.iter() {
        if let Some(alias) = &resolved.import.alias {
            let site = alias.site;
            targets.push(Target::Alias(Origin {
                site,
                ..resolved.origin
            }));
        }
    }
    targets
}
