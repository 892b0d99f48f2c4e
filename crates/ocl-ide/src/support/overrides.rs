//! The declarations that must share one name: overrides, redefinitions, and a constructor with its data type.

use std::sync::Arc;

use ocl_model::{Name, Purity};
use ocl_semantics::{ClassId, OperationInfo, ParameterInfo, Scope, Target, scope};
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
        let mut members = FxHashSet::from_iter([symbol]);
        let (mut files, mut rest) = (Vec::new(), searched.to_vec());
        let (mut pairs, mut models) = (Vec::new(), FxHashSet::default());
        loop {
            let homes: FxHashSet<Option<File>> =
                members.iter().map(|member| member.file()).collect();
            let is_near = |file: &mut File| {
                homes
                    .iter()
                    .any(|home| home.is_none_or(|home| sees(db, *file, home)))
            };
            let added: Vec<File> = rest.extract_if(.., is_near).collect();
            if added.is_empty() {
                files.sort_by_key(|file: &File| file.path(db));
                return Family {
                    name: name.into(),
                    members,
                    files,
                };
            }
            for scope in added
                .iter()
                .filter(|_| matches!(symbol, Symbol::Declared(..)))
                .map(|&it| scope(db, it))
            {
                if models.insert(Arc::as_ptr(&scope.model)) || defines(scope, name) {
                    pairs.extend(ties(scope, name));
                }
            }
            close(&mut members, &mut pairs);
            files.extend(added);
        }
    }

    pub(crate) fn has(&self, scope: &Scope, referent: &Referent) -> bool {
        referent
            .symbol(scope)
            .is_some_and(|symbol| self.members.contains(&symbol))
    }
}

fn defines(scope: &Scope, name: &str) -> bool {
    let model = &scope.model;
    scope
        .property_ids()
        .skip(model.properties.len())
        .any(|id| scope[id].name == name)
        || scope
            .operation_ids()
            .skip(model.operations.len())
            .any(|id| scope[id].name == name)
}

fn close(members: &mut FxHashSet<Symbol>, pairs: &mut Vec<[Symbol; 2]>) {
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, pairs.len()) != pairs.len() {
        pairs.retain(|pair| {
            let is_tied = pair.iter().any(|it| members.contains(it));
            members.extend(pair.iter().filter(|_| is_tied));
            !is_tied
        });
    }
}

/// The pairs of declarations with this name that belong together.
pub(crate) fn ties(scope: &Scope, name: &str) -> Vec<[Symbol; 2]> {
    let mut pairs = Vec::new();
    let (property, operation) = (
        |id| Referent::Element(Target::Property(id)),
        |id| Referent::Element(Target::Operation(id)),
    );
    for owner in scope.owners_of(name).collect::<FxHashSet<_>>() {
        let properties = scope
            .properties_named(owner, name)
            .filter(|&id| !scope[id].has_default_name);
        for own in properties.clone().filter(|&id| scope[id].owner == *owner) {
            let hidden = properties.clone().filter(|&id| scope[id].owner != *owner);
            pairs.extend(hidden.map(|id| [property(own), property(id)]));
        }
        let operations = scope.operations_named(owner, name);
        for own in operations.clone().filter(|&id| scope[id].owner == *owner) {
            let overridden = operations
                .clone()
                .filter(|&id| overrides(scope, &scope[own], &scope[id]));
            pairs.extend(overridden.map(|id| [operation(own), operation(id)]));
        }
    }
    for id in scope
        .operation_ids()
        .filter(|&id| scope[id].purity == Purity::Constructor)
    {
        let constructor = &scope[id];
        let class = constructor
            .owner
            .as_class()
            .filter(|_| constructor.name == name);
        pairs.extend(class.map(|class| [operation(id), Referent::Element(Target::Class(class))]));
        let index = constructor.parameters.iter().position(|it| it.name == name);
        let parameter = index.map(|index| Referent::Parameter(Target::Operation(id), index as u32));
        pairs.extend(parameter.and_then(|it| {
            Some([
                it,
                property(scope.property_named(&constructor.owner, name)?),
            ])
        }));
    }
    pairs
        .into_iter()
        .filter_map(|[a, b]| Some([a.symbol(scope)?, b.symbol(scope)?]))
        .collect()
}

fn overrides(scope: &Scope, own: &OperationInfo, inherited: &OperationInfo) -> bool {
    // USE notation has no overloading.
    let is_by_name = own
        .owner
        .as_class()
        .is_some_and(|class| scope[class].is_use_notation)
        && !own.is_defined;
    let is_same = |(own_parameter, other): (&ParameterInfo, &ParameterInfo)| {
        is_by_name
            || own_parameter.ty == scope.feature_type(&own.owner, &inherited.owner, &other.ty)
    };
    own.owner != inherited.owner
        && own.parameters.len() == inherited.parameters.len()
        && own
            .parameters
            .iter()
            .zip(&inherited.parameters)
            .all(is_same)
}

/// The class that a property with no name of its own is named after.
pub(crate) fn namesake(scope: &Scope, referent: &Referent) -> Option<ClassId> {
    let Referent::Element(Target::Property(id)) = referent else {
        return None;
    };
    scope[*id]
        .element
        .as_class()
        .filter(|_| scope[*id].has_default_name)
}
