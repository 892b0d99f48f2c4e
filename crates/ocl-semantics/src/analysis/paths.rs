//! Gives the expressions of a body that have the same value, such as `self.a.b` and `a.b`, the same path.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};

use super::comparison::Head;
use crate::{ExprId, ExprKind, Typed, VariableId};

/// How far back a path is followed. `let`s can make one far longer than any single chain.
const MAX_STEPS: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Path(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Variable(VariableId),
    /// Any one element of a collection.
    Each,
    /// A feature or a literal, by the fingerprint of everything but its source.
    Other(u64),
}

pub(crate) struct Paths {
    steps: Vec<(Option<Path>, Step)>,
    ids: FxHashMap<(Option<Path>, Step), Path>,
    /// For each expression, its path and its fingerprint.
    expressions: Vec<(Path, u64)>,
}

impl Paths {
    pub(crate) fn new(typed: &Typed) -> Paths {
        Paths::assuming(typed, |_| false)
    }

    /// `is_unchanged` picks the reads for which `@pre` makes no difference.
    pub(crate) fn assuming(typed: &Typed, is_unchanged: impl Fn(ExprId) -> bool) -> Paths {
        let mut paths = Paths::with_room_for(typed);
        for id in typed.expression_ids() {
            let entry = match typed.passed_on(id) {
                Some(inner) => paths.expressions[inner.0 as usize],
                None => paths.entry(typed, id, typed.is_at_pre(id) && !is_unchanged(id)),
            };
            paths.expressions.push(entry);
        }
        paths
    }

    /// Looks through no cast and no `let`, so that reads with one path are undefined in just the same cases.
    pub(crate) fn exact(typed: &Typed) -> Paths {
        let mut paths = Paths::with_room_for(typed);
        for id in typed.expression_ids() {
            let entry = paths.entry(typed, id, typed.is_at_pre(id));
            paths.expressions.push(entry);
        }
        paths
    }

    fn with_room_for(typed: &Typed) -> Paths {
        let count = typed.expressions.len();
        Paths {
            steps: Vec::with_capacity(count),
            ids: FxHashMap::with_capacity_and_hasher(count, FxBuildHasher),
            expressions: Vec::with_capacity(count),
        }
    }

    fn entry(&mut self, typed: &Typed, id: ExprId, at_pre: bool) -> (Path, u64) {
        let mut hasher = FxHasher::default();
        match Head::of(typed, id) {
            Head::Opaque(_) => id.hash(&mut hasher),
            head => head.hash(&mut hasher),
        }
        at_pre.hash(&mut hasher);

        let source = typed.source(id);
        typed.for_each_child(id, |part| {
            if Some(part) != source {
                self.fingerprint(part).hash(&mut hasher);
            }
        });

        let path = match typed[id].kind {
            ExprKind::Variable(variable) => self.variable(variable),
            _ => {
                let parent = source.map(|source| self.of(source));
                self.intern(parent, Step::Other(hasher.finish()))
            }
        };

        if let Some(source) = source {
            self.fingerprint(source).hash(&mut hasher);
        }
        (path, hasher.finish())
    }

    fn intern(&mut self, parent: Option<Path>, step: Step) -> Path {
        *self.ids.entry((parent, step)).or_insert_with(|| {
            self.steps.push((parent, step));
            Path(self.steps.len() as u32 - 1)
        })
    }

    pub(crate) fn of(&self, id: ExprId) -> Path {
        self.expressions[id.0 as usize].0
    }

    /// Knows a variable by its name alone, so it also compares expressions of different bodies.
    pub(crate) fn fingerprint(&self, id: ExprId) -> u64 {
        self.expressions[id.0 as usize].1
    }

    pub(crate) fn variable(&mut self, variable: VariableId) -> Path {
        self.intern(None, Step::Variable(variable))
    }

    pub(crate) fn each(&mut self, collection: Path) -> Path {
        self.intern(Some(collection), Step::Each)
    }

    /// The path, then each shorter one that it starts with.
    pub(crate) fn prefixes(&self, path: Path) -> impl Iterator<Item = Path> {
        std::iter::successors(Some(path), |path| self.steps[path.0 as usize].0).take(MAX_STEPS)
    }

    /// The same steps from another start, if the path starts with `from`.
    pub(crate) fn rebase(&mut self, path: Path, from: Path, to: Path) -> Option<Path> {
        let length = self.prefixes(path).position(|prefix| prefix == from)?;
        let steps: Vec<Step> = self
            .prefixes(path)
            .take(length)
            .map(|it| self.steps[it.0 as usize].1)
            .collect();

        let mut rebased = to;
        for step in steps.into_iter().rev() {
            rebased = self.intern(Some(rebased), step);
        }
        Some(rebased)
    }
}
