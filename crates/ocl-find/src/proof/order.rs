//! Stands for numbers, Strings and objects by how they compare, so that they need no size.
//!
//! Each comparison is one bit that the solver chooses. The laws of an order then tie the bits together.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use ocl_model::Name;

use crate::circuit::{Bit, Circuit};

/// Up to here, a Real holds every Integer exactly.
pub(super) const MAX_EXACT: u64 = 1 << 53;

/// A value that can be compared with others of its sort.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point(usize);

#[derive(Debug, Clone, PartialEq, PartialOrd)]
enum Place {
    Number(f64),
    Text(Name),
    Open { is_whole: bool },
}

pub(super) struct Order<'a> {
    c: &'a Circuit,
    places: RefCell<Vec<Place>>,
    /// Whether the first is less than the second. A pair is there in both directions or not at all.
    comparisons: RefCell<BTreeMap<(Point, Point), Bit>>,
}

impl<'a> Order<'a> {
    pub(super) fn new(c: &'a Circuit) -> Order<'a> {
        Order {
            c,
            places: RefCell::default(),
            comparisons: RefCell::default(),
        }
    }

    pub(super) fn size(&self) -> usize {
        self.places.borrow().len()
    }

    pub(super) fn number(&self, number: f64) -> Point {
        self.literal(Place::Number(number))
    }

    pub(super) fn text(&self, text: &Name) -> Point {
        self.literal(Place::Text(text.clone()))
    }

    /// It may lie anywhere.
    pub(super) fn open(&self, is_whole: bool) -> Point {
        self.add(Place::Open { is_whole })
    }

    pub(super) fn as_number(&self, point: Point) -> Option<f64> {
        match self.places.borrow()[point.0] {
            Place::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn is_less(&self, a: Point, b: Point) -> Bit {
        if a == b {
            return Bit::FALSE;
        }
        if !self.is_open(a) && !self.is_open(b) {
            let places = self.places.borrow();
            return Bit::from(places[a.0] < places[b.0]);
        }

        let mut comparisons = self.comparisons.borrow_mut();
        if let Some(&known) = comparisons.get(&(a, b)) {
            return known;
        }
        let is_less = self.c.input();
        comparisons.insert((a, b), is_less);
        comparisons.insert((b, a), self.c.input());
        is_less
    }

    pub(super) fn is_equal(&self, a: Point, b: Point) -> Bit {
        self.c.and(!self.is_less(a, b), !self.is_less(b, a))
    }

    /// What makes the comparisons those of real values. It stops early at `max_gates`, which only loses proofs.
    ///
    /// Not every three points need a law. It is enough to take the open points away one by one, and each time
    /// to compare their neighbours with each other (Bryant and Velev's sparse method).
    pub(super) fn laws(&self, max_gates: usize) -> Vec<Bit> {
        let mut neighbours = BTreeMap::<Point, BTreeSet<Point>>::new();
        for &(a, b) in self.comparisons.borrow().keys() {
            if self.is_open(a) {
                neighbours.entry(a).or_default().insert(b);
            }
        }

        // Integers go last, so that they meet the literals that their other neighbours were compared with.
        let turn =
            |(point, around): &(&Point, &BTreeSet<Point>)| (self.is_whole(**point), around.len());
        let mut laws = Vec::new();
        while let Some((&point, _)) = neighbours.iter().min_by_key(turn)
            && self.c.size() < max_gates
        {
            let around = neighbours.remove(&point).unwrap_or_default();
            self.add_laws_of(point, &around, &mut laws);

            for other in &around {
                if let Some(theirs) = neighbours.get_mut(other) {
                    theirs.extend(around.iter().filter(|&it| it != other));
                    theirs.remove(&point);
                }
            }
        }
        laws
    }

    fn add_laws_of(&self, point: Point, around: &BTreeSet<Point>, laws: &mut Vec<Bit>) {
        let c = self.c;
        let (open, mut literals): (Vec<Point>, Vec<Point>) =
            around.iter().partition(|&&it| self.is_open(it));
        literals.sort_by(|a, b| {
            let places = self.places.borrow();
            places[a.0]
                .partial_cmp(&places[b.0])
                .unwrap_or(Ordering::Equal)
        });

        for &other in around {
            laws.push(!c.and(self.is_less(point, other), self.is_less(other, point)));
        }
        for (index, &first) in open.iter().enumerate() {
            for &second in open[..index].iter().chain(&literals) {
                self.add_transitivity([point, first, second], laws);
            }
        }
        for pair in literals.windows(2) {
            self.add_transitivity([point, pair[0], pair[1]], laws);
        }

        if self.is_whole(point) {
            self.add_wholeness(point, &literals, laws);
        }
    }

    /// If one is less than another, the third lies above the one or below the other.
    fn add_transitivity(&self, [x, y, z]: [Point; 3], laws: &mut Vec<Bit>) {
        for [a, b, third] in [[x, y, z], [x, z, y], [y, z, x]] {
            for (low, high) in [(a, b), (b, a)] {
                laws.push(self.c.any([
                    !self.is_less(low, high),
                    self.is_less(low, third),
                    self.is_less(third, high),
                ]));
            }
        }
    }

    /// An Integer is no fraction, and does not lie between two neighbouring Integers.
    fn add_wholeness(&self, point: Point, literals: &[Point], laws: &mut Vec<Bit>) {
        let numbers: Vec<(Point, f64)> = literals
            .iter()
            .filter_map(|&it| Some((it, self.as_number(it)?)))
            .filter(|(_, number)| number.abs() < MAX_EXACT as f64)
            .collect();

        for &(literal, number) in &numbers {
            if number.fract() != 0.0 {
                laws.push(!self.is_equal(point, literal));
            }
        }
        for (&(low, least), &(high, most)) in numbers.iter().zip(numbers.iter().skip(1)) {
            if least.floor() + 1.0 >= most {
                laws.push(
                    !self
                        .c
                        .and(self.is_less(low, point), self.is_less(point, high)),
                );
            }
        }
    }

    fn is_open(&self, point: Point) -> bool {
        matches!(self.places.borrow()[point.0], Place::Open { .. })
    }

    fn is_whole(&self, point: Point) -> bool {
        matches!(
            self.places.borrow()[point.0],
            Place::Open { is_whole: true }
        )
    }

    fn literal(&self, place: Place) -> Point {
        let known = self.places.borrow().iter().position(|it| *it == place);
        known.map_or_else(|| self.add(place), Point)
    }

    fn add(&self, place: Place) -> Point {
        let mut places = self.places.borrow_mut();
        places.push(place);
        Point(places.len() - 1)
    }
}
