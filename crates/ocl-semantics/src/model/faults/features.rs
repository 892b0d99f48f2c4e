//! Faults of one property or operation.

use ocl_model::Purity;

use super::Finder;
use crate::model::{ClassId, OperationId, OperationInfo, PropertyId, PropertyKind};

impl Finder<'_> {
    pub(super) fn property(&mut self, owner: ClassId, id: PropertyId) {
        let model = self.model;
        if !model[owner].notation.requires_well_formed_model {
            return self.repeated_property(owner, id);
        }

        let named = model.members.properties.named(&model[id].name);
        for other in named.of_each(&model[owner].ancestors) {
            let is_inherited = model[other].owner.as_class() != Some(owner);
            if (is_inherited || other < id) && self.clashes(id, other) {
                return self.property_clash(owner, id, other);
            }
        }
    }

    /// Tools save much that is not well-formed, so only two declarations in one class count.
    fn repeated_property(&mut self, owner: ClassId, id: PropertyId) {
        let model = self.model;
        let name = &model[id].name;
        let is_declared = |&it: &PropertyId| model[it].kind == PropertyKind::Declared;
        if name.is_empty() || !is_declared(&id) {
            return;
        }

        let namesakes = model.members.properties.named(name).of(Some(owner));
        if let Some(first) = namesakes.take_while(|&it| it < id).find(is_declared) {
            let message = format!("`{}` already has a property `{name}`", model[owner].name);
            self.clash(model[id].origin, model[first].origin, message, false);
        }
    }

    /// Whether two properties of the same name cannot both be features of one class.
    pub(super) fn clashes(&self, a: PropertyId, b: PropertyId) -> bool {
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
    pub(super) fn replaces(&self, role: PropertyId, other: PropertyId) -> bool {
        let model = self.model;
        if model.redefines(role, other) {
            return true;
        }

        let link_class = |id: PropertyId| match model[id].kind {
            PropertyKind::Role { association, .. } => model[association].class,
            _ => None,
        };
        match (link_class(role), link_class(other)) {
            (Some(special), Some(general)) => {
                special != general && model.is_subclass(special, general)
            }
            _ => false,
        }
    }

    pub(super) fn property_clash(&mut self, class: ClassId, a: PropertyId, b: PropertyId) {
        let class = &self.model[class].name;
        let a = &self.model[a];
        let b = &self.model[b];
        let name = &a.name;

        let is_attribute = a.kind == PropertyKind::Declared;
        let are_alike = is_attribute == (b.kind == PropertyKind::Declared);
        let message = if !are_alike {
            format!(
                "`{class}` has both an attribute and a role named `{name}`, so one hides the other"
            )
        } else if is_attribute {
            format!("`{class}` already has an attribute `{name}`")
        } else {
            format!("`{class}` has two roles named `{name}`; give one another name with `role`")
        };
        self.clash(a.origin, b.origin, message, are_alike);
    }

    pub(super) fn operation(&mut self, owner: ClassId, id: OperationId) {
        let model = self.model;
        let operation = &model[id];
        let is_strict = model[owner].notation.requires_well_formed_model;

        let parameters = operation.parameters.iter().map(|it| (&it.name, it.origin));
        self.distinct(parameters, "a parameter", is_strict);
        self.repeated_operation(owner, id);
        if operation.purity == Purity::Constructor {
            self.constructor(owner, operation);
        }
    }

    fn repeated_operation(&mut self, owner: ClassId, id: OperationId) {
        let model = self.model;
        let class = &model[owner];
        let operation = &model[id];
        let name = &operation.name;

        let is_repeated = |other: &&OperationInfo| {
            !class.notation.has_overloading || (operation.duplicates(other) && !name.is_empty())
        };
        let namesakes = model.members.operations.named(name).of(Some(owner));
        let earlier = namesakes.take_while(|&other| other < id);
        let Some(first) = earlier.map(|it| &model[it]).find(is_repeated) else {
            return;
        };

        let mut message = format!("`{}` already has an operation `{name}`", class.name);
        if !operation.has_parameters_of(first) {
            message.push_str("; USE notation has no overloading");
        }
        let is_strict = class.notation.requires_well_formed_model;
        self.clash(operation.origin, first.origin, message, is_strict);
    }

    fn constructor(&mut self, owner: ClassId, constructor: &OperationInfo) {
        let model = self.model;
        let supertypes = model[owner].ancestors[1..].iter();
        for &attribute in supertypes.flat_map(|&id| &model[id].properties) {
            let name = &model[attribute].name;
            if constructor.parameters.iter().all(|it| it.name != *name) {
                let message = format!(
                    "the constructor lacks a parameter for the inherited attribute `{name}`"
                );
                return self.invalid(constructor.origin, message);
            }
        }
    }
}

impl OperationInfo {
    /// Whether no call can tell this from an operation of the same name. Two unknown types may well differ.
    pub(crate) fn duplicates(&self, other: &OperationInfo) -> bool {
        self.has_parameters_of(other) && !self.parameters.iter().any(|it| it.ty.has_error())
    }

    pub(super) fn has_parameters_of(&self, other: &OperationInfo) -> bool {
        let own = self.parameters.iter().map(|it| &it.ty);
        own.eq(other.parameters.iter().map(|it| &it.ty))
    }
}
