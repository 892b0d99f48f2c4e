//! The changes that a postcondition demands. Each is found by assuming that a value stays as it was,
//! and seeing that the postcondition then cannot hold.

use std::cmp::Ordering;

use ocl_model::CollectionKind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Path, Paths};

use crate::{
    CollectionOp, CompareOp, ExprId, ExprKind, IteratorOp, Literal, LogicOp, MapOp, NumberOp,
    ObjectOp, Op, StringOp, Typed,
};

/// How many values of one postcondition are tried.
const MAX_VALUES: usize = 64;
/// How many terms a sum may have.
const MAX_TERMS: usize = 256;

const IS_NEW: Op = Op::Object(ObjectOp::IsNew);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Certainty {
    /// No state satisfies the postcondition without the change.
    Certain,
    /// The postcondition spells the change out, though perhaps for some cases only.
    Stated,
}

pub(crate) struct Change {
    /// A read of the value that changes.
    pub(crate) read: ExprId,
    /// The part that demands it.
    pub(crate) cause: ExprId,
    /// The fingerprint of the object that changes.
    pub(crate) object: Option<u64>,
}

/// The fingerprints of the objects that the body may say are new.
pub(crate) fn created(typed: &Typed) -> Vec<u64> {
    let negated = |id| typed.source_of_call(id, Op::Logic(LogicOp::Not));
    let denied: Vec<ExprId> = typed.expression_ids().filter_map(negated).collect();

    let mut objects = Vec::new();
    for id in typed.expression_ids() {
        if let Some(object) = typed.source_of_call(id, IS_NEW)
            && !denied.contains(&id)
        {
            objects.push(object);
        }
    }
    if objects.is_empty() {
        return Vec::new();
    }

    let paths = Paths::new(typed);
    objects
        .into_iter()
        .map(|id| paths.fingerprint(id))
        .collect()
}

