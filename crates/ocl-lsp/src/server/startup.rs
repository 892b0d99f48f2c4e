//! The work that follows `initialized`: asking for the user's settings, and listing the workspace.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::lsp_types::notification::Progress;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ConfigurationItem, ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress,
    WorkDoneProgressBegin, WorkDoneProgressCreateParams, WorkDoneProgressEnd,
};

use super::config::SECTION;
use super::snapshot::Failure;
use super::state::Server;

pub(super) async fn fetch_settings(server: Arc<Server>) {
    let item = ConfigurationItem {
        scope_uri: None,
        section: Some(SECTION.to_owned()),
    };
    if server.config().supports("/workspace/configuration")
        && let Ok(values) = server.client.configuration(vec![item]).await
    {
        values.iter().for_each(|json| apply_settings(&server, json));
    }
}

pub(super) fn apply_settings(server: &Server, json: &Value) {
    let before = server.config();
    Arc::make_mut(&mut server.state.lock().config)
        .settings
        .update(json);
    if server.config().settings == before.settings {
        return;
    }

    server.changed.notify_one();
    if before.supports("/workspace/codeLens/refreshSupport") {
        let client = server.client.clone();
        tokio::spawn(async move { client.code_lens_refresh().await });
    }
    if before.supports("/workspace/inlayHint/refreshSupport") {
        let client = server.client.clone();
        tokio::spawn(async move { client.inlay_hint_refresh().await });
    }
}

/// Lists the workspace's files ahead of the first search. None is read until something needs it.
pub(super) async fn load_workspace(server: Arc<Server>) {
    let token = create_progress(&server).await;
    let begin = WorkDoneProgressBegin {
        title: "Loading the OCL workspace".to_owned(),
        ..Default::default()
    };
    report(&server, &token, WorkDoneProgress::Begin(begin)).await;
    let count = loop {
        match server
            .compute(|snapshot| Ok(snapshot.analysis.workspace_files()?.len()))
            .await
        {
            Err(Failure::Cancelled) => {}
            result => break result.ok(),
        }
    };
    let message =
        count.map(|count| format!("{count} {}", if count == 1 { "file" } else { "files" }));
    report(
        &server,
        &token,
        WorkDoneProgress::End(WorkDoneProgressEnd { message }),
    )
    .await;
}

async fn create_progress(server: &Server) -> Option<ProgressToken> {
    if !server.config().supports("/window/workDoneProgress") {
        return None;
    }
    let token = ProgressToken::String(format!("ocl/load/{}", server.client.next_request_id()));
    let params = WorkDoneProgressCreateParams {
        token: token.clone(),
    };
    server
        .client
        .send_request::<WorkDoneProgressCreate>(params)
        .await
        .ok()
        .map(|()| token)
}

async fn report(server: &Server, token: &Option<ProgressToken>, progress: WorkDoneProgress) {
    if let Some(token) = token.clone() {
        let params = ProgressParams {
            token,
            value: ProgressParamsValue::WorkDone(progress),
        };
        server.client.send_notification::<Progress>(params).await;
    }
}
