//! Protocol state machines, as scripts run them.

use expect_test::{Expect, expect};
use ocl_workspace::fixture::trim_indent;

const MODEL: &str = "
    //- /lock.use
    model Canal
    class Lock
    attributes level : Integer init = 0
    operations
      fill(by : Integer) begin self.level := self.level + by end
      flood() begin self.fill(1); self.fill(1) end
      open() : Boolean
        pre Shut: not oclInState(Open)
      sound() begin end
    statemachines
      psm Cycle
      states start : initial Low High [level < 10] Open
      transitions
        start -> Low { create }
        Low -> Low { [by > 0] fill(by) [level < 3] }
        Low -> High { [by > 0] fill(by) [level >= 3] }
        High -> Open { open() [result] }
      end
    end
    constraints
    context Lock inv Passable: oclInState(Open)
";

#[track_caller]
fn check(script: &str, expected: Expect) {
    let (script, model) = (trim_indent(script), trim_indent(MODEL));
    crate::check(
        &format!("//- /ocl.toml\nobjects = ['day.soil']\n//- /day.soil\n{script}\n{model}"),
        expected,
    );
}

#[test]
fn calls_move_an_object_from_state_to_state() {
    check(
        "
        !create a : Lock
        !a.flood()
        !a.sound()
        !a.fill(1)
        !openter a open()
        !opexit true
        ",
        expect![[r#"
            Shut: holds for 1 call
            Passable: holds for 1 object
        "#]],
    );
}

#[test]
fn a_call_that_no_transition_allows_is_reported() {
    check(
        "
        !create a, b : Lock
        !a.fill(0)
        !a.fill(3)
        !a.fill(1)
        !openter a open()
        !opexit false
        !b.fill(12)
        ",
        expect![[r#"
            Shut: holds for 1 call
            Passable: fails for a, b
            lock.use [Passable] constraint-violated: invariant `Passable` fails for a, b; for a: a is in the state High
              lock.use [oclInState(Open)] a is in the state High
              day.soil [a] a
              day.soil [b] b: b is in the state Low
            day.soil [a.fill(0)] invalid-snapshot: `a` is in the state `Low`, where the guard for `fill` fails: 0 > 0
            day.soil [a.fill(1)] invalid-snapshot: `a` is in the state `High`, which has no transition for `fill`
            day.soil [opexit false] invalid-snapshot: `a` keeps its state, since the transition's postcondition fails: result
            day.soil [b.fill(12)] invalid-snapshot: `b` reaches the state `High`, whose invariant fails: 12 < 10
        "#]],
    );
}
