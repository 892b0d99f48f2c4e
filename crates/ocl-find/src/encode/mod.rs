//! Turns the core program into a circuit, and the solver's answer into objects.

mod calls;
mod closure;
mod decode;
mod doubt;
mod encoder;
mod features;
mod iterators;
mod library;
mod multiplicities;
mod ordering;
mod state;

pub(crate) use self::decode::Decoder;
pub(crate) use self::doubt::{Doubt, Gap};
pub(crate) use self::encoder::{Bindings, Encoder};
pub(crate) use self::features::invoke;
pub(crate) use self::library::connected;
pub(crate) use self::multiplicities::{Structure, structural_conditions};
pub(crate) use self::state::{
    Moment, Preference, Purpose, Ranges, RelationId, Setting, State, Storage, Wish, combinations,
    is_instance, is_stored, symmetry_breakers,
};
