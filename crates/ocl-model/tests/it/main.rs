//! Tests of the readers.

mod builtin;
mod damage;
mod dump;
mod ecore;
mod encoding;
mod instances;
mod plantuml;
mod source;
mod uml;
mod xml;

use ocl_syntax::Dialect;

use ocl_model::{Document, Format};

fn read(text: &str, format: Format) -> Document {
    Document::read(&text.into(), format, Dialect::Ocl2, None)
}

#[track_caller]
fn check(text: &str, format: Format, expected: expect_test::Expect) {
    expected.assert_eq(&dump::dump(text, &read(text, format)));
}
