//! Signature help.

use expect_test::expect;

use crate::samples::{Sample, ecore, zoo};

/// The active signature with its active parameter in brackets, and its place among the overloads.
fn help(fixture: String) -> String {
    let sample = Sample::new(&fixture);
    let Some(help) = sample
        .analysis()
        .signature_help(sample.file, sample.cursor.start())
        .unwrap()
    else {
        return "-\n".to_owned();
    };
    let signature = &help.signatures[help.active_signature];
    let mut label = signature.label.clone();
    if let Some(range) = signature.parameters.get(help.active_parameter) {
        label.replace_range(range.clone(), &format!("[{}]", &label[range.clone()]));
    }
    format!(
        "{}/{} {label}\n",
        help.active_signature + 1,
        help.signatures.len()
    )
}

#[test]
fn the_call_around_the_cursor() {
    let conditions = [
        "feed($0",
        "feed(1.5$0)",
        "self.feed(star, $0",
        "queue->insertAt(1, $0)",
        "animals.name.substring(Set{1, 2$0}->size(), 2)",
        "animals->select(a$0 | true)",
        "animals->select(a | feed(1) and $0",
        "animals->iterate(a; n$0 = 0 | n)",
        "animals->forAll(name.at($0",
        "Zoo::count($0)",
        "feed(1)$0",
        "feed(1, -- $0\n2)",
        "nothing($0",
    ];
    let mut shown = conditions
        .map(|it| help(zoo(&format!("context Zoo inv: {it}"))))
        .concat();
    shown += &help(zoo("context Zoo invariant: let f(n : Integer) = n in f($0"));
    shown += &help(ecore("1 &lt; 2 and parts-&gt;includes($0)"));
    expect![[r#"
        2/2 feed([kilos : Real]) : Boolean
        2/2 feed([kilos : Real]) : Boolean
        1/2 feed(animal : Animal, [kilos : Real]) : Boolean
        1/1 insertAt(position : Integer, [element : Animal]) : OrderedSet(Animal)
        1/1 substring([first : Integer], last : Integer) : String
        1/1 select([x : Animal] | condition : Boolean) : Set(Animal)
        1/1 select(x : Animal | [condition : Boolean]) : Set(Animal)
        1/1 iterate(x : Animal, ...; [accumulator : U = initial] | next : U) : U
        1/1 at([position : Integer]) : String
        1/1 count() : Integer
        -
        -
        -
        1/1 f([n : Integer]) : Integer
        1/1 includes([element : Box]) : Boolean
    "#]]
    .assert_eq(&shown);
}
