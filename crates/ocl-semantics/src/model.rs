//! The classes of a set of files, with every reference between them resolved.

mod associations;
mod build;
mod defaults;
mod faults;
mod features;
mod gaps;
mod inheritance;
mod layers;
mod links;
mod members;
mod mentions;
mod merges;
mod metamodel;
mod names;
mod notes;
mod parts;
mod sharing;
mod type_parameters;

use std::ops::Index;
use std::sync::{Arc, OnceLock};

use ocl_model::{
    Access, BodyIndex, ClassKind, Multiplicity, Name, Notation, Purity, StateKind, Transition,
    Visibility,
};
use ocl_workspace::{File, Origin, SpellingIndex};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::features::{operation_info, property_info};
pub(crate) use self::gaps::Gap;
pub use self::inheritance::MAX_ANCESTORS;
pub(crate) use self::layers::LayeredMap;
use self::layers::LayeredVec;
use self::members::ByName;
pub(crate) use self::members::{Members, Named};
pub use self::names::Place;
pub(crate) use self::notes::{Fault, FaultKind, Notes};
pub(crate) use self::sharing::{FileSet, ModelKey, Survey, among, model};
pub(crate) use self::type_parameters::type_parameters;
use crate::ids::{AssociationId, ClassId, OperationId, PackageId, PropertyId, StateId};
use crate::library::{LibraryOperation, LibraryType};
use crate::types::{Type, TypeParameter};

