//! What is offered where.

use expect_test::{Expect, expect};
use ocl_ide::{Completion, Documentation};

use crate::samples::{Sample, ecore, farm, uml, zoo};

fn items(fixture: &str) -> Vec<Completion> {
    let sample = Sample::new(fixture);
    sample
        .analysis()
        .completions(sample.file, sample.cursor.start())
        .unwrap()
        .map_or(Vec::new(), |it| it.items)
}

/// The first labels of each list, a line for each.
fn check(model: fn(&str) -> String, count: usize, texts: &[&str], expected: Expect) {
    let line = |text: &&str| {
        let labels: Vec<_> = items(&model(text))
            .into_iter()
            .take(count)
            .map(|item| item.label)
            .collect();
        format!("[{}]\n", labels.join(", "))
    };
    expected.assert_eq(&texts.iter().map(line).collect::<String>());
}

fn item(fixture: &str, label: &str) -> Completion {
    items(fixture)
        .into_iter()
        .find(|item| item.label.split(['(', ' ']).next() == Some(label))
        .expect(label)
}

fn has(fixture: &str, label: &str) -> bool {
    items(fixture).iter().any(|item| item.label == label)
}

#[test]
fn an_arrow_offers_the_operations_of_that_kind_of_collection() {
    let (set, ordered) = (
        zoo("context Zoo inv: animals->$0"),
        zoo("context Zoo inv: queue->fi$0"),
    );
    assert!(has(&set, "select") && has(&set, "symmetricDifference") && has(&ordered, "first"));
    for absent in ["first", "sum", "age", "=", "oclIsNew", "keys"] {
        assert!(!has(&set, absent), "{absent}");
    }
    assert!(has(&zoo("context Zoo inv: animals.age->$0"), "sum"));
    assert!(has(&zoo("context Zoo inv: star->$0"), "notEmpty"));
    assert!(has(&farm("context Barn inv: cows->$0"), "single") && !has(&set, "single"));
}

