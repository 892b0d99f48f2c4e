//! Inlay hints.

use expect_test::{Expect, expect};
use ocl_syntax::{Fix, TextEdit};

use crate::samples::{Sample, ecore, zoo};

fn check(fixture: &str, expected: Expect) {
    let mut sample = Sample::new(fixture);
    let hints = sample
        .analysis()
        .inlay_hints(sample.file, sample.cursor)
        .unwrap();
    let edits = hints
        .iter()
        .map(|hint| TextEdit::insert(hint.offset, format!("«{}»", hint.text)));
    expected.assert_eq(&sample.apply(&Fix::guess("", edits.collect())));
}

#[test]
fn variables_with_no_written_type_in_the_range() {
    let text = "
        $0context Zoo inv: let n = 1, m : Real = 2, bad = nothing in animals->forAll(a, b : Animal | true)
          inv: queue->iterate(a; total = 0.5 | total) > 0$0
          inv: let outside = 1 in true";
    check(
        &zoo(text),
        expect![[r#"
        context Zoo inv: let n«Integer» = 1, m : Real = 2, bad = nothing in animals->forAll(a«Animal», b : Animal | true)
          inv: queue->iterate(a«Animal»; total«Real» = 0.5 | total) > 0"#]],
    );
    check(
        &ecore("$01 &lt; 2 and parts-&gt;exists(p | true)$0"),
        expect![[
            r#"      <details key="Rule" value="1 &lt; 2 and parts-&gt;exists(p«Box» | true)"/>"#
        ]],
    );
}

#[test]
fn each_line_of_a_chain() {
    let text = "
        $0context Zoo inv: self.animals
          ->select(age > 1).name
          ->asSet()->size() > animals.age->sum() and (star
          .age) > 0$0";
    check(
        &zoo(text),
        expect![[r#"
        context Zoo inv: self.animals«Set(Animal)»
          ->select(age > 1).name«Bag(String)»
          ->asSet()->size()«Integer» > animals.age->sum() and (star«Animal»
          .age«Integer») > 0"#]],
    );
}
