//! Hashes a scope's declarations without their ids, so that two scopes can be compared name by name.
//!
//! The structures are taken apart in full, so that the compiler points here when one gets a new field.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ocl_model::Name;
use rustc_hash::{FxHashMap, FxHasher};

use crate::{
    AssociationId, ClassId, ClassInfo, OperationId, OperationInfo, ParameterInfo, PropertyId,
    PropertyInfo, PropertyKind, Scope, StateId, Target, Type, TypeParameter,
};

pub(crate) struct Digests {
    /// Of the classes with each name: their own features, and where their subclasses stand in the hierarchy.
    pub(crate) classes: FxHashMap<Name, u64>,
    /// Of the associations and literals with each name.
    pub(crate) other_names: FxHashMap<Name, u64>,
    /// Of what belongs to no class.
    pub(crate) rest: u64,
}

impl Digests {
    pub(crate) fn of(scope: &Scope) -> Digests {
        let model = &scope.model;
        let keys: Vec<u64> = model.class_ids().map(|id| class_key(scope, id)).collect();
        let start = Digest {
            scope,
            keys: &keys,
            hasher: FxHasher::default(),
        };

        let mut classes = vec![start.clone(); keys.len()];
        let mut rest = start.clone();
        for id in model.class_ids() {
            classes[id.0 as usize].class(id);

            let mut position = start.clone();
            position.position(id);
            for &ancestor in &scope[id].ancestors {
                classes[ancestor.0 as usize].add(position.finish());
            }
        }
        for id in scope.property_ids() {
            owners_digest(&scope[id].owner, &mut classes, &mut rest).property(id);
        }
        for id in scope.operation_ids() {
            owners_digest(&scope[id].owner, &mut classes, &mut rest).operation(id);
        }
        rest.packages();

        let mut digests = Digests {
            classes: FxHashMap::default(),
            other_names: FxHashMap::default(),
            rest: rest.finish(),
        };
        for (index, class) in model.classes.iter().enumerate() {
            combine(&mut digests.classes, &class.name, classes[index].finish());
            for (literal, _) in &class.literals {
                combine(&mut digests.other_names, literal, keys[index]);
            }
        }
        for (association, id) in model.associations.iter().zip(0..) {
            let mut digest = start.clone();
            digest.association(AssociationId(id));
            combine(&mut digests.other_names, &association.name, digest.finish());
        }
        digests
    }
}

fn owners_digest<'d, 'a>(
    owner: &Type,
    classes: &'d mut [Digest<'a>],
    rest: &'d mut Digest<'a>,
) -> &'d mut Digest<'a> {
    match owner.as_class() {
        Some(class) => &mut classes[class.0 as usize],
        None => rest,
    }
}

fn combine(digests: &mut FxHashMap<Name, u64>, name: &Name, digest: u64) {
    let combined = digests.entry(name.clone()).or_default();
    let mut hasher = FxHasher::default();
    (*combined, digest).hash(&mut hasher);
    *combined = hasher.finish();
}

/// Tells a class from the others, in any scope.
fn class_key(scope: &Scope, id: ClassId) -> u64 {
    let class = &scope[id];
    let namesakes = scope.model.classes_named(&class.name);
    let rank = namesakes.partition_point(|&other| other < id);

    let mut hasher = FxHasher::default();
    (&class.name, &class.container, class.origin.file, rank).hash(&mut hasher);
    hasher.finish()
}

/// Gives the same hash for the same type in any scope.
pub(crate) fn hash_type(scope: &Scope, ty: &Type) -> u64 {
    let mut digest = Digest {
        scope,
        keys: &[],
        hasher: FxHasher::default(),
    };
    digest.ty(ty);
    digest.finish()
}

#[derive(Clone)]
struct Digest<'a> {
    scope: &'a Scope,
    /// The [`class_key`]s, if they are worth working out beforehand.
    keys: &'a [u64],
    hasher: FxHasher,
}

