//! Exports from Enterprise Architect, in XMI 2.1 and XMI 1.1.

use ocl_semantics::constraint_count;
use ocl_workspace::Code;
use ocl_workspace::fixture::Fixture;

use crate::harness::{check, check_fix};

/// `model` stands in the package, `extension` in the entry of the class `Weir`.
fn xmi2(model: &str, extension: &str) -> String {
    format!(
        r#"
//- /river.xml
<xmi:XMI xmlns:uml="http://schema.omg.org/spec/UML/2.1" xmlns:xmi="http://schema.omg.org/spec/XMI/2.1">
<uml:Model name="EA_Model"><packagedElement xmi:type="uml:Package" xmi:id="EAPK_1" name="River">
<packagedElement xmi:type="uml:Class" xmi:id="EAID_W" name="Weir">
  <ownedAttribute xmi:id="EAID_1" name="height"><type xmi:idref="EAID_REAL"/></ownedAttribute>
  <ownedAttribute xmi:id="EAID_2" name="keepers"/>
  <ownedAttribute xmi:id="EAID_3" name="kind"><type xmi:idref="EAID_K"/></ownedAttribute>
  <ownedAttribute xmi:id="EAID_4" name="site"><type xmi:idref="EAID_POINT"/></ownedAttribute>
  <ownedOperation xmi:id="EAID_5" name="raise"><ownedParameter name="by" type="EAJava_int"/></ownedOperation>
</packagedElement>
<packagedElement xmi:type="uml:Class" xmi:id="EAID_K" name="WeirKind"><ownedAttribute name="fixed"/></packagedElement>
{model}
</packagedElement></uml:Model>
<xmi:Extension extender="Enterprise Architect"><elements>
<element xmi:idref="EAID_K"><properties stereotype="CodeList"/></element>
<element xmi:idref="EAID_W">
<attributes><attribute xmi:idref="EAID_2"><properties type="Set&lt;CharacterString&gt;"/></attribute></attributes>
{extension}
</element></elements>
<EAStub xmi:id="EAID_REAL" name="Real"/><EAStub xmi:id="EAID_POINT" name="GM_Point"/>
</xmi:Extension></xmi:XMI>
"#
    )
}

fn count(fixture: &str) -> usize {
    let project = Fixture::new(fixture);
    constraint_count(&project.db, project.files[0])
}

#[test]
fn notes_are_html_and_so_escaped_twice() {
    check(&xmi2(
        "",
        r#"<constraints>
<constraint name="a" type="OCL" description="/* Isn't low. */ inv: 0 &amp;lt; &lt;b&gt;hieght&lt;/b&gt;"/>
--                                                                                     ^^^^^^ unknown-name
<constraint name="b" type="OCL" description="keepers-&amp;gt;forAll(k | k.sise() &amp;gt; 0)"/>
--                                                                        ^^^^ unknown-operation
<constraint name="c" type="Invariant" description="A weir's kind is set.&#xA;inv: kind = WeirKind::fixed"/>
</constraints>"#,
    ));
}

#[test]
fn a_fix_is_escaped_twice_too() {
    let constraint = r#"<constraint name="a" type="OCL" description="inv: height != 0"/>"#;
    check_fix(
        Code::SyntaxError,
        &xmi2("", constraint),
        "height &amp;lt;&amp;gt; 0",
    );
}

#[test]
fn the_expression_may_be_the_name() {
    check(&xmi2(
        "",
        r#"<constraints>
<constraint name="self.hieght &gt; 0" description="It stands above the water." type="Invariant"/>
--                     ^^^^^^ unknown-property
<constraint name="count(keepers + site) = 1" type="Invariant"/>
--                ^^^^^^^^^^^^^^^^^^^^^^^^^ not-checked
<constraint name="safe and tidy" type="Invariant"/>
</constraints>
<operations><operation xmi:idref="EAID_5"><constraints>
<constraint name="by &lt; height@pre" constraint_type="precondition" type="OCL"/>
--                              ^^^^ post-only
</constraints></operation></operations>"#,
    ));
}

