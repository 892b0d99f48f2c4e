//! What has been worked out about the objects as they are now.

use std::mem;
use std::rc::Rc;

use ocl_objects::{ObjectId, Value};
use ocl_semantics::{ClassId, PropertyId};
use rustc_hash::FxHashMap;

use super::indexes::Index;
use crate::limits::{MAX_SIZE, Outcome};

#[derive(Default)]
pub(super) struct Memo {
    pub(super) instances: FxHashMap<ClassId, Value>,
    /// The navigations that reach many objects.
    pub(super) navigations: FxHashMap<(ObjectId, PropertyId), Value>,
    pub(super) fixpoints: Fixpoints,
    /// With each value its source, which keeps that one's address taken.
    nodes: FxHashMap<NodeKey, (Value, Outcome)>,
    nodes_size: usize,
    /// With their sources too. `None` for a source that has been searched only once.
    indexes: FxHashMap<NodeKey, (Value, Option<Rc<Index>>)>,
    indexes_size: usize,
}

/// The addresses of a node and of its source's value.
pub(super) type NodeKey = (usize, usize);

impl Memo {
    pub(super) fn is_empty(&self) -> bool {
        self.instances.is_empty()
            && self.navigations.is_empty()
            && self.nodes.is_empty()
            && self.indexes.is_empty()
            && self.fixpoints.solved.is_empty()
            && self.fixpoints.round == 0
    }

    pub(super) fn node(&self, key: NodeKey) -> Option<&Outcome> {
        self.nodes.get(&key).map(|(_, value)| value)
    }

    pub(super) fn keep_node(&mut self, key: NodeKey, source: &Value, outcome: &Outcome) {
        if self.nodes_size > MAX_SIZE {
            self.nodes = FxHashMap::default();
            self.nodes_size = 0;
        }

        // A value that may rest on a guess must not be kept.
        if !self.fixpoints.has_guessed {
            let size = outcome.as_ref().map_or(0, |value| value.extent().size);
            self.nodes_size += 1 + source.extent().size + size;
            self.nodes.insert(key, (source.clone(), outcome.clone()));
        }
    }

    pub(super) fn index(&self, key: NodeKey) -> Option<&Option<Rc<Index>>> {
        self.indexes.get(&key).map(|(_, index)| index)
    }

    pub(super) fn keep_index(&mut self, key: NodeKey, source: &Value, index: Option<Rc<Index>>) {
        // Making an index clears nothing, or two large sources could push each other out for ever.
        if index.is_none() {
            if self.indexes_size > 4 * MAX_SIZE {
                self.indexes = FxHashMap::default();
                self.indexes_size = 0;
            }
            self.indexes_size += source.extent().size;
        }
        self.indexes.insert(key, (source.clone(), index));
    }
}

/// One value of a definition.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Unknown {
    /// The address of the definition's node.
    pub(super) definition: usize,
    pub(super) this: Value,
    pub(super) arguments: Vec<Value>,
}

#[derive(Default)]
pub(super) struct Guess {
    pub(super) value: Option<Value>,
    /// The last round that came to it.
    pub(super) round: usize,
    pub(super) is_running: bool,
}

#[derive(Default)]
pub(super) struct Fixpoints {
    pub(super) solved: FxHashMap<Unknown, Value>,
    solved_size: usize,
    pub(super) open: FxHashMap<Unknown, Guess>,
    /// 0 while nothing is being solved.
    pub(super) round: usize,
    pub(super) has_guessed: bool,
    pub(super) has_changed: bool,
}

impl Fixpoints {
    pub(super) fn keep(&mut self, unknown: Unknown, value: Value) {
        if self.solved_size > 4 * MAX_SIZE {
            self.solved = FxHashMap::default();
            self.solved_size = 0;
        }

        self.solved_size += 4 + value.extent().size;
        for argument in &unknown.arguments {
            self.solved_size += argument.extent().size;
        }
        self.solved.insert(unknown, value);
    }

    /// Ends the rounds. If they have settled, the last one's guesses are the values.
    pub(super) fn close(&mut self, has_settled: bool) {
        let last = mem::take(&mut self.round);
        self.has_guessed = false;

        for (unknown, guess) in mem::take(&mut self.open) {
            if has_settled
                && guess.round == last
                && let Some(value) = guess.value
            {
                self.keep(unknown, value);
            }
        }
    }
}
