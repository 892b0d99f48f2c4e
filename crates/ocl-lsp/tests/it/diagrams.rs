//! `ocl-lsp diagram`, and the request `ocl/diagram`.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::client::Client;
use crate::project::Project;

const FILES: &str = "
    //- /orchard.use
    model Orchard
    class Orchard end
    class Tree attributes age : Integer end
    class Apple < Tree end
    composition Grows between Orchard[1] Tree[*] role trees end
    //- /rules.ocl
    import 'orchard.use'
    context Orchard inv young: trees.age->forAll(years | years < 50)
";

fn check(project: &Project, arguments: &str, expected: Expect) {
    let arguments: Vec<&str> = arguments.split(' ').collect();
    expected.assert_eq(&project.run(&arguments).to_string());
}

#[test]
fn a_model_that_several_files_see_is_drawn_once() {
    check(
        &Project::new(FILES),
        "diagram",
        expect![[r#"
        classDiagram
          class Orchard
          class Tree {
            age : Integer
          }
          class Apple
          Tree <|-- Apple
          Orchard "orchard 1" *-- "trees *" Tree : Grows
        exit 0"#]],
    );
}

#[test]
fn a_neighbourhood_is_written_in_each_language() {
    let project = Project::new(FILES);
    check(
        &project,
        "diagram --around Orchard --format plantuml",
        expect![[r#"
            @startuml
            hide circle
            hide empty members
            skinparam nodesep 70
            class Orchard {
            }
            class Tree {
              age : Integer
            }
            Orchard "orchard 1" *-- "trees *" Tree : Grows
            @enduml
            exit 0"#]],
    );
    check(
        &project,
        "diagram --around Apple --format dot",
        expect![[r#"
        digraph {
          graph [nodesep=1.1, ranksep=0.9, pad=0.4]
          node [shape=plain, fontname=Helvetica, fontsize=11]
          edge [dir=both, arrowhead=none, arrowtail=none, fontname=Helvetica, fontsize=10]
          Tree [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="black">
            <tr><td bgcolor="gray94"><b> Tree </b></td></tr>
            <tr><td align="left" balign="left">age : Integer</td></tr>
          </table>>]
          Apple [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="black">
            <tr><td bgcolor="gray94"><b> Apple </b></td></tr>
          </table>>]
          Tree -> Apple [arrowtail=empty]
        }
        exit 0"#]],
    );
    check(
        &project,
        "diagram --around Tree --depth 0 --format json",
        expect![[r#"
            {"around":"Orchard::Tree","edges":[],"kind":"classes","nodes":[{"abstract":false,"attributes":[{"name":"age","place":{"column":23,"file":"orchard.use","line":3},"static":false,"text":"age : Integer"}],"class":null,"id":"Orchard::Tree","kind":"class","name":"Tree","operations":[],"place":{"column":7,"file":"orchard.use","line":3},"violations":[]}],"problems":[],"total":3}
            exit 0"#]],
    );
}

#[test]
fn nothing_to_draw_is_an_error() {
    let project = Project::new(FILES);
    check(
        &project,
        "diagram --around Tre",
        expect![[r#"
        error: there is no class `Tre`; did you mean `Tree`?
        exit 2"#]],
    );

    project.write("empty.use", "model Empty");
    check(
        &project,
        "diagram empty.use",
        expect![[r#"
        error: these files see no class to draw; name a model as a PATH or with `--model`
        exit 2"#]],
    );
}

#[test]
fn an_error_in_the_model_is_told_and_one_in_a_constraint_is_not() {
    let project =
        Project::new("//- /m.use\nmodel M\nclass A < Gone end\nconstraints context A inv: 1");
    check(
        &project,
        "diagram",
        expect![[r#"
        classDiagram
          class A
        error[unknown-type]: there is no type `Gone`
         --> m.use:2:11
          |
        2 | class A < Gone end
          |           ^^^^

        exit 1"#]],
    );
}

fn names(diagram: &Value) -> Vec<&str> {
    let nodes = diagram["nodes"].as_array().unwrap();
    nodes
        .iter()
        .map(|it| it["name"].as_str().unwrap())
        .collect()
}

#[test]
fn a_large_model_is_cut_down_to_the_context_and_its_navigation() {
    let project = Project::new(FILES);
    let mut client = Client::new(&project);
    let mut ask = |mut params: Value| {
        params["textDocument"] = json!({"uri": project.uri("rules.ocl")});
        client.request("ocl/diagram", params)
    };

    let whole = ask(json!({"limit": 3}));
    assert_eq!(names(&whole), ["Orchard", "Tree", "Apple"]);
    assert_eq!(
        whole["nodes"][1]["place"]["uri"],
        project.uri("orchard.use")
    );

    let on_age = json!({"line": 1, "character": 34});
    let part = ask(
        json!({"limit": 1, "position": on_age, "around": "Orchard::Apple", "keep": ["Orchard::Apple"]}),
    );
    assert_eq!(names(&part), ["Orchard", "Tree"]);
    assert_eq!(part["focus"]["members"], json!([["Orchard::Tree", "age"]]));

    let kept = ask(json!({"limit": 1, "around": "Orchard::Apple", "keep": ["Orchard::Orchard"]}));
    assert_eq!(names(&kept), ["Orchard", "Apple"]);
}

const SPRING: &str = "\
!create hill : Orchard
!create old, stray : Apple
!set old.age := 80
!insert (hill, old) into Grows
";

#[test]
fn objects_are_marked_with_the_invariants_and_multiplicities_that_they_break() {
    let project = Project::new(FILES);
    project.write("spring.soil", SPRING);
    check(
        &project,
        "diagram --objects spring.soil",
        expect![[r##"
        classDiagram
          class n1["hill : Orchard"]
          style n1 stroke:#c00,stroke-width:3px
          note for n1 "invariant young fails: for years = 80: 80 #60; 50"
          class n2["old : Apple"] {
            age = 80
          }
          class n3["stray : Apple"] {
            age = null
          }
          style n3 stroke:#c00,stroke-width:3px
          note for n3 "stray has no value for orchard, whose multiplicity is 1"
          n1 "orchard" *-- "trees" n2
        exit 0"##]],
    );
}

#[test]
fn what_could_not_be_made_or_evaluated_is_told() {
    let project = Project::new(FILES);
    project.write("rules.ocl", "context Tree inv tall: height > 1");
    project.write("spring.soil", "!create hill : Orchard\n!create fig : Fig");
    check(
        &project,
        "diagram --objects spring.soil",
        expect![[r#"
        classDiagram
          class n1["hill : Orchard"]
        warning: line 2: there is no type `Fig`
        warning: invariant `tall` was not evaluated: it has an error
        exit 1"#]],
    );
}

#[test]
fn an_instance_file_has_one_line_for_a_reference_and_its_opposite() {
    let project = Project::new(
        r#"
        //- /post.oclinecore
        package post : post = 'urn:post' {
          class Van { property parcels#van : Parcel[*] { composes }; property next : Parcel[?]; }
          class Parcel { attribute grams : Integer[1]; property van#parcels : Van[?]; invariant light: grams < 900; }
        }
        //- /round.xmi
        <post:Van xmlns:xmi="http://www.omg.org/XMI" xmlns:post="urn:post" xmi:id="van" next="b">
          <parcels xmi:id="a" grams="20"/><parcels xmi:id="b" grams="950"/>
        </post:Van>
        "#,
    );
    check(
        &project,
        "diagram --objects round.xmi --format plantuml",
        expect![[r#"
            @startuml
            hide circle
            hide empty members
            skinparam nodesep 70
            class "__van : Van__" as n1 {
            }
            class "__a : Parcel__" as n2 {
              grams = 20
            }
            class "__b : Parcel__" as n3 #MistyRose {
              grams = 950
            }
            note bottom of n3 : invariant light fails: 950 <U+003C> 900
            n1 "van" *-- "parcels" n2
            n1 "van" *-- "parcels" n3
            n1 --> "next" n3
            @enduml
            exit 0"#]],
    );
}

fn reasons(diagram: &Value) -> Vec<String> {
    let mut reasons = Vec::new();
    for node in diagram["nodes"].as_array().unwrap() {
        for violation in node["violations"].as_array().unwrap() {
            reasons.push(format!("{}: {}", node["name"], violation["message"]).replace('"', ""));
        }
    }
    reasons
}

#[test]
fn an_unsaved_script_and_one_given_as_text_are_drawn_alike() {
    let project = Project::new(FILES);
    let mut client = Client::new(&project);
    let script = project.uri("unsaved.soil");
    client.open(&script, SPRING);

    let on_old = json!({"line": 1, "character": 9});
    let unsaved = client.request(
        "ocl/diagram",
        json!({"textDocument": {"uri": script}, "position": on_old}),
    );
    assert_eq!(unsaved["focus"]["nodes"], json!(["old"]));
    expect![[r#"
        hill: invariant `young` fails: for years = 80: 80 < 50
        stray: `stray` has no value for `orchard`, whose multiplicity is `1`"#]]
    .assert_eq(&reasons(&unsaved).join("\n"));

    let rules = json!({"uri": project.uri("rules.ocl")});
    let given = client.request(
        "ocl/diagram",
        json!({"textDocument": rules, "script": SPRING}),
    );
    assert_eq!(names(&given), ["hill", "old", "stray"]);
    assert_eq!(reasons(&given), reasons(&unsaved));
}
