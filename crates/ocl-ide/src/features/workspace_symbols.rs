//! Finds declarations and named constraints anywhere in the workspace.

use ocl_syntax::TextRange;
use ocl_workspace::{Database, File};

use crate::features::outline::{OutlineItem, SymbolKind, outline};
use crate::support::search::{skim, workspace_with};

const MAX_RESULTS: usize = 256;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct WorkspaceSymbol {
    pub name: String,
    pub kind: SymbolKind,
    pub container: Option<String>,
    pub file: File,
    pub range: TextRange,
}

impl WorkspaceSymbol {
    pub fn new(file: File, item: &OutlineItem, outline: &[OutlineItem]) -> WorkspaceSymbol {
        let container = item
            .parent
            .and_then(|parent| outline.get(parent))
            .map(|parent| parent.name.clone());
        WorkspaceSymbol {
            name: item.name.clone(),
            kind: item.kind,
            container,
            file,
            range: item.range,
        }
    }
}

/// How well a name fits a query, best first. Case never counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    Start,
    Part,
    Scattered,
}

/// The best fits first. `Class::name` limits the search to containers that fit `Class`.
pub(crate) fn workspace_symbols(db: &Database, query: &str, open: &[File]) -> Vec<WorkspaceSymbol> {
    let query = query.trim().to_lowercase();
    let (container, query) = query.rsplit_once("::").unwrap_or(("", &query));
    let container = container.rsplit("::").next().unwrap_or_default();
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let first_word = query.split(is_separator).next().unwrap_or_default();
    let files = workspace_with(db, open.iter().copied());
    let has_word = |text: &str| {
        text.split(is_separator)
            .any(|it| has_letters(it, first_word))
    };

    let mut found = Vec::new();
    for file in skim(db, &files, |_, _, text| has_word(text)) {
        let items = outline(db, file);
        for item in &items {
            if !item.declares_name || !has_letters(&item.name, query) {
                continue;
            }

            let symbol = WorkspaceSymbol::new(file, item, &items);
            if has_letters(symbol.container.as_deref().unwrap_or_default(), container) {
                found.push((fit(&item.name, query), symbol));
            }
        }
        // No later file can fit an empty query better.
        if query.is_empty() && found.len() >= MAX_RESULTS {
            break;
        }
    }

    if !query.is_empty() {
        found.sort_by_key(|(fit, symbol)| (*fit, symbol.name.len()));
    }
    found.truncate(MAX_RESULTS);
    found.into_iter().map(|(_, symbol)| symbol).collect()
}

/// Whether the query's letters appear in the name, in their order.
fn has_letters(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query
        .chars()
        .all(|wanted| letters.any(|letter| letter == wanted))
}

fn fit(name: &str, query: &str) -> Fit {
    match name.to_lowercase().find(query) {
        Some(0) if name.len() == query.len() => Fit::Whole,
        Some(0) => Fit::Start,
        Some(_) => Fit::Part,
        None => Fit::Scattered,
    }
}
