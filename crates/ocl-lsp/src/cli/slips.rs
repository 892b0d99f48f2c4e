//! Slips on the command line: a file for a command, another tool's command, a misspelt path.

use std::ffi::OsString;
use std::path::Path;

use ocl_ide::{Code, Diagnostic, nearest_name};

/// The arguments that do here what other tools have these commands for.
#[rustfmt::skip]
const COMMANDS: &[(&str, &[&str])] = &[
    ("check", &["validate", "lint", "test", "compile", "build", "parse", "typecheck", "analyze", "analyse", "run", "open", "load"]),
    ("check --verify", &["verify", "prove"]),
    ("check --fix", &["fix", "repair"]),
    ("eval", &["evaluate", "query", "exec", "calc"]),
    ("eval --type-only", &["type", "typeof"]),
    ("fmt", &["format", "pretty", "prettify"]),
    ("find", &["generate", "gen", "solve", "search"]),
    ("diagram", &["draw", "graph", "show", "plot"]),
    ("explain", &["codes", "rules", "errors", "why"]),
    ("--stdio", &["serve", "server", "lsp", "start", "stdio"]),
    ("--version", &["version"]),
];

/// What to type, when the first argument is no command. `arguments` is without the program's name.
pub(super) fn unknown_command(arguments: &[OsString]) -> Option<String> {
    let words: Vec<_> = arguments.iter().map(|it| it.to_string_lossy()).collect();
    let (first, rest) = words.split_first()?;
    let known = COMMANDS.iter().find(|it| it.1.contains(&&**first));

    let is_path = Path::new(&**first).exists() || crate::disk::is_source(Path::new(&**first));
    let (command, rest) = match known {
        Some((command, _)) => (*command, rest),
        None if is_path => ("check", &words[..]),
        None if first.contains(['(', '=', '<', '>', '+', ' ']) => ("eval", &words[..]),
        None => return None,
    };

    let mut line = format!("ocl-lsp {command}");
    for word in rest {
        let is_plain = word
            .chars()
            .all(|c| c.is_alphanumeric() || "./\\-_:=".contains(c));
        if is_plain {
            line += &format!(" {word}");
        } else {
            line += &format!(" \"{word}\"");
        }
    }
    Some(format!(
        "there is no command `{first}`; did you mean `{line}`?"
    ))
}

/// The end of the message about a path that does not exist: a file beside it that has nearly its name.
pub(super) fn similar_file(path: &Path) -> String {
    match nearest_sibling(path) {
        Some(name) => format!("; did you mean `{name}`?"),
        None => String::new(),
    }
}

fn nearest_sibling(path: &Path) -> Option<String> {
    const MAX_ENTRIES: usize = 10_000;

    if path.exists() {
        return None;
    }
    let parent = path.parent()?;
    let folder = if parent.as_os_str().is_empty() {
        Path::new(".")
    } else {
        parent
    };
    let written = path.file_name()?.to_str()?;
    let Ok(entries) = folder.read_dir() else {
        return Some(format!("{}/{written}", nearest_sibling(folder)?));
    };

    let entries = entries.flatten().take(MAX_ENTRIES);
    let mut names: Vec<String> = entries
        .filter_map(|it| it.file_name().into_string().ok())
        .collect();
    names.sort();

    // A long extension in common must not make two short names alike.
    let stem = |name: &'_ str| name.split('.').next().unwrap_or_default().to_owned();
    let stems: Vec<String> = names.iter().map(|name| stem(name)).collect();
    let own = stem(written);
    let meant = match stems.contains(&own) {
        true => own.as_str(),
        false => nearest_name(&own, stems.iter().map(String::as_str))?,
    };

    let alike: Vec<&str> = names
        .iter()
        .map(String::as_str)
        .filter(|it| stem(it) == meant)
        .collect();
    let nearest = nearest_name(written, alike.iter().copied());
    nearest.or(alike.first().copied()).map(str::to_owned)
}

/// Tells how to give `eval` a context, where its expression needs one.
pub(super) fn add_advice_on_self(diagnostics: &mut [Diagnostic], expression: &str) {
    for diagnostic in diagnostics {
        let written = expression.get(std::ops::Range::<usize>::from(diagnostic.range));
        if diagnostic.code == Code::UnknownName && written == Some("self") {
            diagnostic.message += "; name an object with `--objects FILE --self OBJECT`, or a class with `--type-only --self CLASS`";
        }
    }
}
