//! Going to a definition, or to that of a type.

use ocl_ide::{Destination, File, Jump};
use tower_lsp::lsp_types::{GotoDefinitionParams, GotoDefinitionResponse, LocationLink};

use crate::server::snapshot::{Reply, Snapshot};

type Locations = Reply<Option<GotoDefinitionResponse>>;

pub(in crate::server) fn definition(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Locations {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    let jump = snapshot.analysis.definition(file, offset)?;
    locations(snapshot, file, jump, "/textDocument/definition/linkSupport")
}

pub(in crate::server) fn type_definition(
    snapshot: &Snapshot,
    params: GotoDefinitionParams,
) -> Locations {
    let (file, offset) = snapshot.file_offset(&params.text_document_position_params)?;
    let jump = snapshot.analysis.type_definition(file, offset)?;
    locations(
        snapshot,
        file,
        jump,
        "/textDocument/typeDefinition/linkSupport",
    )
}

fn locations(snapshot: &Snapshot, file: File, jump: Option<Jump>, link_support: &str) -> Locations {
    let Some(Jump { from, to }) = jump else {
        return Ok(None);
    };
    if !snapshot.config.supports(link_support) {
        let locations: Reply<_> = to
            .iter()
            .map(|it| snapshot.location(it.file, it.name))
            .collect();
        return Ok(Some(GotoDefinitionResponse::Array(locations?)));
    }
    let link = |it: &Destination| {
        Ok(LocationLink {
            origin_selection_range: Some(snapshot.range(file, from)?),
            target_uri: snapshot.uri(it.file)?,
            target_range: snapshot.range(it.file, it.whole)?,
            target_selection_range: snapshot.range(it.file, it.name)?,
        })
    };
    Ok(Some(GotoDefinitionResponse::Link(
        to.iter().map(link).collect::<Reply<_>>()?,
    )))
}
