//! A collection of any kind, as a row of entries that may or may not be present.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexMap;
use ocl_model::CollectionKind;
use rustc_hash::FxBuildHasher;

use super::order::{Rank, comes_before};
use super::{Atom, Data, Term, Translated, Untranslatable};
use crate::circuit::{Bit, Circuit, Integer};

pub(crate) const MAX_ENTRIES: usize = 5000;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Entry {
    pub(crate) is_present: Bit,
    pub(crate) value: Term,
    pub(crate) rank: Rank,
}

impl Entry {
    pub(crate) fn new(is_present: Bit, value: Term) -> Entry {
        Entry {
            is_present,
            value,
            rank: Rank::default(),
        }
    }

    pub(crate) fn only_if(&self, c: &Circuit, condition: Bit) -> Entry {
        Entry {
            is_present: c.and(self.is_present, condition),
            ..self.clone()
        }
    }
}

/// Entries are ordered by their ranks, then by their places in the row. No present entry is invalid, and
/// those of a Set or OrderedSet differ.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct List {
    pub(crate) kind: CollectionKind,
    pub(crate) entries: Rc<[Entry]>,
    /// The true order depends on how the snapshot was written, and the entries show just one possibility.
    pub(crate) is_order_open: bool,
    /// The present entries come first, in their order.
    pub(crate) is_packed: bool,
}

impl List {
    /// For entries that suit the kind as they are.
    pub(crate) fn of_distinct(kind: CollectionKind, mut entries: Vec<Entry>) -> List {
        entries.retain(|entry| entry.is_present != Bit::FALSE);
        let is_packed = entries
            .iter()
            .all(|entry| entry.is_present == Bit::TRUE && entry.rank.is_empty());
        List {
            kind,
            entries: entries.into(),
            is_order_open: false,
            is_packed,
        }
    }

    /// Drops the duplicates that the kind does not allow. The first of equal entries stays.
    pub(crate) fn new(c: &Circuit, kind: CollectionKind, entries: Vec<Entry>) -> Translated<List> {
        let list = List::of_distinct(kind, entries).checked()?;
        if !kind.is_unique() {
            return Ok(list);
        }
        if let Some(set) = list.as_set_of_atoms(c) {
            return Ok(set);
        }

        let mut entries = Vec::new();
        for (index, entry) in list.entries.iter().enumerate() {
            let mut repeats = Vec::new();
            for (other_index, other) in list.entries.iter().enumerate() {
                if other_index == index || other_index > index && entry.rank == other.rank {
                    continue;
                }
                let is_same = other.value.is_equal(c, &entry.value)?;
                if is_same != Bit::FALSE {
                    let is_earlier = comes_before(c, &list.entries, other_index, index);
                    repeats.push(c.all([other.is_present, is_same, is_earlier]));
                }
            }
            entries.push(entry.only_if(c, !c.any(repeats)));
        }
        Ok(List::of_distinct(kind, entries))
    }

    pub(crate) fn with_open_order(mut self, is_open: bool) -> List {
        self.is_order_open |= is_open;
        self
    }

    pub(crate) fn presence(&self) -> Vec<Bit> {
        self.entries.iter().map(|entry| entry.is_present).collect()
    }

    pub(crate) fn is_empty(&self, c: &Circuit) -> Bit {
        !c.any(self.presence())
    }

    pub(crate) fn size(&self, c: &Circuit) -> Integer {
        if self.is_packed {
            return c.of_thresholds(0, self.presence());
        }
        c.count(&self.presence())
    }

    /// For each entry, whether it is present and has this value.
    pub(crate) fn matches(&self, c: &Circuit, value: &Term) -> Translated<Vec<Bit>> {
        let mut matches = Vec::with_capacity(self.entries.len());
        for entry in self.entries.iter() {
            matches.push(c.and(entry.is_present, entry.value.is_equal(c, value)?));
        }
        Ok(matches)
    }

    pub(crate) fn contains(&self, c: &Circuit, value: &Term) -> Translated<Bit> {
        Ok(c.any(self.matches(c, value)?))
    }

    pub(crate) fn contains_all(&self, c: &Circuit, other: &List) -> Translated<Bit> {
        let mut found = Vec::new();
        for (value, is_present) in other.values(c) {
            found.push(c.implies(is_present, self.contains(c, &value)?));
        }
        Ok(c.all(found))
    }

    /// Each term once, with whether some entry has it. Different terms may still turn out equal.
    pub(crate) fn values(&self, c: &Circuit) -> Vec<(Term, Bit)> {
        let mut ways = IndexMap::<&Term, Vec<Bit>, FxBuildHasher>::default();
        for entry in self.entries.iter() {
            ways.entry(&entry.value).or_default().push(entry.is_present);
        }
        ways.into_iter()
            .map(|(value, ways)| (value.clone(), c.any(ways)))
            .collect()
    }

    /// Keeps the entries whose bits are set.
    pub(crate) fn filter(&self, c: &Circuit, keep: &[Bit]) -> List {
        let entries = self
            .entries
            .iter()
            .zip(keep)
            .map(|(entry, &keep)| entry.only_if(c, keep));
        List::of_distinct(self.kind, entries.collect()).with_open_order(self.is_order_open)
    }

