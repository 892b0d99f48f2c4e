//! What a change makes the workspace compute again, and what it keeps.

use expect_test::expect;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{describe, ecore};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Db, declaring_units, dependencies, locate, text, workspace_diagnostics};

#[test]
fn typing_in_a_constraint_starts_no_search() {
    let mut fixture = Fixture::new(
        "//- /a.ocl\ncontext A inv: true\n//- /m.use\nmodel M class A end constraints context A inv: 1 = 1",
    );
    describe(&fixture);
    for (file, old, new) in [
        (fixture.files[0], "true", "not false"),
        (fixture.files[1], "1 = 1", "10 = 1"),
    ] {
        fixture.executed_queries();
        fixture.edit(file, old, new);
        assert_eq!(describe(&fixture), "/m.use");
        let executed = fixture.executed_queries();
        assert!(executed.contains(&"versions".to_owned()), "{executed:?}");
        for query in [
            "dependencies",
            "own_imports",
            "found_models",
            "keys",
            "by_key",
        ] {
            assert!(!executed.contains(&query.to_owned()), "{executed:?}");
        }
    }
}

#[test]
fn a_search_reads_only_the_model_that_it_finds() {
    let mut fixture = Fixture::new("import 'urn:p7'");
    (0..20).for_each(|it| {
        fixture.write(
            &format!("/m/{it}.ecore"),
            Some(&ecore(&format!("p{it}"), &["A"])),
        )
    });
    assert_eq!(describe(&fixture), "/m/7.ecore");
    assert_eq!(
        fixture
            .executed_queries()
            .iter()
            .filter(|query| *query == "versions")
            .count(),
        2
    );
}

#[test]
fn a_half_saved_model_keeps_its_last_good_version_until_it_is_deleted() {
    let zoo = ecore("zoo", &["Cage"]);
    let mut fixture = Fixture::new(&format!(
        "//- /a.ocl\ncontext Cage inv: true\n//- /m/zoo.ecore\n{zoo}"
    ));
    let good = declaring_units(&fixture.db, fixture.files[1]).to_vec();
    for saved in 0..=30 {
        fixture.write("/m/zoo.ecore", Some(&zoo[..saved]));
        assert_eq!(declaring_units(&fixture.db, fixture.files[1]), good);
    }
    expect![[r#"
        /m/zoo.ecore
        warning unresolved-import at Cage: `zoo.ecore` is broken, so its last good version is used: the file ends before its XML is complete; it may be half saved"#]].assert_eq(&describe(&fixture));

    let renewed = fixture.db.renewed();
    let model = renewed.file("/m/zoo.ecore".as_ref());
    assert_eq!(declaring_units(&renewed, model), good);

    fixture.write("/m/zoo.ecore", None);
    assert!(dependencies(&fixture.db, fixture.files[0]).lacks_model);
}

#[test]
fn an_origin_follows_its_text() {
    let mut fixture = Fixture::new("import 'b.ocl'");
    let file = fixture.files[0];
    let origin = dependencies(&fixture.db, file).imports[0].origin;
    fixture.edit(file, "import", "-- moved\nimport");
    let range = locate(&fixture.db, origin).unwrap().range;
    assert_eq!(text(&fixture.db, file)[range].trim_matches('\''), "b.ocl");
}

/// A path, and the texts that it may have.
fn versions() -> Vec<(&'static str, Vec<String>)> {
    let texts = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect();
    let rules = [
        "context A inv: true",
        "import 'urn:p' context B inv: 1",
        "import '../b.ocl' context A inv: true",
    ];
    vec![
        ("/sub/a.ocl", texts(&rules)),
        (
            "/b.ocl",
            texts(&[
                "import 'sub/a.ocl'",
                "import 'platform:/resource/x/m.ecore'",
                "-- @model{m.use}",
            ]),
        ),
        (
            "/m.use",
            texts(&["model M class A end", "model M class B end"]),
        ),
        (
            "/x/m.ecore",
            vec![ecore("p", &["A", "B"]), ecore("q", &["A"])],
        ),
        (
            "/ocl.toml",
            texts(&[
                "models = ['**/*.ecore']",
                "exclude = ['x']",
                "prelude = ['b.ocl']",
            ]),
        ),
        (
            "/sub/ocl.toml",
            texts(&["extends = '../ocl.toml'", "dialect = 'use'"]),
        ),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn any_series_of_changes_ends_where_a_fresh_start_does(steps in vec((0..6_usize, 0..4_usize), 1..16)) {
        let (mut fixture, versions) = (Fixture::new("//- /sub/a.ocl\ncontext A inv: true"), versions());
        for (file, version) in steps {
            let (path, texts) = &versions[file];
            fixture.write(path, texts.get(version).map(String::as_str));
            let fresh = fixture.db.renewed();
            for (path, _) in &versions {
                let [kept, anew] = [&fixture.db, &fresh].map(|db| {
                    let file = db.file(path.as_ref());
                    let seen = Vec::from_iter(dependencies(db, file).files.iter().map(|it| it.path(db)));
                    (seen, workspace_diagnostics(db, file))
                });
                prop_assert_eq!(kept, anew);
            }
        }
    }
}
