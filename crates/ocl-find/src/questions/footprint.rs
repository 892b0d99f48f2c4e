//! What a constraint can depend on, read from its text alone.
//!
//! Take objects that satisfy some constraints, and remove those of every class that none of them reaches:
//! the rest still satisfies them. So more objects of such a class cannot settle a conflict.

use std::collections::{BTreeMap, BTreeSet};

use num_integer::Integer as _;
use ocl_objects::Value;
use ocl_semantics::{ClassId, PropertyId};

use crate::symbolic::Fraction;

/// The finest step between Reals that literals can ask for.
const MAX_DENOMINATOR: i128 = 1_000_000;

#[derive(Debug, Clone, Default)]
pub(crate) struct Footprint {
    /// The concrete classes whose objects it may reach, however many there are.
    pub(crate) classes: BTreeSet<ClassId>,
    /// The objects that it needs beside those, such as the one that breaks an invariant.
    pub(crate) witnesses: BTreeMap<ClassId, usize>,
    pub(crate) reads_integers: bool,
    pub(crate) reads_reals: bool,
    pub(crate) reads_strings: bool,
    /// It reads an attribute that holds a collection, or links that may repeat.
    pub(crate) reads_collections: bool,
    pub(crate) reads_order: bool,
    pub(crate) spells_strings: bool,
    pub(crate) largest_number: u128,
    /// The largest number in a body that counts elements, and in one that looks into Strings.
    pub(crate) largest_count: u128,
    pub(crate) longest_string: u128,
    /// Zero if it has no Real literal.
    pub(crate) denominator: i128,
    pub(crate) characters: BTreeSet<char>,
    /// The stored properties that it reads outside `@pre`.
    pub(crate) present_reads: BTreeSet<PropertyId>,
}

impl Footprint {
    pub(crate) fn add(&mut self, other: &Footprint) {
        self.classes.extend(&other.classes);
        for (&class, count) in &other.witnesses {
            *self.witnesses.entry(class).or_default() += count;
        }
        self.reads_integers |= other.reads_integers;
        self.reads_reals |= other.reads_reals;
        self.reads_strings |= other.reads_strings;
        self.reads_collections |= other.reads_collections;
        self.reads_order |= other.reads_order;
        self.spells_strings |= other.spells_strings;
        self.largest_number = self.largest_number.max(other.largest_number);
        self.largest_count = self.largest_count.max(other.largest_count);
        self.longest_string = self.longest_string.max(other.longest_string);
        self.add_denominator(other.denominator);
        self.characters.extend(&other.characters);
        self.present_reads.extend(&other.present_reads);
    }

    pub(crate) fn add_value(&mut self, value: &Value) {
        match value {
            Value::Integer(number) => self.add_number(number.unsigned_abs().into()),
            Value::Real(real) => self.add_real(*real),
            Value::String(text) => self.add_text(text),
            Value::Collection(collection) => collection
                .items()
                .iter()
                .for_each(|item| self.add_value(item)),
            Value::Record(record) => record
                .parts
                .iter()
                .for_each(|(_, part)| self.add_value(part)),
            _ => {}
        }
    }

    pub(super) fn add_number(&mut self, magnitude: u128) {
        self.largest_number = self.largest_number.max(magnitude);
    }

    pub(super) fn add_real(&mut self, real: f64) {
        self.add_number(real.abs().ceil() as u128);
        self.add_denominator(Fraction::of_real(real).map_or(0, |fraction| fraction.denominator));
    }

    fn add_denominator(&mut self, denominator: i128) {
        if (1..=MAX_DENOMINATOR).contains(&denominator) {
            self.denominator = self
                .denominator
                .max(1)
                .lcm(&denominator)
                .min(MAX_DENOMINATOR);
        }
    }

    pub(super) fn add_text(&mut self, text: &str) {
        self.longest_string = self.longest_string.max(text.chars().count() as u128);
        self.characters
            .extend(text.chars().filter(|it| !(' '..='~').contains(it)));
    }
}
