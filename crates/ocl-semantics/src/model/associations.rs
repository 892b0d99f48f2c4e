//! Turns associations into the properties that navigate them.

use ocl_model::{
    Association, CollectionKind, End, Multiplicity, Name, Notation, Reference, default_role_name,
};

use super::build::Builder;
use super::features::property_info;
use super::{
    AssociationId, AssociationInfo, ClassId, EndInfo, Fault, Place, PropertyId, PropertyInfo,
};
use super::{PropertyKind, Target};
use crate::Type;
use ocl_workspace::{Code, Origin};

/// Every end is a property of every other end's class, so their number grows with the square.
const MAX_ENDS: usize = 32;

/// An end before it has an owner. A class that owns it has made it a property already.
struct Pending<'db> {
    role: PropertyInfo,
    declared: Result<&'db ocl_model::Property, PropertyId>,
}

impl<'db> Builder<'db> {
    pub(super) fn add_associations(&mut self) {
        for unit in 0..self.units.len() {
            for association in &self.units[unit].declarations.associations {
                self.add_association(association, unit);
            }
        }
    }

    fn add_association(&mut self, association: &'db Association, unit: usize) {
        let source = self.units[unit];
        let id = AssociationId(self.model.associations.len() as u32);
        let origin = source.origin(&association.name);
        let class = association
            .class
            .as_ref()
            .and_then(|(index, name)| Some((self.class_at(&source, *index)?, name)));
        let pending: Vec<Pending<'db>> = association
            .ends
            .iter()
            .take(MAX_ENDS)
            .filter_map(|end| self.pending(association, end, unit))
            .collect();
        self.file_notes(origin);
        if association.ends.len() > MAX_ENDS {
            let message =
                format!("this association has more than {MAX_ENDS} ends, which is the limit");
            self.fault(origin, Fault::new(Code::LimitExceeded, message));
        }
        let end_info = |(index, end): (usize, &Pending<'db>)| EndInfo {
            name: end.role.name.clone(),
            origin: end.role.origin,
            class: end.role.element.as_class(),
            multiplicity: end.role.multiplicity.clone(),
            roles: self.add_roles(id, &pending, index, unit),
        };
        let ends: Vec<EndInfo> = pending.iter().enumerate().map(end_info).collect();
        if let [first, second] = ends.as_slice()
            && let (&[a], &[b]) = (first.roles.as_slice(), second.roles.as_slice())
        {
            (self.property_mut(a).opposite, self.property_mut(b).opposite) = (Some(b), Some(a));
        }
        match class {
            Some((class, name)) => {
                self.add_link_properties(id, class, name, &pending, source.notation)
            }
            None => self.register(&source, &association.id, Target::Association(id)),
        }
        let name = association.name.text.clone();
        self.model
            .associations_by_name
            .entry(name.clone())
            .or_default()
            .push(id);
        self.model.associations.push(AssociationInfo {
            name,
            origin,
            ends,
            class: class.map(|(class, _)| class),
        });
    }

