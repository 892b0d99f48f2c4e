//! Hover.

use expect_test::{Expect, expect};

use crate::models::{PORT, SHOP, ZOO, analysis, at_cursor, mark};

fn markdown(fixture: &str) -> String {
    let (fixture, file, offset) = at_cursor(fixture);
    analysis(&fixture)
        .hover(file, offset)
        .unwrap()
        .map_or("nothing".to_owned(), |hover| hover.markdown())
}

/// Shows the code block of each hover on a line.
fn check(fixtures: impl IntoIterator<Item = String>, expected: Expect) {
    let code = |fixture: String| {
        let markdown = markdown(&fixture);
        let lines: Vec<&str> = markdown
            .trim_start_matches("```ocl\n")
            .lines()
            .take_while(|it| *it != "```")
            .collect();
        lines.join("  |  ") + "\n"
    };
    expected.assert_eq(&fixtures.into_iter().map(code).collect::<String>());
}

fn in_cage(expression: &str) -> String {
    format!("{ZOO}constraints\ncontext Cage inv: {expression}")
}

#[test]
fn the_first_line_has_the_type_of_the_expression_that_ends_with_the_name() {
    let expressions = [
        "self.animals.a$0ge->sum() > 0",
        "animals$0.age",
        "animals.$0eats(#meat)",
        "animals->$0select(a | a.age > 1)",
        "animals->select($0a | a.age > 1)",
        "animals->select($0age > 1)",
        "$0self.animals",
        "let $0n = 1.5 in n",
        "1 $0/ 2",
        "$0if true then 1 else 2.5 endif",
        "'a$0b'",
        "Diet::$0meat",
        "Tuple{a = 1}.$0a",
        "animals->selectByKind($0Lion)",
        "animals->any(true).$0cage and (",
        "$0nonsense",
    ];
    check(
        expressions.map(in_cage),
        expect![[r#"
            age : Bag(Integer)  |  attribute Animal::age : Integer
            animals : Set(Animal)  |  role Cage::animals : Set(Animal) [*]
            eats : Bag(Boolean)  |  query Animal::eats(food : Diet) : Boolean
            select : Set(Animal)  |  select(x | condition : Boolean) : Self
            a : Animal  |  iterator a : Animal
            age : Integer  |  attribute Animal::age : Integer
            self : Cage  |  context self : Cage
            n : Real  |  let n : Real
            / : Real  |  /(divisor : Real) : Real
            if : Real
            'ab' : String
            meat : Diet  |  literal Diet::meat
            a : Integer  |  part a : Integer
            Lion : OclType  |  class Zoo::Lion < Animal
            cage : Cage  |  role Animal::cage : Cage [0..1]
            nothing
        "#]],
    );
}

#[test]
fn declarations_and_their_references() {
    let in_use = [
        "model $0Zoo",
        "enum $0Diet",
        "< $0Animal",
        "eats($0food",
        "association $0Holds",
        "$0Cage[",
        "role $0animals",
    ];
    let in_ecore = [
        "name=\"$0items",
        "#//Item/$0seller",
        "0 &l$0t;",
        "$0price &lt;",
        "name=\"$0shop",
    ];
    let fixtures = (in_use.map(|it| mark(ZOO, it)).into_iter())
        .chain(in_ecore.map(|it| mark(SHOP, it)))
        .chain([mark(PORT, "type=\"$0Dock"), mark(PORT, "self.$0ship")])
        .chain(
            ["import '$0shop.ecore'", "import $0s : 'shop.ecore'"]
                .map(|it| format!("{SHOP}//- /a.ocl\n{it}")),
        )
        .chain(["//- /a.puml\n@startuml\nclass A {\n  $0n : int\n}\n@enduml".to_owned()])
        .chain([format!(
            "{ZOO}//- /zoo.soil\n!create leo : Lion\n!set $0leo.age := 3"
        )]);
    check(
        fixtures,
        expect![[r#"
        Zoo : package  |  package Zoo
        Diet : OclType  |  enum Zoo::Diet { plants, meat }
        Animal : OclType  |  abstract class Zoo::Animal
        food : Diet  |  parameter food : Diet
        Holds : association  |  association Holds between Cage[0..1] role cage, Animal[*] role animals
        Cage : OclType  |  class Zoo::Cage
        animals : Set(Animal)  |  role Cage::animals : Set(Animal) [*]
        items : OrderedSet(Item)  |  reference Shop::items : OrderedSet(Item) [*]
        seller : Shop  |  reference Item::seller : Shop [0..1]
        < : Boolean  |  <(other : Real) : Boolean
        price : Integer  |  attribute Item::price : Integer [0..1]
        shop : package  |  package shop = 'urn:shop'
        Dock : OclType  |  class port::Dock
        ship : Ship  |  role Dock::Ship : Ship [1]
        shop.ecore : import  |  -- shop.ecore
        s : package  |  -- shop.ecore
        n : Integer  |  attribute A::n : Integer
        leo : Lion  |  variable leo : Lion
    "#]],
    );
}

#[test]
fn documentation_follows_the_declaration() {
    expect![[r#"
        ```ocl
        age : Bag(Integer)
        attribute Animal::age : Integer
        ```

        In \*whole\* years."#]]
    .assert_eq(&markdown(&in_cage("animals.$0age")));
    expect![[r#"
        ```ocl
        isEmpty : Boolean
        isEmpty() : Boolean
        ```

        On Collection(T), Map(K, V).

        Whether there are no elements.

        Example: `Set{1}->isEmpty()` gives `false`"#]]
    .assert_eq(&markdown(&in_cage("animals->$0isEmpty()")));
}

#[test]
fn a_value_may_be_undefined_until_a_guard_covers_it() {
    let hover = |expression| markdown(&format!("{SHOP}//- /a.ocl\ncontext Shop inv: {expression}"));
    expect![[r#"
        ```ocl
        offer : Item
        reference Shop::offer : Item [0..1]
        ```

        Opposite of Item::seller.

        May be undefined here."#]]
    .assert_eq(&hover("$0offer.price > 0"));
    assert!(!hover("offer <> null implies $0offer.price > 0").contains("undefined"));
}

#[test]
fn a_users_text_stays_text() {
    let text = "-- # [a](http://b) <img> `c`\n-- 1. d_e\nclass $0_'```' end";
    expect![[r#"
        ````ocl
        ``` : OclType
        class ```
        ````

        \# \[a\](http\://b) \<img\> \`c\`  
        1\. d\_e"#]]
    .assert_eq(&markdown(text));
    let (fixture, file, offset) = at_cursor(text);
    assert!(
        analysis(&fixture)
            .hover(file, offset)
            .unwrap()
            .unwrap()
            .plain_text()
            .ends_with("# [a](http://b) <img> `c`\n1. d_e")
    );
}

#[test]
fn a_hover_after_typing_in_a_constraint_rebuilds_no_index() {
    let (mut fixture, file, offset) = at_cursor(&mark(&in_cage("1 > 0"), "$0age"));
    analysis(&fixture).hover(file, offset).unwrap().unwrap();
    assert!(fixture.executed_queries().contains(&"by_unit".to_owned()));
    fixture.edit(file, "1 > 0", "12 > 0");
    analysis(&fixture).hover(file, offset).unwrap().unwrap();
    let queries = fixture.executed_queries();
    assert!(
        !queries
            .iter()
            .any(|it| ["by_unit", "model", "scope", "units"].contains(&it.as_str())),
        "{queries:?}"
    );
}

#[test]
fn the_kind_of_a_written_collection_type() {
    for text in [
        "def: all : $0Set(A) = Set{}",
        "inv: let all : $0Set(A) = Set{} in all->isEmpty()",
    ] {
        let (fixture, file, offset) =
            at_cursor(&format!("//- /a.ocl\nclass A end context A {text}"));
        let shown = analysis(&fixture)
            .hover(file, offset)
            .unwrap()
            .unwrap()
            .plain_text();
        assert!(shown.contains("no duplicates"), "{shown}");
    }
}

#[test]
fn a_keyword_says_what_it_means() {
    let hover = markdown(&format!("{ZOO}constraints\ncontext Cage i$0nv: true"));
    assert!(
        hover.contains("inv : keyword\n```\n\nAn invariant"),
        "{hover}"
    );
}
