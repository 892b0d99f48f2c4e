//! Code actions: quick fixes, refactorings, and all safe fixes at once.

use ocl_ide::{Diagnostic, File, Fix, RefactoringKind};
use tower_lsp::lsp_types::{
    CodeAction, CodeActionKind, CodeActionOptions, CodeActionParams, CodeActionResponse,
    WorkspaceEdit,
};

use crate::guard;
use crate::server::snapshot::{Reply, Snapshot};

/// A selection of a whole file could otherwise ask for thousands of fixes.
const MAX_DIAGNOSTICS: usize = 20;

pub(in crate::server) fn options() -> CodeActionOptions {
    let kinds = vec![
        CodeActionKind::QUICKFIX,
        CodeActionKind::REFACTOR_EXTRACT,
        CodeActionKind::REFACTOR_INLINE,
        CodeActionKind::REFACTOR_REWRITE,
        CodeActionKind::SOURCE_FIX_ALL,
    ];
    CodeActionOptions {
        code_action_kinds: Some(kinds),
        ..Default::default()
    }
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

    // Unasked, it is worth a line of the menu only where it does more than the quick fix beside it.
    let is_automatic = |it: &Diagnostic| it.fixes.iter().any(|fix| fix.keeps_meaning);
    let is_useful = only.is_some()
        || here.iter().copied().any(is_automatic)
            && all.iter().filter(|it| is_automatic(it)).count() > 1;
    if is_useful && is_wanted(&CodeActionKind::SOURCE_FIX_ALL) {
        actions.extend(fix_all(snapshot, file)?);
    }

    actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    Ok(Some(actions.into_iter().map(Into::into).collect()))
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
