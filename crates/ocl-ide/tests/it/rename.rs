//! Renames that go through, and come back.

use expect_test::{Expect, expect};
use ocl_ide::Doubts;
use ocl_ide::{File, TextRange, TextSize};
use ocl_workspace::fixture::Fixture;
use ocl_workspace::text;

use crate::models::{PORT, SHOP, ZOO, analysis, at_cursor, excerpt, mark};

const STOCK: &str = r#"//- /stock.xmi
<s:Shop xmlns:xmi="http://www.omg.org/XMI" xmlns:s="urn:shop" offer="//@items.1">
  <items price="1" size="small"/>
  <items><price>2</price></items>
</s:Shop>
//- /more.xmi
<s:Shop xmlns:xmi="http://www.omg.org/XMI" xmlns:s="urn:shop"><offer href="stock.xmi#//@items[price='1']"/></s:Shop>
"#;

/// Shows the new texts, and checks that renaming back restores the old ones.
fn check(fixture: &str, new: &str, expected: Expect) {
    let (mut fixture, file, offset) = at_cursor(fixture);
    let texts = |fixture: &Fixture| {
        fixture
            .files
            .iter()
            .map(|&it| text(&fixture.db, it).clone())
            .collect::<Vec<_>>()
    };
    let (before, (_, old)) = (
        texts(&fixture),
        analysis(&fixture)
            .prepare_rename(file, offset)
            .unwrap()
            .unwrap(),
    );
    let (shown, offset) = apply(&mut fixture, file, offset, new);
    expected.assert_eq(&shown);
    apply(&mut fixture, file, offset, &old);
    assert_eq!(texts(&fixture), before);
}

/// Also gives the cursor's new place.
fn apply(fixture: &mut Fixture, file: File, offset: TextSize, new: &str) -> (String, TextSize) {
    let (mut shown, mut cursor) = (String::new(), offset);
    // The snapshot must be gone before a buffer changes.
    let result = analysis(fixture).rename(file, offset, new, &[], Doubts::Refuse);
    for changed in result.unwrap().unwrap() {
        let mut text = text(&fixture.db, changed.file).to_string();
        let (mut ranges, mut shift) = (Vec::new(), 0_isize);
        for edit in &changed.edits {
            let start = usize::from(edit.range.start())
                .checked_add_signed(shift)
                .unwrap();
            text.replace_range(start..start + usize::from(edit.range.len()), &edit.text);
            shift += edit.text.len() as isize - usize::from(edit.range.len()) as isize;
            ranges.push(TextRange::at(
                TextSize::of(&text[..start]),
                TextSize::of(&edit.text),
            ));
            if changed.file == file && edit.range.contains(offset) {
                cursor = ranges.last().unwrap().end() - TextSize::new(1);
            }
        }
        let path = changed.file.path(&fixture.db).to_owned();
        fixture.db.set_buffer(&path, Some(text.into()));
        shown.extend(
            ranges
                .into_iter()
                .map(|range| excerpt(fixture, changed.file, range)),
        );
    }
    (shown, cursor)
}