/// The changes to the features whose reads `is_fixed` picks.
pub(crate) fn changes(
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

    let plain = Paths::new(typed);
    let mut seen = FxHashSet::default();
    reads.retain(|&id| seen.insert(plain.of(id)));
    reads.truncate(MAX_VALUES);

    let identity = |id| {
        let object = typed.source(id).map(|object| plain.of(object));
        (typed.feature(id), object)
    };
    let mut found = Vec::new();
    for read in reads {
        let paths = Paths::assuming(typed, |id| identity(id) == identity(read));
        let unchanged = Unchanged {
            typed,
            plain: &plain,
            value: paths.of(read),
            paths,
            certainty,
        };
        if let Some(cause) = unchanged.refutation() {
            let object = typed.source(read).map(|object| plain.fingerprint(object));
            found.push(Change {
                read,
                cause,
                object,
            });
        }
    }
    found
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
        let typed = self.typed;
        let is_lenient = self.certainty == Certainty::Stated;
        let of = |id: ExprId| earlier[id.0 as usize];
        if let Some(inner) = typed.passed_on(id) {
            return of(inner);
        }

        match &typed[id].kind {
            &ExprKind::If {
                then,
                otherwise: Some(otherwise),
                ..
            } => {
                return [0, 1].map(|outcome| {
                    let a = of(then)[outcome];
                    let b = of(otherwise)[outcome];
                    if is_lenient { a.or(b) } else { b.and(a) }
                });
            }
            ExprKind::Iteration(it) => {
                return match it.op {
                    IteratorOp::Exists | IteratorOp::One => [None, of(it.body)[1]],
                    IteratorOp::ForAll => [of(it.body)[0], of(it.body)[1].filter(|_| is_lenient)],
                    _ => [None, None],
                };
            }
            _ => {}
        }

        let either = |a: Obstacles, b: Obstacles| [a[0].or(b[0]), a[1].and(b[1])];
        let negated = |[no, yes]: Obstacles| [yes, no];
        match typed.op_call(id) {
            Some((Op::Logic(LogicOp::Not), operand, _)) => negated(of(operand)),
            Some((Op::Logic(LogicOp::Or), a, &[b])) => either(of(a), of(b)),
            Some((Op::Logic(LogicOp::And), a, &[b])) => {
                negated(either(negated(of(a)), negated(of(b))))
            }
            Some((Op::Logic(LogicOp::Implies), _, &[b])) if is_lenient => [None, of(b)[1]],
            Some((Op::Logic(LogicOp::Implies), a, &[b])) => either(negated(of(a)), of(b)),
            Some((Op::Logic(LogicOp::Xor), a, &[b])) => {
                self.comparison_obstacles(id, a, CompareOp::NotEqual, b)
            }
            Some((Op::Compare(op), a, &[b])) => self.comparison_obstacles(id, a, op, b),
            _ => [None, None],
        }
    }

    fn comparison_obstacles(&self, id: ExprId, a: ExprId, op: CompareOp, b: ExprId) -> Obstacles {
        if decide(self.typed, self.plain, a, op, b).is_some() {
            return [None, None];
        }
        if let Some(outcome) = decide(self.typed, &self.paths, a, op, b) {
            return [outcome.then_some(id), (!outcome).then_some(id)];
        }

        let is_update = self.certainty == Certainty::Stated
            && op == CompareOp::Equal
            && (self.updates(a, b) || self.updates(b, a));
        [None, is_update.then_some(id)]
    }

    /// Whether `now = next` works the value out from its old one.
    fn updates(&self, now: ExprId, next: ExprId) -> bool {
        let typed = self.typed;
        let is_old =
            |id| self.paths.of(id) == self.value && self.plain.of(id) != self.plain.of(now);
        let step = |id: ExprId| match (typed.op_call(id), typed.iteration(id)) {
            (Some((_, source, &[argument])), _) => {
                Some(if is_old(argument) { argument } else { source })
            }
            (_, Some(it)) if matches!(it.op, IteratorOp::Select | IteratorOp::Reject) => {
                Some(it.source)
            }
            _ => None,
        };
        let mut sources = std::iter::successors(Some(next), |&id| step(typed.underlying(id)));
        self.paths.of(now) == self.value && sources.any(is_old)
    }

    /// The value that a condition is about, what it says of it, and whether it affirms that.
    fn claim(&self, id: ExprId) -> (ExprId, Claim, bool) {
        match self.typed.op_call(id) {
            Some((Op::Logic(LogicOp::Not), operand, _)) => {
                let (value, claim, holds) = self.claim(operand);
                (value, claim, !holds)
            }
            Some((Op::Collection(op), source, arguments)) => match (op, arguments) {
                (CollectionOp::IsEmpty, _) => (source, Claim::IsEmpty, true),
                (CollectionOp::NotEmpty, _) => (source, Claim::IsEmpty, false),
                (CollectionOp::Includes, &[element]) => (source, Claim::Includes(element), true),
                (CollectionOp::Excludes, &[element]) => (source, Claim::Includes(element), false),
                _ => (id, Claim::IsTrue, true),
            },
            Some((Op::Compare(op), a, &[b])) if op.is_equality() => {
                let holds = op != CompareOp::NotEqual;
                if self.paths.of(b) == self.value {
                    self.equation_claim(b, a, holds)
                } else {
                    self.equation_claim(a, b, holds)
                }
            }
            _ => (id, Claim::IsTrue, true),
        }
    }

    fn equation_claim(&self, value: ExprId, other: ExprId, holds: bool) -> (ExprId, Claim, bool) {
        if let Some(&Literal::Boolean(wanted)) = self.typed.literal(other) {
            return (value, Claim::IsTrue, holds == wanted);
        }

        match self.typed.op_call(other) {
            Some((
                Op::Collection(
                    CollectionOp::Including | CollectionOp::Append | CollectionOp::Prepend,
                ),
                _,
                &[element],
            )) if holds => (value, Claim::Includes(element), true),
            Some((
                Op::Collection(CollectionOp::Excluding) | Op::Map(MapOp::ExcludingKey),
                _,
                &[element],
            )) if holds => (value, Claim::Includes(element), false),
            _ => (value, Claim::Equals(other), holds),
        }
    }

    /// A claim about the value after the operation that goes against one about the value before.
    fn contradiction(&self, parts: &[ExprId]) -> Option<ExprId> {
        let typed = self.typed;
        let mut before = Vec::new();
        let mut after = Vec::new();
        for &part in parts {
            let (subject, claim, holds) = self.claim(part);
            let read = typed.underlying(typed.wrapped(subject).unwrap_or(subject));
            if self.paths.of(read) != self.value {
                continue;
            }

            if typed.is_at_pre(read) {
                before.push((claim, holds));
            } else {
                after.push((part, (claim, holds)));
            }
        }

        for (part, new) in after {
            if before.iter().any(|&old| self.clash(old, new)) {
                return Some(part);
            }
        }
        None
    }

    /// Whether one value cannot meet both claims, each of which is said to hold or to fail.
    fn clash(&self, (old, held): (Claim, bool), (new, holds): (Claim, bool)) -> bool {
        match (old, new) {
            (Claim::IsTrue, Claim::IsTrue) | (Claim::IsEmpty, Claim::IsEmpty) => held != holds,
            (Claim::Includes(a), Claim::Includes(b)) | (Claim::Equals(a), Claim::Equals(b))
                if held != holds =>
            {
                self.paths.of(a) == self.paths.of(b)
            }
            (Claim::Equals(a), Claim::Equals(b)) => held && are_distinct_literals(self.typed, a, b),
            (Claim::IsEmpty, Claim::Includes(_)) | (Claim::Includes(_), Claim::IsEmpty) => {
                held && holds
            }
            _ => false,
        }
    }

    /// A claim that the value is, or holds, an object that did not exist before.
    fn gain(&self, parts: &[ExprId]) -> Option<ExprId> {
        let typed = self.typed;
        let mut new_objects: Vec<Path> = Vec::new();
        for &part in parts {
            if let Some(object) = typed.source_of_call(part, IS_NEW) {
                new_objects.push(self.plain.of(object));
            }
        }

        parts
            .iter()
            .copied()
            .find(|&part| self.demands_new_object(part, &new_objects))
    }

    /// Whether the condition says that the value is or holds an object that `oclIsNew`.
    fn demands_new_object(&self, condition: ExprId, new_objects: &[Path]) -> bool {
        let typed = self.typed;
        let new_object = |id: ExprId| typed.source_of_call(id, IS_NEW);
        let is_value = |id: ExprId| {
            let id = typed.wrapped(id).unwrap_or(id);
            self.paths.of(id) == self.value && !typed.is_at_pre(typed.underlying(id))
        };

        if let Some(iteration) = typed.iteration(condition) {
            let finds_one = matches!(iteration.op, IteratorOp::Exists | IteratorOp::One);
            if !finds_one || !is_value(iteration.source) {
                return false;
            }

            let is_element = |object: ExprId| {
                let mut iterators = iteration.iterators.iter();
                iterators.any(|&(variable, _)| typed[object].kind == ExprKind::Variable(variable))
            };
            let conjuncts = typed.conjuncts(iteration.body);
            return conjuncts.into_iter().filter_map(new_object).any(is_element);
        }

        match self.claim(condition) {
            (value, Claim::Equals(object) | Claim::Includes(object), true) => {
                is_value(value) && new_objects.contains(&self.plain.of(object))
            }
            _ => new_object(condition).is_some_and(is_value),
        }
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
    op: CompareOp,
    right: ExprId,
) -> Option<bool> {
    let when_equal = op.holds(Ordering::Equal);
    if paths.of(left) == paths.of(right) {
        return Some(when_equal);
    }
    if typed[left].ty.is_number() {
        let difference = difference(typed, paths, left, right)?;
        return Some(op.holds(difference.partial_cmp(&0.0)?));
    }

    let differs = is_altered(typed, paths, left, right) || is_altered(typed, paths, right, left);
    (differs && op.is_equality()).then_some(!when_equal)
}

