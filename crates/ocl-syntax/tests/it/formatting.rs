//! The formatter's layout.

use expect_test::{Expect, expect};
use ocl_syntax::{FormatOptions, TextEdit, TextRange, TextSize, format};

use crate::samples::SAMPLES;
use crate::{ECORE, MANIFESTO, Mode, OCL, SCRIPT, USE, format_with, parse};

const NARROW: FormatOptions = FormatOptions {
    line_width: 50,
    indent_width: 2,
    use_tabs: false,
};

fn check(mode: Mode, text: &str, expected: Expect) {
    let formatted = format_with(mode, text, NARROW);
    expected.assert_eq(&formatted);
    assert_eq!(format_with(mode, &formatted, NARROW), formatted);
}

#[test]
fn spacing() {
    let text = "import z:'z.ecore' package a :: b context c:A inv:a . b [1] @pre -> f ( x:T|- -x<=1+2 )
        inv  B ( 'm' ) :not(Set {1 .. 2}= Map{1<-#a}) def:f(a:T [ 0 .. * ]):T=Tuple{a:T=1} endpackage";
    check(
        OCL,
        text,
        expect![[r#"
        import z : 'z.ecore'
        package a::b

        context c : A
          inv: a.b[1]@pre->f(x : T | - -x <= 1 + 2)
          inv B('m'): not (Set{1..2} = Map{1 <- #a})
          def: f(a : T[0..*]) : T = Tuple{a : T = 1}

        endpackage
    "#]],
    );
}

#[test]
fn chains() {
    let text = "context A
        inv: self.animals->select(a | a.isHungry).keeper->asSet()->size() > 1
        inv: self.animals->forAll(a | a.keeper.isOnDuty and a.keeper.shift.hours > a.feedingHours)
        inv: self.keeper.department.director.assistants->includes(self.keeper)
        inv: Animal.allInstances()->iterate(a; sum : Integer = 0 | sum + a.age) > 0
        inv: self.admits(theFirstVisitor, theSecondVisitor, theGuide)";
    check(
        OCL,
        text,
        expect![[r#"
        context A
          inv:
            self.animals
              ->select(a | a.isHungry).keeper
              ->asSet()
              ->size() > 1
          inv:
            self.animals->forAll(a |
              a.keeper.isOnDuty
              and a.keeper.shift.hours > a.feedingHours
            )
          inv:
            self.keeper.department.director.assistants
              ->includes(self.keeper)
          inv:
            Animal.allInstances()->iterate(a;
                sum : Integer = 0 |
              sum + a.age
            ) > 0
          inv:
            self.admits(
              theFirstVisitor,
              theSecondVisitor,
              theGuide
            )
    "#]],
    );
}

#[test]
fn operators_and_literals() {
    let text = "context A
        inv: isOpenToVisitors and keeper.isOnDuty implies animals->notEmpty()
        inv: isOpenToVisitors and (keeper.isOnDutyToday or keeper.deputy.isOnDutyToday) or isEmpty
        inv: self.totalWeight = animals.weight->sum() + fodder.weight + water.weight
        def: primes = Set{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53}
        def: card = Tuple{name = keeper.fullName, phone = keeper.phone}";
    check(
        OCL,
        text,
        expect![[r#"
        context A
          inv:
            isOpenToVisitors and keeper.isOnDuty implies
              animals->notEmpty()
          inv:
            isOpenToVisitors
              and (
                keeper.isOnDutyToday
                or keeper.deputy.isOnDutyToday
              )
            or isEmpty
          inv:
            self.totalWeight =
              animals.weight->sum()
              + fodder.weight
              + water.weight
          def: primes = Set{
            2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37,
            41, 43, 47, 53
          }
          def: card = Tuple{
            name = keeper.fullName,
            phone = keeper.phone
          }
    "#]],
    );
}

#[test]
fn if_and_let() {
    let text = "context A
        inv: if a then b else c endif
        inv: if a then 1 else if b then 2 else 3 endif endif > 0
        inv: if keeper.isOnDutyToday and keeper.deputy.isOnDutyToday then a else b endif
        inv: let a = 1 in a > 0
        inv: let a = 1 in let young : Set(Animal) = animals->select(age < a) in young->isEmpty()";
    check(
        OCL,
        text,
        expect![[r#"
        context A
          inv: if a then b else c endif
          inv:
            if a then
              1
            else if b then
              2
            else
              3
            endif endif > 0
          inv:
            if keeper.isOnDutyToday
              and keeper.deputy.isOnDutyToday
            then
              a
            else
              b
            endif
          inv: let a = 1 in a > 0
          inv:
            let a = 1 in
            let young : Set(Animal) =
              animals->select(age < a)
            in
            young->isEmpty()
    "#]],
    );
}

#[test]
fn the_authors_breaks_and_blank_lines() {
    let text = "\n\ncontext A inv: a\ncontext B inv:\nb\n\n\n\ncontext C\ninv: c and\nd\n\n\ninv: e and\n\nf\n\n\n";
    check(
        OCL,
        text,
        expect![[r#"
        context A inv: a
        context B inv:
          b

        context C
          inv: c and d

          inv:
            e

            and f
    "#]],
    );
}

#[test]
fn comments() {
    let text = "-- dialect: ocl2\ncontext A   -- the header  \n-- ocl: allow(all-instances)\ninv: a and -- why a
b -- a remark that is much longer than the line is wide\n-- detached\n\n      /**\n   * Attached.\n        */
inv: f(/* first */1,2/* second */)\n    -- inv: off\n\n/* as it\n      was */\ncontext B inv: a -- why a\nor b";
    check(
        OCL,
        text,
        expect![[r#"
        -- dialect: ocl2
        context A -- the header
          -- ocl: allow(all-instances)
          inv:
            a and -- why a
            b -- a remark that is much longer than the line is wide
          -- detached

          /**
           * Attached.
           */
          inv: f(/* first */ 1, 2 /* second */)
          -- inv: off

        /* as it
              was */
        context B inv:
          a -- why a
          or b
    "#]],
    );
}

#[test]
fn a_dialect_comment_does_not_move_up_to_the_first_line() {
    assert_eq!(
        format_with(OCL, "\n\n-- dialect: use\n", NARROW),
        "\n-- dialect: use\n"
    );
}

#[test]
fn line_ends_tabs_and_strings() {
    let tabs = FormatOptions {
        use_tabs: true,
        indent_width: 8,
        ..NARROW
    };
    assert_eq!(
        format_with(
            OCL,
            "context A\r\n/*\r\n* a\r\n*/\r\ninv:a inv:\r\n'b \r\n  c'",
            tabs
        ),
        "context A\r\n\t/*\r\n\t * a\r\n\t */\r\n\tinv: a\r\n\tinv:\r\n\t\t'b \r\n  c'\r\n"
    );
}

/// Formats a sample that is joined into one line.
fn check_sample(mode: Mode, expected: Expect) {
    let (_, text) = SAMPLES.into_iter().find(|sample| sample.0 == mode).unwrap();
    check(
        mode,
        &text.lines().map(str::trim).collect::<Vec<_>>().join(" "),
        expected,
    );
}

#[test]
fn use_files() {
    check_sample(
        USE,
        expect![[r#"
        model Zoo
        enum Diet { meat, plants }

        @Doc(text = "any animal")
        abstract class Animal < Thing
        attributes
          age : Integer init = 0
          tags : Set(String)
        operations
          isOld(limit : Integer) : Boolean = age > limit
          grow(years : Integer)
            begin
              for y in Sequence{1..years} do
                self.age := self.age + 1;
              end
            end
            pre Positive: years > 0
            post: age = age@pre + years
          sleep()
        constraints
          inv Born: age >= 0
        statemachines
          psm Life
          states
            egg : initial
            alive [age >= 0]
          transitions
            egg -> alive { create }
          end
        end

        association Lives between
          Cage[0..1] role home
          Animal[*] role animals ordered
        end

        constraints
        context a : Animal inv: a.home.isDefined()
    "#]],
    );
}

#[test]
fn oclinecore_files() {
    check_sample(
        ECORE,
        expect![[r#"
        import ecore : 'ecore.ecore';

        package zoo : z = 'urn:zoo' {
          class Cage extends Place {
            annotation 'doc'(text = 'a cage');
            attribute size : Integer[1] = '3' { id };
            property animals#home : Animal[*] { ordered composes };
            property young : Animal[*] { derived } {
              derivation: animals->select(age < 1);
            }
            operation fits(a : Animal) : Boolean {
              precondition: a <> null;
              body: a.size <= size;
            }
            invariant Small: animals->size() < 9;
          }
          enum Diet {
            literal meat = 1;
            plants;
          }
        }
    "#]],
    );
}

#[test]
fn manifesto_files() {
    check_sample(
        MANIFESTO,
        expect![[r#"
        context Gate executable invariant:
          isOpen == true;
          width > 0
          constant width, height

        context Gate::open()
          pre: not isOpen
          called:
            if isLocked then
              bell.ring(), lamp.flash()
            endif

        context Gate action: on isOpen do bell.ring()
        action (g : Gate, k : Keeper)::lock(
          code : Integer
        ) post:
          let twice(n : Integer) : Integer = 2 * n in
          g.code = twice(code)
    "#]],
    );
}

#[test]
fn scripts_are_left_alone() {
    assert_eq!(format_with(SCRIPT, "!a.b:=1", NARROW), "!a.b:=1");
}

#[test]
fn only_the_declaration_with_an_error_is_left_alone() {
    check(
        OCL,
        "context A\ninv:a=1\n   inv:b=1  c\ninv:d=1\ncontext B::\ninv:e=1\ncontext C inv:f=1",
        expect![[r#"
        context A
          inv: a = 1
           inv:b=1  c
          inv: d = 1
        context B::
        inv:e=1

        context C inv: f = 1
    "#]],
    );
    check(
        USE,
        "class A attributes a:T\n     b:\nc:T operations\nf():T=1+2  3\ng():T=1 end",
        expect![[r#"
        class A
        attributes
          a : T
             b:
          c : T
        operations
        f():T=1+2  3
          g() : T = 1
        end
    "#]],
    );
    check(
        ECORE,
        "package p{class A{\nattribute a:T;\ninvariant I:a+;\n}}",
        expect![[r#"
        package p {
          class A {
            attribute a : T;
        invariant I:a+;
          }
        }
    "#]],
    );
}

#[test]
fn a_range_is_widened_to_whole_declarations() {
    let text = "context  A\ninv:a=1\ninv:b=1 and\nc=1\ninv:d=1\n";
    let select = |part: &str| {
        let range = TextRange::at(
            TextSize::new(text.find(part).unwrap() as u32),
            TextSize::of(part),
        );
        TextEdit::apply_all(&format(&parse(OCL, text), Some(range), NARROW).edits, text)
    };
    assert_eq!(
        select("c=1\n"),
        "context  A\ninv:a=1\n  inv: b = 1 and c = 1\ninv:d=1\n"
    );
    assert_eq!(
        select("A"),
        "context A\ninv:a=1\ninv:b=1 and\nc=1\ninv:d=1\n"
    );
    assert_eq!(select(text), format_with(OCL, text, NARROW));
}
