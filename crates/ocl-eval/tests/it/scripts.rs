//! Object scripts: statements, links, multiplicities and contracts.

use expect_test::expect;
use ocl_workspace::fixture::{Fixture, trim_indent};

use crate::{check, check_values};

const MODEL: &str = "
    //- /ocl.toml
    models = ['mill.use']
    objects = ['day.soil']
    //- /mill.use
    model Mill
    dataType Weight operations Weight(kilos : Integer) double() : Integer = 2 * kilos end
    class Mill
    attributes stock : Integer init = 10  spare : Integer derive = stock - sacks->size()  best : Sack
    operations
      fill(count : Integer) : Integer
        begin
          declare s : Sack;
          for i in Sequence{1..count} do s := new Sack; insert (self, s) into Store end;
          result := self.sacks->size()
        end
        pre Some: count > 0
      grind(amount : Integer) : Integer
    end
    class Sack attributes weight : Weight end
    class Farm end
    class Field end
    association Store between Mill[0..1] role mill Sack[0..3] role sacks ordered end
    association Shelf between Mill[*] role shelver qualifier(row : Integer) Sack[0..1] role shelved end
    associationclass Deal between Mill[*] role buyer Farm[*] role seller attributes price : Integer end
    association Harvest between Farm[*] role grower Field[*] role origin Sack[0..1] role crop end
    association Knows between Farm[*] role knower Mill[*] role known derive = self.buyer end
    //- /day.soil
";

fn day(script: &str) -> String {
    trim_indent(MODEL) + &trim_indent(script)
}

