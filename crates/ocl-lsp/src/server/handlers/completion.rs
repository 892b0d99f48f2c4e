//! Completion and signature help.

use ocl_ide::{Completion, CompletionKind, Signature};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionOptions, CompletionParams,
    CompletionResponse, CompletionTriggerKind, Documentation, InsertTextFormat, MarkupContent,
    MarkupKind, ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpOptions,
    SignatureHelpParams, SignatureInformation, TextEdit,
};

use crate::server::snapshot::{Failure, Reply, Snapshot};

pub(in crate::server) fn completion_options() -> CompletionOptions {
    CompletionOptions {
        trigger_characters: Some(strings(".>:#'\"/")),
        ..Default::default()
    }
}

pub(in crate::server) fn signature_options() -> SignatureHelpOptions {
    let trigger_characters = Some(strings("(,"));
    let retrigger_characters = Some(strings("|;)"));
    SignatureHelpOptions {
        trigger_characters,
        retrigger_characters,
        ..Default::default()
    }
}

fn strings(characters: &str) -> Vec<String> {
    characters.chars().map(String::from).collect()
}

pub(in crate::server) fn complete(
    snapshot: &Snapshot,
    params: CompletionParams,
) -> Reply<Option<CompletionResponse>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position)?;
    let found = snapshot
        .analysis
        .completions(file, offset)?
        .ok_or(Failure::Nothing)?;
    // `>` also compares, and one `:` also ends a constraint's name.
    let is_triggered = params
        .context
        .is_some_and(|it| it.trigger_kind == CompletionTriggerKind::TRIGGER_CHARACTER);
    if is_triggered && !found.follows_operator {
        return Ok(None);
    }
    let range = snapshot.range(file, found.range)?;
    let takes_snippets = snapshot
        .config
        .supports("/textDocument/completion/completionItem/snippetSupport");
    let takes_markdown = snapshot
        .config
        .prefers_markdown("/textDocument/completion/completionItem/documentationFormat");
    let takes_any_kind = snapshot
        .config
        .supports("/textDocument/completion/completionItemKind/valueSet");
    let is_quoted = snapshot.lines(file)?.text[found.range].starts_with("_'");
    let item = |(rank, it): (usize, Completion)| {
        let snippet = it.snippet.filter(|_| takes_snippets);
        // Without a filter text, Neovim keeps every item whatever has been typed.
        let filter = if is_quoted {
            format!("_'{}'", it.label)
        } else {
            it.filter.unwrap_or_else(|| it.label.clone())
        };
        CompletionItem {
            filter_text: Some(filter),
            label: it.label,
            kind: Some(item_kind(it.kind, takes_any_kind)),
            detail: it.detail,
            documentation: it.documentation.map(|it| documentation(it, takes_markdown)),
            sort_text: Some(format!("{rank:04}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, snippet.unwrap_or(it.text)).into()),
            ..Default::default()
        }
    };
    // An item loses its `()` once its whole name is typed, so the client must ask again.
    let has_empty_call = found.items.iter().any(|it| it.text.ends_with("()"));
    let items = found.items.into_iter().enumerate().map(item).collect();
    Ok(Some(
        CompletionList {
            is_incomplete: found.is_incomplete || has_empty_call,
            items,
        }
        .into(),
    ))
}

/// A client that lists no kinds knows only those of the protocol's first version.
fn item_kind(kind: CompletionKind, takes_any_kind: bool) -> CompletionItemKind {
    match kind {
        CompletionKind::Variable => CompletionItemKind::VARIABLE,
        CompletionKind::Property => CompletionItemKind::FIELD,
        CompletionKind::Operation => CompletionItemKind::METHOD,
        CompletionKind::Class => CompletionItemKind::CLASS,
        CompletionKind::Enum => CompletionItemKind::ENUM,
        CompletionKind::Literal | CompletionKind::State if takes_any_kind => {
            CompletionItemKind::ENUM_MEMBER
        }
        CompletionKind::Literal | CompletionKind::State => CompletionItemKind::VALUE,
        CompletionKind::Association => CompletionItemKind::REFERENCE,
        CompletionKind::Package => CompletionItemKind::MODULE,
        CompletionKind::File => CompletionItemKind::FILE,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
    }
}

/// A user's text is sent as plain text, so that nothing in it is taken for markup.
fn documentation(documentation: ocl_ide::Documentation, takes_markdown: bool) -> Documentation {
    match documentation {
        ocl_ide::Documentation::Markdown(value) if takes_markdown => {
            Documentation::MarkupContent(MarkupContent {
                kind: MarkupKind::Markdown,
                value,
            })
        }
        ocl_ide::Documentation::Text(value) if takes_markdown => {
            Documentation::MarkupContent(MarkupContent {
                kind: MarkupKind::PlainText,
                value,
            })
        }
        ocl_ide::Documentation::Markdown(text) | ocl_ide::Documentation::Text(text) => {
            Documentation::String(text)
        }
    }
}

pub(in crate::server) fn signature_help(
    snapshot: &Snapshot,
    params: SignatureHelpParams,
) -> Reply<Option<SignatureHelp>> {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    let help = snapshot
        .analysis
        .signature_help(file, offset)?
        .ok_or(Failure::Nothing)?;
    Ok(Some(SignatureHelp {
        signatures: help
            .signatures
            .into_iter()
            .map(|it| signature(snapshot, it))
            .collect(),
        active_signature: Some(help.active_signature as u32),
        active_parameter: Some(help.active_parameter as u32),
    }))
}

fn signature(snapshot: &Snapshot, signature: Signature) -> SignatureInformation {
    const INFORMATION: &str = "/textDocument/signatureHelp/signatureInformation";
    let config = &snapshot.config;
    let label = signature.label;
    let takes_markdown = config.prefers_markdown(&format!("{INFORMATION}/documentationFormat"));
    // Clients count offsets in a label in different units, which agree on ASCII.
    let takes_offsets = config.supports(&format!(
        "{INFORMATION}/parameterInformation/labelOffsetSupport"
    )) && label.is_ascii();
    let parameters = signature
        .parameters
        .into_iter()
        .map(|range| ParameterInformation {
            label: match takes_offsets {
                true => ParameterLabel::LabelOffsets([range.start as u32, range.end as u32]),
                false => ParameterLabel::Simple(label[range].to_owned()),
            },
            documentation: None,
        });
    SignatureInformation {
        parameters: Some(parameters.collect()),
        documentation: signature
            .documentation
            .map(|it| documentation(it, takes_markdown)),
        active_parameter: None,
        label,
    }
}
