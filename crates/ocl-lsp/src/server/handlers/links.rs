//! Links from imports to their files.

use tower_lsp::lsp_types::{DocumentLink, DocumentLinkParams};

use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn links(
    snapshot: &Snapshot,
    params: DocumentLinkParams,
) -> Reply<Option<Vec<DocumentLink>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let mut links = Vec::new();
    for (range, target) in snapshot.analysis.links(file)? {
        let Ok(target) = snapshot.uri(target) else {
            continue;
        };
        let range = snapshot.range(file, range)?;
        links.push(DocumentLink {
            range,
            target: Some(target),
            tooltip: None,
            data: None,
        });
    }
    Ok(Some(links))
}
