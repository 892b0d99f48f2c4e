//! Changes on the disk and in other documents: which are seen, and what they leave undisturbed.

use serde_json::{Value, json};

use crate::client::{Client, document};
use crate::project::Project;

const MODEL: &str = "model Zoo class Cage attributes size : Integer end";
const RULE: &str = "context Cage inv: size > 0";

fn watching_client(project: &Project) -> Client {
    let capabilities =
        json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
    Client::with(project, json!({"capabilities": capabilities}))
}

/// `kind` is 1 for a new file and 2 for a changed one.
fn report(client: &mut Client, uri: &str, kind: u8) {
    let changes = json!({"changes": [{"uri": uri, "type": kind}]});
    client.notify("workspace/didChangeWatchedFiles", changes);
}

#[test]
fn a_file_of_any_name_is_seen_to_appear_and_to_change() {
    let project = Project::new(
        "
        //- /zoo.oclinecore
        package zoo : zoo = 'urn:zoo' { class Cage { attribute size : Integer[1]; } }
        //- /ocl.toml
        objects = ['*.ZOO']
        ",
    );
    let cage = |size| {
        let xmi = r#"xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI""#;
        format!(r#"<zoo:Cage {xmi} xmlns:zoo="urn:zoo" size="{size}"/>"#)
    };
    let mut client = watching_client(&project);
    let registration = client.answer("client/registerCapability", Value::Null);
    let watchers = &registration["registrations"][0]["registerOptions"]["watchers"];
    assert_eq!(*watchers, json!([{"globPattern": "**/*"}]));

    let uri = project.uri("rules.ocl");
    client.open(&uri, RULE);
    client.expect_codes(&uri, &[]);
    project.write("a.ZOO", cage(-1));
    report(&mut client, &project.uri("a.ZOO"), 1);
    client.expect_codes(&uri, &["constraint-violated"]);
    project.write("a.ZOO", cage(1));
    report(&mut client, &project.uri("a.ZOO"), 2);
    client.expect_codes(&uri, &[]);
}

#[test]
fn the_server_watches_for_a_client_that_refuses_to() {
    let project = Project::new(&format!("//- /zoo.use\n{MODEL}"));
    let mut client = watching_client(&project);
    let uri = project.uri("rules.ocl");
    client.open(&uri, RULE);
    client.expect_codes(&uri, &[]);

    let request = client.wait_for(|it| it["method"] == "client/registerCapability");
    let error = json!({"code": -32603, "message": "no"});
    let refusal = json!({"jsonrpc": "2.0", "id": request["id"], "error": error});
    client.send_body(refusal.to_string().as_bytes());
    project.write("zoo.use", MODEL.replace("size", "width"));
    client.expect_codes(&uri, &["unknown-name"]);
}

#[test]
fn settings_above_the_workspace_are_seen_without_watching_its_folders() {
    let project = Project::new("");
    let mut client = Client::new(&project);
    let uri = project.uri("rules.ocl");
    client.open(&uri, RULE);
    client.expect_codes(&uri, &["no-model"]);
    project.write("zoo.use", MODEL);
    client.expect_codes(&uri, &[]);

    #[cfg(target_os = "linux")]
    assert_eq!(inotify_watches(client.process.id()), 1);

    project.write("../ocl.toml", "exclude = ['**/*.use']");
    client.expect_codes(&uri, &["no-model"]);
}

/// Waits for the first.
#[cfg(target_os = "linux")]
fn inotify_watches(process: u32) -> usize {
    for _ in 0..6000 {
        let descriptors = std::fs::read_dir(format!("/proc/{process}/fdinfo")).unwrap();
        let texts = descriptors.filter_map(|it| std::fs::read_to_string(it.ok()?.path()).ok());
        let count = texts.map(|it| it.matches("inotify wd").count()).sum();
        if count > 0 {
            return count;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    0
}

/// Its one invariant fails, after an evaluation that outlasts many messages.
fn slow_project() -> Project {
    Project::new(&format!(
        "
        //- /zoo.use
        {MODEL}
        //- /rules.ocl
        context Cage inv: Sequence{{1..500}}->forAll(a, b | a * b > 0) and size > 1
        //- /day.soil
        !create cage : Cage
        !cage.size := 1
        //- /ocl.toml
        objects = ['day.soil']
        //- /out/first.log
        "
    ))
}

#[test]
fn the_output_of_a_build_restarts_no_evaluation() {
    let project = slow_project();
    let mut client = watching_client(&project);
    let uri = project.uri("rules.ocl");
    client.open(&uri, &project.read("rules.ocl"));

    let has_verdict = |it: &Value| it.to_string().contains("constraint-violated");
    let start = std::time::Instant::now();
    let mut count = 0;
    while !client.backlog.iter().any(has_verdict) {
        assert!(start.elapsed().as_secs() < 120, "the verdict never came");
        count += 1;
        let name = format!("out/{count}.{}", ["class", "xml"][count % 2]);
        project.write(&name, "<report/>");
        report(&mut client, &project.uri(&name), 1);
        client.request("textDocument/foldingRange", document(&uri));
    }
}

#[test]
fn only_an_edit_to_its_own_document_fails_a_request() {
    let project = slow_project();
    let rules = project.uri("rules.ocl");
    let note = project.uri("note.ocl");
    for (edited, error) in [(&note, json!(null)), (&rules, json!(-32801))] {
        let mut client = Client::new(&project);
        client.open(&note, "");
        client.open(&rules, &project.read("rules.ocl"));

        let id = client.start_request("textDocument/codeLens", document(&rules));
        client.edit(edited, 2, [0, 0, 0, 0], " ");
        assert_eq!(client.response(&id)["error"]["code"], error);
    }
}

#[test]
fn closed_files_report_their_problems_while_the_setting_is_on() {
    let project = Project::new(&format!(
        "
        //- /zoo.use
        {MODEL}
        //- /rules.ocl
        context Cage inv: width > 0
        //- /out/copy.ocl
        )
        //- /.gitignore
        out
        //- /day.soil
        !create cage : Cage
        //- /ocl.toml
        objects = ['day.soil']
        "
    ));
    let setting = |is_on| json!({"diagnostics": {"closedFiles": is_on}});
    let mut client = Client::with(&project, json!({"initializationOptions": setting(true)}));
    let rules = project.uri("rules.ocl");
    client.expect_codes(&rules, &["unknown-name"]);

    let model = project.uri("zoo.use");
    client.open(&model, &MODEL.replace("size", "width"));
    client.expect_codes(&rules, &["constraint-violated"]);
    client.open(&rules, "");
    client.expect_codes(&rules, &[]);
    client.notify("textDocument/didClose", document(&rules));
    client.expect_codes(&rules, &["constraint-violated"]);

    let settings = json!({"settings": {"ocl": setting(false)}});
    client.notify("workspace/didChangeConfiguration", settings);
    client.expect_codes(&rules, &[]);
    let is_about_copy = |it: &Value| it.to_string().contains("copy.ocl");
    assert!(!client.backlog.iter().any(is_about_copy));
}
