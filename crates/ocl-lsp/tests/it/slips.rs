//! Slips on the command line.

use crate::project::Project;

const FILES: &str = "//- /harbour.use\nmodel Harbour\nclass Ship attributes crew : Integer end\n";

#[track_caller]
fn check(arguments: &[&str], wanted: &str) {
    let output = Project::new(FILES).run(arguments).to_string();
    assert!(output.contains(wanted), "{arguments:?}: {output}");
}

#[test]
fn a_file_or_another_tools_command_gets_the_command_to_type() {
    check(&["harbour.use"], "`ocl-lsp check harbour.use`");
    check(&["validate", "harbour.use"], "`ocl-lsp check harbour.use`");
    check(&["format"], "`ocl-lsp fmt`");
    check(&["1 + 2"], "`ocl-lsp eval \"1 + 2\"`");
}

#[test]
fn a_misspelt_path_gets_the_file_beside_it() {
    check(&["check", "harbor.use"], "did you mean `harbour.use`?");
    check(&["check", "harbour"], "did you mean `harbour.use`?");
    check(
        &["eval", "--model", "Harbour.ocl", "1"],
        "did you mean `harbour.use`?",
    );
}

#[test]
fn eval_says_how_to_give_self_and_takes_a_class_for_a_type() {
    let start = ["eval", "--model", "harbour.use", "self.crew / 2"];
    check(&start, "--self OBJECT");
    check(
        &[&start[..], &["--self", "Ship"]].concat(),
        "add `--type-only`",
    );
    check(
        &[&start[..], &["--self", "Ship", "--type-only"]].concat(),
        "Real",
    );
}

#[test]
fn explain_lists_the_codes_and_reads_one_as_a_report_prints_it() {
    check(&["explain"], "missing-pre");
    check(&["explain", "error[no-model]:"], "no-model (error)");
}
