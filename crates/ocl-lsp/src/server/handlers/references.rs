//! A name's uses: in the workspace, or as highlights in one document.

use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams, Location, ReferenceParams,
};

use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn references(
    snapshot: &Snapshot,
    params: ReferenceParams,
) -> Reply<Option<Vec<Location>>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position)?;
    let found = snapshot
        .analysis
        .references(file, offset, &snapshot.open_files())?;
    let wanted = found
        .iter()
        .filter(|it| params.context.include_declaration || !it.is_declaration);
    wanted
        .map(|it| snapshot.location(it.file, it.range).map(Some))
        .collect()
}

pub(in crate::server) fn highlights(
    snapshot: &Snapshot,
    params: DocumentHighlightParams,
) -> Reply<Option<Vec<DocumentHighlight>>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    let highlight = |it: ocl_ide::Reference| {
        let kind = if it.is_declaration {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        };
        Ok(Some(DocumentHighlight {
            range: snapshot.range(file, it.range)?,
            kind: Some(kind),
        }))
    };
    snapshot
        .analysis
        .highlights(file, offset)?
        .into_iter()
        .map(highlight)
        .collect()
}
