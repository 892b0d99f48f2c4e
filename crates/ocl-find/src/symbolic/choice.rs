//! A value that is one of a few known ones: an object, an enumeration literal or a type.

use std::collections::BTreeMap;
use std::rc::Rc;

use ocl_semantics::ClassId;

use crate::circuit::{Assignment, Bit, Circuit};

/// An object of a fixed class. The solver decides whether it exists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Candidate(pub(crate) u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    Object(Candidate),
    Literal(ClassId, u32),
    /// An index into the types that the encoder has met.
    Type(u32),
}

/// Sorted by atom. At most one condition holds.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Choice(Rc<[(Atom, Bit)]>);

impl Choice {
    pub(crate) fn constant(atom: Atom) -> Choice {
        Choice(Rc::new([(atom, Bit::TRUE)]))
    }

    /// An atom may come several times.
    pub(crate) fn new(c: &Circuit, options: impl IntoIterator<Item = (Atom, Bit)>) -> Choice {
        let mut conditions = BTreeMap::<Atom, Vec<Bit>>::new();
        for (atom, holds) in options {
            if holds != Bit::FALSE {
                conditions.entry(atom).or_default().push(holds);
            }
        }
        let merged = conditions
            .into_iter()
            .map(|(atom, ways)| (atom, c.any(ways)));
        Choice(merged.collect())
    }

    pub(crate) fn options(&self) -> &[(Atom, Bit)] {
        &self.0
    }

    pub(crate) fn as_constant(&self) -> Option<Atom> {
        match self.0[..] {
            [(atom, Bit::TRUE)] => Some(atom),
            _ => None,
        }
    }

    pub(crate) fn is(&self, atom: Atom) -> Bit {
        match self.0.binary_search_by_key(&atom, |&(option, _)| option) {
            Ok(position) => self.0[position].1,
            Err(_) => Bit::FALSE,
        }
    }

    pub(crate) fn is_equal(&self, c: &Circuit, other: &Choice) -> Bit {
        c.any(
            self.0
                .iter()
                .map(|&(atom, holds)| c.and(holds, other.is(atom))),
        )
    }

    pub(crate) fn select(c: &Circuit, cases: &[(Bit, &Choice)]) -> Choice {
        let mut options = Vec::new();
        for &(is_case, choice) in cases {
            for &(atom, holds) in choice.options() {
                options.push((atom, c.and(is_case, holds)));
            }
        }
        Choice::new(c, options)
    }

    pub(crate) fn value(&self, assignment: &Assignment) -> Option<Atom> {
        let &(atom, _) = self.0.iter().find(|&&(_, holds)| assignment.holds(holds))?;
        Some(atom)
    }
}
