//! `ocl/status`: a file's dialect, the models in use, and the number of unchecked constraints.

use serde::{Deserialize, Serialize};
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use crate::server::snapshot::{Reply, Snapshot};

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::server) struct StatusParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Serialize)]
pub(in crate::server) struct Status {
    dialect: &'static str,
    models: Vec<Url>,
    unchecked: usize,
}

pub(in crate::server) fn status(
    snapshot: &Snapshot,
    params: StatusParams,
) -> Reply<Option<Status>> {
    let status = snapshot
        .analysis
        .status(snapshot.file(&params.text_document.uri)?)?;
    let models = status
        .models
        .iter()
        .filter_map(|&model| snapshot.uri(model).ok())
        .collect();
    Ok(Some(Status {
        dialect: status.dialect.name(),
        models,
        unchecked: status.unchecked,
    }))
}
