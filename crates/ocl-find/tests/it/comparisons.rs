use expect_test::expect;
use ocl_find::{Comparison, Relationship, Request};

use crate::{CONTROL, about, project};

const CREW: &str = "
class Boat end
class Sailor attributes age : Integer end
association Crews between Boat[0..1] Sailor[*] role crew end
constraints
context Sailor inv Known: age <> null
context Boat inv Adults: crew->forAll(s | s.age >= 18)
";

fn compare(model: &str, conditions: [&str; 2]) -> Comparison {
    let project = project(model);
    ocl_find::compare(
        &project.db,
        &about(&project, Request::default()),
        "Boat",
        conditions,
        &CONTROL,
    )
    .unwrap()
}

#[test]
fn the_four_relationships() {
    let cases = [
        (
            ["crew->forAll(age > 20)", "not crew->exists(age <= 20)"],
            Relationship::Same,
        ),
        (
            ["crew->size() <= 5", "crew->size() <= 6"],
            Relationship::Stronger,
        ),
        (
            ["crew->exists(age > 20)", "crew->one(age > 20)"],
            Relationship::Weaker,
        ),
        (
            ["crew->forAll(age > 20)", "crew->exists(age > 20)"],
            Relationship::Different,
        ),
    ];
    for (conditions, expected) in cases {
        assert_eq!(
            compare(CREW, conditions).relationship,
            expected,
            "{conditions:?}"
        );
    }
}

#[test]
fn an_invariant_that_is_compared_is_not_assumed() {
    let comparison = compare(
        CREW,
        ["crew->forAll(s | s.age >= 18)", "crew->forAll(age >= 16)"],
    );
    expect![[r#"
        (
            Stronger,
            Some(
                "`Boat::Adults` is one of the two, so it is not assumed; this holds with up to 4 of `Sailor`, Integers from -2147483648 to 2147483647, no overflow",
            ),
        )
    "#]].assert_debug_eq(&(comparison.relationship, comparison.reason));
    expect![[r#"
        -- For boat1, this is true: crew->forAll(age >= 16)
        -- and this is not: crew->forAll(s | s.age >= 18)
        !create boat1 : Boat
        !create sailor1 : Sailor
        !sailor1.age := 16

        !insert (boat1, sailor1) into Crews
    "#]]
    .assert_eq(&comparison.scripts.concat());
}

#[test]
fn without_any_object_nothing_is_the_same() {
    let comparison = compare(
        "class Boat end constraints context Boat inv: 1 > 2",
        ["true", "false"],
    );
    expect![[r#"
        (
            Unknown,
            Some(
                "the model allows no object of `Boat` to compare them on, with any number of objects",
            ),
        )
    "#]].assert_debug_eq(&(comparison.relationship, comparison.reason));
}
