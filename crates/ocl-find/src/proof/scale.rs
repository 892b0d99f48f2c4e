//! Stands for numbers and Strings of any size by their places in an order.
//!
//! Comparisons see only how values lie among the literals and among each other. So each literal gets a fixed
//! place, with room between two of them for every value that a proof has.

use ocl_core::{Constant, NodeKind, Program};
use ocl_model::Name;

use crate::circuit::{Bit, Circuit, Integer};

/// The places from one literal to the next. A proof with more values than this is given up.
pub(super) const ROOM: i128 = 512;
/// Up to here, a Real holds every Integer exactly.
const MAX_EXACT: u64 = 1 << 53;

pub(super) struct Scale {
    /// Both are sorted.
    numbers: Vec<f64>,
    texts: Vec<Name>,
}

impl Scale {
    pub(super) fn of(program: &Program) -> Scale {
        let mut numbers = vec![0.0, 1.0];
        let mut texts = Vec::new();

        for node in program.body_indices().flat_map(|body| &program[body].nodes) {
            match &node.kind {
                NodeKind::Constant(Constant::String(text)) => texts.push(text.clone()),
                NodeKind::Constant(constant) => {
                    numbers.extend(exact(constant).into_iter().flat_map(|it| [it, 0.0 - it]))
                }
                _ => {}
            }
        }
        for multiplicity in program
            .properties()
            .filter_map(|it| program.scope[it].multiplicity.as_ref())
        {
            numbers.extend(
                multiplicity
                    .upper
                    .into_iter()
                    .chain([multiplicity.lower])
                    .map(f64::from),
            );
        }

        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        texts.sort();
        texts.dedup();
        Scale { numbers, texts }
    }

    pub(super) fn number(&self, number: f64) -> Option<Integer> {
        Some(place(self.numbers.iter().position(|&it| it == number)?))
    }

    pub(super) fn text(&self, text: &Name) -> Option<Integer> {
        Some(place(self.texts.binary_search(text).ok()?))
    }

    /// A place before, among or after the literals.
    pub(super) fn input(&self, c: &Circuit) -> Integer {
        let count = self.numbers.len().max(self.texts.len()) + 1;
        c.integer_input(0, count.next_power_of_two() as i128 * ROOM - 1)
            .0
    }

    /// Whether an Integer can have this place.
    pub(super) fn is_whole(&self, c: &Circuit, point: &Integer) -> Bit {
        let mut misfits = Vec::new();
        for (index, &number) in self.numbers.iter().enumerate() {
            let own = place(index).least;
            if number.fract() != 0.0 {
                misfits.push(c.is_value(point, own));
            }
            if self.numbers.get(index + 1).is_some_and(|&next| {
                number.floor() + 1.0 >= next
                    && next < MAX_EXACT as f64
                    && number > -(MAX_EXACT as f64)
            }) {
                misfits.push(c.is_within(point, own + 1, own + ROOM - 1));
            }
        }
        !c.any(misfits)
    }
}

fn place(index: usize) -> Integer {
    Integer::constant((index as i128 + 1) * ROOM)
}

pub(super) fn exact(constant: &Constant) -> Option<f64> {
    match *constant {
        Constant::Integer(number) if number.unsigned_abs() < MAX_EXACT => Some(number as f64),
        Constant::Real(real) => Some(real),
        _ => None,
    }
}
