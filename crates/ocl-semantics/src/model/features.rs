//! Resolves the properties and operations that classes declare, and the references between features.

use ocl_model::{
    Class, ClassKind, CollectionKind, Ident, Multiplicity, Name, Operation, Opposite, Parameter,
    Property, Purity, Reference,
};
use ocl_workspace::Origin;

use super::build::Builder;
use super::defaults::default_fault;
use super::{
    ClassId, Model, Notes, OperationId, OperationInfo, ParameterInfo, Place, PropertyId,
    PropertyInfo, PropertyKind, Target, type_parameters,
};
use crate::Type;

/// The type of a navigation: a collection if the multiplicity allows more than one value.
pub(super) fn navigation_type(element: &Type, multiplicity: Option<&Multiplicity>) -> Type {
    match multiplicity.filter(|bounds| bounds.is_many()) {
        Some(bounds) => Type::collection(
            CollectionKind::new(bounds.is_ordered, bounds.is_unique),
            element.clone(),
        ),
        None => element.clone(),
    }
}

fn parameters(
    model: &Model,
    place: &Place<'_>,
    declared: &[Parameter],
    unit: Origin,
    notes: &mut Notes,
) -> Vec<ParameterInfo> {
    let info = |Parameter { name, ty }: &Parameter| ParameterInfo {
        name: name.text.clone(),
        origin: Origin {
            site: name.site,
            ..unit
        },
        ty: model.declared_type(place, name, ty, notes),
    };
    declared.iter().map(info).collect()
}

/// `unit` is any origin in the unit that declares the property.
pub(crate) fn property_info(
    model: &Model,
    place: &Place<'_>,
    property: &Property,
    owner: Type,
    unit: Origin,
    notes: &mut Notes,
) -> PropertyInfo {
    let known = notes.mentions.len();
    let element = model.declared_type(place, &property.name, &property.ty, notes);
    // The type of a data type is the primitive that it stands for, so only its mention still names it.
    let is_boxed =
        matches!(notes.mentions[known..], [.., (_, Target::Class(id))] if model[id].is_boxed);
    let origin = Origin {
        site: property.name.site,
        ..unit
    };
    PropertyInfo {
        has_default_name: property.has_default_name,
        access: property.access,
        is_static: property.is_static,
        is_derived: property.is_derived,
        is_union: property.is_union,
        is_read_only: property.is_read_only,
        is_frozen: property.is_frozen,
        is_composite: property.is_composite,
        is_shared: property.is_shared,
        is_id: property.is_id,
        is_volatile: property.is_volatile,
        xml_form: property.xml_form.clone(),
        qualifiers: parameters(model, place, &property.qualifiers, unit, notes),
        default_literal: property.default_literal.clone(),
        starts_at_zero: property.starts_at_zero && !is_boxed,
        ..PropertyInfo::new(
            property.name.text.clone(),
            origin,
            owner,
            element,
            property.multiplicity.clone(),
        )
    }
}

pub(crate) fn operation_info(
    model: &Model,
    place: &Place<'_>,
    operation: &Operation,
    owner: Type,
    unit: Origin,
    notes: &mut Notes,
) -> OperationInfo {
    let signature = &operation.signature;
    let own_parameters = type_parameters(model, place, &signature.type_parameters, notes);
    let visible = [place.type_parameters, &own_parameters].concat();
    let place = &Place {
        type_parameters: &visible,
        ..*place
    };
    let is_constructor = operation.purity == Purity::Constructor;
    OperationInfo {
        name: signature.name.text.clone(),
        origin: Origin {
            site: signature.name.site,
            ..unit
        },
        parameters: parameters(model, place, &signature.parameters, unit, notes),
        result: signature
            .result
            .as_ref()
            .map(|ty| model.declared_type(place, &signature.name, ty, notes))
            .or(is_constructor.then(|| owner.clone())),
        owner,
        type_parameters: own_parameters,
        visibility: operation.visibility,
        is_static: operation.is_static,
        purity: operation.purity,
        is_defined: false,
    }
}

