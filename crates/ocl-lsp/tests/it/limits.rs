//! Each limit gives one clear error, with the figure that `docs/limits.md` states.

use crate::client::Client;
use crate::project::Project;

const PAGE: &str = include_str!("../../../../docs/limits.md");

/// `count` copies of `pattern`, with `#` counting from 0 and `~` from 1.
fn many(count: usize, pattern: &str) -> String {
    let copy = |n: usize| {
        pattern
            .replace('#', &n.to_string())
            .replace('~', &(n + 1).to_string())
    };
    (0..count).map(copy).collect()
}

fn invariant(body: String) -> String {
    format!("//- /a.ocl\nclass A end\ncontext A inv: {body}\n")
}

fn model(declarations: String) -> String {
    format!("//- /a.use\nmodel M\nclass C0 end\n{declarations}\n")
}

fn ecore(prolog: String, content: String) -> String {
    let namespace = "xmlns:ecore='http://www.eclipse.org/emf/2002/Ecore'";
    format!(
        "//- /a.ecore\n{prolog}<ecore:EPackage {namespace} name='p'>{content}</ecore:EPackage>\n"
    )
}

fn figures(text: &str) -> Vec<String> {
    let text = text.replace(',', "");
    text.split(' ')
        .filter(|word| word.parse::<u32>().is_ok())
        .map(str::to_owned)
        .collect()
}

/// Checks the fixture's first file. `row` is how the limit's row on the page starts.
#[track_caller]
fn check(row: &str, fixture: String) {
    let name = fixture.lines().next().unwrap().trim_start_matches("//- /");
    let output = Project::new(&fixture).run(&["check", "--format", "json", name]);
    let report: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let [diagnostic] = report["diagnostics"].as_array().unwrap().as_slice() else {
        panic!("{row}: {output}")
    };
    assert_eq!(diagnostic["code"], "limit-exceeded", "{row}: {output}");
    let stated = PAGE
        .lines()
        .find(|line| line.starts_with(&format!("| {row}")))
        .unwrap();
    assert_eq!(
        figures(diagnostic["message"].as_str().unwrap()),
        figures(stated),
        "{row}: {output}"
    );
}

/// Wine takes minutes to open so many files.
#[test]
#[cfg(not(windows))]
fn imports() {
    check(
        "Imports",
        format!(
            "//- /a.ocl\nimport '0.ocl'\n{}",
            many(10_000, "//- /#.ocl\nimport '~.ocl'\n")
        ),
    );
}

#[test]
fn settings_files() {
    let bases = many(19, "//- /#.toml\nextends = '~.toml'\n");
    check(
        "Chain of `extends`",
        format!("//- /a.ocl\n//- /ocl.toml\nextends = '0.toml'\n{bases}//- /19.toml\n"),
    );
}

#[test]
fn expressions() {
    for opener in ["(", "not ", "let a = 1 in "] {
        check("Nesting", invariant(many(2000, opener)));
    }
    check(
        "Chain of operators",
        invariant(many(2000, "1 + ") + "1 > 0"),
    );
    check(
        "Branches",
        invariant(format!(
            "if true then true {} else true endif",
            many(2000, " elseif true then true")
        )),
    );
    check(
        "Variables of one `let`",
        invariant(format!("let {} z = 1 in true", many(2000, "v# = 1, "))),
    );
    check(
        "Variables of one iterator",
        invariant(format!("Set{{1}}->forAll({} z | true)", many(2000, "v#, "))),
    );
    let doubling = many(90, "let v~ = Tuple{a = v#, b = v#} in ");
    check(
        "Names in",
        invariant(format!("let v0 = 1 in {doubling} v90 = v90")),
    );
}

#[test]
fn hierarchies() {
    check("Supertypes", model(many(2000, "class C~ < C# end\n")));
    let downwards = many(2000, "class D# < D~ end\n");
    check("Supertypes", model(format!("{downwards} class D2000 end")));
    check(
        "Supertypes",
        model(format!("{downwards} class D2000 < D0 end")),
    );
    check(
        "Supertypes",
        model(format!(
            "{} class A < {} C0 end",
            many(600, "class C~ end\n"),
            many(600, "C~, ")
        )),
    );
}

