//! The server outlives whatever a client sends, and not the client itself.

use serde_json::{Value, json};

use crate::client::{Client, codes, document};
use crate::project::Project;

fn assert_serves(client: &mut Client) {
    client.open("untitled:alive", "import 'gone.ocl'");
    client.expect_codes("untitled:alive", &["unresolved-import"]);
}

#[test]
fn malformed_frames_get_an_error_each() {
    let project = Project::new("");
    let mut client = Client::new(&project);
    let bodies: [(&[u8], i32); 5] = [
        (b"{oops", -32700),
        (b"\xFF\xFE", -32700),
        (b"", -32700),
        (b"[]", -32600),
        (br#"{"method": "a"}"#, -32600),
    ];
    for (body, code) in bodies {
        client.send_body(body);
        assert_eq!(client.response(&Value::Null)["error"]["code"], code);
    }
    for frame in [
        "Content-Length: many\r\n\r\n{}",
        "Content-Length: 99999999999999\r\n\r\n",
        "Content-Length: 1\r\n\r\n{}",
    ] {
        client.send_bytes(frame.as_bytes());
        assert_eq!(client.response(&Value::Null)["error"]["code"], -32700);
    }
    client.send_body(br#"{"jsonrpc": "2.0", "id": 77, "result": null}"#);
    assert_serves(&mut client);
}

#[test]
fn half_an_emoji_does_not_lose_the_document() {
    let project = Project::new("");
    let mut client = Client::new(&project);
    let item = r#"{"uri": "untitled:a", "languageId": "ocl", "version": 1, "text": "import '\ud83d\ud83d\ude00'"}"#;
    let open = format!(
        r#"{{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": {{"textDocument": {item}}}}}"#
    );
    client.send_body(open.as_bytes());
    assert!(
        client.diagnostics("untitled:a", 1)[0]["message"]
            .as_str()
            .unwrap()
            .contains("`\u{FFFD}😀`")
    );
}

#[test]
fn unknown_methods_and_wrong_parameters_are_answered() {
    let project = Project::new("");
    let mut client = Client::new(&project);
    client.notify("no/such", json!({}));
    client.notify("textDocument/didOpen", json!({"textDocument": 3}));
    for (method, code) in [
        ("no/such", -32601),
        ("$/noSuch", -32601),
        ("ocl/status", -32602),
    ] {
        let id = client.start_request(method, json!({}));
        assert_eq!(client.response(&id)["error"]["code"], code);
    }
    assert_serves(&mut client);
}

#[test]
fn unopened_documents() {
    let project = Project::new("//- /closed.ocl\nimport 'gone.ocl'");
    let mut client = Client::new(&project);
    let uri = project.uri("closed.ocl");
    client.edit(&uri, 2, [0, 0, 9, 9], "");
    client.notify("textDocument/didClose", document(&uri));
    let report = client.request("textDocument/diagnostic", document(&uri));
    assert_eq!(
        codes(report["items"].as_array().unwrap()),
        ["unresolved-import"]
    );
    assert_eq!(
        client.request("ocl/status", document("untitled:never")),
        Value::Null
    );
}

#[test]
fn ranges_outside_the_text_are_clamped() {
    let project = Project::new("");
    let (mut client, uri) = (Client::new(&project), project.uri("main.ocl"));
    client.open(&uri, "import 'a\r\n");
    client.edit(&uri, 2, [0, 500, 0, u32::MAX], "b'");
    client.edit(&uri, 3, [70, 3, 9, 0], "import 'c'");
    let messages: Vec<String> = client
        .diagnostics(&uri, 3)
        .iter()
        .map(|it| it["message"].to_string())
        .collect();
    assert!(
        matches!(&messages[..], [ab, c] if ab.contains("`ab`") && c.contains("`c`")),
        "{messages:?}"
    );
}

#[test]
fn a_burst_of_edits_and_cancelled_requests() {
    let project = Project::new("");
    let (mut client, uri) = (Client::new(&project), project.uri("main.ocl"));
    client.open(&uri, "import 'x'");
    let (mut ids, mut typed) = (Vec::new(), String::from("x"));
    for step in 0..1000 {
        typed.push_str(&(step % 10).to_string());
        client.edit(
            &uri,
            step + 2,
            [0, 9 + step, 0, 9 + step],
            &(step % 10).to_string(),
        );
        ids.push(client.start_request("textDocument/diagnostic", document(&uri)));
        if step % 2 == 0 {
            client.notify("$/cancelRequest", json!({"id": ids.last()}));
        }
    }
    for id in ids {
        let response = client.response(&id);
        assert!(
            matches!(
                response["error"]["code"].as_i64(),
                None | Some(-32800 | -32801)
            ),
            "{response}"
        );
    }
    assert!(
        client.diagnostics(&uri, 1001)[0]["message"]
            .as_str()
            .unwrap()
            .contains(&format!("`{typed}`"))
    );
}

#[test]
fn the_exit_code_tells_whether_shutdown_came_first() {
    let project = Project::new("");
    for (shuts_down, closes_input) in [(true, false), (false, false), (true, true), (false, true)] {
        // The server's request for the settings stays unanswered.
        let mut client = Client::with(
            &project,
            json!({"capabilities": {"workspace": {"configuration": true}}}),
        );
        if shuts_down {
            assert_eq!(client.request("shutdown", json!({})), Value::Null);
        }
        if closes_input {
            drop(client.process.stdin.take());
        } else {
            client.notify("exit", Value::Null);
        }
        assert_eq!(client.exit_code(), Some(i32::from(!shuts_down)));
    }
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_that_the_client_names() {
    let project = Project::new("");
    let mut editor = project.command(&[]).spawn().unwrap();
    let mut client = Client::with(&project, json!({"processId": editor.id()}));
    assert_serves(&mut client);
    editor.kill().unwrap();
    editor.wait().unwrap();
    assert_eq!(client.exit_code(), Some(1));
}
