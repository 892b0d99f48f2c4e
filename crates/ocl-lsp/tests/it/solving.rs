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
        expect![[r#"
            checked 1 file and 2 constraints: no errors; evaluated 2 constraints on 1 object
            exit 0"#]],
    );
    check(
        &project,
        &[&checking[..], &["bad.soil"]].concat(),
        expect![[r#"
            orchard.use:5:18: error[constraint-violated]: invariant `young` fails for tree1: 50 < 50
            checked 1 file and 2 constraints: 1 error; evaluated 2 constraints on 1 object
            exit 1"#]],
    );
}

#[test]
fn each_outcome_has_its_exit_status() {
    let project = Project::new(ORCHARD);
    let impossible = "Tree.allInstances->exists(age = 0)";
    check(
        &project,
        &[
            "find",
            "--format=json",
            "--bounds=Tree=0..3",
            "--where",
            impossible,
        ],
        expect![[r#"
            {"conflict":["Tree::planted","Tree.allInstances->exists(age = 0)","Tree=0..3"],"diagnostics":[{"code":"unsatisfiable","column":18,"end_column":25,"end_line":4,"file":"orchard.use","line":4,"message":"invariant `Tree::planted` must hold","severity":"info"},{"code":"unsatisfiable","column":7,"end_column":11,"end_line":2,"file":"orchard.use","line":2,"message":"there must be at most 3 objects of `Tree`","severity":"info"}],"outcome":"none","reason":"no objects satisfy all of this, with up to 3 of `Tree`, Integers from -2147483648 to 2147483647, no overflow","scripts":[]}
            exit 1"#]],
    );
    check(
        &project,
        &["find", "--bounds", "Tree=3..1"],
        expect![[r#"
        error: invalid value 'Tree=3..1' for '--bounds <CLASS=MIN..MAX>': the least number, 3, is above the greatest, 1

        For more information, try '--help'.
        exit 2"#]],
    );
    let untranslatable = "Tree.allInstances->exists(kind.split('-')->size() = 5)";
    check(
        &project,
        &["find", "--bounds=Tree=1", "--where", untranslatable],
        expect![[r#"
            unknown: the solver cannot reason about `split` (in `Tree.allInstances->exists(kind.split('-')->size() = 5)`), and none of the objects that it offered passed
            exit 3"#]],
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
    check(
        &project,
        &comparing,
        expect![[r#"
        same: both conditions allow the same objects
        note: this holds with any number of objects, Integers from -2147483648 to 2147483647, no overflow
        exit 0"#]],
    );
    check(
        &project,
        &[&comparing[..], &["--ignore-invariants"]].concat(),
        expect![[r#"
            weaker: the first condition allows all that the second allows, and more
            note: this holds with any number of objects, Integers from -2147483648 to 2147483647, no overflow

            -- For tree1, this is true: age < 9
            -- and this is not: age < 9 and age > 0
            !create tree1 : Tree
            !tree1.age := 0
            !tree1.kind := 'kind1'
            exit 1"#]],
    );
}

#[test]
fn check_runs_the_solver_only_when_asked() {
    let project = Project::new(&format!("{ORCHARD}    context Tree inv old: age > 80\n"));
    check(
        &project,
        &["check", "--format=short"],
        expect![[r#"
        checked 1 file and 3 constraints: no errors
        exit 0"#]],
    );
    check(
        &project,
        &["check", "--format=short", "--verify"],
        expect![[r#"
            orchard.use:5:18: warning[unsatisfiable]: `Tree` can have no object, because this constraint conflicts with `old`
            checked 1 file and 3 constraints: no errors, 1 warning
            exit 0"#]],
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