impl Digest<'_> {
    fn finish(&self) -> u64 {
        self.hasher.finish()
    }

    fn add(&mut self, value: impl Hash) {
        value.hash(&mut self.hasher);
    }

    fn each<T>(&mut self, items: &[T], mut add: impl FnMut(&mut Self, &T)) {
        self.add(items.len());
        for item in items {
            add(self, item);
        }
    }

    fn class_keys(&mut self, ids: &[ClassId]) {
        self.each(ids, |this, &id| {
            let known = this.keys.get(id.0 as usize).copied();
            this.add(known.unwrap_or_else(|| class_key(this.scope, id)));
        });
    }

    fn ty(&mut self, ty: &Type) {
        self.add(std::mem::discriminant(ty));
        match ty {
            Type::Class(id, arguments) => {
                self.class_keys(&[*id]);
                let arguments = arguments.as_deref().map_or(&[][..], Vec::as_slice);
                self.each(arguments, Self::ty);
            }
            Type::Several(ids) => self.class_keys(ids),
            Type::Collection(kind, element) => {
                self.add(kind);
                self.ty(element);
            }
            Type::Map(entry) => {
                self.ty(&entry.0);
                self.ty(&entry.1);
            }
            Type::Tuple(parts) => self.each(parts, |this, (name, ty)| {
                this.add(name);
                this.ty(ty);
            }),
            Type::Meta(named) => self.ty(named),
            Type::Parameter(parameter) => self.type_parameter(parameter),
            _ => {}
        }
    }

    fn type_parameter(&mut self, parameter: &Arc<TypeParameter>) {
        self.add(&parameter.name);
        self.ty(&parameter.bound);
    }

    fn parameter(&mut self, parameter: &ParameterInfo) {
        self.add(&parameter.name);
        self.ty(&parameter.ty);
    }

    /// What decides whether two classes can have an object in common.
    fn position(&mut self, id: ClassId) {
        let class = &self.scope[id];
        self.add((class.kind, class.is_abstract, class.is_open));
        self.class_keys(&class.ancestors);
    }

    fn class(&mut self, id: ClassId) {
        let ClassInfo {
            // The class's key, its position and its features have these.
            name: _,
            origin: _,
            container: _,
            kind: _,
            is_abstract: _,
            ancestors: _,
            is_open: _,
            properties: _,
            operations: _,
            // Only instance files need these.
            is_boxed: _,
            literal_texts: _,
            xml_name: _,
            package,
            notation,
            type_parameters,
            supertypes,
            literals,
            state_machines,
            association,
        } = &self.scope[id];

        self.add((package, notation));
        self.each(type_parameters, Self::type_parameter);
        self.each(supertypes, Self::ty);
        self.each(literals, |this, (name, _)| this.add(name));
        self.each(state_machines, |this, &id| this.state(id));
        self.each(association.as_slice(), |this, &id| this.association(id));
    }

    fn state(&mut self, id: StateId) {
        let state = &self.scope[id];
        self.add((&state.name, state.kind));
        self.each(&state.children, |this, &child| this.state(child));
    }

    fn association(&mut self, id: AssociationId) {
        let association = &self.scope[id];
        self.add(&association.name);
        self.class_keys(association.class.as_slice());
        self.each(&association.ends, |this, end| {
            this.add((&end.name, &end.multiplicity));
            this.class_keys(end.class.as_slice());
            this.each(&end.roles, |this, &role| {
                this.each(&this.scope[role].qualifiers, Self::parameter);
            });
        });
    }

    /// With those that it refers to, which may belong to other classes.
    fn property(&mut self, id: PropertyId) {
        let property = &self.scope[id];
        self.property_alone(property);
        for related in [
            property.opposite.as_slice(),
            &property.subsets,
            &property.redefines,
        ] {
            self.each(related, |this, &id| this.property_alone(&this.scope[id]));
        }

        match property.kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => {
                self.add((from, end));
                self.association(association);
            }
            PropertyKind::Links {
                association,
                from: end,
            }
            | PropertyKind::LinkEnd { association, end } => {
                self.add(end);
                self.association(association);
            }
            PropertyKind::Declared | PropertyKind::Defined | PropertyKind::ImplicitOpposite => {}
        }
    }

    fn property_alone(&mut self, property: &PropertyInfo) {
        let PropertyInfo {
            opposite: _,
            subsets: _,
            redefines: _,
            xml_form: _,
            is_shared: _,
            name,
            origin,
            owner,
            kind,
            ty,
            element,
            multiplicity,
            has_default_name,
            is_second_name,
            is_foreign,
            access,
            is_static,
            is_derived,
            is_union,
            is_read_only,
            is_frozen,
            is_composite,
            is_id,
            qualifiers,
            default_literal,
            starts_at_zero,
            is_volatile,
        } = property;

        self.add((name, origin.file, std::mem::discriminant(kind)));
        self.add((multiplicity, access, default_literal));
        self.add(
            [
                *has_default_name,
                *is_second_name,
                *is_foreign,
                *is_static,
                *is_derived,
                *is_union,
                *is_read_only,
                *is_frozen,
                *is_composite,
                *is_id,
                *starts_at_zero,
                *is_volatile,
            ]
            .map(u8::from),
        );
        self.ty(owner);
        self.ty(ty);
        self.ty(element);
        self.each(qualifiers, Self::parameter);
    }

    fn operation(&mut self, id: OperationId) {
        let OperationInfo {
            name,
            origin,
            owner,
            type_parameters,
            parameters,
            result,
            visibility,
            is_static,
            purity,
            is_defined,
        } = &self.scope[id];

        self.add((name, origin.file, visibility, is_static, purity, is_defined));
        self.ty(owner);
        self.each(type_parameters, Self::type_parameter);
        self.each(parameters, Self::parameter);
        self.each(result.as_slice(), Self::ty);
    }

    fn packages(&mut self) {
        let model = &self.scope.model;
        for package in &model.packages {
            self.add((
                &package.path,
                package.origin.file,
                &package.ns_uri,
                &package.ns_prefix,
            ));
        }
        for (importer, imported) in &model.package_imports {
            self.add(importer);
            match *imported {
                Target::Package(id) => self.add(id),
                Target::Class(id) => self.class_keys(&[id]),
                _ => {}
            }
        }
        for merge in &model.merges {
            self.add(merge);
        }
        self.add(model.uml_metamodel);
        self.class_keys(model.root_class.as_slice());
    }
}