#[test]
fn associations_and_namesakes() {
    check(
        "Ends",
        model(format!(
            "association R between\n{} end",
            many(2000, "C0[*] role r#\n")
        )),
    );
    check(
        "Type parameters",
        format!(
            "//- /a.oclinecore\npackage p {{ class A<{} Z>; }}",
            many(100, "T#, ")
        ),
    );
    let packages = |pattern| format!("//- /a.oclinecore\npackage p {{ {} }}", many(1100, pattern));
    check(
        "Types of one name",
        packages("package p# { class A { property next : A; } }\n"),
    );
    check(
        "Packages of one name",
        packages("package p# { package inner {} }\n"),
    );
    let (types, overloads) = (many(1100, "class C#;"), many(1100, "operation f(a : C#);"));
    check(
        "Operations of one name",
        format!("//- /a.oclinecore\npackage p {{ {types} class A {{ {overloads} }} }}"),
    );
}

#[test]
fn xml_and_diagrams() {
    let element = |content| ecore(String::new(), content);
    check(
        "XML: nesting",
        element(many(300, "<a>") + &many(300, "</a>")),
    );
    check(
        "XML: attributes",
        element(format!("<a {}/>", many(2000, "a#='' "))),
    );
    check(
        "XML: namespaces",
        element(format!("<a {}/>", many(300, "xmlns:a#='u' "))),
    );
    let doctype = |entities| format!("<!DOCTYPE a [<!ENTITY e0 'ha'>{entities}]>");
    check(
        "XML: entities",
        ecore(doctype(many(300, "<!ENTITY e~ ''>")), String::new()),
    );
    check(
        "XML: text",
        ecore(
            doctype(many(40, "<!ENTITY e~ '&e#;&e#;'>")),
            "&e40;".to_owned(),
        ),
    );
    check(
        "PlantUML: nesting",
        format!("//- /a.puml\nclass A\n{}", many(100, "package p {\n")),
    );
    check(
        "PlantUML: length",
        format!("//- /a.puml\nclass A\nclass {}", many(5000, "B")),
    );
}

#[test]
fn what_is_merely_long_has_no_limit() {
    let (states, transitions) = (many(2000, "s~\n"), many(2000, "s# -> s~ { f() }\n"));
    let project = Project::new(&model(format!(
        "class A < {} C0 operations f() begin declare {} v0 : Integer; {} end
         statemachines psm P states s:initial\ns0\n{states} transitions s -> s0\n{transitions} end end",
        many(2000, "C0, "),
        many(2000, "v~ : Integer, "),
        many(2000, "v~ := v# + 1;\n"),
    )));
    let output = project.run(&["check", "--format", "short"]);
    assert_eq!(output.code, 0, "{output}");
}

#[test]
fn the_server_takes_the_deepest_expression_and_refuses_a_deeper_one() {
    let project = Project::new("");
    let mut client = Client::new(&project);
    for (name, depth, codes) in [
        ("deepest.ocl", 190, &[][..]),
        ("deeper.ocl", 2000, &["limit-exceeded"]),
    ] {
        let sum = format!(
            "{}1{}{}",
            many(depth, "1 + ("),
            many(depth, ")"),
            many(600, " + 1")
        );
        client.open(
            &project.uri(name),
            &format!("class A attributes x : Real end context A inv: x < {sum}"),
        );
        client.expect_codes(&project.uri(name), codes);
    }
}

#[cfg(unix)]
#[test]
fn an_unreadable_file_and_a_read_only_folder() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;
    use std::process::{Command, Stdio};

    const NOBODY: u32 = 65534;
    let text = "class A attributes x : Real end\ncontext A inv: x != 1\n";
    let project = Project::new(&format!("//- /a.ocl\n{text}//- /secret.ocl\n"));
    // Root may read and write anything, and another user may not reach the build folder.
    let copy = project.path("../ocl-lsp");
    assert!(
        Command::new("cp")
            .arg(env!("CARGO_BIN_EXE_ocl-lsp"))
            .arg(&copy)
            .status()
            .unwrap()
            .success()
    );
    let mut command = Command::new(&copy);
    if copy.metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
        .args(["check", "--fix", "--format", "short"])
        .current_dir(&project.root);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let set_mode =
        |name, mode| set_permissions(project.path(name), Permissions::from_mode(mode)).unwrap();
    for (name, mode) in [
        ("..", 0o755),
        ("../ocl-lsp", 0o755),
        ("a.ocl", 0o666),
        ("secret.ocl", 0),
        ("", 0o555),
    ] {
        set_mode(name, mode);
    }
    let output = crate::project::run(command, "");
    set_mode("", 0o755);
    expect_test::expect![[r#"
        secret.ocl:1:1: error[unreadable-file]: cannot read this file: permission denied
        checked 2 files and 1 constraint: 1 error, 1 fixed
        exit 2"#]]
    .assert_eq(&output.to_string());
    // The folder takes no new file, so this one is written in place.
    assert_eq!(project.read("a.ocl"), text.replace("!=", "<>"));
}
