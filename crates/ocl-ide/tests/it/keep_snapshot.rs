//! The action that lists a snapshot in `ocl.toml`.

use ocl_ide::Analysis;
use ocl_workspace::fixture::Fixture;

/// The settings after the action, if it is offered.
fn kept(settings: &str) -> Option<String> {
    let fixture = format!("{settings}//- /m.use\nmodel M class A end\n//- /s/a.soil\n!new A");
    let Fixture { db, files, .. } = Fixture::new(&fixture);
    let analysis = Analysis::from(db);

    let change = analysis.keep_snapshot(*files.last().unwrap()).unwrap()?;
    assert_eq!(change.is_new, settings.is_empty());

    let mut text = analysis.text(change.file).unwrap().to_string();
    text.insert_str(change.edit.range.start().into(), &change.edit.text);
    Some(text.trim_end().to_owned())
}

#[test]
fn it_adds_to_the_list_or_starts_one() {
    let with = |settings: &str| kept(&format!("//- /ocl.toml\n{settings}\n"));

    assert_eq!(with("objects = []").unwrap(), r#"objects = ["s/a.soil"]"#);
    assert_eq!(
        with("models = ['m.use']\nobjects = ['b.soil']").unwrap(),
        "models = ['m.use']\nobjects = [\"s/a.soil\", 'b.soil']"
    );
    assert_eq!(
        with("[lints]").unwrap(),
        "objects = [\"s/a.soil\"]\n[lints]"
    );
    assert_eq!(with("objects = ['s/*.soil']"), None);
    assert!(kept("").unwrap().ends_with("a.soil\"]"));
}
