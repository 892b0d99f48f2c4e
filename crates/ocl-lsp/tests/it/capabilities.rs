//! The server takes whatever a client says of itself, and sends only what that client takes.

use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

const MODEL: &str = "
    //- /zoo.use
    model Zoo
    enum Diet { hay, fish }
    -- Comes in:
    -- - steel
    -- - glass
    class Cage attributes diet : Diet end
";
const RULES: &str = "context Cage\ninv: self.diat = Diet::hay\ninv: let spare = 1 in true";

/// With the rules open.
fn start(capabilities: Value) -> (Project, Client, String) {
    let project = Project::new(MODEL);
    let mut client = Client::with(&project, json!({"capabilities": capabilities}));
    let uri = project.uri("rules.ocl");
    client.open(&uri, RULES);
    (project, client, uri)
}

fn at(uri: &str, line: u32, character: u32) -> Value {
    let mut params = document(uri);
    params["position"] = json!({"line": line, "character": character});
    params
}

fn quick_fixes(client: &mut Client, uri: &str) -> Value {
    let place = json!({"line": 1, "character": 11});
    let mut params = document(uri);
    params["range"] = json!({"start": place, "end": place});
    params["context"] = json!({"diagnostics": []});
    client.request("textDocument/codeAction", params)
}

#[test]
fn initialize_passes_over_values_that_it_does_not_know() {
    let project = Project::new(MODEL);
    let capabilities = json!({
        "textDocument": {
            "hover": {"contentFormat": ["html", "markdown", "plaintext"]},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["licence"]}},
            "synchronization": 2,
        },
        "workspace": {"workspaceEdit": {"resourceOperations": ["link"], "failureHandling": "ask"}},
    });
    let params = json!({"capabilities": capabilities, "trace": "everything"});
    let mut client = Client::with(&project, params);

    let uri = project.uri("rules.ocl");
    client.open(&uri, RULES);
    let hover = client.request("textDocument/hover", at(&uri, 0, 9));
    assert_eq!(hover["contents"]["kind"], "markdown");
}

#[test]
fn a_hover_comes_in_the_preferred_format_and_keeps_its_lines() {
    for (formats, kind, list) in [
        (
            ["plaintext", "markdown"],
            "plaintext",
            "Comes in:\n- steel\n- glass",
        ),
        (
            ["markdown", "plaintext"],
            "markdown",
            "Comes in:  \n\\- steel  \n\\- glass",
        ),
    ] {
        let (_project, mut client, uri) =
            start(json!({"textDocument": {"hover": {"contentFormat": formats}}}));
        let hover = client.request("textDocument/hover", at(&uri, 0, 9));
        assert_eq!(hover["contents"]["kind"], kind);
        let text = hover["contents"]["value"].as_str().unwrap();
        assert!(text.ends_with(list), "{text}");
    }
}

#[test]
fn newer_kinds_and_tags_go_only_to_a_client_that_lists_them() {
    let newer = json!({"textDocument": {
        "completion": {"completionItemKind": {"valueSet": [20]}},
        "publishDiagnostics": {"tagSupport": {"valueSet": [1]}},
    }});
    for (capabilities, kind, tags) in [(json!({}), 12, json!(null)), (newer, 20, json!([1]))] {
        let (_project, mut client, uri) = start(capabilities);
        let diagnostics = client.diagnostics(&uri, 1);
        let unused = diagnostics
            .iter()
            .find(|it| it["code"] == "unused-variable");
        assert_eq!(unused.unwrap()["tags"], tags);

        let list = client.request("textDocument/completion", at(&uri, 1, 23));
        assert_eq!(list["items"][0]["kind"], kind);
    }
}

#[test]
fn a_client_without_action_literals_gets_commands_that_apply_the_edit() {
    let (_project, mut client, uri) = start(json!({"workspace": {"applyEdit": true}}));
    assert_eq!(client.capabilities["codeActionProvider"], true);

    let command = quick_fixes(&mut client, &uri)[0].take();
    let id = client.start_request("workspace/executeCommand", command);
    let applied = client.answer("workspace/applyEdit", json!({"applied": true}));
    assert_eq!(applied["edit"]["changes"][&uri][0]["newText"], "diet");
    assert!(client.response(&id).get("error").is_none());

    let (_project, mut client, uri) = start(json!({}));
    assert_eq!(quick_fixes(&mut client, &uri), json!([]));
}

#[test]
fn only_a_client_that_knows_of_preferred_actions_is_told_of_one() {
    for (is_supported, expected) in [(false, json!(null)), (true, json!(true))] {
        let literals = json!({"codeActionKind": {"valueSet": []}});
        let actions =
            json!({"codeActionLiteralSupport": literals, "isPreferredSupport": is_supported});
        let (_project, mut client, uri) = start(json!({"textDocument": {"codeAction": actions}}));
        let fix = quick_fixes(&mut client, &uri)[0].take();
        assert_eq!(fix["kind"], "quickfix");
        assert_eq!(fix["isPreferred"], expected);
    }
}
