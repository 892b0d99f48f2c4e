//! Hover, definition, references, symbols, tokens and rename, as a client sees them.

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

const FILES: &str = "
    //- /zoo.use
    model Zoo
    class Animal attributes
      age : Integer -- *years*
    end
    class Lion < Animal end
    //- /closed.ocl
    context Lion inv: age > 1
";
const RULES: &str = "import 'zoo.use'\ncontext Lion inv: '😀'.size() < age /* a\nb */";
/// In UTF-16 columns.
const AGE: (u32, u32) = (1, 32);

struct Editor {
    client: Client,
    project: Project,
}

impl Editor {
    fn new(capabilities: Value) -> Editor {
        let project = Project::new(FILES);
        let mut client = Client::with(&project, json!({"capabilities": capabilities}));
        client.open(&project.uri("rules.ocl"), RULES);
        Editor { client, project }
    }

    fn params(&self, (line, character): (u32, u32)) -> Value {
        json!({
            "textDocument": {"uri": self.project.uri("rules.ocl")},
            "position": {"line": line, "character": character},
            "context": {"includeDeclaration": false},
            "newName": "years",
        })
    }

    fn at(&mut self, method: &str, position: (u32, u32)) -> Value {
        self.client
            .request(&format!("textDocument/{method}"), self.params(position))
    }

    /// With short paths, and ranges as `line:column-line:column`.
    fn show(&self, value: &Value) -> String {
        let position = |it: &Value| format!("{}:{}", it["line"], it["character"]);
        let list = |items: Vec<String>| items.join(", ");
        match value {
            Value::Object(range) if range.contains_key("start") => {
                format!("{}-{}", position(&range["start"]), position(&range["end"]))
            }
            Value::Object(fields) => {
                let mut fields: Vec<_> = fields
                    .iter()
                    .map(|(key, it)| format!("{}: {}", self.show(&json!(key)), self.show(it)))
                    .collect();
                fields.sort();
                format!("{{{}}}", list(fields))
            }
            Value::Array(items) => {
                format!("[{}]", list(items.iter().map(|it| self.show(it)).collect()))
            }
            Value::String(text) => text.replace(&self.project.uri(""), ""),
            _ => value.to_string(),
        }
    }

    fn show_at(&mut self, method: &str, position: (u32, u32)) -> String {
        let reply = self.at(method, position);
        self.show(&reply)
    }

    fn show_reply(&mut self, method: &str, params: Value) -> String {
        let reply = self.client.request(method, params);
        self.show(&reply)
    }
}

