//! The order of a collection. Entries carry ranks, which cost nothing until an operation asks for positions.

use std::cmp::Ordering;
use std::rc::Rc;

use ocl_model::CollectionKind;

use super::{Entry, List, Term, Translated};
use crate::circuit::{Assignment, Bit, Circuit, Integer};

/// Numbers that are compared from the first on. A missing one counts as zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Rank(Rc<[Integer]>);

impl From<Integer> for Rank {
    fn from(number: Integer) -> Rank {
        Rank(Rc::new([number]))
    }
}

impl Rank {
    pub(crate) fn compare(&self, other: &Rank, assignment: &Assignment) -> Ordering {
        let length = self.len().max(other.len());
        let values = |rank: &Rank| {
            Vec::from_iter((0..length).map(|index| rank.number(index).value(assignment)))
        };
        values(self).cmp(&values(other))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn then_place(&self, place: usize) -> Rank {
        self.then(&Integer::constant(place as i128).into())
    }

    pub(super) fn select(c: &Circuit, cases: &[(Bit, &Rank)]) -> Rank {
        let rows: Vec<_> = cases
            .iter()
            .map(|&(is_case, rank)| (is_case, &rank.0[..]))
            .collect();
        Rank(c.select_row(&rows).into())
    }

    fn then(&self, finer: &Rank) -> Rank {
        Rank([&self.0[..], &finer.0[..]].concat().into())
    }

    pub(super) fn padded_to(&self, length: usize) -> Rank {
        Rank((0..length).map(|index| self.number(index)).collect())
    }

    fn number(&self, index: usize) -> Integer {
        self.0
            .get(index)
            .cloned()
            .unwrap_or_else(|| Integer::constant(0))
    }
}

pub(super) fn comes_before(c: &Circuit, entries: &[Entry], first: usize, second: usize) -> Bit {
    let a = &entries[first].rank;
    let b = &entries[second].rank;

    let mut is_before = Bit::from(first < second);
    for index in (0..a.0.len().max(b.0.len())).rev() {
        let is_less = c.is_less(&a.number(index), &b.number(index));
        let is_greater = c.is_less(&b.number(index), &a.number(index));
        is_before = c.or(is_less, c.and(!is_greater, is_before));
    }
    is_before
}

impl List {
    /// The entries of the parts, part after part. A part is present and ranked as its entry is.
    pub(crate) fn flattened(
        c: &Circuit,
        kind: CollectionKind,
        parts: &[(Entry, List)],
    ) -> Translated<List> {
        let outer_length = parts
            .iter()
            .map(|(outer, _)| outer.rank.0.len())
            .max()
            .unwrap_or(0);
        let has_ranks = outer_length > 0 || parts.iter().any(|(_, part)| part.has_ranks());

        let mut entries = Vec::new();
        for (place, (outer, part)) in parts.iter().enumerate() {
            for inner in part.entries.iter() {
                let mut entry = inner.only_if(c, outer.is_present);
                if has_ranks {
                    entry.rank = outer
                        .rank
                        .padded_to(outer_length)
                        .then_place(place)
                        .then(&inner.rank);
                }
                entries.push(entry);
            }
        }

        let is_open = parts.iter().any(|(_, part)| part.is_order_open);
        Ok(List::new(c, kind, entries)?.with_open_order(is_open))
    }

    pub(crate) fn joined(c: &Circuit, kind: CollectionKind, lists: &[&List]) -> Translated<List> {
        let always = Entry::new(Bit::TRUE, Term::NULL);
        let parts: Vec<_> = lists
            .iter()
            .map(|&list| (always.clone(), list.clone()))
            .collect();
        List::flattened(c, kind, &parts)
    }

    pub(crate) fn is_before(&self, c: &Circuit, first: usize, second: usize) -> Bit {
        comes_before(c, &self.entries, first, second)
    }

    /// For each entry, how many present ones come before it.
    pub(crate) fn positions(&self, c: &Circuit) -> Translated<Vec<Integer>> {
        if self.is_packed {
            return Ok((0..self.entries.len() as i128)
                .map(Integer::constant)
                .collect());
        }
        self.positions_by(c, |first, second| Ok(self.is_before(c, first, second)))
    }

