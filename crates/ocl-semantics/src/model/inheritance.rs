//! Finds each class's ancestors, and the hierarchies that are circular or too large.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::build::Builder;
use super::{ClassId, Fault, Gap, Model};
use crate::Type;
use ocl_workspace::Code;

/// How many direct and indirect supertypes a class may have.
pub const MAX_ANCESTORS: usize = 500;

impl Builder<'_> {
    pub(super) fn find_ancestors(&mut self) {
        let mut is_past_limit = vec![false; self.model.classes.len()];
        for id in supertypes_first(&self.model) {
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
        self.model.class_ids().for_each(|id| self.report_cycle(id));
        let depths: Vec<usize> = self
            .model
            .classes
            .iter()
            .map(|class| class.ancestors.len())
            .collect();
        let open: Vec<bool> = self
            .model
            .classes
            .iter()
            .map(|class| class.is_open)
            .collect();
        for class in &mut self.model.classes {
            // A class has more ancestors than any of its supertypes has.
            class.ancestors[1..].sort_by_key(|ancestor| Reverse(depths[ancestor.0 as usize]));
            class.is_open = class
                .ancestors
                .iter()
                .any(|ancestor| open[ancestor.0 as usize]);
        }
    }

    /// Records that the class may have features that nobody knows of.
    pub(super) fn open_class(&mut self, id: ClassId, gap: Gap) {
        self.class_mut(id).is_open = true;
        self.model.gaps.entry(self.model[id].origin).or_insert(gap);
    }

    /// Each cycle is reported once, at its first class.
    fn report_cycle(&mut self, id: ClassId) {
        let (model, class) = (&self.model, &self.model[id]);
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

/// The classes that have supertypes, each after its own, as far as cycles allow.
fn supertypes_first(model: &Model) -> Vec<ClassId> {
    let mut is_seen: Vec<bool> = model
        .classes
        .iter()
        .map(|class| class.supertypes.is_empty())
        .collect();
    let mut open: Vec<(ClassId, bool)> = model.class_ids().map(|id| (id, false)).collect();
    open.reverse();
    let mut order = Vec::new();
    while let Some((id, are_parents_done)) = open.pop() {
        if are_parents_done {
            order.push(id);
        } else if !std::mem::replace(&mut is_seen[id.0 as usize], true) {
            open.push((id, true));
            open.extend(parents(model, id).map(|parent| (parent, false)));
        }
    }
    order
}

/// The class, then its ancestors, nearest first. `None` if they are too many.
fn ancestors(model: &Model, id: ClassId) -> Option<Vec<ClassId>> {
    let (mut found, mut seen, mut next) = (vec![id], FxHashSet::default(), 0);
    while let Some(&class) = found.get(next) {
        found.extend(parents(model, class).filter(|&parent| parent != id && seen.insert(parent)));
        if found.len() > MAX_ANCESTORS + 1 {
            return None;
        }
        next += 1;
    }
    Some(found)
}
