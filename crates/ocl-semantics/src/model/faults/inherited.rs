//! Conflicts between features that a class gets from different supertypes.

use super::Finder;
use crate::Type;
use crate::model::{ClassId, PropertyId, PropertyKind};

impl Finder<'_> {
    pub(super) fn inherited_properties(&mut self, id: ClassId) {
        let model = self.model;
        let class = &model[id];
        let supertypes = class.ancestors[1..].iter();
        for &a in supertypes.flat_map(|&it| &model[it].properties) {
            let Some(b) = self.inherited_rival(id, a) else {
                continue;
            };

            let is_attribute = |it: PropertyId| model[it].kind == PropertyKind::Declared;
            if !is_attribute(a) || !is_attribute(b) {
                self.property_clash(id, a, b);
            } else if model[a].ty != model[b].ty {
                let message = format!(
                    "`{}` inherits two attributes `{}` of different types",
                    class.name, model[a].name
                );
                self.invalid(class.origin, message);
            }
        }
    }

    /// An earlier property of the same name that the class inherits too, where no third replaces either.
    fn inherited_rival(&self, class: ClassId, a: PropertyId) -> Option<PropertyId> {
        let model = self.model;
        let named = model.members.properties.named(&model[a].name);
        let namesakes = named.of_each(&model[class].ancestors);
        let is_settled = |b| {
            let mut thirds = namesakes.clone().filter(|&it| it != a && it != b);
            thirds.any(|third| self.replaces(third, a) || self.replaces(third, b))
        };

        namesakes.clone().find(|&b| {
            b < a
                && model[b].owner != Type::class(class)
                && self.first_meet_in(class, &model[a].owner, &model[b].owner)
                && self.clashes(a, b)
                && !is_settled(b)
        })
    }

    pub(super) fn inherited_operations(&mut self, id: ClassId) {
        let model = self.model;
        let class = &model[id];
        let supertypes = &class.ancestors[1..];
        for &a in supertypes.iter().flat_map(|&it| &model[it].operations) {
            let a = &model[a];
            let named = model.members.operations.named(&a.name);
            let mut namesakes = named.of_each(supertypes).map(|b| &model[b]);
            if namesakes
                .any(|b| self.first_meet_in(id, &a.owner, &b.owner) && !a.has_parameters_of(b))
            {
                let message = format!(
                    "`{}` inherits two operations `{}` with different parameters",
                    class.name, a.name
                );
                self.invalid(class.origin, message);
            }
        }
    }

    /// Where one direct supertype inherits from both, a conflict between them is that supertype's.
    fn first_meet_in(&self, class: ClassId, a: &Type, b: &Type) -> bool {
        let model = self.model;
        let (Some(a), Some(b)) = (a.as_class(), b.as_class()) else {
            return true;
        };
        let mut parents = model[class].supertypes.iter().filter_map(Type::as_class);
        !parents.any(|parent| model.is_subclass(parent, a) && model.is_subclass(parent, b))
    }
}
