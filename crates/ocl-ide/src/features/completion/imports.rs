//! The paths that can stand between the quotes of an import.

use ocl_model::Format;
use ocl_syntax::{TextRange, TextSize, Token, ast};
use ocl_workspace::{Db, File, files_below, import_path, workspace_root};

use super::{Completion, CompletionKind, Completions, MAX_ITEMS, narrow};
use crate::support::probe::{MARKER, Probe};

/// `None` unless `token`, which holds the cursor, is an import's path. Its closing quote may be missing.
pub(super) fn paths(db: &dyn Db, probe: &Probe<'_>, token: Token<'_>) -> Option<Completions> {
    ast::ImportDecl::cast(probe.root())?;
    let quote = token
        .text
        .chars()
        .next()
        .filter(|it| matches!(it, '\'' | '"'))?;
    let (typed, rest) = token.text[1..].split_once(MARKER)?;
    let line = rest.lines().next().unwrap_or_default();
    let (rest, closer) = match line.split_once(quote) {
        Some((rest, _)) => (rest, String::new()),
        None => (line.split([' ', ';', '\r']).next()?, quote.to_string()),
    };

    let file = probe.scope.file;
    let mut paths = Vec::new();
    for &other in files_below(db, workspace_root(db, file)) {
        if can_import(db, file, other) {
            paths.push(import_path(db, file, other));
        }
    }
    paths.retain(|path| !path.contains(quote));
    paths.sort_by_key(|path| path.matches('/').count());

    let item =
        |path: &String| Completion::new(CompletionKind::File, path, format!("{path}{closer}"));
    let mut items: Vec<_> = paths.iter().map(item).collect();
    let is_incomplete = items.len() > MAX_ITEMS;
    if is_incomplete {
        narrow(&mut items, typed);
    }
    let range = TextRange::new(
        probe.cursor - TextSize::of(typed),
        probe.cursor + TextSize::of(rest),
    );
    Some(Completions {
        range,
        items,
        is_incomplete,
        follows_operator: true,
    })
}

fn can_import(db: &dyn Db, file: File, other: File) -> bool {
    match (file.format(db), other.format(db)) {
        _ if file == other || other.is_settings(db) => false,
        (Format::Use, format) => format == Format::Use,
        (_, Format::Xml) => db.file_system().is_xml_model(other.path(db)),
        (_, format) => format != Format::Script,
    }
}
