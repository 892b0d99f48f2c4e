//! Renames that ask about what they cannot be sure of, and the files that they must reach or leave.

use expect_test::{Expect, expect};
use ocl_ide::Doubts;

use crate::models::{SHOP, ZOO, analysis, at_cursor, excerpt, mark};

#[track_caller]
fn check(fixture: &str, expected: Expect) {
    let (fixture, file, offset) = at_cursor(fixture);
    let result = analysis(&fixture).rename(file, offset, "x", &[], Doubts::Ask);
    let files = match result.unwrap() {
        Ok(files) => files,
        Err(refusal) => return expected.assert_eq(&refusal.0),
    };

    let mut shown = String::new();
    for changes in files {
        for edit in changes.edits {
            shown += &excerpt(&fixture, changes.file, edit.range);
        }
        for it in changes.uncertain {
            let place = excerpt(&fixture, changes.file, it.edit.range);
            shown += &format!("? {}, as {}\n", place.trim_end(), it.reason);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_word_whose_meaning_is_unknown_is_asked_about() {
    let files = "//- /a.ocl
import 'shop.ecore'
context Item inv: $0price > 0 -- price
inv: 1 ) price > 0
inv: sller.offer.price > 0
//- /b.ecore
<ecore:EPackage eType=\"shop.ecore#//Item/price priced
//- /c.ocl
import 'shpo.ecore'
context Item inv: self.price > 0";
    check(
        &format!("{SHOP}{files}"),
        expect![[r#"
        a.ocl: ext Item inv: «price» > 0 -
        ? a.ocl: inv: 1 ) «price» > 0, as it has a syntax error
        ? a.ocl: : sller.offer.«price» > 0, as an error there hides what it stands for
        shop.ecore: items->forAll(«price» &lt;
        shop.ecore: ribute" name="«price»" eTyp
        ? b.ecore: .ecore#//Item/«price» price, as the file is not well-formed
        ? c.ocl: tem inv: self.«price» > 0, as the type that it belongs to is unknown
    "#]],
    );
}

#[test]
fn one_in_a_query_of_a_script_is_certain() {
    let script = "//- /zoo.soil\n!create leo : Lion\n? leo.age\n!leo.age := 2";
    check(
        &(mark(ZOO, "$0age") + script),
        expect![[r#"
        zoo.soil: ? leo.«age»
        zoo.soil: !leo.«age» := 2
        zoo.use: «age» : Int
    "#]],
    );
}

#[test]
fn an_instance_file_with_an_extension_of_its_own_is_reached() {
    let files = r#"//- /data/corner.shop
<s:Item xmlns:xmi="http://www.omg.org/XMI" xmlns:s="urn:shop" size="small"/>
//- /data/other.stall
<s:Item xmlns:xmi="http://www.omg.org/XMI" xmlns:s="urn:stall" size="small"/>
//- /notes.txt
size"#;
    check(
        &(mark(SHOP, "name=\"$0size") + files),
        expect![[r#"
        corner.shop: :s="urn:shop" «size»="smal
        shop.ecore: ribute" name="«size»" eTyp
    "#]],
    );
}

#[test]
fn a_library_is_never_changed() {
    let files = "//- /ocl.toml
libraries = ['lib']
//- /lib/base.ocl
class Base attributes id : Integer end context Base inv: id != 0
//- /a.ocl
import 'lib/base.ocl' context Base inv: $0id > 0";
    check(
        files,
        expect!["`id` belongs to `base.ocl`, a file of a library, which is never changed"],
    );

    let (fixture, ..) = at_cursor(files);
    let fixes = analysis(&fixture).fix_all(fixture.file("/lib/base.ocl"));
    assert_eq!(fixes.unwrap().edits, []);
}
