//! The conditions that ask outright whether a value is defined, and the reads that they certainly guard.

use rustc_hash::FxHashSet;

use super::paths::Paths;
use crate::{AnyOp, CompareOp, ExprId, ExprKind, LogicOp, Op, Typed};

pub(super) struct NullTest {
    pub(super) value: ExprId,
    /// Its outcome for a defined value. For null it has the other.
    pub(super) when_defined: bool,
    /// It also answers for an invalid value, as a comparison with `null` does not.
    pub(super) sees_invalid: bool,
}

impl NullTest {
    pub(super) fn of(typed: &Typed, id: ExprId) -> Option<NullTest> {
        let (op, source, arguments) = typed.op_call(id)?;
        let value = match (op, arguments) {
            (Op::Logic(LogicOp::Not), _) => {
                let test = NullTest::of(typed, source)?;
                return Some(NullTest {
                    when_defined: !test.when_defined,
                    ..test
                });
            }
            (Op::Any(AnyOp::IsDefined | AnyOp::IsUndefined), _) => source,
            (Op::Compare(CompareOp::Equal | CompareOp::NotEqual), &[other]) => {
                if typed.is_null(other) {
                    source
                } else if typed.is_null(source) {
                    other
                } else {
                    return None;
                }
            }
            _ => return None,
        };
        Some(NullTest {
            value,
            when_defined: matches!(
                op,
                Op::Any(AnyOp::IsDefined) | Op::Compare(CompareOp::NotEqual)
            ),
            sees_invalid: op.tests_definedness(),
        })
    }
}

/// The reads that count only where a test for null has passed, as the second `a` in `a <> null and a > 1`.
///
/// Where such a read gives null, the test alone decides its `and` or `implies`, in every dialect.
/// A refactoring may rely on that. The lints go by a looser rule, which trusts whatever looks like a guard.
pub fn guarded_reads(typed: &Typed) -> FxHashSet<ExprId> {
    let paths = Paths::exact(typed);
    let mut guarded = FxHashSet::default();
    for id in typed.expression_ids() {
        let Some((Op::Logic(LogicOp::And | LogicOp::Implies), left, &[right])) = typed.op_call(id)
        else {
            continue;
        };

        let mut tested = Vec::new();
        for conjunct in typed.conjuncts(left) {
            if let Some(test) = NullTest::of(typed, conjunct)
                && test.when_defined
                && is_plain_read(typed, test.value)
            {
                tested.push(paths.of(test.value));
            }
        }
        if tested.is_empty() {
            continue;
        }

        let mut pending = vec![right];
        while let Some(read) = pending.pop() {
            if tested.contains(&paths.of(read)) {
                guarded.insert(read);
            }
            typed.for_each_child(read, |part| pending.push(part));
        }
    }
    guarded
}

/// A variable, or a chain of properties from one.
fn is_plain_read(typed: &Typed, mut id: ExprId) -> bool {
    while let ExprKind::Property {
        source: Some(source),
        qualifiers,
        ..
    } = &typed[id].kind
        && qualifiers.is_empty()
    {
        id = *source;
    }
    matches!(typed[id].kind, ExprKind::Variable(_))
}
