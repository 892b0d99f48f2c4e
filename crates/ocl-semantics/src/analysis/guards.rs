//! Which values of a body may be undefined, and which ones each of its conditions proves defined.

use ocl_model::Multiplicity;
use rustc_hash::{FxHashMap, FxHashSet};

use super::null_tests::NullTest;
use super::paths::{Path, Paths};
use super::proofs::{NO_PROOFS, Proof, Proofs, proving, sorted};
use crate::{
    AnyOp, CollectionOp, CompareOp, ExprId, ExprKind, Iteration, IteratorOp, Literal, LogicOp,
    ObjectOp, Op, Scope, Typed, VariableId,
};

/// How many collections a proof may be followed through.
const MAX_WIDENINGS: usize = 64;

pub(crate) struct Guards<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    pub(crate) paths: Paths,
    proofs: Vec<Proofs>,
    /// For each expression, the optional values that it, or an element of it, may be.
    doubts: Vec<Vec<Path>>,
    /// What is defined wherever it is read, as a `select` makes sure.
    always: FxHashSet<Path>,
    /// Leads from an iterator, or an element of a selection, to the element that it is one of.
    wider: FxHashMap<Path, Path>,
    sources: FxHashMap<VariableId, ExprId>,
    /// The variables that a property has been read from so far.
    navigated: FxHashSet<VariableId>,
}

/// A reference to at most one object that may have none.
pub(crate) fn is_optional_reference(scope: &Scope, typed: &Typed, id: ExprId) -> bool {
    let ExprKind::Property { property, .. } = typed[id].kind else {
        return false;
    };
    matches!(
        scope[property].multiplicity,
        Some(Multiplicity { lower: 0, .. })
    ) && typed[id]
        .ty
        .as_class()
        .is_some_and(|class| scope.has_identity(class))
}

