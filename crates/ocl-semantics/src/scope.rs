//! Everything that the constraints of one file can see: a shared model, and the `def`s on top of it.

mod definitions;
mod digests;
mod display;
mod gaps;
mod generics;
mod overrides;
mod signatures;
mod spelling;
mod subtyping;

use std::ops::Index;
use std::sync::Arc;

use ocl_model::{Format, Name, Notation};
use ocl_syntax::Dialect;
use ocl_workspace::{Db, File, Origin, ResolvedImport, dependencies, dialect};
use rustc_hash::FxHashMap;

pub(crate) use self::definitions::{Definitions, note_repeated_names};
pub(crate) use self::digests::{Digests, hash_type};
use self::gaps::MissingParts;
pub(crate) use self::generics::library_argument;
pub use self::signatures::Bindings;
use crate::ids::{AssociationId, ClassId, OperationId, PackageId, PropertyId, StateId};
use crate::model::{
    AssociationInfo, ClassInfo, Model, Named, OperationInfo, PackageInfo, Place, PropertyInfo,
    StateInfo, Target,
};
use crate::rules::Rules;
use crate::types::Type;

#[derive(Debug)]
pub struct Scope {
    pub file: File,
    /// For the features that write text into the file. Typing asks `notation`.
    pub format: Format,
    pub notation: &'static Notation,
    pub dialect: Dialect,
    pub rules: &'static Rules,
    pub model: Arc<Model>,
    pub imports: Vec<ResolvedImport>,
    /// The files in sight, nearest first.
    pub(crate) seen: Vec<File>,
    /// Part of the model is missing, so an unknown name may be no mistake.
    pub is_incomplete: bool,
    pub(crate) missing: MissingParts,
    pub defined: Arc<Definitions>,
    /// For a script, the objects and variables of the scripts that it opens.
    pub(crate) opened: FxHashMap<Name, Type>,
}

impl Scope {
    /// With no `def`s yet.
    pub(crate) fn new(db: &dyn Db, file: File, seen: &[File], model: Arc<Model>) -> Scope {
        let dependencies = dependencies(db, file);
        let dialect = dialect(db, file);
        Scope {
            file,
            format: file.format(db),
            notation: file.format(db).notation(),
            dialect,
            rules: Rules::of(dialect),
            imports: dependencies.imports.clone(),
            is_incomplete: dependencies.is_incomplete,
            missing: MissingParts::of(db, file, &model),
            model,
            seen: seen.to_vec(),
            defined: Arc::default(),
            opened: FxHashMap::default(),
        }
    }

    /// The place inside a package of this file.
    pub fn place<'a>(&'a self, package: &'a [Name]) -> Place<'a> {
        Place {
            seen: &self.seen,
            package,
            is_selective: self.notation.has_selective_imports && !self.imports.is_empty(),
            ..Place::in_file(self.file, &self.imports, self.rules)
        }
    }

    /// The model's properties, then the `def`s.
    pub fn property_ids(&self) -> impl Iterator<Item = PropertyId> + use<> {
        (0..(self.model.properties.len() + self.defined.properties.len()) as u32).map(PropertyId)
    }

    pub fn operation_ids(&self) -> impl Iterator<Item = OperationId> + use<> {
        (0..(self.model.operations.len() + self.defined.operations.len()) as u32).map(OperationId)
    }

    /// The classes and all that they inherit from, each before its supertypes.
    fn lineage<'a>(&'a self, classes: &'a [ClassId]) -> impl Iterator<Item = &'a ClassId> + Clone {
        classes
            .iter()
            .flat_map(|&class| &self.model[class].ancestors)
    }

