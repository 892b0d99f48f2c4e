//! Renaming. A refusal is an error whose message the editor shows.

use std::collections::HashMap;

use ocl_ide::{Doubts, FileEdits, Refusal, UncertainEdit};
use rustc_hash::FxHashSet;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{
    AnnotatedTextEdit, ChangeAnnotation, DocumentChanges, OneOf,
    OptionalVersionedTextDocumentIdentifier, PrepareRenameResponse, RenameOptions, RenameParams,
    TextDocumentEdit, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use crate::disk;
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
    let config = &snapshot.config;
    let has_versions = config.supports("/workspace/workspaceEdit/documentChanges");
    let can_ask =
        has_versions && config.supports("/workspace/workspaceEdit/changeAnnotationSupport");
    let doubts = if can_ask { Doubts::Ask } else { Doubts::Refuse };

    let (file, offset) = snapshot.file_offset(&params.text_document_position)?;
    let open = snapshot.open_files();
    let mut files = snapshot
        .analysis
        .rename(file, offset, &params.new_name, &open, doubts)??;
    drop_hard_links(snapshot, &mut files);

    if has_versions {
        return versioned_edit(snapshot, files).map(Some);
    }

    let mut changes = HashMap::new();
    for FileEdits { file, edits, .. } in files {
        changes.insert(snapshot.uri(file)?, snapshot.edits(file, edits)?);
    }
    Ok(Some(WorkspaceEdit::new(changes)))
}

/// Vim gives all hard links of a file one buffer, and would edit that once for each.
fn drop_hard_links(snapshot: &Snapshot, files: &mut Vec<FileEdits>) {
    let inode = |file| disk::shared_inode(snapshot.analysis.path(file));
    let is_open = |file| snapshot.open_document(file).is_some();

    let mut edited = FxHashSet::default();
    for edits in files.iter() {
        if is_open(edits.file) {
            edited.extend(inode(edits.file));
        }
    }

    files.retain(|edits| match inode(edits.file) {
        Some(inode) if !is_open(edits.file) => edited.insert(inode),
        _ => true,
    });
}

fn versioned_edit(snapshot: &Snapshot, files: Vec<FileEdits>) -> Reply<WorkspaceEdit> {
    let mut changes = Vec::new();
    let mut annotations = HashMap::new();
    for FileEdits {
        file,
        edits,
        uncertain,
    } in files
    {
        let certain = snapshot.edits(file, edits)?;
        let mut edits: Vec<_> = certain.into_iter().map(OneOf::Left).collect();
        for UncertainEdit { edit, reason } in uncertain {
            edits.push(OneOf::Right(AnnotatedTextEdit {
                text_edit: TextEdit::new(snapshot.range(file, edit.range)?, edit.text),
                annotation_id: reason.to_owned(),
            }));
            annotations.insert(reason.to_owned(), question(reason));
        }

        let text_document = OptionalVersionedTextDocumentIdentifier {
            uri: snapshot.uri(file)?,
            version: snapshot.open_document(file).map(|open| open.version),
        };
        changes.push(TextDocumentEdit {
            text_document,
            edits,
        });
    }

    Ok(WorkspaceEdit {
        changes: None,
        document_changes: Some(DocumentChanges::Edits(changes)),
        change_annotations: Some(annotations).filter(|it| !it.is_empty()),
    })
}

fn question(reason: &str) -> ChangeAnnotation {
    ChangeAnnotation {
        label: format!("Rename here too, though {reason}?"),
        needs_confirmation: Some(true),
        description: None,
    }
}
