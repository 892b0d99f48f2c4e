//! What GitHub's annotations and code scanning get from `check`.

use expect_test::expect;
use serde_json::{Value, json};

use crate::project::{Project, run};

const BROKEN: &str = "//- /rules/zoo/a.ocl\n)\n//- /other/b.ocl\n)\n";

fn check_in(project: &Project, folder: &str, arguments: &[&str], workspace: &str) -> String {
    let mut command = project.command(&["check"]);
    command.args(arguments).current_dir(project.path(folder));
    command.env("GITHUB_WORKSPACE", project.path(workspace));
    run(command, "").stdout
}

fn first_run(log: &str) -> Value {
    serde_json::from_str::<Value>(log).unwrap()["runs"][0].take()
}

fn annotated_files(output: &str) -> Vec<&str> {
    let files = output.lines().filter_map(|it| it.split_once("file="));
    files.map(|(_, it)| it.split(',').next().unwrap()).collect()
}

#[test]
fn paths_start_at_the_root_of_the_checkout() {
    let project = Project::new(BROKEN);
    project.write(".git/HEAD", "");
    let check = |format| {
        let arguments = ["--format", format, ".", "../../other"];
        check_in(&project, "rules/zoo", &arguments, "..")
    };
    let expected = ["rules/zoo/a.ocl", "other/b.ocl"];

    assert_eq!(annotated_files(&check("github")), expected);
    let log = first_run(&check("sarif"));
    for (index, path) in expected.into_iter().enumerate() {
        let location = &log["results"][index]["locations"][0]["physicalLocation"];
        assert_eq!(location["artifactLocation"]["uri"], path);
    }
    assert!(check("short").starts_with("a.ocl:1:1"));
}

#[test]
fn without_a_checkout_paths_start_at_the_runners_workspace() {
    let project = Project::new(BROKEN);
    for (workspace, expected) in [("rules", "zoo/a.ocl"), ("other", "a.ocl")] {
        let output = check_in(&project, "rules/zoo", &["--format=github"], workspace);
        assert_eq!(annotated_files(&output), [expected]);
    }
}

#[test]
fn a_rule_has_the_texts_that_code_scanning_requires() {
    let project = Project::new("context A inv: true");
    let log = first_run(&project.run(&["check", "--format=sarif"]).stdout);
    let rule = &log["tool"]["driver"]["rules"][0];
    let text = |key: &str| rule[key]["text"].as_str().unwrap();

    assert_eq!(rule["id"], "no-model");
    assert!(text("shortDescription").ends_with('.'));
    assert!(text("fullDescription").starts_with(text("shortDescription")));
    assert!(text("help").starts_with(text("fullDescription")));
    let markdown = rule["help"]["markdown"].as_str().unwrap();
    assert!(markdown.contains("```diff\n"), "{markdown}");
    assert_eq!(log["invocations"], json!([{"executionSuccessful": true}]));
}

#[test]
fn a_run_that_could_not_check_its_input_says_so() {
    let project = Project::new("//- /a.ocl\n//- /bad/b.ocl\n//- /bad/ocl.toml\ndialect = 1");
    for path in ["gone.ocl", "bad"] {
        let output = project.run(&["check", "--format=sarif", "a.ocl", path]);
        let invocation = &first_run(&output.stdout)["invocations"][0];
        assert_eq!(invocation["executionSuccessful"], false, "{path}");
    }

    expect![[r#"
        ::error title=ocl-lsp::not every file could be checked; the results or standard error give the cause
        checked 1 file and no constraints: no errors, but not every path could be read
    "#]]
    .assert_eq(&project.run(&["check", "--format=github", "a.ocl", "gone.ocl"]).stdout);
}
