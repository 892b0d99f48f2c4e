use expect_test::expect;
use ocl_find::{Invariants, Request};

use crate::check;

const TANKS: &str = "
class Tank attributes litres : Integer label : String
operations
  drain(amount : Integer) : Integer
    pre Some: amount > 0
    post Less: litres = litres@pre - amount and result = litres
  drainSafely(amount : Integer)
    pre: amount > 0 and amount <= litres
    post: litres = litres@pre - amount
  overfill()
    post Over: litres < 0
  sample() : Jar
    post: result.oclIsNew() and jars = jars@pre->including(result)
end
class Jar end
association From between Tank[1] Jar[*] role jars end
constraints
context Tank inv Filled: litres >= 0
";

fn call(name: &str, breaks: Option<Invariants>) -> Request {
    Request {
        call: Some(format!("Tank::{name}")),
        breaks,
        ..Request::default()
    }
}

#[test]
fn a_call_meets_its_contract() {
    check(
        TANKS,
        call("drain", None),
        expect![[r#"
            -- Here the call is assumed to change only `Tank::litres`, on the objects that its postconditions name, and to make and destroy no object.
            !create tank1 : Tank
            !tank1.litres := 1
            !tank1.label := 'label1'

            !openter tank1 drain(1)
            !tank1.litres := 0
            !opexit 0
        "#]],
    );
}

#[test]
fn a_call_may_meet_its_contract_and_break_an_invariant() {
    check(
        TANKS,
        call("drain", Some(Invariants::Any)),
        expect![[r#"
            -- After the call, Tank::Filled fails for tank1.
            -- Here the call is assumed to change only `Tank::litres`, on the objects that its postconditions name, and to make and destroy no object.
            !create tank1 : Tank
            !tank1.litres := 1
            !tank1.label := 'label1'

            !openter tank1 drain(2)
            !tank1.litres := -1
            !opexit -1
        "#]],
    );
}

#[test]
fn other_objects_do_not_change() {
    check(
        TANKS,
        call("drainSafely", Some(Invariants::Any)),
        expect![[r#"
            invariant `Tank::Filled` must hold before the call
            this precondition of `Tank::drainSafely` must hold
            this postcondition of `Tank::drainSafely` must hold
            invariant `Tank::Filled` is to fail after the call
            none: no call breaks the invariant, with any number of objects, Integers from -2147483648 to 2147483647, no overflow; the call is assumed to change only `Tank::litres`, on the objects that its postconditions name, and to make and destroy no object
        "#]],
    );
}

#[test]
fn a_contract_may_be_impossible() {
    check(
        TANKS,
        call("overfill", None),
        expect![[r#"
            there must be an object of `Tank`
            postcondition `Over` must hold
            invariant `Tank::Filled` must hold after the call
            none: no call meets the contract, with any number of objects, Integers from -2147483648 to 2147483647, no overflow; the call is assumed to change only `Tank::litres`, on the objects that its postconditions name, and to make and destroy no object
        "#]],
    );
}

#[test]
fn a_call_may_make_an_object() {
    check(
        TANKS,
        call("sample", None),
        expect![[r#"
            -- Here the call is assumed to change only `Tank::jars`, on the objects that its postconditions name, and to make only objects of `Jar`, and destroy none.
            !create tank1 : Tank
            !tank1.litres := 1
            !tank1.label := 'label1'

            !openter tank1 sample()
            !create jar1 : Jar
            !insert (tank1, jar1) into From
            !opexit jar1
        "#]],
    );
}
