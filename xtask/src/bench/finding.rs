//! The solver: examples, a puzzle, a question about one class of many, and the proofs.

use std::ffi::OsStr;

use anyhow::Result;

use super::Bench;
use super::models::{Shape, use_model};
use super::process::measure;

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
    Ok(())
}