    pub(crate) fn converted(&self, c: &Circuit, kind: CollectionKind) -> Translated<List> {
        if self.kind.is_unique() || !kind.is_unique() {
            return Ok(List {
                kind,
                ..self.clone()
            });
        }
        let list = List::new(c, kind, self.entries.to_vec())?;
        Ok(list.with_open_order(self.is_order_open))
    }

    pub(crate) fn is_equal(&self, c: &Circuit, other: &List) -> Translated<Bit> {
        if self.kind != other.kind {
            return Ok(Bit::FALSE);
        }
        if self.kind == CollectionKind::Set {
            return Ok(c.and(self.contains_all(c, other)?, other.contains_all(c, self)?));
        }

        let mut agreements = vec![c.is_equal(&self.size(c), &other.size(c))];
        if self.kind.is_ordered() {
            let left = self.packed(c)?;
            let right = other.packed(c)?;
            for (a, b) in left.entries.iter().zip(right.entries.iter()) {
                agreements.push(c.implies(a.is_present, a.value.is_equal(c, &b.value)?));
            }
        } else {
            for (value, is_present) in self.values(c) {
                let here = c.count(&self.matches(c, &value)?);
                let there = c.count(&other.matches(c, &value)?);
                agreements.push(c.implies(is_present, c.is_equal(&here, &there)));
            }
        }
        Ok(c.all(agreements))
    }

    /// The lists share one row of entries, so that a choice among many is no longer than they are.
    pub(super) fn select(
        c: &Circuit,
        kind: CollectionKind,
        cases: &[(Bit, &List)],
    ) -> Translated<List> {
        let are_objects = |list: &List| {
            list.entries
                .iter()
                .all(|entry| entry.value.as_constant_atom().is_some())
        };
        let aligns_atoms = cases.iter().all(|(_, list)| are_objects(list));

        let mut columns = BTreeMap::<(Option<Atom>, usize), Vec<(Bit, Entry)>>::new();
        for &(is_case, list) in cases {
            let keeps_row = list
                .entries
                .is_sorted_by_key(|entry| entry.value.as_constant_atom());
            let rank_length = list
                .entries
                .iter()
                .map(|entry| entry.rank.len())
                .max()
                .unwrap_or(0);
            let mut counts = BTreeMap::<Option<Atom>, usize>::new();
            for (index, entry) in list.entries.iter().enumerate() {
                let mut entry = entry.clone();
                if aligns_atoms && !keeps_row {
                    entry.rank = entry.rank.padded_to(rank_length).then_place(index);
                }
                let atom = entry.value.as_constant_atom().filter(|_| aligns_atoms);
                let count = counts.entry(atom).or_default();
                columns
                    .entry((atom, *count))
                    .or_default()
                    .push((is_case, entry));
                *count += 1;
            }
        }

        let mut entries = Vec::new();
        for column in columns.values() {
            entries.push(select_entry(c, column)?);
        }
        let mut list = List::of_distinct(kind, entries).checked()?;
        list.is_order_open = cases.iter().any(|(_, list)| list.is_order_open);
        list.is_packed |= !aligns_atoms && cases.iter().all(|(_, list)| list.is_packed);
        Ok(list)
    }

    /// One entry for each object or literal, which makes every later step on the set cheap.
    fn as_set_of_atoms(&self, c: &Circuit) -> Option<List> {
        let is_atom = |entry: &Entry| matches!(entry.value.data, Data::Choice(_) | Data::Nothing);
        if !self.entries.iter().all(is_atom) {
            return None;
        }

        let mut ways = BTreeMap::<Option<Atom>, Vec<Bit>>::new();
        let mut is_plain = true;
        for entry in self.entries.iter() {
            is_plain &= entry.value.as_constant_atom().is_some();
            for (atom, holds) in entry.value.atoms(c) {
                ways.entry(Some(atom))
                    .or_default()
                    .push(c.and(entry.is_present, holds));
            }
            if entry.value.null != Bit::FALSE {
                ways.entry(None)
                    .or_default()
                    .push(c.and(entry.is_present, entry.value.null));
            }
        }

        if is_plain && ways.len() == self.entries.len() {
            return Some(self.clone());
        }
        let is_constant = self.is_packed && is_plain;
        if self.kind.is_ordered() || is_constant {
            return None;
        }

        let mut entries = Vec::new();
        for (atom, ways) in ways {
            entries.push(Entry::new(c.any(ways), atom.map_or(Term::NULL, Term::from)));
        }
        Some(List::of_distinct(self.kind, entries).with_open_order(self.entries.len() > 1))
    }

    pub(crate) fn checked(self) -> Translated<List> {
        if self.entries.len() > MAX_ENTRIES {
            let what = format!("a collection that may have more than {MAX_ENTRIES} elements");
            return Err(Untranslatable(what));
        }
        Ok(self)
    }
}

fn select_entry(c: &Circuit, cases: &[(Bit, Entry)]) -> Translated<Entry> {
    let mut ways = Vec::new();
    let mut values = Vec::new();
    let mut ranks = Vec::new();
    for (is_case, entry) in cases {
        ways.push(c.and(*is_case, entry.is_present));
        values.push((*is_case, entry.value.clone()));
        ranks.push((*is_case, &entry.rank));
    }

    Ok(Entry {
        is_present: c.any(ways),
        value: Term::select(c, &values)?,
        rank: Rank::select(c, &ranks),
    })
}
