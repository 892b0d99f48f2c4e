//! Resolves each class's supertypes, and finds the hierarchies that are circular or too large.

use std::cmp::Reverse;

use ocl_model::{ClassKind, Primitive, TypeRef};
use ocl_workspace::Code;
use rustc_hash::FxHashSet;

use super::build::Builder;
use super::{ClassId, Fault, Gap, Model, Place, type_parameters};
use crate::Type;

/// How many direct and indirect supertypes a class may have.
pub const MAX_ANCESTORS: usize = 500;

impl Builder<'_> {
    pub(super) fn link_supertypes(&mut self) {
        for id in self.new_classes() {
            let (class, _) = self.declaration_of(id);
            self.class_mut(id).type_parameters = self.in_class(id, |model, place, notes| {
                type_parameters(model, place, &class.type_parameters, notes)
            });

            let (supertypes, gap) = self.declared_supertypes(id);
            let is_plain_data_type =
                class.kind == ClassKind::DataType && class.properties.is_empty();
            if is_plain_data_type && let Some(primitive) = supertypes.iter().find_map(primitive_of)
            {
                self.class_mut(id).kind = ClassKind::Alias(primitive);
            }
            self.class_mut(id).supertypes = supertypes;

            if let Some(gap) = gap.or_else(|| self.missing_declaration(id)) {
                self.open_class(id, gap);
            }
        }
        self.add_merged_supertypes();
        self.find_ancestors();
    }

    /// Each once, with the reason if one of them is unknown.
    fn declared_supertypes(&mut self, id: ClassId) -> (Vec<Type>, Option<Gap>) {
        let mut supertypes: Vec<Type> = Vec::new();
        let mut gap = None;
        for declaration in self.declarations_of(id) {
            self.in_declaration(id, declaration, |model, place, notes| {
                let place = &Place {
                    wants_class: true,
                    ..*place
                };
                for supertype in &declaration.0.supertypes {
                    let mut ty = model.resolve_type(place, supertype, notes);
                    // A class may specialise its namesake from a package that was not exported.
                    if matches!(supertype, TypeRef::Outside(_)) && ty == Type::class(id) {
                        ty = notes.unknown(Gap::Outside);
                    }
                    supertypes.push(ty);
                }
                if gap.is_none() && supertypes.contains(&Type::Error) {
                    gap = notes.gaps.last().cloned();
                }
            });
        }

        if supertypes.len() > 1 {
            let mut seen = FxHashSet::default();
            supertypes.retain(|ty| seen.insert(ty.clone()));
        }
        (supertypes, gap)
    }

    fn find_ancestors(&mut self) {
        let mut is_past_limit = vec![false; self.model.classes.len()];
        for id in self.supertypes_first() {
            let follows_excess =
                parents(&self.model, id).any(|parent| is_past_limit[parent.0 as usize]);
            if !follows_excess && let Some(ancestors) = ancestors(&self.model, id) {
                self.class_mut(id).ancestors = ancestors;
                continue;
            }
            // Nothing is known of what such a class inherits.
            is_past_limit[id.0 as usize] = true;
            self.open_class(id, Gap::Error(self.model[id].origin.file));
            if !follows_excess {
                let name = &self.model[id].name;
                let message = format!(
                    "`{name}` has more than {MAX_ANCESTORS} supertypes, which is the limit"
                );
                self.fault(
                    self.model[id].origin,
                    Fault::new(Code::LimitExceeded, message),
                );
            }
        }

        for id in self.new_classes() {
            self.report_cycle(id);
        }
        for id in self.new_classes() {
            let model = &self.model;
            let mut ancestors = model[id].ancestors.clone();
            // A class has more ancestors than any of its supertypes has.
            ancestors[1..].sort_by_key(|&ancestor| Reverse(model[ancestor].ancestors.len()));
            let is_open = ancestors.iter().any(|&ancestor| model[ancestor].is_open);

            let class = self.class_mut(id);
            class.ancestors = ancestors;
            class.is_open = is_open;
        }
    }

    /// The new classes that have supertypes, each after its own, as far as cycles allow.
    fn supertypes_first(&self) -> Vec<ClassId> {
        let mut is_waiting = vec![false; self.model.classes.len()];
        let mut open = Vec::new();
        for id in self.new_classes() {
            is_waiting[id.0 as usize] = !self.model[id].supertypes.is_empty();
            open.push((id, false));
        }
        open.reverse();

        let mut order = Vec::new();
        while let Some((id, are_parents_done)) = open.pop() {
            if are_parents_done {
                order.push(id);
            } else if std::mem::take(&mut is_waiting[id.0 as usize]) {
                open.push((id, true));
                open.extend(parents(&self.model, id).map(|parent| (parent, false)));
            }
        }
        order
    }

    /// Records that the class may have features that nobody knows of.
    pub(super) fn open_class(&mut self, id: ClassId, gap: Gap) {
        self.class_mut(id).is_open = true;
        self.model.gaps.insert_if_new(self.model[id].origin, gap);
    }

    /// Each cycle is reported once, at its first class.
    fn report_cycle(&mut self, id: ClassId) {
        let model = &self.model;
        let class = &model[id];
        let closing = class
            .ancestors
            .iter()
            .find(|&&other| parents(model, other).any(|parent| parent == id));
        let is_first = || {
            class
                .ancestors
                .iter()
                .all(|&other| other >= id || !model.is_subclass(other, id))
        };
        if let Some(&last) = closing.filter(|_| is_first()) {
            let through = if last == id {
                String::new()
            } else {
                format!(", through `{}`", model[last].name)
            };
            let message = format!("`{}` inherits from itself{through}", class.name);
            self.fault(class.origin, Fault::new(Code::InheritanceCycle, message));
        }
    }
}

fn parents(model: &Model, id: ClassId) -> impl Iterator<Item = ClassId> {
    model[id].supertypes.iter().filter_map(Type::as_class)
}

fn primitive_of(ty: &Type) -> Option<Primitive> {
    match ty {
        Type::Boolean => Some(Primitive::Boolean),
        Type::Integer => Some(Primitive::Integer),
        Type::Real => Some(Primitive::Real),
        Type::String => Some(Primitive::String),
        _ => None,
    }
}

/// The class, then its ancestors, nearest first. `None` if they are too many.
fn ancestors(model: &Model, id: ClassId) -> Option<Vec<ClassId>> {
    let mut found = vec![id];
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&class) = found.get(next) {
        found.extend(parents(model, class).filter(|&parent| parent != id && seen.insert(parent)));
        if found.len() > MAX_ANCESTORS + 1 {
            return None;
        }
        next += 1;
    }
    Some(found)
}
