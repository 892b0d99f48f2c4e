//! What a person types into a shell, and sees there.

use std::path::Path;

use crate::project::{Project, run};

#[test]
fn no_control_character_of_a_source_line_is_printed() {
    let project = Project::new("");
    let controls = ('\0'..='\u{9f}').filter(|it| it.is_control() && *it != '\n');
    let lines: Vec<_> = controls
        .map(|control| format!("/*{control}2J*/ import 'gone{}.ocl'", control as u32))
        .collect();
    project.write("main.ocl", lines.join("\n"));

    let output = project.run(&["check"]).stdout;
    assert_eq!(output.matches("unresolved-import").count(), lines.len());
    let printed = output.chars().find(|it| it.is_control() && *it != '\n');
    assert_eq!(printed, None);
}

#[test]
fn colour_can_be_forced_into_a_pipe() {
    let project = Project::new(")");
    let mut command = project.command(&["check"]);
    command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR");
    assert!(run(command, "").stdout.contains("\x1b["));
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded_unless_they_are_quoted() {
    let project = Project::new("//- /a.ocl\n//- /b.ocl\n//- /c.use\nmodel C");
    let output = project.run(&["check", "*.ocl"]);
    assert!(output.stdout.starts_with("checked 2 files"), "{output}");

    project.write("2 x 3", "");
    assert_eq!(project.run(&["eval", "2 * 3"]).stdout, "6 : Integer\n");
}

#[test]
fn the_readme_shows_the_example_and_what_check_says_of_it() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let read = |path| std::fs::read_to_string(checkout.join(path)).unwrap();
    let project = Project::new("");
    let mut command = project.command(&["check", "docs/example"]);
    command.current_dir(&checkout);
    let output = run(command, "").stdout.replace('\\', "/");

    let readme = read("README.md");
    assert!(readme.contains(&read("docs/example/rental.ocl")));
    assert!(output.contains("did you mean"), "{output}");
    assert!(readme.contains(&output), "{output}");
}
