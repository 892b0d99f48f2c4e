//! Reading loses nothing, reading again equals reading afresh, and formatting changes only white space.

use ocl_model::{Document, Format};
use ocl_syntax::{Dialect, FormatOptions, Lexer, Parse, SyntaxKind, TextEdit};

/// The bytes that the edit at the input's offset inserts or deletes.
const EDIT_SIZE: usize = 5;

pub(crate) fn check(text: &str, format: Format, dialect: Dialect, offset: usize) {
    if matches!(format, Format::Xml | Format::PlantUml) {
        return;
    }
    let read = |text: &str, previous| Document::read(&text.into(), format, dialect, previous);
    let shorter = [
        &text[..offset],
        &text[text.ceil_char_boundary(offset + EDIT_SIZE)..],
    ]
    .concat();
    let document = read(text, None);
    let edited = read(&shorter, None);
    assert!(
        read(&shorter, Some(&document)) == edited,
        "a deletion reads differently afresh"
    );
    assert!(
        read(text, Some(&edited)) == document,
        "an insertion reads differently afresh"
    );
    let parse = document.parse().expect("source text has a tree");
    assert_eq!(parse.root().to_string(), text);
    check_formatting(parse);
}

fn check_formatting(parse: &Parse) {
    let options = FormatOptions {
        line_width: 60,
        ..FormatOptions::default()
    };
    let formatted = TextEdit::apply_all(
        &ocl_syntax::format(parse, None, options).edits,
        parse.text(),
    );
    assert_eq!(tokens(&formatted), tokens(parse.text()));
}

/// The lines of a comment may move, so only its words count.
fn tokens(text: &str) -> Vec<(SyntaxKind, Vec<&str>)> {
    let tokens = Lexer::new(text).filter(|(kind, _)| *kind != SyntaxKind::WHITESPACE);
    tokens
        .map(|(kind, text)| {
            (
                kind,
                if kind.is_comment() {
                    text.split_whitespace().collect()
                } else {
                    vec![text]
                },
            )
        })
        .collect()
}