/// Whether `altered` is made from `original` in a way that never gives it back.
fn is_altered(typed: &Typed, paths: &Paths, original: ExprId, altered: ExprId) -> bool {
    let Some((op, source, arguments)) = typed.op_call(typed.underlying(altered)) else {
        return false;
    };
    let is_original = |id| paths.of(id) == paths.of(original);
    let is_text = |id| matches!(typed.literal(id), Some(Literal::String(text)) if !text.is_empty());
    match (op, arguments) {
        (Op::Logic(LogicOp::Not), []) => is_original(source),
        (Op::String(StringOp::Concat), &[other]) => {
            is_original(source) && is_text(other) || is_text(source) && is_original(other)
        }
        (
            Op::Collection(
                CollectionOp::Including
                | CollectionOp::Append
                | CollectionOp::Prepend
                | CollectionOp::InsertAt,
            ),
            _,
        ) => {
            let kind = typed[source].ty.collection_kind();
            is_original(source)
                && matches!(kind, Some(CollectionKind::Bag | CollectionKind::Sequence))
        }
        _ => false,
    }
}

/// `left - right`, if all but the numbers in it cancel out.
fn difference(typed: &Typed, paths: &Paths, left: ExprId, right: ExprId) -> Option<f64> {
    let mut constant = 0.0;
    let mut terms = FxHashMap::<Path, f64>::default();
    let mut open = vec![(left, 1.0), (right, -1.0)];
    for _ in 0..MAX_TERMS {
        let Some((id, sign)) = open.pop() else {
            return terms
                .values()
                .all(|&count| count == 0.0)
                .then_some(constant);
        };
        match (typed.number(id), typed.op_call(typed.underlying(id))) {
            (Some(number), _) => constant += sign * number,
            (_, Some((Op::Number(NumberOp::Add), a, &[b]))) => open.extend([(a, sign), (b, sign)]),
            (_, Some((Op::Number(NumberOp::Subtract), a, &[b]))) => {
                open.extend([(a, sign), (b, -sign)])
            }
            (_, Some((Op::Number(NumberOp::Negate), a, []))) => open.push((a, -sign)),
            _ => *terms.entry(paths.of(id)).or_default() += sign,
        }
    }
    None
}
