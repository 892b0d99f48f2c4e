//! The type hierarchy. An item is found again by the place of its name.

use ocl_ide::TypeItem;
use tower_lsp::lsp_types::{
    TextDocumentIdentifier, TextDocumentPositionParams, TypeHierarchyItem,
    TypeHierarchyPrepareParams, TypeHierarchySubtypesParams, TypeHierarchySupertypesParams,
};

use super::symbols::{DOCUMENT_KINDS, symbol_kind};
use crate::server::snapshot::{Reply, Snapshot};

type Items = Reply<Option<Vec<TypeHierarchyItem>>>;

pub(in crate::server) fn prepare(snapshot: &Snapshot, params: TypeHierarchyPrepareParams) -> Items {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    items(
        snapshot,
        snapshot
            .analysis
            .class_at(file, offset)?
            .map(|class| vec![class]),
    )
}

pub(in crate::server) fn supertypes(
    snapshot: &Snapshot,
    params: TypeHierarchySupertypesParams,
) -> Items {
    let (file, offset) = snapshot.file_offset(&place(params.item))?;
    items(snapshot, snapshot.analysis.supertypes(file, offset)?)
}

pub(in crate::server) fn subtypes(
    snapshot: &Snapshot,
    params: TypeHierarchySubtypesParams,
) -> Items {
    let (file, offset) = snapshot.file_offset(&place(params.item))?;
    items(
        snapshot,
        snapshot
            .analysis
            .subtypes(file, offset, &snapshot.open_files())?,
    )
}

fn place(item: TypeHierarchyItem) -> TextDocumentPositionParams {
    TextDocumentPositionParams::new(
        TextDocumentIdentifier::new(item.uri),
        item.selection_range.start,
    )
}

fn items(snapshot: &Snapshot, classes: Option<Vec<TypeItem>>) -> Items {
    let item = |TypeItem {
                    name,
                    kind,
                    container,
                    place,
                }| {
        Ok(TypeHierarchyItem {
            name,
            kind: symbol_kind(snapshot, kind, DOCUMENT_KINDS),
            tags: None,
            detail: container,
            uri: snapshot.uri(place.file)?,
            range: snapshot.range(place.file, place.whole)?,
            selection_range: snapshot.range(place.file, place.name)?,
            data: None,
        })
    };
    classes
        .map(|classes| classes.into_iter().map(item).collect())
        .transpose()
}
