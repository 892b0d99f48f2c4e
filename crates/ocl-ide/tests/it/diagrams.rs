//! Class diagrams, their neighbourhoods, and the navigation under the cursor.

use std::fmt::Write;

use expect_test::{Expect, expect};
use ocl_ide::diagram::{Diagram, Neighbourhood, Notation};
use proptest::prelude::{ProptestConfig, any, prop, proptest};
use proptest::test_runner::RngSeed;

use crate::samples::{Sample, zoo};

const COLLEGE: &str = "\
model College
enum Level { first, second }
abstract class Person attributes name : String end
class Student < Person attributes level : Level marks : Set(Integer) end
class Teacher < Person operations load(weeks : Set(Integer)) : Real end
class Course end
class Lesson end
class Room end
composition Plan between Course[1] Lesson[1..*] role lessons ordered end
associationclass Enrolment between Student[*] role students Course[0..3] role courses
attributes grade : Integer end
association Booking between Teacher[0..1] Lesson[*] Room[0..1] end
";

fn college(constraints: &str) -> String {
    format!("//- /college.use\n{COLLEGE}constraints\n{constraints}")
}

fn diagram_of(fixture: &str) -> Diagram {
    let sample = Sample::new(fixture);
    sample.analysis().class_diagram(&[sample.file]).unwrap()
}

/// Mermaid's is the shortest text that shows every part.
fn check(fixture: &str, expected: Expect) {
    let text = diagram_of(fixture)
        .written_in(Notation::Mermaid)
        .to_string();
    expected.assert_eq(&text);
}

