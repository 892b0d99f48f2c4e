//! Each way to name a file in an import.

use expect_test::expect;

use crate::{check, describe, ecore};
use ocl_workspace::MAX_IMPORTED_FILES;
use ocl_workspace::fixture::Fixture;

#[test]
fn paths_with_fragments_escapes_and_backslashes() {
    check(
        r"
        //- /rules/a.ocl
        import z : '../my%20models/zoo.use#/'
        import '..\\lib\\b.ocl'
        //- /my models/zoo.use
        model Zoo class Cage end
        //- /lib/b.ocl
        ",
        expect![[r#"
            /my models/zoo.use
            /lib/b.ocl"#]],
    );
}

#[test]
fn a_namespace_finds_the_nearest_model() {
    let zoo = ecore("zoo", &["Cage"]);
    check(
        &format!(
            "//- /p/rules/a.ocl\nimport 'urn:zoo#/'\n//- /a/zoo.ecore\n{zoo}\n//- /p/model/deep/z.ecore\n{zoo}"
        ),
        expect!["/p/model/deep/z.ecore"],
    );
}

#[test]
fn a_platform_uri_prefers_its_own_project_to_a_nearer_namesake() {
    check(
        "
        //- /here/a.ocl
        import 'platform:/resource/there/model/m.use'
        import 'platform:/resource/renamed/lib/b.ocl'
        //- /here/model/m.use
        model Near class A end
        //- /x/there/model/m.use
        model Far class A end
        //- /lib/b.ocl
        ",
        expect![[r#"
            /x/there/model/m.use
            /lib/b.ocl"#]],
    );
}

#[test]
fn uris_in_the_settings_map_one_name_or_a_prefix() {
    check(
        r#"
        //- /a.ocl
        import 'urn:one'
        import 'pathmap://LIB/two.ocl'
        //- /ocl.toml
        [uris]
        "urn:one" = "lib/one.ocl"
        "pathmap://LIB/" = "lib/"
        //- /two.ocl
        //- /lib/one.ocl
        //- /lib/two.ocl
        "#,
        expect![[r#"
            /lib/one.ocl
            /lib/two.ocl"#]],
    );
}

#[test]
fn a_copy_of_ecore_is_the_built_in_one_unless_it_adds_something() {
    let copy = |class| {
        ecore("ecore", &[class]).replace("urn:ecore", "http://www.eclipse.org/emf/2002/Ecore")
    };
    let fixture = |class| {
        format!(
            "//- /a.ocl\nimport 'Ecore.ecore'\nimport 'http://www.eclipse.org/emf/2002/Ecore'\n//- /Ecore.ecore\n{}",
            copy(class)
        )
    };
    check(&fixture("EClass"), expect!["/<built-in>/Ecore.oclinecore"]);
    check(&fixture("EExtra"), expect!["/Ecore.ecore"]);
}

#[test]
fn a_package_import_finds_its_model() {
    check(
        &format!(
            "//- /a.ocl\nimport zoo::Cage\nimport farm\n//- /m/z.ecore\n{}",
            ecore("zoo", &["Cage"])
        ),
        expect![[r#"
            /m/z.ecore
            incomplete
            error unresolved-import at farm: no model in the workspace declares the package `farm`"#]],
    );
}

#[test]
fn constraint_files_may_import_each_other_but_use_models_may_not() {
    check(
        "//- /a.ocl\nimport 'b.ocl'\n//- /b.ocl\nimport 'a.ocl'",
        expect!["/b.ocl"],
    );
    check(
        "//- /a.use\nimport * from \"b.use\"\nmodel A\n//- /b.use\nimport * from \"a.use\"\nmodel B",
        expect![[r#"
            /b.use
            error unresolved-import at "b.use": importing `b.use` leads back to this file, which USE forbids"#]],
    );
}

#[test]
fn a_missing_import_is_one_error_and_names_a_moved_file() {
    check(
        "//- /a.ocl\nimport 'm.use'\ncontext A inv: true\n//- /model/m.use\nmodel M",
        expect![[r#"
        incomplete
        error unresolved-import at 'm.use': cannot find `m.use`; did you mean `model/m.use`?"#]],
    );
    check(
        "import 'http://example.org/m'\ncontext A inv: true",
        expect![[r#"
            incomplete
            error unresolved-import at 'http://example.org/m': cannot find `http://example.org/m`; add the model to the workspace, name its folder or jar with `--library` or under `libraries` in `ocl.toml`, or map it under `[uris]`"#]],
    );
}

#[test]
fn a_gap_further_away_is_not_passed_over_in_silence() {
    check(
        "//- /a.ocl\nimport 'b.ocl'\n//- /b.ocl\nimport 'gone.ecore'",
        expect![[r#"
        /b.ocl
        incomplete
        warning unresolved-import at 'b.ocl': `b.ocl` needs `gone.ecore`, which is missing or broken, so unknown names go unreported"#]],
    );
}

#[test]
fn xml_that_is_broken_or_no_model_is_an_error_on_the_import() {
    let cut = &ecore("zoo", &["Cage"])[..170];
    check(
        &format!(
            "//- /a.ocl\nimport 'z.ecore'\nimport 'pom.xml'\n//- /pom.xml\n<project/>\n//- /z.ecore\n{cut}"
        ),
        expect![[r#"
            /z.ecore
            /pom.xml
            incomplete
            error unresolved-import at 'z.ecore': cannot read `z.ecore`: the file ends before its XML is complete; it may be half saved
            error unresolved-import at 'pom.xml': cannot read `pom.xml`: it holds no Ecore or UML model"#]],
    );
}

#[test]
fn a_path_with_a_line_break_is_quoted_on_one_line() {
    let project = ocl_workspace::fixture::Fixture::new("import 'a\nb'");
    let found = ocl_workspace::workspace_diagnostics(&project.db, project.files[0]);
    assert!(
        found
            .iter()
            .any(|it| it.message.starts_with("cannot find `a\\nb`")),
        "{found:?}"
    );
}

#[test]
fn a_chain_of_imports_has_a_limit() {
    let chain = |length: usize| {
        let links: String = (0..length)
            .map(|it| format!("//- /{it}.ocl\nimport '{}.ocl'\n", it + 1))
            .collect();
        describe(&Fixture::new(&format!("{links}//- /{length}.ocl\n")))
    };
    assert!(!chain(300).contains("incomplete"));
    assert!(chain(MAX_IMPORTED_FILES).contains("error limit-exceeded"));
}

#[test]
fn a_named_model_answers_its_namespace_and_its_project_path_from_outside_the_workspace() {
    check(
        &format!(
            "//- /p/a.ocl\nimport 'urn:zoo'\nimport 'platform:/resource/other/model/farm.ecore'\n\
             //- /p/ocl.toml\nmodels = ['../m/z.ecore', '../m/farm.ecore']\n\
             //- /p/copy.ecore\n{zoo}\n//- /m/z.ecore\n{zoo}\n//- /m/farm.ecore\n{}",
            ecore("farm", &["Barn"]),
            zoo = ecore("zoo", &["Cage"]),
        ),
        expect![[r#"
            /m/z.ecore
            /m/farm.ecore"#]],
    );
}

#[test]
fn a_nested_namespace_is_found_in_what_is_imported_anyway() {
    let nested = r#"<eSubpackages name="birds" nsURI="urn:birds"/></ecore:EPackage>"#;
    let zoo = ecore("zoo", &["Cage"]).replace("</ecore:EPackage>", nested);
    let files = format!(
        "//- /p/ocl.toml\nuris = {{ 'urn:zoo' = '../m/z.ecore' }}\n\
         //- /p/b.ocl\nimport '../m/z.ecore'\n//- /m/z.ecore\n{zoo}"
    );
    check(
        &format!("//- /p/a.ocl\nimport 'urn:zoo'\nimport 'urn:birds'\n{files}"),
        expect!["/m/z.ecore"],
    );
    check(
        &format!("//- /p/a.ocl\nimport 'b.ocl'\nimport 'urn:birds'\n{files}"),
        expect![[r#"
            /p/b.ocl
            /m/z.ecore"#]],
    );
}

#[test]
fn a_link_into_a_project_that_is_not_at_hand_is_no_error() {
    let link = r#"name="Cage" eSuperTypes="../../org.example.base/model/base.ecore#//Named""#;
    let zoo = ecore("zoo", &["Cage"]).replace(r#"name="Cage""#, link);
    let found = describe(&Fixture::new(&format!("//- /p/model/z.ecore\n{zoo}")));
    assert!(
        found.contains("warning unresolved-import") && found.contains("--library"),
        "{found}"
    );
}
