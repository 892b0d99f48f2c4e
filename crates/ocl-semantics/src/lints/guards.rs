//! Which values of a body may be undefined, and which ones each of its conditions proves defined.

use ocl_model::Multiplicity;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Path, Paths};
use super::shapes::compare;
use crate::{ExprId, ExprKind, Iteration, Literal, Scope, Typed, VariableId};

/// How many collections a proof may be followed through.
const MAX_WIDENINGS: usize = 64;

/// The operations whose result is some of the source's elements, or one of them.
const PICKERS: [&str; 18] = [
    "select",
    "reject",
    "any",
    "sortedBy",
    "asSet",
    "asBag",
    "asSequence",
    "asOrderedSet",
    "excluding",
    "selectByKind",
    "selectByType",
    "intersection",
    "reverse",
    "subSequence",
    "-",
    "first",
    "last",
    "at",
];

/// The values that are defined if a condition has some outcome. `None` if it never has that outcome.
#[derive(Clone)]
struct Proof(Option<Vec<Path>>);

impl Proof {
    const NOTHING: Proof = Proof(Some(Vec::new()));

    fn and(&self, other: &Proof) -> Proof {
        Proof(
            self.0
                .as_ref()
                .zip(other.0.as_ref())
                .map(|(a, b)| sorted([&a[..], b].concat())),
        )
    }

    fn or(&self, other: &Proof) -> Proof {
        let (Some(a), Some(b)) = (&self.0, &other.0) else {
            return Proof(self.0.clone().or_else(|| other.0.clone()));
        };
        Proof(Some(
            a.iter()
                .copied()
                .filter(|path| b.binary_search(path).is_ok())
                .collect(),
        ))
    }
}

fn sorted(mut paths: Vec<Path>) -> Vec<Path> {
    paths.sort_unstable();
    paths.dedup();
    paths
}

/// For the outcomes false and true.
type Proofs = [Proof; 2];

const NO_PROOFS: Proofs = [Proof::NOTHING, Proof::NOTHING];

fn proving(outcome: bool, proof: Proof) -> Proofs {
    if outcome {
        [Proof::NOTHING, proof]
    } else {
        [proof, Proof::NOTHING]
    }
}