impl PropertyInfo {
    pub(super) fn new(
        name: Name,
        origin: Origin,
        owner: Type,
        element: Type,
        multiplicity: Option<Multiplicity>,
    ) -> PropertyInfo {
        PropertyInfo {
            name,
            origin,
            owner,
            kind: PropertyKind::Declared,
            ty: navigation_type(&element, multiplicity.as_ref()),
            element,
            multiplicity,
            has_default_name: false,
            is_second_name: false,
            is_foreign: false,
            access: ocl_model::Access::default(),
            is_static: false,
            is_derived: false,
            is_union: false,
            is_read_only: false,
            is_frozen: false,
            is_composite: false,
            is_shared: false,
            is_id: false,
            is_volatile: false,
            xml_form: None,
            opposite: None,
            qualifiers: Vec::new(),
            subsets: Vec::new(),
            redefines: Vec::new(),
            default_literal: None,
            starts_at_zero: false,
        }
    }
}

impl<'db> Builder<'db> {
    /// Growing the tables step by step would copy each several times.
    fn reserve_features(&mut self) {
        let mut properties = 0;
        let mut operations = 0;
        for (class, _) in &self.classes {
            properties += class.properties.len();
            operations += class.operations.len();
        }
        for unit in &self.units {
            for association in &unit.declarations.associations {
                properties += association.ends.len();
            }
        }

        let model = &mut self.model;
        model.properties.reserve_exact(properties);
        model.operations.reserve_exact(operations);
        model.mentions.reserve_exact(properties + 2 * operations);
        model.members.properties.reserve(properties);
        model.members.operations.reserve(operations);
    }

    pub(super) fn add_features(&mut self) {
        self.reserve_features();
        for id in self.new_classes() {
            for (index, declaration) in self.declarations_of(id).into_iter().enumerate() {
                // Diagrams repeat each other's members.
                let may_repeat = index > 0;
                self.add_properties(id, declaration, may_repeat);
                self.add_operations(id, declaration, may_repeat);
            }
        }
    }

