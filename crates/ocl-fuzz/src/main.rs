//! The entry point for libFuzzer. `OCL_FUZZ_KINDS` names the kinds of input to try.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use ocl_fuzz::Input;

static KINDS: LazyLock<String> =
    LazyLock::new(|| std::env::var("OCL_FUZZ_KINDS").unwrap_or_default());

fuzz_target!(|bytes: &[u8]| -> Corpus {
    match Input::parse(bytes).filter(|input| KINDS.split(' ').any(|kind| kind == input.kind)) {
        Some(input) => input.check(),
        None => return Corpus::Reject,
    }
    Corpus::Keep
});
