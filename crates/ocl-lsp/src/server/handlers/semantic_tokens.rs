//! Semantic tokens, in the protocol's relative encoding.

use ocl_ide::{File, TextRange, TokenKind, TokenModifier};
use tower_lsp::lsp_types::{
    SemanticToken, SemanticTokens, SemanticTokensFullOptions, SemanticTokensLegend,
    SemanticTokensOptions, SemanticTokensParams, SemanticTokensRangeParams,
    SemanticTokensRangeResult, SemanticTokensResult, SemanticTokensServerCapabilities,
};

use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn capability() -> SemanticTokensServerCapabilities {
    let legend = SemanticTokensLegend {
        token_types: TokenKind::NAMES.iter().map(|&name| name.into()).collect(),
        token_modifiers: TokenModifier::NAMES
            .iter()
            .map(|&name| name.into())
            .collect(),
    };
    let full = Some(SemanticTokensFullOptions::Bool(true));
    SemanticTokensOptions {
        legend,
        range: Some(true),
        full,
        ..Default::default()
    }
    .into()
}

pub(in crate::server) fn full(
    snapshot: &Snapshot,
    params: SemanticTokensParams,
) -> Reply<Option<SemanticTokensResult>> {
    Ok(Some(
        encode(snapshot, snapshot.file(&params.text_document.uri)?, None)?.into(),
    ))
}

pub(in crate::server) fn range(
    snapshot: &Snapshot,
    params: SemanticTokensRangeParams,
) -> Reply<Option<SemanticTokensRangeResult>> {
    let (file, range) = snapshot.file_range(&params.text_document, params.range)?;
    Ok(Some(encode(snapshot, file, Some(range))?.into()))
}

fn encode(snapshot: &Snapshot, file: File, range: Option<TextRange>) -> Reply<SemanticTokens> {
    let lines = snapshot.lines(file)?;
    let columns = snapshot.config.columns;
    let mut data = Vec::new();
    let mut last_line = 0;
    let mut last_start = 0;

    for token in snapshot.analysis.semantic_tokens(file, range)? {
        let first = lines.line_column(token.range.start(), columns);
        let last = lines.line_column(token.range.end(), columns);

        // Few clients take a token that spans lines.
        for line in first.0..=last.0 {
            let start = if line == first.0 { first.1 } else { 0 };
            let end = if line == last.0 {
                last.1
            } else {
                lines.line_column(lines.line(line).end(), columns).1
            };
            if end <= start {
                continue;
            }

            data.push(SemanticToken {
                delta_line: line - last_line,
                delta_start: if line == last_line {
                    start - last_start
                } else {
                    start
                },
                length: end - start,
                token_type: token.kind as u32,
                token_modifiers_bitset: token.modifiers,
            });
            last_line = line;
            last_start = start;
        }
    }
    Ok(SemanticTokens {
        result_id: None,
        data,
    })
}
