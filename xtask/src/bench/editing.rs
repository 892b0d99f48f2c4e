//! What typing costs: the delay after a keystroke, and the memory after very many.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result};

use super::client::{Editor, Position};
use super::describe;
use super::process::percentile;

/// Typed a character at a time, so most versions have an error.
const TYPED: &str = "self.oclIsUndefined() or ";
const TYPED_IN_CLASS: &str = "reserve : Integer ";
const PLACES: usize = 8;

/// Where invariants that start with `self.` start, spread over the file.
fn places(text: &str) -> Result<Vec<Position>> {
    let lines: Vec<&str> = text.lines().collect();
    let start = |(number, pair): (usize, &[&str])| {
        let is_header = pair[0].contains("inv ")
            && pair[0].trim_end().ends_with(':')
            && !pair[0].contains("--");
        let rest = pair[1].trim_start();
        (is_header && rest.starts_with("self.")).then(|| (number + 1, pair[1].len() - rest.len()))
    };
    let all: Vec<Position> = lines.windows(2).enumerate().filter_map(start).collect();
    all.first()
        .context("no invariant starts with `self.` on a line of its own")?;
    Ok(spread(&all))
}

/// Where the first attributes of classes start, spread over the file.
fn attribute_places(text: &str) -> Result<Vec<Position>> {
    let mut all = Vec::new();
    for (number, line) in text.lines().enumerate() {
        if line.trim() == "attributes" {
            all.push((number + 1, 0));
        }
    }
    all.first().context("no line says only `attributes`")?;
    Ok(spread(&all))
}

fn spread(all: &[Position]) -> Vec<Position> {
    let pick = |index| all[index * all.len() / PLACES];
    (0..PLACES).map(pick).collect()
}

/// The 95th percentile of the time from each keystroke until `wait` returns.
fn typing(
    editor: &mut Editor,
    text: &str,
    places: &[Position],
    wait: impl Fn(&mut Editor, Position) -> Result<()>,
) -> Result<f64> {
    let mut times = Vec::new();
    for &(line, column) in places {
        for typed in 0..text.len() {
            let start = Instant::now();
            editor.edit((line, column + typed), 0, &text[typed..=typed])?;
            wait(editor, (line, column + typed + 1))?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
            editor.await_diagnostics()?;
        }
        editor.edit((line, column), text.len(), "")?;
        editor.await_diagnostics()?;
    }
    Ok(percentile(&mut times, 95))
}

pub(super) fn latencies(binary: &Path, models: &[PathBuf]) -> Result<()> {
    println!(
        "\n| input | keystroke to diagnostics | to hover | to completion | in a class, to diagnostics | server's memory |\n|---|---|---|---|---|---|"
    );
    for model in models {
        let text = std::fs::read_to_string(model)?;
        let places = places(&text)?;
        let editor = &mut Editor::open(binary, model, &text)?;
        let diagnostics = typing(editor, TYPED, &places, |editor, _| {
            editor.await_diagnostics()
        })?;
        // Half-typed text may have nothing to hover on, so the question is about a constraint that stays whole.
        let (&(line, column), others) = places.split_first().context("no place to type")?;
        let others: Vec<Position> = others
            .iter()
            .copied()
            .filter(|place| place.0 != line)
            .collect();
        let hover = typing(editor, TYPED, &others, |editor, _| {
            editor.ask("textDocument/hover", (line, column + "self.".len()))
        })?;
        let completion = typing(editor, TYPED, &places, |editor, at| {
            editor.ask("textDocument/completion", at)
        })?;
        let attributes = attribute_places(&text)?;
        let in_class = typing(editor, TYPED_IN_CLASS, &attributes, |editor, _| {
            editor.await_diagnostics()
        })?;
        println!(
            "| {} | {diagnostics:.1} ms | {hover:.1} ms | {completion:.1} ms | {in_class:.1} ms | {} |",
            describe(model)?,
            resident(editor)
        );
    }
    Ok(())
}

fn resident(editor: &Editor) -> String {
    editor
        .resident_megabytes()
        .map_or("unknown".to_owned(), |size| format!("{size:.1} MB"))
}

/// Each edit brings a name that the server has never seen: in turn a variable, a constraint and a class.
pub(super) fn memory(binary: &Path, model: &Path) -> Result<()> {
    println!(
        "\n| edits to {} | server's memory |\n|---|---|",
        describe(model)?
    );
    let text = std::fs::read_to_string(model)?;
    let mut editor = Editor::open(binary, model, &text)?;
    let end = (text.lines().count(), 0);
    let mut length = 0;
    for edit in 1..=10_000 {
        let name = format!("aRatherLongNameThatIsNewEachTime{edit}");
        let line = match edit % 3 {
            0 => format!("context Depot0 inv: let {name} = 1 in {name} > {name}x"),
            1 => format!("context Depot0 inv {name}: true"),
            _ => format!("class {name} attributes {name}a : Integer end"),
        };
        editor.edit(end, length, &line)?;
        editor.await_diagnostics()?;
        length = line.len();
        if matches!(edit, 1000 | 10_000) {
            println!("| {edit} | {} |", resident(&editor));
        }
    }
    Ok(())
}
