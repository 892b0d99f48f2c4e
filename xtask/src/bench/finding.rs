//! The solver: examples, a puzzle, a question about one class of many, and the proofs.

use std::ffi::OsStr;
use std::time::Instant;

use anyhow::{Context, Result};

use super::Bench;
use super::client::Editor;
use super::models::{Shape, use_model};
use super::process::{measure, percentile};

const QUEENS: &str = "model Chess
class Queen attributes file : Integer rank : Integer end
constraints
context Queen inv Placed: Set{1..8}->includesAll(Set{file, rank})
context a, b : Queen inv Peaceful: a <> b implies
  a.file <> b.file and a.rank <> b.rank and
  a.file + a.rank <> b.file + b.rank and a.file - a.rank <> b.file - b.rank
";

pub(super) fn searches(bench: &Bench) -> Result<()> {
    let generated = |classes| {
        bench.write(
            &format!("find/{classes}/model.use"),
            &use_model(Shape::of(classes)),
        )
    };
    let queens = bench.write("find/queens/chess.use", QUEENS)?;
    let large = generated(2000)?;

    let sparse = Shape {
        invariants: 2,
        ..Shape::of(10)
    };
    let sparse = bench.write("find/sparse/model.use", &use_model(sparse))?;

    let runs: [(&str, &[&str], _); 7] = [
        (
            "an example of 10 classes with 20 invariants",
            &["find"],
            sparse,
        ),
        (
            "an example of 10 classes with 100 invariants",
            &["find"],
            generated(10)?,
        ),
        ("eight queens", &["find", "--bounds=Queen=8"], queens),
        (
            "an object of one class of 2,000",
            &["find", "--bounds=Depot4=1..*"],
            large.clone(),
        ),
        (
            "the same model's plain `check`",
            &["check", "--format=short"],
            large,
        ),
        (
            "`check --verify` of 20 classes",
            &["check", "--verify", "--format=short"],
            generated(20)?,
        ),
        (
            "`check --verify` of 100 classes",
            &["check", "--verify", "--format=short"],
            generated(100)?,
        ),
    ];

    println!("\n| question | whole process | peak memory |\n|---|---|---|");
    for (title, flags, model) in runs {
        let mut arguments: Vec<&OsStr> = flags.iter().map(OsStr::new).collect();
        arguments.push(model.as_ref());
        let usage = measure(&bench.binary, &arguments, 0)?;
        println!(
            "| {title} | {:.0} ms | {:.0} MB |",
            usage.milliseconds, usage.megabytes
        );
    }
    proofs_while_typing(bench)
}

/// In each class in turn, one keystroke makes two invariants conflict.
fn proofs_while_typing(bench: &Bench) -> Result<()> {
    const CLASSES: usize = 20;

    let text = use_model(Shape::of(CLASSES));
    let model = bench.write("find/typing/model.use", &text)?;
    let mut editor = Editor::open(&bench.binary, &model, &text)?;

    let mut times = Vec::new();
    for class in 0..CLASSES {
        let header = format!("context Depot{class}");
        let line = text.lines().position(|line| line == header);
        let end_of_header = (line.context("a class has no context")?, header.len());

        // Waiting for the finding also lets the server finish, so the next keystroke meets an idle one.
        let probe = format!(" inv: slots{class} > 9 inv: slots{class} > 3");
        editor.edit(end_of_header, 0, &probe)?;
        editor.await_mention("follows from the invariant on line")?;

        let operator = (end_of_header.0, header.len() + probe.len() - "> 3".len());
        let start = Instant::now();
        editor.edit(operator, 1, "<")?;
        editor.await_mention("unsatisfiable")?;
        times.push(start.elapsed().as_secs_f64() * 1e3);

        editor.edit(end_of_header, probe.len(), "")?;
    }

    println!("\n| keystroke to the solver's finding | median | worst |\n|---|---|---|");
    println!(
        "| {CLASSES} classes with 200 invariants | {:.0} ms | {:.0} ms |",
        percentile(&mut times, 50),
        percentile(&mut times, 100)
    );
    Ok(())
}
