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
