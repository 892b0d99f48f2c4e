//! OCL's values, made of the bits of a circuit. One term stands for every value that an expression can have.

mod choice;
mod list;
mod number;
mod order;
mod term;
mod text;

pub(crate) use self::choice::{Atom, Candidate, Choice};
pub(crate) use self::list::{Entry, List, MAX_ENTRIES};
pub(crate) use self::number::{Fraction, Number};
pub(crate) use self::term::{Data, Record, Term};
pub(crate) use self::text::Text;

/// What has no translation into a circuit, as a noun phrase for the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Untranslatable(pub(crate) String);

impl Untranslatable {
    pub(crate) fn new(what: impl Into<String>) -> Untranslatable {
        Untranslatable(what.into())
    }
}

pub(crate) type Translated<T = Term> = Result<T, Untranslatable>;
