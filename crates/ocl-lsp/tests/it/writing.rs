//! Completion, signature help, hints, folds, selections and code actions over the protocol.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

const MODEL: &str = "
    //- /shop.use
    model Shop
    enum Size { small, large }
    class Shop
    attributes
      -- Shown *above* the door.
      name : String
    end
    class Item attributes price : Integer size : Size end
    association Sells between Shop[1] Item[*] role items end";

/// A server with `shop.ocl` open.
struct Editor {
    client: Client,
    uri: String,
    _project: Project,
}

impl Editor {
    fn new(text: &str, params: Value) -> Editor {
        let project = Project::new(MODEL);
        let (mut client, uri) = (Client::with(&project, params), project.uri("shop.ocl"));
        client.open(&uri, text);
        Editor {
            client,
            uri,
            _project: project,
        }
    }

    fn ask(&mut self, method: &str, more: Value) -> Value {
        let mut params = document(&self.uri);
        params
            .as_object_mut()
            .unwrap()
            .extend(more.as_object().unwrap().clone());
        self.client
            .request(&format!("textDocument/{method}"), params)
    }

    fn item(&mut self, at: Value, label: &str) -> Value {
        let list = self.ask("completion", json!({"position": at}));
        list["items"]
            .as_array()
            .unwrap()
            .iter()
            .find(|item| item["label"] == label)
            .expect(label)
            .clone()
    }

    /// The kind and title of each action.
    fn actions(&mut self, range: Value, only: Value) -> Vec<String> {
        let actions = self.ask(
            "codeAction",
            json!({"range": range, "context": {"diagnostics": [], "only": only}}),
        );
        let show = |it: &Value| {
            format!(
                "{} {}",
                it["kind"].as_str().unwrap(),
                it["title"].as_str().unwrap()
            )
        };
        actions.as_array().unwrap().iter().map(show).collect()
    }
}

fn position(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": position(line, start), "end": position(line, end)})
}

#[test]
fn completion_follows_the_clients_capabilities() {
    let text = "context Shop inv: '😀' <> n and\nitems->se";
    let mut plain = Editor::new(text, json!({}));
    let select = plain.item(position(1, 9), "select");
    assert_eq!(
        select["textEdit"],
        json!({"range": range(1, 7, 9), "newText": "select"})
    );
    assert!(select["documentation"].is_string() && select.get("insertTextFormat").is_none());

    let item = json!({"snippetSupport": true, "documentationFormat": ["markdown", "plaintext"]});
    let mut rich = Editor::new(
        text,
        json!({"capabilities": {"textDocument": {"completion": {"completionItem": item}}}}),
    );
    let select = rich.item(position(1, 9), "select");
    assert_eq!(select["textEdit"]["newText"], "select(${1:i} | $0)");
    assert_eq!(
        (
            &select["insertTextFormat"],
            &select["documentation"]["kind"]
        ),
        (&json!(2), &json!("markdown"))
    );
    let name = rich.item(position(0, 27), "name");
    assert_eq!(name["textEdit"]["range"], range(0, 26, 27));
    assert_eq!(
        name["documentation"],
        json!({"kind": "plaintext", "value": "Shown *above* the door."})
    );
}

#[test]
fn a_trigger_character_opens_a_list_only_after_an_operator() {
    let mut editor = Editor::new("context Shop inv:\n", json!({}));
    let mut opened = String::new();
    for (typed, column) in "1.5>self.items->any(size=Size::small).price"
        .chars()
        .zip(0..)
    {
        editor.client.edit(
            &editor.uri,
            column + 2,
            [1, column, 1, column],
            &typed.to_string(),
        );
        let context = json!({"triggerKind": 2, "triggerCharacter": typed});
        let params = json!({"position": position(1, column + 1), "context": context});
        opened.push(typed);
        if ".>:".contains(typed) && !editor.ask("completion", params).is_null() {
            opened.push('▾');
        }
    }
    assert_eq!(opened, "1.5>self.▾items->▾any(size=Size::▾small).▾price");
}

#[test]
fn signature_help_marks_the_parameter() {
    let help = Editor::new("context Shop inv:\nname.substring(1, ", json!({}))
        .ask("signatureHelp", json!({"position": position(1, 18)}));
    assert_eq!(
        help["signatures"][0]["label"],
        "substring(first : Integer, last : Integer) : String"
    );
    assert_eq!(
        help["signatures"][0]["parameters"][1]["label"],
        "last : Integer"
    );
    assert_eq!(help["activeParameter"], 1);
}

#[test]
fn each_kind_of_hint_can_be_turned_off() {
    let labels = |settings: Value| {
        let text = "context Shop inv: items\n  ->forAll(i | true)";
        let mut editor = Editor::new(
            text,
            json!({"initializationOptions": {"inlayHints": settings}}),
        );
        let hints = editor.ask(
            "inlayHint",
            json!({"range": {"start": position(0, 0), "end": position(9, 0)}}),
        );
        hints
            .as_array()
            .unwrap()
            .iter()
            .map(|hint| hint["label"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(labels(json!({})), ["Set(Item)", ": Item", "Boolean"]);
    assert_eq!(labels(json!({"chains": false})), [": Item"]);
    assert_eq!(
        labels(json!({"variableTypes": false})),
        ["Set(Item)", "Boolean"]
    );
}

#[test]
fn folds_and_selection_ranges() {
    let mut editor = Editor::new(
        "context Shop\n  inv: items->forAll(\n    price > 0)",
        json!({}),
    );
    let folds = editor.ask("foldingRange", json!({}));
    assert_eq!(
        folds,
        json!([{"startLine": 0, "endLine": 2}, {"startLine": 1, "endLine": 2}])
    );
    let selection = &editor.ask("selectionRange", json!({"positions": [position(2, 5)]}))[0];
    assert_eq!(
        (&selection["range"], &selection["parent"]["range"]),
        (&range(2, 4, 9), &range(2, 4, 13))
    );
}

#[test]
fn code_actions_are_filtered_by_kind() {
    let mut editor = Editor::new(
        "context Shop inv:\nitems->size > 0 and items->notEmpty",
        json!({"capabilities": {"textDocument": {"codeAction": {"codeActionLiteralSupport": {}}}}}),
    );
    expect![[r#"
        quickfix Add `()`
        quickfix Allow `legacy-syntax` in this constraint
        refactor.extract Extract to `let`
        refactor.extract Extract to `def`
        source.fixAll Apply all fixes that keep the meaning"#]]
    .assert_eq(&editor.actions(range(1, 0, 11), Value::Null).join("\n"));
    assert_eq!(
        editor.actions(range(1, 0, 11), json!(["refactor"])).len(),
        2
    );
    let context = json!({"diagnostics": [], "only": ["source.fixAll"]});
    let all = editor.ask(
        "codeAction",
        json!({"range": range(0, 0, 0), "context": context}),
    );
    let edits = [11, 35].map(|at| json!({"range": range(1, at, at), "newText": "()"}));
    assert_eq!(all[0]["edit"]["changes"][&editor.uri], json!(edits));
}

#[test]
fn fixing_upgrades_the_old_spelling() {
    let project = Project::new(MODEL);
    project.write(
        "shop.ocl",
        "context Shop inv: items->select(size = #small)->size > 1 and name.size > 0\n",
    );
    assert_eq!(project.run(&["check", "--fix", "--deny-warnings"]).code, 0);
    let upgraded =
        "context Shop inv: items->select(size = Size::small)->size() > 1 and name.size() > 0\n";
    assert_eq!(project.read("shop.ocl"), upgraded);
}
