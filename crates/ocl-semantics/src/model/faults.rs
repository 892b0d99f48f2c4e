//! Finds what is wrong with a resolved model: names that clash, and hierarchies that cannot be.

mod features;
mod inherited;

use ocl_model::{ClassKind, Name};
use ocl_workspace::{Code, Origin, Severity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::build::Builder;
use super::{AssociationInfo, ClassId, Fault, FaultKind, Model, Place};
use crate::Type;

impl Builder<'_> {
    pub(super) fn find_faults(&mut self) {
        let mut finder = Finder {
            model: &self.model,
            faults: Vec::new(),
        };
        for id in self.new_classes() {
            let (_, unit) = self.declaration_of(id);
            finder.class(id, &self.units[unit].place);
        }

        let mut next = self.first_association;
        for unit in &self.units {
            let count = unit.declarations.associations.len();
            if unit.notation.requires_well_formed_model {
                for index in next..next + count {
                    finder.association(&self.model.associations[index]);
                }
            }
            next += count;
        }

        // A role that clashes may be seen from several classes.
        let mut faults = finder.faults;
        faults.sort_by_key(|(origin, _)| *origin);
        faults.dedup_by(|a, b| a.0 == b.0 && a.1.code == b.1.code);
        self.model.faults.append(&mut faults);

        drop_repeated_lost_types(&mut self.model.faults);
    }
}

/// A tool that has lost a type refers to it from many places.
fn drop_repeated_lost_types(faults: &mut Vec<(Origin, Fault)>) {
    let mut seen = FxHashSet::default();
    faults.retain(|(origin, fault)| {
        let is_lost = fault.code == Code::UnknownType && fault.severity == Severity::Warning;
        match &fault.kind {
            FaultKind::Message(message) if is_lost => seen.insert((origin.file, message.clone())),
            _ => true,
        }
    });
}

struct Finder<'a> {
    model: &'a Model,
    faults: Vec<(Origin, Fault)>,
}

impl<'a> Finder<'a> {
    /// Reports the later of two declarations in one file, and otherwise the first.
    fn clash(&mut self, a: Origin, b: Origin, message: String, is_strict: bool) {
        let (later, earlier) = if a.file == b.file && a < b {
            (b, a)
        } else {
            (a, b)
        };
        let fault = Fault::new(Code::DuplicateName, message);
        let fault = fault.related_to(earlier, "the other declaration");
        self.faults.push((later, fault.error_if(is_strict)));
    }

    fn invalid(&mut self, origin: Origin, message: impl Into<String>) {
        let fault = Fault::new(Code::InvalidModel, message.into());
        self.faults.push((origin, fault));
    }

