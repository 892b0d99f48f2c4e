//! Selection ranges.

use expect_test::{Expect, expect};

use crate::samples::{Sample, ecore};

fn check(fixture: &str, expected: Expect) {
    let sample = Sample::new(fixture);
    let ranges = sample
        .analysis()
        .selection_ranges(sample.file, sample.cursor.start())
        .unwrap();
    let (whole, inner) = ranges.split_last().unwrap();
    assert_eq!(&sample.text()[*whole], sample.text());
    expected.assert_eq(
        &inner
            .iter()
            .map(|&range| format!("{}\n", &sample.text()[range]))
            .collect::<String>(),
    );
}

#[test]
fn grows_from_the_word_to_the_file() {
    check(
        "-- note\ncontext A inv: f(a.b$0, 2) > 1\n",
        expect![[r#"
        b
        a.b
        a.b, 2
        (a.b, 2)
        f(a.b, 2)
        f(a.b, 2) > 1
        inv: f(a.b, 2) > 1
        context A inv: f(a.b, 2) > 1
    "#]],
    );
    check(
        &ecore("true and parts-&gt;si$0ze() &lt; 2"),
        expect![[r#"
        size
        parts-&gt;size()
        parts-&gt;size() &lt; 2
        true and parts-&gt;size() &lt; 2
    "#]],
    );
}