#[test]
fn variables_and_definitions() {
    check(
        "class A end context A inv: let $0x = 1 in x > (let x = 2 in x)",
        "y",
        expect![[r#"
        main.ocl: xt A inv: let «y» = 1 i
        main.ocl: let y = 1 in «y» > (le
    "#]],
    );
    check(
        "class A end context $0a : A inv: a = self",
        "b",
        expect![[r#"
        main.ocl: A end context «b» : A i
        main.ocl: xt b : A inv: «b» = sel
    "#]],
    );
    let files = "//- /a.ocl\nclass A end context A def: $0f() : Integer = f()\n//- /b.ocl\nimport 'a.ocl' context A inv: f() > 0";
    check(
        files,
        "g",
        expect![[r#"
        a.ocl: ontext A def: «g»() : I
        a.ocl: ) : Integer = «g»()
        b.ocl: ontext A inv: «g»() > 0
    "#]],
    );
}

#[test]
fn a_class_takes_its_default_roles_along() {
    let script = "constraints context Animal inv: cage.oclIsKindOf($0Cage)\n//- /zoo.soil\n!create cage : Cage";
    check(
        &format!("{ZOO}{script}"),
        "Pen",
        expect![[r#"
        zoo.soil: create cage : «Pen»
        zoo.use: class «Pen» end
        zoo.use: «Pen»[0..1]
        zoo.use: t Animal inv: «pen».oclIs
        zoo.use: n.oclIsKindOf(«Pen»)
    "#]],
    );
    check(
        &mark(PORT, "name=\"$0Ship"),
        "Boat",
        expect![[r#"
        port.uml: ="Ship" name="«Boat»"/>
        port.uml: ge><body>self.«Boat» &lt;>
        port.uml: at &lt;> self.«boat»</body
    "#]],
    );
    check(
        &format!("{SHOP}//- /a.ocl\ncontext Item inv: self.Shop.oclIsKindOf($0Shop)"),
        "Store",
        expect![[r##"
            a.ocl: tem inv: self.«Store».oclIs
            a.ocl: e.oclIsKindOf(«Store»)
            shop.ecore: EClass" name="«Store»">
            shop.ecore: er" eType="#//«Store»" eOpp
            shop.ecore: eOpposite="#//«Store»/offer
        "##]],
    );
    check(
        "//- /a.puml\n@startuml\nclass $0Oar\nBoat --> Oar\n@enduml\n//- /a.ocl\ncontext Boat inv: oar = self.Oar",
        "Sail",
        expect![[r#"
            a.ocl: ext Boat inv: «sail» = sel
            a.ocl: : sail = self.«Sail»
            a.puml: class «Sail»
            a.puml: Boat --> «Sail»
        "#]],
    );
    let links = "class A end class B end associationclass $0Job between A[*] B[*] end context A inv: job->isEmpty()";
    check(
        links,
        "Post",
        expect![[r#"
        main.ocl: ociationclass «Post» betwe
        main.ocl: ontext A inv: «_'post'»->isEm
    "#]],
    );
}

#[test]
fn overrides_and_redefinitions_keep_one_name() {
    check(
        &mark(ZOO, "$0eats"),
        "likes",
        expect![[r#"
        zoo.use: «likes»(food
        zoo.use: «likes»(food
    "#]],
    );
    let files = "//- /a.oclinecore
package a { class A { attribute $0n : Integer; } }
//- /b.oclinecore
import 'a.oclinecore'; import 'c.oclinecore';
package b { class B extends a::A, c::C { attribute n : Integer; } }
//- /c.oclinecore
package c { class C { attribute n : Integer; } }";
    check(
        files,
        "m",
        expect![[r#"
        a.oclinecore: A { attribute «m» : Int
        b.oclinecore: C { attribute «m» : Int
        c.oclinecore: C { attribute «m» : Int
    "#]],
    );
}

#[test]
fn a_parameter_is_repeated_in_use_contexts_alone() {
    let context = "constraints context Lion::eats($0food : Diet) : Boolean pre: food = diet";
    check(
        &format!("{ZOO}{context}"),
        "meal",
        expect![[r#"
        zoo.use: eats(«meal» : Die
        zoo.use: ) : Boolean = «meal» = Die
        zoo.use: xt Lion::eats(«meal» : Die
        zoo.use: Boolean pre: «meal» = die
    "#]],
    );
    let files = "//- /a.oclinecore\npackage a { class A { operation f(x : Integer); } }\n//- /a.ocl\ncontext A::f($0x : Integer) pre: x > 0";
    check(
        files,
        "y",
        expect![[r#"
        a.ocl: context A::f(«y» : Int
        a.ocl: Integer) pre: «y» > 0
    "#]],
    );
}

#[test]
fn a_data_type_its_constructor_and_its_parameters() {
    let model = "//- /a.use
model M
dataType Dot operations Dot(x : Real) end
dataType Disc < Dot operations Disc(x : Real, r : Real)(x) end
class A end
constraints context A inv: Dot(1).x = Disc(1, 2).x";
    check(
        &mark(model, "$0Dot(1)"),
        "Point",
        expect![[r#"
        a.use: dataType «Point» opera
        a.use: nt operations «Point»(x : R
        a.use: taType Disc < «Point» opera
        a.use: ontext A inv: «Point»(1).x
    "#]],
    );
    check(
        &mark(model, "Dot(1).$0x"),
        "left",
        expect![[r#"
        a.use: perations Dot(«left» : Rea
        a.use: erations Disc(«left» : Rea
        a.use: al, r : Real)(«left») end
        a.use: A inv: Dot(1).«left» = Dis
        a.use: = Disc(1, 2).«left»
    "#]],
    );
}

#[test]
fn names_are_quoted_and_escaped_for_their_place() {
    check(
        &format!("{SHOP}//- /a.ocl\ncontext Item inv: $0seller <> null"),
        "R&D \"x\"",
        expect![[r##"
        a.ocl: ext Item inv: «_'R&D "x"'» <> nu
        shop.ecore: site="#//Item/«R%26D%20%22x%22»"/>
        shop.ecore: erence" name="«R&amp;D &quot;x&quot;»" eTyp
    "##]],
    );
    check(
        &mark(SHOP, "$0price &lt;"),
        "_'a<b'",
        expect![[r#"
        shop.ecore: items->forAll(«_'a&lt;b'» &lt;
        shop.ecore: ribute" name="«a&lt;b»" eTyp
    "#]],
    );
    check(
        &format!("{SHOP}//- /a.ocl\ncontext Item inv: $0price = _price"),
        "if",
        expect![[r#"
            a.ocl: ext Item inv: «_'if'» = _if
            a.ocl: inv: _'if' = «_if»
            shop.ecore: items->forAll(«_'if'» &lt;
            shop.ecore: ribute" name="«if»" eTyp
        "#]],
    );
}

#[test]
fn a_role_on_the_second_line_of_a_diagrams_label() {
    let diagram = "//- /a.puml\n@startuml\nBoat --> \"*\\noars\" Oar\n@enduml\n";
    check(
        &format!("{diagram}//- /a.ocl\ncontext Boat inv: $0oars->isEmpty()"),
        "blades",
        expect![[r#"
        a.ocl: ext Boat inv: «blades»->isEm
        a.puml: Boat --> "*\n«blades»" Oar
    "#]],
    );
}

#[test]
fn quotes_that_the_author_chose_stay() {
    check(
        "class A attributes $0n : Integer end context A inv: _'n' > n",
        "m",
        expect![[r#"
        main.ocl: A attributes «m» : Int
        main.ocl: ontext A inv: «_'m'» > m
        main.ocl: A inv: _'m' > «m»
    "#]],
    );
}

#[test]
fn defaults_annotations_and_generator_models() {
    check(
        &mark(SHOP, "name=\"$0small"),
        "tiny",
        expect![[r#"
        shop.ecore: ValueLiteral="«tiny»"/>
        shop.ecore: iterals name="«tiny»"/>
    "#]],
    );
    check(
        "//- /a.oclinecore\npackage a { enum E { $0on; } class A { attribute e : E = 'on'; } }",
        "up",
        expect![[r#"
            a.oclinecore: a { enum E { «up»; } cl
            a.oclinecore: bute e : E = '«up»'; } }
        "#]],
    );
    let model = SHOP.replace(
        "<eLiterals",
        "<eAnnotations references=\"#//Item/size #//Item/sizes\"/><eLiterals",
    );
    let generator = "//- /shop.genmodel\n<g a=\"ecore:EAttribute shop.ecore#//Item/size\" b=\"other.ecore#//Item/size\"/>";
    check(
        &(mark(&model, "name=\"$0size") + generator),
        "fit",
        expect![[r##"
        shop.ecore: ribute" name="«fit»" eTyp
        shop.ecore: nces="#//Item/«fit» #//It
        shop.genmodel: .ecore#//Item/«fit»" b="o
    "##]],
    );
}

#[test]
fn instance_files_follow_their_model() {
    check(
        &(mark(SHOP, "name=\"$0items") + STOCK),
        "goods",
        expect![[r#"
        more.xmi: "stock.xmi#//@«goods»[price
        shop.ecore: "0 &lt; 1 and «goods»->forA
        shop.ecore: erence" name="«goods»" uppe
        stock.xmi: op" offer="//@«goods».1">
        stock.xmi: <«goods» price
        stock.xmi: <«goods»><pric
        stock.xmi: ce>2</price></«goods»>
    "#]],
    );
    check(
        &(SHOP.to_owned() + &mark(STOCK, "<$0price")),
        "cost",
        expect![[r#"
        more.xmi: .xmi#//@items[«cost»='1']"
        shop.ecore: items->forAll(«cost» &lt;
        shop.ecore: ribute" name="«cost»" eTyp
        stock.xmi: <items «cost»="1" s
        stock.xmi: <items><«cost»>2</co
        stock.xmi: tems><cost>2</«cost»></ite
    "#]],
    );
    check(
        &(SHOP.to_owned() + &mark(STOCK, "s:$0Shop")),
        "Store",
        expect![[r##"
        more.xmi: <s:«Store» xmlns
        more.xmi: ce='1']"/></s:«Store»>
        shop.ecore: EClass" name="«Store»">
        shop.ecore: er" eType="#//«Store»" eOpp
        shop.ecore: eOpposite="#//«Store»/offer
        stock.xmi: <s:«Store» xmlns
        stock.xmi: </s:«Store»>
    "##]],
    );
    check(
        &(SHOP.to_owned() + &mark(STOCK, "$0small")),
        "tiny",
        expect![[r#"
        shop.ecore: ValueLiteral="«tiny»"/>
        shop.ecore: iterals name="«tiny»"/>
        stock.xmi: ice="1" size="«tiny»"/>
    "#]],
    );
}

#[test]
fn an_error_elsewhere_is_no_obstacle() {
    check(
        "class A attributes $0n : Integer end context A inv: n > 0 inv: n + ( inv: nonsense",
        "m",
        expect![[r#"
            main.ocl: A attributes «m» : Int
            main.ocl: ontext A inv: «m» > 0 i
            main.ocl: v: m > 0 inv: «m» + ( i
        "#]],
    );
}

#[test]
fn a_part_of_all_tuples_with_the_same_names() {
    let text = "//- /a.ocl\nclass A end
context A def: pair : Tuple(low : Integer, high : Integer) = Tuple{high = 2, low = 1}
inv: pair.$0low < Set{pair}.low->sum() and Set{pair}->forAll(low < high)
inv: Tuple{low = 1}.low > 0";
    check(
        text,
        "least",
        expect![[r#"
        a.ocl: pair : Tuple(«least» : Int
        a.ocl: ple{high = 2, «least» = 1}
        a.ocl: inv: pair.«least» < Set
        a.ocl: t < Set{pair}.«least»->sum(
        a.ocl: pair}->forAll(«least» < hig
    "#]],
    );
}

#[test]
fn a_parameter_that_a_script_reads() {
    let text =
        "//- /a.use\nmodel M class A attributes n : Integer operations add($0more : Integer) end
//- /a.soil\n!create a : A\n!openter a add(1)\n!a.n := more\n!opexit";
    check(
        text,
        "amount",
        expect![[r#"
        a.soil: !a.n := «amount»
        a.use: perations add(«amount» : Int
    "#]],
    );
}
