//! The values of OCL. A clone shares everything that is large.

mod collection;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};
use ocl_core::{Constant, EvaluationRules, Truth};
use ocl_model::{CollectionKind, Name};
use ocl_semantics::{ClassId, Type};

pub use self::collection::{Collection, Extent, Map, SMALL, drop_duplicates};

/// An index into a store's objects, which are numbered in the order of their making.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ObjectId(pub u32);

/// Equality is OCL's: `1` equals `1.0`, and the order of a set's elements does not count.
#[derive(Debug, Clone, Default)]
pub enum Value {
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
pub struct Record {
    pub class: Option<ClassId>,
    /// Sorted by name.
    pub parts: Vec<(Name, Value)>,
    extent: Extent,
}

impl Record {
    pub fn part(&self, name: &str) -> Option<&Value> {
        self.parts
            .iter()
            .find(|(part, _)| part == name)
            .map(|(_, value)| value)
    }
}

impl Value {
    /// The result of an operation that fails.
    pub fn undefined(rules: &EvaluationRules) -> Value {
        if rules.has_invalid {
            Value::Invalid
        } else {
            Value::Null
        }
    }

    pub fn integer(number: BigInt) -> Value {
        match number.to_i64() {
            Some(small) => Value::Integer(small),
            None => Value::Big(Arc::new(number)),
        }
    }

    pub fn parse_integer(text: &str) -> Option<Value> {
        Some(Value::from(&Constant::parse_integer(text)?))
    }

    pub fn real(number: f64) -> Option<Value> {
        number.is_finite().then_some(Value::Real(number))
    }

    pub fn string(text: impl AsRef<str>) -> Value {
        Value::String(Name::new(text))
    }

    /// Drops the duplicates that the kind does not allow.
    pub fn collection(kind: CollectionKind, items: Vec<Value>) -> Value {
        Value::Collection(Arc::new(Collection::new(kind, items)))
    }

    /// For items that are known to suit the kind.
    pub fn distinct(kind: CollectionKind, items: Vec<Value>) -> Value {
        Value::Collection(Arc::new(Collection::of_distinct(kind, items)))
    }

    /// The collection of just this value, which is empty for null.
    pub fn into_collection(self, kind: CollectionKind) -> Value {
        match self {
            Value::Invalid => self,
            Value::Null => Value::distinct(kind, Vec::new()),
            _ => Value::distinct(kind, vec![self]),
        }
    }

    /// These values as a property of this type has them.
    pub fn shaped(items: Vec<Value>, ty: &Type, rules: &EvaluationRules) -> Value {
        match ty {
            Type::Collection(kind, _) => Value::collection(kind.concrete(), items),
            Type::Map(_) if items.is_empty() => Value::map([]),
            // A map is stored as the objects that hold its entries.
            Type::Map(_) => Value::collection(CollectionKind::OrderedSet, items),
            // Where a snapshot breaks the multiplicity, no one value is the right one.
            _ if items.len() > 1 => Value::undefined(rules),
            _ => items.into_iter().next().unwrap_or_default(),
        }
    }

    pub fn map(entries: impl IntoIterator<Item = (Value, Value)>) -> Value {
        Value::Map(Arc::new(Map::new(entries)))
    }

    pub fn record(class: Option<ClassId>, mut parts: Vec<(Name, Value)>) -> Value {
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        let extent = Extent::around(parts.iter().map(|(_, value)| value));
        Value::Record(Arc::new(Record {
            class,
            parts,
            extent,
        }))
    }

    /// An element of a model that is not among the objects, such as what `eClass()` gives. Only its
    /// name is known, and `path` tells it from others.
    pub fn stand_in(class: ClassId, path: &str, name: &str) -> Value {
        let identity = (Name::default(), Value::string(path));
        Value::record(
            Some(class),
            vec![identity, ("name".into(), Value::string(name))],
        )
    }

    #[inline]
    pub fn is_undefined(&self) -> bool {
        matches!(self, Value::Null | Value::Invalid)
    }

    #[inline]
    pub fn is_invalid(&self) -> bool {
        matches!(self, Value::Invalid)
    }

    #[inline]
    pub fn as_boolean(&self) -> Option<bool> {
        if let Value::Boolean(truth) = self {
            Some(*truth)
        } else {
            None
        }
    }

    #[inline]
    pub fn truth(&self) -> Truth {
        match self {
            Value::Boolean(truth) => Truth::from(*truth),
            Value::Invalid => Truth::Invalid,
            _ => Truth::Null,
        }
    }

    #[inline]
    pub fn as_object(&self) -> Option<ObjectId> {
        if let Value::Object(id) = self {
            Some(*id)
        } else {
            None
        }
    }

    pub fn as_big(&self) -> Option<BigInt> {
        match self {
            Value::Integer(number) => Some((*number).into()),
            Value::Big(number) => Some((**number).clone()),
            _ => None,
        }
    }

    pub fn as_real(&self) -> Option<f64> {
        match self {
            Value::Integer(number) => Some(*number as f64),
            Value::Big(number) => number.to_f64(),
            Value::Real(number) => Some(*number),
            _ => None,
        }
    }

    /// A collection itself, or a map's keys.
    #[inline]
    pub fn as_collection(&self) -> Option<&Collection> {
        match self {
            Value::Collection(collection) => Some(collection),
            Value::Map(map) => Some(&map.keys),
            _ => None,
        }
    }

    /// A collection's elements, nothing for an undefined value, and any other value alone.
    #[inline]
    pub fn elements(&self) -> &[Value] {
        match self {
            Value::Collection(collection) => collection.items(),
            Value::Null | Value::Invalid => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The objects among its [elements](Self::elements).
    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.elements().iter().filter_map(Value::as_object)
    }

    #[inline]
    pub fn extent(&self) -> Extent {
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
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        use Value::{Big, Integer, Real, Record, String, Unlimited};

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

impl From<Truth> for Value {
    fn from(truth: Truth) -> Value {
        match truth {
            Truth::False => Value::Boolean(false),
            Truth::True => Value::Boolean(true),
            Truth::Null => Value::Null,
            Truth::Invalid => Value::Invalid,
        }
    }
}

impl From<&Constant> for Value {
    #[inline]
    fn from(constant: &Constant) -> Value {
        match constant {
            Constant::Null => Value::Null,
            Constant::Invalid => Value::Invalid,
            Constant::Boolean(truth) => Value::Boolean(*truth),
            Constant::Integer(number) => Value::Integer(*number),
            Constant::Big(number) => Value::Big(number.clone()),
            Constant::Real(number) => Value::Real(*number),
            Constant::Unlimited => Value::Unlimited,
            Constant::String(text) => Value::String(text.clone()),
            Constant::Literal(class, index) => Value::Literal(*class, *index),
            Constant::Type(ty) => Value::Type(ty.clone()),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Object(a), Value::Object(b)) => a == b,
            (Value::Integer(a), Value::Integer(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Boolean(a), Value::Boolean(b)) => a == b,
            (Value::Null, Value::Null)
            | (Value::Invalid, Value::Invalid)
            | (Value::Unlimited, Value::Unlimited) => true,
            (Value::Literal(class, a), Value::Literal(other, b)) => (class, a) == (other, b),
            (Value::Integer(_) | Value::Big(_) | Value::Real(_), _) => {
                self.compare(other) == Some(Ordering::Equal)
            }
            (Value::Collection(a), Value::Collection(b)) => a == b,
            (Value::Map(a), Value::Map(b)) => a == b,
            (Value::Record(a), Value::Record(b)) => a == b,
            (Value::Type(a), Value::Type(b)) => a == b,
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