#[test]
fn a_use_model_has_every_kind_of_association() {
    check(
        &college("$0"),
        expect![[r#"
        classDiagram
          class Level {
            <<enumeration>>
            first
            second
          }
          class Person {
            <<abstract>>
            name : String
          }
          class Student {
            level : Level
            marks : Set#40;Integer#41;
          }
          class Teacher {
            load(weeks : Set#40;Integer#41;) Real
          }
          class Course
          class Lesson
          class Room
          class Enrolment {
            grade : Integer
          }
          class Booking {
            <<association>>
          }
          Person <|-- Student
          Person <|-- Teacher
          Course "course 1" *-- "lessons 1..* {ordered}" Lesson : Plan
          Student "students *" -- "courses 0..3" Course : Enrolment
          Student .. Enrolment
          Enrolment .. Course
          Booking -- "teacher 0..1" Teacher
          Booking -- "lesson *" Lesson
          Booking -- "room 0..1" Room
    "#]],
    );
}

#[test]
fn opposite_references_are_one_line_and_others_have_an_arrow() {
    check(
        &zoo("context Zoo inv: $0true"),
        expect![[r#"
        classDiagram
          class Diet {
            <<enumeration>>
            plants
            meat
          }
          class Named {
            <<abstract>>
            name : String
          }
          class Zoo {
            opening hour : Integer
            feed(animal : Animal, kilos : Real) Boolean
            feed(kilos : Real) Boolean
            count() Integer$
          }
          class Animal {
            age : Integer
            weight : Real
            diet : Diet
          }
          class Bird {
            span : Real
          }
          Named <|-- Zoo
          Zoo "home 1" *-- "animals *" Animal
          Zoo --> "queue * {ordered}" Animal
          Zoo --> "star 0..1" Animal
          Named <|-- Animal
          Animal <|-- Bird
    "#]],
    );
}

#[test]
fn a_uml_association_joins_owned_and_member_ends() {
    let model = r#"
        //- /shop.uml
        $0<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20131001" name="shop">
          <packagedElement xmi:type="uml:Interface" xmi:id="priced" name="Priced"/>
          <packagedElement xmi:type="uml:Class" xmi:id="basket" name="Basket">
            <ownedAttribute xmi:id="items" name="items" type="item" aggregation="composite" association="holds">
              <lowerValue xmi:type="uml:LiteralInteger"/><upperValue xmi:type="uml:LiteralUnlimitedNatural" value="*"/>
            </ownedAttribute>
          </packagedElement>
          <packagedElement xmi:type="uml:Class" xmi:id="item" name="Item"><generalization general="priced"/></packagedElement>
          <packagedElement xmi:type="uml:Association" xmi:id="holds" name="A_items_basket" memberEnd="items owner">
            <ownedEnd xmi:id="owner" name="basket" type="basket" association="holds"/>
          </packagedElement>
        </uml:Model>
    "#;
    check(
        model,
        expect![[r#"
        classDiagram
          class Priced {
            <<interface>>
          }
          class Basket
          class Item
          Priced <|-- Item
          Basket "basket 1" *-- "items *" Item
    "#]],
    );
}

#[test]
fn a_plantuml_model_is_drawn_as_it_was_read() {
    let model = r#"
        //- /rail.puml
        $0@startuml
        class Train {
          {static} gauge : Integer
        }
        Train "1" *-- "1..12 cars" Car
        Car <|-- Diner
        @enduml
    "#;
    check(
        model,
        expect![[r#"
        classDiagram
          class Train {
            gauge : Integer$
          }
          class Car
          class Diner
          Car <|-- Diner
          Train "Train 1" *-- "cars 1..12" Car
    "#]],
    );
}

#[test]
fn a_shared_aggregation_has_a_hollow_diamond_at_its_whole() {
    let in_use = "//- /m.use
model M class Band end class Player end
aggregation Lineup between Band[*] Player[*] end$0";
    let in_plantuml =
        "//- /m.puml\n@startuml\nclass Band\nclass Player\nPlayer --o Band\n@enduml$0";
    let in_uml = r#"//- /m.uml
<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="m" name="M">
  <packagedElement xmi:type="uml:Class" xmi:id="player" name="Player"/>
  <packagedElement xmi:type="uml:Class" xmi:id="band" name="Band">
    <ownedAttribute xmi:id="players" name="players" type="player" aggregation="shared" association="lineup"/>
  </packagedElement>
  <packagedElement xmi:type="uml:Association" xmi:id="lineup" memberEnd="players bands">
    <ownedEnd xmi:id="bands" name="bands" type="band" association="lineup"/>
  </packagedElement>
</uml:Model>$0"#;

    for fixture in [in_use, in_plantuml, in_uml] {
        let diagram = diagram_of(fixture);
        let mermaid = diagram.written_in(Notation::Mermaid).to_string();
        let line = mermaid.lines().last().unwrap().trim();
        assert!(line.starts_with("Band") && line.contains(" o--"), "{line}");

        let dot = diagram.written_in(Notation::Dot).to_string();
        assert!(dot.contains("arrowtail=odiamond"), "{dot}");
    }
}

#[test]
fn every_part_leads_to_its_declaration() {
    let sample = Sample::new(&college("$0"));
    let diagram = sample.analysis().class_diagram(&[sample.file]).unwrap();
    let written = |place: Option<ocl_ide::Destination>| &sample.text()[place.unwrap().name];

    for node in &diagram.nodes {
        assert_eq!(written(node.place), node.name);
        for member in node.attributes.iter().chain(&node.operations) {
            assert_eq!(written(member.place), member.name);
        }
    }

    let plan = diagram
        .edges
        .iter()
        .find(|it| it.id.starts_with("Plan"))
        .unwrap();
    let names = [plan.place, plan.from.place, plan.to.place].map(written);
    assert_eq!(names, ["Plan", "Course", "lessons"]);
}

fn around(centre: &str, depth: usize, limit: usize) -> String {
    let mut diagram = diagram_of(&college("$0"));
    let centre = diagram.id_of(centre).unwrap();
    diagram.narrow(Neighbourhood {
        centre: &centre,
        depth,
        limit,
        kept: &[],
    });
    let names: Vec<&str> = diagram.nodes.iter().map(|it| it.name.as_str()).collect();
    names.join(" ")
}

#[test]
fn a_neighbourhood_grows_with_its_depth() {
    expect!["Student"].assert_eq(&around("Student", 0, 99));
    expect!["Level Person Student Course Enrolment"].assert_eq(&around("Student", 1, 99));
    expect!["Level Person Student Teacher Course Lesson Enrolment"]
        .assert_eq(&around("Student", 2, 99));
}

#[test]
fn a_diamond_is_drawn_only_with_all_its_ends() {
    expect!["Teacher Lesson Room Booking"].assert_eq(&around("Room", 1, 99));
    expect!["Teacher Room"].assert_eq(&around("Room", 1, 2));
}

#[test]
fn a_centre_must_name_one_class() {
    let diagram = diagram_of(
        "//- /m.oclinecore\n$0package m : m = 'm' { package a { class Part; } package b { class Part; class Whole; } }",
    );
    let found = ["Whole", "a::Part", "Part", "Whale"].map(|name| diagram.id_of(name));
    expect![[r#"
        [
            Ok(
                "m::b::Whole",
            ),
            Ok(
                "m::a::Part",
            ),
            Err(
                "`Part` may mean `m::a::Part` or `m::b::Part`",
            ),
            Err(
                "there is no class `Whale`; did you mean `Whole`?",
            ),
        ]
    "#]]
    .assert_debug_eq(&found);
}

fn check_focus(fixture: &str, expected: Expect) {
    let sample = Sample::new(fixture);
    let analysis = sample.analysis();
    let diagram = analysis.class_diagram(&[sample.file]).unwrap();
    let focus = analysis
        .diagram_focus(sample.file, sample.cursor.start())
        .unwrap();

    let mut text = format!("in {}:", focus.context.unwrap_or_default());
    for node in diagram
        .nodes
        .iter()
        .filter(|it| focus.nodes.contains(&it.id))
    {
        write!(text, " {}", node.name).unwrap();
    }
    for edge in diagram
        .edges
        .iter()
        .filter(|it| focus.edges.contains(&it.id))
    {
        write!(text, " [{}]", edge.to.role.as_ref().unwrap_or(&edge.id)).unwrap();
    }
    for (node, member) in &focus.members {
        write!(text, " {node}.{member}").unwrap();
    }
    expected.assert_eq(&text);
}

#[test]
fn the_path_ends_at_the_cursor() {
    let fixture = college("context Lesson inv: self.cou$0rse.students.level->notEmpty()");
    check_focus(
        &fixture,
        expect!["in College::Lesson: Course Lesson [lessons]"],
    );
}

#[test]
fn the_path_leads_through_variables_and_inheritance() {
    let text = "context Lesson inv: let c = course in c.students->exists(s | s.na$0me = 'x' and room <> null)";
    check_focus(
        &college(text),
        expect![
            "in College::Lesson: Person Student Course Lesson [College::Student<College::Person] [lessons] [courses] College::Person.name"
        ],
    );
}

#[test]
fn the_path_takes_two_lines_of_a_diamond() {
    check_focus(
        &college("context Room inv: teacher$0->notEmpty()"),
        expect!["in College::Room: Teacher Room Booking [teacher] [room]"],
    );
}

#[test]
fn a_reference_is_lit_from_either_side() {
    check_focus(
        &zoo("context Bird inv: home.st$0ar = self"),
        expect!["in zoo::Bird: Zoo Animal Bird [animals] [star] [zoo::Bird<zoo::Animal]"],
    );
    check_focus(
        &zoo("context Animal inv: self.Z$0oo->isEmpty()"),
        expect!["in zoo::Animal: Zoo Animal [queue]"],
    );
}

#[test]
fn a_declaration_is_its_own_context_and_an_operator_is_no_path() {
    check_focus(
        &college("").replace("marks", "ma$0rks"),
        expect!["in College::Student: Student College::Student.marks"],
    );
    check_focus(
        &college("context Ro$0om inv: true"),
        expect!["in College::Room: Room"],
    );
    check_focus(
        &college("context Student inv: name <$0> 'x'"),
        expect!["in College::Student:"],
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(16), failure_persistence: None, ..ProptestConfig::with_cases(200) })]

    /// The panel and all three notations rely on this.
    #[test]
    fn every_line_of_a_damaged_model_ends_at_a_node(
        cut in any::<prop::sample::Index>(),
        length in 0..40usize,
        centre in any::<prop::sample::Index>(),
        limit in 1..9usize,
    ) {
        let mut model = COLLEGE.repeat(2);
        let start = cut.index(model.len());
        model.replace_range(start..model.len().min(start + length), "");
        let mut diagram = diagram_of(&format!("//- /college.use\n$0{model}"));
        assert_closed(&diagram);

        let centre = centre.get(&diagram.nodes).id.clone();
        diagram.narrow(Neighbourhood { centre: &centre, depth: 2, limit, kept: &[] });
        assert_closed(&diagram);
    }
}

fn assert_closed(diagram: &Diagram) {
    let count = |id: &String| diagram.nodes.iter().filter(|it| it.id == *id).count();
    for edge in &diagram.edges {
        for id in [&edge.from.node, &edge.to.node]
            .into_iter()
            .chain(&edge.class)
        {
            assert_eq!(count(id), 1, "{id}");
        }
    }
}
