//! Tests of values and the store. Instance files and validation are tested through `ocl-eval`.

mod builder;
mod multiplicities;
mod values;
