//! The values of OCL. A clone shares everything that is large.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, Type};

use crate::collection::{Collection, Extent, Map};
use crate::store::ObjectId;

/// Equality is OCL's: `1` equals `1.0`, and the order of a set's elements does not count.
#[derive(Debug, Clone, Default)]
pub(crate) enum Value {
    /// Also the one undefined value of the dialects that have no `invalid`.
    #[default]
    Null,
    Invalid,
    Boolean(bool),
    Integer(i64),
    /// Never one that fits in 64 bits.
    Big(Arc<BigInt>),
    /// Always finite.
    Real(f64),
    Unlimited,
    String(Name),
    Literal(ClassId, u32),
    Object(ObjectId),
    Collection(Arc<Collection>),
    Map(Arc<Map>),
    Record(Arc<Record>),
    Type(Arc<Type>),
}

/// A tuple, or with a class a value of a data type. One that has no structure has one part with no name.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    pub(crate) class: Option<ClassId>,
    /// Sorted by name.
    pub(crate) parts: Vec<(Name, Value)>,
    extent: Extent,
}

impl Record {
    pub(crate) fn part(&self, name: &str) -> Option<&Value> {
        self.parts
            .iter()
            .find(|(part, _)| part == name)
            .map(|(_, value)| value)
    }
}

impl Value {
    pub(crate) fn integer(number: BigInt) -> Value {
        number
            .to_i64()
            .map_or_else(|| Value::Big(Arc::new(number)), Value::Integer)
    }

    pub(crate) fn parse_integer(text: &str) -> Option<Value> {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let big = || {
            let is_sane = digits.len() <= crate::limits::MAX_DIGITS
                && digits.bytes().all(|it| it.is_ascii_digit());
            is_sane
                .then(|| text.parse().ok().map(Value::integer))
                .flatten()
        };
        text.parse().ok().map(Value::Integer).or_else(big)
    }

    pub(crate) fn real(number: f64) -> Option<Value> {
        number.is_finite().then_some(Value::Real(number))
    }

    pub(crate) fn string(text: impl AsRef<str>) -> Value {
        Value::String(Name::new(text))
    }

    /// Drops the duplicates that the kind does not allow.
    pub(crate) fn collection(kind: CollectionKind, items: Vec<Value>) -> Value {
        Value::Collection(Arc::new(Collection::new(kind, items)))
    }

    /// For items that are known to suit the kind.
    pub(crate) fn distinct(kind: CollectionKind, items: Vec<Value>) -> Value {
        Value::Collection(Arc::new(Collection::of_distinct(kind, items)))
    }

    pub(crate) fn map(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
        Value::Map(Arc::new(Map::new(entries)))
    }

    pub(crate) fn record(class: Option<ClassId>, mut parts: Vec<(Name, Value)>) -> Value {
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        let extent = Extent::around(parts.iter().map(|(_, value)| value));
        Value::Record(Arc::new(Record {
            class,
            parts,
            extent,
        }))
    }

    pub(crate) fn is_undefined(&self) -> bool {
        matches!(self, Value::Null | Value::Invalid)
    }

    pub(crate) fn is_invalid(&self) -> bool {
        matches!(self, Value::Invalid)
    }

    pub(crate) fn as_boolean(&self) -> Option<bool> {
        if let Value::Boolean(truth) = self {
            Some(*truth)
        } else {
            None
        }
    }

    pub(crate) fn as_object(&self) -> Option<ObjectId> {
        if let Value::Object(id) = self {
            Some(*id)
        } else {
            None
        }
    }

    pub(crate) fn as_big(&self) -> Option<BigInt> {
        match self {
            Value::Integer(number) => Some((*number).into()),
            Value::Big(number) => Some((**number).clone()),
            _ => None,
        }
    }

