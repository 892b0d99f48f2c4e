//! What an editor shows beside and around the text: inlay hints, folds and selection ranges.

use ocl_ide::{FoldKind, InlayKind};
use tower_lsp::lsp_types::{
    FoldingRange, FoldingRangeKind, FoldingRangeParams, InlayHint, InlayHintKind, InlayHintParams,
    Position, Range, SelectionRange, SelectionRangeParams,
};

use crate::server::snapshot::{Reply, Snapshot};

pub(in crate::server) fn inlay_hints(
    snapshot: &Snapshot,
    params: InlayHintParams,
) -> Reply<Option<Vec<InlayHint>>> {
    let (file, range) = snapshot.file_range(&params.text_document, params.range)?;
    let mut hints = Vec::new();
    for hint in snapshot.analysis.inlay_hints(file, range)? {
        let label = match (hint.kind, &snapshot.config.settings) {
            (InlayKind::Variable, settings) if settings.variable_type_hints => {
                format!(": {}", hint.text)
            }
            (InlayKind::Chain, settings) if settings.chain_hints => hint.text,
            (InlayKind::Output, _) => format!("→ {}", hint.text),
            _ => continue,
        };
        hints.push(InlayHint {
            position: snapshot.position(file, hint.offset)?,
            label: label.into(),
            kind: (hint.kind != InlayKind::Output).then_some(InlayHintKind::TYPE),
            padding_left: Some(true),
            padding_right: None,
            text_edits: None,
            tooltip: None,
            data: None,
        });
    }
    Ok(Some(hints))
}

/// With no folds the reply is null, which lets an editor fold by indentation.
pub(in crate::server) fn folds(
    snapshot: &Snapshot,
    params: FoldingRangeParams,
) -> Reply<Option<Vec<FoldingRange>>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let mut folds = Vec::new();
    for fold in snapshot.analysis.folds(file)? {
        let Range { start, end } = snapshot.range(file, fold.range)?;
        let kind = match fold.kind {
            FoldKind::Code => None,
            FoldKind::Comment => Some(FoldingRangeKind::Comment),
            FoldKind::Imports => Some(FoldingRangeKind::Imports),
        };
        folds.push(FoldingRange {
            start_line: start.line,
            end_line: end.line,
            kind,
            ..Default::default()
        });
    }
    folds.dedup_by_key(|fold| fold.start_line);
    Ok(Some(folds).filter(|folds| !folds.is_empty()))
}

pub(in crate::server) fn selection_ranges(
    snapshot: &Snapshot,
    params: SelectionRangeParams,
) -> Reply<Option<Vec<SelectionRange>>> {
    // The reply nests, and clients limit how deep JSON may.
    const MAX_STEPS: usize = 60;
    let at = |position: Position| {
        let empty = Range::new(position, position);
        let (file, cursor) = snapshot.file_range(&params.text_document, empty)?;
        let mut outer = None;
        for range in snapshot
            .analysis
            .selection_ranges(file, cursor.start())?
            .into_iter()
            .take(MAX_STEPS)
            .rev()
        {
            outer = Some(SelectionRange {
                range: snapshot.range(file, range)?,
                parent: outer.map(Box::new),
            });
        }
        Ok(outer.unwrap_or(SelectionRange {
            range: empty,
            parent: None,
        }))
    };
    params
        .positions
        .iter()
        .copied()
        .map(at)
        .collect::<Reply<_>>()
        .map(Some)
}
