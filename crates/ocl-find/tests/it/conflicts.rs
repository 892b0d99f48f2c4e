use expect_test::expect;
use ocl_find::{Invariants, Outcome, Request};

use crate::{ask, check, within};

#[test]
fn a_local_conflict_needs_no_bounds_and_leaves_out_the_innocent() {
    let model = "class Sail attributes area : Integer reefs : Integer end constraints context Sail
        inv Large: area > 40
        inv Reefed: reefs > 0
        inv Small: area * 2 < 50";
    check(
        model,
        Request::default(),
        expect![[r#"
            invariant `Sail::Large` must hold
            invariant `Sail::Small` must hold
            there must be at least 1 object of `Sail`
            none: no objects satisfy all of this, with any number of objects, Integers from -2147483648 to 2147483647, no overflow
        "#]],
    );
}

#[test]
fn multiplicities_and_bounds_take_part() {
    let model = "class Boat end class Oar end association Has between Boat[1] Oar[4] role oars end";
    check(
        model,
        within(&[("Boat", 3, 5), ("Oar", 0, 11)]),
        expect![[r#"
            `Oar::boat` has the multiplicity 1
            `Boat::oars` has the multiplicity 4
            there must be 3..5 objects of `Boat`
            there must be at most 11 objects of `Oar`
            none: no objects satisfy all of this, with up to 5 of `Boat` and 11 of `Oar`
        "#]],
    );
}

#[test]
fn an_invariant_may_follow_from_the_others() {
    let model = "class Sail attributes area : Integer end constraints context Sail
        inv Large: area > 40
        inv Some: area > 0";
    let breaks = Some(Invariants::Named("Some".into()));
    check(
        model,
        Request {
            breaks,
            ..Request::default()
        },
        expect![[r#"
        invariant `Sail::Large` must hold
        invariant `Sail::Some` is to fail
        none: `Sail::Some` follows from the rest, with any number of objects, Integers from -2147483648 to 2147483647, no overflow
    "#]],
    );
}

#[test]
fn a_conflict_stands_beside_what_has_no_translation() {
    let model = "class Flag attributes text : String size : Integer end constraints context Flag
        inv Odd: text.split(';')->size() = 40 and size > 2
        inv Tiny: size < 2";
    check(
        model,
        Request::default(),
        expect![[r#"
            invariant `Flag::Odd` must hold
            invariant `Flag::Tiny` must hold
            there must be at least 1 object of `Flag`
            none: no objects satisfy all of this, with any number of objects, Integers from -2147483648 to 2147483647, Strings of up to 98 printable characters, no overflow
        "#]],
    );
}

#[test]
fn a_given_value_takes_part() {
    let text = "//- /model.use
model M class Sail attributes area : Integer end constraints context Sail inv Large: area > 40
//- /given.soil
!create jib, main : Sail
!jib.area := 12
";
    check(
        text,
        Request::default(),
        expect![[r#"
        invariant `Sail::Large` must hold
        `jib` keeps its values and links
        none: no objects satisfy all of this, with any number of objects, Integers from -2147483648 to 2147483647, no overflow
    "#]],
    );
}

#[test]
fn ranges_widen_before_the_answer_is_none() {
    let model = "class Sail attributes area : Integer end constraints context Sail inv: area = 9 * 9 * 9 * 9 * 9 * 9";
    check(
        model,
        Request::default(),
        expect![[r#"
        !create sail1 : Sail
        !sail1.area := 531441
    "#]],
    );
}

#[test]
fn no_example_needs_an_overflow() {
    let model = "class Sail attributes area : Integer end constraints context Sail inv Wraps: area > 0 and area + 1 < 0";
    check(
        model,
        Request::default(),
        expect![[r#"
            invariant `Sail::Wraps` must hold
            there must be at least 1 object of `Sail`
            none: no objects satisfy all of this, with any number of objects, Integers from -2147483648 to 2147483647, no overflow
        "#]],
    );
}

#[test]
fn any_order_of_a_set_is_tried_before_the_answer_is_none() {
    let model = "class Buoy attributes rank : Integer end constraints context Buoy
        inv: Buoy.allInstances()->isUnique(rank) and rank >= 1 and rank <= 2
        inv: Buoy.allInstances()->any(true).rank = 2";
    assert_ne!(
        ask(model, within(&[("Buoy", 2, 2)])).unwrap().outcome,
        Outcome::None
    );
}

#[test]
fn each_dialect_has_its_own_undefined() {
    let outcome = |dialect: &str| {
        let text = format!(
            "//- /m.ocl\n-- dialect: {dialect}\nclass Buoy attributes depth : Integer end
            context Buoy inv: depth = null and Set{{self}}->select(b | b.depth > 0)->isEmpty()"
        );
        ask(&text, Request::default()).unwrap().outcome
    };
    assert_eq!(
        ["use", "ocl2", "manifesto"].map(outcome),
        [Outcome::Found, Outcome::None, Outcome::None]
    );
}

#[test]
fn redefined_roles_need_no_constraint_in_the_model() {
    let model = "class Yard end abstract class Craft end class Tug < Craft end
        association Holds between Yard[1] Craft[*] end
        association HoldsTugs between Yard[1] role tugYard redefines yard Tug[*] end";
    let reply = crate::ask(model, Request::default()).unwrap();
    assert_eq!(reply.outcome, ocl_find::Outcome::Found);
}

#[test]
fn an_end_in_a_missing_model_is_no_conflict() {
    let model = r##"//- /yard.uml
        <uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="yard">
          <packagedElement xmi:type="uml:Class" xmi:id="tug" name="Tug">
            <ownedAttribute xmi:id="engine" name="engine" association="drives">
              <type xmi:type="uml:Class" href="pathmap://LOST/parts.uml#Engine"/>
            </ownedAttribute>
          </packagedElement>
          <packagedElement xmi:type="uml:Association" xmi:id="drives" memberEnd="engine driven">
            <ownedEnd xmi:id="driven" name="tug" type="tug" association="drives"/>
          </packagedElement>
        </uml:Model>"##;
    let reply = crate::ask(model, crate::within(&[("Tug", 1, 1)])).unwrap();
    assert_ne!(reply.outcome, ocl_find::Outcome::None);
}

const CREWS: &str = "class Boat end class Hand attributes age : Integer end
    association Sails between Boat[1] role boat Hand[*] role hands end constraints";

#[test]
fn a_proof_ends_a_search_that_could_grow_for_ever() {
    check(
        &format!(
            "{CREWS} context Hand inv Adult: age >= 18
            context Boat inv Cadet: hands->exists(age < 17) inv Few: hands->size() < 90"
        ),
        Request::default(),
        expect![[r#"
            invariant `Hand::Adult` must hold
            invariant `Boat::Cadet` must hold
            there must be at least 1 object of `Boat`
            none: no objects satisfy all of this, with any number of objects
        "#]],
    );
}

#[test]
fn a_search_with_no_bounds_ends_by_its_work_and_not_by_a_clock() {
    check(
        &format!(
            "{CREWS} context Hand inv Junior: boat.hands->exists(other | other.age > self.age)"
        ),
        Request::default(),
        expect![[r#"
            invariant `Hand::Junior` must hold
            there must be at least 1 object of `Hand`
            none: no objects satisfy all of this, with up to 6 of `Boat` and 6 of `Hand`, Integers from -512 to 511, no overflow; more objects were not tried
        "#]],
    );
}
