//! Builds the model of a set of files: first the names, then inheritance, then features and associations.

use std::sync::Arc;

use ocl_model::{Class, ClassKind, Declarations, Ident, Name, Notation, Reference, State, TypeRef};
use rustc_hash::FxHashSet;

use super::gaps::Gap;
use super::metamodel::is_metamodel;
use super::parts::Parts;
use super::{
    ClassId, ClassInfo, Fault, Model, Notes, PackageId, PackageInfo, Place, StateId, StateInfo,
    Target,
};
use crate::{Rules, Type, TypeParameter};
use ocl_workspace::own_imports;
use ocl_workspace::{Code, Db, File, Origin, declaring_units, dialect};

/// Every type name inside a class or operation is compared with them all.
const MAX_TYPE_PARAMETERS: usize = 64;

/// Files that see the same model files in the same order share one model.
#[salsa::interned]
pub(crate) struct ModelFiles<'db> {
    #[returns(deref)]
    files: Vec<File>,
}

#[salsa::tracked(no_eq)]
pub(crate) fn model<'db>(db: &'db dyn Db, key: ModelFiles<'db>) -> Arc<Model> {
    let mut builder = Builder {
        parts: Parts::new(db, key.files(db)),
        ..Builder::default()
    };
    for &file in key.files(db) {
        builder.add_file(db, file);
    }
    builder.link_parts();
    builder.link_package_imports();
    builder.link_supertypes();
    builder.add_features();
    builder.add_associations();
    builder.link_features();
    builder.link_mentions();
    builder.narrow_merged_properties();
    builder.find_faults();
    Arc::new(builder.model)
}

/// One unit's declarations, and where their ids start.
#[derive(Clone, Copy)]
pub(super) struct UnitSource<'db> {
    pub(super) declarations: &'db Declarations,
    pub(super) place: Place<'db>,
    pub(super) unit: u32,
    pub(super) first_package: u32,
    pub(super) first_class: u32,
    pub(super) notation: &'static Notation,
}

impl UnitSource<'_> {
    pub(super) fn origin(&self, name: &Ident) -> Origin {
        Origin {
            file: self.place.file,
            unit: self.unit,
            site: name.site,
        }
    }
}

