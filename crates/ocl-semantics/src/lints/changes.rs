//! The changes that a postcondition demands. Each is found by assuming that a value stays as it was,
//! and seeing that the postcondition then cannot hold.

use ocl_model::CollectionKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Path, Paths};
use super::shapes::compare;
use crate::{ExprId, ExprKind, Literal, Typed};

/// How many values of one postcondition are tried.
const MAX_VALUES: usize = 64;
/// How many terms a sum may have.
const MAX_TERMS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    /// No state satisfies the postcondition without the change.
    Certain,
    /// The postcondition spells the change out, though perhaps for some cases only.
    Stated,
}

pub(super) struct Change {
    /// A read of the value that changes.
    pub(super) read: ExprId,
    /// The part that demands it.
    pub(super) cause: ExprId,
    /// The fingerprint of the object that changes.
    pub(super) object: Option<u64>,
}

/// The fingerprints of the objects that the body may say are new.
pub(super) fn created(typed: &Typed) -> Vec<u64> {
    let denied: Vec<ExprId> = sources_of(typed, "not").collect();
    let is_claim = |id: &ExprId| {
        matches!(typed.library_call(*id), Some(("oclIsNew", ..))) && !denied.contains(id)
    };
    let mut objects = typed
        .expression_ids()
        .filter(is_claim)
        .filter_map(|id| typed.source(id))
        .peekable();
    let Some(paths) = objects.peek().map(|_| Paths::new(typed)) else {
        return Vec::new();
    };
    objects.map(|id| paths.fingerprint(id)).collect()
}

fn sources_of<'a>(typed: &'a Typed, name: &'a str) -> impl Iterator<Item = ExprId> + 'a {
    typed
        .expression_ids()
        .filter_map(move |id| Some(typed.library_call(id).filter(|it| it.0 == name)?.1))
}

/// The changes to the features whose reads `is_fixed` picks.
pub(super) fn changes(
    typed: &Typed,
    certainty: Certainty,
    is_fixed: impl Fn(ExprId) -> bool,
) -> Vec<Change> {
    let is_value = |&id: &ExprId| {
        typed.feature(id).is_some()
            && !typed.is_at_pre(id)
            && !typed[id].ty.has_error()
            && is_fixed(id)
    };
    let mut reads: Vec<ExprId> = typed.expression_ids().filter(is_value).collect();
    if reads.is_empty() {
        return Vec::new();
    }
    let (plain, mut seen) = (Paths::new(typed), FxHashSet::default());
    reads.retain(|&id| seen.insert(plain.of(id)));
    let identity = |id| {
        (
            typed.feature(id),
            typed.source(id).map(|object| plain.of(object)),
        )
    };
    let change = |read: ExprId| {
        let paths = Paths::assuming(typed, |id| identity(id) == identity(read));
        let cause = Unchanged {
            typed,
            plain: &plain,
            value: paths.of(read),
            paths,
            certainty,
        }
        .refutation()?;
        Some(Change {
            read,
            cause,
            object: typed.source(read).map(|object| plain.fingerprint(object)),
        })
    };
    reads
        .into_iter()
        .take(MAX_VALUES)
        .filter_map(change)
        .collect()
}

/// A postcondition under the assumption that `value` does not change.
struct Unchanged<'a> {
    typed: &'a Typed,
    /// Without the assumption. What fails even there is no change.
    plain: &'a Paths,
    paths: Paths,
    value: Path,
    certainty: Certainty,
}

/// For the outcomes false and true, the part that rules it out.
type Obstacles = [Option<ExprId>; 2];

/// What a simple condition says of a value.
#[derive(Clone, Copy)]
enum Claim {
    IsTrue,
    IsEmpty,
    Equals(ExprId),
    Includes(ExprId),
}

