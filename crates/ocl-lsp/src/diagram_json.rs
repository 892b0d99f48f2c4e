//! A diagram as JSON, for the command line and the editors alike.

use ocl_ide::Destination;
use ocl_ide::diagram::{Diagram, DiagramKind, Edge, EdgeKind, End, Member, Node};
use serde_json::{Value, json};

/// Writes a place as its reader counts lines and names files. It gives null for one that it cannot name.
type Locate<'a> = &'a dyn Fn(Destination) -> Value;

/// `total` is the size of the diagram before it was narrowed to what lies `around` one node.
pub(crate) fn to_json(
    diagram: &Diagram,
    total: usize,
    around: Option<&str>,
    locate: Locate<'_>,
) -> Value {
    let kind = match diagram.kind {
        DiagramKind::Classes => "classes",
        DiagramKind::Objects => "objects",
    };
    json!({
        "kind": kind,
        "nodes": Value::from_iter(diagram.nodes.iter().map(|it| node(it, locate))),
        "edges": Value::from_iter(diagram.edges.iter().map(|it| edge(it, locate))),
        "total": total,
        "around": around,
        "problems": diagram.problems,
    })
}

fn node(node: &Node, locate: Locate<'_>) -> Value {
    let violations = node
        .violations
        .iter()
        .map(|it| json!({"message": it.message, "place": it.place.map(locate)}));
    json!({
        "id": node.id,
        "kind": node.kind.name(),
        "name": node.name,
        "class": node.class,
        "abstract": node.is_abstract,
        "attributes": Value::from_iter(node.attributes.iter().map(|it| member(it, locate))),
        "operations": Value::from_iter(node.operations.iter().map(|it| member(it, locate))),
        "violations": Value::from_iter(violations),
        "place": node.place.map(locate),
    })
}

fn member(member: &Member, locate: Locate<'_>) -> Value {
    json!({
        "name": member.name,
        "text": member.text,
        "static": member.is_static,
        "place": member.place.map(locate),
    })
}

fn edge(edge: &Edge, locate: Locate<'_>) -> Value {
    let kind = match edge.kind {
        EdgeKind::Association => "association",
        EdgeKind::Inheritance => "inheritance",
        EdgeKind::Attachment => "attachment",
    };
    json!({
        "id": edge.id,
        "kind": kind,
        "name": edge.name,
        "from": end(&edge.from, locate),
        "to": end(&edge.to, locate),
        "class": edge.class,
        "place": edge.place.map(locate),
    })
}

fn end(end: &End, locate: Locate<'_>) -> Value {
    json!({
        "node": end.node,
        "role": end.role,
        "multiplicity": end.multiplicity,
        "whole": end.is_whole,
        "aggregate": end.is_aggregate,
        "arrow": end.has_arrow,
        "place": end.place.map(locate),
    })
}