    /// The features of a type's classes that have one name.
    fn inherited<'a, Id: Copy>(
        &'a self,
        ty: &'a Type,
        declared: Named<'a, Id>,
        defined: Named<'a, Id>,
    ) -> impl Iterator<Item = Id> + Clone + use<'a, Id> {
        let classes = if declared.is_empty() && defined.is_empty() {
            &[]
        } else {
            ty.classes()
        };
        self.lineage(classes)
            .flat_map(move |&class| declared.of(Some(class)).chain(defined.of(Some(class))))
    }

    fn has_library_owner(&self, ty: &Type, owner: &Type) -> bool {
        let erased = || owner.substitute(&|parameter| Some(parameter.bound.clone()));
        *owner != Type::Error && !ty.is_undefined() && self.conforms(ty, &erased())
            || ty == owner && *ty != Type::Error
    }

    /// The properties with this name that a type has, a subclass's before its supertypes'.
    pub fn properties_named<'a>(
        &'a self,
        ty: &'a Type,
        name: &str,
    ) -> impl Iterator<Item = PropertyId> + Clone + use<'a> {
        let declared = self.model.members.properties.named(name);
        let defined = self.defined.members.properties.named(name);
        self.inherited(ty, declared, defined).chain(
            defined
                .of(None)
                .filter(move |&id| self.has_library_owner(ty, &self[id].owner)),
        )
    }

    /// The property that a name means. One that a declaration names wins over one that is merely implied, and
    /// an association's end hides an inherited property of a class only if it redefines something.
    pub fn property_named(&self, ty: &Type, name: &str) -> Option<PropertyId> {
        // By far the commonest case: one class in the whole model has a property of this name.
        if let Some((owner, id)) = self
            .model
            .members
            .properties
            .named(name)
            .only()
            .filter(|_| self.defined.properties.is_empty())
        {
            return ty
                .classes()
                .iter()
                .any(|&class| self.model.is_subclass(class, owner))
                .then_some(id);
        }
        let named = self.properties_named(ty, name);
        let mut declared = named.clone().filter(|&id| !self[id].is_implicit());
        let Some(nearest) = declared.next() else {
            return named.min_by_key(|&id| self[id].is_second_name);
        };

        if self[nearest].is_foreign && self[nearest].redefines.is_empty() {
            return declared.find(|&id| !self[id].is_foreign).or(Some(nearest));
        }
        Some(nearest)
    }

    /// The operations with this name that a type has, a subclass's before its supertypes'.
    pub fn operations_named<'a>(
        &'a self,
        ty: &'a Type,
        name: &str,
    ) -> impl Iterator<Item = OperationId> + Clone + use<'a> {
        let declared = self.model.members.operations.named(name);
        let defined = self.defined.members.operations.named(name);
        self.inherited(ty, declared, defined).chain(
            defined
                .of(None)
                .filter(move |&id| self.has_library_owner(ty, &self[id].owner)),
        )
    }

    /// Every property of a type, own before inherited. A hidden one comes after the one that hides it.
    pub fn properties_of(&self, ty: &Type) -> Vec<PropertyId> {
        let defined = || self.property_ids().skip(self.model.properties.len());
        self.features_of(
            ty,
            |class| &self.model[class].properties,
            defined,
            |id| &self[id].owner,
        )
    }

    pub fn operations_of(&self, ty: &Type) -> Vec<OperationId> {
        let defined = || self.operation_ids().skip(self.model.operations.len());
        self.features_of(
            ty,
            |class| &self.model[class].operations,
            defined,
            |id| &self[id].owner,
        )
    }

    fn features_of<'a, Id: Copy + 'a, Defined: Iterator<Item = Id>>(
        &'a self,
        ty: &Type,
        declared: impl Fn(ClassId) -> &'a Vec<Id>,
        defined: impl Fn() -> Defined,
        owner: impl Fn(Id) -> &'a Type,
    ) -> Vec<Id> {
        let mut features = Vec::new();
        for &class in self.lineage(ty.classes()) {
            features.extend(
                declared(class)
                    .iter()
                    .copied()
                    .chain(defined().filter(|&id| owner(id).as_class() == Some(class))),
            );
        }
        features.extend(
            defined().filter(|&id| {
                owner(id).as_class().is_none() && self.has_library_owner(ty, owner(id))
            }),
        );
        features
    }

    /// The types, anywhere in the model, that have a property or operation of this name.
    pub fn owners_of(&self, name: &str) -> impl Iterator<Item = &Type> {
        let tables = [&self.model.members, &self.defined.members];
        let properties = tables.map(|it| it.properties.named(name).all().map(|id| &self[id].owner));
        let operations = tables.map(|it| it.operations.named(name).all().map(|id| &self[id].owner));
        properties
            .into_iter()
            .flatten()
            .chain(operations.into_iter().flatten())
    }

    /// Where the target is declared. The library's elements have a range in its text instead.
    pub fn origin(&self, target: Target) -> Option<Origin> {
        Some(match target {
            Target::Package(id) => self[id].origin,
            Target::Class(id) => self[id].origin,
            Target::Literal(id, index) => self[id].literals.get(index as usize)?.1,
            Target::Property(id) => self[id].origin,
            Target::Operation(id) => self[id].origin,
            Target::Association(id) => self[id].origin,
            Target::State(id) => self[id].origin,
            Target::Alias(origin) => origin,
            Target::LibraryType(_) | Target::LibraryOperation(_) => return None,
        })
    }

    pub fn name(&self, target: Target) -> &str {
        match target {
            Target::Package(id) => &self[id].name,
            Target::Class(id) => &self[id].name,
            Target::Literal(id, index) => self[id]
                .literals
                .get(index as usize)
                .map_or("", |(name, _)| name),
            Target::Property(id) => &self[id].name,
            Target::Operation(id) => &self[id].name,
            Target::Association(id) => &self[id].name,
            Target::State(id) => &self[id].name,
            Target::Alias(origin) => {
                let import = self.imports.iter().find(|it| {
                    it.origin.unit == origin.unit
                        && it
                            .import
                            .alias
                            .as_ref()
                            .is_some_and(|it| it.site == origin.site)
                });
                import
                    .and_then(|it| it.import.alias.as_ref())
                    .map_or("", |alias| &alias.text)
            }
            Target::LibraryType(ty) => ty.name,
            Target::LibraryOperation(operation) => operation.name,
        }
    }
}

macro_rules! index_through_model {
    ($($id:ident $info:ident $($defined:ident)?,)*) => {$(
        impl Index<$id> for Scope {
            type Output = $info;

            fn index(&self, id: $id) -> &$info {
                $(if let Some(index) = (id.0 as usize).checked_sub(self.model.$defined.len()) {
                    return &self.defined.$defined[index];
                })?
                &self.model[id]
            }
        }
    )*};
}

index_through_model! {
    PackageId PackageInfo,
    ClassId ClassInfo,
    PropertyId PropertyInfo properties,
    OperationId OperationInfo operations,
    AssociationId AssociationInfo,
    StateId StateInfo,
}