    fn pending(
        &mut self,
        association: &Association,
        end: &'db End,
        unit: usize,
    ) -> Option<Pending<'db>> {
        let source = self.units[unit];
        match end {
            End::Owned(property) => {
                let package = association
                    .package
                    .and_then(|index| source.declarations.packages.get(index as usize));
                let place = Place {
                    package: package
                        .map(|it| &it.name.text)
                        .map_or(&[], std::slice::from_ref),
                    wants_class: true,
                    ..source.place
                };
                let origin = source.origin(&association.name);
                let role = property_info(
                    &self.model,
                    &place,
                    property,
                    Type::Error,
                    origin,
                    &mut self.notes,
                );
                Some(Pending {
                    role,
                    declared: Ok(property),
                })
            }
            End::Member(Reference::Link(link)) => {
                match self.model.follow(&source.place, link, &mut self.notes)? {
                    Target::Property(id) => Some(Pending {
                        role: self.model[id].clone(),
                        declared: Err(id),
                    }),
                    _ => None,
                }
            }
            End::Member(Reference::Path(_)) => None,
        }
    }

    /// Makes the end at `index` navigable from each other end.
    fn add_roles(
        &mut self,
        association: AssociationId,
        ends: &[Pending<'db>],
        index: usize,
        unit: usize,
    ) -> Vec<PropertyId> {
        let (end, source) = (&ends[index], self.units[unit]);
        let mut others = ends
            .iter()
            .zip(0..)
            .filter(|&(_, from)| from != index as u32);
        let kind = |from| PropertyKind::Role {
            association,
            from,
            end: index as u32,
        };
        let declared = match end.declared {
            Ok(declared) => declared,
            Err(id) => {
                self.property_mut(id).kind = others
                    .next()
                    .map_or(PropertyKind::Declared, |(_, from)| kind(from));
                self.add_alias(id, source.notation);
                return vec![id];
            }
        };
        let mut roles: Vec<PropertyId> = Vec::new();
        for (other, from) in others {
            let owner = other.role.element.clone();
            if roles.iter().any(|&role| self.model[role].owner == owner) {
                continue;
            }
            let mut role = PropertyInfo {
                owner,
                kind: kind(from),
                ..end.role.clone()
            };
            // The multiplicity of an n-ary end holds for all other ends together, so one of them sees a set.
            if ends.len() > 2 && role.ty == role.element {
                role.ty = Type::collection(CollectionKind::Set, role.element.clone());
            }
            let id = self.add_property(role);
            self.add_alias(id, source.notation);
            if let Some(name) = &declared.second_name {
                self.add_second_name(id, source.origin(name), &name.text);
            }
            self.register(&source, &declared.id, Target::Property(id));
            self.properties
                .extend(roles.is_empty().then_some((id, declared, unit)));
            roles.push(id);
        }
        roles
    }

    fn add_link_properties(
        &mut self,
        association: AssociationId,
        class: ClassId,
        name: &Name,
        ends: &[Pending<'db>],
        notation: &Notation,
    ) {
        self.class_mut(class).association = Some(association);
        let (link, origin) = (Type::class(class), self.model[class].origin);
        for (Pending { role, declared }, index) in ends.iter().zip(0..) {
            let one = Some(Multiplicity::new(1, Some(1)));
            let end = self.add_property(PropertyInfo {
                kind: PropertyKind::LinkEnd {
                    association,
                    end: index,
                },
                has_default_name: role.has_default_name,
                ..PropertyInfo::new(
                    role.name.clone(),
                    role.origin,
                    link.clone(),
                    role.element.clone(),
                    one,
                )
            });
            self.add_alias(end, notation);
            if let Some(name) = declared.ok().and_then(|it| it.second_name.as_ref()) {
                self.add_second_name(
                    end,
                    Origin {
                        site: name.site,
                        ..role.origin
                    },
                    &name.text,
                );
            }
            if ends[..index as usize]
                .iter()
                .any(|earlier| earlier.role.element == role.element)
            {
                continue;
            }
            let opposite = ends
                .get(usize::from(index == 0))
                .filter(|_| ends.len() == 2);
            let bounds = opposite
                .and_then(|end| end.role.multiplicity.clone())
                .unwrap_or(Multiplicity::new(0, None));
            let links = self.add_property(PropertyInfo {
                kind: PropertyKind::Links {
                    association,
                    from: index,
                },
                qualifiers: opposite
                    .map(|end| end.role.qualifiers.clone())
                    .unwrap_or_default(),
                has_default_name: true,
                ..PropertyInfo::new(
                    name.clone(),
                    origin,
                    role.element.clone(),
                    link.clone(),
                    Some(Multiplicity {
                        is_unique: true,
                        ..bounds
                    }),
                )
            });
            self.add_alias(links, notation);
        }
    }

    /// The twin is found by its name alone: its class does not list it, so nothing counts the role twice.
    fn add_second_name(&mut self, role: PropertyId, origin: Origin, name: &Name) {
        let twin = PropertyInfo {
            name: name.clone(),
            origin,
            has_default_name: true,
            is_second_name: true,
            ..self.model[role].clone()
        };
        let id = PropertyId(self.model.properties.len() as u32);
        self.model
            .members
            .properties
            .insert(name, twin.owner.as_class(), id);
        self.model.properties.push(twin);
        self.add_lower_case_name(id);
    }

    /// Tools disagree on whether an unnamed UML end starts with a capital, so both spellings hold.
    fn add_alias(&mut self, id: PropertyId, notation: &Notation) {
        if notation.default_roles_have_both_cases {
            self.add_lower_case_name(id);
        }
    }

    fn add_lower_case_name(&mut self, id: PropertyId) {
        let role = &self.model.properties[id.0 as usize];
        let Some(owner) = role.owner.as_class().filter(|_| role.has_default_name) else {
            return;
        };
        let alias = default_role_name(&role.name);
        if alias != role.name {
            self.model
                .members
                .properties
                .insert(&alias, Some(owner), id);
        }
    }
}
