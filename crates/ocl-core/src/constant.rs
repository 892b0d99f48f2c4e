//! The values that are known before anything runs.

use std::sync::Arc;

use num_bigint::BigInt;
use ocl_model::Name;
use ocl_semantics::{ClassId, Type};

/// The most digits that an Integer may have.
pub const MAX_DIGITS: usize = 100_000;

#[derive(Debug, Clone, PartialEq)]
pub enum Constant {
    Null,
    /// Only in a dialect that has `invalid`. In the others, lowering gives null.
    Invalid,
    Boolean(bool),
    Integer(i64),
    /// Never one that fits in 64 bits.
    Big(Arc<BigInt>),
    /// Always finite.
    Real(f64),
    /// `*`
    Unlimited,
    String(Name),
    /// An enumeration, and an index into its literals.
    Literal(ClassId, u32),
    /// A type that is used as a value, as in `Person.allInstances()` or `oclIsKindOf(Person)`.
    Type(Arc<Type>),
}

impl Constant {
    /// Decimal digits with an optional sign. Fails for other text, and past [`MAX_DIGITS`].
    pub fn parse_integer(text: &str) -> Option<Constant> {
        if let Ok(small) = text.parse() {
            return Some(Constant::Integer(small));
        }

        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        if digits.len() > MAX_DIGITS || !digits.bytes().all(|it| it.is_ascii_digit()) {
            return None;
        }
        Some(Constant::Big(Arc::new(text.parse().ok()?)))
    }
}
