//! Hover, in Markdown unless the client asks for plain text.

use tower_lsp::lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use crate::server::snapshot::{Reply, Snapshot};

const FORMATS: &str = "/textDocument/hover/contentFormat";

pub(in crate::server) fn hover(snapshot: &Snapshot, params: HoverParams) -> Reply<Option<Hover>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    let Some(hover) = snapshot.analysis.hover(file, offset)? else {
        return Ok(None);
    };
    // A client that lists no formats is from the time when every hover was Markdown.
    let content = if snapshot.config.prefers_markdown(FORMATS) || !snapshot.config.supports(FORMATS)
    {
        MarkupContent {
            kind: MarkupKind::Markdown,
            value: hover.markdown(),
        }
    } else {
        MarkupContent {
            kind: MarkupKind::PlainText,
            value: hover.plain_text(),
        }
    };
    Ok(Some(Hover {
        contents: HoverContents::Markup(content),
        range: Some(snapshot.range(file, hover.range)?),
    }))
}