pub(super) struct Guards<'a> {
    scope: &'a Scope,
    typed: &'a Typed,
    pub(super) paths: Paths,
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
pub(super) fn is_optional_reference(scope: &Scope, typed: &Typed, id: ExprId) -> bool {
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
    pub(super) fn new(scope: &'a Scope, typed: &'a Typed) -> Guards<'a> {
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
            if let Some(&ExprKind::Variable(variable)) = typed
                .feature(id)
                .and(typed.source(id))
                .map(|it| &typed[it].kind)
            {
                guards.navigated.insert(variable);
            }
            guards.relate_elements(id);
            let (proofs, doubts) = (guards.proofs_of(id), guards.doubts_of(id));
            guards.proofs.push(proofs);
            guards.doubts.push(doubts);
        }
        guards
    }

    /// What is defined if the condition has this outcome.
    pub(super) fn proved(&self, condition: ExprId, outcome: bool) -> &[Path] {
        self.proof(condition, outcome)
            .0
            .as_deref()
            .unwrap_or_default()
    }

    /// Whether the value may be undefined where the `known` ones are defined.
    pub(super) fn is_in_doubt(&mut self, id: ExprId, known: &[Path]) -> bool {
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
        let (variable, proved) = (
            self.paths.variable(variable),
            self.proved(iteration.body, outcome).to_vec(),
        );
        sorted(
            proved
                .into_iter()
                .filter_map(|path| self.paths.rebase(path, variable, element))
                .collect(),
        )
    }

    /// The collection that the expression picks from.
    fn picked_from(&self, id: ExprId) -> Option<ExprId> {
        let name = match &self.typed[id].kind {
            ExprKind::Variable(variable) => return self.sources.get(variable).copied(),
            ExprKind::Library { operation, .. } => operation.name,
            ExprKind::Iteration(iteration) => iteration.operation.name,
            _ => return None,
        };
        self.typed
            .source(id)
            .filter(|&it| self.typed[it].ty.collection_kind().is_some() && PICKERS.contains(&name))
    }

    fn relate_elements(&mut self, id: ExprId) {
        let iteration = self.typed.iteration(id);
        let collected = iteration
            .filter(|it| it.operation.name == "collect")
            .map(|it| it.body);
        let Some(origin) = collected.or(self.picked_from(id)) else {
            return;
        };
        let (element, wider) = (self.element(id), self.element(origin));
        self.wider.entry(element).or_insert(wider);
        if let Some(it) =
            iteration.filter(|it| matches!(it.operation.name, "select" | "reject" | "any"))
        {
            let proved = self.proved_of(it, it.operation.name != "reject", element);
            self.always.extend(proved);
        }
    }

    fn doubts_of(&mut self, id: ExprId) -> Vec<Path> {
        let typed = self.typed;
        let of = |id: ExprId| &self.doubts[id.0 as usize];
        if let Some(inner) = typed.passed_on(id) {
            return of(inner).clone();
        }
        let drops_null = match typed.library_call(id) {
            Some(("excluding", _, &[element])) => typed.is_null(element),
            Some((name, ..)) => matches!(name, "selectByKind" | "selectByType"),
            // A selection that navigates from its elements has met the undefined ones already.
            None => typed
                .iteration(id)
                .is_some_and(|it| it.iterators.iter().any(|it| self.navigated.contains(&it.0))),
        };
        let is_doubtful = match &typed[id].kind {
            &ExprKind::If {
                condition,
                then,
                otherwise: Some(otherwise),
            } => {
                let unproved = |branch, outcome| {
                    let proved = self.proved(condition, outcome);
                    let is_proved = proved.contains(&self.paths.of(branch));
                    of(branch)
                        .iter()
                        .copied()
                        .filter(move |path| !is_proved && !proved.contains(path))
                };
                return sorted(
                    unproved(then, true)
                        .chain(unproved(otherwise, false))
                        .collect(),
                );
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
                return if reach.is_safe && is_single {
                    of(source).clone()
                } else {
                    Vec::new()
                };
            }
            ExprKind::Iteration(it) if it.operation.name == "collect" => !of(it.body).is_empty(),
            _ => {
                !drops_null
                    && self
                        .picked_from(id)
                        .is_some_and(|source| !of(source).is_empty())
            }
        };
        Vec::from_iter(is_doubtful.then(|| self.element(id)))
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
        Proof(Some(sorted(
            self.paths
                .prefixes(self.paths.of(id))
                .take(length)
                .collect(),
        )))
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
            ExprKind::Literal(Literal::Boolean(value)) => proving(!value, Proof(None)),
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
        let for_all = match iteration.operation.name {
            "forAll" => true,
            "exists" => false,
            "one" => return proving(true, self.inhabited(iteration.source)),
            _ => return NO_PROOFS,
        };
        let element = self.element(iteration.source);
        // A single value that is undefined makes an empty set, of which anything holds.
        let is_single = self.typed.wrapped(iteration.source).is_some();
        let mut of_all = self.proved_of(iteration, for_all, element);
        of_all.retain(|&path| !is_single || path != element);
        let mut proofs = proving(for_all, Proof(Some(of_all)));
        proofs[usize::from(!for_all)] = self
            .inhabited(iteration.source)
            .and(self.proof(iteration.body, !for_all));
        proofs
    }

    fn call_proofs(&self, id: ExprId) -> Option<Proofs> {
        let (name, source, arguments) = self.typed.library_call(id)?;
        let [no, yes] = &self.proofs[source.0 as usize];
        let is_single = self.typed[source].ty.element().is_none();
        Some(match (name, arguments) {
            ("not", []) => [yes.clone(), no.clone()],
            ("and", &[b]) => [no.or(self.proof(b, false)), yes.and(self.proof(b, true))],
            ("or", &[b]) => [no.and(self.proof(b, false)), yes.or(self.proof(b, true))],
            ("implies", &[b]) => [yes.and(self.proof(b, false)), no.or(self.proof(b, true))],
            ("oclIsUndefined" | "isUndefined", []) => proving(false, self.defined(source, true)),
            ("isDefined", []) => proving(true, self.defined(source, true)),
            ("oclIsInvalid", []) => proving(false, self.defined(self.typed.source(source)?, true)),
            ("oclIsKindOf" | "oclIsTypeOf" | "oclIsNew", _) if is_single => {
                proving(true, self.defined(source, false))
            }
            ("isEmpty", []) => proving(false, self.inhabited(source)),
            ("notEmpty", []) => proving(true, self.inhabited(source)),
            ("includes" | "excludes", &[element]) => {
                let element = Proof(Some(vec![self.paths.of(element)]));
                proving(name == "includes", self.inhabited(source).and(&element))
            }
            (_, &[other]) => self
                .comparison_proofs(source, name, other, false)
                .or_else(|| self.comparison_proofs(other, name, source, true))?,
            _ => return None,
        })
    }

    /// What comparing `tested` with something known proves of it.
    fn comparison_proofs(
        &self,
        tested: ExprId,
        operator: &str,
        known: ExprId,
        is_swapped: bool,
    ) -> Option<Proofs> {
        let typed = self.typed;
        if let Some((("size", collection, _), bound)) = typed
            .library_call(typed.underlying(tested))
            .zip(typed.number(known))
        {
            let when_empty = if is_swapped {
                compare(bound, operator, 0.0)
            } else {
                compare(0.0, operator, bound)
            };
            return Some(proving(!when_empty?, self.inhabited(collection)));
        }
        let equal = match operator {
            "=" => true,
            "<>" => false,
            _ => return None,
        };
        match typed.literal(known) {
            Some(Literal::Null) => Some(proving(!equal, self.defined(tested, false))),
            Some(&Literal::Boolean(value)) => Some(
                [false, true]
                    .map(|outcome| self.proof(tested, (outcome == equal) == value).clone()),
            ),
            _ => {
                let is_sure =
                    |id: ExprId| self.doubts[id.0 as usize].is_empty() && !typed.is_null(id);
                (is_sure(known) && !is_sure(tested))
                    .then(|| proving(equal, Proof(Some(vec![self.paths.of(tested)]))))
            }
        }
    }
}
