//! What is known of the values in a proof. It holds for every snapshot, of any size.
//!
//! Whatever is not understood becomes an unknown, about which nothing is assumed but that the same
//! expression has the same value. So if the facts contradict each other, no snapshot has them all.

use std::collections::BTreeMap;

use ocl_core::{BodyIndex, Program};
use ocl_model::{ClassKind, Name};
use ocl_semantics::{ClassId, Op, OperationId, PropertyId, Type};
use ocl_syntax::Dialect;
use rustc_hash::FxHashMap;

use super::order::{Order, Point};
use crate::circuit::{Bit, Circuit};
use crate::encode::Moment;
use crate::symbolic::{Data, Term};

/// A proof that needs more gates is given up.
pub(super) const MAX_GATES: usize = 60_000;
/// The same for the values that it compares.
const MAX_POINTS: usize = 1000;
/// With this many of either, a proof gathers no further facts.
const ENOUGH_GATES: usize = 10_000;
const ENOUGH_POINTS: usize = 256;

/// What a proof may assume, if it names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Premise {
    Constraint(BodyIndex),
    Multiplicity(PropertyId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct UnknownId(usize);

#[derive(Debug, Clone)]
pub(super) struct Unknown {
    /// Two with one id are the same expression.
    pub(super) id: UnknownId,
    /// Whether it is defined, and for a Boolean, its truth.
    pub(super) term: Term,
    pub(super) point: Option<(Sort, Point)>,
    pub(super) collection: Option<usize>,
    /// It depends on the objects or on the arguments.
    pub(super) varies: bool,
    /// The states in which an object that is defined is known to exist.
    pub(super) exists_at: &'static [Moment],
}

/// Only points of one sort can be compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Number,
    Text,
    Literal(ClassId),
    Object,
}

/// With the ids of its operands, it tells an expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Constant(String),
    Argument(u32),
    Result,
    Property(PropertyId, Option<u32>, Type),
    Call(OperationId),
    Library(Op, Type),
    Part(Name),
    /// Whether two Reals count as equal although they differ.
    Nearness,
    /// Whether a collection has an element.
    Membership,
    AsCollection(Type),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) symbol: Symbol,
    pub(super) operands: Vec<UnknownId>,
    /// `None` for what has one value in all dialects.
    pub(super) dialect: Option<Dialect>,
    /// The state that it reads, and whether the step is safe or exact.
    pub(super) manner: Option<(Moment, bool, bool)>,
}

impl Key {
    /// For what has one value in all dialects and states.
    pub(super) fn plain(symbol: Symbol, operands: Vec<UnknownId>) -> Key {
        Key {
            symbol,
            operands,
            dialect: None,
            manner: None,
        }
    }
}

pub(super) struct Collection {
    pub(super) element: Type,
    pub(super) size: Point,
    /// Some of its elements, each with whether it is one.
    pub(super) members: Vec<(Bit, Unknown)>,
    /// For a navigation, the state whose objects it holds.
    pub(super) holds_objects_at: Option<Moment>,
    pub(super) has_sample: bool,
}

/// An object that the invariants of its class apply to.
#[derive(Clone)]
pub(super) struct KnownObject {
    pub(super) exists: Bit,
    pub(super) object: Unknown,
    pub(super) class: ClassId,
    pub(super) moment: Moment,
}

pub(super) struct Theory<'a> {
    pub(super) c: &'a Circuit,
    pub(super) program: &'a Program,
    pub(super) order: Order<'a>,
    pub(super) facts: Vec<Bit>,
    pub(super) premises: BTreeMap<Premise, Bit>,
    pub(super) collections: Vec<Collection>,
    pub(super) objects: Vec<KnownObject>,
    /// Those that a constraint is about, which exist before a call and after it.
    pub(super) contexts: Vec<(ClassId, Unknown)>,
    pub(super) known: FxHashMap<Key, Unknown>,
    unknowns: usize,
}

