//! The model of a file that imports none.

use expect_test::expect;

use crate::{check, describe, ecore};
use ocl_workspace::fixture::Fixture;

#[test]
fn the_flag_beats_the_comment_which_beats_the_settings_which_beat_the_search() {
    let mut fixture = Fixture::new(
        "
        //- /a.ocl
        -- @model{comment.use}
        context A inv: true
        //- /ocl.toml
        models = ['settings.use']
        ",
    );
    for name in ["flag", "comment", "settings", "a"] {
        fixture.write(&format!("/{name}.use"), Some("model M class A end"));
    }
    let options = fixture.db.options().clone();
    fixture.db.set_options(ocl_workspace::Options {
        models: vec!["/flag.use".into()],
        ..options.clone()
    });
    assert_eq!(describe(&fixture), "/flag.use");
    fixture.db.set_options(options);
    assert_eq!(describe(&fixture), "/comment.use");
    fixture.write("/comment.use", None);
    assert_eq!(describe(&fixture), "/settings.use");
    fixture.write("/ocl.toml", None);
    assert_eq!(describe(&fixture), "/a.use");
}

#[test]
fn the_same_stem_comes_first_then_the_folder_then_further_out() {
    let mut fixture = Fixture::new(
        "//- /p/q/rules.ocl\ncontext A inv: true\n//- /p/q/aa.use\nmodel M class B end",
    );
    let nearest_first = [
        "/p/q/rules.use",
        "/p/q/b.use",
        "/p/q/below/a.use",
        "/p/z/a.use",
        "/a.use",
    ];
    nearest_first
        .iter()
        .for_each(|path| fixture.write(path, Some("model M class A end")));
    for path in nearest_first {
        assert_eq!(describe(&fixture), path);
        fixture.write(path, None);
    }
    expect![[r#"
        incomplete
        error no-model at A: no model declares `A`; add `import 'model.ecore'`, list it under `models` in `ocl.toml`, or pass `--model`"#]].assert_eq(&describe(&fixture));
}

#[test]
fn the_search_stays_in_the_workspace_and_out_of_excluded_folders() {
    check(
        "
        //- /p/a.ocl
        context A inv: true
        //- /p/ocl.toml
        exclude = ['old/**']
        //- /p/old/m.use
        model M class A end
        //- /m.use
        model M class A end
        ",
        expect![[r#"
            incomplete
            error no-model at A: no model declares `A`; add `import 'model.ecore'`, list it under `models` in `ocl.toml`, or pass `--model`"#]],
    );
}

#[test]
fn a_misspelt_context_does_not_lose_the_model() {
    check(
        "//- /a.ocl\ncontext A inv: true\ncontext Typo inv: true\n//- /m.use\nmodel M class A end",
        expect!["/m.use"],
    );
    check(
        "//- /a.ocl\ncontext Typo inv: true\n//- /a.use\nmodel M class A end",
        expect!["/a.use"],
    );
}

#[test]
fn each_package_may_have_a_model_of_its_own() {
    let rules = "package zoo context Cage inv: true endpackage context farm::Barn inv: true";
    let (zoo, farm) = (ecore("zoo", &["Cage"]), ecore("farm", &["Barn"]));
    check(
        &format!("//- /a.ocl\n{rules}\n//- /z.ecore\n{zoo}\n//- /f.ecore\n{farm}"),
        expect![[r#"
        /f.ecore
        /z.ecore"#]],
    );
}

#[test]
fn a_prelude_ends_the_search_only_if_it_brings_the_model() {
    let project = "//- /a.ocl\ncontext A inv: true\n//- /ocl.toml\nprelude = ['p.ocl']\n//- /a.use\nmodel M class A end";
    let seen = |prelude| describe(&Fixture::new(&format!("{project}\n//- /p.ocl\n{prelude}")));
    assert_eq!(seen("enum Colour { red }"), "/p.ocl\n/a.use");
    assert_eq!(seen("class A end"), "/p.ocl");
}

#[test]
fn ecore_and_the_library_need_no_file() {
    check(
        "package ecore context EClass inv: true endpackage",
        expect!["/<built-in>/Ecore.oclinecore"],
    );
    check(
        "context String def: twice : String = self + self",
        expect![""],
    );
    check(
        "import 'http://www.eclipse.org/ocl/2015/Library'",
        expect![""],
    );
    check("class A end context A inv: true", expect![""]);
}

#[test]
fn a_script_finds_the_model_of_the_classes_that_it_creates() {
    check(
        "//- /data/s.soil\n!create x : B\n!new C('c')\n//- /a.use\nmodel A class A end\n//- /b.use\nmodel B class B end class C end",
        expect!["/b.use"],
    );
}

#[test]
fn a_comment_that_does_not_resolve_is_named_when_nothing_else_is_found() {
    check(
        "-- @model{gone.uml}\ncontext A inv: true",
        expect![[r#"
        incomplete
        error no-model at gone.uml: cannot find the model `gone.uml`; correct the path, list it under `models` in `ocl.toml`, or pass `--model`"#]],
    );
}

#[test]
fn only_the_library_s_own_types_need_no_model() {
    check(
        "//- /a.ocl\ncontext OclRule inv: true\n//- /m.use\nmodel M class OclRule end",
        expect!["/m.use"],
    );
    check("context OclAny inv: true", expect![""]);
}

#[test]
fn a_model_that_is_not_read_is_mentioned_if_it_lies_near() {
    check(
        "
        //- /rules/a.ocl
        context Bed inv: true
        //- /rules/steps.mmd
        flowchart LR
        //- /design/garden.qea
        ",
        expect![[r#"
            incomplete
            error no-model at Bed: no model declares `Bed`; add `import 'model.ecore'`, list it under `models` in `ocl.toml`, or pass `--model`; `../design/garden.qea` is an Enterprise Architect project, which is not read; export its package as XMI 2.1"#]],
    );
}

#[test]
fn a_search_that_stops_at_the_limit_says_so() {
    use ocl_workspace::{Code, Database, Db, FileSystem, Listing, Options, ReadError};
    use std::path::Path;

    struct Wide;
    impl FileSystem for Wide {
        fn read(&self, path: &Path) -> Result<String, ReadError> {
            let text = path
                .ends_with("a.ocl")
                .then(|| "context A inv: true".to_owned());
            text.ok_or(ReadError::Missing)
        }

        fn list(&self, folder: &Path) -> Listing {
            let mut listing = Listing::default();
            if folder == Path::new("/") {
                listing.folders = (0..50_000).map(|it| format!("/{it}").into()).collect();
            }
            listing
        }

        fn is_xml_model(&self, _: &Path) -> bool {
            true
        }
    }

    let db = Database::new(std::sync::Arc::new(Wide), Options::default());
    let found = ocl_workspace::workspace_diagnostics(&db, db.file(Path::new("/a.ocl")));
    let codes: Vec<Code> = found.iter().map(|it| it.code).collect();
    assert_eq!(codes, [Code::NoModel, Code::LimitExceeded]);
}

#[test]
fn a_far_model_that_lacks_the_package_is_no_guess() {
    let files = |package: &str, folder: &str| {
        let zoo = ecore("zoology", &["Cage"]);
        let rules = format!("package {package} context Cage inv: true endpackage");
        Fixture::new(&format!(
            "//- /p/rules/a.ocl\n{rules}\n//- {folder}/z.ecore\n{zoo}"
        ))
    };
    assert_eq!(describe(&files("prison", "/p/model")), "/p/model/z.ecore");
    assert_eq!(describe(&files("zoolgy", "/q")), "/q/z.ecore");
    assert!(describe(&files("prison", "/q")).contains("no model declares `prison`"));
}

#[test]
fn one_missing_package_among_several_is_one_error() {
    check(
        &format!(
            "//- /a.ocl\npackage zoo context Cage inv: true endpackage\n\
             package harbour context Ship inv: true context Dock inv: true endpackage\n\
             //- /z.ecore\n{}",
            ecore("zoo", &["Cage"])
        ),
        expect![[r#"
            /z.ecore
            incomplete
            error no-model at harbour: no model declares `harbour`; add `import 'model.ecore'`, list it under `models` in `ocl.toml`, or pass `--model`"#]],
    );
}

#[test]
fn a_file_may_bear_the_whole_name_of_its_model() {
    let zoo = ecore("zoo", &["Cage"]);
    check(
        &format!(
            "//- /z.ecore.ocl\ncontext Cage inv: true\n//- /a.ecore\n{zoo}\n//- /z.ecore\n{zoo}"
        ),
        expect!["/z.ecore"],
    );
}
