//! Code lenses that tell how constraints fare on the snapshots, the action that lists a snapshot in the
//! settings, and the command that evaluates a selection.

use ocl_ide::{File, Manner};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeLens, CodeLensParams, Command, CreateFile,
    DocumentChangeOperation, DocumentChanges, ExecuteCommandOptions, ExecuteCommandParams, OneOf,
    OptionalVersionedTextDocumentIdentifier, Range, ResourceOp, TextDocumentEdit,
    TextDocumentIdentifier, TextEdit, Url, WorkspaceEdit,
};

use crate::server::snapshot::{Failure, Reply, Snapshot};

const EVALUATE: &str = "ocl.evaluate";

pub(in crate::server) fn commands() -> ExecuteCommandOptions {
    ExecuteCommandOptions {
        commands: vec![EVALUATE.to_owned()],
        ..Default::default()
    }
}

pub(in crate::server) fn code_lenses(
    snapshot: &Snapshot,
    params: CodeLensParams,
) -> Reply<Option<Vec<CodeLens>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let quick = Manner {
        is_quick: true,
        progress: None,
    };
    let mut findings = snapshot.analysis.findings_with(file, quick)?;

    // A client that cannot be told to ask again has to wait for the slow invariants.
    let asks_again = snapshot
        .config
        .supports("/workspace/codeLens/refreshSupport");
    if findings.is_pending && (snapshot.has_slow_verdicts || !asks_again) {
        findings = snapshot.analysis.findings(file)?;
    }

    let lenses = findings.summaries.into_iter().map(|summary| {
        // With no command, an editor shows the title as plain text.
        let command = Command {
            title: summary.text,
            command: String::new(),
            arguments: None,
        };
        Ok(CodeLens {
            range: snapshot.range(file, summary.range)?,
            command: Some(command),
            data: None,
        })
    });
    lenses.collect::<Reply<_>>().map(Some)
}

/// `None` also for an unsaved document, and if `ocl.toml` has to be created and the client cannot do that.
pub(super) fn keep_snapshot(snapshot: &Snapshot, file: File) -> Reply<Option<CodeAction>> {
    let Some(change) = snapshot.analysis.keep_snapshot(file)? else {
        return Ok(None);
    };
    if snapshot.uri(file)?.scheme() != "file" {
        return Ok(None);
    }

    let uri = snapshot.uri(change.file)?;
    let edits = snapshot.edits(change.file, vec![change.edit])?;

    let edit = if !change.is_new {
        WorkspaceEdit::new([(uri, edits)].into())
    } else if snapshot.config.creates_files() {
        creation(uri, edits)
    } else {
        return Ok(None);
    };

    Ok(Some(CodeAction {
        title: change.title,
        kind: Some(CodeActionKind::REFACTOR_REWRITE),
        edit: Some(edit),
        ..Default::default()
    }))
}

fn creation(uri: Url, edits: Vec<TextEdit>) -> WorkspaceEdit {
    let create = ResourceOp::Create(CreateFile {
        uri: uri.clone(),
        options: None,
        annotation_id: None,
    });
    let fill = TextDocumentEdit {
        text_document: OptionalVersionedTextDocumentIdentifier { uri, version: None },
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };

    let steps = vec![
        DocumentChangeOperation::Op(create),
        DocumentChangeOperation::Edit(fill),
    ];
    WorkspaceEdit {
        document_changes: Some(DocumentChanges::Operations(steps)),
        ..Default::default()
    }
}

#[derive(Deserialize)]
struct Selection {
    uri: Url,
    range: Range,
    /// Evaluated in place of the range's text, in its context.
    expression: Option<String>,
}

pub(in crate::server) fn execute(
    snapshot: &Snapshot,
    params: ExecuteCommandParams,
) -> Reply<Option<Value>> {
    let invalid = |message: String| Failure::Error(jsonrpc::Error::invalid_params(message));
    if params.command != EVALUATE {
        return Err(invalid(format!("there is no command `{}`", params.command)));
    }
    let Selection {
        uri,
        range,
        expression,
    } = serde_json::from_value(params.arguments.into_iter().next().unwrap_or_default()).map_err(
        |error| {
            invalid(format!(
                "`{EVALUATE}` takes one argument with `uri` and `range`: {error}"
            ))
        },
    )?;
    let answer = match snapshot.file_range(&TextDocumentIdentifier { uri }, range) {
        Err(Failure::Nothing) => Err("the document is not open".to_owned()),
        Err(failure) => return Err(failure),
        Ok((file, range)) => match expression {
            Some(text) => snapshot
                .analysis
                .evaluate_text(file, range.start(), &text)?,
            None => snapshot.analysis.evaluate_selection(file, range)?,
        },
    };
    Ok(Some(match answer {
        Ok(answer) => json!({"type": answer.ty, "value": answer.value}),
        Err(error) => json!({"error": error}),
    }))
}