impl<'a> Theory<'a> {
    pub(super) fn new(c: &'a Circuit, program: &'a Program) -> Theory<'a> {
        Theory {
            c,
            program,
            order: Order::new(c),
            facts: Vec::new(),
            premises: BTreeMap::new(),
            collections: Vec::new(),
            objects: Vec::new(),
            contexts: Vec::new(),
            known: FxHashMap::default(),
            unknowns: 0,
        }
    }

    /// Past this, nothing may be concluded.
    pub(super) fn is_overgrown(&self) -> bool {
        self.order.size() > MAX_POINTS || self.c.size() > MAX_GATES
    }

    /// Past this, no further facts are gathered, which is safe.
    pub(super) fn has_enough(&self) -> bool {
        self.order.size() > ENOUGH_POINTS || self.c.size() > ENOUGH_GATES
    }

    pub(super) fn implies(&mut self, condition: Bit, fact: Bit) {
        self.facts.push(self.c.implies(condition, fact));
    }

    /// The bit that says whether the premise is assumed.
    pub(super) fn premise(&mut self, premise: Premise) -> Bit {
        *self
            .premises
            .entry(premise)
            .or_insert_with(|| self.c.input())
    }

    pub(super) fn of_term(&mut self, term: Term, varies: bool) -> Unknown {
        self.unknowns += 1;
        Unknown {
            id: UnknownId(self.unknowns),
            term,
            point: None,
            collection: None,
            varies,
            exists_at: &[],
        }
    }

    pub(super) fn of_point(&mut self, point: Option<(Sort, Point)>) -> Unknown {
        let defined = Term {
            null: Bit::FALSE,
            invalid: Bit::FALSE,
            data: Data::Nothing,
        };
        Unknown {
            point,
            ..self.of_term(defined, false)
        }
    }

    /// Any defined value of the type.
    pub(super) fn defined(&mut self, ty: &Type) -> Unknown {
        let c = self.c;
        let scope = &self.program.scope;
        let point = match *ty {
            Type::Boolean => return self.of_term(c.input().into(), true),
            Type::Integer | Type::Real => {
                Some((Sort::Number, self.order.open(*ty == Type::Integer)))
            }
            Type::String => Some((Sort::Text, self.order.open(false))),
            Type::Class(class, _)
                if scope[class].kind == ClassKind::Enum && !scope[class].literals.is_empty() =>
            {
                let index = self.order.open(true);
                let last = self.whole(scope[class].literals.len() as u32 - 1);
                self.facts.push(!self.order.is_less(index, self.whole(0)));
                self.facts.push(!self.order.is_less(last, index));
                Some((Sort::Literal(class), index))
            }
            Type::Class(class, _) if scope.has_identity(class) => {
                Some((Sort::Object, self.order.open(false)))
            }
            _ => None,
        };

        let mut unknown = self.of_point(point);
        unknown.varies = true;
        if let Type::Collection(_, element) = ty {
            let size = self.order.open(true);
            self.facts.push(!self.order.is_less(size, self.whole(0)));
            unknown.collection = Some(self.collections.len());
            self.collections.push(Collection {
                element: Type::clone(element),
                size,
                members: Vec::new(),
                holds_objects_at: None,
                has_sample: false,
            });
        }
        unknown
    }

    /// Any value of the type, be it undefined.
    pub(super) fn any(&mut self, ty: &Type, has_invalid: bool) -> Unknown {
        let c = self.c;
        let mut unknown = self.defined(ty);
        let is_invalid = if has_invalid { c.input() } else { Bit::FALSE };
        unknown.term = unknown.term.null_if(c, c.input()).invalid_if(c, is_invalid);
        unknown
    }

    /// The object that a constraint is about. A call does not destroy it.
    pub(super) fn context_object(&mut self, ty: &Type) -> Unknown {
        let object = Unknown {
            exists_at: &[Moment::Before, Moment::After],
            ..self.defined(ty)
        };
        if let Some(class) = ty.as_class() {
            self.contexts.push((class, object.clone()));
        }
        object
    }

    /// All objects of a class, among them those that the constraint is about.
    pub(super) fn instances(&mut self, ty: &Type, moment: Moment) -> Option<Unknown> {
        let scope = &self.program.scope;
        let class = ty
            .element()?
            .as_class()
            .filter(|&it| scope.has_identity(it))?;
        let instances = self.defined(ty);
        let collection = instances.collection?;

        self.collections[collection].holds_objects_at = Some(moment);
        for (own, object) in self.contexts.clone() {
            if scope.model.is_subclass(own, class) {
                self.add_member(collection, Bit::TRUE, object);
            }
        }
        Some(instances)
    }

    pub(super) fn whole(&self, number: u32) -> Point {
        self.order.number(number.into())
    }

    pub(super) fn is_filled(&self, collection: usize) -> Bit {
        self.order
            .is_less(self.whole(0), self.collections[collection].size)
    }

    pub(super) fn add_member(&mut self, collection: usize, is_member: Bit, element: Unknown) {
        self.implies(is_member, self.is_filled(collection));
        if self.collections[collection]
            .members
            .iter()
            .all(|(bit, known)| (*bit, known.id) != (is_member, element.id))
        {
            self.collections[collection]
                .members
                .push((is_member, element));
        }
    }

    /// Some element, where the condition holds.
    pub(super) fn new_member(&mut self, collection: usize, is_member: Bit) -> Unknown {
        let ty = self.collections[collection].element.clone();
        let element = match self.collections[collection].holds_objects_at {
            Some(moment) => {
                // Where there is no such element, nothing that it would lead to may be taken to exist.
                let mut element = self.defined(&ty);
                element.term = element.term.null_if(self.c, !is_member);
                self.note_object(is_member, &mut element, &ty, moment);
                element
            }
            None => self.any(&ty, false),
        };
        self.add_member(collection, is_member, element.clone());
        element
    }

    pub(super) fn note_object(
        &mut self,
        exists: Bit,
        object: &mut Unknown,
        ty: &Type,
        moment: Moment,
    ) {
        object.exists_at = match moment {
            Moment::Before => &[Moment::Before],
            Moment::After => &[Moment::After],
        };
        if let Some(class) = ty
            .as_class()
            .filter(|&class| self.program.scope.has_identity(class))
        {
            self.objects.push(KnownObject {
                exists,
                object: object.clone(),
                class,
                moment,
            });
        }
    }
}
