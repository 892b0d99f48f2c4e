//! Collections and maps. They keep the order in which elements came, and are indexed when first searched.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::OnceLock;

use ocl_model::CollectionKind;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Value;

/// Up to this many elements, a scan beats a hash table.
pub const SMALL: usize = 16;

/// How large a value is when written out. Sharing lets that far exceed the memory that it takes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Extent {
    /// The elements at all levels.
    pub size: usize,
    pub depth: u32,
}

impl Extent {
    pub fn flat(size: usize) -> Extent {
        Extent { size, depth: 0 }
    }

    pub fn around<'a>(parts: impl Iterator<Item = &'a Value>) -> Extent {
        let mut whole = Extent { size: 0, depth: 1 };
        for part in parts.map(Value::extent) {
            whole.size = whole.size.saturating_add(part.size).saturating_add(1);
            whole.depth = whole.depth.max(part.depth + 1);
        }
        whole
    }
}

#[derive(Debug)]
pub struct Collection {
    pub kind: CollectionKind,
    items: Vec<Value>,
    pub extent: Extent,
    index: OnceLock<Box<FxHashMap<Value, Occurrences>>>,
}

#[derive(Debug, Clone, Copy)]
struct Occurrences {
    first: u32,
    count: u32,
}

impl Collection {
    pub fn new(kind: CollectionKind, mut items: Vec<Value>) -> Collection {
        if kind.is_unique() {
            drop_duplicates(&mut items);
        }
        Collection::of_distinct(kind, items)
    }

    pub fn of_distinct(kind: CollectionKind, items: Vec<Value>) -> Collection {
        Collection {
            kind,
            extent: Extent::around(items.iter()),
            items,
            index: OnceLock::new(),
        }
    }

    #[inline]
    pub fn items(&self) -> &[Value] {
        &self.items
    }

    pub fn position(&self, item: &Value) -> Option<usize> {
        if self.items.len() <= SMALL {
            return self.items.iter().position(|it| it == item);
        }

        Some(self.occurrences(item)?.first as usize)
    }

    pub fn count(&self, item: &Value) -> usize {
        if self.items.len() <= SMALL {
            return self.items.iter().filter(|&it| it == item).count();
        }
        self.occurrences(item).map_or(0, |it| it.count as usize)
    }

    fn occurrences(&self, item: &Value) -> Option<Occurrences> {
        let build = || {
            let mut index = FxHashMap::with_capacity_and_hasher(self.items.len(), FxBuildHasher);
            for (item, first) in self.items.iter().zip(0..) {
                let none = Occurrences { first, count: 0 };
                index.entry(item.clone()).or_insert(none).count += 1;
            }
            Box::new(index)
        };
        self.index.get_or_init(build).get(item).copied()
    }

    pub fn contains(&self, item: &Value) -> bool {
        self.position(item).is_some()
    }

    pub fn counts(&self) -> FxHashMap<&Value, usize> {
        let mut counts = FxHashMap::default();
        for item in &self.items {
            *counts.entry(item).or_default() += 1;
        }
        counts
    }
}

/// Keeps the first of equal items.
pub fn drop_duplicates(items: &mut Vec<Value>) {
    if items.len() > SMALL {
        let mut seen = FxHashSet::with_capacity_and_hasher(items.len(), FxBuildHasher);
        return items.retain(|item| seen.insert(item.clone()));
    }
    for index in (1..items.len()).rev() {
        if items[..index].contains(&items[index]) {
            items.remove(index);
        }
    }
}

impl PartialEq for Collection {
    fn eq(&self, other: &Collection) -> bool {
        if self.kind != other.kind || self.items.len() != other.items.len() {
            return false;
        }

        match self.kind {
            kind if kind.is_ordered() => self.items == other.items,
            CollectionKind::Set => self.items.iter().all(|item| other.contains(item)),
            _ => self.counts() == other.counts(),
        }
    }
}

impl Eq for Collection {}

impl Hash for Collection {
    fn hash<H: Hasher>(&self, state: &mut H) {
        if self.kind.is_ordered() {
            return self.items.hash(state);
        }
        // Squared, since the hash of a number is linear and `{1, 4}` would collide with `{2, 3}`.
        let mut sum = 0u64;
        for item in &self.items {
            let hash = FxBuildHasher.hash_one(item);
            sum = sum.wrapping_add(hash.wrapping_mul(hash | 1));
        }
        sum.hash(state);
    }
}

#[derive(Debug)]
pub struct Map {
    pub keys: Collection,
    /// One for each key.
    pub values: Vec<Value>,
    pub extent: Extent,
}

impl Map {
    /// Of two equal keys, the later gives the value.
    pub fn new(entries: impl IntoIterator<Item = (Value, Value)>) -> Map {
        let mut keys = Vec::new();
        let mut values = Vec::new();
        let mut positions = FxHashMap::default();

        for (key, value) in entries {
            let position = *positions.entry(key.clone()).or_insert(keys.len());
            if let Some(old) = values.get_mut(position) {
                *old = value;
            } else {
                keys.push(key);
                values.push(value);
            }
        }
        let extent = Extent::around(keys.iter().chain(&values));
        Map {
            keys: Collection::of_distinct(CollectionKind::Set, keys),
            values,
            extent,
        }
    }

    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.values.get(self.keys.position(key)?)
    }

    pub fn has(&self, key: &Value, value: &Value) -> bool {
        self.get(key) == Some(value)
    }

    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        self.keys
            .items
            .iter()
            .cloned()
            .zip(self.values.iter().cloned())
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Map) -> bool {
        self.values.len() == other.values.len()
            && self.entries().all(|(key, value)| other.has(&key, &value))
    }
}

impl Eq for Map {}
