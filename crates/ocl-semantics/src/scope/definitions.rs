//! Adds `def`s to a scope.

use std::sync::Arc;

use ocl_model::{Extension, Feature, Operation, Parameter, Property, Site};
use ocl_workspace::{Code, Origin};
use rustc_hash::FxHashSet;

use super::Scope;
use crate::ids::{OperationId, PropertyId};
use crate::model::{
    Fault, Gap, LayeredMap, Members, Notes, OperationInfo, Place, PropertyInfo, PropertyKind,
    Target, operation_info, property_info,
};
use crate::types::Type;

/// The `def`s of some files. Their ids continue after the model's.
#[derive(Debug, Clone, Default)]
pub struct Definitions {
    pub(crate) properties: Vec<PropertyInfo>,
    pub(crate) operations: Vec<OperationInfo>,
    pub(super) members: Members,
    /// Why some have an unknown type.
    pub(super) gaps: LayeredMap<Origin, Gap>,
    /// What their signatures refer to.
    pub mentions: Vec<(Origin, Target)>,
    pub(crate) faults: Vec<(Origin, Fault)>,
}

/// A joint action, an event or a `def` has no declaration in the model that would be checked for this.
pub(crate) fn note_repeated_names<'a>(
    parameters: impl Iterator<Item = &'a Parameter>,
    notes: &mut Notes,
) {
    let mut seen = FxHashSet::default();
    for Parameter { name, .. } in parameters {
        if !name.text.is_empty() && !seen.insert(&name.text) {
            let message = format!("there is already a parameter `{}`", name.text);
            notes.fault(name.site, Fault::new(Code::DuplicateName, message));
        }
    }
}

/// Where a `def` stands, and what resolving it has found out.
struct Definition<'a> {
    place: Place<'a>,
    owner: Type,
    /// Any origin in its unit.
    unit: Origin,
    notes: Notes,
}

impl Scope {
    pub(crate) fn add_definition(
        &mut self,
        extension: &Extension,
        place: &Place<'_>,
        unit: u32,
    ) -> Target {
        let place = Place {
            package: &extension.package,
            ..*place
        };
        let mut definition = Definition {
            // The context's header is checked on its own.
            owner: self
                .model
                .resolve_type(&place, &extension.owner, &mut Notes::default()),
            unit: Origin {
                file: place.file,
                unit,
                site: Site(0),
            },
            place,
            notes: Notes::default(),
        };

        let target = match &extension.feature {
            Feature::Property(property) => self.define_property(property, &mut definition),
            Feature::Operation(operation) => self.define_operation(operation, &mut definition),
        };

        let Definition {
            unit, mut notes, ..
        } = definition;
        let defined = Arc::make_mut(&mut self.defined);
        notes.drain_gaps(unit, &mut defined.gaps);
        notes.drain_into(unit, &mut defined.mentions, &mut defined.faults);
        target
    }

    fn define_property(&mut self, property: &Property, at: &mut Definition<'_>) -> Target {
        let owner = at.owner.clone();
        let info = PropertyInfo {
            kind: PropertyKind::Defined,
            ..property_info(
                &self.model,
                &at.place,
                property,
                owner,
                at.unit,
                &mut at.notes,
            )
        };

        let namesakes = self.properties_named(&info.owner, &info.name);
        let clash = namesakes
            .map(|id| &self[id])
            .find(|other| other.owner == info.owner && !other.is_implicit());
        if let Some(other) = clash {
            at.notes.fault(
                info.origin.site,
                duplicate(&info.name, info.origin, other.origin),
            );
        }

        let defined = Arc::make_mut(&mut self.defined);
        let id = PropertyId((self.model.properties.len() + defined.properties.len()) as u32);
        let owner = info.owner.as_class();
        defined.members.properties.insert(&info.name, owner, id);
        defined.properties.push(info);
        Target::Property(id)
    }

    fn define_operation(&mut self, operation: &Operation, at: &mut Definition<'_>) -> Target {
        note_repeated_names(operation.signature.parameters.iter(), &mut at.notes);
        let owner = at.owner.clone();
        let info = OperationInfo {
            is_defined: true,
            ..operation_info(
                &self.model,
                &at.place,
                operation,
                owner,
                at.unit,
                &mut at.notes,
            )
        };

        // Eclipse lets a `def` give the body of an operation that the model declares.
        let namesakes = self.operations_named(&info.owner, &info.name);
        let clash = namesakes
            .map(|id| &self[id])
            .find(|other| other.is_defined && other.owner == info.owner && other.duplicates(&info));
        if let Some(other) = clash {
            at.notes.fault(
                info.origin.site,
                duplicate(&info.name, info.origin, other.origin),
            );
        }

        let defined = Arc::make_mut(&mut self.defined);
        let id = OperationId((self.model.operations.len() + defined.operations.len()) as u32);
        let owner = info.owner.as_class();
        if let Some(excess) = defined.members.add_operation(&info.name, owner, id) {
            defined.faults.push((info.origin, excess));
        }
        defined.operations.push(info);
        Target::Operation(id)
    }

    /// Gives a `def` its inferred type. `gap` is the reason if that is unknown.
    pub(crate) fn set_type(&mut self, definition: Target, ty: Type, gap: Gap) {
        let origin = self.origin(definition);
        let defined = Arc::make_mut(&mut self.defined);
        match origin {
            Some(origin) if ty.has_error() => defined.gaps.insert(origin, gap),
            Some(origin) => defined.gaps.remove_own(&origin),
            None => {}
        }

        match definition {
            Target::Property(id) => {
                let property = &mut defined.properties[id.0 as usize - self.model.properties.len()];
                property.ty = ty.clone();
                property.element = ty;
            }
            Target::Operation(id) => {
                let index = id.0 as usize - self.model.operations.len();
                defined.operations[index].result = Some(ty);
            }
            _ => {}
        }
    }
}

fn duplicate(name: &str, own: Origin, other: Origin) -> Fault {
    let message = format!("`{name}` is already a feature of this type");
    Fault::new(Code::DuplicateName, message)
        .related_to(other, "the other declaration")
        .error_if(other.file == own.file)
}