impl Unchanged<'_> {
    fn refutation(&self) -> Option<ExprId> {
        let mut obstacles = Vec::with_capacity(self.typed.expressions.len());
        for id in self.typed.expression_ids() {
            obstacles.push(self.obstacles(id, &obstacles));
        }
        let parts: Vec<ExprId> = self
            .typed
            .conditions()
            .flat_map(|root| self.typed.conjuncts(root))
            .collect();
        let impossible = parts.iter().find_map(|id| obstacles[id.0 as usize][1]);
        impossible
            .or_else(|| self.contradiction(&parts))
            .or_else(|| self.gain(&parts))
    }

    fn obstacles(&self, id: ExprId, earlier: &[Obstacles]) -> Obstacles {
        let (typed, is_lenient) = (self.typed, self.certainty == Certainty::Stated);
        let of = |id: ExprId| earlier[id.0 as usize];
        let either = |a: Obstacles, b: Obstacles| [a[0].or(b[0]), a[1].and(b[1])];
        let negated = |[no, yes]: Obstacles| [yes, no];
        match (typed.passed_on(id), &typed[id].kind, typed.library_call(id)) {
            (Some(inner), ..) => of(inner),
            (
                _,
                &ExprKind::If {
                    then,
                    otherwise: Some(otherwise),
                    ..
                },
                _,
            ) => [0, 1].map(|outcome| {
                let (a, b) = (of(then)[outcome], of(otherwise)[outcome]);
                if is_lenient { a.or(b) } else { b.and(a) }
            }),
            (_, ExprKind::Iteration(it), _) => match it.operation.name {
                "exists" | "one" => [None, of(it.body)[1]],
                "forAll" => [of(it.body)[0], of(it.body)[1].filter(|_| is_lenient)],
                _ => [None, None],
            },
            (.., Some(("not", operand, _))) => negated(of(operand)),
            (.., Some(("or", a, &[b]))) => either(of(a), of(b)),
            (.., Some(("and", a, &[b]))) => negated(either(negated(of(a)), negated(of(b)))),
            (.., Some(("implies", _, &[b]))) if is_lenient => [None, of(b)[1]],
            (.., Some(("implies", a, &[b]))) => either(negated(of(a)), of(b)),
            (.., Some((operator, a, &[b])))
                if decide(typed, self.plain, a, operator, b).is_none() =>
            {
                let is_update =
                    || is_lenient && operator == "=" && (self.updates(a, b) || self.updates(b, a));
                match decide(typed, &self.paths, a, operator, b) {
                    Some(outcome) => [outcome.then_some(id), (!outcome).then_some(id)],
                    None => [None, is_update().then_some(id)],
                }
            }
            _ => [None, None],
        }
    }

    /// Whether `now = next` works the value out from its old one.
    fn updates(&self, now: ExprId, next: ExprId) -> bool {
        let typed = self.typed;
        let is_old =
            |id| self.paths.of(id) == self.value && self.plain.of(id) != self.plain.of(now);
        let step = |id: ExprId| match (typed.library_call(id), typed.iteration(id)) {
            (Some((_, source, &[argument])), _) => {
                Some(if is_old(argument) { argument } else { source })
            }
            (_, Some(it)) if matches!(it.operation.name, "select" | "reject") => Some(it.source),
            _ => None,
        };
        let mut sources = std::iter::successors(Some(next), |&id| step(typed.underlying(id)));
        self.paths.of(now) == self.value && sources.any(is_old)
    }

    /// The value that a condition is about, what it says of it, and whether it affirms that.
    fn claim(&self, id: ExprId) -> (ExprId, Claim, bool) {
        let typed = self.typed;
        match typed.library_call(id) {
            Some(("not", operand, _)) => {
                let (value, claim, holds) = self.claim(operand);
                (value, claim, !holds)
            }
            Some((name @ ("isEmpty" | "notEmpty"), source, _)) => {
                (source, Claim::IsEmpty, name == "isEmpty")
            }
            Some((name @ ("includes" | "excludes"), source, &[element])) => {
                (source, Claim::Includes(element), name == "includes")
            }
            Some((name @ ("=" | "==" | "<>"), a, &[b])) => {
                let (value, other) = if self.paths.of(b) == self.value {
                    (b, a)
                } else {
                    (a, b)
                };
                let holds = name != "<>";
                match (typed.literal(other), typed.library_call(other)) {
                    (Some(&Literal::Boolean(wanted)), _) => (value, Claim::IsTrue, holds == wanted),
                    (
                        _,
                        Some((
                            name @ ("including" | "append" | "prepend" | "excluding"),
                            _,
                            &[element],
                        )),
                    ) if holds => (value, Claim::Includes(element), name != "excluding"),
                    _ => (value, Claim::Equals(other), holds),
                }
            }
            _ => (id, Claim::IsTrue, true),
        }
    }

    /// A claim about the value after the operation that goes against one about the value before.
    fn contradiction(&self, parts: &[ExprId]) -> Option<ExprId> {
        let typed = self.typed;
        let claims = parts.iter().map(|&id| (id, self.claim(id)));
        let read = |id: ExprId| typed.underlying(typed.wrapped(id).unwrap_or(id));
        let (before, after): (Vec<_>, Vec<_>) = claims
            .filter(|(_, claim)| self.paths.of(read(claim.0)) == self.value)
            .partition(|(_, claim)| typed.is_at_pre(read(claim.0)));
        let clash = |(_, old, held): (ExprId, Claim, bool),
                     (_, new, holds): (ExprId, Claim, bool)| match (old, new) {
            (Claim::IsTrue, Claim::IsTrue) | (Claim::IsEmpty, Claim::IsEmpty) => held != holds,
            (Claim::Includes(a), Claim::Includes(b)) | (Claim::Equals(a), Claim::Equals(b))
                if held != holds =>
            {
                self.paths.of(a) == self.paths.of(b)
            }
            (Claim::Equals(a), Claim::Equals(b)) => held && are_distinct_literals(typed, a, b),
            (Claim::IsEmpty, Claim::Includes(_)) | (Claim::Includes(_), Claim::IsEmpty) => {
                held && holds
            }
            _ => false,
        };
        after
            .iter()
            .find(|new| before.iter().any(|old| clash(old.1, new.1)))
            .map(|new| new.0)
    }

    /// A claim that the value is, or holds, an object that did not exist before.
    fn gain(&self, parts: &[ExprId]) -> Option<ExprId> {
        let typed = self.typed;
        let new_object =
            |id: ExprId| Some(typed.library_call(id).filter(|it| it.0 == "oclIsNew")?.1);
        let new: Vec<Path> = parts
            .iter()
            .filter_map(|&id| Some(self.plain.of(new_object(id)?)))
            .collect();
        let is_value = |id: ExprId| {
            let id = typed.wrapped(id).unwrap_or(id);
            self.paths.of(id) == self.value && !typed.is_at_pre(typed.underlying(id))
        };
        let gains = |&id: &ExprId| match (typed.iteration(id), self.claim(id)) {
            (Some(it), _) => {
                let is_element = |object: ExprId| {
                    it.iterators
                        .iter()
                        .any(|variable| typed[object].kind == ExprKind::Variable(variable.0))
                };
                matches!(it.operation.name, "exists" | "one")
                    && is_value(it.source)
                    && typed
                        .conjuncts(it.body)
                        .into_iter()
                        .filter_map(new_object)
                        .any(is_element)
            }
            (_, (value, Claim::Equals(object) | Claim::Includes(object), true)) => {
                is_value(value) && new.contains(&self.plain.of(object))
            }
            _ => new_object(id).is_some_and(is_value),
        };
        parts.iter().copied().find(gains)
    }
}

