//! The objects that may exist.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Index;
use std::rc::Rc;

use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, Scope, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Moment, Setting};
use crate::circuit::{Bit, Circuit};
use crate::symbolic::{Candidate, Entry, List};

pub(crate) struct CandidateInfo {
    pub(crate) class: ClassId,
    pub(crate) name: Name,
    /// Its place among the objects of its class.
    pub(crate) number: usize,
    /// Nothing tells it from the other such objects of its class.
    pub(crate) is_anonymous: bool,
    exists_before: Bit,
    exists_after: Bit,
}

/// The given objects come first, under their own indices. Those of one class exist in their order.
pub(crate) struct Objects<'a> {
    scope: &'a Scope,
    all: Vec<CandidateInfo>,
    by_class: BTreeMap<ClassId, Vec<Candidate>>,
    by_name: FxHashMap<Name, Candidate>,
    by_type: RefCell<FxHashMap<Type, Rc<[Candidate]>>>,
}

impl<'a> Objects<'a> {
    pub(super) fn new(c: &Circuit, scope: &'a Scope, setting: &Setting<'_>) -> Objects<'a> {
        let mut objects = Objects {
            scope,
            all: Vec::new(),
            by_class: BTreeMap::new(),
            by_name: FxHashMap::default(),
            by_type: RefCell::default(),
        };
        for given in &setting.given.objects {
            objects.push(given.class, given.name.clone(), Bit::TRUE, Bit::TRUE);
        }

        let mut taken: FxHashSet<Name> = setting.bounds.names.values().flatten().cloned().collect();
        taken.extend(objects.by_name.keys().cloned());

        for (&class, &size) in setting.sizes {
            let mut names = setting
                .bounds
                .names
                .get(&class)
                .into_iter()
                .flatten()
                .filter(|&name| setting.given.named(name).is_none());
            let mut before = Bit::TRUE;
            let mut after = Bit::TRUE;
            for number in objects.of_class(class).len()..size {
                before = c.and(before, c.input());
                after = if setting.creatable.contains(&class) {
                    c.or(before, c.and(after, c.input()))
                } else {
                    before
                };

                let chosen = names.next().cloned();
                let is_anonymous = chosen.is_none();
                let name = chosen.unwrap_or_else(|| free_name(scope, class, number, &mut taken));
                objects.push(class, name, before, after).is_anonymous = is_anonymous;
            }
        }
        objects
    }

    fn push(
        &mut self,
        class: ClassId,
        name: Name,
        exists_before: Bit,
        exists_after: Bit,
    ) -> &mut CandidateInfo {
        let index = self.all.len();
        let of_class = self.by_class.entry(class).or_default();
        self.by_name.insert(name.clone(), Candidate(index as u32));
        self.all.push(CandidateInfo {
            class,
            name,
            number: of_class.len(),
            is_anonymous: false,
            exists_before,
            exists_after,
        });
        of_class.push(Candidate(index as u32));
        &mut self.all[index]
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = Candidate> + use<> {
        (0..self.all.len() as u32).map(Candidate)
    }

    pub(crate) fn classes(&self) -> Vec<ClassId> {
        self.by_class.keys().copied().collect()
    }

    /// Only an object whose name the user chose.
    pub(crate) fn named(&self, name: &str) -> Option<Candidate> {
        self.by_name
            .get(name)
            .copied()
            .filter(|&object| !self[object].is_anonymous)
    }

    pub(crate) fn exists(&self, moment: Moment, object: Candidate) -> Bit {
        match moment {
            Moment::Before => self[object].exists_before,
            Moment::After => self[object].exists_after,
        }
    }

    pub(crate) fn existence(&self, moment: Moment, objects: &[Candidate]) -> Vec<Bit> {
        objects
            .iter()
            .map(|&object| self.exists(moment, object))
            .collect()
    }

    pub(crate) fn is_new(&self, c: &Circuit, object: Candidate) -> Bit {
        c.and(self[object].exists_after, !self[object].exists_before)
    }

    pub(crate) fn of_class(&self, class: ClassId) -> &[Candidate] {
        self.by_class.get(&class).map_or(&[], Vec::as_slice)
    }

    /// With those of subclasses, in order.
    pub(crate) fn of_type(&self, ty: &Type) -> Rc<[Candidate]> {
        if let Some(known) = self.by_type.borrow().get(ty) {
            return known.clone();
        }

        let mut found = Vec::new();
        for (&class, objects) in &self.by_class {
            if is_instance(self.scope, class, ty) {
                found.extend(objects);
            }
        }
        found.sort_unstable();

        let found: Rc<[Candidate]> = found.into();
        self.by_type.borrow_mut().insert(ty.clone(), found.clone());
        found
    }

    pub(crate) fn instances(&self, moment: Moment, ty: &Type) -> List {
        let mut entries = Vec::new();
        for &object in self.of_type(ty).iter() {
            entries.push(Entry::new(self.exists(moment, object), object.into()));
        }
        List::of_distinct(CollectionKind::Set, entries).with_open_order(true)
    }
}

impl Index<Candidate> for Objects<'_> {
    type Output = CandidateInfo;

    fn index(&self, object: Candidate) -> &CandidateInfo {
        &self.all[object.0 as usize]
    }
}

/// Whether the objects of exactly this class have the type.
pub(crate) fn is_instance(scope: &Scope, class: ClassId, ty: &Type) -> bool {
    match ty.as_class() {
        Some(ancestor) if scope.model.is_subclass(class, ancestor) => true,
        _ => !scope[class].is_open && scope.conforms(&Type::class(class), ty),
    }
}

/// `room1`, `room2` and so on.
fn free_name(scope: &Scope, class: ClassId, number: usize, taken: &mut FxHashSet<Name>) -> Name {
    let mut stem: String = scope[class]
        .name
        .chars()
        .filter(|it| it.is_ascii_alphanumeric() || *it == '_')
        .collect();
    if !stem.starts_with(|it: char| it.is_ascii_alphabetic()) {
        stem.insert_str(0, "object");
    }

    // `URLMap` becomes `urlMap`.
    let capitals = stem.bytes().take_while(u8::is_ascii_uppercase).count();
    let starts_word =
        capitals > 1 && stem[capitals..].starts_with(|it: char| it.is_ascii_lowercase());
    stem[..capitals - usize::from(starts_word)].make_ascii_lowercase();
    if stem.ends_with(|it: char| it.is_ascii_digit()) {
        stem.push('_');
    }

    let mut number = number;
    loop {
        number += 1;
        let name = Name::from(format!("{stem}{number}"));
        if scope.model.classes_named(&name).is_empty() && taken.insert(name.clone()) {
            return name;
        }
    }
}
