//! Formats a document or a selection.

use ocl_ide::{File, FormatOptions, TextRange};
use tower_lsp::lsp_types::{
    DocumentFormattingParams, DocumentRangeFormattingParams, FormattingOptions, TextEdit,
};

use crate::server::snapshot::{Reply, Snapshot};

type Edits = Reply<Option<Vec<TextEdit>>>;

pub(in crate::server) fn document(snapshot: &Snapshot, params: DocumentFormattingParams) -> Edits {
    edits(
        snapshot,
        snapshot.file(&params.text_document.uri)?,
        None,
        &params.options,
    )
}

pub(in crate::server) fn range(
    snapshot: &Snapshot,
    params: DocumentRangeFormattingParams,
) -> Edits {
    let (file, range) = snapshot.file_range(&params.text_document, params.range)?;
    edits(snapshot, file, Some(range), &params.options)
}

fn edits(
    snapshot: &Snapshot,
    file: File,
    range: Option<TextRange>,
    client: &FormattingOptions,
) -> Edits {
    let default = FormatOptions::default();
    let width = u8::try_from(client.tab_size)
        .ok()
        .filter(|&width| width > 0);
    let preferred = FormatOptions {
        indent_width: width.unwrap_or(default.indent_width),
        use_tabs: !client.insert_spaces,
        ..default
    };
    let formatted = snapshot.analysis.format(file, range, preferred)?;
    snapshot.edits(file, formatted.edits).map(Some)
}
