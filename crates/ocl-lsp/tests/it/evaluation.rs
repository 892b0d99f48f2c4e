//! Snapshots in the commands and in the editor.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, codes, document};
use crate::project::Project;

/// The example of docs/evaluating.md.
fn ferries() -> Project {
    let project = Project::new("//- /ocl.toml\n");
    for entry in std::fs::read_dir(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../test-data/snapshots"
    ))
    .unwrap()
    {
        let entry = entry.unwrap();
        project.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    project
}

fn lenses(client: &mut Client, uri: &str) -> Vec<Value> {
    let lenses = client.request("textDocument/codeLens", document(uri));
    lenses
        .as_array()
        .unwrap()
        .iter()
        .map(|lens| lens["command"]["title"].clone())
        .collect()
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let (project, manual) = (ferries(), include_str!("../../../../docs/evaluating.md"));
    for arguments in [
        &["check"][..],
        &["eval", "--self", "gull", "passengers.age"],
        &["eval", "north.next.next"],
    ] {
        let printed = project.run(arguments).stdout;
        assert!(
            !printed.is_empty() && manual.contains(&printed),
            "{arguments:?} printed\n{printed}"
        );
    }
}

#[test]
fn a_named_snapshot_is_held_to_the_model_and_never_passes_unused() {
    let project = Project::new(
        "
        //- /m.use
        model M class Cup attributes size : Integer end class Lid end
        association Cover between Cup[1] role cup Lid[0..1] role lid end
        constraints context Cup inv Holds: size > 0
        //- /own.ocl
        context Lid inv Fits: cup <> null
        //- /s.soil
        !create c : Cup
        !create l : Lid
        //- /far/n.use
        model N class Pan end
        //- /far/t.soil
        !create p : Pan
    ",
    );
    let check = |objects| {
        project.run(&[
            "check",
            "--format",
            "short",
            "own.ocl",
            "--objects",
            objects,
        ])
    };
    let eval = |this| {
        project.run(&[
            "eval",
            "--objects",
            "s.soil",
            "--format",
            "json",
            "--self",
            this,
            "size",
        ])
    };
    expect![[r#"
        own.ocl:1:17: error[constraint-violated]: invariant `Fits` fails for l: l.cup is null
        s.soil:2:9: error[multiplicity-violated]: `l` has no value for `cup`, whose multiplicity is `1`
        m.use:3:29: error[constraint-violated]: invariant `Holds` is undefined for c: c.size is null
        checked 1 file and 1 constraint: 3 errors; evaluated 2 constraints on 2 objects
        exit 1
        far/t.soil:1:1: error[invalid-snapshot]: this snapshot fits none of the checked files' models, so nothing is evaluated on it
        checked 1 file and 1 constraint: 1 error
        exit 1
        {"diagnostics":[{"file":"s.soil","line":2,"column":9,"end_line":2,"end_column":10,"severity":"warning","code":"multiplicity-violated","message":"`l` has no value for `cup`, whose multiplicity is `1`"}],"type":"Integer","value":"null"}
        exit 0
        error: there is no object `d`
        exit 2"#]].assert_eq(
        &[check("s.soil"), check("far/t.soil"), eval("c"), eval("d")].map(|it| it.to_string().replace('\\', "/")).join("\n"),
    );
}

#[test]
fn lenses_and_violations_follow_the_snapshot() {
    let project = ferries();
    let (rules, script) = (project.uri("ferry.ocl"), project.uri("morning.soil"));
    let mut client = Client::with(
        &project,
        json!({"capabilities": {
            "textDocument": {"publishDiagnostics": {"relatedInformation": true}},
            "workspace": {"codeLens": {"refreshSupport": true}},
        }}),
    );
    client.open(&rules, &project.read("ferry.ocl"));
    assert_eq!(
        codes(&client.diagnostics(&rules, 1)),
        [""; 0],
        "the static ones come first"
    );
    let violations = client.diagnostics(&rules, 1);
    assert_eq!(codes(&violations), ["constraint-violated"]);
    assert_eq!(
        violations[0]["relatedInformation"][1]["location"]["uri"],
        script
    );
    assert_eq!(
        violations[0].to_string().matches("<=").count(),
        1,
        "the values stand once"
    );
    assert_eq!(
        lenses(&mut client, &rules)[..3],
        ["fails for gull", "holds for 3 objects", "no instances"]
    );

    client.open(&script, &project.read("morning.soil"));
    client.edit(&script, 2, [1, 15, 1, 16], "3");
    client.expect_codes(&rules, &[]);
    client.answer("workspace/codeLens/refresh", Value::Null);
    assert_eq!(lenses(&mut client, &rules)[0], "holds for 2 objects");

    client.edit(&script, 3, [3, 0, 3, 0], "!create tern : Ferry");
    client.expect_codes(&script, &["invalid-snapshot"]);
    client.notify("textDocument/didClose", document(&script));
    client.wait_for(|it| it["params"] == json!({"uri": script, "diagnostics": []}));
}

#[test]
fn a_pulling_client_is_told_when_violations_are_ready() {
    let project = ferries();
    let capabilities = json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": true}}});
    let (mut client, uri) = (
        Client::with(&project, json!({"capabilities": capabilities})),
        project.uri("ferry.ocl"),
    );
    client.open(&uri, &project.read("ferry.ocl"));
    while codes(
        client.request("textDocument/diagnostic", document(&uri))["items"]
            .as_array()
            .unwrap(),
    ) != ["constraint-violated"]
    {
        client.answer("workspace/diagnostic/refresh", Value::Null);
    }
}

#[test]
fn an_edit_cancels_an_endless_run() {
    let project = ferries();
    let (mut client, uri) = (Client::new(&project), project.uri("ferry.ocl"));
    client.open(
        &uri,
        "context Ferry inv Slow: Sequence{1..9999}->forAll(a, b, c | a + b + c > seats - 99)\n",
    );
    client.diagnostics(&uri, 1);
    let pending = client.start_request("textDocument/codeLens", document(&uri));
    client.edit(&uri, 2, [0, 36, 0, 40], "2");
    assert_eq!(client.response(&pending)["error"]["code"], -32801);
    assert_eq!(lenses(&mut client, &uri), ["holds for 2 objects"]);
}

#[test]
fn a_quick_invariant_does_not_wait_for_one_that_never_ends() {
    let project = ferries();
    let settings = project.read("ocl.toml");
    project.write("ocl.toml", format!("max-steps = 1000000000000\n{settings}"));
    let capabilities = json!({"workspace": {"codeLens": {"refreshSupport": true}}});
    let mut client = Client::with(&project, json!({"capabilities": capabilities}));

    let uri = project.uri("ferry.ocl");
    client.open(
        &uri,
        "context Ferry
           inv Slow: Sequence{1..9999}->forAll(a, b, c | a + b + c > seats - 99)
           inv Quick: seats > 2",
    );
    client.expect_codes(&uri, &["constraint-violated"]);
    assert_eq!(
        lenses(&mut client, &uri),
        ["evaluating...", "fails for gull"]
    );
}

#[test]
fn an_edit_right_after_the_diagnostics_does_not_wait_for_an_endless_run() {
    let project = ferries();
    let settings = project.read("ocl.toml");
    project.write("ocl.toml", format!("max-steps = 1000000000000\n{settings}"));
    let mut client = Client::new(&project);

    let uri = project.uri("ferry.ocl");
    let endless =
        "\ncontext Ferry inv: Sequence{1..9999}->forAll(a, b, c | a + b + c > seats - 99)";
    client.open(&uri, endless);
    for version in 2..40 {
        client.edit(&uri, version, [0, 0, 0, 0], " ");
        assert_eq!(client.diagnostics(&uri, version).len(), 0);
    }
}

#[test]
fn the_value_of_a_query_follows_an_edit_to_the_model() {
    let project = Project::new(
        "
        //- /m.use
        model M class Cup attributes size : Integer init: 3 end
        //- /s.soil
        !create c : Cup
        ? c.size
    ",
    );
    let capabilities = json!({"workspace": {"inlayHint": {"refreshSupport": true}}});
    let mut client = Client::with(&project, json!({"capabilities": capabilities}));
    let script = project.uri("s.soil");
    let hint = |client: &mut Client| {
        let range =
            json!({"start": {"line": 0, "character": 0}, "end": {"line": 2, "character": 0}});
        let params = json!({"textDocument": {"uri": script}, "range": range});
        client.request("textDocument/inlayHint", params)[0]["label"].take()
    };

    client.open(&script, &project.read("s.soil"));
    client.answer("workspace/inlayHint/refresh", Value::Null);
    assert_eq!(hint(&mut client), "→ 3 : Integer");

    let model = project.read("m.use").replace('3', "4");
    client.open(&project.uri("m.use"), &model);
    client.answer("workspace/inlayHint/refresh", Value::Null);
    assert_eq!(hint(&mut client), "→ 4 : Integer");
}

#[test]
fn the_command_evaluates_a_selection() {
    let project = ferries();
    let (mut client, uri) = (Client::new(&project), project.uri("ferry.ocl"));
    client.open(&uri, "context Ferry inv A: seats > 1");
    let mut evaluate = |start: u32, end: u32| {
        let range =
            json!({"start": {"line": 0, "character": start}, "end": {"line": 0, "character": end}});
        client.request(
            "workspace/executeCommand",
            json!({"command": "ocl.evaluate", "arguments": [{"uri": uri, "range": range}]}),
        )
    };
    assert_eq!(
        evaluate(21, 26),
        json!({"type": "Integer", "value": "gull: 2; tern: 40"})
    );
    assert!(evaluate(21, 28)["error"].is_string());
    let malformed = client.start_request(
        "workspace/executeCommand",
        json!({"command": "ocl.evaluate"}),
    );
    assert_eq!(client.response(&malformed)["error"]["code"], -32602);
}
