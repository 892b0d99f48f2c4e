//! Finds what is wrong with a resolved model: names that clash, and hierarchies that cannot be.

use ocl_model::{ClassKind, Name, Purity};
use rustc_hash::{FxHashMap, FxHashSet};

use super::build::Builder;
use super::{
    AssociationInfo, ClassId, Fault, FaultKind, Model, OperationId, OperationInfo, PropertyId,
    PropertyKind,
};
use crate::Type;
use ocl_workspace::{Code, Origin, Severity};

impl Builder<'_> {
    pub(super) fn find_faults(&mut self) {
        let mut finder = Finder {
            model: &self.model,
            faults: Vec::new(),
        };
        for id in self.model.class_ids() {
            finder.class(id, &self.units[self.classes[id.0 as usize].1].place);
        }
        let strictness = self.units.iter().flat_map(|unit| {
            unit.declarations
                .associations
                .iter()
                .map(|_| unit.notation.requires_well_formed_model)
        });
        for (association, is_strict) in self.model.associations.iter().zip(strictness) {
            if is_strict {
                finder.association(association);
            }
        }

        let mut faults = finder.faults;
        // A role that clashes may be seen from several classes.
        faults.sort_by_key(|(origin, _)| *origin);
        faults.dedup_by(|a, b| a.0 == b.0 && a.1.code == b.1.code);
        self.model.faults.append(&mut faults);

        // A tool that has lost a type refers to it from many places.
        let mut seen = FxHashSet::default();
        self.model
            .faults
            .retain(|(origin, fault)| match &fault.kind {
                FaultKind::Message(message)
                    if fault.code == Code::UnknownType && fault.severity == Severity::Warning =>
                {
                    seen.insert((origin.file, message.clone()))
                }
                _ => true,
            });
    }
}

struct Finder<'a> {
    model: &'a Model,
    faults: Vec<(Origin, Fault)>,
}

impl<'a> Finder<'a> {
    /// Reports the later of two declarations.
    fn clash(&mut self, (a, b): (Origin, Origin), message: String, is_strict: bool) {
        let (later, earlier) = if a.file == b.file && a < b {
            (b, a)
        } else {
            (a, b)
        };
        let fault =
            Fault::new(Code::DuplicateName, message).related_to(earlier, "the other declaration");
        self.faults.push((later, fault.error_if(is_strict)));
    }