    /// The same, in another total order.
    pub(crate) fn positions_by(
        &self,
        c: &Circuit,
        is_before: impl Fn(usize, usize) -> Translated<Bit>,
    ) -> Translated<Vec<Integer>> {
        let mut positions = Vec::new();
        for index in 0..self.entries.len() {
            let mut earlier = Vec::new();
            for (other_index, other) in self.entries.iter().enumerate() {
                if other_index != index && !c.is_full() {
                    earlier.push(c.and(other.is_present, is_before(other_index, index)?));
                }
            }
            positions.push(c.count(&earlier));
        }
        Ok(positions)
    }

    /// The same entries, ordered by these numbers.
    pub(crate) fn ranked(&self, numbers: Vec<Integer>) -> List {
        let mut entries = self.entries.to_vec();
        for (entry, number) in entries.iter_mut().zip(numbers) {
            entry.rank = number.into();
        }
        if entries
            .iter()
            .all(|entry| entry.rank.0[0].as_constant().is_some())
        {
            entries.sort_by_key(|entry| entry.rank.0[0].least);
            entries
                .iter_mut()
                .for_each(|entry| entry.rank = Rank::default());
        }
        List::of_distinct(self.kind, entries)
    }

    pub(crate) fn reversed(&self, c: &Circuit) -> List {
        let mut entries = self.entries.to_vec();
        entries.reverse();
        for entry in &mut entries {
            entry.rank = Rank(entry.rank.0.iter().map(|number| c.negate(number)).collect());
        }
        List::of_distinct(self.kind, entries)
    }

    /// Keeps only the first of the marked entries marked.
    pub(crate) fn first_marked(&self, c: &Circuit, marks: &[Bit]) -> Vec<Bit> {
        if !self.has_ranks() {
            return c.first_of(marks);
        }

        let mut firsts = Vec::new();
        for (index, &mark) in marks.iter().enumerate() {
            let mut conditions = vec![mark];
            for (other, &other_mark) in marks.iter().enumerate() {
                if other != index && mark != Bit::FALSE && other_mark != Bit::FALSE {
                    conditions.push(!c.and(other_mark, self.is_before(c, other, index)));
                }
            }
            firsts.push(c.all(conditions));
        }
        firsts
    }

    /// The value of the marked entry. At most one is marked.
    pub(crate) fn marked_value(&self, c: &Circuit, marks: &[Bit]) -> Translated {
        let mut cases = Vec::new();
        for (entry, &mark) in self.entries.iter().zip(marks) {
            cases.push((mark, entry.value.clone()));
        }
        Term::select(c, &cases)
    }

    /// For each entry, whether it is present and has this many before it.
    pub(crate) fn marks_at(
        &self,
        c: &Circuit,
        positions: &[Integer],
        wanted: &Integer,
    ) -> Vec<Bit> {
        let mut marks = Vec::new();
        for (entry, position) in self.entries.iter().zip(positions) {
            marks.push(c.and(entry.is_present, c.is_equal(position, wanted)));
        }
        marks
    }

    pub(crate) fn packed(&self, c: &Circuit) -> Translated<List> {
        if self.is_packed {
            return Ok(self.clone());
        }

        let positions = self.positions(c)?;
        let size = self.size(c);
        let mut entries = Vec::new();
        for place in 0..self.entries.len() as i128 {
            let place = Integer::constant(place);
            let value = self.marked_value(c, &self.marks_at(c, &positions, &place))?;
            entries.push(Entry::new(c.is_less(&place, &size), value));
        }

        let mut list = List::of_distinct(self.kind, entries);
        list.is_packed = true;
        Ok(list)
    }

    /// The same collection with the entries in their order, though maybe with absent ones between them.
    pub(crate) fn in_row_order(&self, c: &Circuit) -> Translated<List> {
        if self.has_ranks() {
            self.packed(c)
        } else {
            Ok(self.clone())
        }
    }

    fn has_ranks(&self) -> bool {
        self.entries.iter().any(|entry| !entry.rank.is_empty())
    }
}
