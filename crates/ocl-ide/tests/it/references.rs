//! References and highlights.

use expect_test::{Expect, expect};
use ocl_ide::Reference;

use crate::models::{PORT, SHOP, ZOO, analysis, at_cursor, excerpt};

fn check(fixture: &str, expected: Expect) {
    let (fixture, file, offset) = at_cursor(fixture);
    let show = |it: &Reference| {
        format!(
            "{}{}",
            if it.is_declaration { "* " } else { "" },
            excerpt(&fixture, it.file, it.range)
        )
    };
    expected.assert_eq(
        &analysis(&fixture)
            .references(file, offset, &[])
            .unwrap()
            .iter()
            .map(show)
            .collect::<String>(),
    );
}

#[test]
fn implicit_sources_embedded_ocl_and_other_files() {
    let files = "
//- /a.ocl
context Item inv: $0price > 0 -- price
context Shop inv: items->exists(price = 1) and let price = 1 in price > (
//- /other/b.use
model Other class Item attributes price : Integer end
";
    check(
        &format!("{SHOP}{files}"),
        expect![[r#"
        a.ocl: ext Item inv: «price» > 0 -
        a.ocl: items->exists(«price» = 1)
        shop.ecore: items->forAll(«price» &lt;
        * shop.ecore: ribute" name="«price»" eTyp
    "#]],
    );
}

#[test]
fn overrides_count_and_overloads_do_not() {
    check(
        &format!("{ZOO}constraints context Lion inv: $0eats(diet)"),
        expect![[r#"
        * zoo.use: «eats»(food
        * zoo.use: «eats»(food
        zoo.use: ext Lion inv: «eats»(diet)
    "#]],
    );
    let overloads = "//- /a.oclinecore
package p { class A { operation $0f(x : Integer); } class B extends A { operation f(x : String); operation f(y : Integer); } }";
    check(
        overloads,
        expect![[r#"
        * a.oclinecore: A { operation «f»(x : I
        * a.oclinecore: g); operation «f»(y : I
    "#]],
    );
}

#[test]
fn links_by_id_from_a_file_that_never_spells_the_name() {
    let other = r#"//- /b.uml
<uml:Model xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmlns:xmi="http://www.omg.org/spec/XMI/20131001" name="b">
<packagedElement xmi:type="uml:Class" xmi:id="c" name="C"><generalization><general href="port.uml#Dock"/></generalization></packagedElement>
</uml:Model>"#;
    check(
        &(PORT.replace("name=\"Dock", "name=\"$0Quay") + other),
        expect![[r#"
        b.uml: general href="«port.uml#Dock»"/></g
        * port.uml: ="Dock" name="«Quay»">
        port.uml: "berth" type="«Dock»"/>
    "#]],
    );
}

#[test]
fn variables_and_library_operations() {
    check(
        "class A end context a : A inv: $0a = self inv: a <> null context a : A inv: a = a",
        expect![[r#"
        * main.ocl: A end context «a» : A i
        main.ocl: xt a : A inv: «a» = sel
        main.ocl: : A inv: a = «self» inv:
        main.ocl: a = self inv: «a» <> nu
    "#]],
    );
    check(
        "class A end context A inv: 'a'.$0size() = 'b'.size() + Set{}->size()",
        expect![[r#"
        * standard-library.ocllib: «size»() : I
        main.ocl: xt A inv: 'a'.«size»() = '
        main.ocl: .size() = 'b'.«size»() + S
    "#]],
    );
}

#[test]
fn highlights_stay_in_the_file_and_pass_over_operators() {
    let show = |text: &str| {
        let (fixture, file, offset) = at_cursor(&format!("{SHOP}//- /a.ocl\n{text}"));
        analysis(&fixture)
            .highlights(file, offset)
            .unwrap()
            .iter()
            .map(|it| excerpt(&fixture, it.file, it.range))
            .collect::<String>()
    };
    expect![[r#"
        a.ocl: ext Item inv: «price» > 0 i
        a.ocl: > 0 inv: self.«price» < 9
    "#]]
    .assert_eq(&show("context Item inv: $0price > 0 inv: self.price < 9"));
    assert_eq!(show("context Item inv: price $0> 0 inv: 1 > 0"), "");
}
