//! What the server offers.

use serde_json::{Value, json};
use tower_lsp::lsp_types::{
    ClientCapabilities, CodeLensOptions, DiagnosticOptions, DiagnosticServerCapabilities,
    DocumentLinkOptions, ExecuteCommandOptions, OneOf, PositionEncodingKind, ServerCapabilities,
    TextDocumentSyncCapability, TextDocumentSyncKind, TextDocumentSyncOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};

use super::config::Config;
use super::handlers::{actions, completion};
use crate::lines::Columns;

/// Providers that `lsp_types` has no field for.
const UNTYPED_PROVIDERS: &[&str] = &["typeHierarchyProvider"];

pub(super) fn of_server(config: &Config) -> ServerCapabilities {
    ServerCapabilities {
        position_encoding: Some(match config.columns {
            Columns::Bytes => PositionEncodingKind::UTF8,
            Columns::Utf16 => PositionEncodingKind::UTF16,
            Columns::Characters => PositionEncodingKind::UTF32,
        }),
        text_document_sync: Some(TextDocumentSyncCapability::Options(
            TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(TextDocumentSyncKind::INCREMENTAL),
                ..Default::default()
            },
        )),
        diagnostic_provider: config.offers_pull_diagnostics().then(|| {
            DiagnosticServerCapabilities::Options(DiagnosticOptions {
                inter_file_dependencies: true,
                ..Default::default()
            })
        }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        type_definition_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(super::handlers::rename::capability(config)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options: Default::default(),
        }),
        semantic_tokens_provider: Some(super::handlers::semantic_tokens::capability()),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        completion_provider: Some(completion::completion_options()),
        signature_help_provider: Some(completion::signature_options()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        code_action_provider: Some(actions::capability(config)),
        code_lens_provider: Some(CodeLensOptions {
            resolve_provider: None,
        }),
        execute_command_provider: Some(commands(config)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: None,
        }),
        ..Default::default()
    }
}

fn commands(config: &Config) -> ExecuteCommandOptions {
    let mut options = super::handlers::evaluation::commands();
    if !actions::takes_literals(config) {
        options.commands.push(actions::APPLY.to_owned());
    }
    options
}

/// `lsp_types` fails on a value of an enumeration that it does not know, and drops the capabilities that
/// are newer than it. So they pass through it untouched, in the one field that takes any JSON.
pub(super) fn mend_params(mut params: Value) -> Value {
    if let Value::Object(fields) = &mut params {
        let capabilities = fields.remove("capabilities");
        fields.insert(
            "capabilities".to_owned(),
            json!({"experimental": capabilities}),
        );
        fields.remove("trace");
    }
    params
}

/// Undoes [`mend_params`].
pub(super) fn of_client(mended: ClientCapabilities) -> Value {
    mended.experimental.unwrap_or_default()
}

pub(super) fn mend_result(mut result: Value) -> Value {
    if let Some(Value::Object(capabilities)) = result.get_mut("capabilities") {
        capabilities.extend(
            UNTYPED_PROVIDERS
                .iter()
                .map(|&name| (name.to_owned(), Value::Bool(true))),
        );
    }
    result
}
