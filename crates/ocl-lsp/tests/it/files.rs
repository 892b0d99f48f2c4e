//! Encodings, links and rewriting: no file is damaged, and one file under two paths is one file.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;
use crate::project::Project;

const MODEL: &str = "model Cellar\nclass Cask\nattributes\n  litres : Integer\nend\n";
const RULE: &str = "context Cask inv: litres > 0\n";
const UNFORMATTED: &str = "context Cask inv:   litres>0\n";

fn project(files: &[(&str, &str)]) -> Project {
    let files = files
        .iter()
        .map(|(path, text)| format!("//- /{path}\n{text}"));
    Project::new(&files.collect::<String>())
}

/// The whole response to renaming `litres` in the model at this URI.
fn rename(client: &mut Client, uri: &str) -> Value {
    let position = json!({"line": 3, "character": 3});
    let params = json!({"textDocument": {"uri": uri}, "position": position, "newName": "volume"});
    let id = client.start_request("textDocument/rename", params);
    client.response(&id)
}

fn asking_client(project: &Project) -> Client {
    let edits = json!({"documentChanges": true, "changeAnnotationSupport": {}});
    Client::with(
        project,
        json!({"capabilities": {"workspace": {"workspaceEdit": edits}}}),
    )
}

#[test]
fn a_doubtful_encoding_is_reported_and_its_bytes_are_kept() {
    let project = project(&[("m.use", MODEL)]);
    let comments: [(&str, &[u8]); 3] = [
        ("mixed.ocl", b"-- s\xC3\xBC\xC3\x9F, ros\xE9\n"),
        ("russian.ocl", b"-- \xE2\xE8\xED\xEE\n"),
        ("western.ocl", b"-- s\xFC\xDF\n"),
    ];
    for (name, comment) in comments {
        project.write(name, [comment, UNFORMATTED.as_bytes()].concat());
    }

    expect![[r#"
        mixed.ocl:1:12: warning[uncertain-encoding]: the byte 0xE9 is not UTF-8, unlike other text in this file, so it is read as Windows-1252; save the file as UTF-8
        russian.ocl:1:4: warning[uncertain-encoding]: this file is not UTF-8, so it is read as Windows-1252, but this text suggests another encoding; save the file as UTF-8
        checked 4 files and 3 constraints: no errors, 2 warnings
        exit 0"#]].assert_eq(&project.run(&["check", "--format", "short"]).to_string());
    assert_eq!(project.run(&["fmt"]).code, 0);
    for (name, comment) in comments {
        let bytes = fs::read(project.path(name)).unwrap();
        assert_eq!(bytes, [comment, RULE.as_bytes()].concat());
    }
}

#[test]
fn rename_does_not_count_columns_in_a_guessed_encoding() {
    let project = project(&[("m.use", MODEL)]);
    project.write(
        "a.ocl",
        b"context Cask inv: '\x8E\xF0' <> '' and litres > 0\n",
    );
    let mut client = Client::new(&project);
    let refusal = rename(&mut client, &project.uri("m.use"));
    expect!["a.ocl:1 is not UTF-8, so the editor might change the wrong characters; open that file, or save it as UTF-8"].assert_eq(refusal["error"]["message"].as_str().unwrap());

    client.open(
        &project.uri("a.ocl"),
        "context Cask inv: '酒' <> '' and litres > 0\n",
    );
    let response = rename(&mut client, &project.uri("m.use"));
    let edit = &response["result"]["changes"][project.uri("a.ocl")][0];
    assert_eq!(edit["range"]["start"]["character"], 32);
}

#[test]
fn an_uncertain_edit_needs_confirmation() {
    let project = project(&[
        ("m.use", MODEL),
        ("m.soil", "!create c : Cask\n!) c.litres\n"),
    ]);
    project.write("a.ocl", [b"-- ros\xE9\n", RULE.as_bytes()].concat());
    let refusal = rename(&mut Client::new(&project), &project.uri("m.use"));
    assert!(refusal["error"].is_object());

    let result = &rename(&mut asking_client(&project), &project.uri("m.use"))["result"];
    let mut shown = String::new();
    for change in result["documentChanges"].as_array().unwrap() {
        let uri = change["textDocument"]["uri"].as_str().unwrap();
        let id = change["edits"][0]["annotationId"]
            .as_str()
            .unwrap_or_default();
        let question = &result["changeAnnotations"][id];
        let name = uri.rsplit('/').next().unwrap();
        shown += &format!(
            "{name} {} {}\n",
            question["needsConfirmation"], question["label"]
        );
    }
    expect![[r#"
        a.ocl true "Rename here too, though the file is not UTF-8, and the editor may save it in another encoding?"
        m.use null null
        m.soil true "Rename here too, though it has a syntax error?"
    "#]].assert_eq(&shown);
}

#[cfg(unix)]
mod links {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, symlink};

    use serde_json::{Value, json};

    use super::{MODEL, RULE, UNFORMATTED, project, rename};
    use crate::client::{Client, document};

    fn edited(response: &Value) -> Vec<&str> {
        let changes = response["result"]["changes"].as_object().unwrap();
        let mut uris: Vec<&str> = changes.keys().map(String::as_str).collect();
        uris.sort_unstable();
        uris
    }

    #[test]
    fn a_file_and_its_links_are_checked_and_renamed_once() {
        let project = project(&[("m.use", MODEL), ("b.ocl", RULE)]);
        symlink("b.ocl", project.path("a.ocl")).unwrap();
        symlink("loop.ocl", project.path("loop.ocl")).unwrap();
        let report = project.run(&["check", "--format", "json"]).stdout;
        assert_eq!(serde_json::from_str::<Value>(&report).unwrap()["files"], 2);

        fs::hard_link(project.path("b.ocl"), project.path("c.ocl")).unwrap();
        let response = rename(&mut Client::new(&project), &project.uri("m.use"));
        assert_eq!(
            edited(&response),
            ["b.ocl", "m.use"].map(|it| project.uri(it))
        );
    }

    #[test]
    fn a_link_out_of_the_workspace_keeps_its_place() {
        let project = project(&[
            ("m.use", MODEL),
            ("../store/0a1b.ocl", "import 'm.use'\ncontext Cask inv: no"),
        ]);
        symlink("../store/0a1b.ocl", project.path("a.ocl")).unwrap();
        let output = project.run(&["check", "--format", "short"]).stdout;
        assert!(output.starts_with("a.ocl:2:"), "{output}");
    }

    #[test]
    fn edits_and_changes_on_the_disk_are_seen_through_links() {
        let rules = format!("import 'shared/m.use'\n{RULE}");
        let other = MODEL.replace("litres", "gallons");
        let project = project(&[
            ("a.ocl", &rules),
            ("../one/m.use", MODEL),
            ("../two/m.use", MODEL),
        ]);
        symlink("../one", project.path("shared")).unwrap();
        let uri = project.uri("a.ocl");
        let mut client = Client::new(&project);
        client.open(&uri, &rules);
        client.expect_codes(&uri, &[]);

        client.open(&project.uri("../one/m.use"), &other);
        client.expect_codes(&uri, &["unknown-name"]);

        symlink("../two", project.path("new")).unwrap();
        fs::rename(project.path("new"), project.path("shared")).unwrap();
        client.expect_codes(&uri, &[]);

        project.write("../two/m.use", &other);
        client.expect_codes(&uri, &["unknown-name"]);
    }

    #[test]
    fn edits_go_by_the_path_that_the_client_gave_the_workspace() {
        let project = project(&[("m.use", MODEL), ("sub/a.ocl", RULE)]);
        symlink("project", project.path("../link")).unwrap();
        let mut client = Client::with(&project, json!({"rootUri": project.uri("../link")}));
        client.open(&project.uri("m.use"), MODEL);
        let response = rename(&mut client, &project.uri("m.use"));
        assert_eq!(
            edited(&response),
            ["../link/sub/a.ocl", "m.use"].map(|it| project.uri(it))
        );
    }

    #[test]
    fn of_two_documents_of_one_file_the_later_counts() {
        let project = project(&[("m.use", MODEL), ("b.ocl", RULE)]);
        symlink("b.ocl", project.path("a.ocl")).unwrap();
        let mut client = Client::new(&project);
        client.open(&project.uri("a.ocl"), UNFORMATTED);
        client.open(&project.uri("b.ocl"), &format!("\n\n{UNFORMATTED}"));
        let format = |client: &mut Client, name| {
            let mut params = document(&project.uri(name));
            params["options"] = json!({"tabSize": 2, "insertSpaces": true});
            client.request("textDocument/formatting", params)
        };
        assert_eq!(format(&mut client, "a.ocl"), Value::Null);

        client.notify("textDocument/didClose", document(&project.uri("b.ocl")));
        assert_eq!(format(&mut client, "a.ocl")[0]["range"]["start"]["line"], 0);
    }

    #[test]
    fn rewriting_keeps_both_kinds_of_link() {
        let project = project(&[("b.ocl", UNFORMATTED)]);
        symlink("b.ocl", project.path("a.ocl")).unwrap();
        fs::hard_link(project.path("b.ocl"), project.path("c.ocl")).unwrap();
        assert_eq!(project.run(&["fmt"]).to_string(), "exit 0");

        assert_eq!(project.read("c.ocl"), RULE);
        assert!(project.path("a.ocl").is_symlink());
        assert_eq!(fs::metadata(project.path("b.ocl")).unwrap().nlink(), 2);
    }

    #[test]
    fn two_dots_after_a_link_lead_where_the_shell_goes() {
        let project = project(&[
            ("a.ocl", UNFORMATTED),
            ("real/a.ocl", UNFORMATTED),
            ("real/sub/x", ""),
        ]);
        symlink("real/sub", project.path("link")).unwrap();
        project.run(&["fmt", "link/../a.ocl"]);
        assert_eq!(
            [project.read("a.ocl"), project.read("real/a.ocl")],
            [UNFORMATTED, RULE]
        );
    }
}