    fn distinct(
        &mut self,
        names: impl ExactSizeIterator<Item = (&'a Name, Origin)>,
        noun: &str,
        is_strict: bool,
    ) {
        if names.len() < 2 {
            return;
        }

        let mut seen = FxHashMap::default();
        for (name, origin) in names.filter(|(name, _)| !name.is_empty()) {
            if let Some(first) = seen.insert(name, origin) {
                let message = format!("there is already {noun} named `{name}`");
                self.clash(origin, first, message, is_strict);
            }
        }
    }

    fn class(&mut self, id: ClassId, place: &Place<'_>) {
        let model = self.model;
        let class = &model[id];
        let is_strict = class.notation.requires_well_formed_model;

        self.class_name(id, place);
        let literals = class.literals.iter().map(|(name, origin)| (name, *origin));
        self.distinct(literals, "a literal", is_strict);
        for &property in &class.properties {
            self.property(id, property);
        }
        for &operation in &class.operations {
            self.operation(id, operation);
        }
        if !is_strict {
            return;
        }

        for &machine in &class.state_machines {
            let states = model[machine].children.iter().map(|&it| &model[it]);
            self.distinct(states.map(|it| (&it.name, it.origin)), "a state", true);
        }
        self.supertypes(id);
        if class.supertypes.len() > 1 {
            self.inherited_properties(id);
            self.inherited_operations(id);
        }
    }

    fn class_name(&mut self, id: ClassId, place: &Place<'_>) {
        let model = self.model;
        let class = &model[id];
        let name = &class.name;
        if name.is_empty() {
            return;
        }

        let namesakes = model.classes_named(name).iter().copied();
        let is_neighbour = |&other: &ClassId| {
            let other = &model[other];
            other.origin.file == class.origin.file && other.container == class.container
        };
        let mut earlier = namesakes.clone().take_while(|&other| other < id);
        if let Some(first) = earlier.find(is_neighbour) {
            let message = format!("there is already a type named `{name}`");
            let is_strict = class.notation.requires_well_formed_model;
            return self.clash(class.origin, model[first].origin, message, is_strict);
        }

        if !place.is_selective {
            return;
        }
        let mut strangers = namesakes.filter(|other| !is_neighbour(other));
        if let Some(imported) = strangers.find(|&it| place.sees(&[], name, model[it].origin.file)) {
            let message = format!("an imported type is already named `{name}`");
            self.clash(class.origin, model[imported].origin, message, true);
        }
    }

    fn supertypes(&mut self, id: ClassId) {
        let model = self.model;
        let class = &model[id];
        for supertype in class.supertypes.iter().filter(|ty| **ty != Type::Error) {
            let parent = supertype.as_class().map(|parent| &model[parent]);
            if parent.is_some_and(|it| it.association.is_some() != class.association.is_some()) {
                let message =
                    "an association class and a plain class cannot inherit from each other";
                self.invalid(class.origin, message);
            }

            if parent.is_none_or(|it| family(it.kind) != family(class.kind)) {
                let name = &class.name;
                let noun = noun(class.kind);
                let message =
                    format!("`{name}` is {noun}, so each of its supertypes must be {noun} too");
                self.invalid(class.origin, message);
            }
        }
    }

    fn association(&mut self, association: &'a AssociationInfo) {
        let model = self.model;
        if let Some(other) = self.namesake_of_association(association) {
            let name = &association.name;
            let message = format!("there is already a type or association named `{name}`");
            self.clash(association.origin, other, message, true);
        }

        for end in &association.ends {
            let Some(&role) = end.roles.first() else {
                continue;
            };
            let ty = &model[role].element;
            let kind = ty.as_class().map(|id| family(model[id].kind));
            if *ty != Type::Error && kind != Some(ClassKind::Class) {
                self.invalid(
                    end.origin,
                    "the type at an association's end must be a class",
                );
            }
        }
    }

    /// A class, or an earlier association, in the same file.
    fn namesake_of_association(&self, association: &AssociationInfo) -> Option<Origin> {
        let model = self.model;
        let file = association.origin.file;
        for &id in model.classes_named(&association.name) {
            let class = &model[id];
            let is_rival = Some(id) != association.class && class.kind != ClassKind::Enum;
            if is_rival && class.origin.file == file {
                return Some(class.origin);
            }
        }

        let namesakes = model.associations_by_name.get(&association.name)?;
        let origins = namesakes.iter().map(|&id| model[id].origin);
        let mut earlier = origins.take_while(|&other| other != association.origin);
        earlier.find(|other| other.file == file)
    }
}

/// The kinds of one family may inherit from each other.
fn family(kind: ClassKind) -> ClassKind {
    match kind {
        ClassKind::Interface => ClassKind::Class,
        _ => kind,
    }
}

fn noun(kind: ClassKind) -> &'static str {
    match kind {
        ClassKind::DataType | ClassKind::Alias(_) => "a data type",
        ClassKind::Enum => "an enumeration",
        ClassKind::Signal => "a signal",
        ClassKind::Class | ClassKind::Interface | ClassKind::MapEntry => "a class",
    }
}
