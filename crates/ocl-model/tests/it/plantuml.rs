//! The PlantUML reader.

use expect_test::{Expect, expect};

use ocl_model::Format;

#[track_caller]
fn check(text: &str, expected: Expect) {
    super::check(text, Format::PlantUml, expected);
}

#[test]
fn members_in_both_orders() {
    check(
        r#"@startuml
        abstract class Shelf<T extends Item> <<(S,#FF7700) Entity>> #pink implements Sized {
          -title : String = "new"
          {static} +int count
          private final List<Item> items;
          / load : double {readOnly}
          tags : string[0..*] {ordered}
          T[] spare
          codes[1..3] : int
          .. dates ..
          note : Date?
          Map<String, List<T>> index
          grid : Set(Integer)
          untyped
          Shelf(int size)
          +fits(item : Item, int n, bool) : bool {query}
          {abstract} void clear()
          Item[] find(String text)
        }
        class Item
        {
          id : long
        }
        Item : weigh() : float
        enum Size { S, M }
        class Mode <<enumeration>> {
          ON("1"),
          Off
          label() : String
        }
        @enduml"#,
        expect![[r#"
            Class Shelf<T> < Sized abstract
              title : String = new private
              count : Integer static
              items : Item[* ordered !unique] private readonly
              load : Real derived readonly
              tags : String[* ordered]
              spare : T[* ordered !unique]
              codes : Integer[1..3]
              note : Date[0..1]
              index : Map(String, Sequence(T))
              grid : Integer[*]
              untyped : ?
              fits(item : Item, n : Integer, arg3@"" : Boolean) : Boolean query
              clear()
              find(text : String) : Sequence(Item)
            Class Item
              id : Integer
              weigh() : Real
              mentions Item
            Enum Size { S, M }
            Enum Mode { ON, Off }
              label() : String
            Class Sized
            DataType Date
        "#]],
    );
}

#[test]
fn relations() {
    check(
        r#"class Club {
          members : List<Person>
        }
        Party <|-- Person
        Club -up-|> Party
        Club "1" *-- "0..* -teams {ordered}" Team : fields >
        Club --> "*" Person : members
        Person "coach\n0..1" <-[#red]- Team
        Team "*"/squads -- "1..n"/"players" Person
        (Person, Team) .. Contract
        Club [code : int] o--> Pitch : pitch
        Pitch ||--o{ Match
        Match ..> Clock : uses
        Match -[hidden]- Club
        Match --order"#,
        expect![[r#"
            Class Club < Party
              members : Person[* ordered !unique]
              mentions Club, Club
            Class Party
            Class Person < Party
              mentions Person, Person, Person
            Class Team
              mentions Team
            Class Contract
              mentions Contract
            Class Pitch
            Class Match
              mentions Match, Match
            Class Clock
              mentions Clock
            Class order
            association ""
              (Club) : Club[1]
              teams : Team[* ordered] private composite
            association ""
              (Club) : Club[*]
              member #0.0
            association ""
              coach : Person[0..1]
              (Team) : Team[*]
            association "Contract" by Contract
              squads : Team[*]
              players : Person[1..*]
            association ""
              (Club) : Club[0..1]
              pitch[code : Integer] : Pitch[0..1]
            association ""
              (Pitch) : Pitch[1]
              (Match) : Match[*]
            association ""
              (Match) : Match[0..1]
              (order) : order[0..1]
        "#]],
    );
}

#[test]
fn packages_aliases_and_what_is_passed_over() {
    check(
        r#"@startuml
        !theme plain
        title class Heading
        skinparam class {
          BackgroundColor White
        }
        left to right direction
        ' class Commented
        /' class Blöck
           class Comment '/
        package shop <<Folder>> {
          together {
            class "Order line" as Line
            class Customer as C
          }
        }
        class stock.parts.Part
        class Note
        note left of Part : Kept\nin stock.
        note as N
          class Inside
        end note
        N .. Line
        Note --> C
        Line --> stock.parts.Part
        legend right
          class Legend
        endlegend
        hide empty members
        @enduml
        @startuml
        Alice -> Bob : hello
        @enduml
        @startmindmap
        class Idea
        @endmindmap"#,
        expect![[r#"
            Class shop::Line
            Class shop::Customer
            Class stock::parts::Part -- "Kept\nin stock."
            Class Note
            association ""
              (Note) : Note[*]
              (Customer) : #1[0..1]
            association ""
              (Line) : shop::Line[*]
              (Part) : stock::parts::Part[0..1]
        "#]],
    );
}

#[test]
fn open_braces_and_limits() {
    check(
        "class A {\n  x : int\nclass B {\n}",
        expect![[r#"
        Syntax on line 1 at "class A {": this `{` is never closed; add a `}`
    "#]],
    );
    check(
        "package p {\nclass A",
        expect![[r#"
            Class p::A
        "#]],
    );
    check(
        &("class A\n".to_owned() + &"package p {\n".repeat(1000)),
        expect![[r#"
        LimitExceeded on line 66 at "package p {": packages nest more than 64 deep, so the file is not read
    "#]],
    );
}

#[test]
fn an_association_class_takes_the_nearest_association_above_it() {
    check(
        "@startuml\nA -- B : first\n(A, B) .. C\nA -- B : second\n@enduml",
        expect![[r#"
        Class A
          mentions A
        Class B
          mentions B
        Class C
          mentions C
        association "C" by C
          (A) : A[0..1]
          first : B[0..1]
        association ""
          (A) : A[0..1]
          second : B[0..1]
    "#]],
    );
}

#[test]
fn habits_from_other_languages() {
    check(
        r#"@startuml
        enum Tide {
          Ebb("e") ' going out
          FLOOD ' coming in
        }
        class Buoy {
          Label string
          Blink() uint32
          **code** : i64
          <b>depth</b> : f32
          @Id BIGINT serial
          mark : char = 'x'
          void {abstract} ring(int times)
        }
        note top of Tide #pink:Twice a day
        note top of Buoy #line:red
          Buoy -- Tide
        end note
        Buoy --> "one or more" Lamp #line:red;text:red : lamps
        namespace sea {
          class Wave
        }
        namespace lake {
          sea.Wave <|-- Wave
          .Buoy <|-- Float
        }
        @enduml"#,
        expect![[r#"
            Enum Tide { Ebb, FLOOD } -- "Twice a day"
            Class Buoy -- "Buoy -- Tide"
              Label : String
              code : Integer
              depth : Real
              serial : Integer
              mark : String = x
              Blink() : Integer
              ring(times : Integer)
            Class sea::Wave
            Class Lamp
            Class lake::Wave < sea::Wave
              mentions lake::Wave
            Class lake::Float < Buoy
              mentions lake::Float
            association ""
              (Buoy) : Buoy[*]
              lamps : Lamp[1..*]
        "#]],
    );
}

#[test]
fn a_line_may_end_with_a_carriage_return_alone() {
    check(
        "@startuml\rclass Buoy {\r  depth : int\r}\r@enduml\r",
        expect![[r#"
        Class Buoy
          depth : Integer
    "#]],
    );
}
