//! Refuses, before it is parsed, XML that would take too much time, memory or stack.

use ocl_syntax::{Problem, ProblemKind, TextRange};
use rustc_hash::FxHashMap;

use super::scan::{self, Tag};

/// A larger instance file can only be streamed.
pub(super) const MAX_TREE_SIZE: usize = 64 << 20;
const MAX_DEPTH: usize = 256;
const MAX_ATTRIBUTES: usize = 1024;
pub(super) const MAX_NAMESPACES: usize = 256;
const MAX_ENTITIES: usize = 256;
const MAX_EXPANSION: usize = 16 << 20;

pub(super) fn check(text: &str, entities: &[(&str, &str)]) -> Result<(), Problem> {
    if text.len() > MAX_TREE_SIZE {
        let excess = format!("the text has more than {} MB", MAX_TREE_SIZE >> 20);
        return Err(exceeded(TextRange::default(), &excess));
    }
    check_entities(text, entities)?;

    // For each open element, how many namespace declarations are in force.
    let mut open: Vec<usize> = Vec::new();
    for tag in scan::tags(text) {
        if tag.is_end() {
            open.pop();
            continue;
        }
        let namespaces = open.last().copied().unwrap_or(0) + declared_namespaces(tag);
        let excess = if open.len() >= MAX_DEPTH {
            format!("elements nest more than {MAX_DEPTH} deep")
        } else if namespaces > MAX_NAMESPACES {
            format!("more than {MAX_NAMESPACES} namespaces are in force")
        } else if tag.text.len() > MAX_ATTRIBUTES && tag.attributes().nth(MAX_ATTRIBUTES).is_some()
        {
            format!("the element has more than {MAX_ATTRIBUTES} attributes")
        } else {
            if !tag.is_empty_element() {
                open.push(namespaces);
            }
            continue;
        };
        return Err(exceeded(tag.name_range(), &excess));
    }
    Ok(())
}

fn declared_namespaces(tag: Tag) -> usize {
    if !tag.text.contains("xmlns") {
        return 0;
    }
    tag.attributes()
        .filter(|attribute| attribute.declared_prefix().is_some())
        .count()
}

pub(super) fn check_entities(text: &str, entities: &[(&str, &str)]) -> Result<(), Problem> {
    if entities.is_empty() {
        return Ok(());
    }
    let doctype = text
        .find("<!DOCTYPE")
        .map(|at| super::span(at..at + "<!DOCTYPE".len()))
        .unwrap_or_default();
    if entities.len() > MAX_ENTITIES {
        return Err(exceeded(
            doctype,
            &format!("the DOCTYPE defines more than {MAX_ENTITIES} entities"),
        ));
    }
    // Elements inside entities would escape the other limits.
    if entities.iter().any(|(_, value)| value.contains('<')) {
        return Err(exceeded(
            doctype,
            "the DOCTYPE defines an entity that holds markup",
        ));
    }
    let mut sizes = FxHashMap::default();
    for &(name, value) in entities {
        if let Some(later) = references(value).find(|name| !sizes.contains_key(name)) {
            return Err(exceeded(
                doctype,
                &format!("the entity `{name}` uses `{later}` before it is defined"),
            ));
        }
        let size = value.len().saturating_add(expansion(value, &sizes));
        sizes.insert(name, size.max(sizes.get(name).copied().unwrap_or(0)));
    }
    if expansion(text, &sizes) > MAX_EXPANSION {
        return Err(exceeded(
            doctype,
            &format!("entities expand to more than {} MB", MAX_EXPANSION >> 20),
        ));
    }
    Ok(())
}

/// The names of the entities that a text uses, other than XML's own.
fn references(text: &str) -> impl Iterator<Item = &str> {
    let names = text
        .split('&')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(';')?.0));
    names.filter(|name| super::text::character(name).is_none())
}

fn expansion(text: &str, sizes: &FxHashMap<&str, usize>) -> usize {
    references(text)
        .filter_map(|name| sizes.get(name))
        .fold(0, |sum, &size| sum.saturating_add(size))
}

pub(super) fn exceeded(range: TextRange, excess: &str) -> Problem {
    Problem::new(
        ProblemKind::LimitExceeded,
        range,
        format!("{excess}, so the file is not read"),
    )
}
