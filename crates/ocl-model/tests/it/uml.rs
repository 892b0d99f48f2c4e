//! The UML reader.

use expect_test::{Expect, expect};

use ocl_model::Format;

#[track_caller]
fn check(content: &str, expected: Expect) {
    let text = format!(
        r#"<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20161101">
        <xmi:Documentation/><uml:Model xmi:id="m" name="m">{content}</uml:Model></xmi:XMI>"#
    );
    super::check(&text, Format::Xml, expected);
}

#[test]
fn classifiers_and_associations() {
    check(
        r#"<packageImport><importedPackage href="pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#_0"/></packageImport>
        <packageImport><importedPackage href="base.uml#root"/></packageImport>
        <profileApplication><appliedProfile href="missing.profile.uml#p"/></profileApplication>
        <packagedElement xmi:type="uml:Class" xmi:id="A" name="A">
          <ownedComment><body>&lt;p>An &lt;code>A&lt;/code> has a List&amp;lt;T>.&lt;/p></body></ownedComment>
          <generalization><general href="base.uml#X"/></generalization>
          <interfaceRealization contract="I"/>
          <ownedAttribute xmi:id="A.b" name="bs" type="B" isOrdered="true" aggregation="composite" association="AB">
            <lowerValue/><upperValue value="*"/><qualifier name="code" type="Code"/>
          </ownedAttribute>
          <ownedAttribute name="on" type="Flag" isStatic="true" isReadOnly="true" visibility="private" redefinedProperty="A.b">
            <defaultValue xmi:type="uml:LiteralBoolean"/>
          </ownedAttribute>
          <ownedOperation name="f" isQuery="true">
            <ownedParameter type="B" direction="return" isUnique="false"><upperValue value="*"/></ownedParameter>
            <ownedParameter name="x" type="A"/>
          </ownedOperation>
          <nestedClassifier xmi:type="uml:Enumeration" xmi:id="Flag" name="Flag"><ownedLiteral name="up"/></nestedClassifier>
        </packagedElement>
        <packagedElement xmi:type="uml:Interface" xmi:id="I" name="I"/>
        <packagedElement xmi:type="uml:UseCase" xmi:id="U" name="A"/>
        <packagedElement xmi:type="uml:PrimitiveType" xmi:id="Code" name="Code"><generalization general="S"/></packagedElement>
        <packagedElement xmi:type="uml:PrimitiveType" xmi:id="S" name="String"/>
        <packagedElement xmi:type="uml:Association" xmi:id="AB" memberEnd="A.b AB.a"><ownedEnd xmi:id="AB.a" type="A"/></packagedElement>
        <packagedElement xmi:type="uml:AssociationClass" xmi:id="B" name="B" memberEnd="y x">
          <ownedEnd xmi:id="x" name="x" type="A"/><ownedEnd xmi:id="y" name="y" type="I"/>
        </packagedElement>"#,
        expect![[r#"
            import Link base.uml
            m:: imports base.uml#root
            Class m::A < base.uml#X, #I -- "An A has a List<T>."
              bs[code : #Code] : #B[* ordered] composite
              on : #Flag[1] = false private static readonly redefines #A.b
              f(x : #A) : Bag(#B) query
            Enum m::Flag { up } in A
            Interface m::I abstract
            Alias(String) m::Code
            Alias(String) m::String
            Class m::B
            association ""
              member #A.b
              (A) : #A[1]
            association "B" by B
              y : #I[1]
              x : #A[1]
        "#]],
    );
}

#[test]
fn types_as_each_tool_writes_them() {
    check(
        r#"<packagedElement xmi:type="uml:Class" xmi:id="A" name="A">
          <ownedAttribute name="omg"><type href="http://schema.omg.org/spec/UML/2.1/uml.xml#Boolean"/></ownedAttribute>
          <ownedAttribute name="java"><type href="pathmap://UML_LIBRARIES/JavaPrimitiveTypes.library.uml#double"/></ownedAttribute>
          <ownedAttribute name="meta"><type href="pathmap://UML_METAMODELS/UML.metamodel.uml#Class"/></ownedAttribute>
          <ownedAttribute name="ea"><type xmi:idref="EAJava_int"/><upperValue value="-1"/></ownedAttribute>
          <ownedAttribute name="outside"><type xmi:idref="EAID_12"/></ownedAttribute>
          <ownedAttribute name="magic">
            <type href="UML_Standard_Profile.mdzip#eee_1"><xmi:Extension>
              <referenceExtension referentPath="UML Standard Profile::MagicDraw Profile::datatypes::float"/>
            </xmi:Extension></type>
            <xmi:Extension><modelExtension><upperValue value="4"/></modelExtension></xmi:Extension>
          </ownedAttribute>
          <ownedAttribute name="dangling" type="gone"/>
          <ownedOperation name="run"><ownedParameter direction="return" type="EAnone_void"/></ownedOperation>
        </packagedElement>"#,
        expect![[r#"
            import Library pathmap://UML_METAMODELS/UML.metamodel.uml
            Class m::A
              omg : Boolean[1]
              java : Real[1]
              meta : pathmap://UML_METAMODELS/UML.metamodel.uml#Class[1]
              ea : Integer[1..*]
              outside : ?[1]
              magic : Real[1..4]
              dangling : #gone[1]
              run()
        "#]],
    );
}

#[test]
fn constraints_get_their_contexts() {
    let ocl = |body: &str| {
        format!("<specification><language>OCL2.0</language><body>{body}</body></specification>")
    };
    let content = format!(
        r#"<ownedRule name="outside" constrainedElement="A">{}</ownedRule>
        <packagedElement xmi:type="uml:CallEvent" xmi:id="call" operation="f"/>
        <packagedElement xmi:type="uml:Class" xmi:id="A" name="A">
          <ownedRule name="paired"><specification>
            <language>English</language><language>OCL</language><body>Prose.</body><body>1 &lt; 2</body>
          </specification></ownedRule>
          <ownedRule name="prose"><specification><body>No language.</body></specification></ownedRule>
          <ownedAttribute name="n" isDerived="true"><defaultValue language="OCL" body="3"/></ownedAttribute>
          <ownedOperation xmi:id="f" name="f" precondition="p" bodyCondition="b">
            <ownedRule xmi:id="p">{}</ownedRule><ownedRule xmi:id="b">{}</ownedRule><postcondition>{}</postcondition>
          </ownedOperation>
          <ownedBehavior xmi:type="uml:StateMachine" xmi:id="life" name="Life"><region>
            <subvertex xmi:type="uml:Pseudostate"/>
            <subvertex xmi:type="uml:State" name="On" stateInvariant="s">
              <ownedRule xmi:id="s">{}</ownedRule><region name="r"><subvertex xmi:type="uml:FinalState" name="Done"/></region>
            </subvertex>
            <transition guard="g"><ownedRule xmi:id="g">{}</ownedRule><trigger event="call"/></transition>
            <transition><guard>{}</guard></transition>
          </region></ownedBehavior>
        </packagedElement>"#,
        ocl("context A inv: true"),
        ocl("n > 0"),
        ocl("result = n"),
        ocl("n = n@pre"),
        ocl("n > 1"),
        ocl("n > 2"),
        ocl("else"),
    );
    check(
        &content,
        expect![[r#"
        Class m::A
          n : ?[1] derived
          f()
          Machine Life(Region (Initial , Normal On(Region r(Final Done))))
        Invariant outside of m #A: context A inv: true
        Invariant paired of m #A: 1 &lt; 2
        Derivation of m #A.n: 3
        Precondition of m #A.f(): n > 0
        BodyCondition of m #A.f(): result = n
        Postcondition of m #A.f(): n = n@pre
        StateInvariant of m #A in On: n > 1
        Guard of m #A.f(): n > 2
    "#]],
    );
}

#[test]
fn a_body_may_be_written_as_in_a_constraint_file() {
    let rule = |body: &str| {
        format!(
            r#"<ownedRule xmi:type="uml:Constraint"><specification xmi:type="uml:OpaqueExpression"
            language="OCL" body="{body}"/></ownedRule>"#
        )
    };
    check(
        &format!(
            r#"{}<packagedElement xmi:type="uml:Class" xmi:id="A" name="A">{}{}
            <ownedOperation xmi:id="run" name="run"/></packagedElement>"#,
            rule("/* two */ context a : A inv One: a.x inv Two: a.context"),
            rule("context A::run() pre: x post Same: x = x@pre"),
            rule("-- to do"),
        ),
        expect![[r#"
            Class m::A
              run()
            Invariant One of m A: /* two */ context a : A inv One: a.x 
            Invariant Two of m A: /* two */ context a : A inv One: a.x inv Two: a.context
            Precondition of m #A.run(): context A::run() pre: x 
            Postcondition Same of m #A.run(): context A::run() pre: x post Same: x = x@pre
        "#]],
    );
}

#[test]
fn enterprise_architect_may_draw_a_primitive_as_a_class() {
    check(
        r#"<packagedElement xmi:type="uml:Class" xmi:id="EAID_1" name="CharacterString"/>
        <packagedElement xmi:type="uml:Class" xmi:id="own" name="Real"/>"#,
        expect![[r#"
            Alias(String) m::CharacterString
            Class m::Real
        "#]],
    );
}

#[test]
fn staruml_encodes_names() {
    super::check(
        r#"<xmi:XMI xmlns:xmi="http://schema.omg.org/spec/XMI/2.1" xmlns:uml="http://schema.omg.org/spec/UML/2.0">
        <xmi:Documentation exporter="StarUML"/>
        <uml:Model name="m"><packagedElement xmi:type="uml:Class" name="F%C3%A4hre"/></uml:Model></xmi:XMI>"#,
        Format::Xml,
        expect![[r#"
            Class m::Fähre@"F%C3%A4hre"
        "#]],
    );
}
