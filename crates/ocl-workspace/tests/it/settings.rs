//! `ocl.toml`, and the choice of a dialect.

use expect_test::expect;
use ocl_model::Recursion;
use ocl_syntax::Dialect;

use crate::check;
use ocl_workspace::fixture::Fixture;
use ocl_workspace::{Code, File, Options, Severity, dialect, settings};

#[test]
fn the_nearer_file_wins_and_lists_grow() {
    let fixture = Fixture::new(
        "
        //- /sub/a.ocl
        //- /sub/ocl.toml
        extends = '../ocl.toml'
        dialect = 'use'
        objects = ['**/*.soil']
        lints = { implies-chain = 'error' }
        //- /ocl.toml
        dialect = 'manifesto'
        recursion = 'loose'
        objects = ['*.soil']
        lints = { implies-chain = 'hint', all-instances = 'allow' }
        //- /top.soil
        //- /other/not.soil
        //- /sub/x/deep.soil
        ",
    );
    let settings = settings(&fixture.db, fixture.files[0]);
    assert_eq!(
        (settings.dialect, settings.recursion),
        (Some(Dialect::Use), Some(Recursion::Loose))
    );
    assert_eq!(
        settings.objects,
        ["/sub/x/deep.soil", "/top.soil"].map(|path| fixture.file(path))
    );
    let levels =
        [Code::ImpliesChain, Code::AllInstances, Code::NoModel].map(|code| settings.severity(code));
    assert_eq!(levels, [Some(Severity::Error), None, Some(Severity::Error)]);
}

#[test]
fn each_mistake_is_marked() {
    check(
        "
        //- /ocl.toml
        dialect = 'ocl3'
        exclude = ['a[']
        model = []
        objects = 'a.soil'
        prelude = ['gone.ocl', '*.none', 3]
        [lints]
        all-instance = 'allow'
        no-model = 'off'
        recursion = 'loose'
        ",
        expect![[r#"
            /gone.ocl
            incomplete
            error invalid-settings at 'ocl3': expected one of `ocl2`, `use`, `manifesto`, found `ocl3`
            error invalid-settings at 'a[': invalid pattern: unclosed character class; missing ']'
            error invalid-settings at all-instance: unknown diagnostic code `all-instance`; did you mean `all-instances`?
            error invalid-settings at 'off': expected one of `allow`, `hint`, `info`, `warning`, `error`, found `off`
            error invalid-settings at recursion: `recursion` is a setting; move it above the first table
            error invalid-settings at model: unknown setting `model`; did you mean `models`?
            error invalid-settings at 'a.soil': expected a list of paths in `[...]`, found a string
            error invalid-settings at 'gone.ocl': cannot read `gone.ocl`: it does not exist
            warning invalid-settings at '*.none': no file matches this
            error invalid-settings at 3: expected a string in quotes, found an integer"#]],
    );
    check(
        "//- /ocl.toml\ndialect = use\n",
        expect![
            "error invalid-settings at use: this is not valid TOML: string values must be quoted, expected literal string"
        ],
    );
    check(
        "//- /ocl.toml\nextends = 'b.toml'\n//- /b.toml\nextends = 'ocl.toml'",
        expect![
            "error invalid-settings at 'b.toml': `extends` leads back to this file; remove one link of the cycle"
        ],
    );
}

#[test]
fn the_order_in_which_a_dialect_is_chosen() {
    let mut fixture = Fixture::new(
        "
        //- /plain.ocl
        //- /paper.ocl
        context A invariant: true
        //- /set/paper.ocl
        context A invariant: true
        //- /set/m.use
        //- /set/marked.use
        -- dialect: manifesto
        //- /set/ocl.toml
        dialect = 'ocl2'
        ",
    );
    let files: Vec<File> = fixture.files[..5].to_vec();
    let dialects =
        |it: &Fixture| Vec::from_iter(files.iter().map(|&file| dialect(&it.db, file).name()));
    assert_eq!(
        dialects(&fixture),
        ["ocl2", "manifesto", "ocl2", "use", "manifesto"]
    );
    fixture.db.set_options(Options {
        dialect: Some(Dialect::Use),
        ..Options::default()
    });
    assert_eq!(dialects(&fixture), ["use"; 5]);
}

#[test]
fn an_unknown_dialect_in_the_comment() {
    check(
        "-- dialect: ocl3\n",
        expect![
            "error invalid-settings at ocl3: unknown dialect `ocl3`; write one of `ocl2`, `use`, `manifesto`"
        ],
    );
}

/// A released settings file must keep opening, so this text never changes.
#[test]
fn every_key_of_the_first_format_is_read() {
    let fixture = Fixture::new(
        r#"
        //- /p/ocl.toml
        extends = "../base.toml"
        dialect = "manifesto"
        models = ["model/*.use"]
        prelude = ["helpers.ocl"]
        objects = ["samples/**/*.soil"]
        rules = ["house.ocl"]
        recursion = "minimal"
        exclude = ["attic/**"]
        [uris]
        "urn:one" = "helpers.ocl"
        "pathmap://SHARED/" = "model/"
        [lints]
        all-instances = "allow"
        [format]
        line-width = 72
        indent-width = 3
        //- /base.toml
        //- /p/model/m.use
        //- /p/helpers.ocl
        //- /p/samples/a/one.soil
        //- /p/house.ocl
        "#,
    );
    let (db, file) = (&fixture.db, fixture.files[0]);
    assert_eq!(ocl_workspace::workspace_diagnostics(db, file), []);

    let read = settings(db, file);
    assert_eq!(read.files, fixture.files[..2]);
    assert_eq!(read.dialect, Some(Dialect::Manifesto));
    assert_eq!(read.recursion, Some(Recursion::Minimal));
    assert_eq!(read.models, [fixture.files[2]]);
    assert_eq!(read.prelude, [fixture.files[3]]);
    assert_eq!(read.objects, [fixture.files[4]]);
    assert_eq!(read.rules, [fixture.files[5]]);
    assert!(read.excludes("/p/attic/a.ocl".as_ref()));
    assert_eq!(read.severity(Code::AllInstances), None);
    assert_eq!((read.line_width, read.indent_width), (Some(72), Some(3)));

    let linked = |uri| ocl_workspace::linked_file(db, fixture.files[5], uri);
    assert_eq!(linked("urn:one"), Some(fixture.files[3]));
    assert_eq!(linked("pathmap://SHARED/m.use"), Some(fixture.files[2]));
}

#[test]
fn libraries_are_folders_files_or_patterns_and_add_to_those_extended() {
    let fixture = Fixture::new(
        "
        //- /p/ocl.toml
        extends = '../base.toml'
        libraries = ['../sister', '../one.use', '../plugins/org.*', '../gone']
        //- /base.toml
        libraries = ['shared']
        //- /sister/a.use
        //- /one.use
        //- /plugins/org.a/a.use
        //- /plugins/com.b/b.use
        //- /shared/s.use
        ",
    );
    let expected = ["/sister", "/one.use", "/plugins/org.a", "/gone", "/shared"];
    assert_eq!(
        settings(&fixture.db, fixture.files[0]).libraries,
        expected.map(std::path::PathBuf::from)
    );
    expect!["error invalid-settings at '../gone': cannot read `../gone`: it does not exist"]
        .assert_eq(&crate::describe(&fixture));
}
