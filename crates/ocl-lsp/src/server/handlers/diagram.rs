//! `ocl/diagram`: the classes that a file sees, or the objects of a snapshot.

use ocl_ide::Destination;
use ocl_ide::diagram::{Diagram, DiagramKind, Focus, Neighbourhood, Notation};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc;
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier, TextDocumentPositionParams};

use crate::diagram_json::to_json;
use crate::server::backend::Backend;
use crate::server::snapshot::{Reply, Snapshot};

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::server) struct DiagramParams {
    text_document: TextDocumentIdentifier,
    /// The cursor. What it is in becomes the centre of a diagram that is cut down.
    position: Option<Position>,
    /// A script to draw in place of the file, which gives it its model and invariants.
    script: Option<String>,
    /// The most classes or objects to send. A diagram that has more is cut down.
    limit: Option<usize>,
    depth: Option<usize>,
    /// The centre, unless the cursor gives another.
    around: Option<String>,
    /// Nodes that stay for as long as the centre is `around`.
    #[serde(default)]
    keep: Vec<String>,
    format: Option<Format>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Format {
    Mermaid,
    Plantuml,
    Dot,
}

impl Backend {
    pub(in crate::server) async fn diagram(
        &self,
        params: DiagramParams,
    ) -> jsonrpc::Result<Option<Value>> {
        self.0.read(params, diagram).await
    }
}

fn diagram(snapshot: &Snapshot, params: DiagramParams) -> Reply<Option<Value>> {
    let file = snapshot.file(&params.text_document.uri)?;
    let mut cursor = None;
    if let Some(position) = params.position {
        let place = TextDocumentPositionParams::new(params.text_document.clone(), position);
        cursor = Some(snapshot.file_offset(&place)?.1);
    }

    let analysis = &snapshot.analysis;
    let mut diagram = match &params.script {
        Some(script) => analysis.script_diagram(script, file)?,
        None => analysis.diagram(file)?,
    };
    let focus = match cursor {
        Some(offset) if diagram.kind == DiagramKind::Objects => diagram.object_at(offset),
        Some(offset) => analysis.diagram_focus(file, offset)?,
        None => Focus::default(),
    };

    let total = diagram.size();
    let around = cut_down(&mut diagram, &params, &focus);

    let locate = |place: Destination| json!(snapshot.location(place.file, place.name).ok());
    let mut reply = to_json(&diagram, total, around.as_deref(), &locate);
    reply["focus"] = json!({"nodes": focus.nodes, "edges": focus.edges, "members": focus.members});
    if let Some(format) = params.format {
        let notation = match format {
            Format::Mermaid => Notation::Mermaid,
            Format::Plantuml => Notation::PlantUml,
            Format::Dot => Notation::Dot,
        };
        reply["text"] = diagram.written_in(notation).to_string().into();
    }
    Ok(Some(reply))
}

/// Returns the centre, if the diagram was too large.
fn cut_down(diagram: &mut Diagram, params: &DiagramParams, focus: &Focus) -> Option<String> {
    let limit = params.limit.filter(|&limit| diagram.size() > limit)?;
    let mut wishes = focus.context.iter().chain(&params.around);
    let centre = match wishes.find_map(|name| diagram.id_of(name).ok()) {
        Some(centre) => centre,
        None => diagram.natural_centre()?.to_owned(),
    };

    let mut kept = focus.nodes.clone();
    if params.around.as_ref() == Some(&centre) {
        kept.extend_from_slice(&params.keep);
    }

    diagram.narrow(Neighbourhood {
        centre: &centre,
        depth: params.depth.unwrap_or(1),
        limit,
        kept: &kept,
    });
    Some(centre)
}
