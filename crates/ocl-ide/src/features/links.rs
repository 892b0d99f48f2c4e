//! The places that name another file: imports, links between models, and the `@model` comment.

use ocl_model::Format;
use ocl_syntax::{TextRange, TextSize};
use ocl_workspace::{Db, File, dependencies, document, linked_file, locate, model_comment, text};

use crate::support::source_text::slice;

pub(crate) fn links(db: &dyn Db, file: File) -> Vec<(TextRange, File)> {
    if document(db, file).is_broken {
        return Vec::new();
    }
    let text = text(db, file);
    let comment = model_comment(text).filter(|_| file.format(db) == Format::Ocl);
    let commented =
        comment.and_then(|range| Some((range, linked_file(db, file, slice(text, range)?.trim())?)));
    let imports = dependencies(db, file).imports.iter();
    let imported = imports.filter_map(|it| {
        Some((
            without_quotes(text, locate(db, it.origin)?.range),
            it.target?,
        ))
    });
    commented
        .into_iter()
        .chain(imported)
        .filter(|(range, _)| !range.is_empty())
        .collect()
}

fn without_quotes(text: &str, range: TextRange) -> TextRange {
    let inner =
        slice(text, range).and_then(|it| it.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"']));
    inner.map_or(range, |inner| {
        TextRange::at(range.start() + TextSize::new(1), TextSize::of(inner))
    })
}
