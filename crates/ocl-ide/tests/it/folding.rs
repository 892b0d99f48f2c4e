//! Folding ranges.

use expect_test::{Expect, expect};

use crate::samples::Sample;

fn check(fixture: &str, expected: Expect) {
    let sample = Sample::new(fixture);
    let line =
        |offset: ocl_syntax::TextSize| sample.text()[..offset.into()].matches('\n').count() + 1;
    let folds = sample.analysis().folds(sample.file).unwrap();
    let shown = folds.iter().map(|it| {
        format!(
            "{:?} {}-{}",
            it.kind,
            line(it.range.start()),
            line(it.range.end())
        )
    });
    expected.assert_eq(&shown.collect::<Vec<_>>().join(", "));
}

#[test]
fn constraints_comments_and_imports() {
    let text = "
        $0import 'a'
        import 'b'
        -- one
        -- two
        package p
        context A
          inv: if true
            then 1 else 2
          endif
          inv: (
        endpackage";
    check(
        text,
        expect!["Imports 1-2, Comment 3-4, Code 5-10, Code 6-10, Code 7-9, Code 7-8"],
    );
}

#[test]
fn a_closer_stays_in_sight() {
    check(
        "//- /m.use\n$0model M\nclass A\nattributes\n  n : Integer\nend\n",
        expect!["Code 2-4"],
    );
    check(
        "//- /m.oclinecore\n$0package p {\n  class A {\n    invariant: true;\n  }\n}",
        expect!["Code 1-4, Code 2-3"],
    );
}
