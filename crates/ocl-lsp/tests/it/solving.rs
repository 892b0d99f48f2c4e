//! `find`, `compare`, and the solver's findings in `check` and in the server.

use expect_test::{Expect, expect};
use serde_json::json;

use crate::client::Client;
use crate::project::Project;

const ORCHARD: &str = "
    //- /orchard.use
    model Orchard
    class Tree attributes age : Integer kind : String end
    constraints
    context Tree inv planted: age >= 1
    context Tree inv young: age < 50
";

fn check(project: &Project, arguments: &[&str], expected: Expect) {
    expected.assert_eq(&project.run(arguments).to_string());
}

#[test]
fn check_accepts_an_example_and_rejects_a_counterexample() {
    let project = Project::new(ORCHARD);
    project.write("good.soil", project.run(&["find", "orchard.use"]).stdout);
    let breaking = ["find", "orchard.use", "--break", "Tree::young"];
    project.write("bad.soil", project.run(&breaking).stdout);

    let checking = ["check", "--format=short", "orchard.use", "--objects"];
    check(
        &project,
        &[&checking[..], &["good.soil"]].concat(),
        expect![[""]],
    );
    check(
        &project,
        &[&checking[..], &["bad.soil"]].concat(),
        expect![[""]],
    );
}

#[test]
fn each_outcome_has_its_exit_status() {
    let project = Project::new(ORCHARD);
    let impossible = "Tree.allInstances->exists(age = 0)";
    check(
        &project,
        &["find", "--format=json", "--where", impossible],
        expect![[""]],
    );
    check(&project, &["find", "--bounds", "Tree=3..1"], expect![[""]]);
    let untranslatable = "Tree.allInstances->exists(kind.split('-')->size() = 5)";
    check(
        &project,
        &["find", "--bounds=Tree=1", "--where", untranslatable],
        expect![[""]],
    );
}

#[test]
fn compare_assumes_the_invariants_unless_told_not_to() {
    let project = Project::new(ORCHARD);
    let comparing = [
        "compare",
        "--context=Tree",
        "age < 9",
        "age < 9 and age > 0",
    ];
    check(&project, &comparing, expect![[""]]);
    check(
        &project,
        &[&comparing[..], &["--ignore-invariants"]].concat(),
        expect![[""]],
    );
}

#[test]
fn check_runs_the_solver_only_when_asked() {
    let project = Project::new(&format!("{ORCHARD}    context Tree inv old: age > 80\n"));
    check(&project, &["check", "--format=short"], expect![[""]]);
    check(
        &project,
        &["check", "--format=short", "--verify"],
        expect![[""]],
    );
}

#[test]
fn the_server_runs_the_solver_until_a_setting_turns_it_off() {
    let project = Project::new(&format!("{ORCHARD}    context Tree inv old: age > 80\n"));
    let uri = project.uri("orchard.use");
    let mut client = Client::new(&project);
    client.open(&uri, &project.read("orchard.use"));
    client.expect_codes(&uri, &["unsatisfiable"]);

    let settings = json!({"settings": {"ocl": {"diagnostics": {"solver": false}}}});
    client.notify("workspace/didChangeConfiguration", settings);
    client.expect_codes(&uri, &[]);
}
