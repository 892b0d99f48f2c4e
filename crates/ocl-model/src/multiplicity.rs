//! How many values a property has, and whether they are ordered and unique.

use std::fmt;

use crate::{CollectionKind, TypeRef};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Multiplicity {
    pub lower: u32,
    /// `None` is `*`.
    pub upper: Option<u32>,
    /// The inclusive ranges between the bounds that a list such as `1,3..5` leaves out.
    pub gaps: Vec<(u32, u32)>,
    pub is_ordered: bool,
    pub is_unique: bool,
}

impl Multiplicity {
    /// Unordered and unique.
    pub fn new(lower: u32, upper: Option<u32>) -> Multiplicity {
        Multiplicity {
            lower,
            upper,
            gaps: Vec::new(),
            is_ordered: false,
            is_unique: true,
        }
    }

    /// `1`, `0..*`, `1..n`, `many`, or a list of them, of which only the outer bounds count.
    pub(crate) fn from_text(text: &str) -> Option<Multiplicity> {
        let mut bounds = Vec::new();
        for part in text.split([',', '.', '-']).map(str::trim) {
            match part {
                "" => {}
                "*" | "n" | "N" | "m" | "M" | "many" => bounds.push(None),
                number => bounds.push(Some(number.parse().ok()?)),
            }
        }
        Some(Multiplicity::new(
            bounds.first()?.unwrap_or(0),
            *bounds.last()?,
        ))
    }

    pub fn is_many(&self) -> bool {
        self.upper.is_none_or(|upper| upper > 1)
    }

    /// The type of a parameter or result whose single values have type `element`.
    pub fn wrap(&self, element: TypeRef) -> TypeRef {
        let kind = CollectionKind::new(self.is_ordered, self.is_unique);
        if self.is_many() {
            TypeRef::Collection(kind, Box::new(element))
        } else {
            element
        }
    }

    pub fn allows(&self, count: usize) -> bool {
        let count = u32::try_from(count).unwrap_or(u32::MAX);
        self.lower <= count
            && self.upper.is_none_or(|upper| count <= upper)
            && !self
                .gaps
                .iter()
                .any(|&(first, last)| (first..=last).contains(&count))
    }
}

impl fmt::Display for Multiplicity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = |f: &mut fmt::Formatter<'_>, lower: u32, upper: Option<u32>| match upper {
            None if lower == 0 => write!(f, "*"),
            None => write!(f, "{lower}..*"),
            Some(upper) if upper == lower => write!(f, "{lower}"),
            Some(upper) => write!(f, "{lower}..{upper}"),
        };
        let mut lower = self.lower;
        for &(first, last) in &self.gaps {
            range(f, lower, Some(first.saturating_sub(1)))?;
            f.write_str(",")?;
            lower = last.saturating_add(1);
        }
        range(f, lower, self.upper)
    }
}