fn are_distinct_literals(typed: &Typed, a: ExprId, b: ExprId) -> bool {
    let kinds = (
        &typed[typed.underlying(a)].kind,
        &typed[typed.underlying(b)].kind,
    );
    match (typed.number(a).zip(typed.number(b)), kinds) {
        (Some((a, b)), _) => a != b,
        (
            _,
            (
                a @ (ExprKind::Literal(_) | ExprKind::EnumLiteral(..)),
                b @ (ExprKind::Literal(_) | ExprKind::EnumLiteral(..)),
            ),
        ) => a != b,
        _ => false,
    }
}

/// The outcome of a comparison, if it is the same whatever the values are.
fn decide(
    typed: &Typed,
    paths: &Paths,
    left: ExprId,
    operator: &str,
    right: ExprId,
) -> Option<bool> {
    let operator = if operator == "xor" { "<>" } else { operator };
    let when_equal = compare(0.0, operator, 0.0)?;
    if paths.of(left) == paths.of(right) {
        return Some(when_equal);
    }
    if typed[left].ty.is_number() {
        return compare(difference(typed, paths, left, right)?, operator, 0.0);
    }
    let differs = is_altered(typed, paths, left, right) || is_altered(typed, paths, right, left);
    (differs && matches!(operator, "=" | "==" | "<>")).then_some(!when_equal)
}

/// Whether `altered` is made from `original` in a way that never gives it back.
fn is_altered(typed: &Typed, paths: &Paths, original: ExprId, altered: ExprId) -> bool {
    let Some((name, source, arguments)) = typed.library_call(typed.underlying(altered)) else {
        return false;
    };
    let is_original = |id| paths.of(id) == paths.of(original);
    let is_text = |id| matches!(typed.literal(id), Some(Literal::String(text)) if !text.is_empty());
    match (name, arguments) {
        ("not", []) => is_original(source),
        ("concat" | "+", &[other]) => {
            is_original(source) && is_text(other) || is_text(source) && is_original(other)
        }
        ("including" | "append" | "prepend" | "insertAt", _) => {
            let kind = typed[source].ty.collection_kind();
            is_original(source)
                && matches!(kind, Some(CollectionKind::Bag | CollectionKind::Sequence))
        }
        _ => false,
    }
}

/// `left - right`, if all but the numbers in it cancel out.
fn difference(typed: &Typed, paths: &Paths, left: ExprId, right: ExprId) -> Option<f64> {
    let (mut constant, mut terms) = (0.0, FxHashMap::<Path, f64>::default());
    let mut open = vec![(left, 1.0), (right, -1.0)];
    for _ in 0..MAX_TERMS {
        let Some((id, sign)) = open.pop() else {
            return terms
                .values()
                .all(|&count| count == 0.0)
                .then_some(constant);
        };
        match (typed.number(id), typed.library_call(typed.underlying(id))) {
            (Some(number), _) => constant += sign * number,
            (_, Some(("+", a, &[b]))) => open.extend([(a, sign), (b, sign)]),
            (_, Some(("-", a, &[b]))) => open.extend([(a, sign), (b, -sign)]),
            (_, Some(("-", a, []))) => open.push((a, -sign)),
            _ => *terms.entry(paths.of(id)).or_default() += sign,
        }
    }
    None
}
