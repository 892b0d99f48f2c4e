//! Follows `docs/tutorial.md`: makes its edits, runs its commands, and compares what they print.

use std::fs;

use crate::project::Project;

const TUTORIAL: &str = include_str!("../../../../docs/tutorial.md");

/// A `diff` block starts with the file's name, and its other lines are whole lines of that file.
fn edit(project: &Project, block: &str) {
    let mut lines = block.lines();
    let file = lines.next().unwrap().trim_start_matches("--- ");
    let mut old = String::new();
    let mut new = String::new();
    for line in lines {
        let (sign, text) = line.split_at(1);
        if sign != "+" {
            old += &format!("{text}\n");
        }
        if sign != "-" {
            new += &format!("{text}\n");
        }
    }

    let text = project.read(file);
    assert!(text.contains(&old), "{file} lacks {old}");
    project.write(file, text.replacen(&old, &new, 1));
}

/// A `console` block has one command, and then its output, in which `...` stands for any lines.
fn run(project: &Project, block: &str) {
    let (command, expected) = block.split_once('\n').unwrap();
    let command = command.strip_prefix("$ ocl-lsp ").unwrap();
    let (words, quoted) = command.split_once(" \"").unwrap_or((command, ""));
    let mut arguments: Vec<&str> = words.split(' ').collect();
    arguments.extend(quoted.strip_suffix('"'));

    let output = project.run(&arguments);
    let printed = output.stdout + &output.stderr;
    let mut rest = printed.as_str();
    for part in expected.split("...\n") {
        let found = rest.split_once(part);
        rest = found
            .unwrap_or_else(|| panic!("`{command}` printed:\n{printed}"))
            .1;
    }
}

#[test]
fn the_tutorial_can_be_followed() {
    let project = Project::new("//- /notes.txt\n");
    fs::remove_file(project.path("notes.txt")).unwrap();

    let tutorial = TUTORIAL.replace('\r', "");
    let mut commands = 0;
    for block in tutorial.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("diff", block) => edit(&project, block),
            ("console", block) => {
                run(&project, block);
                commands += 1;
            }
            _ => {}
        }
    }
    assert!(commands >= 8);
}

#[test]
fn init_replaces_no_file() {
    let project = Project::new("//- /ocl.toml\n# mine");
    let output = project.run(&["init"]);

    assert_eq!(output.code, 2, "{output}");
    assert!(project.read("ocl.toml").starts_with("# mine"));
    assert!(!project.path("ferries.use").exists());
}
