//! The stack of variables that a name can reach.

use ocl_model::Name;
use rustc_hash::FxHashMap;

use crate::{Typed, VariableId};

/// So many are searched one by one. Only generated code has more, and needs the index.
const FEW: usize = 32;

#[derive(Default)]
pub(super) struct InReach {
    stack: Vec<VariableId>,
    /// The variables past the first few.
    by_name: FxHashMap<Name, Vec<VariableId>>,
}

impl InReach {
    pub(super) fn len(&self) -> usize {
        self.stack.len()
    }

    pub(super) fn push(&mut self, typed: &Typed, id: VariableId) {
        if self.stack.len() >= FEW {
            self.by_name
                .entry(typed[id].name.clone())
                .or_default()
                .push(id);
        }
        self.stack.push(id);
    }

    pub(super) fn truncate(&mut self, typed: &Typed, len: usize) {
        for &id in self.stack.iter().skip(len.max(FEW)) {
            self.by_name.get_mut(&typed[id].name).and_then(Vec::pop);
        }
        self.stack.truncate(len);
    }

    /// Innermost first.
    pub(super) fn named(&self, typed: &Typed, name: &str) -> impl Iterator<Item = VariableId> {
        let first = self
            .stack
            .iter()
            .take(FEW)
            .filter(move |&&id| typed[id].name == name);
        first
            .chain(self.by_name.get(name).into_iter().flatten())
            .rev()
            .copied()
    }

    /// Those that advice may draw on, innermost last.
    pub(super) fn nearest(&self) -> &[VariableId] {
        &self.stack[self.stack.len().saturating_sub(FEW)..]
    }
}
