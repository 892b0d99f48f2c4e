//! PlantUML's class and object diagrams.

use std::fmt::{Formatter, Result};

use super::Aliases;
use crate::features::diagram::data::{Diagram, Edge, Member, Node, NodeKind, leg_id};

pub(super) fn write(out: &mut Formatter<'_>, diagram: &Diagram, aliases: &Aliases<'_>) -> Result {
    writeln!(out, "@startuml")?;
    writeln!(out, "hide circle")?;
    writeln!(out, "hide empty members")?;
    writeln!(out, "skinparam nodesep 70")?;

    for node in &diagram.nodes {
        write_node(out, node, aliases.of(&node.id))?;
    }
    for edge in &diagram.edges {
        write_edge(out, edge, diagram, aliases)?;
    }
    writeln!(out, "@enduml")
}

fn write_node(out: &mut Formatter<'_>, node: &Node, alias: &str) -> Result {
    if node.is_diamond() {
        return writeln!(out, "diamond {alias}");
    }

    // Older versions have no diamond among `object`s, so an object is a class with an underlined name.
    let keyword = match node.kind {
        NodeKind::Interface => "interface",
        NodeKind::Enumeration => "enum",
        _ if node.is_abstract => "abstract class",
        _ => "class",
    };
    let title = escape(&node.title());
    if node.kind == NodeKind::Object {
        write!(out, r#"{keyword} "__{title}__" as {alias}"#)?;
    } else if title == alias {
        write!(out, "{keyword} {alias}")?;
    } else if title.is_empty() || title.ends_with('>') {
        // Without the space, an escape at the end would be read as type parameters.
        write!(out, r#"{keyword} "{title} " as {alias}"#)?;
    } else {
        write!(out, r#"{keyword} "{title}" as {alias}"#)?;
    }

    if let Some(keyword) = node.kind.keyword() {
        write!(out, " <<{keyword}>>")?;
    }
    if !node.violations.is_empty() {
        write!(out, " #MistyRose")?;
    }

    writeln!(out, " {{")?;
    for attribute in &node.attributes {
        // A parenthesis would make an operation of it.
        let mark = if attribute.text.contains(['(', ')']) {
            "{field} "
        } else {
            ""
        };
        writeln!(out, "  {mark}{}", member(attribute))?;
    }
    for operation in &node.operations {
        writeln!(out, "  {}", member(operation))?;
    }
    writeln!(out, "}}")?;

    for violation in &node.violations {
        writeln!(
            out,
            "note bottom of {alias} : {}",
            escape(&violation.caption())
        )?;
    }
    Ok(())
}

fn member(member: &Member) -> String {
    let mark = if member.is_static { "{static} " } else { "" };
    format!("{mark}{}", escape(&member.text))
}

fn write_edge(
    out: &mut Formatter<'_>,
    edge: &Edge,
    diagram: &Diagram,
    aliases: &Aliases<'_>,
) -> Result {
    let [top, bottom] = edge.downwards().map(|end| aliases.of(&end.node));
    let line = super::spelt_line(edge, aliases, escape);
    write!(out, "{line}")?;

    if let Some(name) = edge.name.as_deref().or_else(|| diamond_name(edge, diagram)) {
        write!(out, " : {}", escape(name))?;
    }
    writeln!(out)?;

    // This refers to the latest line between the two.
    if let Some(class) = &edge.class {
        writeln!(out, "({top}, {bottom}) .. {}", aliases.of(class))?;
    }
    Ok(())
}

/// A diamond shows no name, so its first line carries it.
fn diamond_name<'a>(edge: &Edge, diagram: &'a Diagram) -> Option<&'a str> {
    if edge.id != leg_id(&edge.from.node, 0) {
        return None;
    }

    let diamond = diagram.nodes.iter().find(|it| it.id == edge.from.node)?;
    Some(diamond.name.as_str()).filter(|name| !name.is_empty())
}

fn escape(text: &str) -> String {
    let encode = |letter| format!("<U+{:04X}>", u32::from(letter));
    let escaped = super::escape(text, ".,:()='/?", encode);

    // `/'` opens a comment, and so does a quote at the start of a line, where `=` makes a heading.
    let escaped = escaped.replace("/'", "/<U+0027>");
    match escaped.trim_start().chars().next() {
        Some(first @ ('\'' | '=')) => escaped.replacen(first, &encode(first), 1),
        _ => escaped,
    }
}
