//! Renaming. A refusal is an error whose message the editor shows.

use ocl_ide::{FileEdits, Refusal};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::*;

use crate::server::config::Config;
use crate::server::snapshot::{Failure, Reply, Snapshot};

/// The protocol's code for a valid request that cannot be met, which `lsp_types` lacks.
const REQUEST_FAILED: i64 = -32803;

impl From<Refusal> for Failure {
    fn from(Refusal(reason): Refusal) -> Failure {
        let code = jsonrpc::ErrorCode::ServerError(REQUEST_FAILED);
        Failure::Error(jsonrpc::Error {
            code,
            message: reason.into(),
            data: None,
        })
    }
}

/// The protocol allows the options only for a client that can prepare.
pub(in crate::server) fn capability(config: &Config) -> OneOf<bool, RenameOptions> {
    if !config.supports("/textDocument/rename/prepareSupport") {
        return OneOf::Left(true);
    }
    OneOf::Right(RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    })
}

pub(in crate::server) fn prepare(
    snapshot: &Snapshot,
    params: TextDocumentPositionParams,
) -> Reply<Option<PrepareRenameResponse>> {
    let (file, offset) = snapshot.file_offset(&params)?;
    let (range, placeholder) = snapshot.analysis.prepare_rename(file, offset)??;
    Ok(Some(PrepareRenameResponse::RangeWithPlaceholder {
        range: snapshot.range(file, range)?,
        placeholder,
    }))
}

pub(in crate::server) fn rename(
    snapshot: &Snapshot,
    params: RenameParams,
) -> Reply<Option<WorkspaceEdit>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position)?;
    let files =
        snapshot
            .analysis
            .rename(file, offset, &params.new_name, &snapshot.open_files())??;
    let mut changes = Vec::new();
    for FileEdits { file, edits } in files {
        let edits = edits
            .into_iter()
            .map(|edit| Ok(TextEdit::new(snapshot.range(file, edit.range)?, edit.text)));
        let version = snapshot.open_document(file).map(|open| open.version);
        let document = OptionalVersionedTextDocumentIdentifier {
            uri: snapshot.uri(file)?,
            version,
        };
        changes.push((document, edits.collect::<Reply<Vec<_>>>()?));
    }
    if !snapshot
        .config
        .supports("/workspace/workspaceEdit/documentChanges")
    {
        return Ok(Some(WorkspaceEdit::new(
            changes
                .into_iter()
                .map(|(it, edits)| (it.uri, edits))
                .collect(),
        )));
    }
    let versioned = changes
        .into_iter()
        .map(|(text_document, edits)| TextDocumentEdit {
            text_document,
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
    let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
    Ok(Some(WorkspaceEdit {
        document_changes,
        ..Default::default()
    }))
}
