//! Which relation holds a property. An association, and a reference with its opposite, are each one relation.

use ocl_core::Program;
use ocl_semantics::{AssociationId, PropertyId, PropertyKind, Type};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum RelationId {
    Association(AssociationId),
    /// End 0 holds this property, and end 1 is what it leads to.
    Reference(PropertyId),
}

/// Where a stored property keeps its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Attribute,
    /// `None` stands for the instance of the association class.
    Links {
        relation: RelationId,
        from: Option<u32>,
        to: Option<u32>,
    },
}

impl Storage {
    pub(crate) fn of(program: &Program, property: PropertyId) -> Storage {
        let of_association = |association, from, to| Storage::Links {
            relation: RelationId::Association(association),
            from,
            to,
        };
        match program.scope[property].kind {
            PropertyKind::Role {
                association,
                from,
                end,
            } => of_association(association, Some(from), Some(end)),
            PropertyKind::Links { association, from } => {
                of_association(association, Some(from), None)
            }
            PropertyKind::LinkEnd { association, end } => {
                of_association(association, None, Some(end))
            }
            PropertyKind::Defined => Storage::Attribute,
            PropertyKind::Declared | PropertyKind::ImplicitOpposite => {
                Storage::of_reference(program, property)
            }
        }
    }

    fn of_reference(program: &Program, property: PropertyId) -> Storage {
        let scope = &program.scope;
        let info = &scope[property];
        let has_objects = |ty: &Type| {
            *ty == Type::Element || ty.as_class().is_some_and(|class| scope.has_identity(class))
        };
        if info.is_static || !has_objects(&info.element) || !has_objects(&info.owner) {
            return Storage::Attribute;
        }

        // A script sets the leading side, and the other follows.
        let lead = |id: PropertyId| {
            let info = &scope[id];
            (
                info.kind == PropertyKind::Declared,
                info.is_composite,
                info.ty.element().is_some(),
                std::cmp::Reverse(id),
            )
        };
        let leader = program
            .opposite(property)
            .filter(|&opposite| lead(opposite) > lead(property));
        let from = u32::from(leader.is_some());
        Storage::Links {
            relation: RelationId::Reference(leader.unwrap_or(property)),
            from: Some(from),
            to: Some(1 - from),
        }
    }
}