#[test]
fn an_item_has_its_signature_snippet_and_documentation() {
    let show = |text: &str, label: &str| {
        let Completion {
            detail,
            text,
            snippet,
            ..
        } = item(&zoo(text), label);
        format!(
            "{} => {}\n",
            detail.unwrap_or_default(),
            snippet.unwrap_or(text)
        )
    };
    let shown = [
        show("context Zoo inv: animals->$0", "select"),
        show("context Zoo inv: animals->forAll(a | queue->$0)", "exists"),
        show("context Zoo inv: animals->$0", "iterate"),
        show("context Zoo inv: animals->sel$0(true)", "select"),
        show("context Zoo inv: queue->$0", "first"),
        show("context Zoo inv: queue->$0", "includes"),
        show("context Zoo inv: self.$0", "opening"),
        show("context Zoo inv: self.$0", "feed"),
        show("context Zoo::$0", "feed"),
        show("context Zoo::$0", "star"),
        show("context Zoo::fe$0(kilos : Real) pre: true", "feed"),
    ];
    expect![[r#"
        select(x : Animal | condition : Boolean) : Set(Animal) => select(${1:a} | $0)
        exists(x : Animal, ... | condition : Boolean) : Boolean => exists(${1:a2} | $0)
        iterate(x : Animal, ...; accumulator : U = initial | next : U) : U => iterate(${1:a}; ${2:total} : ${3:Integer} = ${4:0} | $0)
        select(x : Animal | condition : Boolean) : Set(Animal) => select
        first() : Animal => first()
        includes(element : Animal) : Boolean => includes($0)
        Integer => _'opening hour'
        feed(animal : Animal, kilos : Real) : Boolean => feed($0)
         => feed(animal : Animal, kilos : Real) : Boolean
        Animal => star : Animal
         => feed
    "#]].assert_eq(&shown.concat());
    let documentation = |text, label| item(&zoo(text), label).documentation;
    assert_eq!(
        documentation("context Zoo inv: $0", "animals"),
        Some(Documentation::Text("All who *live* here.".into()))
    );
    assert!(matches!(
        documentation("context Zoo inv: queue->$0", "size"),
        Some(Documentation::Markdown(_))
    ));
}

#[test]
fn a_dot_offers_own_features_before_inherited_ones() {
    let texts = [
        "context Bird inv: self.$0",
        "context Zoo inv: animals.$0\ncontext Zoo inv: (",
        "context Zoo inv: (star)?.a$0 > 1",
        "context Zoo inv: Tuple{x = 1}.$0",
        "context Zoo inv: Zoo.$0",
        "context Zoo inv: nothing.$0",
        "context Zoo inv: animals->select(a | a.$0\n  inv Next: true",
    ];
    check(
        zoo,
        6,
        &texts,
        expect![[r#"
            [span, home, age, weight, diet, name]
            [home, age, weight, diet, name, Zoo]
            [home, age, weight, diet, name, Zoo]
            [x, oclIsKindOf, oclIsTypeOf, oclAsType, oclIsUndefined, toString]
            [allInstances, count, oclIsKindOf, oclIsTypeOf, oclAsType, oclIsUndefined]
            []
            [home, age, weight, diet, name, Zoo]
        "#]],
    );
}

#[test]
fn a_bare_name_may_be_a_variable_an_implicit_feature_or_a_keyword() {
    let texts = [
        "context Zoo::feed(kilos : Real) : Boolean post: let n = 1 in $0",
        "context Zoo inv: animals->exists($0)",
        "context Zoo inv: animals->exists(a | true) and $0",
        "context Animal inv: diet = $0",
    ];
    check(
        zoo,
        8,
        &texts,
        expect![[r#"
        [n, result, kilos, self, animals, queue, star, opening hour]
        [self, home, age, weight, diet, name, Zoo, animals]
        [self, animals, queue, star, opening hour, name, feed, count]
        [Diet::plants, Diet::meat, self, home, age, weight, diet, name]
    "#]],
    );
    check(
        farm,
        6,
        &[
            "context Barn inv: cows->exists($0)",
            "context b : Barn inv: $0",
        ],
        expect![[r#"
        [self, milk, coat, barn, not, if]
        [b, size, cows, isFull, not, if]
    "#]],
    );
}

#[test]
fn paths_types_and_states() {
    let texts = [
        "context Animal inv: diet = Diet::$0",
        "context Animal inv: diet = #$0",
        "context Animal inv: zoo::$0",
        "context Animal inv: Zoo::$0",
        "context Animal inv: oclIsKindOf($0)",
        "context Animal inv: let x : $0",
        "context Animal def: x : Set(zoo::$0",
        "context $0",
        "context Zoo::$0",
        "package $0",
        "//- /other.ocl\ncontext An$0",
    ];
    check(
        zoo,
        5,
        &texts,
        expect![[r#"
            [plants, meat]
            [plants, meat]
            [Diet, Named, Zoo, Animal, Bird]
            [count]
            [Bird, Boolean, Integer, Real, String]
            [Boolean, Integer, Real, String, Set]
            [Diet, Named, Zoo, Animal, Bird]
            [Named, Zoo, Animal, Bird, zoo]
            [feed(animal : Animal, kilos : Real) : Boolean, feed(kilos : Real) : Boolean, count() : Integer, animals, queue]
            [zoo]
            [Diet, Named, Zoo, Animal, Bird]
        "#]],
    );
    check(
        farm,
        5,
        &["context Barn inv: self.oclIsInState($0)"],
        expect![[r#"
        [open, shut]
    "#]],
    );
}

#[test]
fn names_that_only_the_rest_of_the_text_would_settle() {
    assert!(
        has(&zoo("context Animal inv: Zoo.$0"), "allInstances")
            && has(&zoo("context Animal inv: Zoo.$0"), "star")
    );
    assert!(has(&zoo("context zoo::Z$0\n  derive: 1"), "Zoo"));
    assert!(has(&zoo("context Zoo def: x : ocl::$0"), "OclElement"));
    assert!(has(
        &farm("context Barn inv: size = oclUndefined($0)"),
        "Integer"
    ));
    assert!(has(
        "//- /m.oclinecore\npackage p { class A { property b : A[*] { c$0 }; } }",
        "composes"
    ));
}

#[test]
fn keywords_fit_their_place() {
    let texts = [
        "$0",
        "context Zoo $0",
        "context Zoo\n  i$0",
        "context Zoo::feed(kilos : Real) : Boolean\n  $0",
        "context Zoo::star : Animal $0",
        "context Zoo inv: true $0",
        "context Zoo inv: true\n$0",
        "context Zoo inv: if animals->isEmpty() $0",
        "context Zoo inv: if true then name.size() e$0",
        "context Zoo inv: if true then 1 else 2\n$0",
        "context Zoo inv: let x = 1 $0",
        "context Zoo inv: (true\n $0)",
        "context Zoo::feed(kilos : Real) : Boolean post: name@$0",
        "context Zoo inv $0",
        "context Zoo inv: let $0",
        "context Zoo def: $0",
    ];
    check(
        zoo,
        5,
        &texts,
        expect![[r#"
        [context, package, endpackage, import, class]
        [inv, def]
        [inv, def]
        [pre, post, body]
        [init, derive]
        [and, or, xor, implies]
        [inv, def, context, package, endpackage]
        [then, and, or, xor, implies]
        [else, elseif, and, or, xor]
        [endif, and, or, xor, implies]
        [in, and, or, xor, implies]
        [and, or, xor, implies]
        [pre]
        []
        []
        []
    "#]],
    );
}

#[test]
fn the_manifestos_constructs() {
    let texts = [
        "context Zoo invariant: constant $0",
        "context Zoo invariant: let twice(n : Integer) = 2 * n in $0",
        "context Zoo::feed(kilos : Real) : Boolean called: if true then self.$0",
        "context Zoo action: $0",
        "context Zoo action: on star->isEmpty $0",
        "context Zoo invariant: true\naction (z : Zoo, b : Bird)::visit() pre: $0",
        "context Zoo invariant: true\nevent hatch(b : Bird) post: b.$0",
        "context Zoo invariant: true\noperations Zoo::$0",
    ];
    check(
        zoo,
        3,
        &texts,
        expect![[r#"
            [animals, queue, star]
            [twice, self, animals]
            [animals, queue, star]
            [on]
            [do, and, or]
            [b, z, not]
            [span, home, age]
            [feed(animal : Animal, kilos : Real) : Boolean, feed(kilos : Real) : Boolean, count() : Integer]
        "#]],
    );
}

#[test]
fn declarations_in_use_notation() {
    let texts = [
        "class A\n  $0\nend",
        "class A\nattributes\n  x : $0\nend",
        "class A\nattributes\n  x : Integer\n  $0\nend",
        "class A\nattributes\n  x : Integer $0\nend",
        "class A\nattributes x : Integer\noperations\n  f() : Integer = $0\nend",
        "class A\nattributes x : Integer\noperations\n  f() begin\n    self.$0\n  end\nend",
        "class A\noperations\n  f() begin\n    $0\n  end\nend",
        "class A end\nclass B < $0",
        "class A end\nassociation R between\n  $0\nend",
        "class A end\nassociation R between\n  A[1] $0\nend",
        "class A end\nassociation R $0",
        "class A end\n$0",
        "class $0",
        "class A statemachines psm P states s t transitions s -> $0 end end",
    ];
    check(
        |text| format!("//- /m.use\nmodel M\n{text}"),
        4,
        &texts,
        expect![[r#"
            [attributes, operations, constraints, statemachines]
            [Boolean, Integer, Real, String]
            [init, derive, operations, constraints]
            [init, derive, operations, constraints]
            [self, x, f, not]
            [x, f, isDefined, oclIsKindOf]
            [declare, new, insert, delete]
            [A, B]
            [A, end]
            [role, ordered, subsets, redefines]
            [between]
            [context, constraints, model, associationclass]
            []
            [s, t]
        "#]],
    );
}

#[test]
fn declarations_in_oclinecore() {
    let texts = [
        "$0",
        "class A { $0 }",
        "class A { attribute x : Integer; invariant I: self.$0; }",
        "class A { property x : p::$0; }",
        "class A { attribute x : Integer { derived } {\n $0 } }",
        "class A { operation f(n : Integer) : Integer { body: $0 } }",
        "class A; class B extends $0 {}",
        "class A { attribute $0 }",
    ];
    check(
        |text| format!("//- /m.oclinecore\npackage p {{\n{text}\n}}"),
        3,
        &texts,
        expect![[r#"
            [class, abstract, enum]
            [attribute, property, operation]
            [x, oclIsKindOf, oclIsTypeOf]
            [A]
            [derivation, initial, key]
            [n, self, f]
            [A, B, p]
            []
        "#]],
    );
}

#[test]
fn scripts_know_classes_associations_and_objects() {
    let texts = [
        "!$0",
        "!create x : $0",
        "!x := new $0",
        "!insert (b, $0",
        "!insert (b, c) $0",
        "!insert (b, c) into $0",
        "!set c.coat := $0",
        "!b.$0",
        "!openter b $0",
        "check $0",
    ];
    let script = |text: &str| {
        farm(&format!(
            "//- /farm.soil\n!create b : Barn\n!create c : Cow\n{text}\n!create later : Cow"
        ))
    };
    check(
        script,
        4,
        &texts,
        expect![[r#"
        [create, new, set, insert]
        [Barn, Cow, Calf]
        [Barn, Cow, Calf]
        [c, b, not, if]
        [into]
        [Houses]
        [Coat::plain, Coat::spotted, c, b]
        [size, cows, isFull, clean]
        [isFull, clean]
        []
    "#]],
    );
}

#[test]
fn comments_strings_and_numbers_get_nothing() {
    for text in [
        "-- self.$0",
        "/* self.$0 */",
        "'self.$0'",
        "'self.$0",
        "1$0",
    ] {
        assert_eq!(
            items(&zoo(&format!("context Zoo inv: {text}"))),
            [],
            "{text}"
        );
    }
    assert_eq!(
        items(&ecore("true").replace("name=\"Box\"", "name=\"Box.$0\"")),
        []
    );
}

#[test]
fn embedded_ocl_is_read_and_written_through_escapes() {
    let mut sample = Sample::new(&ecore("1 &lt; 2 and parts-&gt;exists(p | p.a$0)"));
    let found = sample
        .analysis()
        .completions(sample.file, sample.cursor.start())
        .unwrap()
        .unwrap();
    let fix = ocl_syntax::Fix::guess(
        "",
        vec![ocl_syntax::TextEdit::replace(
            found.range,
            &found.items[0].text,
        )],
    );
    expect![[r#"<details key="Rule" value="1 &lt; 2 and parts-&gt;exists(p | p._'a&lt;b')"/>"#]]
        .assert_eq(sample.apply(&fix).trim());
    assert_eq!(
        item(&uml("1 &lt; 2 and\r\nself.$0"), "a<b").text,
        "_'a&lt;b'"
    );
    assert_eq!(
        item(&uml("<![CDATA[1 < 2 and self.$0]]>"), "a<b").text,
        "_'a<b'"
    );
    assert!(has(&ecore("p$0"), "parts") && has(&ecore("parts-&gt;$0"), "size"));
}

#[test]
fn a_long_list_is_narrowed_to_what_is_typed() {
    let classes: String = (0..2 * 300)
        .map(|number| format!("class C{number} end\n"))
        .collect();
    let sample = Sample::new(&format!("{classes}context C59$0"));
    let found = sample
        .analysis()
        .completions(sample.file, sample.cursor.start())
        .unwrap()
        .unwrap();
    assert!(found.is_incomplete && found.items.len() < 50);
    assert_eq!(found.items[0].label, "C59");
}

#[test]
fn an_import_offers_the_files_that_it_can_name() {
    let texts = [
        "import '$0'",
        "import 'z$0\ncontext Zoo inv: true",
        "//- /sub/a.ocl\nimport z : \"$0\"\n//- /sub/b.ocl\n//- /sub/c.soil\n",
        "context Zoo inv: name = '$0'",
    ];
    check(
        zoo,
        5,
        &texts,
        expect![[r#"
        [zoo.oclinecore]
        [zoo.oclinecore]
        [b.ocl, ../zoo.oclinecore]
        []
    "#]],
    );
    assert_eq!(
        item(&zoo("import 'z$0\n"), "zoo.oclinecore").text,
        "zoo.oclinecore'"
    );
    let sample = Sample::new(&zoo("import 'zo$0o.ecore'"));
    let found = sample
        .analysis()
        .completions(sample.file, sample.cursor.start())
        .unwrap()
        .unwrap();
    assert_eq!(&sample.text()[found.range], "zoo.ecore");
}

#[test]
fn an_opposite_is_a_reference_that_leads_back() {
    let model = |member: &str| {
        format!(
            "//- /a.oclinecore\npackage p {{ class B {{ property owner : A; property next : B; }}
class C {{ property user : A; }} class A {{ property {member} }} }}"
        )
    };
    let line = |member| {
        items(&model(member))
            .into_iter()
            .map(|it| it.label)
            .collect::<Vec<_>>()
    };
    assert_eq!(line("bs#$0 : B[*];"), ["owner"]);
    assert_eq!(line("bs#$0"), ["owner", "user"]);
}

#[test]
fn a_blank_body_in_xml_is_completed() {
    assert!(has(&ecore("$0"), "parts") && has(&uml("\n $0\n"), "self"));
    assert_eq!(item(&ecore(" $0"), "a<b").text, "_'a&lt;b'");
    let sample = Sample::new(&ecore("$0"));
    let found = sample
        .analysis()
        .completions(sample.file, sample.cursor.start())
        .unwrap()
        .unwrap();
    assert_eq!(found.range, sample.cursor);
}

const INN: &str = "enum Board { half, full }
class Guest attributes name : String age : Integer board : Board friends : Set(Guest) end
";

fn inn(text: &str) -> String {
    format!("//- /inn.ocl\n{INN}{text}")
}

#[test]
fn features_are_ranked_by_use_and_by_the_expected_type() {
    check(
        inn,
        2,
        &[
            "context Guest inv: self.$0",
            "context Guest inv: 18 < self.$0",
            "context Guest inv: self.friends->isEmpty() inv: self.$0",
            "context Guest inv: friends->$0",
            "context Guest inv: friends->one(true) inv: friends->$0",
            "context Nobody inv: friends->$0",
        ],
        expect![[r#"
            [name, age]
            [age, name]
            [friends, name]
            [forAll, size]
            [one, forAll]
            [forAll, size]
        "#]],
    );
}

#[test]
fn a_literal_is_matched_by_its_own_name_and_a_whole_name_gets_no_parentheses() {
    let literal = item(&inn("context Guest inv: board = f$0"), "Board::full");
    assert_eq!(literal.filter.as_deref(), Some("full"));

    let text = |typed: &str| {
        item(
            &inn(&format!("context Guest inv: friends->{typed}$0")),
            "isEmpty",
        )
        .text
    };
    assert_eq!(text("isEmpt"), "isEmpty()");
    assert_eq!(text("isEmpty"), "isEmpty");
}

#[test]
fn the_settings_offer_keys_and_values() {
    check(
        |text| format!("//- /inn.ocl\n{INN}//- /ocl.toml\n{text}"),
        2,
        &[
            "mo$0",
            "dialect = \"$0\"",
            "models = [\n  \"$0\n]",
            "[$0",
            "[format]\n$0",
            "[lints]\nall-instances = \"$0",
            "# mo$0",
        ],
        expect![[r#"
            [models, objects]
            [ocl2, use]
            [inn.ocl]
            [lints, format]
            [line-width, indent-width]
            [allow, hint]
            []
        "#]],
    );
}
