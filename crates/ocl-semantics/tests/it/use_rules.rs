//! What USE accepts and refuses beyond expressions.

use crate::harness::check;

#[test]
fn statements_name_their_variables_and_self() {
    check(
        "
        //- /main.use
        model M
        class Lock attributes level : Integer operations
        fill() : Integer begin declare step : Integer; step := 2; self.level := self.level + step; result := step end
        drain() begin level := 0 end
        --            ^^^^^ unknown-name: there is no variable `level`; for the attribute, write `self.level`
        wait() begin turns := 1; turns := turns + 1 end
        --           ^^^^^ unknown-name
        depth() : Integer = level  mark() begin self.level := depth() end
        raise() begin self.level := level + 1 end
        --                          ^^^^^ unknown-name: USE's statements have no implicit `self`: write `self.level`
        end
        ",
    );
}

#[test]
fn qualifier_values_follow_their_object() {
    check(
        "
        //- /main.use
        model M
        class Quay operations
        moor(boat : Boat) begin insert (self{4}, boat) into Berth; delete (self{'x'}, boat) from Berth end
        --                                                                      ^^^ type-mismatch
        end
        class Boat end
        association Berth between Quay[1] qualifier (number : Integer) Boat[0..1] end
        ",
    );
}

#[test]
fn a_state_machine_has_one_start_and_stays_at_its_end() {
    check(
        "
        //- /main.use
        model M
        class Lock operations open(n : Integer) : Boolean statemachines
        psm Gate states start : initial shut pick : choice gone : final transitions
        start -> shut
        shut -> pick { [n > 0] open((n : Integer)) [result] }
        shut -> start { open() }
        --      ^^^^^ invalid-model: no transition may lead to the initial state
        pick -> gone gone -> shut
        --           ^^^^ invalid-model: no transition may leave a final state
        end
        psm Lamp states on transitions on -> on { [result] open() } end
        --  ^^^^ invalid-model
        --                                         ^^^^^^ unknown-name
        end
        ",
    );
}

#[test]
fn a_derived_end_takes_the_objects_at_the_other_ends() {
    check(
        "
        //- /main.use
        model M
        class Tug end class Barge attributes pilots : Set(Pilot) end class Pilot end
        association A between Tug[*] Barge[*] Pilot[*] derived(t, b) = b.pilots end
        association B between Tug[*] role t2 Barge[*] role b2 Pilot[*] role p2 derived(t) = Set{} end
        --                                                                     ^^^^^^^ invalid-model
        association C between Tug[*] role t3 derived = Set{} Pilot[*] role p3 derived = Set{} end
        --                                                                    ^^^^^^^ invalid-model
        composition D between Tug[1] role t4 Barge[*] role b4 Pilot[*] role p4 end
        constraints context Tug inv: D.allInstances->notEmpty
        --                           ^ not-checked
        ",
    );
}

#[test]
fn a_subclass_promises_no_less() {
    check(
        "
        //- /main.use
        model M
        class Hull operations load(tons : Real) draft() : Real trim(degrees : Integer) sink() end
        class Raft < Hull operations load(tons : Integer) draft() trim(degrees : Real) end
        --                           ^^^^ invalid-model
        --                                                ^^^^^ invalid-model
        class Mast end
        association A between Hull[1] Mast[0..2] role masts end
        association B between Raft[1] Mast[*] role spares subsets masts end
        --                                         ^^^^^^ invalid-model
        constraints
        context Raft::sink() pre: true
        --            ^^^^ unknown-operation
        context Hull::sink() pre afloat: true post afloat: false
        --                                         ^^^^^^ duplicate-constraint
        ",
    );
}

#[test]
fn links_from_either_end_need_a_role() {
    check(
        "
        //- /main.use
        model M
        class Ship end
        associationclass Tow between Ship[*] role tug Ship[*] role towed end
        constraints context Ship
        inv: tow[tug]->notEmpty
        inv: tow->notEmpty
        --   ^^^ ambiguous-role: `Ship` stands at several ends of `Tow`; write `tow[tug]` or `tow[towed]`
        ",
    );
}

#[test]
fn a_suggested_name_stays_on_one_line() {
    check(
        r"
        //- /main.ocl
        class Lock attributes _'up\nper' : Boolean end
        context Lock inv: upper
        --                ^^^^^ unknown-name: there is no variable, property or type `upper` in `Lock`; did you mean `_'up\nper'`?
        ",
    );
}

#[test]
fn what_only_a_running_system_or_another_dialect_has() {
    crate::harness::check(
        "
        //- /taps.use
        model Taps
        class Tap attributes flow : Integer operations open() end
        constraints
        context Tap inv: flow < null
        --                      ^^^^ type-mismatch
        inv: flow / null = 1
        --          ^^^^ type-mismatch
        inv: flow + null <> null
        inv: @kitchen.flow > 0
        --   ^^^^^^^^ unknown-name
        inv: Set{1}->iterate(n; sum = 0 | sum + n) > 0
        --                      ^^^^^^^ type-mismatch
        inv: self@pre.flow > 0
        --       ^^^^ post-only
        inv: Tap.allInstances()->isUnique(flow)
        context Tap::open() post: flow > self@pre.flow@pre
        --                                   ^^^^ post-only",
    );
}

#[test]
fn pre_after_a_variable_is_no_error_in_a_postcondition() {
    crate::harness::check(
        "
        //- /taps.use
        model Taps
        class Tap attributes flow : Integer operations open() end
        constraints
        context Tap::open() post: self@pre.flow > 0",
    );
}