    fn invalid(&mut self, origin: Origin, message: String) {
        self.faults
            .push((origin, Fault::new(Code::InvalidModel, message)));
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
                self.clash(
                    (origin, first),
                    format!("there is already {noun} named `{name}`"),
                    is_strict,
                );
            }
        }
    }

    fn class(&mut self, id: ClassId, place: &super::Place<'_>) {
        let (model, class) = (self.model, &self.model[id]);
        let is_strict = class.notation.requires_well_formed_model;
        let namesakes = || {
            model
                .classes_named(&class.name)
                .iter()
                .copied()
                .filter(|&other| other != id && !class.name.is_empty())
        };
        let is_neighbour = |other: &ClassId| {
            model[*other].origin.file == class.origin.file
                && model[*other].container == class.container
        };
        if let Some(first) = namesakes()
            .take_while(|&other| other < id)
            .find(is_neighbour)
        {
            self.clash(
                (class.origin, model[first].origin),
                format!("there is already a type named `{}`", class.name),
                is_strict,
            );
        } else if let Some(imported) = namesakes().find(|&other| {
            place.is_selective
                && !is_neighbour(&other)
                && place.sees(&[], &class.name, model[other].origin.file)
        }) {
            self.clash(
                (class.origin, model[imported].origin),
                format!("an imported type is already named `{}`", class.name),
                true,
            );
        }
        self.distinct(
            class.literals.iter().map(|(name, origin)| (name, *origin)),
            "a literal",
            is_strict,
        );
        for machine in class.state_machines.iter().filter(|_| is_strict) {
            self.distinct(
                model[*machine]
                    .children
                    .iter()
                    .map(|&state| (&model[state].name, model[state].origin)),
                "a state",
                true,
            );
        }
        class
            .properties
            .iter()
            .for_each(|&property| self.property(id, property));
        class
            .operations
            .iter()
            .for_each(|&operation| self.operation(id, operation));
        if is_strict {
            self.supertypes(id);
        }
        if is_strict && class.supertypes.len() > 1 {
            self.inherited_conflicts(id);
        }
    }

    fn supertypes(&mut self, id: ClassId) {
        let class = &self.model[id];
        let family = |kind| {
            matches!(kind, ClassKind::Class | ClassKind::Interface)
                .then_some(ClassKind::Class)
                .unwrap_or(kind)
        };
        for supertype in class.supertypes.iter().filter(|ty| **ty != Type::Error) {
            if supertype.as_class().is_some_and(|parent| {
                self.model[parent].association.is_some() != class.association.is_some()
            }) {
                self.invalid(
                    class.origin,
                    "an association class and a plain class cannot inherit from each other"
                        .to_owned(),
                );
            }
            if supertype
                .as_class()
                .is_none_or(|parent| family(self.model[parent].kind) != family(class.kind))
            {
                let noun = noun(class.kind);
                self.invalid(
                    class.origin,
                    format!(
                        "`{}` is {noun}, so each of its supertypes must be {noun} too",
                        class.name
                    ),
                );
            }
        }
    }

    fn property(&mut self, owner: ClassId, id: PropertyId) {
        let (model, class, property) = (self.model, &self.model[owner], &self.model[id]);
        let named = model.members.properties.named(&property.name);
        if !class.notation.requires_well_formed_model {
            let is_declared = |&other: &PropertyId| {
                model[other].kind == PropertyKind::Declared && !model[other].name.is_empty()
            };
            if let Some(first) = named
                .of(Some(owner))
                .take_while(|&other| other < id)
                .find(is_declared)
                .filter(|_| is_declared(&id))
            {
                let message = format!(
                    "`{}` already has a property `{}`",
                    class.name, property.name
                );
                self.clash((property.origin, model[first].origin), message, false);
            }
            return;
        }
        let is_earlier =
            |other: &PropertyId| model[*other].owner.as_class() != Some(owner) || *other < id;
        if let Some(other) = named
            .of_each(&class.ancestors)
            .filter(is_earlier)
            .find(|&other| self.clashes(id, other))
        {
            self.property_clash(owner, id, other);
        }
    }

    /// Whether two properties of the same name cannot both be features of one class.
    fn clashes(&self, a: PropertyId, b: PropertyId) -> bool {
        let is_plain = |id: PropertyId| {
            matches!(
                self.model[id].kind,
                PropertyKind::Declared | PropertyKind::Role { .. }
            )
        };
        is_plain(a)
            && is_plain(b)
            && self.model[a].origin != self.model[b].origin
            && !self.replaces(a, b)
            && !self.replaces(b, a)
    }

    /// By `redefines`, or as the end of an association class that specialises the other's.
    fn replaces(&self, role: PropertyId, other: PropertyId) -> bool {
        let model = self.model;
        let link_class = |id: PropertyId| match model[id].kind {
            PropertyKind::Role { association, .. } => model[association].class,
            _ => None,
        };
        model.redefines(role, other)
            || link_class(role)
                .zip(link_class(other))
                .is_some_and(|(a, b)| a != b && model.is_subclass(a, b))
    }

    fn property_clash(&mut self, class: ClassId, a: PropertyId, b: PropertyId) {
        let (a, b, class) = (&self.model[a], &self.model[b], &self.model[class].name);
        let name = &a.name;
        let (message, is_strict) = match (
            a.kind == PropertyKind::Declared,
            b.kind == PropertyKind::Declared,
        ) {
            (true, true) => (format!("`{class}` already has an attribute `{name}`"), true),
            (false, false) => (
                format!(
                    "`{class}` has two roles named `{name}`; give one another name with `role`"
                ),
                true,
            ),
            _ => (
                format!(
                    "`{class}` has both an attribute and a role named `{name}`, so one hides the other"
                ),
                false,
            ),
        };
        self.clash((a.origin, b.origin), message, is_strict);
    }

    fn operation(&mut self, owner: ClassId, id: OperationId) {
        let (model, class, operation) = (self.model, &self.model[owner], &self.model[id]);
        let (name, is_strict) = (&operation.name, class.notation.requires_well_formed_model);
        self.distinct(
            operation.parameters.iter().map(|it| (&it.name, it.origin)),
            "a parameter",
            is_strict,
        );
        let named = model.members.operations.named(name);
        let mut earlier = named.of(Some(owner)).take_while(|&other| other < id);
        if let Some(first) = earlier.find(|&other| {
            !class.notation.has_overloading
                || (operation.duplicates(&model[other]) && !name.is_empty())
        }) {
            let note = if same_parameters(operation, &model[first]) {
                ""
            } else {
                "; USE notation has no overloading"
            };
            self.clash(
                (operation.origin, model[first].origin),
                format!("`{}` already has an operation `{name}`{note}", class.name),
                is_strict,
            );
        }
        if operation.purity == Purity::Constructor {
            let attributes = class.ancestors[1..]
                .iter()
                .flat_map(|&id| &model[id].properties)
                .map(|&id| &model[id].name);
            if let Some(missing) =
                { attributes }.find(|&name| operation.parameters.iter().all(|it| it.name != *name))
            {
                self.invalid(
                    operation.origin,
                    format!(
                        "the constructor lacks a parameter for the inherited attribute `{missing}`"
                    ),
                );
            }
        }
    }

    /// Conflicts between features that come from different supertypes.
    fn inherited_conflicts(&mut self, id: ClassId) {
        let (model, class) = (self.model, &self.model[id]);
        let inherited = &class.ancestors[1..];
        // Where one supertype has both, the conflict is that supertype's.
        let meet_here = |a: &Type, b: &Type| {
            let parents = class.supertypes.iter().filter_map(Type::as_class);
            let has = |parent, owner: &Type| {
                owner
                    .as_class()
                    .is_some_and(|owner| model.is_subclass(parent, owner))
            };
            !{ parents }.any(|parent| has(parent, a) && has(parent, b))
        };
        for &a in inherited
            .iter()
            .flat_map(|&ancestor| &model[ancestor].properties)
        {
            let named = model
                .members
                .properties
                .named(&model[a].name)
                .of_each(&class.ancestors);
            let is_settled = |b| {
                named.clone().any(|third| {
                    third != a && third != b && (self.replaces(third, a) || self.replaces(third, b))
                })
            };
            let mut others = named.clone().filter(|&b| {
                b < a
                    && meet_here(&model[a].owner, &model[b].owner)
                    && model[b].owner != Type::class(id)
            });
            match others.find(|&b| self.clashes(a, b) && !is_settled(b)) {
                Some(b)
                    if model[a].kind != PropertyKind::Declared
                        || model[b].kind != PropertyKind::Declared =>
                {
                    self.property_clash(id, a, b)
                }
                Some(b) if model[a].ty != model[b].ty => {
                    self.invalid(
                        class.origin,
                        format!(
                            "`{}` inherits two attributes `{}` of different types",
                            class.name, model[a].name
                        ),
                    );
                }
                _ => {}
            }
        }
        for a in inherited
            .iter()
            .flat_map(|&ancestor| &model[ancestor].operations)
            .map(|&a| &model[a])
        {
            let mut others = model
                .members
                .operations
                .named(&a.name)
                .of_each(inherited)
                .map(|b| &model[b]);
            if others.any(|b| meet_here(&a.owner, &b.owner) && !same_parameters(a, b)) {
                self.invalid(
                    class.origin,
                    format!(
                        "`{}` inherits two operations `{}` with different parameters",
                        class.name, a.name
                    ),
                );
            }
        }
    }

    fn association(&mut self, association: &'a AssociationInfo) {
        let model = self.model;
        let AssociationInfo {
            name,
            origin,
            ends,
            class,
        } = association;
        let namesakes = model
            .classes_named(name)
            .iter()
            .filter(|&&id| Some(id) != *class && model[id].kind != ClassKind::Enum)
            .map(|&id| model[id].origin);
        let first = model
            .associations_by_name
            .get(name)
            .into_iter()
            .flatten()
            .map(|&id| model[id].origin)
            .take_while(|other| other != origin);
        if let Some(other) = namesakes
            .chain(first)
            .find(|other| other.file == origin.file)
        {
            self.clash(
                (*origin, other),
                format!("there is already a type or association named `{name}`"),
                true,
            );
        }
        for end in ends {
            let ty = end
                .roles
                .first()
                .map(|&role| &model[role].element)
                .filter(|ty| **ty != Type::Error);
            let is_class =
                |id: ClassId| matches!(model[id].kind, ClassKind::Class | ClassKind::Interface);
            if ty.is_some_and(|ty| !ty.as_class().is_some_and(is_class)) {
                self.invalid(
                    end.origin,
                    "the type at an association's end must be a class".to_owned(),
                );
            }
        }
    }
}

impl OperationInfo {
    /// Whether no call can tell this from an operation of the same name. Two unknown types may well differ.
    pub(super) fn duplicates(&self, other: &OperationInfo) -> bool {
        same_parameters(self, other) && !self.parameters.iter().any(|it| it.ty.has_error())
    }
}

fn same_parameters(a: &OperationInfo, b: &OperationInfo) -> bool {
    a.parameters
        .iter()
        .map(|it| &it.ty)
        .eq(b.parameters.iter().map(|it| &it.ty))
}

fn noun(kind: ClassKind) -> &'static str {
    match kind {
        ClassKind::DataType | ClassKind::Alias(_) => "a data type",
        ClassKind::Enum => "an enumeration",
        ClassKind::Signal => "a signal",
        ClassKind::Class | ClassKind::Interface | ClassKind::MapEntry => "a class",
    }
}
