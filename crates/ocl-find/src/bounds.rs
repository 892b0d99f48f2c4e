//! How many objects and links a search may use, and which values.

use std::collections::BTreeMap;
use std::fmt;

use ocl_model::Name;
use ocl_objects::Value;
use ocl_semantics::{AssociationId, ClassId, PropertyId};

/// The most objects of one class that a bound may ask for.
pub const MAX_OBJECTS: u32 = 10_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub least: u32,
    /// With `None`, the search grows until its work is done.
    pub most: Option<u32>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Bounds {
    /// Objects of exactly that class. A class that is not named here may have any number.
    pub(crate) objects: BTreeMap<ClassId, Span>,
    /// The names of a class's first objects.
    pub(crate) names: BTreeMap<ClassId, Vec<Name>>,
    pub(crate) links: BTreeMap<AssociationId, Span>,
    pub(crate) required_links: Vec<NamedLink>,
    pub(crate) required_values: Vec<(Name, PropertyId, Value)>,
    pub(crate) attributes: BTreeMap<PropertyId, AttributeBounds>,
    /// Without these, the search takes its ranges from the literals, and widens them.
    pub(crate) integers: Option<NumberRange>,
    pub(crate) reals: Option<NumberRange>,
    pub(crate) strings: Option<Vec<Name>>,
    /// Whether an attribute that has no bounds of its own must have a value.
    pub(crate) requires_values: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct NamedLink {
    pub(crate) association: AssociationId,
    pub(crate) ends: Vec<Name>,
    /// The instance of the association class.
    pub(crate) object: Option<Name>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct AttributeBounds {
    /// Of a collection, these are the values of its elements. If it is empty, any value will do.
    pub(crate) values: Vec<Value>,
    /// How many objects have a value. With `None`, all do.
    pub(crate) defined: Option<Span>,
    pub(crate) size: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct NumberRange {
    /// Inclusive. With `None`, there are only the further values.
    pub(crate) ends: Option<(i64, i64)>,
    pub(crate) step: f64,
    pub(crate) further: Vec<Value>,
}

impl Span {
    pub fn exactly(count: u32) -> Span {
        Span {
            least: count,
            most: Some(count),
        }
    }

    pub fn at_least(least: u32) -> Span {
        Span { least, most: None }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            Some(most) if most == self.least => write!(f, "{most}"),
            Some(most) => write!(f, "{}..{most}", self.least),
            None => write!(f, "{}..*", self.least),
        }
    }
}

impl Bounds {
    pub(crate) fn of(&self, class: ClassId) -> Span {
        self.objects.get(&class).copied().unwrap_or_default()
    }
}
