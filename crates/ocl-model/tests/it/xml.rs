//! What the XML readers share: telling formats apart, escapes, errors and limits.

use expect_test::expect;
use ocl_syntax::TextSize;

use super::ecore::package;
use super::{dump::dump, read};
use ocl_model::{Format, PlacedBody, XmlKind, sniff};

fn with_detail(detail: &str) -> String {
    package(&format!(
        r#"<eClassifiers name="A"><eAnnotations source="http://www.eclipse.org/emf/2002/Ecore/OCL">{detail}</eAnnotations></eClassifiers>"#
    ))
}

fn only_body(text: &str) -> PlacedBody {
    read(text, Format::Xml).units[0].unit.bodies[0].clone()
}

fn dumps(texts: &[String]) -> String {
    texts
        .iter()
        .map(|text| dump(text, &read(text, Format::Xml)))
        .collect()
}

#[test]
fn the_root_element_tells_the_format() {
    for (head, kind) in [
        (
            r#"<!-- <a> --><e:EPackage xmlns:e="http://www.eclipse.org/emf/2002/Ecore" na"#,
            XmlKind::Ecore,
        ),
        (
            r#"<uml:Profile xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML">"#,
            XmlKind::Uml,
        ),
        (
            r#"<xmi:XMI xmlns:uml="http://schema.omg.org/spec/UML/2.1"><xmi:Documentation>"#,
            XmlKind::Uml,
        ),
        (
            r#"<XMI xmi.version="1.2" xmlns:UML="org.omg.xmi.namespace.UML">"#,
            XmlKind::Uml1,
        ),
        (
            r#"<n:Diagram xmi:version="2.0" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML">"#,
            XmlKind::Instances,
        ),
        (
            r#"<project xmlns="http://example.org/build">"#,
            XmlKind::Other,
        ),
        ("", XmlKind::Other),
    ] {
        assert_eq!(sniff(head), kind, "{head}");
    }
}

#[test]
fn offsets_lead_through_escapes_both_ways() {
    let entity = r#"<!DOCTYPE p SYSTEM "absent.dtd" [<!ENTITY two "1 + 1">]>"#;
    for (detail, body) in [
        (
            "<details value=\"'&#xE9;' &lt;>\r\n\t&two;&#xA;+ last\"/>",
            "'é' <>  1 + 1\n+ last",
        ),
        (
            "<details><value>1 &lt;\r\n<![CDATA[2 < ]]><!-- > -->last</value></details>",
            "1 <\n2 < last",
        ),
        (
            "<details><value>\n <![CDATA['&lt;' <\r\nlast]]>\n</value></details>",
            "'&lt;' <\nlast",
        ),
    ] {
        let text = format!(
            "\u{FEFF}\n<?xml version=\"1.0\"?>{entity}{}",
            with_detail(detail)
        );
        let placed = only_body(&text);
        assert_eq!(placed.body.syntax.to_string(), body);
        let [in_body, in_file] =
            [body, &text].map(|text| TextSize::new(text.find("last").unwrap() as u32));
        assert_eq!(
            (placed.map.to_file(in_body), placed.map.to_body(in_file)),
            (in_file, in_body)
        );
        for offset in u32::from(placed.range().start())..=placed.range().end().into() {
            assert!(body.is_char_boundary(placed.map.to_body(offset.into()).into()));
        }
    }
}

#[test]
fn escaped_text_reads_back_unchanged() {
    let inserted = "'a\"&<]]>'\n\t";
    for detail in [
        r#"<details value="$0"/>"#,
        "<details value='$0'/>",
        "<details><value>$0</value></details>",
        "<details><value><![CDATA[$0]]></value></details>",
    ] {
        let escaped = only_body(&with_detail(&detail.replace("$0", "1")))
            .map
            .escape(inserted);
        assert_eq!(
            only_body(&with_detail(&detail.replace("$0", &escaped)))
                .body
                .syntax
                .to_string(),
            inserted
        );
    }
}

#[test]
fn a_broken_model_gives_one_error_and_other_xml_none() {
    let whole = package("\n<eClassifiers name=\"A\"/>\n");
    let texts = [
        whole[..whole.len() - 25].to_owned(),
        whole[..whole.len() - 3].to_owned(),
        package("\n<eClassifiers>\n"),
        package("\n<a b=\"1 < 2\"/>"),
        package("\n<a b=\"é & b\"/>"),
        package("\n<a b/>"),
        format!(
            "<!DOCTYPE p [<!ENTITY x SYSTEM \"other.txt\">]>\n{}",
            package("&x;")
        ),
        "<project><open></project>".to_owned(),
    ];
    expect![[r#"
        Syntax on line 2 at "": the file ends before its XML is complete; it may be half saved
        Syntax on line 3 at "": the file ends before its XML is complete; it may be half saved
        Syntax on line 3 at "<": malformed XML: expected `</eClassifiers>`, found `</ecore:EPackage>`
        Syntax on line 2 at "<": malformed XML: a quote is missing, or this `<` must be written as `&lt;`
        Syntax on line 2 at "&": malformed XML: write `&` as `&amp;`
        Syntax on line 2 at "/": malformed XML: expected `=` not `/`
        Syntax on line 2 at "&": malformed XML: `&x;` is not defined in this file
    "#]].assert_eq(&dumps(&texts));
}

#[test]
fn limits() {
    let doctype =
        |entities: &str, content: &str| format!("<!DOCTYPE p [{entities}]>{}", package(content));
    let nested: String = (1..10)
        .map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10)))
        .collect();
    let texts = [
        package(&("<eSubpackages>".repeat(255) + &"</eSubpackages>".repeat(255))),
        package(&"<eSubpackages>".repeat(100_000)),
        package(&format!(
            "<a{}/>",
            (0..2000).map(|n| format!(" a{n}=''")).collect::<String>()
        )),
        doctype(&format!("<!ENTITY e0 'x'>{nested}"), "&e9;"),
        doctype("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "&a;"),
        doctype(
            &format!("<!ENTITY big '{}'>", "x".repeat(10_000)),
            &"&big;".repeat(10_000),
        ),
    ];
    expect![[r#"
        LimitExceeded on line 1 at "eSubpackages": elements nest more than 256 deep, so the file is not read
        LimitExceeded on line 1 at "a": the element has more than 1024 attributes, so the file is not read
        LimitExceeded on line 1 at "<!DOCTYPE": entities expand to more than 16 MB, so the file is not read
        LimitExceeded on line 1 at "<!DOCTYPE": the entity `a` uses `b` before it is defined, so the file is not read
        LimitExceeded on line 1 at "<!DOCTYPE": entities expand to more than 16 MB, so the file is not read
    "#]].assert_eq(&dumps(&texts));
}

#[test]
fn declared_names_are_found_without_a_tree() {
    let text = r#"<!-- <eClassifiers name="Gone"/> -->
        <ecore:EPackage name="p" nsURI='urn:p'><eClassifiers name=" A "><eStructuralFeatures name="x"/>
        <packagedElement><name>B</name></packagedElement><UML:Class name="C"/><eClassifiers name="Cut" ab"#;
    let names: Vec<&str> = ocl_model::xml::declared_names(text).collect();
    assert_eq!(names, ["p", "urn:p", "A", "B", "C", "Cut"]);
}
