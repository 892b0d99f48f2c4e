//! The finder, on small models.

mod agreement;
mod calls;
mod comparisons;
mod configurations;
mod conflicts;
mod examples;
mod formats;
mod proofs;

use std::fmt::Write;
use std::time::Duration;

use expect_test::Expect;
use ocl_find::{Control, Outcome, Reply, Request, Span};
use ocl_workspace::fixture::Fixture;

const CONTROL: Control<'static> = Control {
    count: 1,
    seed: 0,
    time: Duration::from_secs(1),
    must_stop: &|| false,
    on_attempt: &|_| {},
};

/// A text without file names is a USE model.
fn project(text: &str) -> Fixture {
    if text.contains("//- ") {
        return Fixture::new(text);
    }
    Fixture::new(&format!("//- /model.use\nmodel M\n{text}"))
}

/// About the first file. A file called `/given.soil` is the snapshot to complete.
fn about(project: &Fixture, request: Request) -> Request {
    let given = project.file("/given.soil");
    Request {
        files: vec![project.files[0]],
        objects: project.files.contains(&given).then_some(given),
        ..request
    }
}

fn ask(text: &str, request: Request) -> Result<Reply, String> {
    let project = project(text);
    ocl_find::find(&project.db, &about(&project, request), &CONTROL)
}

fn within(bounds: &[(&str, u32, u32)]) -> Request {
    let mut request = Request::default();
    for &(class, least, most) in bounds {
        request.bounds.push((
            class.to_owned(),
            Span {
                least,
                most: Some(most),
            },
        ));
    }
    request
}

fn render(reply: Result<Reply, String>) -> String {
    let reply = match reply {
        Ok(reply) => reply,
        Err(refusal) => return format!("refused: {refusal}\n"),
    };

    let mut text = reply.scripts.join("---\n");
    for part in &reply.conflict {
        writeln!(text, "{}", part.demand).unwrap();
    }
    if reply.outcome != Outcome::Found {
        writeln!(text, "{}: {}", reply.outcome.name(), reply.reason.unwrap()).unwrap();
    }
    text
}

#[track_caller]
fn check(text: &str, request: Request, expected: Expect) {
    expected.assert_eq(&render(ask(text, request)));
}
