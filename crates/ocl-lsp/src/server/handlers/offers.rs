//! Gathers the code lenses and the code actions of all features.

use tower_lsp::lsp_types::{CodeActionParams, CodeActionResponse, CodeLens, CodeLensParams};

use super::{actions, evaluation, finding, tracing};
use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn code_lenses(
    snapshot: &Snapshot,
    params: CodeLensParams,
) -> Reply<Option<Vec<CodeLens>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let mut lenses = evaluation::code_lenses(snapshot, params)?.unwrap_or_default();
    tracing::link_results(snapshot, file, &mut lenses)?;
    lenses.extend(finding::code_lenses(snapshot, file)?);
    Ok(Some(lenses))
}

pub(in crate::server) fn code_actions(
    snapshot: &Snapshot,
    params: CodeActionParams,
) -> Reply<Option<CodeActionResponse>> {
    let searches = finding::code_actions(snapshot, &params)?;
    let mut offers = actions::code_actions(snapshot, params)?.unwrap_or_default();
    offers.extend(searches);
    Ok(Some(offers))
}
