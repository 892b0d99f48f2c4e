//! Finds what a property or an operation is for each class. Each feature has a query of its own.

use std::borrow::Cow;
use std::sync::Arc;

use ocl_model::Purity;
use ocl_semantics::{ClassId, OperationId, PropertyId, PropertyKind, Scope, Type};
use ocl_workspace::{Db, File};
use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Purpose, definitions};
use super::linkage::{Linkage, scope_in};
use crate::program::{BodyPlace, ByClass, Condition, Contract, Implementation, Source};

/// What dispatch needs to know of the whole model.
#[derive(Debug, Default)]
pub(super) struct Hierarchy {
    /// For each class, itself and all that inherit from it, sorted.
    subclasses: Vec<Vec<ClassId>>,
    /// For each property, those that redefine it or lie below it as a union, at any distance.
    parts: FxHashMap<PropertyId, Vec<PropertyId>>,
    pub(super) comparisons: Arc<FxHashMap<ClassId, OperationId>>,
    pub(super) implied_opposites: Arc<FxHashMap<PropertyId, PropertyId>>,
}

#[salsa::tracked(no_eq)]
pub(super) fn hierarchy<'db>(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Hierarchy {
    let scope = scope_in(db, linkage, file);

    let mut subclasses = vec![Vec::new(); scope.model.classes.len()];
    for class in scope.model.class_ids() {
        for ancestor in &scope[class].ancestors {
            subclasses[ancestor.0 as usize].push(class);
        }
    }

    let mut parts = FxHashMap::<_, Vec<_>>::default();
    for part in scope.property_ids() {
        for whole in wholes(scope, part) {
            parts.entry(whole).or_default().push(part);
        }
    }

    Hierarchy {
        subclasses,
        parts,
        comparisons: Arc::new(comparisons(scope)),
        implied_opposites: Arc::new(implied_opposites(scope)),
    }
}

/// For each one-way reference, the property that leads back along it.
pub fn implied_opposites(scope: &Scope) -> FxHashMap<PropertyId, PropertyId> {
    let mut opposites = FxHashMap::default();
    for id in scope.property_ids() {
        if scope[id].kind == PropertyKind::ImplicitOpposite
            && let Some(reference) = scope[id].opposite
        {
            opposites.insert(reference, id);
        }
    }
    opposites
}

/// Whether this is an operation of Ecore's `EObject`, which EMF carries out for every object.
pub fn is_reflective(scope: &Scope, operation: OperationId) -> bool {
    let owner = scope[operation].owner.as_class();
    owner
        .is_some_and(|class| scope[class].name == "EObject" && *scope[class].container == ["ecore"])
}

/// The properties that `part` redefines, and the unions that it lies below.
fn wholes(scope: &Scope, part: PropertyId) -> Vec<PropertyId> {
    if scope[part].subsets.is_empty() && scope[part].redefines.is_empty() {
        return Vec::new();
    }

    let mut reached = vec![part];
    let mut next = 0;
    while let Some(&id) = reached.get(next) {
        for &whole in scope[id].subsets.iter().chain(&scope[id].redefines) {
            if !reached.contains(&whole) {
                reached.push(whole);
            }
        }
        next += 1;
    }

    reached.retain(|&id| id != part && (scope[id].is_union || scope.model.redefines(part, id)));
    reached
}

fn comparisons(scope: &Scope) -> FxHashMap<ClassId, OperationId> {
    let mut comparisons = FxHashMap::default();
    for name in ["compareTo", "<"] {
        if scope.owners_of(name).next().is_none() {
            continue;
        }
        for class in scope.model.class_ids() {
            let ty = Type::class(class);
            let mut named = scope.operations_named(&ty, name);
            if let Some(operation) = named.find(|&id| scope[id].parameters.len() == 1) {
                comparisons.entry(class).or_insert(operation);
            }
        }
    }
    comparisons
}

#[salsa::tracked]
pub(super) fn sources<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    file: File,
    property: PropertyId,
) -> ByClass<Source<BodyPlace>> {
    let dispatch = Dispatch::new(db, linkage, file);
    let classes = dispatch.classes_of(&dispatch.scope[property].owner);
    ByClass::new(&classes, |class| dispatch.source(class, property))
}

#[salsa::tracked]
pub(super) fn implementations<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    file: File,
    operation: OperationId,
) -> ByClass<Implementation<BodyPlace>> {
    let dispatch = Dispatch::new(db, linkage, file);
    let classes = dispatch.classes_of(&dispatch.scope[operation].owner);
    ByClass::new(&classes, |class| dispatch.implementation(class, operation))
}

