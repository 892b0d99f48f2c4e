//! How many objects of each class an attempt may use.

use std::collections::BTreeMap;

use ocl_semantics::{ClassId, Type};

use super::footprint::Footprint;
use super::question::Question;
use crate::bounds::MAX_OBJECTS;

pub(super) struct Sizes<'a> {
    question: &'a Question,
    /// A class that has no objects is left out.
    pub(super) of_class: BTreeMap<ClassId, usize>,
}

impl<'a> Sizes<'a> {
    /// The fewest that the question could do with.
    pub(super) fn first(question: &'a Question) -> Sizes<'a> {
        let mut sizes = Sizes {
            question,
            of_class: BTreeMap::new(),
        };
        for object in &question.given.objects {
            *sizes.of_class.entry(object.class).or_default() += 1;
        }
        for (&class, span) in &question.bounds.objects {
            sizes.grow_to(class, span.least as usize);
        }
        for (&class, names) in &question.bounds.names {
            sizes.grow_to(class, names.len());
        }

        if question.wants_links {
            for class in Vec::from_iter(sizes.of_class.keys().copied()) {
                if sizes.would_link_to_itself(class) {
                    sizes.grow_to(class, 2);
                }
            }
        }
        sizes
    }

    pub(super) fn of(&self, class: ClassId) -> usize {
        self.of_class.get(&class).copied().unwrap_or(0)
    }

    pub(super) fn total(&self) -> usize {
        self.of_class.values().sum()
    }

    /// The sizes that may be too small for constraints with this footprint.
    pub(super) fn limiting(&self, footprint: &Footprint) -> BTreeMap<ClassId, usize> {
        let mut sizes = BTreeMap::new();
        for &class in &footprint.classes {
            sizes.insert(class, self.of(class));
        }
        for (&class, &count) in &footprint.witnesses {
            if self.of(class) < count + self.given(class) {
                sizes.insert(class, self.of(class));
            }
        }
        sizes
    }

    pub(super) fn can_grow(&self, footprint: &Footprint) -> bool {
        !self.growth(footprint).is_empty()
    }

    /// Says whether any class could.
    pub(super) fn grow(&mut self, footprint: &Footprint) -> bool {
        let growth = self.growth(footprint);
        self.of_class.extend(&growth);
        !growth.is_empty()
    }

    /// The next size of each class that could use more objects and may have them.
    fn growth(&self, footprint: &Footprint) -> BTreeMap<ClassId, usize> {
        let mut wishes: BTreeMap<ClassId, usize> = BTreeMap::new();
        for (&class, &count) in &footprint.witnesses {
            wishes.insert(class, count + self.given(class));
        }
        for &class in &footprint.classes {
            let larger = self.of(class) + (self.of(class) / 2).max(1);
            let wish = wishes.entry(class).or_default();
            *wish = larger.max(*wish);
        }

        for (&class, wish) in &mut wishes {
            *wish = self.most(class).min(*wish);
        }
        wishes.retain(|&class, wish| *wish > self.of(class));
        wishes
    }

    /// Whether one of its properties has no other object to lead from or to.
    fn would_link_to_itself(&self, class: ClassId) -> bool {
        let scope = &self.question.program.scope;
        let is_only_one = |ty: &Type| {
            let Some(wanted) = ty.as_class() else {
                return false;
            };
            let mut instances = self
                .of_class
                .keys()
                .filter(|&&it| scope.model.is_subclass(it, wanted));
            instances.next() == Some(&class) && instances.next().is_none()
        };

        let mut properties = scope.properties_of(&Type::class(class)).into_iter();
        properties.any(|id| is_only_one(&scope[id].element) && is_only_one(&scope[id].owner))
    }

    fn grow_to(&mut self, class: ClassId, count: usize) {
        let count = count.min(self.most(class));
        if count > self.of(class) {
            self.of_class.insert(class, count);
        }
    }

    fn most(&self, class: ClassId) -> usize {
        self.question.bounds.of(class).most.unwrap_or(MAX_OBJECTS) as usize
    }

    fn given(&self, class: ClassId) -> usize {
        let objects = self.question.given.objects.iter();
        objects.filter(|object| object.class == class).count()
    }
}
