//! Mermaid's class diagram, which stands in for the object diagram that Mermaid lacks.

use std::fmt::{Formatter, Result};

use super::Aliases;
use crate::features::diagram::data::{Diagram, Edge, Member, Node};

pub(super) fn write(out: &mut Formatter<'_>, diagram: &Diagram, aliases: &Aliases<'_>) -> Result {
    writeln!(out, "classDiagram")?;
    if diagram.nodes.is_empty() {
        // Mermaid refuses a diagram with nothing in it.
        writeln!(out, r#"  note "empty""#)?;
    }

    for node in &diagram.nodes {
        write_node(out, node, aliases.of(&node.id))?;
    }
    for edge in &diagram.edges {
        write_edge(out, edge, diagram, aliases)?;
    }
    Ok(())
}

fn write_node(out: &mut Formatter<'_>, node: &Node, alias: &str) -> Result {
    let title = node.title();
    write!(out, "  class {alias}")?;
    if title.trim().is_empty() {
        write!(out, r##"["#160;"]"##)?;
    } else if title != alias {
        write!(out, r#"["{}"]"#, escape(&title, ":"))?;
    }

    let mut lines = Vec::new();
    let keyword = node
        .kind
        .keyword()
        .or(node.is_abstract.then_some("abstract"));
    lines.extend(keyword.map(|it| format!("<<{it}>>")));
    lines.extend(node.attributes.iter().map(attribute));
    lines.extend(node.operations.iter().map(operation));
    if lines.is_empty() {
        writeln!(out)?;
    } else {
        writeln!(out, " {{\n    {}\n  }}", lines.join("\n    "))?;
    }

    if !node.violations.is_empty() {
        writeln!(out, "  style {alias} stroke:#c00,stroke-width:3px")?;
    }
    for violation in &node.violations {
        writeln!(
            out,
            r#"  note for {alias} "{}""#,
            escape(&violation.caption(), ":()")
        )?;
    }
    Ok(())
}

/// A parenthesis would make an operation of it.
fn attribute(member: &Member) -> String {
    escape(&member.text, ":") + static_mark(member)
}

/// Mermaid puts the colon before the result itself.
fn operation(member: &Member) -> String {
    let rest = member.text.strip_prefix(&member.name).unwrap_or_default();
    let (parameters, result) = split_signature(rest);
    let name = escape(&member.name, "");
    let text = format!(
        "{name}({}) {}",
        escape(parameters, ":"),
        escape(result, ":")
    );
    text.trim_end().to_owned() + static_mark(member)
}

/// `(parameters) : result`, where a parameter's type may have parentheses of its own.
fn split_signature(text: &str) -> (&str, &str) {
    let inner = text.strip_prefix('(').unwrap_or(text);
    let mut depth = 0;
    for (index, letter) in inner.char_indices() {
        match letter {
            '(' => depth += 1,
            ')' if depth == 0 => {
                return (
                    &inner[..index],
                    inner[index + 1..].trim_start_matches([' ', ':']),
                );
            }
            ')' => depth -= 1,
            _ => {}
        }
    }
    (inner, "")
}

fn static_mark(member: &Member) -> &'static str {
    if member.is_static { "$" } else { "" }
}

fn write_edge(
    out: &mut Formatter<'_>,
    edge: &Edge,
    diagram: &Diagram,
    aliases: &Aliases<'_>,
) -> Result {
    let [top, bottom] = edge.downwards().map(|end| aliases.of(&end.node));
    let line = super::spelt_line(edge, aliases, |role| escape(role, ""));
    write!(out, "  {line}")?;

    // A line cannot end on a line, so an association class gives its name, and is tied to both ends.
    let class = edge
        .class
        .as_ref()
        .and_then(|id| diagram.nodes.iter().find(|it| it.id == *id));
    if let Some(name) = edge.name.as_ref().or(class.map(|it| &it.name)) {
        write!(out, " : {}", escape(name, ""))?;
    }
    writeln!(out)?;

    if let Some(class) = class {
        let class = aliases.of(&class.id);
        writeln!(out, "  {top} .. {class}")?;
        if top != bottom {
            writeln!(out, "  {class} .. {bottom}")?;
        }
    }
    Ok(())
}

/// `harmless` are the marks that may stand at this place, beside those that may stand anywhere.
fn escape(text: &str, harmless: &str) -> String {
    let harmless = format!("{harmless}.,='/?");
    let escaped = super::escape(text, &harmless, |letter| format!("#{};", u32::from(letter)));
    // Mermaid takes any line with `direction LR` in it for that statement, and mends a line with
    // `style` or `classDef` in it as if it held a colour.
    escaped
        .replace("direction ", "direction#32;")
        .replace("style", "styl#101;")
        .replace("classDef", "classDe#102;")
}
