//! Invariants on snapshots: verdicts, explanations, dispatch and recursion.

use expect_test::expect;
use ocl_eval::{evaluate_selection, findings};
use ocl_workspace::fixture::{Fixture, trim_indent};

use crate::check;

const HIVES: &str = "
    //- /ocl.toml
    models = ['hives.use']
    objects = ['yard.soil']
    //- /hives.use
    model Hives
    class Hive attributes frames : Integer operations yield() : Integer = frames end
    class Skep < Hive operations yield() : Integer = 1 end
    class Bee attributes age : Integer end
    class Smoker end
    association Home between Hive[0..1] role hive Bee[*] role bees end
    association Near between Hive[*] role back Hive[*] role near end
    association Range between Hive[*] role seenBy Hive[*] role range end
    //- /yard.soil
    !create oak, elm : Hive
    !create straw : Skep
    !create b1, b2, stray : Bee
    !oak.frames := 1; elm.frames := 8; straw.frames := 8
    !b1.age := 3; b2.age := 50; stray.age := 3
    !insert (oak, b1) into Home; insert (oak, b2) into Home
    !insert (oak, elm) into Near; insert (elm, oak) into Near
    !for h in Set{oak, elm} do for r in Set{oak, elm, straw} do insert (h, r) into Range end end
    //- /main.ocl
";

fn hives(constraints: &str) -> String {
    trim_indent(HIVES) + &trim_indent(constraints)
}

