//! Tells examples apart by what no renaming of objects or change of a value can alter.

use std::collections::BTreeMap;

use ocl_semantics::ClassId;

use crate::circuit::Bit;
use crate::encode::{Moment, RelationId, State};
use crate::example::Example;

/// How many objects each class has, and how many links each relation.
#[derive(Debug, Default)]
pub(super) struct Shape {
    objects: BTreeMap<ClassId, usize>,
    links: BTreeMap<RelationId, usize>,
}

impl Shape {
    pub(super) fn of(example: &Example) -> Shape {
        let mut shape = Shape::default();
        for object in &example.objects {
            *shape.objects.entry(object.class).or_default() += 1;
        }
        for link in &example.links {
            *shape.links.entry(link.relation).or_default() += 1;
        }
        shape
    }
}

pub(super) fn differs_from_all(state: &State<'_>, seen: &[Shape]) -> Bit {
    let c = state.c;
    let mut repeats = Vec::new();

    for shape in seen {
        let mut agreements = Vec::new();
        for class in state.objects.classes() {
            let existence = state
                .objects
                .existence(Moment::Before, state.objects.of_class(class));
            agreements.push(c.exactly(&existence, shape.objects.get(&class).copied().unwrap_or(0)));
        }
        for (&(moment, id), relation) in &state.relations {
            if moment == Moment::Before {
                let presence: Vec<Bit> =
                    relation.links.iter().map(|link| link.is_present).collect();
                agreements.push(c.exactly(&presence, shape.links.get(&id).copied().unwrap_or(0)));
            }
        }
        repeats.push(c.all(agreements));
    }
    !c.any(repeats)
}