#[test]
fn a_constraint_on_a_diagram_has_its_name_in_its_body() {
    check(&xmi2(
        r#"<ownedRule><constrainedElement xmi:idref="EAID_W"/>
<specification body="tall : inv: hieght &gt; 2"/></ownedRule>
--                               ^^^^^^ unknown-name
<ownedComment body="inv: self.knid = null"><annotatedElement xmi:idref="EAID_W"/></ownedComment>
--                            ^^^^ unknown-property"#,
        "",
    ));
}

#[test]
fn a_copy_in_the_extension_counts_once() {
    let rule = r#"<ownedRule><constrainedElement xmi:idref="EAID_W"/><specification body="tall : inv: height &gt; 2"/></ownedRule>"#;
    let copy = r#"<constraint name="tall" type="OCL" description="inv: height &amp;gt; 2"/>"#;
    assert_eq!(count(&xmi2(rule, copy)), 1);
    assert_eq!(count(&xmi2(rule, &copy.replace('2', "3"))), 2);
}

#[test]
fn a_type_outside_the_export_leaves_a_constraint_unchecked() {
    for body in ["site.x = 0", "self.oclIsKindOf(GM_Dam)"] {
        let constraint = format!(r#"<constraint name="a" type="OCL" description="{body}"/>"#);
        let project = Fixture::new(&xmi2("", &constraint));
        let found = ocl_semantics::diagnostics(&project.db, project.files[0]);
        let codes: Vec<Code> = found.iter().map(|it| it.code).collect();
        assert_eq!(codes, [Code::NotChecked], "{body}");
    }
}

#[test]
fn xmi_1_1() {
    check(
        r#"
//- /river.xml
<XMI xmi.version="1.1" xmlns:UML="omg.org/UML1.3"><XMI.content>
<UML:Model name="EA Model"><UML:Namespace.ownedElement>
<UML:Class name="Works" xmi.id="EAID_1"><UML:Classifier.feature>
  <UML:Attribute name="names">
    <UML:StructuralFeature.type><UML:Classifier xmi.idref="EAID_S"/></UML:StructuralFeature.type>
    <UML:ModelElement.taggedValue>
      <UML:TaggedValue tag="lowerBound" value="0"/><UML:TaggedValue tag="upperBound" value="*"/>
    </UML:ModelElement.taggedValue>
  </UML:Attribute>
</UML:Classifier.feature></UML:Class>
<UML:Generalization subtype="EAID_2" supertype="EAID_1"/>
<UML:Class name="Weir" xmi.id="EAID_2"><UML:ModelElement.constraint>
  <UML:Constraint name="self.names-&gt;forAll(n | n.sise() &gt; 0)"/>
  --                                                ^^^^ unknown-operation
  <UML:Constraint name="gated"><UML:ModelElement.taggedValue>
    <UML:TaggedValue tag="description" value="inv: gates-&amp;gt;forAll(g | g.Weir = slef)"/>
    --                                                                               ^^^^ unknown-name
  </UML:ModelElement.taggedValue></UML:Constraint>
</UML:ModelElement.constraint></UML:Class>
<UML:Class name="Gate" xmi.id="EAID_3"/>
<UML:Association><UML:Association.connection>
  <UML:AssociationEnd name="gates" multiplicity="1..*" type="EAID_3"/>
  <UML:AssociationEnd aggregation="composite" type="EAID_2"/>
</UML:Association.connection></UML:Association>
</UML:Namespace.ownedElement></UML:Model></XMI.content>
<XMI.extensions><EAStub xmi.id="EAID_S" name="CharacterString"/></XMI.extensions></XMI>
"#,
    );
}

#[test]
fn a_class_may_specialise_its_namesake_outside() {
    check(&xmi2(
        r#"<packagedElement xmi:type="uml:Class" name="GM_Point"><generalization general="EAID_POINT"/></packagedElement>"#,
        "",
    ));
}

#[test]
fn a_connector_names_the_type_at_its_end() {
    let association = r#"<packagedElement xmi:type="uml:Association">
<ownedEnd type="EAID_W"/><ownedEnd name="sign" type="EAID_TEXT"/></packagedElement>"#;
    check(&xmi2(
        association,
        r#"<connector><target xmi:idref="EAID_TEXT"><model name="CharacterString"/></target></connector>
<constraint name="self.sign.sise() = 1"/>
--                          ^^^^ unknown-operation"#,
    ));
}
