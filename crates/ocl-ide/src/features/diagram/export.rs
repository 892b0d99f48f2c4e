//! Writes a diagram in the language of a drawing tool.

mod dot;
mod mermaid;
mod plantuml;

use std::fmt::{self, Display};

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Diagram, Edge, EdgeKind, End};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Mermaid,
    PlantUml,
    Dot,
}

impl Diagram {
    pub fn written_in(&self, notation: Notation) -> impl Display {
        fmt::from_fn(move |out| {
            let aliases = Aliases::new(self);
            match notation {
                Notation::Mermaid => mermaid::write(out, self, &aliases),
                Notation::PlantUml => plantuml::write(out, self, &aliases),
                Notation::Dot => dot::write(out, self, &aliases),
            }
        })
    }
}

/// Words that start a statement of PlantUML or DOT, in any case of letters.
const KEYWORDS: &str = "abstract annotation caption center circle class diamond digraph edge end \
    endlegend entity enum footer graph header hide interface left legend namespace newpage node \
    note object package page remove restore right rotate scale set show skin skinparam sprite \
    strict subgraph title together url";

/// For each node, a word that all the tools take for an identifier: its name where that will do.
struct Aliases<'a>(FxHashMap<&'a str, String>);

impl<'a> Aliases<'a> {
    fn new(diagram: &'a Diagram) -> Aliases<'a> {
        let mut taken = FxHashSet::default();
        let mut aliases = FxHashMap::default();

        for (node, number) in diagram.nodes.iter().zip(1..) {
            let alias = if is_safe(&node.name) && taken.insert(&node.name) {
                node.name.clone()
            } else {
                format!("n{number}")
            };
            aliases.insert(node.id.as_str(), alias);
        }
        Aliases(aliases)
    }

    fn of(&self, id: &str) -> &str {
        self.0.get(id).map_or("missing", String::as_str)
    }
}

/// Mermaid's keywords start with a small letter, and so do the numbered aliases.
fn is_safe(name: &str) -> bool {
    let is_keyword = KEYWORDS.split(' ').any(|it| it.eq_ignore_ascii_case(name));
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.chars().all(|it| it.is_ascii_alphanumeric())
        && !is_keyword
}

/// Keeps letters, digits and those of the `harmless` marks that cannot pair up into markup, and
/// hands the other characters to `encode`. The text comes out as one line.
fn escape(text: &str, harmless: &str, encode: fn(char) -> String) -> String {
    let letters: Vec<char> = text.chars().collect();
    let mut escaped = String::new();

    for (index, &letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map(|it| letters[it]);
        let after = letters.get(index + 1).copied();
        let is_in_word = [before, after]
            .iter()
            .all(|it| it.is_some_and(char::is_alphanumeric));
        let is_doubled = before == Some(letter) || after == Some(letter);

        if letter.is_control() || letter.is_whitespace() {
            escaped.push(' ');
        } else if letter.is_alphanumeric()
            || !letter.is_ascii()
            || harmless.contains(letter) && !is_doubled
            || matches!(letter, '_' | '-') && is_in_word
        {
            escaped.push(letter);
        } else {
            escaped += &encode(letter);
        }
    }
    escaped
}

/// A line with its two ends, as both Mermaid and PlantUML spell it.
fn spelt_line(edge: &Edge, aliases: &Aliases<'_>, escape: fn(&str) -> String) -> String {
    let [upper, lower] = edge.downwards();
    format!(
        "{}{} {}{} {}",
        aliases.of(&upper.node),
        quoted_label(upper, escape),
        arrow(edge),
        quoted_label(lower, escape),
        aliases.of(&lower.node)
    )
}

fn arrow(edge: &Edge) -> String {
    let [upper, lower] = edge.downwards();
    let mark = |end: &End, arrowhead| match end {
        End { is_whole: true, .. } => "*",
        End {
            is_aggregate: true, ..
        } => "o",
        End {
            has_arrow: true, ..
        } => arrowhead,
        _ => "",
    };

    match edge.kind {
        EdgeKind::Inheritance => "<|--".to_owned(),
        EdgeKind::Attachment => "..".to_owned(),
        EdgeKind::Association => format!("{}--{}", mark(upper, "<"), mark(lower, ">")),
    }
}

/// An end's role and multiplicity in quotes. A multiplicity needs no escapes.
fn quoted_label(end: &End, escape: fn(&str) -> String) -> String {
    let mut parts = Vec::new();
    parts.extend(end.role.as_deref().map(escape));
    parts.extend(end.multiplicity.clone());
    if parts.is_empty() {
        String::new()
    } else {
        format!(r#" "{}""#, parts.join(" "))
    }
}
