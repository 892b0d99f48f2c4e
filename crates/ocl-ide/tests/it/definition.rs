//! Definition and type definition.

use expect_test::{Expect, expect};
use ocl_ide::{Analysis, Cancellable, File, Jump, TextSize};

use crate::models::{PORT, SHOP, ZOO, analysis, at_cursor, excerpt, mark};

fn check(
    feature: fn(&Analysis, File, TextSize) -> Cancellable<Option<Jump>>,
    fixtures: impl IntoIterator<Item = String>,
    expected: Expect,
) {
    let show = |fixture: String| {
        let (fixture, file, offset) = at_cursor(&fixture);
        let jump = feature(&analysis(&fixture), file, offset).unwrap();
        jump.map_or("nothing\n".to_owned(), |jump| {
            jump.to
                .iter()
                .map(|it| excerpt(&fixture, it.file, it.name))
                .collect()
        })
    };
    expected.assert_eq(&fixtures.into_iter().map(show).collect::<String>());
}

#[test]
fn across_files_and_into_built_in_ones() {
    let texts = [
        "context $0Shop inv: true",
        "context Shop inv: items.$0price->sum() > (",
        "context Item inv: size = Size::$0small",
        "context Item inv: self.$0Shop <> null",
        "context Item inv: price$0+1 > 0",
        "context Item inv: $0self <> null",
        "context Item def: twice : Integer = 2 inv: $0twice > 0",
        "context Item def: f(x : Integer) : Integer = $0x",
        "context Shop inv: items->forAll(i | $0i.price > 0)",
        "context Shop inv: items->$0isEmpty()",
        "context Shop inv: $0unknown",
        "import '$0shop.ecore'",
        "import s : 'shop.ecore' context $0s::Shop inv: true",
        "import 'http://www.eclipse.org/emf/2002/Ecore' context EClass inv: $0eSuperTypes->isEmpty()",
    ];
    check(
        Analysis::definition,
        texts.map(|text| format!("{SHOP}//- /a.ocl\n{text}")),
        expect![[r#"
        shop.ecore: EClass" name="«Shop»">
        shop.ecore: ribute" name="«price»" eTyp
        shop.ecore: iterals name="«small»"/>
        shop.ecore: erence" name="«items»" uppe
        shop.ecore: ribute" name="«price»" eTyp
        shop.ecore: EClass" name="«Item»">
        a.ocl: ext Item def: «twice» : Int
        a.ocl: t Item def: f(«x» : Int
        a.ocl: items->forAll(«i» | i.p
        standard-library.ocllib: «isEmpty»() : B
        nothing
        shop.ecore: stance" name="«shop»" nsUR
        a.ocl: import «s» : 'sh
        Ecore.oclinecore: property «eSuperTypes» : ECl
    "#]],
    );
}

#[test]
fn from_every_format() {
    let fixtures = [
        mark(SHOP, "#//$0Item/seller"),
        mark(SHOP, "#//Item/$0seller"),
        mark(SHOP, "$0price &lt;"),
        mark(PORT, "type=\"$0Dock"),
        mark(PORT, "self.$0ship"),
        mark(ZOO, "= $0food = diet"),
        format!("{ZOO}constraints context Lion::eats(food : Diet) : Boolean pre: $0food = diet"),
        format!("{ZOO}//- /park.use\nimport {{ $0Lion }} from \"zoo.use\"\nmodel Park"),
        format!("{ZOO}//- /zoo.soil\n!create c : Cage\n!create l : Lion\n!insert (c, l) into $0Holds"),
        "//- /a.oclinecore\npackage p { class A { property b#$0a : B; } class B { property a#b : A; } }"
            .to_owned(),
        "//- /a.puml\n@startuml\nclass \"Long\" as L\nA --> $0L\n@enduml".to_owned(),
    ];
    check(
        Analysis::definition,
        fixtures,
        expect![[r#"
        shop.ecore: EClass" name="«Item»">
        shop.ecore: erence" name="«seller»" eTyp
        shop.ecore: ribute" name="«price»" eTyp
        port.uml: ="Dock" name="«Dock»">
        port.uml: id="e1" type="«Ship»"/>
        zoo.use: eats(«food» : Die
        zoo.use: eats(«food» : Die
        zoo.use: class «Lion» < Ani
        zoo.use: association «Holds» betwe
        a.oclinecore: B { property «a»#b : A
        a.puml: class "«Long»" as L
    "#]],
    );
}

#[test]
fn the_definition_of_a_type_looks_inside_collections_and_tuples() {
    let expressions = [
        "$0animals",
        "animals.$0age",
        "let $0t = Tuple{a = self, b = animals.diet} in t",
    ];
    check(
        Analysis::type_definition,
        expressions.map(|it| format!("{ZOO}constraints context Cage inv: {it}")),
        expect![[r#"
            zoo.use: bstract class «Animal»
            standard-library.ocllib: type «Integer»
            zoo.use: class «Cage» end
            zoo.use: enum «Diet» { pla
        "#]],
    );
}