#[test]
fn hover_is_markdown_unless_the_client_lacks_it() {
    let hover = |format| {
        Editor::new(json!({"textDocument": {"hover": {"contentFormat": [format]}}}))
            .show_at("hover", AGE)
    };
    expect![[r#"
        {contents: {kind: markdown, value: ```ocl
        age : Integer
        attribute Animal::age : Integer
        ```

        \*years\*}, range: 1:32-1:35}"#]]
    .assert_eq(&hover("markdown"));
    expect![[r#"
        {contents: {kind: plaintext, value: age : Integer
        attribute Animal::age : Integer

        *years*}, range: 1:32-1:35}"#]]
    .assert_eq(&hover("plaintext"));
    assert_eq!(Editor::new(json!({})).at("hover", (99, 0)), Value::Null);
}

#[test]
fn definitions_are_links_for_a_client_that_takes_them() {
    let mut editor = Editor::new(json!({"textDocument": {"definition": {"linkSupport": true}}}));
    expect!["[{originSelectionRange: 1:32-1:35, targetRange: 2:2-2:15, targetSelectionRange: 2:2-2:5, targetUri: /zoo.use}]"].assert_eq(&editor.show_at("definition", AGE));
    expect!["[{range: 4:6-4:10, uri: /zoo.use}]"]
        .assert_eq(&editor.show_at("typeDefinition", (1, 9)));
}

#[test]
fn the_library_is_a_file_that_the_editor_can_open() {
    let mut editor = Editor::new(json!({}));
    let location = &editor.at("definition", (1, 24))[0];
    let path = location["uri"]
        .as_str()
        .unwrap()
        .parse::<tower_lsp::lsp_types::Url>()
        .unwrap()
        .to_file_path()
        .unwrap();
    let text = std::fs::read_to_string(path).unwrap();
    let line = text
        .lines()
        .nth(location["range"]["start"]["line"].as_u64().unwrap() as usize)
        .unwrap();
    assert!(line.contains("size()"), "{line}");
}

#[test]
fn references_cover_closed_and_unsaved_files() {
    let mut editor = Editor::new(json!({}));
    expect!["[{range: 0:18-0:21, uri: /closed.ocl}, {range: 1:32-1:35, uri: /rules.ocl}]"]
        .assert_eq(&editor.show_at("references", AGE));
    expect!["[{kind: 2, range: 1:32-1:35}]"].assert_eq(&editor.show_at("documentHighlight", AGE));
}

#[test]
fn rename_gives_versions_where_the_client_takes_them() {
    let mut editor = Editor::new(json!({
        "textDocument": {"rename": {"prepareSupport": true}},
        "workspace": {"workspaceEdit": {"documentChanges": true}},
    }));
    assert_eq!(
        editor.client.capabilities["renameProvider"],
        json!({"prepareProvider": true})
    );
    expect!["{placeholder: age, range: 1:32-1:35}"]
        .assert_eq(&editor.show_at("prepareRename", AGE));
    expect!["{documentChanges: [{edits: [{newText: years, range: 0:18-0:21}], textDocument: {uri: /closed.ocl, version: null}}, {edits: [{newText: years, range: 1:32-1:35}], textDocument: {uri: /rules.ocl, version: 1}}, {edits: [{newText: years, range: 2:2-2:5}], textDocument: {uri: /zoo.use, version: null}}]}"].assert_eq(&editor.show_at("rename", AGE));
    expect!["{changes: {/closed.ocl: [{newText: years, range: 0:18-0:21}], /rules.ocl: [{newText: years, range: 1:32-1:35}], /zoo.use: [{newText: years, range: 2:2-2:5}]}}"].assert_eq(&Editor::new(json!({})).show_at("rename", AGE));
}

#[test]
fn a_refused_rename_is_an_error_with_the_reason() {
    let mut editor = Editor::new(json!({}));
    let id = editor
        .client
        .start_request("textDocument/rename", editor.params((1, 24)));
    let error = json!({"code": -32803, "message": "`size` belongs to the standard library"});
    assert_eq!(editor.client.response(&id)["error"], error);
}

#[test]
fn the_type_hierarchy_goes_up_and_down() {
    let mut editor = Editor::new(json!({}));
    assert_eq!(editor.client.capabilities["typeHierarchyProvider"], true);
    let lion = editor.at("prepareTypeHierarchy", (1, 9))[0].take();
    let animal = editor
        .client
        .request("typeHierarchy/supertypes", json!({"item": lion}))[0]
        .take();
    expect!["{detail: Zoo, kind: 5, name: Animal, range: 1:0-3:3, selectionRange: 1:6-1:12, uri: /zoo.use}"]
        .assert_eq(&editor.show(&animal));
    assert_eq!(
        editor
            .client
            .request("typeHierarchy/subtypes", json!({"item": animal})),
        json!([lion])
    );
}

#[test]
fn symbols_are_nested_or_flat_and_imports_are_links() {
    let nested =
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}});
    let symbols = |mut editor: Editor| {
        editor.show_reply(
            "textDocument/documentSymbol",
            document(&editor.project.uri("closed.ocl")),
        )
    };
    expect!["[{children: [{children: [], kind: 17, name: inv, range: 0:13-0:25, selectionRange: 0:13-0:16}], kind: 3, name: Lion, range: 0:0-0:25, selectionRange: 0:8-0:12}]"].assert_eq(&symbols(Editor::new(nested)));
    expect!["[{kind: 3, location: {range: 0:8-0:12, uri: /closed.ocl}, name: Lion}, {containerName: Lion, kind: 17, location: {range: 0:13-0:16, uri: /closed.ocl}, name: inv}]"].assert_eq(&symbols(Editor::new(json!({}))));
    let mut editor = Editor::new(json!({}));
    expect![
        "[{containerName: Animal, kind: 7, location: {range: 2:2-2:5, uri: /zoo.use}, name: age}]"
    ]
    .assert_eq(&editor.show_reply("workspace/symbol", json!({"query": "age"})));
    expect!["[{range: 0:8-0:15, target: /zoo.use}]"]
        .assert_eq(&editor.show_at("documentLink", AGE));
}

#[test]
fn semantic_tokens_count_in_the_clients_columns_and_stay_on_one_line() {
    let mut editor = Editor::new(json!({}));
    let types =
        editor.client.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"].clone();
    let show = |reply: Value| {
        let data: Vec<usize> = serde_json::from_value(reply["data"].clone()).unwrap();
        data.chunks(5)
            .map(|it| format!("+{}:{} {} {}\n", it[0], it[1], it[2], types[it[3]]))
            .collect::<String>()
    };
    expect![[r#"
        +0:0 6 "keyword"
        +0:7 9 "string"
        +1:0 7 "keyword"
        +0:8 4 "class"
        +0:5 3 "keyword"
        +0:5 4 "string"
        +0:5 4 "method"
        +0:9 3 "property"
        +0:4 4 "comment"
        +1:0 4 "comment"
    "#]]
    .assert_eq(&show(editor.at("semanticTokens/full", AGE)));
    let mut params = editor.params(AGE);
    params["range"] = json!({"start": params["position"], "end": params["position"]});
    expect![[r#"
        +1:32 3 "property"
    "#]]
    .assert_eq(&show(
        editor
            .client
            .request("textDocument/semanticTokens/range", params),
    ));
}
