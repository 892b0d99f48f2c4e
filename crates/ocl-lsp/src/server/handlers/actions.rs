//! Code actions: quick fixes, refactorings, and all safe fixes at once.

use ocl_ide::{Diagnostic, File, Fix, RefactoringKind};
use serde_json::json;
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionOptions, CodeActionOrCommand, CodeActionParams,
    CodeActionProviderCapability, CodeActionResponse, Command, ExecuteCommandParams, WorkspaceEdit,
};

use super::evaluation;
use crate::guard;
use crate::server::config::Config;
use crate::server::snapshot::{Reply, Snapshot};

/// A selection of a whole file could otherwise ask for thousands of fixes.
const MAX_DIAGNOSTICS: usize = 20;

/// The command that stands for an action, for a client that takes no edit in the action itself.
pub(in crate::server) const APPLY: &str = "ocl.applyEdit";

pub(in crate::server) fn takes_literals(config: &Config) -> bool {
    config.supports("/textDocument/codeAction/codeActionLiteralSupport")
}

pub(in crate::server) fn capability(config: &Config) -> CodeActionProviderCapability {
    if !takes_literals(config) {
        return true.into();
    }

    let kinds = vec![
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR_EXTRACT,
        CodeActionKind::REFACTOR_INLINE,
        CodeActionKind::REFACTOR_REWRITE,
        CodeActionKind::SOURCE_FIX_ALL,
    ];
    let options = CodeActionOptions {
        code_action_kinds: Some(kinds),
        ..Default::default()
    };
    options.into()
}

pub(in crate::server) fn code_actions(
    snapshot: &Snapshot,
    params: CodeActionParams,
) -> Reply<Option<CodeActionResponse>> {
    let (file, range) = snapshot.file_range(&params.text_document, params.range)?;
    let only = params.context.only.filter(|kinds| !kinds.is_empty());
    let is_wanted = |kind: &CodeActionKind| {
        only.as_ref()
            .is_none_or(|only| only.iter().any(|it| covers(it, kind)))
    };
    let all = guard::diagnostics(&snapshot.analysis, file)?;
    let here: Vec<_> = all
        .iter()
        .filter(|it| it.range.intersect(range).is_some())
        .take(MAX_DIAGNOSTICS)
        .collect();
    let mut actions = Vec::new();
    for diagnostic in here.iter().filter(|_| is_wanted(&CodeActionKind::QUICKFIX)) {
        actions.extend(quick_fixes(snapshot, file, diagnostic)?);
    }
    for (kind, fix) in snapshot.analysis.refactorings(file, range)? {
        let kind = match kind {
            RefactoringKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
            RefactoringKind::Inline => CodeActionKind::REFACTOR_INLINE,
            RefactoringKind::Rewrite => CodeActionKind::REFACTOR_REWRITE,
        };
        actions.push(action(snapshot, file, kind, fix)?);
    }
    actions.extend(evaluation::keep_snapshot(snapshot, file)?);

    // Unasked, it is worth a line of the menu only where it does more than the quick fix beside it.
    let is_automatic = |it: &Diagnostic| it.fixes.iter().any(|fix| fix.keeps_meaning);
    let is_useful = only.is_some()
        || here.iter().copied().any(is_automatic)
            && all.iter().filter(|it| is_automatic(it)).count() > 1;
    if is_useful && is_wanted(&CodeActionKind::SOURCE_FIX_ALL) {
        actions.extend(fix_all(snapshot, file)?);
    }

    actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    let usable = actions
        .into_iter()
        .filter_map(|it| for_client(&snapshot.config, it));
    Ok(Some(usable.collect()))
}

/// `None` if the client has no way to make the edit.
fn for_client(config: &Config, mut action: CodeAction) -> Option<CodeActionOrCommand> {
    if takes_literals(config) {
        if !config.supports("/textDocument/codeAction/isPreferredSupport") {
            action.is_preferred = None;
        }
        return Some(action.into());
    }

    if !config.supports("/workspace/applyEdit") {
        return None;
    }
    let arguments = vec![json!(action.edit?)];
    Some(Command::new(action.title, APPLY.to_owned(), Some(arguments)).into())
}

pub(in crate::server) fn edit_to_apply(
    params: ExecuteCommandParams,
) -> jsonrpc::Result<WorkspaceEdit> {
    let argument = params.arguments.into_iter().next().unwrap_or_default();
    serde_json::from_value(argument).map_err(|error| {
        jsonrpc::Error::invalid_params(format!("`{APPLY}` takes one workspace edit: {error}"))
    })
}

/// Kinds form a hierarchy, so `refactor` covers `refactor.inline`.
fn covers(general: &CodeActionKind, kind: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(general.as_str());
    general.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

fn quick_fixes(snapshot: &Snapshot, file: File, diagnostic: &Diagnostic) -> Reply<Vec<CodeAction>> {
    let fixed = snapshot.diagnostic(file, diagnostic)?;
    let quick_fix = |(rank, fix)| {
        Ok(CodeAction {
            diagnostics: Some(vec![fixed.clone()]),
            is_preferred: (rank == 0 && !diagnostic.fixes.is_empty()).then_some(true),
            ..action(snapshot, file, CodeActionKind::QUICKFIX, fix)?
        })
    };
    snapshot
        .analysis
        .fixes(file, diagnostic)?
        .into_iter()
        .enumerate()
        .map(quick_fix)
        .collect()
}

fn fix_all(snapshot: &Snapshot, file: File) -> Reply<Option<CodeAction>> {
    let edits = snapshot.analysis.fix_all(file)?.edits;
    if edits.is_empty() {
        return Ok(None);
    }

    let fix = Fix::safe("Apply all fixes that keep the meaning", edits);
    action(snapshot, file, CodeActionKind::SOURCE_FIX_ALL, fix).map(Some)
}

fn action(snapshot: &Snapshot, file: File, kind: CodeActionKind, fix: Fix) -> Reply<CodeAction> {
    let changes = [(snapshot.uri(file)?, snapshot.edits(file, fix.edits)?)];
    Ok(CodeAction {
        title: fix.title,
        kind: Some(kind),
        edit: Some(WorkspaceEdit::new(changes.into())),
        ..Default::default()
    })
}
