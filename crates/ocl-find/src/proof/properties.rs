//! What the class model tells of a property's value.

use ocl_core::{Program, Source};
use ocl_semantics::{PropertyId, PropertyKind, Type};

use super::theory::{Premise, Unknown};
use super::translation::Translator;
use crate::circuit::Bit;
use crate::encode::Moment;

impl Translator<'_> {
    /// A property that every class stores, so that its multiplicity tells its values.
    pub(super) fn stored(
        &mut self,
        property: PropertyId,
        source: &Unknown,
        ty: &Type,
        moment: Moment,
    ) -> Option<Unknown> {
        let c = self.theory.c;
        let program = self.theory.program;
        let info = &program.scope[property];
        let is_plain = match info.kind {
            PropertyKind::Declared | PropertyKind::LinkEnd { .. } => true,
            PropertyKind::Role { association, .. } => program.scope[association].ends.len() == 2,
            PropertyKind::Links { .. } | PropertyKind::Defined | PropertyKind::ImplicitOpposite => {
                false
            }
        };
        if !is_plain
            || info.is_derived
            || !info.qualifiers.is_empty()
            || !program.is_always(property, &Source::Stored)
        {
            return None;
        }

        // An object of the other state may not exist in this one.
        let may_be_gone = !source.exists_at.contains(&moment);
        let is_there = c.and(
            source.term.is_defined(c),
            if may_be_gone { c.input() } else { Bit::TRUE },
        );
        let mut value = self.theory.defined(ty);
        let multiplicity = info.multiplicity.as_ref();
        let is_assumed = if multiplicity.is_some() {
            self.theory.premise(Premise::Multiplicity(property))
        } else {
            Bit::FALSE
        };
        let applies = c.and(is_assumed, is_there);
        let is_role = info.kind != PropertyKind::Declared;

        match (value.collection, multiplicity) {
            (Some(collection), Some(multiplicity))
                if multiplicity.is_many() && is_reference(program, &info.element) =>
            {
                self.theory.collections[collection].holds_objects_at = Some(moment);
                let size = self.theory.collections[collection].size;
                let lower = self.theory.whole(multiplicity.lower);
                self.theory
                    .implies(applies, !self.theory.order.is_less(size, lower));
                if let Some(upper) = multiplicity.upper {
                    let upper = self.theory.whole(upper);
                    self.theory
                        .implies(applies, !self.theory.order.is_less(upper, size));
                }
            }
            (Some(_), _) => value.term = value.term.null_if(c, c.input()),
            (None, _) => {
                // With too many links, no one object is the value.
                let has_several = if is_role { c.input() } else { Bit::FALSE };
                let is_null = c.input();
                let is_required = Bit::from(multiplicity.is_some_and(|it| it.lower > 0));
                self.theory
                    .implies(applies, c.and(!has_several, !c.and(is_required, is_null)));
                value.term = value.term.null_if(c, is_null).invalid_if(c, has_several);
            }
        }

        value.term = value.term.invalid_if(c, !is_there);
        if value.collection.is_none() {
            self.theory
                .note_object(value.term.is_defined(c), &mut value, ty, moment);
        }
        Some(value)
    }
}

fn is_reference(program: &Program, element: &Type) -> bool {
    element
        .as_class()
        .is_some_and(|class| program.scope.has_identity(class))
}
