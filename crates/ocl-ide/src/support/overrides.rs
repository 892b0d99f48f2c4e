//! The declarations that must share one name: overrides, redefinitions, and a constructor with its data type.

use std::sync::Arc;

use ocl_model::{Name, Purity};
use ocl_semantics::{ClassId, OperationId, PropertyId, Scope, Target, Type, scope};
use ocl_workspace::{Db, File};
use rustc_hash::FxHashSet;

use crate::support::occurrences::{Referent, Symbol};
use crate::support::search::sees;

pub(crate) struct Family {
    pub(crate) name: Name,
    pub(crate) members: FxHashSet<Symbol>,
    /// The searched files that see a member.
    pub(crate) files: Vec<File>,
}

impl Family {
    /// A subclass in a further file may tie in a supertype from yet another, so this goes on until nothing is new.
    pub(crate) fn gather(db: &dyn Db, symbol: Symbol, name: &str, searched: &[File]) -> Family {
        let mut family = Family {
            name: name.into(),
            members: FxHashSet::from_iter([symbol]),
            files: Vec::new(),
        };
        let mut rest = searched.to_vec();
        let mut pairs = Vec::new();
        let mut models = FxHashSet::default();
        loop {
            let homes: FxHashSet<Option<File>> =
                family.members.iter().map(|it| it.file()).collect();
            let sees_home =
                |file: File, home: Option<File>| home.is_none_or(|it| sees(db, file, it));
            let is_near = |file: &mut File| homes.iter().any(|&home| sees_home(*file, home));
            let added: Vec<File> = rest.extract_if(.., is_near).collect();
            if added.is_empty() {
                family.files.sort_by_key(|file| file.path(db));
                return family;
            }

            if matches!(symbol, Symbol::Declared(..)) {
                for &file in &added {
                    let scope = scope(db, file);
                    if models.insert(Arc::as_ptr(&scope.model)) || has_def_named(scope, name) {
                        pairs.extend(namesake_pairs(scope, name));
                    }
                }
            }
            family.take_in(&mut pairs);
            family.files.extend(added);
        }
    }

    /// Moves every pair that has a member into the family, until none is left.
    fn take_in(&mut self, pairs: &mut Vec<[Symbol; 2]>) {
        loop {
            let count = pairs.len();
            pairs.retain(|pair| {
                let has_member = pair.iter().any(|it| self.members.contains(it));
                if has_member {
                    self.members.extend(pair);
                }
                !has_member
            });
            if pairs.len() == count {
                return;
            }
        }
    }

    pub(crate) fn has(&self, scope: &Scope, referent: &Referent) -> bool {
        let symbol = referent.symbol(scope);
        symbol.is_some_and(|symbol| self.members.contains(&symbol))
    }

    /// The files that declare the members.
    pub(crate) fn homes(&self) -> impl Iterator<Item = File> {
        self.members.iter().filter_map(|member| member.file())
    }
}

fn has_def_named(scope: &Scope, name: &str) -> bool {
    let mut properties = scope.property_ids().skip(scope.model.properties.len());
    let mut operations = scope.operation_ids().skip(scope.model.operations.len());
    properties.any(|id| scope[id].name == name) || operations.any(|id| scope[id].name == name)
}

/// The pairs of declarations with this name that must keep one name.
pub(crate) fn namesake_pairs(scope: &Scope, name: &str) -> Vec<[Symbol; 2]> {
    let mut pairs = Vec::new();
    for owner in scope.owners_of(name).collect::<FxHashSet<_>>() {
        pairs.extend(overriding_pairs(scope, owner, name));
    }
    for id in scope.operation_ids() {
        if scope[id].purity == Purity::Constructor {
            pairs.extend(constructor_pairs(scope, id, name));
        }
    }

    let symbols = |[a, b]: [Referent; 2]| Some([a.symbol(scope)?, b.symbol(scope)?]);
    pairs.into_iter().filter_map(symbols).collect()
}

fn overriding_pairs(scope: &Scope, owner: &Type, name: &str) -> Vec<[Referent; 2]> {
    let mut pairs = Vec::new();
    for own in scope.properties_named(owner, name) {
        if scope[own].owner == *owner && !scope[own].has_default_name {
            let hidden = scope.hidden_properties(own);
            let named = hidden.filter(|&id| !scope[id].has_default_name);
            pairs.extend(named.map(|id| [property(own), property(id)]));
        }
    }
    for own in scope.operations_named(owner, name) {
        if scope[own].owner == *owner {
            let overridden = scope.overridden_operations(own);
            pairs.extend(overridden.map(|id| [operation(own), operation(id)]));
        }
    }
    pairs
}

/// A constructor has its data type's name, and each parameter that of the attribute which it sets.
fn constructor_pairs(scope: &Scope, id: OperationId, name: &str) -> Vec<[Referent; 2]> {
    let constructor = &scope[id];
    let mut pairs = Vec::new();
    if constructor.name == name
        && let Some(class) = constructor.owner.as_class()
    {
        pairs.push([operation(id), Referent::Element(Target::Class(class))]);
    }
    if let Some(index) = constructor.parameters.iter().position(|it| it.name == name)
        && let Some(attribute) = scope.property_named(&constructor.owner, name)
    {
        let parameter = Referent::Parameter(Target::Operation(id), index as u32);
        pairs.push([parameter, property(attribute)]);
    }
    pairs
}

fn property(id: PropertyId) -> Referent {
    Referent::Element(Target::Property(id))
}

fn operation(id: OperationId) -> Referent {
    Referent::Element(Target::Operation(id))
}

/// The class that a property with no name of its own is named after.
pub(crate) fn role_class(scope: &Scope, referent: &Referent) -> Option<ClassId> {
    match *referent {
        Referent::Element(Target::Property(id)) if scope[id].has_default_name => {
            scope[id].element.as_class()
        }
        _ => None,
    }
}
