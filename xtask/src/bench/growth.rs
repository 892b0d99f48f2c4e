//! What ten times the input costs a cold check.

use anyhow::Result;

use super::Bench;
use super::models::{self, Shape};

/// Paths with their texts.
type Files = Vec<(String, String)>;

struct Series {
    what: &'static str,
    from: usize,
    has_errors: bool,
    generate: fn(usize) -> Files,
}

const fn valid(what: &'static str, from: usize, generate: fn(usize) -> Files) -> Series {
    Series {
        what,
        from,
        has_errors: false,
        generate,
    }
}

const fn faulty(what: &'static str, from: usize, generate: fn(usize) -> Files) -> Series {
    Series {
        has_errors: true,
        ..valid(what, from, generate)
    }
}

const SERIES: &[Series] = &[
    valid("classes", 2000, classes),
    valid("constraints", 20_000, constraints),
    faulty("errors, with the classes", 2000, errors),
    faulty("misspelt features of one class", 500, wide_class),
    valid("classes in an `.ecore` file", 1000, ecore),
    valid("classes in a `.uml` file", 1000, uml),
    valid("files", 500, workspace),
    valid("`.ecore` files in a ring of references", 30, ring),
    valid(
        "`.ecore` files that extend one core, and the core",
        20,
        extensions,
    ),
    valid("files in the prelude", 100, prelude),
];

pub(super) fn table(bench: &Bench) -> Result<()> {
    println!("\n| what grows | from | to | time | peak memory |\n|---|---|---|---|---|");
    for series in SERIES {
        let usage = |count: usize| {
            let folder = bench.folder.join("growth");
            bench.project.sh.remove_path(&folder)?;
            for (path, text) in (series.generate)(count) {
                bench.write(&format!("growth/{path}"), &text)?;
            }
            bench.check(&folder, i32::from(series.has_errors))
        };
        let Series { what, from, .. } = series;
        let to = 10 * from;
        let small = usage(*from)?;
        let large = usage(to)?;

        let time = change(small.milliseconds, large.milliseconds, "ms");
        let memory = change(small.megabytes, large.megabytes, "MB");
        println!("| {what} | {from} | {to} | {time} | {memory} |");
    }
    Ok(())
}

fn change(small: f64, large: f64, unit: &str) -> String {
    let factor = large / small;
    format!("{small:.0} to {large:.0} {unit}, {factor:.1} times")
}

fn one(path: &str, text: String) -> Files {
    vec![(path.to_owned(), text)]
}

fn classes(count: usize) -> Files {
    let mut shape = Shape::of(count);
    shape.invariants = 0;
    one("model.use", models::use_model(shape))
}

fn constraints(count: usize) -> Files {
    let mut shape = Shape::of(200);
    shape.invariants = count / 200;
    one("model.use", models::use_model(shape))
}

fn errors(count: usize) -> Files {
    let mut shape = Shape::of(count / 10);
    shape.is_misspelt = true;
    one("model.use", models::use_model(shape))
}

fn wide_class(count: usize) -> Files {
    let mut text = "model Freight\nclass Depot attributes\n".to_owned();
    for number in 0..count {
        text += &format!("  weight{number} : Real\n");
    }
    text += "end\nconstraints context Depot\n";
    for number in 0..count {
        text += &format!("  inv: self.wieght{number} > 0\n");
    }
    one("model.use", text)
}

fn ecore(classes: usize) -> Files {
    one("model.ecore", models::ecore(classes))
}

fn uml(classes: usize) -> Files {
    one("model.uml", models::uml(classes))
}

fn workspace(files: usize) -> Files {
    models::workspace(files).collect()
}

/// Twenty classes, whose references lead into the file `target`.
fn part(number: usize, target: &str) -> (String, String) {
    let text = models::ecore(20)
        .replace(r##"eType="#//"##, &format!(r#"eType="{target}#//"#))
        .replace(r#"name="freight""#, &format!(r#"name="part{number}""#));
    (format!("part{number}.ecore"), text)
}

fn ring(count: usize) -> Files {
    let next = |number: usize| format!("part{}.ecore", (number + 1) % count);
    (0..count)
        .map(|number| part(number, &next(number)))
        .collect()
}

fn extensions(count: usize) -> Files {
    let mut files = one("core.ecore", models::ecore(10 * count));
    files.extend((0..count).map(|number| part(number, "core.ecore")));
    files
}

fn prelude(count: usize) -> Files {
    let mut files = ecore(count);
    let settings = "models = ['model.ecore']\nprelude = ['rules/*.ocl']\n";
    files.extend(one("ocl.toml", settings.to_owned()));
    for number in 0..count {
        let text = format!(
            "context Depot{number}\ndef: spare : Integer = slots{number} - 1\ninv: spare > 0\n"
        );
        files.push((format!("rules/{number}.ocl"), text));
    }
    files
}
