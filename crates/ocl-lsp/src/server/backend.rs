//! The protocol's methods, each handed on to the code that does the work.

use std::sync::Arc;

use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{
    CodeActionParams, CodeActionResponse, CodeLens, CodeLensParams, CompletionParams,
    CompletionResponse, DidChangeConfigurationParams, DidChangeTextDocumentParams,
    DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DocumentDiagnosticParams, DocumentDiagnosticReport,
    DocumentDiagnosticReportResult, DocumentFormattingParams, DocumentHighlight,
    DocumentHighlightParams, DocumentLink, DocumentLinkParams, DocumentRangeFormattingParams,
    DocumentSymbolParams, DocumentSymbolResponse, ExecuteCommandParams, FileChangeType,
    FoldingRange, FoldingRangeParams, GotoDefinitionParams, GotoDefinitionResponse, Hover,
    HoverParams, InitializeParams, InitializeResult, InitializedParams, InlayHint, InlayHintParams,
    Location, PrepareRenameResponse, ReferenceParams, RenameParams, SelectionRange,
    SelectionRangeParams, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult, ServerInfo, SignatureHelp,
    SignatureHelpParams, SymbolInformation, TextDocumentPositionParams, TextEdit,
    TypeHierarchyItem, TypeHierarchyPrepareParams, TypeHierarchySubtypesParams,
    TypeHierarchySupertypesParams, Url, VersionedTextDocumentIdentifier, WorkspaceEdit,
    WorkspaceFolder, WorkspaceFoldersChangeEvent, WorkspaceSymbolParams,
};

use super::config::Config;
use super::handlers::{
    actions, completion, definition, diagnostics, evaluation, formatting, hierarchy, hover, layout,
    links, offers, references, rename, semantic_tokens, status, symbols,
};
use super::state::Server;
use super::watcher::changes;
use super::{capabilities, publisher, startup, transport, uris, watcher};

/// A notification takes effect before its handler first awaits, which keeps edits in order.
/// A request to the client is sent from a task of its own: tower-lsp panics on the reply to one that was dropped.
pub(super) struct Backend(pub(super) Arc<Server>);

impl Backend {
    pub(super) async fn status(
        &self,
        params: status::StatusParams,
    ) -> Result<Option<status::Status>> {
        self.0.read(params, status::status).await
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut config = Config::new(capabilities::of_client(params.capabilities));
        config
            .settings
            .update(&params.initialization_options.unwrap_or_default());
        let capabilities = capabilities::of_server(&config);

        let roots = match params.workspace_folders {
            Some(folders) if !folders.is_empty() => folder_uris(folders),
            _ => Vec::from_iter(params.root_uri),
        };
        self.0.change(|state| {
            state.config = Arc::new(config);
            state.change_roots(&roots, &[]);
        });

        if let Some(process) = params.process_id {
            tokio::spawn(transport::exit_with(process));
        }
        tokio::spawn(publisher::run(self.0.clone()));
        tokio::spawn(watcher::run(self.0.clone()));
        tokio::spawn(changes::apply_postponed_when_idle(self.0.clone()));

        let info = ServerInfo {
            name: "ocl-lsp".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult {
            capabilities,
            server_info: Some(info),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        tokio::spawn(watcher::register_with_client(self.0.clone()));
        tokio::spawn(startup::fetch_settings(self.0.clone()));
        tokio::spawn(startup::load_workspace(self.0.clone()));
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.change(|state| state.open(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.0
            .change(|state| state.edit(uri, version, params.content_changes));
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0
            .change(|state| state.close(&params.text_document.uri));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let mut paths = Vec::new();
        for event in params.changes {
            if let Some(path) = uris::to_path(&event.uri)
                && (event.typ != FileChangeType::CHANGED || changes::write_matters(&self.0, &path))
            {
                paths.push(path);
            }
        }
        changes::take_in(&self.0, paths);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        self.0
            .change(|state| state.change_roots(&folder_uris(added), &folder_uris(removed)));
        tokio::spawn(startup::load_workspace(self.0.clone()));
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        startup::apply_settings(&self.0, &params.settings);
        tokio::spawn(startup::fetch_settings(self.0.clone()));
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.0.read(params, hover::hover).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.0.read(params, definition::definition).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.0.read(params, definition::type_definition).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.0.read(params, references::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.0.read(params, references::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.0.read(params, rename::prepare).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        // A new instance file of any name must not be missed.
        changes::apply_postponed(&self.0);
        self.0.read(params, rename::rename).await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.0.read(params, hierarchy::prepare).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.0.read(params, hierarchy::supertypes).await
    }

    async fn subtypes(
        &self,
        params: TypeHierarchySubtypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.0.read(params, hierarchy::subtypes).await
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.0.read(params, symbols::of_document).await
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        self.0.read(params, symbols::of_workspace).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Result<Option<Vec<DocumentLink>>> {
        self.0.read(params, links::links).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.0.read(params, semantic_tokens::full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.0.read(params, semantic_tokens::range).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.0.read(params, formatting::document).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.0.read(params, formatting::range).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.0.read(params, completion::complete).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.0.read(params, completion::signature_help).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.0.read(params, layout::inlay_hints).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.0.read(params, layout::folds).await
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        self.0.read(params, layout::selection_ranges).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.0.read(params, offers::code_actions).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.0.read(params, offers::code_lenses).await
    }

    async fn execute_command(
        &self,
        params: ExecuteCommandParams,
    ) -> Result<Option<serde_json::Value>> {
        if params.command == actions::APPLY {
            let client = self.0.client.clone();
            let edit = actions::edit_to_apply(params)?;
            tokio::spawn(async move { client.apply_edit(edit).await });
            return Ok(None);
        }
        self.0.read(params, evaluation::execute).await
    }

    async fn diagnostic(
        &self,
        params: DocumentDiagnosticParams,
    ) -> Result<DocumentDiagnosticReportResult> {
        let uri = params.text_document.uri.clone();
        let mut report = self.0.read(params, diagnostics::pull).await?;
        report
            .full_document_diagnostic_report
            .items
            .extend(self.0.state.lock().evaluated(&uri));
        Ok(DocumentDiagnosticReport::Full(report).into())
    }
}

fn folder_uris(folders: Vec<WorkspaceFolder>) -> Vec<Url> {
    folders.into_iter().map(|folder| folder.uri).collect()
}