    fn add_properties(
        &mut self,
        id: ClassId,
        (class, unit): (&'db Class, usize),
        may_repeat: bool,
    ) {
        let source = self.units[unit];
        let origin = source.origin(&class.name);
        for property in &class.properties {
            let info = self.in_declaration(id, (class, unit), |model, place, notes| {
                property_info(model, place, property, Type::class(id), origin, notes)
            });
            if let Some(fault) = default_fault(&self.model, property, &info) {
                self.fault(info.origin, fault);
            }

            let is_repeated = |&it: &PropertyId| self.model[it].name == info.name;
            if may_repeat
                && let Some(first) = self.model[id].properties.iter().copied().find(is_repeated)
            {
                self.register(&source, &property.id, Target::Property(first));
                self.notes
                    .mention(property.name.site, Target::Property(first));
                self.file_notes(origin);
                continue;
            }

            let added = self.add_property(info);
            self.register(&source, &property.id, Target::Property(added));
            self.properties.push((added, property, unit));
        }
    }

    fn add_operations(
        &mut self,
        id: ClassId,
        (class, unit): (&'db Class, usize),
        may_repeat: bool,
    ) {
        let source = self.units[unit];
        let origin = source.origin(&class.name);
        for operation in &class.operations {
            let info = self.in_declaration(id, (class, unit), |model, place, notes| {
                operation_info(model, place, operation, Type::class(id), origin, notes)
            });

            let is_repeated = |&it: &OperationId| {
                let first = &self.model[it];
                first.name == info.name && first.parameters.len() == info.parameters.len()
            };
            if may_repeat
                && let Some(first) = self.model[id].operations.iter().copied().find(is_repeated)
            {
                self.notes
                    .mention(info.origin.site, Target::Operation(first));
                self.file_notes(origin);
                continue;
            }

            let added = OperationId(self.model.operations.len() as u32);
            self.register(&source, &operation.id, Target::Operation(added));
            if let Some(excess) = self
                .model
                .members
                .add_operation(&info.name, Some(id), added)
            {
                self.fault(info.origin, excess);
            }
            self.class_mut(id).operations.push(added);
            self.model.operations.push(info);
        }
    }

    pub(super) fn add_property(&mut self, info: PropertyInfo) -> PropertyId {
        let id = PropertyId(self.model.properties.len() as u32);
        if let Some(owner) = info.owner.as_class() {
            self.model
                .members
                .properties
                .insert(&info.name, Some(owner), id);
            self.class_mut(owner).properties.push(id);
        }
        self.model.properties.push(info);
        id
    }

    pub(super) fn property_mut(&mut self, id: PropertyId) -> &mut PropertyInfo {
        self.model.properties.get_mut(id.0 as usize)
    }

    pub(super) fn link_features(&mut self) {
        let declared = std::mem::take(&mut self.properties);
        for &(id, property, unit) in &declared {
            let owner = self.model[id].owner.as_class();
            for reference in &property.subsets {
                let general = self.find_property(reference, owner, id, unit);
                self.property_mut(id).subsets.extend(general);
            }
            for reference in &property.redefines {
                let general = self.find_property(reference, owner, id, unit);
                self.property_mut(id).redefines.extend(general);
            }

            let element = self.model[id].element.as_class();
            if let Opposite::Declared(reference) = &property.opposite
                && let Some(opposite) = self.find_property(reference, element, id, unit)
            {
                self.property_mut(id).opposite = Some(opposite);
            }
            self.type_as_map(id);
        }

        for &(id, property, _) in &declared {
            if let Opposite::Implicit { name, multiplicity } = &property.opposite {
                self.add_implicit_opposite(id, name.as_ref(), multiplicity);
            }
        }
    }

    /// A one-name path is a property of `class`, other than the one that refers to it.
    fn find_property(
        &mut self,
        reference: &Reference,
        class: Option<ClassId>,
        from: PropertyId,
        unit: usize,
    ) -> Option<PropertyId> {
        let found = match reference {
            Reference::Link(link) => {
                self.model
                    .follow(&self.units[unit].place, link, &mut self.notes)
            }
            Reference::Path(path) => self.other_property(class?, path.last()?, from),
        };
        self.file_notes(self.model[from].origin);
        match found? {
            Target::Property(id) => Some(id),
            _ => None,
        }
    }

    fn other_property(&mut self, class: ClassId, name: &Ident, from: PropertyId) -> Option<Target> {
        let model = &self.model;
        let mut named = model
            .members
            .properties
            .named(&name.text)
            .of_each(&model[class].ancestors);
        let mut found = named
            .clone()
            .find(|&id| model[id].origin != model[from].origin);

        // Ecore lets a reference be its own opposite.
        if found.is_none() && !model[class].notation.requires_well_formed_model {
            found = named.next();
        }

        match found {
            Some(id) => self.notes.mention(name.site, Target::Property(id)),
            None if model[class].is_open => {}
            None => self.notes.fault(
                name.site,
                model.lacks_property(class, "other property", name),
            ),
        }
        found.map(Target::Property)
    }

    fn type_as_map(&mut self, id: PropertyId) {
        let model = &self.model;
        let property = &model[id];
        let entry = property
            .element
            .as_class()
            .filter(|&class| model[class].kind == ClassKind::MapEntry);
        let Some(entry) = entry.filter(|_| property.ty != property.element) else {
            return;
        };
        let part = |name| {
            model
                .members
                .properties
                .named(name)
                .of_each(&model[entry].ancestors)
                .next()
                .map(|id| model[id].ty.clone())
        };
        if let Some((key, value)) = part("key").zip(part("value")) {
            self.property_mut(id).ty = Type::map(key, value);
        }
    }

    fn add_implicit_opposite(
        &mut self,
        id: PropertyId,
        name: Option<&Ident>,
        multiplicity: &Multiplicity,
    ) {
        let forward = &self.model[id];
        let Some((class, target)) = forward.owner.as_class().zip(forward.element.as_class()) else {
            return;
        };
        let text = name
            .map_or(&self.model[class].name, |name| &name.text)
            .clone();
        let origin = name.map_or(forward.origin, |name| Origin {
            site: name.site,
            ..forward.origin
        });
        let backward = PropertyInfo {
            kind: PropertyKind::ImplicitOpposite,
            has_default_name: name.is_none(),
            is_foreign: true,
            opposite: Some(id),
            ..PropertyInfo::new(
                text,
                origin,
                Type::class(target),
                forward.owner.clone(),
                Some(multiplicity.clone()),
            )
        };
        self.property_mut(id).opposite = Some(self.add_property(backward));
    }
}
