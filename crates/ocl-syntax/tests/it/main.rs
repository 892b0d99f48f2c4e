//! Tests of the parser and the formatter.

mod formatting;
mod grammar;
mod limits;
mod mistakes;
mod properties;
mod samples;

use ocl_syntax::{Dialect, FormatOptions, Language, Parse, SyntaxKind, TextEdit};

type Mode = (Language, Dialect);

const OCL: Mode = (Language::Ocl, Dialect::Ocl2);
const MANIFESTO: Mode = (Language::Ocl, Dialect::Manifesto);
const USE: Mode = (Language::Use, Dialect::Use);
const ECORE: Mode = (Language::OclInEcore, Dialect::Ocl2);
const SCRIPT: Mode = (Language::Script, Dialect::Use);
const EXPRESSION: Mode = (Language::Expression, Dialect::Ocl2);

fn parse((language, dialect): Mode, text: &str) -> Parse {
    Parse::new(&text.into(), language, dialect)
}

/// A line for each item.
fn tree(parse: &Parse) -> String {
    let items = parse
        .items()
        .iter()
        .map(|item| item.node())
        .filter(|item| item.kind() != SyntaxKind::TRAILER);
    items.map(|item| format!("{item:?}\n")).collect()
}

fn format_with(mode: Mode, text: &str, options: FormatOptions) -> String {
    TextEdit::apply_all(
        &ocl_syntax::format(&parse(mode, text), None, options).edits,
        text,
    )
}
