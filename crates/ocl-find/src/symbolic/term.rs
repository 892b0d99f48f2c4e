//! A value of any type, which may also be null or invalid.

use std::rc::Rc;

use ocl_model::{CollectionKind, Name};
use ocl_semantics::ClassId;

use super::{Atom, Candidate, Choice, Entry, List, Number, Text, Translated, Untranslatable};
use crate::circuit::{Bit, Circuit, Integer};

/// At most one of `null` and `invalid` holds. If one does, `data` means nothing.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub(crate) null: Bit,
    pub(crate) invalid: Bit,
    pub(crate) data: Data,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Data {
    /// Of a term that is never defined.
    Nothing,
    Boolean(Bit),
    Number(Rc<Number>),
    Text(Text),
    Choice(Choice),
    List(List),
    Record(Record),
}

/// A tuple, or with a class a value of a data type.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Record {
    pub(crate) class: Option<ClassId>,
    /// Sorted by name.
    pub(crate) parts: Rc<[(Name, Term)]>,
}

impl Record {
    pub(crate) fn new(class: Option<ClassId>, mut parts: Vec<(Name, Term)>) -> Record {
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        Record {
            class,
            parts: parts.into(),
        }
    }

    pub(crate) fn part(&self, name: &str) -> Option<&Term> {
        let (_, term) = self.parts.iter().find(|(part, _)| part == name)?;
        Some(term)
    }

    fn has_shape_of(&self, other: &Record) -> bool {
        let names = self.parts.iter().map(|(name, _)| name);
        self.class == other.class && names.eq(other.parts.iter().map(|(name, _)| name))
    }
}

macro_rules! defined_terms {
    ($($source:ty => $variant:ident,)*) => {$(
        impl From<$source> for Term {
            fn from(data: $source) -> Term {
                Term {
                    null: Bit::FALSE,
                    invalid: Bit::FALSE,
                    data: Data::$variant(data.into()),
                }
            }
        }
    )*};
}

defined_terms! {
    Bit => Boolean,
    Number => Number,
    Text => Text,
    Choice => Choice,
    List => List,
    Record => Record,
}

impl From<Integer> for Term {
    fn from(integer: Integer) -> Term {
        Number::from(integer).into()
    }
}

impl From<Atom> for Term {
    fn from(atom: Atom) -> Term {
        Choice::constant(atom).into()
    }
}

impl From<Candidate> for Term {
    fn from(object: Candidate) -> Term {
        Atom::Object(object).into()
    }
}

impl Term {
    pub(crate) const NULL: Term = Term {
        null: Bit::TRUE,
        invalid: Bit::FALSE,
        data: Data::Nothing,
    };

    pub(crate) const INVALID: Term = Term {
        null: Bit::FALSE,
        invalid: Bit::TRUE,
        data: Data::Nothing,
    };

    pub(crate) fn is_defined(&self, c: &Circuit) -> Bit {
        c.and(!self.null, !self.invalid)
    }

    /// Whether it is defined, and this Boolean.
    pub(crate) fn is(&self, c: &Circuit, truth: bool) -> Bit {
        match self.data {
            Data::Boolean(bit) => c.all([!self.null, !self.invalid, bit.negated_if(!truth)]),
            _ => Bit::FALSE,
        }
    }

    pub(crate) fn as_constant_atom(&self) -> Option<Atom> {
        match &self.data {
            Data::Choice(choice) if self.null == Bit::FALSE && self.invalid == Bit::FALSE => {
                choice.as_constant()
            }
            _ => None,
        }
    }

    /// A collection's elements, nothing for an undefined value, and any other value alone.
    pub(crate) fn elements(&self, c: &Circuit) -> List {
        let is_defined = self.is_defined(c);
        match &self.data {
            Data::List(list) if is_defined == Bit::TRUE => list.clone(),
            Data::List(list) => list.filter(c, &vec![is_defined; list.entries.len()]),
            _ => {
                let entry = Entry::new(is_defined, self.clone().assumed_defined());
                List::of_distinct(CollectionKind::Set, vec![entry])
            }
        }
    }

    /// Each atom that it may be, with the condition for that.
    pub(crate) fn atoms(&self, c: &Circuit) -> Vec<(Atom, Bit)> {
        let Data::Choice(choice) = &self.data else {
            return Vec::new();
        };
        let is_defined = self.is_defined(c);
        let options = choice.options().iter();
        options
            .map(|&(atom, holds)| (atom, c.and(is_defined, holds)))
            .collect()
    }

    /// For a place where the term counts only if it is not invalid.
    pub(crate) fn assumed_valid(self) -> Term {
        Term {
            null: if self.data == Data::Nothing {
                Bit::TRUE
            } else {
                self.null
            },
            invalid: Bit::FALSE,
            data: self.data,
        }
    }

    /// For a place where the term counts only if it is defined.
    pub(crate) fn assumed_defined(self) -> Term {
        Term {
            null: Bit::FALSE,
            ..self
        }
        .assumed_valid()
    }

    /// As a dialect with one undefined value reads it.
    pub(crate) fn without_invalid(self, c: &Circuit) -> Term {
        Term {
            null: c.or(self.null, self.invalid),
            invalid: Bit::FALSE,
            data: self.data,
        }
    }

    pub(crate) fn null_if(self, c: &Circuit, condition: Bit) -> Term {
        Term {
            null: c.or(condition, self.null),
            invalid: c.and(!condition, self.invalid),
            data: self.data,
        }
    }

    pub(crate) fn invalid_if(self, c: &Circuit, condition: Bit) -> Term {
        Term {
            null: c.and(!condition, self.null),
            invalid: c.or(condition, self.invalid),
            data: self.data,
        }
    }

