//! Tests of lowering and linking.

mod dates;
mod dialect;
mod linking;