impl<'a> Guards<'a> {
    pub(crate) fn new(scope: &'a Scope, typed: &'a Typed) -> Guards<'a> {
        let mut guards = Guards {
            scope,
            typed,
            paths: Paths::new(typed),
            proofs: Vec::with_capacity(typed.expressions.len()),
            doubts: Vec::with_capacity(typed.expressions.len()),
            always: FxHashSet::default(),
            wider: FxHashMap::default(),
            sources: typed.iterator_sources().collect(),
            navigated: FxHashSet::default(),
        };
        for id in typed.expression_ids() {
            if typed.feature(id).is_some()
                && let Some(source) = typed.source(id)
                && let ExprKind::Variable(variable) = typed[source].kind
            {
                guards.navigated.insert(variable);
            }
            guards.relate_elements(id);

            let proofs = guards.proofs_of(id);
            let doubts = guards.doubts_of(id);
            guards.proofs.push(proofs);
            guards.doubts.push(doubts);
        }
        guards
    }

    /// What is defined if the condition has this outcome.
    pub(crate) fn proved(&self, condition: ExprId, outcome: bool) -> &[Path] {
        self.proof(condition, outcome).paths()
    }

    /// Whether the value may be undefined where the `known` ones are defined.
    pub(crate) fn is_in_doubt(&mut self, id: ExprId, known: &[Path]) -> bool {
        let doubts = self.doubts[id.0 as usize].clone();
        self.typed[id].ty.element().is_none()
            && doubts.into_iter().any(|path| !self.is_known(path, known))
            && !self.is_known(self.paths.of(id), known)
    }

    fn is_known(&mut self, mut path: Path, known: &[Path]) -> bool {
        for _ in 0..MAX_WIDENINGS {
            if known.contains(&path) || self.always.contains(&path) {
                return true;
            }
            let link = self
                .paths
                .prefixes(path)
                .find_map(|from| Some((from, *self.wider.get(&from)?)));
            match link.and_then(|(from, to)| self.paths.rebase(path, from, to)) {
                Some(wider) => path = wider,
                None => break,
            }
        }
        false
    }

    fn proof(&self, condition: ExprId, outcome: bool) -> &Proof {
        &self.proofs[condition.0 as usize][usize::from(outcome)]
    }

    /// The path of a single value, or of any element of a collection.
    fn element(&mut self, id: ExprId) -> Path {
        let id = self.typed.wrapped(id).unwrap_or(id);
        let path = self.paths.of(id);
        if self.typed[id].ty.element().is_some() {
            self.paths.each(path)
        } else {
            path
        }
    }

    /// What the body's outcome proves of the iterator, said of `element`.
    fn proved_of(&mut self, iteration: &Iteration, outcome: bool, element: Path) -> Vec<Path> {
        let Some(&(variable, _)) = iteration.iterators.first() else {
            return Vec::new();
        };
        let variable = self.paths.variable(variable);
        let proved = self.proved(iteration.body, outcome).to_vec();
        proved
            .into_iter()
            .filter_map(|path| self.paths.rebase(path, variable, element))
            .collect()
    }

    /// The collection that the expression picks from.
    fn picked_from(&self, id: ExprId) -> Option<ExprId> {
        if let ExprKind::Variable(variable) = self.typed[id].kind {
            return self.sources.get(&variable).copied();
        }

        let op = self.typed.op(id)?;
        let source = self.typed.source(id)?;
        let is_collection = self.typed[source].ty.collection_kind().is_some();
        (is_collection && (op.keeps_subset() || op.picks_element())).then_some(source)
    }

    fn relate_elements(&mut self, id: ExprId) {
        let iteration = self.typed.iteration(id);
        let origin = match iteration {
            Some(it) if it.op == IteratorOp::Collect => Some(it.body),
            _ => self.picked_from(id),
        };
        let Some(origin) = origin else {
            return;
        };

        let element = self.element(id);
        let wider = self.element(origin);
        self.wider.entry(element).or_insert(wider);

        if let Some(it) = iteration
            && matches!(
                it.op,
                IteratorOp::Select | IteratorOp::Reject | IteratorOp::Any
            )
        {
            let proved = self.proved_of(it, it.op != IteratorOp::Reject, element);
            self.always.extend(proved);
        }
    }

    fn doubts_of(&mut self, id: ExprId) -> Vec<Path> {
        let typed = self.typed;
        let of = |id: ExprId| &self.doubts[id.0 as usize];
        if let Some(inner) = typed.passed_on(id) {
            return of(inner).clone();
        }

        let is_doubtful = match &typed[id].kind {
            &ExprKind::If {
                condition,
                then,
                otherwise: Some(otherwise),
            } => {
                let mut doubts = self.doubts_in_branch(then, condition, true);
                doubts.extend(self.doubts_in_branch(otherwise, condition, false));
                return sorted(doubts);
            }
            _ if is_optional_reference(self.scope, typed, id) => true,
            &ExprKind::Property {
                source: Some(source),
                reach,
                ..
            }
            | &ExprKind::Call {
                source: Some(source),
                reach,
                ..
            } => {
                let is_single = typed[id].ty.element().is_none();
                if reach.is_safe && is_single {
                    return of(source).clone();
                }
                false
            }
            ExprKind::Iteration(it) if it.op == IteratorOp::Collect => !of(it.body).is_empty(),
            _ if self.drops_null(id) => false,
            _ => self
                .picked_from(id)
                .is_some_and(|source| !of(source).is_empty()),
        };

        if is_doubtful {
            vec![self.element(id)]
        } else {
            Vec::new()
        }
    }

    /// The branch's doubts that remain once its condition is known to have this outcome.
    fn doubts_in_branch(&self, branch: ExprId, condition: ExprId, outcome: bool) -> Vec<Path> {
        let proved = self.proved(condition, outcome);
        if proved.contains(&self.paths.of(branch)) {
            return Vec::new();
        }

        let mut doubts = self.doubts[branch.0 as usize].clone();
        doubts.retain(|path| !proved.contains(path));
        doubts
    }

    fn drops_null(&self, id: ExprId) -> bool {
        let typed = self.typed;
        if let Some(iteration) = typed.iteration(id) {
            // A selection that navigates from its elements has met the undefined ones already.
            let mut iterators = iteration.iterators.iter();
            return iterators.any(|(variable, _)| self.navigated.contains(variable));
        }

        match typed.op_call(id) {
            Some((Op::Collection(CollectionOp::Excluding), _, &[element])) => {
                typed.is_null(element)
            }
            Some((op, ..)) => op.gives_no_null(),
            None => false,
        }
    }

    /// `is_total` if the test also sees that a navigation started from nothing, rather than failing.
    fn defined(&self, id: ExprId, is_total: bool) -> Proof {
        let is_safe =
            matches!(self.typed[id].kind, ExprKind::Property { reach, .. } if reach.is_safe);
        let length = if is_total || is_safe || !self.scope.rules.has_invalid {
            usize::MAX
        } else {
            1
        };
        let prefixes = self.paths.prefixes(self.paths.of(id));
        Proof::of(prefixes.take(length).collect())
    }

    /// What follows if the collection has an element.
    fn inhabited(&self, mut collection: ExprId) -> Proof {
        while let Some(source) = self
            .picked_from(collection)
            .filter(|_| self.typed.source(collection).is_some())
        {
            collection = source;
        }
        self.typed
            .wrapped(collection)
            .map_or(Proof::NOTHING, |single| self.defined(single, false))
    }

    fn proofs_of(&mut self, id: ExprId) -> Proofs {
        let typed = self.typed;
        if let Some(inner) = typed.passed_on(id) {
            return self.proofs[inner.0 as usize].clone();
        }
        match &typed[id].kind {
            ExprKind::Literal(Literal::Boolean(value)) => proving(!value, Proof::IMPOSSIBLE),
            &ExprKind::If {
                condition,
                then,
                otherwise: Some(otherwise),
            } => [false, true].map(|outcome| {
                let through = |taken, branch| {
                    self.proof(condition, taken)
                        .and(self.proof(branch, outcome))
                };
                through(true, then).or(&through(false, otherwise))
            }),
            ExprKind::Iteration(iteration) => self.quantifier_proofs(iteration),
            // A call that did not resolve may be a misspelt guard.
            ExprKind::Error(parts) => [(); 2].map(|()| {
                parts
                    .first()
                    .map_or(Proof::NOTHING, |&it| self.defined(it, true))
            }),
            ExprKind::LocalCall { function, .. } => {
                let proofs = typed[*function]
                    .value
                    .and_then(|value| self.proofs.get(value.0 as usize));
                proofs.cloned().unwrap_or(NO_PROOFS)
            }
            _ => self.call_proofs(id).unwrap_or(NO_PROOFS),
        }
    }

    fn quantifier_proofs(&mut self, iteration: &Iteration) -> Proofs {
        let for_all = match iteration.op {
            IteratorOp::ForAll => true,
            IteratorOp::Exists => false,
            IteratorOp::One => return proving(true, self.inhabited(iteration.source)),
            _ => return NO_PROOFS,
        };
        let element = self.element(iteration.source);
        // A single value that is undefined makes an empty set, of which anything holds.
        let is_single = self.typed.wrapped(iteration.source).is_some();
        let mut of_all = self.proved_of(iteration, for_all, element);
        of_all.retain(|&path| !is_single || path != element);
        let mut proofs = proving(for_all, Proof::of(of_all));
        proofs[usize::from(!for_all)] = self
            .inhabited(iteration.source)
            .and(self.proof(iteration.body, !for_all));
        proofs
    }

    fn call_proofs(&self, id: ExprId) -> Option<Proofs> {
        if let Some(test) = NullTest::of(self.typed, id) {
            return Some(proving(
                test.when_defined,
                self.defined(test.value, test.sees_invalid),
            ));
        }

        let (op, source, arguments) = self.typed.op_call(id)?;
        let [no, yes] = &self.proofs[source.0 as usize];
        let is_single = self.typed[source].ty.element().is_none();
        Some(match (op, arguments) {
            (Op::Logic(LogicOp::Not), []) => [yes.clone(), no.clone()],
            (Op::Logic(LogicOp::And), &[b]) => {
                [no.or(self.proof(b, false)), yes.and(self.proof(b, true))]
            }
            (Op::Logic(LogicOp::Or), &[b]) => {
                [no.and(self.proof(b, false)), yes.or(self.proof(b, true))]
            }
            (Op::Logic(LogicOp::Implies), &[b]) => {
                [yes.and(self.proof(b, false)), no.or(self.proof(b, true))]
            }
            (Op::Any(AnyOp::IsInvalid), []) => {
                proving(false, self.defined(self.typed.source(source)?, true))
            }
            (Op::Any(AnyOp::IsKindOf | AnyOp::IsTypeOf) | Op::Object(ObjectOp::IsNew), _)
                if is_single =>
            {
                proving(true, self.defined(source, false))
            }
            (Op::Collection(CollectionOp::IsEmpty), []) => proving(false, self.inhabited(source)),
            (Op::Collection(CollectionOp::NotEmpty), []) => proving(true, self.inhabited(source)),
            (
                Op::Collection(op @ (CollectionOp::Includes | CollectionOp::Excludes)),
                &[element],
            ) => {
                let element = Proof::of(vec![self.paths.of(element)]);
                proving(
                    op == CollectionOp::Includes,
                    self.inhabited(source).and(&element),
                )
            }
            (Op::Compare(op), &[other]) => self
                .comparison_proofs(source, op, other, false)
                .or_else(|| self.comparison_proofs(other, op, source, true))?,
            _ => return None,
        })
    }

    /// What comparing `tested` with something known proves of it.
    fn comparison_proofs(
        &self,
        tested: ExprId,
        op: CompareOp,
        known: ExprId,
        is_swapped: bool,
    ) -> Option<Proofs> {
        let typed = self.typed;
        let counted =
            typed.source_of_call(typed.underlying(tested), Op::Collection(CollectionOp::Size));
        if let Some(collection) = counted
            && let Some(bound) = typed.number(known)
        {
            let ordering = 0.0_f64.partial_cmp(&bound)?;
            let when_empty = op.holds(if is_swapped {
                ordering.reverse()
            } else {
                ordering
            });
            return Some(proving(!when_empty, self.inhabited(collection)));
        }

        let equal = match op {
            CompareOp::Equal => true,
            CompareOp::NotEqual => false,
            _ => return None,
        };
        if let Some(&Literal::Boolean(value)) = typed.literal(known) {
            let proof = |outcome| self.proof(tested, (outcome == equal) == value).clone();
            return Some([false, true].map(proof));
        }

        let is_sure = |id: ExprId| self.doubts[id.0 as usize].is_empty();
        if is_sure(known) && !is_sure(tested) {
            return Some(proving(equal, Proof::of(vec![self.paths.of(tested)])));
        }
        None
    }
}
