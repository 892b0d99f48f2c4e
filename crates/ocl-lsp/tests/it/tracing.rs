//! The value of every part: `eval --trace`, `repl`, the editor's tree, and values in a hover.

use expect_test::expect;
use serde_json::json;

use crate::client::{Client, document};
use crate::project::{Project, run};

const CHOIR: &str = "
    //- /choir.use
    model Choir
    class Singer attributes age : Integer
    operations isAdult() : Boolean = age >= 18 end
    constraints
    context Singer inv grown: isAdult()
    //- /friday.soil
    !create ann, bob : Singer
    !set ann.age := 40
    !set bob.age := 12
    //- /ocl.toml
    models = ['choir.use']
    objects = ['friday.soil']
";

#[test]
fn a_trace_has_each_round_and_enters_calls() {
    let expression = "Singer.allInstances()->forAll(s | s.isAdult())";
    let output = Project::new(CHOIR).run(&["eval", "--trace", expression]);
    expect![[r#"
        Singer.allInstances()->forAll(s | s.isAdult()) → false
          Singer.allInstances() → Set{ann, bob}
          for s = ann: s.isAdult() → true
            s → ann
            age >= 18 → true
              age → 40
          for s = bob: s.isAdult() → false
            s → bob
            age >= 18 → false
              age → 12
        false : Boolean
        exit 0"#]]
    .assert_eq(&output.to_string());
}

#[test]
fn a_long_iteration_keeps_the_round_that_decides_it() {
    let expression = "Sequence{1..9000}->forAll(n | n <> 7000)";
    let output = Project::new(CHOIR).run(&["eval", "--trace", expression]);
    assert!(output.stdout.contains("for n = 7000: n <> 7000 → false"));
    assert!(output.stdout.contains(" more rounds"));
    assert!(output.stdout.lines().count() < 60, "{output}");
}

#[test]
fn the_repl_keeps_good_lines_and_drops_bad_ones() {
    let lines =
        "bob.age\n!set bob.age := 19\n!set bob.aeg := 1\n:trace bob.isAdult()\n:script\n:what\n";
    let output = run(Project::new(CHOIR).command(&["repl"]), lines);
    expect![[r#"
        12 : Integer
        error[unknown-property]: `Singer` has no property `aeg`; did you mean `age`?
         --> <input>.soil:5:10
          |
        5 | !set bob.aeg := 1
          |          ^^^

        bob.isAdult() → true
          age >= 18 → true
            age → 19
        true : Boolean
        !create ann, bob : Singer
        !set ann.age := 40
        !set bob.age := 12
        !set bob.age := 19
        error: there is no command `:what`; try :help
        exit 2"#]]
    .assert_eq(&output.to_string());
}

#[test]
fn a_result_leads_to_the_failing_object_first() {
    let project = Project::new(CHOIR);
    let capabilities = json!({"experimental": {"commands": ["ocl.trace"]}});
    let client = &mut Client::with(&project, json!({"capabilities": capabilities}));
    let uri = project.uri("choir.use");

    let lenses = client.request("textDocument/codeLens", document(&uri));
    let mut params = lenses[0]["command"]["arguments"][0].clone();
    let trace = client.request("ocl/trace", params.clone());
    assert_eq!(trace["subjects"][0]["name"], "bob");
    assert_eq!(trace["tree"]["value"], "false");
    let called = &trace["tree"]["parts"][0];
    assert_eq!(called["text"], "age >= 18");
    assert_eq!(called["location"]["range"]["start"]["line"], 2);

    params["subject"] = json!("ann");
    assert_eq!(client.request("ocl/trace", params)["tree"]["value"], "true");
}

#[test]
fn a_hover_shows_the_values() {
    let project = Project::new(CHOIR);
    let mut params = document(&project.uri("choir.use"));
    params["position"] = json!({"line": 4, "character": 28});

    let hover = Client::new(&project).request("textDocument/hover", params);
    let text = hover["contents"]["value"]
        .as_str()
        .unwrap()
        .replace('\\', "");
    assert!(text.contains("Value: ann: true; bob: false"), "{text}");
}
