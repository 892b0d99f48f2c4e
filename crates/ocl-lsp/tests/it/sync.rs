//! The client's diagnostics follow its buffers, the disk and the settings.

use std::fs;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use crate::client::{Client, codes, document};
use crate::project::Project;

const RULE: &str = "context Cage inv: true";
const MODEL: &str = "model Zoo class Cage end";

#[test]
fn each_settled_version_is_published_and_closing_clears() {
    let project = Project::new("");
    let (mut client, uri) = (Client::new(&project), project.uri("main.ocl"));
    client.open(&uri, "");
    assert!(client.diagnostics(&uri, 1).is_empty());
    client.edit(&uri, 2, [0, 0, 0, 0], " ");
    assert!(client.diagnostics(&uri, 2).is_empty());
    client.edit(&uri, 3, [0, 0, 0, 0], RULE);
    assert_eq!(codes(&client.diagnostics(&uri, 3)), ["no-model"]);
    client.notify("textDocument/didClose", document(&uri));
    client.expect_codes(&uri, &[]);
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    let project = Project::new("");
    for (offered, agreed, column) in [
        (json!(["utf-16"]), "utf-16", 16),
        (json!(["utf-16", "utf-8"]), "utf-8", 19),
    ] {
        let mut client = Client::with(
            &project,
            json!({"capabilities": {"general": {"positionEncodings": offered}}}),
        );
        assert_eq!(client.capabilities["positionEncoding"], agreed);
        client.open("untitled:a", "\r\n\r/*é😀*/ context Cage inv: true");
        client.edit("untitled:a", 2, [2, column, 2, column + 4], "Pen");
        let range = json!({"start": {"line": 2, "character": column}, "end": {"line": 2, "character": column + 3}});
        assert_eq!(client.diagnostics("untitled:a", 2)[0]["range"], range);
    }
}

#[test]
fn the_clients_spelling_of_a_uri_is_kept() {
    let project = Project::new("//- /a+b.use\nmodel Zoo");
    let (mut client, rules) = (Client::new(&project), project.uri("rules.ocl"));
    let model = project.uri("a+b.use").replace('+', "%2B");
    client.open(&model, MODEL);
    client.open(&rules, RULE);
    assert!(client.diagnostics(&model, 1).is_empty());
    assert_eq!(
        client.request("ocl/status", document(&rules)),
        json!({"dialect": "ocl2", "models": [model], "unchecked": 0})
    );
}

#[test]
fn a_model_in_a_buffer_updates_its_users_until_it_is_closed() {
    let project = Project::new(&format!("//- /zoo.use\n{MODEL}"));
    let (mut client, model) = (Client::new(&project), project.uri("zoo.use"));
    client.open("untitled:rules", RULE);
    client.expect_codes("untitled:rules", &[]);
    client.open(&model, "model Zoo");
    client.expect_codes("untitled:rules", &["no-model"]);
    client.notify("textDocument/didClose", document(&model));
    client.expect_codes("untitled:rules", &[]);
}

#[test]
fn a_model_is_created_replaced_and_deleted_on_the_disk() {
    let project = Project::new("");
    let (mut client, uri) = (Client::new(&project), project.uri("main.ocl"));
    client.open(&uri, RULE);
    for _ in 0..2 {
        client.expect_codes(&uri, &["no-model"]);
        project.write("new/deep/zoo.use", MODEL);
        client.expect_codes(&uri, &[]);
        project.write("new/deep/zoo.tmp", "model Zoo");
        fs::rename(
            project.path("new/deep/zoo.tmp"),
            project.path("new/deep/zoo.use"),
        )
        .unwrap();
        client.expect_codes(&uri, &["no-model"]);
        project.write("new/deep/zoo.use", MODEL);
        client.expect_codes(&uri, &[]);
        fs::remove_dir_all(project.path("new")).unwrap();
    }
}

#[test]
fn a_watching_client_is_relied_on_inside_its_workspace_only() {
    let project = Project::new("");
    let capabilities =
        json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    let (mut client, uri) = (
        Client::with(&project, json!({"capabilities": capabilities})),
        project.uri("main.ocl"),
    );
    let registration = client.answer("client/registerCapability", Value::Null);
    assert_eq!(
        registration["registrations"][0]["method"],
        "workspace/didChangeWatchedFiles"
    );
    client.open(&uri, "import 'in.ocl' import '../lib/out.ocl'");
    client.expect_codes(&uri, &["unresolved-import", "unresolved-import"]);
    project.write("../lib/out.ocl", "");
    client.expect_codes(&uri, &["unresolved-import"]);
    project.write("in.ocl", "");
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({"changes": [{"uri": project.uri("in.ocl"), "type": 1}]}),
    );
    client.expect_codes(&uri, &[]);
}

