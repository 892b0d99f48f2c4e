//! Builds the model of a set of files: first the names, then inheritance, then features and associations.

use std::sync::Arc;

use ocl_model::{Class, Declarations, Ident, Name, Notation, Reference, State};
use ocl_workspace::{Db, File, Origin, declaring_units, dialect, own_imports};

use super::parts::Parts;
use super::{
    ClassId, ClassInfo, Fault, Model, Notes, PackageId, PackageInfo, Place, StateId, StateInfo,
    Target,
};
use crate::Rules;

/// Adds `files` to a model, which is empty or does not refer to them.
pub(super) fn build(db: &dyn Db, model: Model, files: &[File]) -> Model {
    let mut builder = Builder {
        first_class: model.classes.len() as u32,
        first_association: model.associations.len(),
        model,
        parts: Parts::new(db, files),
        ..Builder::default()
    };
    for &file in files {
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

    builder.model.share();
    builder.model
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
    /// Where the new classes and associations start.
    first_class: u32,
    pub(super) first_association: usize,
    /// For each new class, its declaration and the index of its unit.
    pub(super) classes: Vec<(&'db Class, usize)>,
    /// The properties that a declaration spells out, with the index of its unit.
    pub(super) properties: Vec<(super::PropertyId, &'db ocl_model::Property, usize)>,
    pub(super) parts: Parts<'db>,
    pub(super) notes: Notes,
}

impl<'db> Builder<'db> {
    pub(super) fn new_classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (self.first_class..self.model.classes.len() as u32).map(ClassId)
    }

    /// A new class's declaration, with the index of its unit.
    pub(super) fn declaration_of(&self, id: ClassId) -> (&'db Class, usize) {
        self.classes[(id.0 - self.first_class) as usize]
    }

    fn add_file(&mut self, db: &'db dyn Db, file: File) {
        self.model.files.insert(file);

        let notation = file.format(db).notation();
        let imports = own_imports(db, file);
        let place = Place {
            is_selective: notation.has_selective_imports && !imports.is_empty(),
            ..Place::in_file(file, imports, Rules::of(dialect(db, file)))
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
                first_class: self.model.classes.len() as u32,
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
                let package = class.package.map(|index| PackageId(first_package + index));
                self.add_class(&source, class, package.or(enclosing));
            }
            self.units.push(source);
        }
    }

    fn add_packages(&mut self, source: &UnitSource<'db>, first: u32) {
        for package in &source.declarations.packages {
            let id = PackageId(self.model.packages.len() as u32);
            let name = package.name.text.clone();
            let parent = package.parent.map(|index| PackageId(first + index));
            let outer = match parent {
                Some(parent) => self.model[parent].path.clone(),
                None => Arc::default(),
            };

            if let Some(excess) = self.model.packages_by_name.add(&name, id) {
                self.fault(source.origin(&package.name), excess);
            }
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
        let id = ClassId(self.model.classes.len() as u32);
        let container = self.container_of(source, class, package);
        if class.name.text == "EObject" && *container == ["ecore"] {
            self.model.root_class.get_or_insert(id);
        }

        if let Some(excess) = self.model.classes_by_name.add(&class.name.text, id) {
            self.fault(source.origin(&class.name), excess);
        }
        for (literal, index) in class.literals.iter().zip(0..) {
            let namesakes = &mut self.model.literals_by_name;
            namesakes
                .get_or_default(literal.text.clone())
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

    /// The names of the packages and classes around a class.
    fn container_of(
        &self,
        source: &UnitSource<'db>,
        class: &Class,
        package: Option<PackageId>,
    ) -> Arc<[Name]> {
        if let Some(index) = class.outer
            && let Some(outer) = self
                .model
                .classes
                .get((source.first_class + index) as usize)
        {
            let names = outer.container.iter().chain([&outer.name]);
            return names.cloned().collect();
        }
        match package {
            Some(package) => self.model[package].path.clone(),
            None => Arc::default(),
        }
    }

    fn add_state(
        &mut self,
        source: &UnitSource<'db>,
        state: &State,
        owner: ClassId,
        parent: Option<StateId>,
    ) -> StateId {
        let id = StateId(self.model.states.len() as u32);
        let name = state.name.text.clone();
        let origin = source.origin(&state.name);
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
        self.model.states.get_mut(id.0 as usize).children = children;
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
        self.model.classes.get_mut(id.0 as usize)
    }

    /// Runs `resolve` at the place inside a class, and files what it notes.
    pub(super) fn in_class<R>(
        &mut self,
        id: ClassId,
        resolve: impl FnOnce(&Model, &Place<'_>, &mut Notes) -> R,
    ) -> R {
        self.in_declaration(id, self.declaration_of(id), resolve)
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
}
