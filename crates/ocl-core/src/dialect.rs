//! How the dialects differ when an expression runs, as data that every back end reads.

use ocl_semantics::{LogicOp, Op, Rules};
use ocl_syntax::Dialect;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct EvaluationRules {
    /// A failed operation gives `invalid`. Otherwise it gives null, the one undefined value.
    pub has_invalid: bool,
    /// An iterator takes an undefined condition as false, and `sortedBy` takes an undefined key.
    pub undefined_conditions_fail: bool,
    /// `collect` and `flatten` remove all levels of nesting, not just one.
    pub flattens_deeply: bool,
    /// How null is printed.
    pub null: &'static str,
    /// Integers have 32 bits and wrap around.
    pub wraps_integers: bool,
    /// `=` and `<>` take two Reals as equal if they differ by at most [`Self::TOLERANCE`].
    pub tolerates_rounding: bool,
    /// An undefined collection includes nothing and excludes nothing.
    pub searches_undefined: bool,
    /// `oclIsKindOf` and `oclIsTypeOf` give an answer for null, which is of every kind.
    pub null_has_a_type: bool,
    /// Every Integer is an UnlimitedNatural too.
    pub integers_are_naturals: bool,
    /// A Set or Bag is sorted when its elements get an order.
    pub sorts_unordered: bool,
    /// Adding an element that an OrderedSet has moves it. Otherwise it stays where it is.
    pub moves_duplicates: bool,
    /// `closure` lists its sources first and keeps a null that it reaches. Otherwise it is depth
    /// first, without nulls.
    pub closure_keeps_null: bool,
    /// `closure` has a source only if a step leads to it, as in Eclipse's classic evaluator.
    pub closure_skips_sources: bool,
    /// `flatten` drops a null that stands in place of an inner collection.
    pub flattens_null: bool,
    /// `insertAt` takes null as an element.
    pub inserts_null: bool,
    /// `substring` out of range gives `''`, and any text but `true` is the Boolean false.
    pub forgives_text: bool,
    /// `toString` writes null, and a Real in full. Otherwise it is undefined for null, and writes
    /// as Java does.
    pub spells_as_literals: bool,
}

impl EvaluationRules {
    pub const TOLERANCE: f64 = 1e-8;

    pub fn of(dialect: Dialect) -> EvaluationRules {
        let typing = Rules::of(dialect);
        let ocl2 = EvaluationRules {
            has_invalid: typing.has_invalid,
            undefined_conditions_fail: typing.undefined_conditions_fail,
            flattens_deeply: typing.flattens_deeply,
            null: "null",
            wraps_integers: false,
            tolerates_rounding: false,
            searches_undefined: false,
            null_has_a_type: false,
            integers_are_naturals: false,
            sorts_unordered: false,
            moves_duplicates: true,
            closure_keeps_null: false,
            closure_skips_sources: false,
            flattens_null: false,
            inserts_null: true,
            forgives_text: false,
            spells_as_literals: true,
        };

        match dialect {
            Dialect::Ocl2 => ocl2,
            Dialect::Manifesto => EvaluationRules {
                null: "undefined",
                spells_as_literals: false,
                ..ocl2
            },
            Dialect::Use => EvaluationRules {
                wraps_integers: true,
                tolerates_rounding: true,
                searches_undefined: true,
                null_has_a_type: true,
                integers_are_naturals: true,
                sorts_unordered: true,
                moves_duplicates: false,
                closure_keeps_null: true,
                flattens_null: true,
                inserts_null: false,
                forgives_text: true,
                spells_as_literals: false,
                ..ocl2
            },
        }
    }
}

/// What a Boolean expression can come to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Truth {
    False,
    True,
    Null,
    Invalid,
}

impl Truth {
    pub const ALL: [Truth; 4] = [Truth::False, Truth::True, Truth::Null, Truth::Invalid];
}

impl From<bool> for Truth {
    fn from(truth: bool) -> Truth {
        if truth { Truth::True } else { Truth::False }
    }
}

/// The truth table of `and`, `or` or `implies`. A dialect without `invalid` reads that result as null.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Connective {
    /// The value with which the left side decides the result alone.
    pub left_decides: bool,
    /// The same for the right side. It is also the result that either side decides on.
    pub right_decides: bool,
    /// `and2` and the like: any undefined operand that is evaluated makes the result invalid.
    pub is_two_valued: bool,
}

impl Connective {
    /// `None` for any other operation, also for `xor` and `not`, which need all their operands.
    pub fn of(op: Op) -> Option<Connective> {
        let (Op::Logic(logic) | Op::TwoValuedLogic(logic)) = op else {
            return None;
        };
        let (left_decides, right_decides) = match logic {
            LogicOp::And => (false, false),
            LogicOp::Or => (true, true),
            LogicOp::Implies => (false, true),
            LogicOp::Xor | LogicOp::Not => return None,
        };

        Some(Connective {
            left_decides,
            right_decides,
            is_two_valued: matches!(op, Op::TwoValuedLogic(_)),
        })
    }

    /// The result, if the left side decides it. The right side is then not evaluated.
    pub fn short_circuit(self, left: Truth) -> Option<Truth> {
        match left {
            Truth::Null | Truth::Invalid if self.is_two_valued => Some(Truth::Invalid),
            _ if left == self.left_decides.into() => Some(self.right_decides.into()),
            _ => None,
        }
    }

    pub fn apply(self, left: Truth, right: Truth) -> Truth {
        if let Some(result) = self.short_circuit(left) {
            return result;
        }

        match (left, right) {
            _ if right == self.right_decides.into() => right,
            (_, Truth::Null) if self.is_two_valued => Truth::Invalid,
            (Truth::Invalid, _) | (_, Truth::Invalid) => Truth::Invalid,
            (Truth::Null, _) => Truth::Null,
            _ => right,
        }
    }
}