#[test]
fn statements_make_objects_and_links() {
    let script = day("
        !create m : Mill
        !new Farm('f'); new Field
        !filled := m.fill(3)
        !m.best := m.sacks->last()
        !m.sacks->first().weight := Weight(4)
        !insert (m{7}, m.sacks->first()) into Shelf
        !create d : Deal between (m, f)
        !d.price := 5
        !insert (f, Field1, m.sacks->first()) into Harvest
        !create gone : Farm
        !insert (m, gone) into Deal
        !destroy gone, m.best
    ");
    check_values(
        Fixture::new(&script),
        expect![[r#"
            Tuple{filled = filled, sacks = m.sacks, best = m.best, spare = m.spare} ~> Tuple{best = null, filled = 3, sacks = OrderedSet{Sack1, Sack2}, spare = 8}
            Sack1.weight.double() ~> 8
            Sequence{m.shelved[7], m.shelved[8]} ~> Sequence{Sack1, null}
            Tuple{all = Deal.allInstances(), price = m.deal.price, ends = Sequence{d.buyer, d.seller}} ~> Tuple{all = Set{d}, ends = Sequence{m, f}, price = Bag{5}}
            Sack1.origin ~> Set{Field1}
            Sequence{f.known, m.knower} ~> Sequence{Set{m}, Set{f}}
        "#]],
    );
}

#[test]
fn a_line_that_cannot_run_is_reported_and_the_rest_goes_on() {
    check(
        &(day("
        !create m : Mill
        !create s, t : Sack
        !create u, u : Sack
        !insert (m, u) into Store
        !insert (m, s) into Store
        !insert (m, s) into Store
        !delete (m, t) from Store
        !m.stok := 1
        !m.best.weight := Weight(1)
        !m.fill(0)
        !m.fill(3)
        !insert (m, {1}, s) into Shelf; insert (m, {1}, t) into Shelf
        !create f : Farm
        !insert (f, m) into Knows
        !destroy f
        !create d : Deal between (m, f)
    ") + "//- /main.ocl\ncontext Sack inv Stored: mill <> null"),
        expect![[r#"
            Stored: fails for t
            main.ocl [Stored] constraint-violated: invariant `Stored` fails for t: t.mill is null
              main.ocl [mill] t.mill is null
              day.soil [t] t
            day.soil [stok] unknown-property: `Mill` has no property `stok`; did you mean `stock`?
            day.soil [m] multiplicity-violated: `m` has 4 values for `sacks`, whose multiplicity is `0..3`
            day.soil [m] multiplicity-violated: `m` has 2 values for `shelved`, whose multiplicity is `0..1`
            day.soil [create u, u : Sack] invalid-snapshot: there already is an object `u`
            day.soil [insert (m, u) into Store] invalid-snapshot: this line is not run, since the line that makes `u` has failed
            day.soil [insert (m, s) into Store] invalid-snapshot: `Store` already links `(m, s)`
            day.soil [delete (m, t) from Store] invalid-snapshot: `Store` does not link `(m, t)`
            day.soil [m.best.weight := Weight(1)] invalid-snapshot: an object is needed here, but the value is null
            day.soil [m.fill(0)] invalid-snapshot: `fill` is not carried out, since a precondition of it fails
            day.soil [insert (f, m) into Knows] invalid-snapshot: `Knows` is derived, so its links cannot be inserted
            day.soil [create d : Deal between (m, f)] invalid-snapshot: `f` has been destroyed
        "#]],
    );
}

#[test]
fn contracts_are_checked_around_operations() {
    check(
        &(day("
        !create m : Mill
        !openter m grind(4)
        !self.stock := self.stock - amount
        !openter m grind(99)
        !create dust : Sack
        !insert (m, dust) into Store
        !opexit 0
        !opexit 6
    ") + &trim_indent(
            "
        //- /main.ocl
        -- dialect: manifesto
        context Mill::grind(amount : Integer) : Integer
          pre Enough: amount <= stock
          post Taken: stock = stock@pre - amount
          post Fresh: sacks->forAll(oclIsNew) and spare@pre = stock@pre and sacks@pre->isEmpty
          post Told: result <= stock
        context Mill inv Fixed: constant stock
    ",
        )),
        expect![[r#"
            Enough: fails for m.grind(99)
            Taken: holds for 1 call
            Fresh: holds for 1 call
            Told: holds for 1 call
            Fixed: fails for m.grind(4)
            main.ocl [Enough] constraint-violated: precondition `Enough` fails for m.grind(99): 99 <= 6
              main.ocl [amount <= stock] 99 <= 6
              day.soil [openter m grind(99)] m.grind(99)
            main.ocl [Fixed] constraint-violated: invariant `Fixed` fails for m.grind(4): m.stock changed from 10 to 6
              main.ocl [stock] m.stock changed from 10 to 6
              day.soil [opexit 6] m.grind(4)
            day.soil [openter m grind(99)] invalid-snapshot: `grind` is not entered, since a precondition of it fails
            day.soil [opexit 0] invalid-snapshot: there is no operation to leave, since its `openter` has failed
        "#]],
    );
}

#[test]
fn open_runs_another_script_and_reset_starts_again() {
    let script = day("
        !create old : Mill
        !new Sack
        reset
        !amount := 3
        open -q parts/mill.soil -- the mill
        !new Sack
        !insert (m, Sack2) into Store
        !m.stock := m.stock + extra
        !WriteLine('done')
        //- /parts/mill.soil
        !create m : Mill
        read \"sack.soil\"
        !extra := amount + 1
        //- /parts/sack.soil
        !new Sack
        !insert (m, Sack1) into Store
    ");
    check_values(
        Fixture::new(&script),
        expect![[r#"
            Mill.allInstances() ~> Set{m}
            m.sacks ~> OrderedSet{Sack1, Sack2}
            m.stock ~> 14
        "#]],
    );
}

#[test]
fn what_fails_in_an_opened_script_is_reported_at_its_open() {
    check(
        &day("
        open loop.soil
        open gone.soil
        !m.stock := ReadInteger()
        //- /loop.soil
        !create m : Mill
        open day.soil
        //- /main.ocl
        context Mill inv Stocked: stock > 0
    "),
        expect![[r#"
            Stocked: holds for 1 object
            day.soil [loop.soil] invalid-snapshot: `loop.soil`, line 2: `day.soil` is running already, so opening it would never end
            day.soil [gone.soil] unresolved-import: cannot find `gone.soil`; a path starts at the folder of this file
            day.soil [m.stock := ReadInteger()] not-evaluated: there is no console to read from
        "#]],
    );
}

#[test]
fn a_part_has_one_whole_and_is_not_inside_itself() {
    check(
        "
        //- /ocl.toml
        objects = ['attic.soil']
        //- /attic.soil
        !create trunk, crate, knot : Box
        !create tin : Tin
        !insert (trunk, tin) into Packing
        !insert (crate, tin) into Stacking
        !insert (knot, knot) into Packing
        //- /attic.use
        model Attic
        class Box end
        class Tin < Box end
        composition Packing between Box[0..1] role outer Box[*] role inner end
        composition Stacking between Box[0..1] role base Tin[*] role tins end
    ",
        expect![[r#"
            attic.soil [knot] invalid-snapshot: `knot` is a part of itself, which composition forbids
            attic.soil [tin] multiplicity-violated: `tin` is a part of both `trunk` and `crate`, and composition allows one whole
        "#]],
    );
}

#[test]
fn a_script_finds_its_model_though_a_script_that_it_opens_is_missing() {
    let fixture = Fixture::new(
        "
        //- /ocl.toml
        objects = ['attic.soil']
        //- /attic.soil
        open gone.soil
        !create trunk : Box
        //- /boxes.use
        model Boxes class Box end
    ",
    );
    check_values(
        fixture,
        expect![[r#"
            Box.allInstances() ~> Set{trunk}
        "#]],
    );
}

#[test]
fn objects_that_operations_and_loops_make_have_names() {
    let script = day("
        !create m : Mill
        !m.fill(2)
        !new Sack
        !Sack1.weight := Weight(1)
        !Sack3.weight := Weight(3)
        !for i in Sequence{1..2} do new Farm('farm' + i.toString()) end
        !insert (m, farm2) into Deal
        !Deal1.price := 5
        exit
        !destroy m
    ");
    check_values(
        Fixture::new(&script),
        expect![[r#"
            m.sacks->first().weight.kilos ~> 1
            Sack3.weight.kilos ~> 3
            farm2.deal.price ~> Bag{5}
        "#]],
    );
}

#[test]
fn lines_that_cannot_run_say_so() {
    let script = day("
        !create m : Mill create f : Farm
        !m.fill(1)
        !m.best := Sack2
        insert (m, f) into Deal
        undo
        !
    ");
    check(
        &format!("{script}\n//- /rules.ocl\ncontext Farm inv: buyer->isEmpty()"),
        expect![[r#"
        inv: holds for 1 object
        day.soil [m.best := Sack2] invalid-snapshot: there is no object `Sack2`
    "#]],
    );
    let fixture = Fixture::new(&script);
    let found = ocl_semantics::diagnostics(&fixture.db, *fixture.files.last().unwrap());
    expect![[r#"
        this line is skipped; a statement starts with `!`
        this command is skipped, so the result may differ from USE's
    "#]]
    .assert_eq(
        &found
            .iter()
            .map(|it| format!("{}\n", it.message))
            .collect::<String>(),
    );
}

#[test]
fn a_script_with_a_mistake_still_fits_a_second_model() {
    let model = "model M class A attributes n : Integer end constraints context A inv: n > 0";
    let script = "!create a : A\n!a.n := 0\n!a.m := 1";
    check(
        &format!(
            "//- /ocl.toml\nobjects = ['s.soil']\n//- /s.soil\n{script}\n//- /v1.use\n{model}\n//- /v2.use\n{model}"
        ),
        expect![[r#"
            inv: fails for a
            v2.use [inv] constraint-violated: unnamed invariant `inv1` fails for a: 0 > 0
              v2.use [n > 0] 0 > 0
              s.soil [a] a
            s.soil [m] unknown-property: `A` has no property `m`
        "#]],
    );
}
