//! Renames that are refused, with their reasons.

use expect_test::{Expect, expect};
use ocl_ide::Doubts;

use crate::models::{PORT, SHOP, ZOO, analysis, at_cursor, mark};

fn check<const N: usize>(cases: [(String, &str); N], expected: Expect) {
    let reason = |(fixture, new): (String, &str)| {
        let (fixture, file, offset) = at_cursor(&fixture);
        analysis(&fixture)
            .rename(file, offset, new, &[], Doubts::Refuse)
            .unwrap()
            .map_or_else(|refusal| refusal.0, |_| "ACCEPTED".to_owned())
            + "\n"
    };
    expected.assert_eq(&cases.map(reason).concat());
}

fn on_shop(text: &str) -> String {
    format!("{SHOP}//- /a.ocl\n{text}")
}

#[test]
fn what_has_no_declaration_to_edit() {
    let ecore = "import 'http://www.eclipse.org/emf/2002/Ecore'";
    let cases = [
        on_shop("context Shop inv: items->$0size() > 0"),
        on_shop("context Shop inv: $0self <> null"),
        on_shop("context Shop inv: Tuple{status = true, $0message = 'no'}.status"),
        on_shop("context Shop inv: $0unknown"),
        on_shop("import '$0shop.ecore'"),
        format!("{ecore} context $0EClass inv: true"),
        format!(
            "//- /a.oclinecore\n{ecore}; package a {{ class A extends ecore::EClass {{ attribute $0name : String; }} }}"
        ),
        format!("{ZOO}constraints context Animal inv: $0cage <> null"),
    ];
    check(
        cases.map(|case| (case, "x")),
        expect![[r#"
            `size` belongs to the standard library
            `self` is declared by the language, not by this file
            `message` has a meaning of its own in a constraint's result
            there is no declared name here to rename
            `shop.ecore` is the name of a file; rename the file, then this import
            `EClass` belongs to the built-in model `Ecore.oclinecore`
            `name` redefines a feature of the built-in model `Ecore.oclinecore`
            `cage` takes its name from the class `Cage`; rename the class, or give the role a name of its own
        "#]],
    );
}

#[test]
fn clashes() {
    check(
        [
            (mark(ZOO, "$0age"), "diet"),
            (mark(ZOO, "$0age"), "cage"),
            (mark(ZOO, "$0Lion"), "Cage"),
            (mark(ZOO, "$0plants"), "meat"),
            (mark(SHOP, "name=\"$0size"), "price"),
            (mark(SHOP, "name=\"$0Size"), "Item"),
            (mark(PORT, "name=\"$0Dock"), "Ship"),
            (on_shop("context Item def: $0extra : Integer = 1"), "price"),
            (
                on_shop("context Item def: f($0a : Integer, b : Integer) : Integer = 1"),
                "b",
            ),
            (
                on_shop("context Shop inv: items->forAll($0a, b | true)"),
                "b",
            ),
            (
                "class A operations f() end class B < A operations $0g() end".to_owned(),
                "f",
            ),
            (
                "//- /a.puml\n@startuml\nclass A {\n$0m : int\nn : int\n}\n@enduml".to_owned(),
                "n",
            ),
            (
                "//- /a.puml\n@startuml\nclass A\nclass $0B\n@enduml".to_owned(),
                "A",
            ),
        ],
        expect![[r#"
            the name `diet` would cause a problem at zoo.use:7: `Animal` already has an attribute `diet`
            the name `cage` would cause a problem at zoo.use:17: `Animal` has both an attribute and a role named `cage`, so one hides the other
            the name `Cage` would cause a problem at zoo.use:15: there is already a type named `Cage`
            the name `meat` would cause a problem at zoo.use:2: there is already a literal named `meat`
            the name `price` would cause a problem at shop.ecore:11: `Item` already has a property `price`
            the name `Item` would cause a problem at shop.ecore:14: there is already a type named `Item`
            the name `Ship` would cause a problem at port.uml:3: there is already a type named `Ship`
            the name `price` would cause a problem at a.ocl:1: `price` is already a feature of this type
            the name `b` would cause a problem at a.ocl:1: there is already a parameter `b`
            the name `b` would cause a problem at a.ocl:1: there is already an iterator named `b`
            a subtype or supertype already has a `f`, so `g` would override it or be overridden
            with the name `n`, the `n` at a.puml:4 would stand for something else
            with the name `A`, the `B` at a.puml:3 would stand for something else
        "#]],
    );
}

#[test]
fn a_tuple_part_that_is_also_declared_elsewhere() {
    let shared = "context Shop def: t : Tuple($0a : Integer) = Tuple{a = 1}\n//- /b.ocl\nimport 'a.ocl' context Shop inv: t.a > 0";
    check(
        [
            (
                on_shop("context Shop inv: Tuple{$0a = 1, b = 2}.a > 0"),
                "b",
            ),
            (
                on_shop("context Shop inv: items->product(items)->forAll($0first <> null)"),
                "left",
            ),
            (on_shop(&format!("import 'shop.ecore' {shared}")), "b"),
        ],
        expect![[r#"
            the name `b` would cause a problem at a.ocl:1: this tuple already has a part `b`
            with the name `left`, the `first` at a.ocl:1 would stand for something else
            with the name `b`, the `a` at b.ocl:1 would stand for something else
        "#]],
    );
}

#[test]
fn captures() {
    check(
        [
            (
                on_shop("context Item inv: let $0x = 1 in x = price"),
                "price",
            ),
            (on_shop("context Item inv: let x = 1 in x = $0price"), "x"),
            (
                on_shop("context Shop inv: items->forAll($0price > offer.price)"),
                "offer",
            ),
            (
                on_shop("context Item inv: let $0x = 1 in Set{Tuple{a = 1}}->forAll(a = x)"),
                "a",
            ),
            (
                on_shop("context Item def: $0f() : Boolean = self.oclIsUndefined()"),
                "oclIsUndefined",
            ),
        ],
        expect![[r#"
            with the name `price`, the `price` at a.ocl:1 would stand for something else
            with the name `x`, the `price` at a.ocl:1 would stand for something else
            with the name `offer`, the `offer` at a.ocl:1 would stand for something else
            with the name `a`, the `a` at a.ocl:1 would stand for something else
            with the name `oclIsUndefined`, the `oclIsUndefined` at a.ocl:1 would stand for something else
        "#]],
    );
}

#[test]
fn names_that_cannot_be_written() {
    let age = || mark(ZOO, "$0age");
    check(
        [
            (age(), ""),
            (age(), "self"),
            (age(), "a\nb"),
            (age(), "a b"),
            (age(), "end"),
        ],
        expect![[r#"
        `` cannot be a name
        `self` cannot be a name
        `a\nb` cannot be a name
        `a b` would need quotes in zoo.use, and USE has none for names; use letters, digits and `_`
        the name `end` would cause a problem at zoo.use:6: expected `class`, `association`, `enum`, `constraints` or `context`, found `:`
    "#]],
    );
}

#[test]
fn edits_that_could_not_be_whole() {
    let cases = [
        on_shop("context Item inv: $0price > 0\ninv: 1 ) price > 0"),
        on_shop("context Item inv: $0price > 0\ninv: sller.offer.price > 0"),
        on_shop(
            "context Item inv: $0price > 0\n//- /b.ecore\n<ecore:EPackage eType=\"shop.ecore#//Item/price",
        ),
        on_shop(
            "context Item inv: $0price > 0\n//- /b.xmi\n<s:Item xmlns:xmi=\"http://www.omg.org/XMI\" xmlns:s=\"urn:shop\" price=\"1\">",
        ),
        "//- /ocl.toml\nexclude = ['c.ocl']\n//- /a.ocl\nclass A operations $0f() end\n//- /c.ocl\nclass C operations f() end
//- /b.ocl\nimport 'a.ocl' import 'c.ocl' class B < A, C operations f() end".to_owned(),
        mark(ZOO, "$0Lion") + "//- /zoo.soil\n!new Lion\n!Lion1.age := 2",
    ];
    check(
        cases.map(|case| (case, "x")),
        expect![[r#"
            a.ocl:2 may mention `price`, but it has a syntax error; fix that first
            a.ocl:2 may mention `price`, but an error there hides what it stands for; fix that first
            b.ecore is not well-formed and may mention `price`; fix it first
            b.xmi is not well-formed and may mention `price`; fix it first
            `f` is also declared in c.ocl, which the workspace leaves out
            with the name `x`, the `Lion1` at zoo.soil:2 would stand for something else
        "#]],
    );
}
