//! The commands: their output, their exit status, and the files that they take.

use expect_test::expect;
use serde_json::{Value, json};

use crate::project::{Project, run};

const ZOO: &str = "//- /zoo.use\nmodel Zoo class Cage attributes size : Integer end\n";

fn json_of(project: &Project, arguments: &[&str]) -> Value {
    serde_json::from_str(&project.run(arguments).stdout).unwrap()
}

#[test]
fn a_clean_run_says_what_it_checked() {
    let project = Project::new(&format!(
        "{ZOO}//- /a.ocl\ncontext Cage inv: size > 0 inv: size < 9"
    ));
    expect![[r#"
        checked 2 files and 2 constraints: no errors
        exit 0"#]]
    .assert_eq(&project.run(&["check"]).to_string());
}

#[test]
fn every_format_keeps_a_users_text_as_text() {
    let project = Project::new("//- /a, é.ocl\n/*é😀*/ import '[a](1){0}%\\n::error'");
    let output = |format| project.run(&["check", "--format", format]).to_string();
    expect![[r#"
        error[unresolved-import]: cannot find `[a](1){0}%\n::error`; a path starts at the folder of this file
         --> a, é.ocl:1:15
          |
        1 | /*é😀*/ import '[a](1){0}%\n::error'
          |                ^^^^^^^^^^^^^^^^^^^^^

        checked 1 file and no constraints: 1 error
        exit 1"#]]
    .assert_eq(&output("human"));
    expect![[r#"
        a, é.ocl:1:15: error[unresolved-import]: cannot find `[a](1){0}%\n::error`; a path starts at the folder of this file
        checked 1 file and no constraints: 1 error
        exit 1"#]].assert_eq(&output("short"));
    expect![[r#"
        ::error file=a%2C é.ocl,line=1,endLine=1,col=15,endColumn=36,title=unresolved-import::cannot find `[a](1){0}%25\n::error`; a path starts at the folder of this file
        checked 1 file and no constraints: 1 error
        exit 1"#]].assert_eq(&output("github"));
    expect![[r#"
        {"diagnostics":[{"file":"a, é.ocl","line":1,"column":15,"end_line":1,"end_column":36,"severity":"error","code":"unresolved-import","message":"cannot find `[a](1){0}%\\n::error`; a path starts at the folder of this file"}],"files":1,"constraints":0,"unchecked":0,"unchecked_constraints":[],"evaluated":0,"objects":0,"not_run":[]}
        exit 1"#]].assert_eq(&output("json"));
    expect![[r#"[{"level":"error","locations":[{"physicalLocation":{"artifactLocation":{"uri":"a%2C%20%C3%A9.ocl"},"region":{"endColumn":36,"endLine":1,"startColumn":15,"startLine":1}}}],"message":{"text":"cannot find `\\[a\\](1){{0}}%\\\\n::error`; a path starts at the folder of this file"},"relatedLocations":[],"ruleId":"unresolved-import"}]"#]]
        .assert_eq(&json_of(&project, &["check", "--format", "sarif"])["runs"][0]["results"].to_string());
}

#[test]
fn a_very_long_line_is_shown_in_part_with_its_true_column() {
    let project = Project::new(&format!("/*{}*/ import 'gone.ocl' --{0}", "é".repeat(5000)));
    let output = project.run(&["check"]).stdout;
    assert!(
        output.contains("main.ocl:1:5013") && output.contains("^^^^^^^^^^") && output.len() < 1000,
        "{output}"
    );
}

#[test]
fn warnings_fail_only_when_denied_and_hints_show_only_in_json() {
    let project =
        Project::new("//- /a.ocl\ncontext A inv: true\n//- /ocl.toml\nlints.no-model = 'warning'");
    assert_eq!(
        (
            project.run(&["check"]).code,
            project.run(&["check", "--deny-warnings"]).code
        ),
        (0, 1)
    );
    project.write("ocl.toml", "lints.no-model = 'hint'");
    assert!(!project.run(&["check"]).stdout.contains("no-model"));
    assert_eq!(
        json_of(&project, &["check", "--format", "json"])["diagnostics"][0]["severity"],
        "hint"
    );
}

#[test]
fn the_default_is_the_workspace_without_what_is_ignored_excluded_or_foreign() {
    let project = Project::new(
        "
        //- /ocl.toml
        exclude = ['old/**']
        //- /.gitignore
        built/
        //- /a.ocl
        //- /sub/b.ocl
        //- /old/c.ocl
        )
        //- /built/d.ocl
        )
        //- /run.cmd
        @echo off
        //- /pom.xml
        <project>
        ",
    );
    let mut below = project.command(&["check"]);
    below.current_dir(project.path("sub"));
    expect![[r#"
        checked 2 files and no constraints: no errors
        exit 0"#]]
    .assert_eq(&run(below, "").to_string());
    assert_eq!(project.run(&["check", "old/c.ocl"]).code, 1);
}

#[test]
fn standard_input_stands_for_a_file_that_need_not_exist() {
    let project = Project::new(ZOO);
    let command = project.command(&[
        "check",
        "--format",
        "short",
        "--stdin-filename",
        "new.ocl",
        "-",
    ]);
    expect![[r#"
        new.ocl:2:8: error[unresolved-import]: cannot find `gone.ocl`; a path starts at the folder of this file
        checked 1 file and no constraints: 1 error
        exit 1"#]].assert_eq(&run(command, "import 'zoo.use'\nimport 'gone.ocl'").to_string());
}

#[test]
fn what_cannot_run_exits_with_2() {
    let project = Project::new(
        "//- /a.ocl\n//- /empty/notes.txt\n//- /bad/b.ocl\n//- /bad/ocl.toml\n\ndialet = 'use'",
    );
    let output = |arguments: &[&str]| project.run(arguments).to_string().replace('\\', "/");
    expect![[r#"
        checked 1 file and no constraints: no errors, but not every path could be read
        error: cannot read `gone.ocl`: it does not exist
        exit 2"#]]
    .assert_eq(&output(&["check", "gone.ocl", "a.ocl"]));
    expect![[r#"
        error: found no constraint or model file in `empty`
        exit 2"#]]
    .assert_eq(&output(&["check", "empty"]));
    expect![[r#"
        error: cannot read `empty`: it is a folder
        exit 2"#]]
    .assert_eq(&output(&["check", "--model", "empty", "a.ocl"]));
    expect![[r#"
        bad/ocl.toml:2:1: error[invalid-settings]: unknown setting `dialet`; did you mean `dialect`?
        checked 1 file and no constraints: 1 error
        exit 2"#]]
    .assert_eq(&output(&["check", "--format", "short"]));
    assert_eq!(project.run(&["check", "--dialect", "ocl3"]).code, 2);
}

#[test]
fn a_file_past_the_size_limit_does_not_stop_the_others() {
    let project = Project::new("//- /a.ocl\n//- /huge.ocl\n");
    std::fs::File::create(project.path("huge.ocl"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    expect![[r#"
        huge.ocl:1:1: error[limit-exceeded]: cannot read this file: it is larger than the limit of 64 MB
        checked 2 files and no constraints: 1 error
        exit 1"#]]
    .assert_eq(&project.run(&["check", "--format", "short"]).to_string());
}

#[cfg(unix)]
#[test]
fn loops_folders_and_special_files_are_refused() {
    let project = Project::new(
        "//- /a.ocl\nimport 'sub'\nimport 'pipe.ocl'\nimport 'knot.ocl'\n//- /sub/b.ocl\ncontext A inv: true",
    );
    std::os::unix::fs::symlink("..", project.path("sub/loop")).unwrap();
    std::os::unix::fs::symlink("knot.ocl", project.path("knot.ocl")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(project.path("pipe.ocl"))
            .status()
            .unwrap()
            .success()
    );
    expect![[r#"
        a.ocl:1:8: error[unresolved-import]: cannot read `sub`: it is a folder
        a.ocl:2:8: error[unresolved-import]: cannot read `pipe.ocl`: it is a device or a pipe, not a file
        a.ocl:3:8: error[unresolved-import]: cannot read `knot.ocl`: too many levels of symbolic links
        sub/b.ocl:1:9: error[no-model]: no model declares `A`; add `import 'model.ecore'`, list it under `models` in `ocl.toml`, or pass `--model`
        checked 2 files and 1 constraint: 4 errors, 1 constraint not fully checked
        exit 1"#]].assert_eq(&project.run(&["check", "--format", "short"]).to_string());
    expect![[r#"
        pipe.ocl:1:1: error[unreadable-file]: cannot read this file: it is a device or a pipe, not a file
        checked 1 file and no constraints: 1 error
        exit 2"#]]
    .assert_eq(&project.run(&["check", "--format", "short", "pipe.ocl"]).to_string());
}

#[test]
fn a_closed_pipe_ends_the_output_quietly() {
    let project = Project::new(&"import 'gone.ocl'\n".repeat(500));
    let mut child = project.command(&["check"]).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn fix_keeps_the_encoding_and_the_line_ends() {
    let project = Project::new(ZOO);
    let text = |operator| {
        format!("\u{FEFF}-- é\r\ncontext Cage inv: size {operator} 1 and size {operator} 2\r\n")
    };
    let utf16 = |text: String| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    project.write("a.ocl", utf16(text("!=")));
    expect![[r#"
        checked 2 files and 1 constraint: no errors, 2 fixed
        exit 0"#]]
    .assert_eq(&project.run(&["check", "--fix"]).to_string());
    assert_eq!(
        std::fs::read(project.path("a.ocl")).unwrap(),
        utf16(text("<>"))
    );
}

#[cfg(unix)]
#[test]
fn fix_follows_a_link_keeps_permissions_and_spares_a_read_only_file() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let rule = "context Cage inv: size != 1\n";
    let project = Project::new(&format!(
        "{ZOO}//- /real.txt\n{rule}//- /locked.ocl\n{rule}"
    ));
    symlink("real.txt", project.path("link.ocl")).unwrap();
    for (name, mode) in [("real.txt", 0o750), ("locked.ocl", 0o444)] {
        std::fs::set_permissions(project.path(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    expect![[r#"
        locked.ocl:1:24: error[syntax-error]: OCL has no `!=`: write `<>`
        checked 3 files and 2 constraints: 1 error, 1 fixed, 1 fixable with `check --fix`
        error: cannot fix `locked.ocl`: it is read-only
        exit 2"#]]
    .assert_eq(
        &project
            .run(&["check", "--fix", "--format", "short"])
            .to_string(),
    );
    assert_eq!(
        [project.read("real.txt"), project.read("locked.ocl")],
        [&rule.replace("!=", "<>"), rule]
    );
    assert!(project.path("link.ocl").is_symlink());
    assert_eq!(
        project
            .path("real.txt")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
            & 0o777,
        0o750
    );
}

#[test]
fn eval_reports_on_its_expression() {
    let project = Project::new(ZOO);
    let reply = json_of(&project, &["eval", "--format", "json", "--", "-1 +"]);
    assert_eq!(
        (&reply["diagnostics"][0]["code"], &reply["type"]),
        (&json!("syntax-error"), &Value::Null)
    );
    assert_eq!(
        (
            project.run(&["eval", "1 +"]).code,
            project.run(&["eval", "1 + 1"]).code
        ),
        (1, 0)
    );
}

#[test]
fn completions_know_the_flags() {
    assert!(
        Project::new("")
            .run(&["completions", "bash"])
            .stdout
            .contains("--deny-warnings")
    );
}

#[test]
fn a_model_flag_must_name_a_model() {
    let project =
        Project::new("//- /a.ocl\ncontext Cage inv: sise > 0\n//- /notes.txt\nimport json\n");
    expect![[r#"
        error: `notes.txt` is not a USE, Ecore, OCLinEcore, UML or PlantUML model
        exit 2"#]]
    .assert_eq(
        &project
            .run(&["check", "--model", "notes.txt", "a.ocl"])
            .to_string(),
    );
}

#[test]
fn unchecked_constraints_are_counted_and_located() {
    let project = Project::new(
        "//- /zoo.puml\n@startuml\nclass Cage {\nsize : Integer\nlock\n}\n@enduml\n\
         //- /a.ocl\ncontext Cage\ninv: size > 0\ninv: lock.isShut",
    );
    let output = project.run(&["check", "--format", "short", "a.ocl"]);
    expect![[r#"
        a.ocl:3:6: warning[not-checked]: 1 constraint is not fully checked, because the model has no type that can be read for `Cage::lock`; set the type to a class, an enumeration or a data type
        checked 1 file and 2 constraints: no errors, 1 warning, 1 constraint not fully checked
        exit 0"#]]
    .assert_eq(&output.to_string());

    let report = json_of(&project, &["check", "--format", "json", "a.ocl"]);
    assert_eq!(report["unchecked"], 1);
    assert_eq!(report["unchecked_constraints"][0]["line"], 3);
}