#[test]
fn a_violation_shows_the_part_that_failed() {
    check(
        &hives(
            "
        context Hive
          inv Roomy('too many bees for ' + frames.toString()): frames > 0 and bees->size() <= frames
          inv Young: let limit = 40 in bees->forAll(b | b.age < limit)
          inv Either: frames > 5 or not bees->notEmpty()
          inv Fine: frames > 0
        context Bee
          inv Housed: hive.frames > 0
          inv Distinct: Bee.allInstances()->isUnique(age)
        context Smoker inv Lit: false
        context a, b : Bee inv Pairs: a = b or a.age + b.age > 0
    ",
        ),
        expect![[r#"
            Roomy: fails for oak
            Young: fails for oak
            Either: fails for oak
            Fine: holds for 3 objects
            Housed: fails for stray
            Distinct: fails for b1, b2, stray
            Lit: no instances
            Pairs: holds for 9 combinations
            main.ocl [Roomy] constraint-violated: invariant `Roomy` fails for oak: too many bees for 1 (2 <= 1)
              main.ocl [bees->size() <= frames] 2 <= 1
              yard.soil [oak] oak
            main.ocl [Young] constraint-violated: invariant `Young` fails for oak: for b = b2: 50 < 40
              main.ocl [b.age < limit] for b = b2: 50 < 40
              yard.soil [oak] oak
            main.ocl [Either] constraint-violated: invariant `Either` fails for oak: 1 > 5; not (Set{b1, b2}->notEmpty())
              main.ocl [frames > 5] 1 > 5
              main.ocl [not bees->notEmpty()] not (Set{b1, b2}->notEmpty())
              yard.soil [oak] oak
            main.ocl [Housed] constraint-violated: invariant `Housed` is undefined for stray: stray.hive is null
              main.ocl [hive] stray.hive is null
              yard.soil [stray] stray
            main.ocl [Distinct] constraint-violated: invariant `Distinct` fails for b1, b2, stray; for b1: b1 and stray both give 3
              main.ocl [Bee.allInstances()->isUnique(age)] b1 and stray both give 3
              yard.soil [b1] b1
              yard.soil [b2] b2: b1 and stray both give 3
              yard.soil [stray] stray: b1 and stray both give 3
        "#]],
    );
}

#[test]
fn the_object_s_own_class_decides_and_each_body_keeps_its_dialect() {
    check(
        &hives(
            "
        context Hive def: label : String = 'hive'
        context Skep def: label : String = 'skep'
        context Hive
          inv Yields: yield() = 8
          inv Labelled: label = 'hive'
          inv Exact: self.Hive::label = 'hive' and self.Hive::yield() = frames
    ",
        ),
        expect![[r#"
            Yields: fails for oak, straw
            Labelled: fails for straw
            Exact: holds for 3 objects
            main.ocl [Yields] constraint-violated: invariant `Yields` fails for oak, straw; for oak: 1 = 8
              main.ocl [yield() = 8] 1 = 8
              yard.soil [oak] oak
              yard.soil [straw] straw: 1 = 8
            main.ocl [Labelled] constraint-violated: invariant `Labelled` fails for straw: 'skep' = 'hive'
              main.ocl [label = 'hive'] 'skep' = 'hive'
              yard.soil [straw] straw
        "#]],
    );
}

#[test]
fn recursive_definitions_get_their_least_fixpoint_or_a_reason() {
    check(
        &hives(
            "
        context Hive
          def: around : Set(Hive) = near->union(beyond)
          def: beyond : Set(Hive) = near.around->asSet()
          def: within(n : Integer) : Set(Hive) = near->union(near.within(n)->asSet())
          def: depth : Integer = 1 + near.depth->sum()
          def: others : Set(Hive) = near - others
          inv Least: near->notEmpty() implies around = near->including(self) and within(1) = around
          inv Counted: depth > 0
          inv Flickers: others->isEmpty()
    ",
        ),
        expect![[r#"
            Least: holds for 3 objects
            Counted: not evaluated: depth has no fixpoint for oak: it needs its own value, and only a collection has a least one
            Flickers: not evaluated: others has no fixpoint for oak: it still changes after 1002 rounds
            main.ocl [Counted] no-fixpoint: invariant `Counted` cannot be evaluated: `depth` has no fixpoint for oak: it needs its own value, and only a collection has a least one
            main.ocl [Flickers] no-fixpoint: invariant `Flickers` cannot be evaluated: `others` has no fixpoint for oak: it still changes after 1002 rounds
        "#]],
    );
}

#[test]
fn only_an_executable_invariant_demands_the_least_solution() {
    check(
        &hives(
            "
        context Hive loose invariant Any: range = near->union(near.range->asSet)
        context Hive executable invariant Least: let far = near.range->asSet in range = near->union(far)
    ",
        ),
        expect![[r#"
            Any: holds for 3 objects
            Least: fails for oak, elm
            main.ocl [Least] constraint-violated: invariant `Least` fails for oak, elm; for oak: Set{elm, oak, straw} is not the least solution, Set{elm, oak}
              main.ocl [range] Set{elm, oak, straw} is not the least solution, Set{elm, oak}
              yard.soil [oak] oak
              yard.soil [elm] elm: Set{elm, oak, straw} is not the least solution, Set{elm, oak}
        "#]],
    );
}

#[test]
fn an_existential_invariant_needs_one_object() {
    check(
        "
        //- /ocl.toml
        objects = ['one.soil', 'other.soil']
        //- /one.soil
        !create a, b : Kite
        !a.height := 9
        //- /other.soil
        !create c : Yoyo
        //- /yoyo.use
        model Yoyos class Yoyo end
        //- /kite.use
        model Kites class Kite attributes height : Integer end
        constraints context Kite existential inv Flies: height > 5 existential inv Soars: height > 50
    ",
        expect![[r#"
            Flies: holds for 1 object
            Soars: fails for every object
            kite.use [Soars] constraint-violated: invariant `Soars` fails for every object
        "#]],
    );
}

#[test]
fn typing_in_an_invariant_evaluates_only_that_one_again() {
    let mut fixture = Fixture::new(&hives(
        "context Hive inv A: frames > 0\ncontext Bee inv B: age > 0",
    ));
    let file = fixture.file("/main.ocl");
    findings(&fixture.db, file);
    fixture.edit(file, "age > 0", "age > 10");
    fixture.executed_queries();
    assert_eq!(
        findings(&fixture.db, file).summaries[1].text,
        "fails for b1, stray"
    );
    let mut ran = fixture.executed_queries();
    ran.retain(|query| matches!(query.as_str(), "snapshot" | "verdict"));
    assert_eq!(ran, ["verdict"]);
}

#[test]
fn a_selection_has_a_value_for_each_object() {
    let answers = [
        "context Hive inv: frames > $02 * 3$0",
        "context Hive inv: $0bees->size()$0 < 9",
        "context Hive inv: bees->forAll(b | $0b.age + 1$0 > 0)",
        "context Hive inv: 1 + $0frames + 2$0 > 0",
        "context Skep inv: fra$0mes > 9",
        "-- $0 oak.bees.age $0",
        "context Smoker inv: $0self$0 <> null",
        "context Hive inv: $0frmes$0 > 0",
        "context Hive inv: frames $0> 0$0",
    ]
    .map(|constraint| {
        let fixture = Fixture::new(&hives(constraint));
        let (file, range) = fixture.cursor.unwrap();
        evaluate_selection(&fixture.db, file, range)
            .map_or_else(|error| error, |it| format!("{} : {}", it.value, it.ty))
    });
    expect![[r#"
        6 : Integer
        oak: 2; elm: 0; straw: 0 : Integer
        oak: 4, 51 : Integer
        oak: 3; elm: 10; straw: 10 : Integer
        straw: false : Boolean
        Bag{3, 50} : Bag(Integer)
        no object in the snapshots comes to this expression
        there is no variable, property or type `frmes` in `Hive`; did you mean `frames`?
        expected an expression, found `>`"#]]
    .assert_eq(&answers.join("\n"));
}
