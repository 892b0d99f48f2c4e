//! Which snapshots run with no settings, and what is said of them.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

fn orchard() -> Project {
    Project::new(
        "
        //- /orchard.use
        model Orchard class Tree attributes age : Integer end
        constraints context Tree inv: age >= 0
        //- /rules/young.ocl
        context Tree inv Young: age < 50
        //- /plots/north.soil
        !create elm, oak : Tree
        !elm.age := -1
        !oak.age := 80
        ? oak.age
        //- /plots/south.soil
        !create ash : Tree
        !ash.age := 3
        //- /east.txt
        !create fir : Tree
        !fir.age := 60
        ",
    )
}

fn printed(project: &Project, arguments: &[&str]) -> String {
    project.run(arguments).stdout.replace('\\', "/")
}

#[test]
fn a_named_snapshot_is_run_and_one_in_a_folder_is_mentioned() {
    let project = orchard();
    let mut shown = String::new();
    for arguments in [
        &["plots/north.soil"][..],
        &["east.txt"],
        &["."],
        &["orchard.use", "--objects", "plots"],
    ] {
        shown += &format!("$ {}\n", arguments.join(" "));
        shown += &printed(
            &project,
            &[&["check", "--format", "short"], arguments].concat(),
        );
    }
    expect![[r#"
        $ plots/north.soil
        plots/north.soil:1:9: error[constraint-violated]: unnamed invariant `inv1` fails for elm: -1 >= 0
        plots/north.soil:1:14: error[constraint-violated]: invariant `Young` fails for oak: 80 < 50
        orchard.use:2:26: error[constraint-violated]: unnamed invariant `inv1` fails for elm: -1 >= 0
        rules/young.ocl:1:18: error[constraint-violated]: invariant `Young` fails for oak: 80 < 50
        checked 1 file and no constraints: 4 errors; evaluated 2 constraints on 2 objects
        $ east.txt
        east.txt:1:9: error[constraint-violated]: invariant `Young` fails for fir: 60 < 50
        rules/young.ocl:1:18: error[constraint-violated]: invariant `Young` fails for fir: 60 < 50
        checked 1 file and no constraints: 2 errors; evaluated 2 constraints on 1 object
        $ .
        checked 4 files and 2 constraints: no errors; did not run plots/north.soil, plots/south.soil (name a snapshot to run it, or use `--objects`)
        $ orchard.use --objects plots
        orchard.use:2:26: error[constraint-violated]: unnamed invariant `inv1` fails for elm in north.soil: -1 >= 0
        checked 1 file and 1 constraint: 1 error; evaluated 1 constraint on 3 objects
    "#]].assert_eq(&shown);
}

#[test]
fn json_names_the_constraint_and_the_objects() {
    let output = orchard().run(&["check", "--format", "json", "east.txt"]);
    let output: Value = serde_json::from_str(&output.stdout).unwrap();

    assert_eq!(output["evaluated"], 2);
    assert_eq!(output["objects"], 1);
    let diagnostics = output["diagnostics"].as_array().unwrap();
    assert_eq!(diagnostics.len(), 2);
    for diagnostic in diagnostics {
        assert_eq!(diagnostic["constraint"], "Tree::Young");
        let objects = json!([{"name": "fir", "file": "east.txt", "line": 1}]);
        assert_eq!(diagnostic["objects"], objects);
    }
}

#[test]
fn eval_finds_the_only_model_and_reads_an_expression_as_use_does() {
    let project = orchard();
    let expression = "Tree.allInstances()->forAll(t | t.age.isDefined())";
    assert_eq!(printed(&project, &["eval", expression]), "true : Boolean\n");

    let in_ocl2 = printed(&project, &["eval", "--dialect", "ocl2", expression]);
    assert!(in_ocl2.contains("unknown-operation"), "{in_ocl2}");

    project.write("other.use", "model Other class Tree end");
    let with_two = printed(&project, &["eval", expression]);
    assert!(with_two.contains("unknown-type"), "{with_two}");
}

#[test]
fn an_open_snapshot_is_run_and_feeds_the_open_constraints() {
    let project = orchard();
    let rules = project.uri("rules/young.ocl");
    let script = project.uri("plots/north.soil");
    let mut client = Client::new(&project);

    client.open(&rules, &project.read("rules/young.ocl"));
    client.open(&script, &project.read("plots/north.soil"));
    client.expect_codes(&script, &["constraint-violated", "constraint-violated"]);
    let lenses = client.request("textDocument/codeLens", document(&rules));
    assert_eq!(lenses[0]["command"]["title"], "fails for oak");

    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 4, "character": 0}});
    let hints = json!({"textDocument": {"uri": script}, "range": range});
    let hints = client.request("textDocument/inlayHint", hints);
    assert_eq!(hints[0]["label"], "→ 80 : Integer");

    client.notify("textDocument/didClose", document(&script));
    client.expect_codes(&rules, &[]);
}