#[salsa::tracked]
pub(super) fn contracts<'db>(
    db: &'db dyn Db,
    linkage: Linkage<'db>,
    file: File,
    operation: OperationId,
) -> ByClass<Contract<BodyPlace>> {
    let dispatch = Dispatch::new(db, linkage, file);
    let classes = dispatch.classes_of(&dispatch.scope[operation].owner);
    ByClass::new(&classes, |class| Contract {
        preconditions: dispatch.conditions(class, operation, Purpose::Precondition),
        postconditions: dispatch.conditions(class, operation, Purpose::Postcondition),
        called: dispatch.conditions(class, operation, Purpose::Called),
    })
}

#[derive(Clone, Copy)]
pub(super) struct Dispatch<'db> {
    pub(super) scope: &'db Arc<Scope>,
    pub(super) definitions: &'db Definitions,
    pub(super) hierarchy: &'db Hierarchy,
}

impl<'db> Dispatch<'db> {
    pub(super) fn new(db: &'db dyn Db, linkage: Linkage<'db>, file: File) -> Dispatch<'db> {
        Dispatch {
            scope: scope_in(db, linkage, file),
            definitions: definitions(db, linkage),
            hierarchy: hierarchy(db, linkage, file),
        }
    }

    /// The classes that have the features of a type, sorted.
    fn classes_of(&self, owner: &Type) -> Cow<'db, [ClassId]> {
        if let Some(class) = owner.as_class() {
            return Cow::Borrowed(&self.hierarchy.subclasses[class.0 as usize]);
        }

        let all = self.scope.model.class_ids();
        all.filter(|&class| self.scope.conforms(&Type::class(class), owner))
            .collect()
    }

    /// Of the bodies for these purposes, the one whose context is nearest to the class.
    pub(super) fn nearest_body(
        &self,
        class: Option<ClassId>,
        purposes: impl IntoIterator<Item = Purpose>,
    ) -> Option<BodyPlace> {
        let mut nearest: Option<(usize, BodyPlace)> = None;

        for definition in purposes.into_iter().flat_map(|it| self.definitions.of(it)) {
            let distance = match class.zip(definition.class) {
                Some((class, context)) => {
                    let ancestors = &self.scope[class].ancestors;
                    ancestors.iter().position(|&it| it == context)
                }
                None => Some(usize::MAX),
            };
            if let Some(distance) = distance
                && nearest.is_none_or(|(least, _)| distance < least)
            {
                nearest = Some((distance, definition.written.body));
            }
        }

        nearest.map(|(_, body)| body)
    }

    pub(super) fn source(&self, class: Option<ClassId>, property: PropertyId) -> Source<BodyPlace> {
        let scope = self.scope;
        let info = &scope[property];
        let ty = class.map_or(info.owner.clone(), Type::class);

        let overrides = |&id: &PropertyId| scope.defines_property(id, property);
        let overriding = scope.properties_named(&ty, &info.name).filter(overrides);
        let derivations = overriding.chain([property]).map(Purpose::Derivation);
        if let Some(body) = self.nearest_body(class, derivations) {
            return Source::Derived(body);
        }

        if let Some(opposite) = info.opposite
            && let [_, ..] = self.definitions.of(Purpose::Derivation(opposite))
        {
            return Source::Inverse(opposite);
        }

        let Some(possible) = self.hierarchy.parts.get(&property) else {
            return Source::Stored;
        };
        let mut parts = scope.properties_of(&ty);
        parts.retain(|id| possible.binary_search(id).is_ok());
        if parts.is_empty() {
            Source::Stored
        } else {
            Source::Merged(parts.into())
        }
    }

    /// The operation and all that it overrides, or that override it, in this class.
    fn versions(&self, class: Option<ClassId>, operation: OperationId) -> Vec<OperationId> {
        let owner = &self.scope[operation].owner;
        let ty = class.map_or(owner.clone(), Type::class);
        self.scope.operation_versions(&ty, operation)
    }

    fn implementation(
        &self,
        class: Option<ClassId>,
        operation: OperationId,
    ) -> Implementation<BodyPlace> {
        if self.scope[operation].purity == Purity::Constructor {
            return Implementation::Constructor;
        }

        let versions = self.versions(class, operation).into_iter();
        match self.nearest_body(class, versions.map(Purpose::Implementation)) {
            Some(body) => Implementation::Body(body),
            None => Implementation::Missing,
        }
    }

    fn conditions(
        &self,
        class: Option<ClassId>,
        operation: OperationId,
        purpose: fn(OperationId) -> Purpose,
    ) -> Vec<Condition<BodyPlace>> {
        let mut conditions = Vec::new();
        for version in self.versions(class, operation) {
            for definition in self.definitions.of(purpose(version)) {
                let applies = match class.zip(definition.class) {
                    Some((class, context)) => self.scope.model.is_subclass(class, context),
                    None => true,
                };
                if applies {
                    conditions.push(definition.written);
                }
            }
        }
        conditions
    }
}