macro_rules! index_by_ids {
    ($($id:ident $info:ident $field:ident,)*) => {$(
        impl Index<$id> for Model {
            type Output = $info;

            #[inline]
            fn index(&self, id: $id) -> &$info {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

index_by_ids! {
    PackageId PackageInfo packages,
    ClassId ClassInfo classes,
    PropertyId PropertyInfo properties,
    OperationId OperationInfo operations,
    AssociationId AssociationInfo associations,
    StateId StateInfo states,
}

/// What a name stands for. The ids hold within one scope; [`Scope::origin`](crate::Scope::origin) holds across them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Package(PackageId),
    Class(ClassId),
    /// With its index in [`ClassInfo::literals`].
    Literal(ClassId, u32),
    Property(PropertyId),
    Operation(OperationId),
    Association(AssociationId),
    State(StateId),
    /// The alias that an import declares.
    Alias(Origin),
    LibraryType(&'static LibraryType),
    LibraryOperation(&'static LibraryOperation),
}

/// It is the same for every dialect, and shared by all files that see the same models.
#[derive(Debug, Clone, Default)]
pub struct Model {
    pub packages: LayeredVec<PackageInfo>,
    pub classes: LayeredVec<ClassInfo>,
    pub properties: LayeredVec<PropertyInfo>,
    pub operations: LayeredVec<OperationInfo>,
    pub associations: LayeredVec<AssociationInfo>,
    pub states: LayeredVec<StateInfo>,
    /// Each place where a declaration refers to another.
    pub mentions: LayeredVec<(Origin, Target)>,
    /// Each place where it does so by an id, which a rename leaves alone.
    pub links: LayeredVec<(Origin, Target)>,
    pub(crate) faults: Vec<(Origin, Fault)>,
    pub(crate) members: Members,
    packages_by_name: ByName<PackageId>,
    classes_by_name: ByName<ClassId>,
    /// Of the classes' names. Only a mistake needs it.
    spellings: OnceLock<Arc<SpellingIndex>>,
    literals_by_name: LayeredMap<Name, Vec<(ClassId, u32)>>,
    associations_by_name: LayeredMap<Name, Vec<AssociationId>>,
    /// A UML package, and a package or class that it imports.
    pub(crate) package_imports: Vec<(PackageId, Target)>,
    root_packages: FxHashMap<File, Vec<PackageId>>,
    by_xmi_id: LayeredMap<(File, Name), Target>,
    /// For a UML package, those that it merges, directly or not.
    pub(crate) merges: FxHashMap<PackageId, Vec<PackageId>>,
    files: FxHashSet<File>,
    pub(crate) uml_metamodel: Option<File>,
    /// Why a declaration has an unknown type, or a class an unknown supertype.
    pub(crate) gaps: LayeredMap<Origin, Gap>,
    /// Ecore's `EObject`, which every class conforms to.
    pub(crate) root_class: Option<ClassId>,
}

#[derive(Debug, Clone)]
pub struct PackageInfo {
    pub name: Name,
    pub origin: Origin,
    pub parent: Option<PackageId>,
    /// From the outermost package down to this one.
    pub path: Arc<[Name]>,
    pub ns_uri: Option<Name>,
    pub ns_prefix: Option<Name>,
}

#[derive(Debug, Clone)]
pub struct ClassInfo {
    pub name: Name,
    pub origin: Origin,
    pub package: Option<PackageId>,
    /// The names of the packages and classes around it.
    pub container: Arc<[Name]>,
    pub kind: ClassKind,
    pub is_abstract: bool,
    /// Of the notation that declares it.
    pub notation: &'static Notation,
    pub type_parameters: Vec<Arc<TypeParameter>>,
    pub supertypes: Vec<Type>,
    /// The class itself and all its supertypes, each before its own supertypes.
    pub ancestors: Vec<ClassId>,
    /// One of its supertypes could not be resolved, so it may have features that nobody knows of.
    pub is_open: bool,
    /// Its own, with the roles that lead away from it.
    pub properties: Vec<PropertyId>,
    pub operations: Vec<OperationId>,
    pub literals: Vec<(Name, Origin)>,
    /// A data type whose attributes start as null.
    pub is_boxed: bool,
    /// How instance files spell a literal, with its name.
    pub literal_texts: Vec<(Name, Name)>,
    /// Its name in an XML Schema. That of the class for a whole document is empty.
    pub xml_name: Option<Name>,
    pub state_machines: Vec<StateId>,
    /// The association that an association class also is.
    pub association: Option<AssociationId>,
}

#[derive(Debug, Clone)]
pub struct PropertyInfo {
    pub name: Name,
    /// An implicit opposite has the origin of its reference, and a role with no name that of its end.
    pub origin: Origin,
    /// A `def` may belong to a library type.
    pub owner: Type,
    pub kind: PropertyKind,
    /// The type of a navigation from one object, with no qualifier.
    pub ty: Type,
    /// The type of one value.
    pub element: Type,
    pub multiplicity: Option<Multiplicity>,
    /// The name follows a class's name.
    pub has_default_name: bool,
    /// It repeats a role that has a name of its own, and so gives way to any other property.
    pub is_second_name: bool,
    /// Its class does not declare it: an association does, or the reference that it is the way back along.
    pub is_foreign: bool,
    pub access: Access,
    pub is_static: bool,
    pub is_derived: bool,
    pub is_union: bool,
    pub is_read_only: bool,
    /// It keeps its first value.
    pub is_frozen: bool,
    pub is_composite: bool,
    pub is_shared: bool,
    pub is_id: bool,
    pub opposite: Option<PropertyId>,
    pub qualifiers: Vec<ParameterInfo>,
    pub subsets: Vec<PropertyId>,
    pub redefines: Vec<PropertyId>,
    pub default_literal: Option<Name>,
    /// Unless it is set, it is 0, false or the first literal.
    pub starts_at_zero: bool,
    /// No object stores it and no file writes it, so its value comes from code.
    pub is_volatile: bool,
    pub xml_form: Option<Box<ocl_model::XmlForm>>,
}

/// An `end` is an index into [`AssociationInfo::ends`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PropertyKind {
    /// An attribute or reference that its class declares.
    Declared,
    /// A `def`.
    Defined,
    /// The way back along a one-way reference, which is its `opposite`.
    ImplicitOpposite,
    /// Leads from the class at end `from` to the objects at `end`.
    Role {
        association: AssociationId,
        from: u32,
        end: u32,
    },
    /// Leads from the class at end `from` to the instances of the association class.
    Links {
        association: AssociationId,
        from: u32,
    },
    /// Leads from an instance of the association class to its object at `end`.
    LinkEnd {
        association: AssociationId,
        end: u32,
    },
}

#[derive(Debug, Clone)]
pub struct OperationInfo {
    pub name: Name,
    pub origin: Origin,
    pub owner: Type,
    pub type_parameters: Vec<Arc<TypeParameter>>,
    pub parameters: Vec<ParameterInfo>,
    pub result: Option<Type>,
    pub visibility: Visibility,
    pub is_static: bool,
    pub purity: Purity,
    /// A `def`.
    pub is_defined: bool,
}

#[derive(Debug, Clone)]
pub struct ParameterInfo {
    pub name: Name,
    pub origin: Origin,
    pub ty: Type,
}

#[derive(Debug, Clone)]
pub struct AssociationInfo {
    pub name: Name,
    pub origin: Origin,
    pub ends: Vec<EndInfo>,
    pub class: Option<ClassId>,
}

#[derive(Debug, Clone)]
pub struct EndInfo {
    pub name: Name,
    pub origin: Origin,
    pub class: Option<ClassId>,
    pub multiplicity: Option<Multiplicity>,
    /// The properties that lead to this end, one from each other end.
    pub roles: Vec<PropertyId>,
}

#[derive(Debug, Clone)]
pub struct StateInfo {
    pub name: Name,
    pub origin: Origin,
    /// What its transitions call it, if not by its name.
    pub id: Option<Name>,
    pub kind: StateKind,
    /// It is a machine that allows a call that no transition takes.
    pub allows_any_call: bool,
    pub owner: ClassId,
    pub parent: Option<StateId>,
    pub children: Vec<StateId>,
    pub invariant: Option<BodyIndex>,
    pub transitions: Vec<Transition>,
}

impl Model {
    /// Lets the models that extend this one share its parts. It drops the index that a model
    /// which this one extends may have made.
    fn share(&mut self) {
        self.spellings.take();
        self.packages.share();
        self.classes.share();
        self.properties.share();
        self.operations.share();
        self.associations.share();
        self.states.share();
        self.mentions.share();
        self.links.share();
        self.members.share();
        self.packages_by_name.share();
        self.classes_by_name.share();
        self.literals_by_name.share();
        self.associations_by_name.share();
        self.by_xmi_id.share();
        self.gaps.share();
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        self[class].ancestors.contains(&ancestor)
    }

    /// Whether a chain of `redefines` leads from `own` to `other`, or they are the same property.
    pub fn redefines(&self, own: PropertyId, other: PropertyId) -> bool {
        let mut reached = vec![own];
        let mut next = 0;
        while let Some(&id) = reached.get(next) {
            next += 1;

            // A `def` has an id beyond the model's, and redefines nothing.
            let Some(property) = self.properties.get(id.0 as usize) else {
                continue;
            };
            for &general in &property.redefines {
                if !reached.contains(&general) {
                    reached.push(general);
                }
            }
        }
        reached.contains(&other)
    }

    /// The state, then the regions and states around it, then its machine.
    pub fn states_around(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&it| self[it].parent)
    }

    pub fn machine_of(&self, state: StateId) -> StateId {
        self.states_around(state).last().unwrap_or(state)
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + Clone + use<> {
        (0..self.classes.len() as u32).map(ClassId)
    }

    /// The machines and states of a class and its supertypes, outer ones first.
    pub fn states_of(&self, class: ClassId) -> Vec<StateId> {
        let mut states: Vec<StateId> = self[class]
            .ancestors
            .iter()
            .flat_map(|&id| &self[id].state_machines)
            .copied()
            .collect();
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(&self[state].children);
            next += 1;
        }
        states
    }
}

impl PackageInfo {
    /// Whether the path is the package's namespace prefix or URI.
    fn has_nickname(&self, path: &[Name]) -> bool {
        !path.is_empty() && (self.ns_prefix.as_slice() == path || self.ns_uri.as_slice() == path)
    }
}

impl PropertyInfo {
    /// Whether no declaration spells this property's name.
    pub fn is_implicit(&self) -> bool {
        self.has_default_name
            && !matches!(self.kind, PropertyKind::Declared | PropertyKind::Defined)
    }
}
