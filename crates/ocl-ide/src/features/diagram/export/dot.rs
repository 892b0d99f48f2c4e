//! Graphviz's DOT.

use std::fmt::{Formatter, Result};

use super::Aliases;
use crate::features::diagram::data::{Diagram, Edge, EdgeKind, End, Member, Node, NodeKind};

const PREAMBLE: &str = r#"digraph {
  graph [nodesep=1.1, ranksep=0.9, pad=0.4]
  node [shape=plain, fontname=Helvetica, fontsize=11]
  edge [dir=both, arrowhead=none, arrowtail=none, fontname=Helvetica, fontsize=10]"#;

pub(super) fn write(out: &mut Formatter<'_>, diagram: &Diagram, aliases: &Aliases<'_>) -> Result {
    writeln!(out, "{PREAMBLE}")?;
    for node in &diagram.nodes {
        write_node(out, node, aliases.of(&node.id))?;
    }
    for (edge, number) in diagram.edges.iter().zip(1..) {
        write_edge(out, edge, number, aliases)?;
    }
    writeln!(out, "}}")
}

fn write_node(out: &mut Formatter<'_>, node: &Node, alias: &str) -> Result {
    // Graphviz refuses markup around nothing.
    let mut title = format!(" {} ", escape(&node.title()));
    if node.is_diamond() {
        let shape = r#"shape=diamond, width=0.35, height=0.35, label="""#;
        return writeln!(out, "  {alias} [{shape}, xlabel=<{title}>]");
    }

    title = format!("<b>{title}</b>");
    if node.kind == NodeKind::Object {
        title = format!("<u>{title}</u>");
    } else if node.is_abstract {
        title = format!("<i>{title}</i>");
    }
    if let Some(keyword) = node.kind.keyword() {
        title = format!("«{keyword}»<br/>{title}");
    }

    let colour = if node.violations.is_empty() {
        "black"
    } else {
        "red3"
    };
    let table =
        format!(r#"border="0" cellborder="1" cellspacing="0" cellpadding="4" color="{colour}""#);
    writeln!(out, "  {alias} [label=<<table {table}>")?;
    writeln!(out, r#"    <tr><td bgcolor="gray94">{title}</td></tr>"#)?;

    write_compartment(out, node.attributes.iter().map(member))?;
    write_compartment(out, node.operations.iter().map(member))?;
    let reasons = node.violations.iter().map(|it| escape(&it.caption()));
    write_compartment(
        out,
        reasons.map(|it| format!(r#"<font color="red3">{it}</font>"#)),
    )?;
    writeln!(out, "  </table>>]")
}

fn member(member: &Member) -> String {
    if member.is_static {
        format!("<u>{}</u>", escape(&member.text))
    } else {
        escape(&member.text)
    }
}

fn write_compartment(out: &mut Formatter<'_>, lines: impl Iterator<Item = String>) -> Result {
    let text = lines.collect::<Vec<_>>().join("<br/>");
    if text.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        r#"    <tr><td align="left" balign="left">{text}</td></tr>"#
    )
}

fn write_edge(
    out: &mut Formatter<'_>,
    edge: &Edge,
    number: usize,
    aliases: &Aliases<'_>,
) -> Result {
    let [upper, lower] = edge.downwards();
    let top = aliases.of(&upper.node);
    let bottom = aliases.of(&lower.node);
    let mut tail = end_attributes(upper, "tail");
    let head = end_attributes(lower, "head");

    match edge.kind {
        EdgeKind::Inheritance => tail.push("arrowtail=empty".to_owned()),
        EdgeKind::Attachment => tail.push("style=dashed".to_owned()),
        EdgeKind::Association => {}
    }
    if let Some(name) = &edge.name {
        tail.push(format!("label=<<i> {} </i>>", escape(name)));
    }

    let Some(class) = &edge.class else {
        return writeln!(
            out,
            "  {top} -> {bottom} [{}]",
            [tail, head].concat().join(", ")
        );
    };

    // An edge cannot end on an edge, so the association passes through a point.
    let point = format!("p{number}");
    writeln!(out, "  {point} [shape=point, width=0.02]")?;
    writeln!(out, "  {top} -> {point} [{}]", tail.join(", "))?;
    writeln!(out, "  {point} -> {bottom} [{}]", head.join(", "))?;
    writeln!(out, "  {point} -> {} [style=dashed]", aliases.of(class))
}

/// `side` is `head` or `tail`.
fn end_attributes(end: &End, side: &str) -> Vec<String> {
    let mut attributes = Vec::new();
    if end.is_whole {
        attributes.push(format!("arrow{side}=diamond"));
    } else if end.is_aggregate {
        attributes.push(format!("arrow{side}=odiamond"));
    } else if end.has_arrow {
        attributes.push(format!("arrow{side}=vee"));
    }

    // Graphviz sets the label flush against its line, unless it has spaces around it.
    let lines: Vec<String> = end
        .lines()
        .map(|it| format!("  {}  ", escape(it)))
        .collect();
    if !lines.is_empty() {
        attributes.push(format!("{side}label=<{}>", lines.join("<br/>")));
    }
    attributes
}

/// For an HTML-like label, in which a backslash still starts an escape.
fn escape(text: &str) -> String {
    super::escape(text, "", |letter| match letter {
        '&' | '<' | '>' | '"' | '[' | ']' => format!("&#{};", u32::from(letter)),
        '\\' => r"\\".to_owned(),
        _ => letter.to_string(),
    })
}
