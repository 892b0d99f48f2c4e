//! Carries out a [`Plan`]: indexes an iteration's source, and looks up the elements that matter.

use std::hash::{Hash, Hasher};
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;

use ocl_core::{Iteration, NodeId};
use ocl_objects::{SMALL, Value};
use ocl_workspace::Code;
use rustc_hash::{FxHashMap, FxHasher};

use super::Machine;
use super::plans::Plan;
use crate::library::{Positions, Runtime};
use crate::limits::Outcome;

/// The positions of a collection's elements, by the hash of their keys. The body runs on each
/// element that is found, so a collision costs only a round.
pub(super) struct Index {
    first: FxHashMap<u64, u32>,
    /// For each position, the next with its hash, or else 0.
    next: Vec<u32>,
    /// Those whose key is invalid or cannot be evaluated. They may matter for any wanted value.
    unkeyed: Vec<u32>,
}

impl Index {
    fn new(hashes: &[Option<u64>]) -> Index {
        let mut index = Index {
            first: FxHashMap::with_capacity_and_hasher(hashes.len(), Default::default()),
            next: vec![0; hashes.len()],
            unkeyed: Vec::new(),
        };

        for (position, hash) in hashes.iter().enumerate().rev() {
            match hash {
                Some(hash) => {
                    let later = index.first.insert(*hash, position as u32);
                    index.next[position] = later.unwrap_or(0);
                }
                None => index.unkeyed.push(position as u32),
            }
        }
        index
    }

    /// In ascending order.
    fn positions(&self, hash: u64) -> Positions {
        let mut positions = Positions::new();
        let mut found = self.first.get(&hash).copied();
        while let Some(position) = found {
            positions.push(position);
            found = Some(self.next[position as usize]).filter(|&next| next != 0);
        }

        if !self.unkeyed.is_empty() {
            positions.extend_from_slice(&self.unkeyed);
            positions.sort_unstable();
        }
        positions
    }
}

impl Machine<'_> {
    /// `None` if the iteration has none, or if none may be used now.
    pub(super) fn plan(&mut self, iteration: &Iteration) -> Option<Rc<Plan>> {
        let wants_every_round = self
            .observer
            .as_ref()
            .is_some_and(|it| it.wants_every_round());
        // A script's calls may change the objects between two rounds.
        if !self.uses_plans || wants_every_round || self.effects.is_some() {
            return None;
        }

        let known = self.plans.entry(ptr::from_ref(iteration).addr());
        let plan =
            known.or_insert_with(|| Plan::of(self.program, self.body, iteration).map(Rc::new));
        let plan = plan.clone()?;

        // While a fixpoint is being found, a derived value may be a guess.
        let is_solving = self.memo.fixpoints.round > 0;
        let may_guess = is_solving && (plan.runs_bodies || !self.assumptions.is_empty());
        (!may_guess).then_some(plan)
    }

    /// See [`Runtime::candidates`].
    pub(super) fn look_up(
        &mut self,
        iteration: &Iteration,
        source: &Value,
    ) -> Outcome<Option<Positions>> {
        let Value::Collection(collection) = source else {
            return Ok(None);
        };
        let is_temporary = Arc::strong_count(collection) == 1 && iteration.iterators.len() == 1;
        if collection.items().len() <= SMALL || is_temporary {
            return Ok(None);
        }
        let Some(plan) = self.plan(iteration) else {
            return Ok(None);
        };

        let observer = self.observer.take();
        let positions = self.look_up_by(&plan, iteration, source);
        self.observer = observer;
        positions
    }

    fn look_up_by(
        &mut self,
        plan: &Plan,
        iteration: &Iteration,
        source: &Value,
    ) -> Outcome<Option<Positions>> {
        let items = source.elements();
        let key = (ptr::from_ref(iteration).addr(), items.as_ptr().addr());

        // An index pays only for a source that is searched again.
        let index = match self.memo.index(key) {
            Some(Some(index)) => index.clone(),
            Some(None) => {
                let index = Rc::new(self.build_index(plan, iteration, items)?);
                self.memo.keep_index(key, source, Some(index.clone()));
                index
            }
            None => {
                self.memo.keep_index(key, source, None);
                return Ok(None);
            }
        };

        let Some(hash) = self.hash_of(plan.keys.iter().map(|key| key.wanted))? else {
            return Ok(None);
        };
        let positions = index.positions(hash);
        self.charge(positions.len() / 8)?;
        Ok(Some(positions))
    }

    fn build_index(
        &mut self,
        plan: &Plan,
        iteration: &Iteration,
        items: &[Value],
    ) -> Outcome<Index> {
        let (iterator, _) = iteration.iterators[iteration.iterators.len() - 1];

        let mut hashes = Vec::with_capacity(items.len());
        for item in items {
            self.bind(iterator, item.clone());
            hashes.push(self.hash_of(plan.keys.iter().map(|key| key.of_element))?);
        }
        Ok(Index::new(&hashes))
    }

    /// `None` if a node has no value that a hash can stand for. The body then meets that itself, if it comes to it.
    fn hash_of(&mut self, nodes: impl Iterator<Item = NodeId>) -> Outcome<Option<u64>> {
        let mut hasher = FxHasher::default();

        for node in nodes {
            match self.evaluate(node) {
                Ok(Value::Invalid) => return Ok(None),
                // Two Reals that differ may still count as equal.
                Ok(Value::Real(_)) if self.body.rules.tolerates_rounding => return Ok(None),
                Ok(value) => {
                    self.charge(1 + value.extent().size / 4)?;
                    value.hash(&mut hasher);
                }
                Err(abort) if abort.code() == Code::LimitExceeded => return Err(abort),
                Err(_) => return Ok(None),
            }
        }
        Ok(Some(hasher.finish()))
    }
}
