//! `fmt`, and formatting in the editor.

use std::fs;

use expect_test::expect;
use serde_json::{Value, json};

use crate::client::Client;
use crate::project::{Project, run};

const UNTIDY: &str = "context Cage\ninv:size>0\n";
const TIDY: &str = "context Cage\n  inv: size > 0\n";

#[test]
fn check_lists_what_fmt_then_rewrites() {
    let project = Project::new("");
    project.write("a.ocl", UNTIDY);
    project.write("b.ocl", TIDY);
    project.write("zoo.puml", "@startuml\nclass   Cage\n@enduml\n");
    assert_eq!(
        project.run(&["fmt", "--check"]).to_string(),
        "a.ocl:2: not formatted\nexit 1"
    );
    assert_eq!(project.read("a.ocl"), UNTIDY);
    assert_eq!(project.run(&["fmt"]).to_string(), "exit 0");
    assert_eq!(project.read("a.ocl"), TIDY);
    assert_eq!(
        project.run(&["fmt", "--check", "a.ocl"]).to_string(),
        "exit 0"
    );
}

#[test]
fn the_encoding_and_line_ends_stay() {
    let project = Project::new("");
    let utf16 =
        |text: &str| -> Vec<u8> { text.encode_utf16().flat_map(u16::to_le_bytes).collect() };
    project.write("latin.ocl", b"context A\r\ninv:x='\xe9'");
    project.write("wide.ocl", utf16("\u{feff}context A inv:x='é'"));
    assert_eq!(project.run(&["fmt"]).to_string(), "exit 0");
    assert_eq!(
        fs::read(project.path("latin.ocl")).unwrap(),
        b"context A\r\n  inv: x = '\xe9'\r\n"
    );
    assert_eq!(
        fs::read(project.path("wide.ocl")).unwrap(),
        utf16("\u{feff}context A inv: x = 'é'\n")
    );
}

#[test]
fn a_syntax_error_costs_its_declaration_and_a_note() {
    let project = Project::new("");
    project.write("a.ocl", "context Cage\ninv:size>\ninv:size<9\n");
    expect![[r#"
        a.ocl:2: note: this declaration has a syntax error, so it is left as it is
        exit 0"#]]
    .assert_eq(&project.run(&["fmt"]).to_string());
    assert_eq!(
        project.read("a.ocl"),
        "context Cage\ninv:size>\n  inv: size < 9\n"
    );
}

#[test]
fn standard_input_takes_the_language_and_settings_of_its_name() {
    let project = Project::new("");
    project.write(
        "sub/ocl.toml",
        "[format]\nindent-width = 4\nline-width = 24\n",
    );
    let format = |arguments: &[&str], input| run(project.command(arguments), input).to_string();
    assert_eq!(format(&["fmt", "-"], UNTIDY), format!("{TIDY}exit 0"));
    assert_eq!(
        format(&["fmt", "--check", "-"], UNTIDY),
        "<stdin>:2: not formatted\nexit 1"
    );
    assert_eq!(
        format(
            &["fmt", "--stdin-filename", "sub/m.use", "-"],
            "model M enum Kind{mammal,bird,fish}"
        ),
        "model M\nenum Kind {\n    mammal,\n    bird,\n    fish\n}\nexit 0"
    );
}

#[test]
fn what_cannot_be_formatted_is_named_and_the_rest_is_done() {
    let project = Project::new("");
    project.write("a.ocl", UNTIDY);
    project.write("notes.txt", UNTIDY);
    project.write("sub/b.ocl", UNTIDY);
    project.write(
        "sub/ocl.toml",
        "[format]\nindent-width = 0\nline-widht = 80\n",
    );
    expect![[r#"
        error: cannot read `gone.ocl`: it does not exist
        error: cannot format `notes.txt`: it is no `.ocl`, `.use` or `.oclinecore` file
        error[invalid-settings]: expected a number from 1 to 16
         --> sub/ocl.toml:2:16
          |
        2 | indent-width = 0
          |                ^

        error[invalid-settings]: unknown setting `line-widht`; did you mean `line-width`?
         --> sub/ocl.toml:3:1
          |
        3 | line-widht = 80
          | ^^^^^^^^^^

        exit 2"#]]
    .assert_eq(
        &project
            .run(&["fmt", "gone.ocl", "notes.txt", "sub", "a.ocl"])
            .to_string()
            .replace('\\', "/"),
    );
    assert_eq!(
        ["a.ocl", "notes.txt", "sub/b.ocl"].map(|name| project.read(name)),
        [TIDY, UNTIDY, UNTIDY]
    );
}

#[test]
fn the_editor_chooses_the_indentation_unless_the_project_does() {
    let project = Project::new("");
    project.write("fixed/ocl.toml", "[format]\nindent-width = 3\n");
    let mut client = Client::new(&project);
    for (name, has_spaces, indentation) in [
        ("a.ocl", true, "    "),
        ("b.ocl", false, "\t"),
        ("fixed/c.ocl", false, "   "),
    ] {
        let uri = project.uri(name);
        client.open(&uri, "context Cage\ninv: true\n");
        let options = json!({"tabSize": 4, "insertSpaces": has_spaces});
        let edits = client.request(
            "textDocument/formatting",
            json!({"textDocument": {"uri": uri}, "options": options}),
        );
        assert_eq!(
            edits,
            json!([{"range": span(1, 0, 0), "newText": indentation}])
        );
    }
}

#[test]
fn a_selection_formats_the_constraints_that_it_touches() {
    let project = Project::new("");
    let (mut client, uri) = (Client::new(&project), project.uri("a.ocl"));
    client.open(&uri, "context Cage\ninv:a\n  inv: '😀' =b\ninv:c\n");
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let params = json!({"textDocument": {"uri": uri}, "range": span(2, 2, 4), "options": options});
    assert_eq!(
        client.request("textDocument/rangeFormatting", params),
        json!([{"range": span(2, 13, 13), "newText": " "}])
    );
}

fn span(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}