    pub(crate) fn choose(c: &Circuit, condition: Bit, then: Term, otherwise: Term) -> Translated {
        Term::select(c, &[(condition, then), (!condition, otherwise)])
    }

    /// The term whose condition holds. At most one does; if none does, the result means nothing.
    pub(crate) fn select(c: &Circuit, cases: &[(Bit, Term)]) -> Translated {
        let mut cases: Vec<&(Bit, Term)> = cases.iter().collect();
        cases.retain(|(is_case, _)| *is_case != Bit::FALSE);
        let Some((_, first)) = cases.first() else {
            return Ok(Term::NULL);
        };
        if cases.iter().all(|(_, term)| term == first) {
            return Ok(first.clone());
        }

        let null = c.any(
            cases
                .iter()
                .map(|(is_case, term)| c.and(*is_case, term.null)),
        );
        let invalid = c.any(
            cases
                .iter()
                .map(|(is_case, term)| c.and(*is_case, term.invalid)),
        );

        let mut defined = Vec::new();
        for (is_case, term) in cases {
            if term.data != Data::Nothing && term.is_defined(c) != Bit::FALSE {
                defined.push((*is_case, &term.data));
            }
        }
        let data = select_data(c, &defined)?;
        Ok(Term {
            null,
            invalid,
            data,
        })
    }

    /// As a collection compares its elements: null equals null.
    pub(crate) fn is_equal(&self, c: &Circuit, other: &Term) -> Translated<Bit> {
        if self == other {
            return Ok(Bit::TRUE);
        }

        let has_same_data = match (&self.data, &other.data) {
            (Data::Boolean(a), Data::Boolean(b)) => c.same(*a, *b),
            (Data::Number(a), Data::Number(b)) => a.is_equal(c, b)?,
            (Data::Text(a), Data::Text(b)) => a.is_equal(c, b),
            (Data::Choice(a), Data::Choice(b)) => a.is_equal(c, b),
            (Data::List(a), Data::List(b)) => a.is_equal(c, b)?,
            (Data::Record(a), Data::Record(b)) if a.has_shape_of(b) => {
                let mut parts = Vec::new();
                for ((_, left), (_, right)) in a.parts.iter().zip(b.parts.iter()) {
                    parts.push(left.is_equal(c, right)?);
                }
                c.all(parts)
            }
            _ => Bit::FALSE,
        };

        let as_defined = c.all([self.is_defined(c), other.is_defined(c), has_same_data]);
        let as_null = c.and(self.null, other.null);
        let as_invalid = c.and(self.invalid, other.invalid);
        Ok(c.any([as_defined, as_null, as_invalid]))
    }

    /// The order of `<`, for terms that are defined.
    pub(crate) fn is_less(&self, c: &Circuit, other: &Term) -> Translated<Bit> {
        match (&self.data, &other.data) {
            (Data::Nothing, _) | (_, Data::Nothing) => Ok(Bit::FALSE),
            (Data::Number(a), Data::Number(b)) => a.is_less(c, b),
            (Data::Text(a), Data::Text(b)) => Ok(a.is_less(c, b)),
            (Data::Record(a), Data::Record(b))
                if let (Some(a), Some(b)) = (a.part(""), b.part("")) =>
            {
                a.is_less(c, b)
            }
            _ => Err(Untranslatable::new(
                "an order on values that are neither numbers nor Strings",
            )),
        }
    }
}

fn select_data(c: &Circuit, cases: &[(Bit, &Data)]) -> Translated<Data> {
    let Some(&(_, first)) = cases.first() else {
        return Ok(Data::Nothing);
    };
    if cases.iter().all(|&(_, data)| data == first) {
        return Ok(first.clone());
    }

    let mut booleans = Vec::new();
    let mut numbers = Vec::new();
    let mut texts = Vec::new();
    let mut choices = Vec::new();
    let mut lists = Vec::new();
    let mut records = Vec::new();
    for &(is_case, data) in cases {
        match (first, data) {
            (Data::Boolean(_), Data::Boolean(bit)) => booleans.push(c.and(is_case, *bit)),
            (Data::Number(_), Data::Number(number)) => numbers.push((is_case, &**number)),
            (Data::Text(_), Data::Text(text)) => texts.push((is_case, text)),
            (Data::Choice(_), Data::Choice(choice)) => choices.push((is_case, choice)),
            (Data::List(a), Data::List(list)) if a.kind == list.kind => lists.push((is_case, list)),
            (Data::Record(a), Data::Record(record)) if a.has_shape_of(record) => {
                records.push((is_case, record))
            }
            _ => {
                return Err(Untranslatable::new(
                    "a value that may be of unrelated types",
                ));
            }
        }
    }

    Ok(match first {
        Data::Nothing => Data::Nothing,
        Data::Boolean(_) => Data::Boolean(c.any(booleans)),
        Data::Number(_) => Data::Number(Number::select(c, &numbers)?.into()),
        Data::Text(_) => Data::Text(Text::select(c, &texts)),
        Data::Choice(_) => Data::Choice(Choice::select(c, &choices)),
        Data::List(list) => Data::List(List::select(c, list.kind, &lists)?),
        Data::Record(record) => Data::Record(select_record(c, record, &records)?),
    })
}

fn select_record(c: &Circuit, shape: &Record, cases: &[(Bit, &Record)]) -> Translated<Record> {
    let mut parts = Vec::new();
    for (index, (name, _)) in shape.parts.iter().enumerate() {
        let mut values = Vec::new();
        for &(is_case, record) in cases {
            values.push((is_case, record.parts[index].1.clone()));
        }
        parts.push((name.clone(), Term::select(c, &values)?));
    }
    Ok(Record::new(shape.class, parts))
}
