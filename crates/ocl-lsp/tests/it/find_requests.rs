//! Examples, counterexamples and conflicts, as an editor asks for them.

use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

const FERRIES: &str = "
    //- /ferries.use
    model Ferries
    class Ferry attributes seats : Integer end
    //- /rules.ocl
    import 'ferries.use'
    context Ferry
      inv large: seats > 40
      inv used: seats > 0
    //- /half.soil
    !create ada : Ferry
";

fn editor(project: &Project, settings: Value) -> Client {
    let capabilities = json!({"experimental": {"commands": ["ocl.find"]}});
    Client::with(
        project,
        json!({"capabilities": capabilities, "initializationOptions": settings}),
    )
}

fn commands(client: &mut Client, uri: &str) -> Vec<Value> {
    let lenses = client.request("textDocument/codeLens", document(uri));
    let lenses = lenses.as_array().unwrap().iter();
    lenses.map(|lens| lens["command"].clone()).collect()
}

fn titles(commands: &[Value]) -> Vec<&str> {
    let titles = commands.iter().map(|it| it["title"].as_str().unwrap());
    titles.collect()
}

fn run(client: &mut Client, command: &Value) -> Value {
    let mut params = command["arguments"][0].clone();
    params["seconds"] = json!(50);
    client.request("ocl/find", params)
}

fn seats(reply: &Value) -> i64 {
    let script = reply["scripts"][0].as_str().expect("a script");
    let (_, value) = script.split_once(".seats := ").unwrap();
    value.lines().next().unwrap().parse().unwrap()
}

#[test]
fn lenses_lead_to_objects_or_to_a_conflict() {
    let project = Project::new(FERRIES);
    let client = &mut editor(&project, json!({}));
    let offered = commands(client, &project.uri("rules.ocl"));
    assert_eq!(
        titles(&offered),
        ["Example", "Counterexample", "Counterexample"]
    );

    assert!(seats(&run(client, &offered[0])) > 40);
    assert!((1..=40).contains(&seats(&run(client, &offered[1]))));

    let none = run(client, &offered[2]);
    assert_eq!(none["outcome"], "none");
    assert!(none["reason"].as_str().unwrap().contains("follows"));
    let parts = none["conflict"].as_array().unwrap();
    let large = parts.iter().find(|it| it["name"] == "Ferry::large");
    assert_eq!(large.unwrap()["location"]["range"]["start"]["line"], 2);
}

#[test]
fn a_model_and_a_snapshot_get_the_constraints_about_them() {
    let project = Project::new(FERRIES);
    let client = &mut editor(&project, json!({}));

    for (file, title) in [
        ("ferries.use", "Example"),
        ("half.soil", "Complete these objects"),
    ] {
        let offered = commands(client, &project.uri(file));
        assert_eq!(titles(&offered), [title]);
        assert!(seats(&run(client, &offered[0])) > 40);
    }
}

#[test]
fn a_lens_outlives_an_edit_and_an_error_is_named() {
    let project = Project::new(FERRIES);
    let client = &mut editor(&project, json!({}));
    let uri = project.uri("rules.ocl");
    client.open(&uri, &project.read("rules.ocl"));
    let offered = commands(client, &uri);

    client.edit(&uri, 2, [2, 0, 2, 0], "  inv small: seats < 900\n");
    let reply = run(client, &offered[1]);
    assert_eq!(reply["title"], "counterexample to Ferry::large");
    assert!(seats(&reply) <= 40);

    client.edit(&uri, 3, [2, 13, 2, 14], "b");
    let reply = run(client, &offered[1]);
    assert_eq!(reply["outcome"], "unknown");
    assert_eq!(reply["conflict"][0]["location"]["uri"], uri);
}

#[test]
fn lenses_need_the_command_and_the_setting_but_actions_only_the_command() {
    let project = Project::new(FERRIES);
    let uri = project.uri("rules.ocl");
    let actions = |client: &mut Client| {
        let at = json!({"line": 2, "character": 15});
        let mut params = document(&uri);
        params["range"] = json!({"start": at, "end": at});
        params["context"] = json!({"diagnostics": []});
        let offered = client.request("textDocument/codeAction", params);
        offered.as_array().unwrap().clone()
    };

    let plain = &mut Client::new(&project);
    assert!(commands(plain, &uri).is_empty());
    assert!(actions(plain).is_empty());

    let quiet = &mut editor(&project, json!({"codeLens": {"find": false}}));
    assert!(commands(quiet, &uri).is_empty());
    assert_eq!(
        titles(&actions(quiet)),
        [
            "Find a counterexample to Ferry::large",
            "Find an example of Ferries::Ferry"
        ]
    );
}

/// A SAT solver takes very long to see that a large prime has no factors.
#[test]
fn an_edit_a_cancellation_or_the_clock_ends_a_search() {
    let text = "class Key attributes p : Integer q : Integer end
        context Key inv: p > 1 and q > 1 and p * q = 36028797018963913";
    let project = Project::new("//- /key.ocl\n");
    let client = &mut editor(&project, json!({}));
    let uri = project.uri("key.ocl");
    client.open(&uri, text);
    let mut params = commands(client, &uri)[0]["arguments"][0].clone();

    params["seconds"] = json!(0.3);
    let reply = client.request("ocl/find", params.clone());
    assert_eq!(reply["outcome"], "unknown");
    assert_eq!(reply["timedOut"], true);

    params["seconds"] = json!(3600);
    let cancelled = client.start_request("ocl/find", params.clone());
    let edited = client.start_request("ocl/find", params.clone());
    // While this one uses up its time, the other two get under way.
    params["seconds"] = json!(0.5);
    client.request("ocl/find", params);

    client.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(client.response(&cancelled)["error"]["code"], -32800);
    client.edit(&uri, 2, [0, 0, 0, 0], " ");
    assert_eq!(client.response(&edited)["error"]["code"], -32801);
}
