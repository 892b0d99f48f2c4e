//! `explain`, and the examples that it shows.

use expect_test::expect;
use ocl_workspace::Code;
use ocl_workspace::ExampleFile;
use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, codes};
use crate::project::Project;

/// The codes that `check` reports for one version of an example.
fn reported(example: &[ExampleFile], version: fn(ExampleFile) -> String) -> Vec<String> {
    let project = Project::new(
        &example
            .iter()
            .map(|&it| format!("//- /{}\n{}", it.path, version(it)))
            .collect::<String>(),
    );
    let output = project.run(&["check", "--verify", "--format", "json"]);
    let report: Value =
        serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{example:?}: {output}"));
    codes(report["diagnostics"].as_array().unwrap())
        .into_iter()
        .map(str::to_owned)
        .collect()
}

#[test]
fn each_example_fails_with_its_code_and_is_clean_when_mended() {
    let mut faults = Vec::new();
    for &code in Code::ALL {
        let example = code
            .explanation()
            .unwrap_or_else(|| panic!("add `{}` to codes.txt", code.name()))
            .example;
        if matches!(
            code,
            Code::UnreadableFile | Code::UncertainEncoding | Code::InternalError
        ) {
            continue;
        }
        let (failing, mended) = (
            reported(&example, ExampleFile::failing),
            reported(&example, ExampleFile::mended),
        );
        if !failing.iter().any(|name| name == code.name()) || !mended.is_empty() {
            faults.push(format!("{}: {failing:?}, then {mended:?}", code.name()));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_known_code_is_explained_and_an_unknown_one_gets_the_nearest() {
    let project = Project::new("");
    expect![[r#"
        no-model (error)

        The file names classes, but it imports no model and none in the workspace declares them. Import the model, list it
        under `models` in `ocl.toml`, or pass `--model`. Until then only the syntax is checked.

        Given ships.ocl:

            class Ship attributes crew : Integer end

        This rules.ocl is reported:

            context Ship inv: crew > 0

        Mended:

            import 'ships.ocl'
            context Ship inv: crew > 0
        exit 0"#]].assert_eq(&project.run(&["explain", "no-model"]).to_string());
    expect![[r#"
        error: there is no code `mising-else`; did you mean `missing-else`?
        exit 2"#]]
    .assert_eq(&project.run(&["explain", "mising-else"]).to_string());
}

#[test]
fn a_diagnostic_links_to_its_explanation() {
    let project = Project::new("//- /a.ocl\n");
    let capabilities =
        json!({"textDocument": {"publishDiagnostics": {"codeDescriptionSupport": true}}});
    let mut client = Client::with(&project, json!({"capabilities": capabilities}));
    let uri = project.uri("a.ocl");
    client.open(&uri, "context Kite inv: true");

    let link = client.diagnostics(&uri, 1)[0]["codeDescription"]["href"].clone();
    let link: Url = serde_json::from_value(link).unwrap();
    let page = std::fs::read_to_string(link.to_file_path().unwrap()).unwrap();
    assert!(page.starts_with("# no-model"), "{page}");
}
