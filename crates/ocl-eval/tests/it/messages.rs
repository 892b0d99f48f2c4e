//! The record of messages, with `called:`, `action:`, `^` and `^^`; and the manifesto's equations.

use expect_test::{Expect, expect};
use ocl_workspace::fixture::trim_indent;

const MODEL: &str = "
    //- /ocl.toml
    models = ['dam.use']
    objects = ['day.soil']
    //- /dam.use
    model Dam
    class Siren
    operations
      sound(times : Integer) : Integer begin result := 2 * times end
      isOn() : Boolean = true
    end
    class Dam
    attributes level : Integer init = 0
    operations
      rise(by : Integer) begin self.level := self.level + by end
      warn(times : Integer) begin for s in self.sirens do s.sound(times) end end
      drill(times : Integer)
    end
    association Guards between Dam[0..1] role dam Siren[*] role sirens end
    association Feeds between Dam[*] role above Dam[*] role below end
    association Floods between Dam[*] role threats Dam[*] role reach end
    //- /day.soil
    !create d : Dam
    !create east, west : Siren
    !insert (d, east) into Guards
    !insert (d, west) into Guards
";

#[track_caller]
fn check(script: &str, constraints: &str, expected: Expect) {
    let [model, script, constraints] = [MODEL, script, constraints].map(trim_indent);
    crate::check(
        &format!("{model}{script}\n//- /rules.ocl\n{constraints}"),
        expected,
    );
}

#[test]
fn a_called_list_is_held_to_the_messages_of_its_call() {
    check(
        "
        !openter d drill(0)
        !opexit
        !openter d drill(2)
        !d.warn(2)
        !opexit
        !openter d drill(3)
        !east.sound(3)
        !west.sound(1)
        !opexit
        ",
        "
        context Dam::drill(times : Integer)
        called: if times > 0 then sirens->forAll(s | s.sound(times)) endif
        ",
        expect![[r#"
            called: fails for d.drill(3)
            rules.ocl [called] constraint-violated: this `called` list fails for d.drill(3): west.sound(3) was not sent
              rules.ocl [s.sound(times)] west.sound(3) was not sent
              day.soil [opexit] d.drill(3)
        "#]],
    );
}

#[test]
fn an_action_is_due_each_time_that_its_condition_becomes_true() {
    check(
        "
        !d.warn(1)
        !d.rise(10)
        !d.rise(1)
        !d.warn(1)
        !d.level := 0
        !d.rise(20)
        !d.warn(2)
        ",
        "
        context Dam action: on level > 9 do self.warn(1)
        context Dam action: on level > 9 do self.rise(10), self.warn(2)
        context Dam action: on level > 15 do self.warn(2)
        ",
        expect![[r#"
            action: fails for d
            action: fails for d
            action: holds for 1 occasion
            rules.ocl [action] constraint-violated: this action fails for d: d.warn(1) was not sent
              rules.ocl [self.warn(1)] d.warn(1) was not sent
              day.soil [d.rise(20)] d
            rules.ocl [action] constraint-violated: this action fails for d: d.rise(10) was not sent
              rules.ocl [self.rise(10)] d.rise(10) was not sent
              day.soil [d.rise(20)] d
        "#]],
    );
}

#[test]
fn a_postcondition_asks_for_messages() {
    check(
        "
        !east.sound(7)
        !openter d drill(2)
        !d.warn(2)
        !east.sound(5)
        !opexit
        ",
        "
        context Dam::drill(times : Integer)
          post Each: sirens->forAll(s | s^sound(times))
          post Any: self^warn(? : Integer)
          post Earlier: sirens->exists(s | s^sound(7))
          post Results: sirens->collect(s | s^^sound(?))->collect(m | m.result() + m.times) = Bag{6, 6, 15}
          post Returned: self^^warn(?)->forAll(m | m.hasReturned() and m.isOperationCall())
          post Query: sirens->forAll(s | s^isOn())
        ",
        expect![[r#"
            Each: holds for 1 call
            Any: holds for 1 call
            Earlier: fails for d.drill(2)
            Results: holds for 1 call
            Returned: holds for 1 call
            Query: not evaluated: the calls of the query isOn are not recorded
            rules.ocl [Earlier] constraint-violated: postcondition `Earlier` fails for d.drill(2): Set{east, west}->exists(...)
              rules.ocl [sirens->exists(s | s^sound(7))] Set{east, west}->exists(...)
              day.soil [opexit] d.drill(2)
            rules.ocl [Query] not-evaluated: postcondition `Query` cannot be evaluated: the calls of the query `isOn` are not recorded
            day.soil [opexit] invalid-snapshot: `drill` breaks its contract, since a postcondition of it fails
        "#]],
    );
}

#[test]
fn an_equation_that_defines_a_set_compares_as_sets() {
    check(
        "
        !create mid, low : Dam
        !insert (d, mid) into Feeds
        !insert (d, low) into Feeds
        !insert (mid, low) into Feeds
        !insert (d, mid) into Floods
        !insert (d, low) into Floods
        !insert (mid, low) into Floods
        ",
        "
        context Dam invariant Loose: reach = below->union(below.reach)
        context Dam executable invariant Least: below->union(below.reach) = reach
        context Dam invariant Wrong: reach = below.below
        ",
        expect![[r#"
            Loose: holds for 3 objects
            Least: holds for 3 objects
            Wrong: fails for d, mid
            rules.ocl [Wrong] constraint-violated: invariant `Wrong` fails for d, mid; for d: Set{low, mid} = Set{low}
              rules.ocl [reach = below.below] Set{low, mid} = Set{low}
              day.soil [d] d
              day.soil [mid] mid: Set{low} = Set{}
        "#]],
    );
}