#[derive(Default)]
pub(super) struct Builder<'db> {
    pub(super) model: Model,
    pub(super) units: Vec<UnitSource<'db>>,
    /// For each class, its declaration and the index of its unit.
    pub(super) classes: Vec<(&'db Class, usize)>,
    /// The properties that a declaration spells out, with the index of its unit.
    pub(super) properties: Vec<(super::PropertyId, &'db ocl_model::Property, usize)>,
    pub(super) parts: Parts<'db>,
    pub(super) notes: Notes,
}

impl<'db> Builder<'db> {
    fn add_file(&mut self, db: &'db dyn Db, file: File) {
        self.model.files.insert(file);
        if self.model.uml_metamodel.is_none() && is_metamodel(db, file) {
            self.model.uml_metamodel = Some(file);
        }

        let notation = file.format(db).notation();
        let imports = own_imports(db, file);
        let is_selective = notation.has_selective_imports && !imports.is_empty();
        let place = Place {
            file,
            imports,
            rules: Rules::of(dialect(db, file)),
            package: &[],
            type_parameters: &[],
            is_selective,
            wants_class: false,
        };
        // A USE file's `model` line names the package of all that follows.
        let mut enclosing = None;
        for (declarations, unit) in declaring_units(db, file).iter().zip(0..) {
            let first_package = self.model.packages.len() as u32;
            let source = UnitSource {
                first_package,
                declarations,
                place,
                unit,
                first_class: self.classes.len() as u32,
                notation,
            };
            self.add_packages(&source, first_package);
            if notation.package_encloses_file && !declarations.packages.is_empty() {
                enclosing = Some(PackageId(first_package));
            }
            for class in &declarations.classes {
                if self.parts.is_addition(file, class) {
                    continue;
                }
                self.add_class(
                    &source,
                    class,
                    class
                        .package
                        .map(|index| PackageId(first_package + index))
                        .or(enclosing),
                );
            }
            self.units.push(source);
        }
    }

    fn add_packages(&mut self, source: &UnitSource<'db>, first: u32) {
        for package in &source.declarations.packages {
            let id = PackageId(self.model.packages.len() as u32);
            let (name, parent) = (
                package.name.text.clone(),
                package.parent.map(|index| PackageId(first + index)),
            );
            let outer = parent
                .map(|parent| self.model[parent].path.clone())
                .unwrap_or_default();
            let faults = &mut self.model.faults;
            faults.extend(
                self.model
                    .packages_by_name
                    .add(&name, id)
                    .map(|it| (source.origin(&package.name), it)),
            );
            if parent.is_none() {
                self.model
                    .root_packages
                    .entry(source.place.file)
                    .or_default()
                    .push(id);
            }
            self.register(source, &package.id, Target::Package(id));
            self.model.packages.push(PackageInfo {
                path: outer.iter().chain([&name]).cloned().collect(),
                name,
                origin: source.origin(&package.name),
                parent,
                ns_uri: package.ns_uri.clone(),
                ns_prefix: package.ns_prefix.clone(),
            });
        }
    }

    fn add_class(
        &mut self,
        source: &UnitSource<'db>,
        class: &'db Class,
        package: Option<PackageId>,
    ) {
        let id = ClassId(self.classes.len() as u32);
        let outer = class.outer.and_then(|index| {
            self.model
                .classes
                .get((source.first_class + index) as usize)
        });
        let container: Arc<[Name]> = match outer {
            Some(outer) => outer
                .container
                .iter()
                .chain([&outer.name])
                .cloned()
                .collect(),
            None => package
                .map(|package| self.model[package].path.clone())
                .unwrap_or_default(),
        };
        if class.name.text == "EObject" && *container == ["ecore"] {
            self.model.root_class.get_or_insert(id);
        }
        let excess = self.model.classes_by_name.add(&class.name.text, id);
        self.model
            .faults
            .extend(excess.map(|fault| (source.origin(&class.name), fault)));
        for (literal, index) in class.literals.iter().zip(0..) {
            self.model
                .literals_by_name
                .entry(literal.text.clone())
                .or_default()
                .push((id, index));
        }
        self.register(source, &class.id, Target::Class(id));
        let state_machines = class
            .state_machines
            .iter()
            .map(|state| self.add_state(source, state, id, None))
            .collect();
        self.model.classes.push(ClassInfo {
            name: class.name.text.clone(),
            origin: source.origin(&class.name),
            package,
            container,
            kind: class.kind,
            is_abstract: class.is_abstract,
            notation: source.notation,
            type_parameters: Vec::new(),
            supertypes: Vec::new(),
            ancestors: vec![id],
            is_open: false,
            properties: Vec::new(),
            operations: Vec::new(),
            literals: class
                .literals
                .iter()
                .map(|literal| (literal.text.clone(), source.origin(literal)))
                .collect(),
            is_boxed: class.is_boxed && matches!(class.kind, ocl_model::ClassKind::Alias(_)),
            literal_texts: class.literal_texts.clone(),
            xml_name: class.xml_name.clone(),
            state_machines,
            association: None,
        });
        self.classes.push((class, self.units.len()));
    }

    fn add_state(
        &mut self,
        source: &UnitSource<'db>,
        state: &State,
        owner: ClassId,
        parent: Option<StateId>,
    ) -> StateId {
        let id = StateId(self.model.states.len() as u32);
        let (name, origin) = (state.name.text.clone(), source.origin(&state.name));
        self.model.members.states.insert(&name, Some(owner), id);
        self.model.states.push(StateInfo {
            name,
            origin,
            id: state.id.clone(),
            kind: state.kind,
            allows_any_call: state.allows_any_call,
            owner,
            parent,
            children: Vec::new(),
            invariant: state.invariant,
            transitions: state.transitions.clone(),
        });
        let children = state
            .children
            .iter()
            .map(|child| self.add_state(source, child, owner, Some(id)))
            .collect();
        self.model.states[id.0 as usize].children = children;
        id
    }

    fn link_package_imports(&mut self) {
        for source in &self.units {
            for (index, reference) in &source.declarations.package_imports {
                let Reference::Link(link) = reference else {
                    continue;
                };
                let imported = self
                    .model
                    .follow(&source.place, link, &mut Notes::default());
                self.model
                    .package_imports
                    .extend(imported.map(|it| (PackageId(source.first_package + index), it)));
            }
        }
    }

    pub(super) fn register(
        &mut self,
        source: &UnitSource<'db>,
        xmi_id: &Option<Name>,
        target: Target,
    ) {
        if let Some(id) = xmi_id {
            self.model
                .by_xmi_id
                .insert((source.place.file, id.clone()), target);
        }
    }

    pub(super) fn class_mut(&mut self, id: ClassId) -> &mut ClassInfo {
        &mut self.model.classes[id.0 as usize]
    }

    /// Runs `resolve` at the place inside a class, and files what it notes.
    pub(super) fn in_class<R>(
        &mut self,
        id: ClassId,
        resolve: impl FnOnce(&Model, &Place<'_>, &mut Notes) -> R,
    ) -> R {
        self.in_declaration(id, self.classes[id.0 as usize], resolve)
    }

    /// The same, inside one of the class's [declarations](Self::declarations_of).
    pub(super) fn in_declaration<R>(
        &mut self,
        id: ClassId,
        (declaration, unit): (&Class, usize),
        resolve: impl FnOnce(&Model, &Place<'_>, &mut Notes) -> R,
    ) -> R {
        let class = &self.model[id];
        let outer = self.units[unit].place;
        let place = Place {
            package: &class.container,
            type_parameters: &class.type_parameters,
            ..outer
        };
        let result = resolve(&self.model, &place, &mut self.notes);
        self.file_notes(self.units[unit].origin(&declaration.name));
        result
    }

    pub(super) fn file_notes(&mut self, unit: Origin) {
        let links = self
            .notes
            .links
            .drain(..)
            .map(|(site, target)| (Origin { site, ..unit }, target));
        self.model.links.extend(links);
        self.notes.drain_gaps(unit, &mut self.model.gaps);
        self.notes
            .drain_into(unit, &mut self.model.mentions, &mut self.model.faults);
    }

    pub(super) fn fault(&mut self, origin: Origin, fault: Fault) {
        self.model.faults.push((origin, fault));
    }

    fn link_supertypes(&mut self) {
        for id in self.model.class_ids() {
            let (class, _) = self.classes[id.0 as usize];
            self.class_mut(id).type_parameters = self.in_class(id, |model, place, notes| {
                type_parameters(model, place, &class.type_parameters, notes)
            });
            let mut supertypes: Vec<Type> = Vec::new();
            let mut gap = None;
            for declaration in self.declarations_of(id) {
                self.in_declaration(id, declaration, |model, place, notes| {
                    let place = &Place {
                        wants_class: true,
                        ..*place
                    };
                    for supertype in &declaration.0.supertypes {
                        let mut ty = model.resolve_type(place, supertype, notes);
                        // A class may specialise its namesake from a package that was not exported.
                        if matches!(supertype, TypeRef::Outside(_)) && ty == Type::class(id) {
                            ty = notes.unknown(Gap::Outside);
                        }
                        supertypes.push(ty);
                    }
                    if gap.is_none() && supertypes.contains(&Type::Error) {
                        gap = notes.gaps.last().cloned();
                    }
                });
            }
            if supertypes.len() > 1 {
                let mut seen = FxHashSet::default();
                supertypes.retain(|ty| seen.insert(ty.clone()));
            }
            let primitive = supertypes
                .iter()
                .find_map(primitive_of)
                .filter(|_| class.kind == ClassKind::DataType && class.properties.is_empty());
            let info = self.class_mut(id);
            info.kind = primitive.map_or(info.kind, ClassKind::Alias);
            info.supertypes = supertypes;
            if let Some(gap) = gap.or_else(|| self.missing_declaration(id)) {
                self.open_class(id, gap);
            }
        }
        self.add_merged_supertypes();
        self.find_ancestors();
    }
}

fn primitive_of(ty: &Type) -> Option<ocl_model::Primitive> {
    use ocl_model::Primitive;
    [
        Primitive::Boolean,
        Primitive::Integer,
        Primitive::Real,
        Primitive::String,
    ]
    .into_iter()
    .find(|&primitive| *ty == primitive.into())
}

pub(crate) fn type_parameters(
    model: &Model,
    place: &Place<'_>,
    declared: &[ocl_model::TypeParameter],
    notes: &mut Notes,
) -> Vec<Arc<TypeParameter>> {
    if let Some(excess) = declared.get(MAX_TYPE_PARAMETERS) {
        let message = format!(
            "there are more than {MAX_TYPE_PARAMETERS} type parameters, which is the limit"
        );
        notes.fault(excess.name.site, Fault::new(Code::LimitExceeded, message));
    }
    let declared = &declared[..declared.len().min(MAX_TYPE_PARAMETERS)];
    let parameter = |it: &ocl_model::TypeParameter, bound| {
        Arc::new(TypeParameter {
            name: it.name.text.clone(),
            bound,
        })
    };
    // A bound may mention the parameters themselves, as in `T extends Node<T>`.
    let unbounded = declared.iter().map(|it| parameter(it, Type::Any));
    let visible: Vec<_> = place
        .type_parameters
        .iter()
        .filter(|_| !declared.is_empty())
        .cloned()
        .chain(unbounded)
        .collect();
    let place = Place {
        type_parameters: &visible,
        ..*place
    };
    let mut bound = |it: &ocl_model::TypeParameter| {
        let bounds = it.bounds.iter();
        all_of(
            bounds
                .map(|bound| model.resolve_type(&place, bound, notes))
                .collect(),
        )
    };
    declared.iter().map(|it| parameter(it, bound(it))).collect()
}

/// The type that conforms to each of a type parameter's bounds.
fn all_of(mut bounds: Vec<Type>) -> Type {
    if bounds.contains(&Type::Error) {
        return Type::Error;
    }
    let classes: Vec<ClassId> = bounds.iter().filter_map(Type::as_class).collect();
    if classes.len() > 1 {
        return Type::Several(Arc::new(classes));
    }
    bounds.truncate(1);
    bounds.pop().unwrap_or(Type::Any)
}
