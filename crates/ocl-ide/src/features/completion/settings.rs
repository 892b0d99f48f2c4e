//! The keys and values of `ocl.toml`. It reads lines, since half-typed TOML does not parse.

use ocl_syntax::{Dialect, TextRange, TextSize};
use ocl_workspace::{Code, Db, File, files_below, import_path, text, workspace_root};

use super::{Completion, CompletionKind, Completions, MAX_ITEMS, narrow};

const LIST: &str = " = [\"$0\"]";
const STRING: &str = " = \"$0\"";

/// Each with the snippet that follows it, and its meaning.
const KEYS: [(&str, &str, &str); 10] = [
    ("models", LIST, "the models that every file sees"),
    ("objects", LIST, "the snapshots to evaluate on"),
    ("dialect", STRING, "how constraints are read"),
    ("prelude", LIST, "definitions that every file sees"),
    ("exclude", LIST, "what checks and searches pass over"),
    ("libraries", LIST, "models that are used but not checked"),
    ("rules", LIST, "invariants about your own constraints"),
    ("recursion", STRING, "what a recursive invariant means"),
    ("extends", STRING, "another settings file"),
    ("annotation-sources", LIST, "Ecore annotations with OCL"),
];
const FORMAT_KEYS: [&str; 2] = ["line-width", "indent-width"];
const TABLES: [&str; 3] = ["lints", "format", "uris"];
const LEVELS: [&str; 5] = ["allow", "hint", "info", "warning", "error"];

pub(super) fn completions(db: &dyn Db, file: File, offset: TextSize) -> Option<Completions> {
    let before = text(db, file).get(..offset.into())?;
    let line = before.rsplit('\n').next()?.trim_start();
    if line.contains('#') {
        return None;
    }

    let mut earlier = before.lines().rev().map(str::trim);
    let table = earlier.find_map(|it| it.strip_prefix('[')?.split_once(']'));
    let table = table.map_or("", |(name, _)| name.trim());

    let is_quoted = line.matches('"').count() % 2 == 1;
    let (typed, mut items) = if is_quoted {
        // A list may span lines.
        let key = before.rsplit_once('=')?.0.rsplit('\n').next()?.trim();
        (line.rsplit('"').next()?, values(db, file, table, key))
    } else if let Some(typed) = line.strip_prefix('[') {
        (typed, words(CompletionKind::Package, TABLES))
    } else {
        (line, keys(table))
    };
    if !is_quoted && typed.contains([' ', '=', '"', ']']) {
        return None;
    }

    let is_incomplete = items.len() > MAX_ITEMS;
    if is_incomplete {
        narrow(&mut items, typed);
    }
    Some(Completions {
        range: TextRange::new(offset - TextSize::of(typed), offset),
        items,
        is_incomplete,
        follows_operator: is_quoted,
    })
}

fn keys(table: &str) -> Vec<Completion> {
    let key = |name: &str, rest: &str| {
        Completion::new(CompletionKind::Property, name, name).snippet(rest)
    };
    match table {
        "" => {
            let keys = KEYS.map(|(name, rest, meaning)| key(name, rest).detail(meaning));
            keys.to_vec()
        }
        "lints" => Code::ALL.iter().map(|it| key(it.name(), STRING)).collect(),
        "format" => FORMAT_KEYS.map(|name| key(name, " = $0")).to_vec(),
        _ => Vec::new(),
    }
}

fn values(db: &dyn Db, file: File, table: &str, key: &str) -> Vec<Completion> {
    match (table, key) {
        ("lints", _) => words(CompletionKind::Literal, LEVELS),
        ("", "dialect") => words(CompletionKind::Literal, Dialect::ALL.map(Dialect::name)),
        ("", "recursion") => words(CompletionKind::Literal, ["loose", "minimal"]),
        ("", "models" | "objects" | "prelude" | "rules" | "exclude") => paths(db, file),
        _ => Vec::new(),
    }
}

fn paths(db: &dyn Db, file: File) -> Vec<Completion> {
    let mut items = Vec::new();
    for &other in files_below(db, workspace_root(db, file)) {
        let path = import_path(db, file, other);
        if !other.is_settings(db) && !path.contains(['"', '\\']) {
            items.push(Completion::new(CompletionKind::File, &path, &path));
        }
    }
    items
}

fn words<const N: usize>(kind: CompletionKind, words: [&str; N]) -> Vec<Completion> {
    words.map(|word| Completion::new(kind, word, word)).to_vec()
}