    pub(crate) fn as_real(&self) -> Option<f64> {
        match self {
            Value::Integer(number) => Some(*number as f64),
            Value::Big(number) => number.to_f64(),
            Value::Real(number) => Some(*number),
            _ => None,
        }
    }

    /// A collection itself, or a map's keys.
    pub(crate) fn as_collection(&self) -> Option<&Collection> {
        match self {
            Value::Collection(collection) => Some(collection),
            Value::Map(map) => Some(&map.keys),
            _ => None,
        }
    }

    /// A collection's elements, nothing for an undefined value, and any other value alone.
    pub(crate) fn elements(&self) -> &[Value] {
        match self {
            Value::Collection(collection) => collection.items(),
            Value::Null | Value::Invalid => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn extent(&self) -> Extent {
        match self {
            Value::Collection(collection) => collection.extent,
            Value::Map(map) => map.extent,
            Value::Record(record) => record.extent,
            // Long texts and numbers count for what copying or comparing them costs.
            Value::String(text) => Extent::flat(text.len() / 64),
            Value::Big(number) => Extent::flat(number.bits() as usize / 64),
            _ => Extent::flat(0),
        }
    }

    /// The order of `<`, where these two have one.
    pub(crate) fn compare(&self, other: &Value) -> Option<Ordering> {
        use Value::*;
        match (self, other) {
            (Integer(a), Integer(b)) => Some(a.cmp(b)),
            (Real(a), Real(b)) => a.partial_cmp(b),
            (String(a), String(b)) => Some(a.cmp(b)),
            (Unlimited, Unlimited) => Some(Ordering::Equal),
            (Unlimited, _) => other.as_real().map(|_| Ordering::Greater),
            (Real(real), Integer(whole)) if whole.unsigned_abs() < 1 << 53 => {
                real.partial_cmp(&(*whole as f64))
            }
            (Real(real), Integer(_) | Big(_)) => {
                let by_floor = BigInt::from_f64(real.floor())?.cmp(&other.as_big()?);
                Some(by_floor.then(real.partial_cmp(&real.floor())?))
            }
            (Integer(_) | Big(_), Real(_) | Unlimited) | (Real(_), Unlimited) => {
                other.compare(self).map(Ordering::reverse)
            }
            (Record(a), Record(b)) => a.part("")?.compare(b.part("")?),
            _ => Some(self.as_big()?.cmp(&other.as_big()?)),
        }
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value::Boolean(truth)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Value {
        Value::Integer(count as i64)
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        use Value::*;
        match (self, other) {
            (Object(a), Object(b)) => a == b,
            (Integer(a), Integer(b)) => a == b,
            (String(a), String(b)) => a == b,
            (Boolean(a), Boolean(b)) => a == b,
            (Null, Null) | (Invalid, Invalid) | (Unlimited, Unlimited) => true,
            (Literal(class, a), Literal(other, b)) => (class, a) == (other, b),
            (Integer(_) | Big(_) | Real(_), _) => self.compare(other) == Some(Ordering::Equal),
            (Collection(a), Collection(b)) => a == b,
            (Map(a), Map(b)) => a == b,
            (Record(a), Record(b)) => a == b,
            (Type(a), Type(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Value::Integer(number) => number.hash(state),
            Value::Real(number) => match number.to_i64().filter(|_| number.fract() == 0.0) {
                Some(whole) => whole.hash(state),
                None => number.to_bits().hash(state),
            },
            Value::Big(number) => number.to_f64().map_or(0, f64::to_bits).hash(state),
            Value::Boolean(truth) => truth.hash(state),
            Value::String(text) => text.hash(state),
            Value::Literal(class, index) => (class, index).hash(state),
            Value::Object(id) => id.hash(state),
            Value::Collection(collection) => collection.hash(state),
            Value::Map(map) => map.keys.hash(state),
            Value::Record(record) => record.hash(state),
            Value::Type(ty) => ty.hash(state),
            Value::Null | Value::Invalid | Value::Unlimited => {}
        }
    }
}
