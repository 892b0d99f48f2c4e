//! Finds what a property or an operation is for the class that an object really has.

use std::rc::Rc;

use ocl_semantics::{ClassId, OperationId, PropertyId, PropertyKind, Type};
use rustc_hash::FxHashMap;

use crate::machine::Machine;
use crate::world::{BodyRef, Program, Role, bodies_by_role};

/// Where a property's value comes from.
#[derive(Clone)]
pub(crate) enum Source<'a> {
    /// The object's own slot or links.
    Stored,
    Derived(Program<'a>),
    /// The objects whose derived opposite leads here.
    Inverse(PropertyId),
    /// What is stored, and the values of the properties that redefine it or make up its union.
    Merged(Rc<[PropertyId]>),
}

#[derive(Default)]
pub(crate) struct Dispatch<'a> {
    properties: FxHashMap<(Option<ClassId>, PropertyId), Source<'a>>,
    operations: FxHashMap<(Option<ClassId>, OperationId), Option<Program<'a>>>,
    implied_opposites: Option<FxHashMap<PropertyId, PropertyId>>,
    initial_values: FxHashMap<ClassId, Rc<[(PropertyId, Program<'a>)]>>,
}

impl<'a> Machine<'a> {
    pub(crate) fn bodies_in(&self, role: Role) -> &'a [(Option<ClassId>, BodyRef)] {
        bodies_by_role(self.db, self.world)
            .get(&role)
            .map_or(&[], Vec::as_slice)
    }

    pub(crate) fn program(&self, body: BodyRef) -> Program<'a> {
        Program::of(self.db, self.world, body.id(self.db))
    }

    /// Of the bodies in these roles, the one whose context is nearest to the class.
    pub(crate) fn nearest_body(
        &self,
        class: Option<ClassId>,
        roles: impl IntoIterator<Item = Role>,
    ) -> Option<Program<'a>> {
        let distance = |context: Option<ClassId>| match class.zip(context) {
            Some((class, context)) => self.code.scope[class]
                .ancestors
                .iter()
                .position(|&it| it == context),
            None => Some(usize::MAX),
        };
        let bodies = roles.into_iter().flat_map(|role| self.bodies_in(role));
        let (_, body) = bodies
            .filter_map(|&(context, body)| Some((distance(context)?, body)))
            .min_by_key(|it| it.0)?;
        Some(self.program(body))
    }

    pub(crate) fn source_of(&mut self, class: Option<ClassId>, property: PropertyId) -> Source<'a> {
        if let Some(source) = self.dispatch.properties.get(&(class, property)) {
            return source.clone();
        }
        let source = self.find_source(class, property);
        self.dispatch
            .properties
            .insert((class, property), source.clone());
        source
    }

    fn find_source(&self, class: Option<ClassId>, property: PropertyId) -> Source<'a> {
        let (scope, info) = (self.code.scope, &self.code.scope[property]);
        let ty = class.map_or(info.owner.clone(), Type::class);
        let overrides = |&id: &PropertyId| {
            let is_open = |kind| matches!(kind, PropertyKind::Defined | PropertyKind::Declared);
            is_open(info.kind)
                && scope[id].kind == PropertyKind::Defined
                && scope.conforms(&scope[id].ty, &info.ty)
        };
        let same = scope
            .properties_named(&ty, &info.name)
            .filter(overrides)
            .chain([property]);
        if let Some(program) = self.nearest_body(class, same.map(Role::Derivation)) {
            return Source::Derived(program);
        }
        let is_derived = |id: &PropertyId| !self.bodies_in(Role::Derivation(*id)).is_empty();
        if let Some(opposite) = info.opposite.filter(is_derived) {
            return Source::Inverse(opposite);
        }
        let mut parts = scope.properties_of(&ty);
        parts.retain(|&id| id != property && self.feeds(id, property));
        if parts.is_empty() {
            Source::Stored
        } else {
            Source::Merged(parts.into())
        }
    }

    /// Whether `part` redefines `whole`, or lies below it as a union, at any distance.
    fn feeds(&self, part: PropertyId, whole: PropertyId) -> bool {
        let scope = self.code.scope;
        let (mut reached, mut next) = (vec![part], 0);
        while let Some(&id) = reached.get(next) {
            let subsets = scope[id].subsets.iter().filter(|_| scope[whole].is_union);
            let above: Vec<_> = subsets
                .chain(&scope[id].redefines)
                .filter(|it| !reached.contains(it))
                .collect();
            reached.extend(above);
            next += 1;
        }
        reached.contains(&whole)
    }

    /// The operation and all that it overrides, or that override it, in this class.
    pub(crate) fn versions(
        &self,
        class: Option<ClassId>,
        operation: OperationId,
    ) -> Vec<OperationId> {
        let (scope, info) = (self.code.scope, &self.code.scope[operation]);
        let ty = class.map_or(info.owner.clone(), Type::class);
        let is_version = |&id: &OperationId| {
            let (own, other) = (&info.parameters, &scope[id].parameters);
            let is_generic = |ty: &Type| matches!(ty.flattened(), Type::Parameter(_));
            // A dialect without overloads lets an override widen its parameters.
            let is_same = |a: &Type, b: &Type| {
                a == b
                    || is_generic(a)
                    || scope[id]
                        .owner
                        .as_class()
                        .is_some_and(|it| scope[it].is_use_notation)
            };
            id != operation
                && own.len() == other.len()
                && own.iter().zip(other).all(|(a, b)| is_same(&a.ty, &b.ty))
        };
        [operation]
            .into_iter()
            .chain(scope.operations_named(&ty, &info.name).filter(is_version))
            .collect()
    }

    pub(crate) fn implementation(
        &mut self,
        class: Option<ClassId>,
        operation: OperationId,
    ) -> Option<Program<'a>> {
        if let Some(&program) = self.dispatch.operations.get(&(class, operation)) {
            return program;
        }
        let program = self.nearest_body(
            class,
            self.versions(class, operation)
                .into_iter()
                .map(Role::Implementation),
        );
        self.dispatch.operations.insert((class, operation), program);
        program
    }

    /// The way back along a reference, whether the model declares or only implies it.
    pub(crate) fn opposite_of(&mut self, property: PropertyId) -> Option<PropertyId> {
        let scope = self.code.scope;
        let implied = self.dispatch.implied_opposites.get_or_insert_with(|| {
            let implied = scope
                .property_ids()
                .filter(|&id| scope[id].kind == PropertyKind::ImplicitOpposite);
            implied
                .filter_map(|id| Some((scope[id].opposite?, id)))
                .collect()
        });
        scope[property]
            .opposite
            .or_else(|| implied.get(&property).copied())
    }

    /// A supertype's come first, since a subclass's may read them.
    pub(crate) fn initial_values(&mut self, class: ClassId) -> Rc<[(PropertyId, Program<'a>)]> {
        if let Some(known) = self.dispatch.initial_values.get(&class) {
            return known.clone();
        }
        let scope = self.code.scope;
        let properties = scope[class]
            .ancestors
            .iter()
            .rev()
            .flat_map(|&it| &scope[it].properties);
        let initial =
            |&id: &PropertyId| Some((id, self.nearest_body(Some(class), [Role::Initial(id)])?));
        let found: Rc<[_]> = properties
            .filter(|&&id| !scope[id].is_static)
            .filter_map(initial)
            .collect();
        self.dispatch.initial_values.insert(class, found.clone());
        found
    }
}