#[test]
fn settings_reload_and_their_mistakes_show_without_opening_them() {
    let project = Project::new("//- /ocl.toml\nlints.no-modle = 'allow'");
    let (mut client, uri, settings) = (
        Client::new(&project),
        project.uri("a.ocl"),
        project.uri("ocl.toml"),
    );
    client.open(&uri, RULE);
    client.expect_codes(&uri, &["no-model"]);
    client.expect_codes(&settings, &["invalid-settings"]);
    project.write("ocl.toml", "lints.no-model = 'allow'");
    client.expect_codes(&uri, &[]);
    client.expect_codes(&settings, &[]);
    client.open(&settings, "");
    client.expect_codes(&uri, &["no-model"]);
}

#[test]
fn a_workspace_folder_bounds_the_search_and_loads_with_progress() {
    let project = Project::new(&format!("//- /rules/a.ocl\n//- /zoo.use\n{MODEL}"));
    let folder = |name| json!([{"uri": project.uri(name), "name": name}]);
    let params = json!({"workspaceFolders": folder("rules"), "capabilities": {"window": {"workDoneProgress": true}}});
    let (mut client, uri) = (Client::with(&project, params), project.uri("rules/a.ocl"));
    let token = client.answer("window/workDoneProgress/create", Value::Null)["token"].take();
    for kind in ["begin", "end"] {
        let progress = client.wait_for(|message| message["method"] == "$/progress");
        assert_eq!(
            (
                &progress["params"]["token"],
                &progress["params"]["value"]["kind"]
            ),
            (&token, &json!(kind))
        );
    }
    client.open(&uri, RULE);
    client.expect_codes(&uri, &["no-model"]);
    let event = json!({"added": folder(""), "removed": folder("rules")});
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({"event": event}),
    );
    client.expect_codes(&uri, &[]);
}

#[test]
fn a_client_that_pulls_is_told_to_pull_again_and_gets_no_pushes() {
    let project = Project::new("");
    let capabilities = json!({"textDocument": {"diagnostic": {}}, "workspace": {"diagnostics": {"refreshSupport": true}}});
    let (mut client, uri) = (
        Client::with(&project, json!({"capabilities": capabilities})),
        project.uri("main.ocl"),
    );
    let pull = |client: &mut Client| {
        client.request("textDocument/diagnostic", document(&uri))["items"].take()
    };
    client.open(&uri, RULE);
    assert_eq!(pull(&mut client)[0]["code"], "no-model");
    project.write("zoo.use", MODEL);
    loop {
        client.answer("workspace/diagnostic/refresh", Value::Null);
        if pull(&mut client) == json!([]) {
            break;
        }
    }
    assert!(
        client
            .backlog
            .iter()
            .all(|message| message["method"] != "textDocument/publishDiagnostics")
    );

    let unrefreshable = Client::with(
        &project,
        json!({"capabilities": {"textDocument": {"diagnostic": {}}}}),
    );
    assert!(client.capabilities["diagnosticProvider"].is_object());
    assert!(unrefreshable.capabilities["diagnosticProvider"].is_null());
}

#[test]
fn a_built_in_model_is_a_read_only_file_that_is_known_again() {
    let project = Project::new("//- /a.ocl\nimport 'http://www.eclipse.org/emf/2002/Ecore'");
    let mut client = Client::new(&project);
    let builtin = client.request("ocl/status", document(&project.uri("a.ocl")))["models"][0].take();
    let path = Url::parse(builtin.as_str().unwrap())
        .unwrap()
        .to_file_path()
        .unwrap();
    assert!(fs::read_to_string(&path).unwrap().contains("class EClass"));
    assert!(path.metadata().unwrap().permissions().readonly());
    client.open(builtin.as_str().unwrap(), "not what is built in");
    assert!(client.diagnostics(builtin.as_str().unwrap(), 1).is_empty());
}

#[test]
fn changed_client_settings_are_fetched_and_refresh_the_hints() {
    let project = Project::new("");
    let capabilities =
        json!({"workspace": {"configuration": true, "inlayHint": {"refreshSupport": true}}});
    let mut client = Client::with(&project, json!({"capabilities": capabilities}));
    assert_eq!(
        client.answer("workspace/configuration", json!([null]))["items"][0]["section"],
        "ocl"
    );
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": null}),
    );
    client.answer(
        "workspace/configuration",
        json!([{"inlayHints": {"chains": false}}]),
    );
    client.answer("workspace/inlayHint/refresh", Value::Null);
}
