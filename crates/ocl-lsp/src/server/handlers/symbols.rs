//! A document's outline, and the search for a declaration by name.
#![expect(
    deprecated,
    reason = "the protocol's structs have a deprecated field, which must be filled"
)]

use std::collections::VecDeque;

use ocl_ide::{File, OutlineItem, SymbolKind as Kind, WorkspaceSymbol};
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, SymbolInformation, SymbolKind,
    WorkspaceSymbolParams,
};

use crate::server::snapshot::{Reply, Snapshot};

/// Where a client lists the kinds that it knows, for each request.
pub(super) const DOCUMENT_KINDS: &str = "/textDocument/documentSymbol/symbolKind/valueSet";
const WORKSPACE_KINDS: &str = "/workspace/symbol/symbolKind/valueSet";

pub(in crate::server) fn of_document(
    snapshot: &Snapshot,
    params: DocumentSymbolParams,
) -> Reply<Option<DocumentSymbolResponse>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let items = snapshot.analysis.outline(file)?;
    if snapshot
        .config
        .supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    {
        return Ok(Some(nested(snapshot, file, items)?.into()));
    }
    let flat = items.iter().map(|item| {
        information(
            snapshot,
            WorkspaceSymbol::new(file, item, &items),
            DOCUMENT_KINDS,
        )
    });
    Ok(Some(flat.collect::<Reply<Vec<_>>>()?.into()))
}

pub(in crate::server) fn of_workspace(
    snapshot: &Snapshot,
    params: WorkspaceSymbolParams,
) -> Reply<Option<Vec<SymbolInformation>>> {
    let symbols = snapshot
        .analysis
        .workspace_symbols(&params.query, &snapshot.open_files())?;
    symbols
        .into_iter()
        .map(|symbol| information(snapshot, symbol, WORKSPACE_KINDS).map(Some))
        .collect()
}

/// Builds from the end, where an item's children are complete before it is reached.
fn nested(snapshot: &Snapshot, file: File, items: Vec<OutlineItem>) -> Reply<Vec<DocumentSymbol>> {
    let top = items.len();
    let mut children = vec![VecDeque::new(); top + 1];
    for (index, item) in items.into_iter().enumerate().rev() {
        let symbol = DocumentSymbol {
            name: item.name,
            detail: item.detail,
            kind: symbol_kind(snapshot, item.kind, DOCUMENT_KINDS),
            tags: None,
            deprecated: None,
            range: snapshot.range(file, item.whole)?,
            selection_range: snapshot.range(file, item.range)?,
            children: Some(std::mem::take(&mut children[index]).into()),
        };
        children[item.parent.unwrap_or(top)].push_front(symbol);
    }
    Ok(children.swap_remove(top).into())
}

fn information(
    snapshot: &Snapshot,
    symbol: WorkspaceSymbol,
    kinds: &str,
) -> Reply<SymbolInformation> {
    Ok(SymbolInformation {
        name: symbol.name,
        kind: symbol_kind(snapshot, symbol.kind, kinds),
        tags: None,
        deprecated: None,
        location: snapshot.location(symbol.file, symbol.range)?,
        container_name: symbol.container,
    })
}

/// A client that lists no kinds knows only those of the protocol's first version.
pub(super) fn symbol_kind(snapshot: &Snapshot, kind: Kind, kinds: &str) -> SymbolKind {
    let newer = |newer, older| {
        if snapshot.config.supports(kinds) {
            newer
        } else {
            older
        }
    };
    match kind {
        Kind::Package => SymbolKind::PACKAGE,
        Kind::Context => SymbolKind::NAMESPACE,
        Kind::Class => SymbolKind::CLASS,
        Kind::Interface => SymbolKind::INTERFACE,
        Kind::DataType => newer(SymbolKind::STRUCT, SymbolKind::CLASS),
        Kind::Enum => SymbolKind::ENUM,
        Kind::Signal => newer(SymbolKind::EVENT, SymbolKind::CLASS),
        Kind::Association => newer(SymbolKind::OBJECT, SymbolKind::CLASS),
        Kind::Literal | Kind::State => newer(SymbolKind::ENUM_MEMBER, SymbolKind::CONSTANT),
        Kind::Property => SymbolKind::PROPERTY,
        Kind::Operation => SymbolKind::METHOD,
        Kind::Constraint => SymbolKind::BOOLEAN,
    }
}
