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
    let mut links = Vec::new();
    if file.format(db) == Format::Ocl
        && let Some(range) = model_comment(text)
        && let Some(model) = linked_file(db, file, text[range].trim())
    {
        links.push((range, model));
    }
    for import in &dependencies(db, file).imports {
        if let (Some(site), Some(target)) = (locate(db, import.origin), import.target) {
            links.push((without_quotes(text, site.range), target));
        }
    }

    links.retain(|(range, _)| !range.is_empty());
    links
}

fn without_quotes(text: &str, range: TextRange) -> TextRange {
    let inner =
        slice(text, range).and_then(|it| it.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"']));
    inner.map_or(range, |inner| {
        TextRange::at(range.start() + TextSize::new(1), TextSize::of(inner))
    })
}
