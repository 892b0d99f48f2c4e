//! Collections that a model shares with the models that extend it. Each stores only what it adds or changes.

use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;

#[derive(Debug, Clone)]
pub struct LayeredVec<T> {
    shared: Arc<Vec<T>>,
    /// Stands in for the shared items at these positions.
    changed: FxHashMap<usize, T>,
    added: Vec<T>,
}

impl<T> Default for LayeredVec<T> {
    fn default() -> LayeredVec<T> {
        LayeredVec {
            shared: Arc::default(),
            changed: FxHashMap::default(),
            added: Vec::new(),
        }
    }
}

impl<T> LayeredVec<T> {
    pub fn len(&self) -> usize {
        self.shared.len() + self.added.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Option<&T> {
        (index < self.len()).then(|| &self[index])
    }

    pub fn iter(&self) -> Items<'_, T> {
        Items {
            items: self,
            indices: 0..self.len(),
        }
    }

    pub(super) fn push(&mut self, item: T) {
        self.added.push(item);
    }

    pub(super) fn reserve_exact(&mut self, additional: usize) {
        self.added.reserve_exact(additional);
    }

    /// Makes later clones cheap, if nothing is shared yet.
    pub(super) fn share(&mut self) {
        if self.shared.is_empty() {
            self.shared = Arc::new(std::mem::take(&mut self.added));
        }
    }
}

impl<T: Clone> LayeredVec<T> {
    pub(super) fn get_mut(&mut self, index: usize) -> &mut T {
        match index.checked_sub(self.shared.len()) {
            Some(index) => &mut self.added[index],
            None => {
                let original = || self.shared[index].clone();
                self.changed.entry(index).or_insert_with(original)
            }
        }
    }
}

impl<T> Index<usize> for LayeredVec<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        match self.shared.get(index) {
            Some(item) if self.changed.is_empty() => item,
            Some(item) => self.changed.get(&index).unwrap_or(item),
            None => &self.added[index - self.shared.len()],
        }
    }
}

impl<T> Extend<T> for LayeredVec<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.added.extend(items);
    }
}

impl<'a, T> IntoIterator for &'a LayeredVec<T> {
    type Item = &'a T;
    type IntoIter = Items<'a, T>;

    fn into_iter(self) -> Items<'a, T> {
        self.iter()
    }
}

#[derive(Clone)]
pub struct Items<'a, T> {
    items: &'a LayeredVec<T>,
    indices: std::ops::Range<usize>,
}

impl<'a, T> Iterator for Items<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        Some(&self.items[self.indices.next()?])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct LayeredMap<K, V> {
    shared: Arc<FxHashMap<K, V>>,
    /// Its entries hide the shared ones.
    own: FxHashMap<K, V>,
}

impl<K, V> Default for LayeredMap<K, V> {
    fn default() -> LayeredMap<K, V> {
        LayeredMap {
            shared: Arc::default(),
            own: FxHashMap::default(),
        }
    }
}

impl<K: Hash + Eq, V> LayeredMap<K, V> {
    pub(crate) fn is_empty(&self) -> bool {
        self.own.is_empty() && self.shared.is_empty()
    }

    pub(crate) fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        self.own.get(key).or_else(|| self.shared.get(key))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        let shared = self.shared.iter();
        let visible = shared.filter(|(key, _)| !self.own.contains_key(key));
        visible.chain(&self.own)
    }

    pub(crate) fn insert(&mut self, key: K, value: V) {
        self.own.insert(key, value);
    }

    pub(super) fn reserve(&mut self, additional: usize) {
        self.own.reserve(additional);
    }

    pub(crate) fn remove_own(&mut self, key: &K) {
        self.own.remove(key);
    }

    /// Keeps the value that is there already.
    pub(crate) fn insert_if_new(&mut self, key: K, value: V) {
        if self.get(&key).is_none() {
            self.insert(key, value);
        }
    }

    pub(crate) fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Clone + Default,
    {
        let original = |key: &K| self.shared.get(key).cloned().unwrap_or_default();
        self.own.entry(key).or_insert_with_key(original)
    }

    /// Makes later clones cheap, if nothing is shared yet.
    pub(super) fn share(&mut self) {
        if self.shared.is_empty() {
            self.shared = Arc::new(std::mem::take(&mut self.own));
        }
    }
}
