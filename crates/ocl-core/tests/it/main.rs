//! Tests of lowering and linking.

mod dialect;
mod linking;
