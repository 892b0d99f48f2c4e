//! Turns associations into the properties that navigate them.

use ocl_model::{
    Association, CollectionKind, End, Multiplicity, Name, Notation, Reference, default_role_name,
};

use super::build::Builder;
use super::features::property_info;
use super::{
    AssociationId, AssociationInfo, ClassId, EndInfo, Fault, Place, PropertyId, PropertyInfo,
    PropertyKind, Target,
};
use crate::Type;
use ocl_workspace::{Code, Origin};

/// Every end is a property of every other end's class, so their number grows with the square.
const MAX_ENDS: usize = 32;

/// An end before it has an owner.
struct Pending<'db> {
    role: PropertyInfo,
    source: EndSource<'db>,
}

#[derive(Clone, Copy)]
enum EndSource<'db> {
    /// The association declares it.
    Owned(&'db ocl_model::Property),
    /// A class declares it, and has made it a property already.
    Member(PropertyId),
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

        let mut pending = Vec::new();
        for end in association.ends.iter().take(MAX_ENDS) {
            pending.extend(self.pending(association, end, unit));
        }
        self.file_notes(origin);
        if association.ends.len() > MAX_ENDS {
            let message =
                format!("this association has more than {MAX_ENDS} ends, which is the limit");
            self.fault(origin, Fault::new(Code::LimitExceeded, message));
        }

        let mut ends = Vec::with_capacity(pending.len());
        for (index, end) in pending.iter().enumerate() {
            ends.push(EndInfo {
                name: end.role.name.clone(),
                origin: end.role.origin,
                class: end.role.element.as_class(),
                multiplicity: end.role.multiplicity.clone(),
                roles: self.add_roles(id, &pending, index, unit),
            });
        }
        if let [first, second] = ends.as_slice()
            && let (&[a], &[b]) = (first.roles.as_slice(), second.roles.as_slice())
        {
            self.property_mut(a).opposite = Some(b);
            self.property_mut(b).opposite = Some(a);
        }

        let mut class = None;
        if let Some((index, name)) = &association.class
            && let Some(link_class) = self.class_at(&source, *index)
        {
            self.add_link_properties(id, link_class, name, &pending, source.notation);
            class = Some(link_class);
        } else {
            self.register(&source, &association.id, Target::Association(id));
        }

        let name = association.name.text.clone();
        let namesakes = &mut self.model.associations_by_name;
        namesakes.get_or_default(name.clone()).push(id);
        self.model.associations.push(AssociationInfo {
            name,
            origin,
            ends,
            class,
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
                    source: EndSource::Owned(property),
                })
            }
            End::Member(Reference::Link(link)) => {
                match self.model.follow(&source.place, link, &mut self.notes)? {
                    Target::Property(id) => Some(Pending {
                        role: self.model[id].clone(),
                        source: EndSource::Member(id),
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
        let end = &ends[index];
        let source = self.units[unit];
        let mut others = ends
            .iter()
            .zip(0..)
            .filter(|&(_, from)| from != index as u32);
        let kind = |from| PropertyKind::Role {
            association,
            from,
            end: index as u32,
        };

        let declared = match end.source {
            EndSource::Owned(declared) => declared,
            EndSource::Member(id) => {
                self.property_mut(id).kind = match others.next() {
                    Some((_, from)) => kind(from),
                    None => PropertyKind::Declared,
                };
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
                is_foreign: true,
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
            if roles.is_empty() {
                self.properties.push((id, declared, unit));
            }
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
        for (index, end) in ends.iter().enumerate() {
            let kind = PropertyKind::LinkEnd {
                association,
                end: index as u32,
            };
            self.add_link_end(class, kind, end, notation);

            let mut earlier = ends[..index].iter();
            if earlier.any(|it| it.role.element == end.role.element) {
                continue;
            }

            let opposite = match ends {
                [_, _] => Some(&ends[1 - index].role),
                _ => None,
            };
            let bounds = opposite.and_then(|role| role.multiplicity.clone());
            let mut bounds = bounds.unwrap_or(Multiplicity::new(0, None));
            bounds.is_unique = true;

            let origin = self.model[class].origin;
            let owner = end.role.element.clone();
            let mut links = PropertyInfo::new(
                name.clone(),
                origin,
                owner,
                Type::class(class),
                Some(bounds),
            );
            links.kind = PropertyKind::Links {
                association,
                from: index as u32,
            };
            links.has_default_name = true;
            if let Some(opposite) = opposite {
                links.qualifiers = opposite.qualifiers.clone();
            }
            let id = self.add_property(links);
            self.add_alias(id, notation);
        }
    }

    /// The way from an instance of an association class to its object at one end.
    fn add_link_end(
        &mut self,
        class: ClassId,
        kind: PropertyKind,
        end: &Pending<'db>,
        notation: &Notation,
    ) {
        let role = &end.role;
        let one = Some(Multiplicity::new(1, Some(1)));
        let element = role.element.clone();
        let mut info = PropertyInfo::new(
            role.name.clone(),
            role.origin,
            Type::class(class),
            element,
            one,
        );
        info.kind = kind;
        info.has_default_name = role.has_default_name;

        let id = self.add_property(info);
        self.add_alias(id, notation);
        if let EndSource::Owned(declared) = end.source
            && let Some(name) = &declared.second_name
        {
            let origin = Origin {
                site: name.site,
                ..role.origin
            };
            self.add_second_name(id, origin, &name.text);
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
