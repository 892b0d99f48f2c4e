//! All that the solver chooses: which objects exist, their values, and their links.
//!
//! An attribute gets its bits when a constraint first reads it, so what nothing reads costs nothing.

mod attributes;
mod inputs;
mod objects;
mod ranges;
mod relations;
mod storage;
mod strings;
mod symmetry;
mod wishes;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use ocl_core::Program;
use ocl_semantics::{ClassId, PropertyId};

pub(crate) use self::attributes::is_stored;
pub(crate) use self::inputs::{Purpose, usual_value};
pub(crate) use self::objects::{Objects, is_instance};
pub(crate) use self::ranges::Ranges;
pub(crate) use self::relations::{Link, Relation, combinations};
pub(crate) use self::storage::{RelationId, Storage};
use self::strings::Strings;
pub(crate) use self::symmetry::symmetry_breakers;
pub(crate) use self::wishes::{Preference, Wish};
use crate::bounds::Bounds;
use crate::circuit::{Bit, Circuit, Integer};
use crate::example::Example;
use crate::symbolic::{Candidate, Term, Text};

/// Only a question about a call has two states.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Moment {
    Before,
    After,
}

/// What is fixed for one attempt.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) bounds: &'a Bounds,
    /// The objects, values and links to keep.
    pub(crate) given: &'a Example,
    /// How many objects of each class there may be.
    pub(crate) sizes: &'a BTreeMap<ClassId, usize>,
    /// The properties that the call may change, and the classes that it may make objects of.
    pub(crate) changing: &'a BTreeSet<PropertyId>,
    pub(crate) creatable: &'a BTreeSet<ClassId>,
}

pub(crate) struct State<'a> {
    pub(crate) c: &'a Circuit,
    pub(crate) program: &'a Program,
    pub(crate) setting: Setting<'a>,
    pub(crate) ranges: &'a Ranges,
    pub(crate) objects: Objects<'a>,
    pub(crate) strings: Strings,
    /// A static attribute has no object.
    pub(crate) attributes: BTreeMap<(Moment, PropertyId, Option<Candidate>), Term>,
    pub(crate) relations: BTreeMap<(Moment, RelationId), Rc<Relation>>,
    /// What makes the bits mean a snapshot at all.
    pub(crate) requirements: Vec<Bit>,
    wishes: Vec<Wish>,
    /// The Strings whose characters the solver chooses, each with whether it has its usual value.
    spelt_texts: Vec<(Text, Bit)>,
    /// For each given object, whether its values and links are kept.
    pub(crate) keeps: Vec<Bit>,
}

impl<'a> State<'a> {
    pub(crate) fn new(
        c: &'a Circuit,
        program: &'a Program,
        setting: Setting<'a>,
        ranges: &'a Ranges,
    ) -> State<'a> {
        let objects = Objects::new(c, &program.scope, &setting);

        let mut state = State {
            c,
            program,
            setting,
            ranges,
            objects,
            strings: Strings::new(ranges.characters.as_ref()),
            attributes: BTreeMap::new(),
            relations: BTreeMap::new(),
            requirements: Vec::new(),
            wishes: Vec::new(),
            spelt_texts: Vec::new(),
            keeps: setting.given.objects.iter().map(|_| c.input()).collect(),
        };

        for object in state.objects.ids() {
            let exists = state.objects.exists(Moment::After, object);
            state.prefer(Preference::FewObjects, !exists);
            state.prefer(Preference::Unchanged, !state.objects.is_new(c, object));
        }
        state
    }

    pub(crate) fn require(&mut self, condition: Bit) {
        self.requirements.push(condition);
    }

    pub(crate) fn prefer(&mut self, preference: Preference, condition: Bit) {
        self.wishes.push(Wish::new(preference, condition));
    }

    /// A place among `count` things. Every choice of bits is one, so it needs no requirement.
    pub(crate) fn rank_input(&self, count: usize) -> Integer {
        self.c
            .integer_input(0, count.next_power_of_two() as i128 - 1)
            .0
    }
}
