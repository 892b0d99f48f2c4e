//! Navigations and calls that only UML models and diagrams allow.

use crate::harness::check;

const MODEL: &str = r#"
        //- /port.uml
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="port">
        <packagedElement xmi:type="uml:PrimitiveType" xmi:id="int" name="Integer"/>
        <packagedElement xmi:type="uml:Actor" xmi:id="actor" name="Ship"/>
        <packagedElement xmi:type="uml:Association"><ownedEnd type="actor"/><ownedEnd type="actor"/></packagedElement>
        <packagedElement xmi:type="uml:Signal" name="Hail"><ownedAttribute name="channel" type="int"/></packagedElement>
        <packagedElement xmi:type="uml:Class" xmi:id="ship" name="Ship">
          <ownedAttribute xmi:id="end" type="quay" association="berth"/>
          <ownedOperation name="sound" isQuery="true">
            <ownedParameter name="depth" type="int" direction="out"/><ownedParameter type="int" direction="return"/>
          </ownedOperation>
          <ownedOperation name="log"><ownedParameter name="knots" type="int" direction="out"/></ownedOperation>
          <ownedOperation name="log"><ownedParameter type="int" direction="return"/></ownedOperation>
        </packagedElement>
        <packagedElement xmi:type="uml:Class" xmi:id="quay" name="Quay"/>
        <packagedElement xmi:type="uml:Association" xmi:id="berth" name="Berth" memberEnd="end back">
          <ownedEnd xmi:id="back" name="guest" type="ship"/>
        </packagedElement>
        </uml:Model>
        //- /main.ocl
        import 'port.uml'"#;

#[test]
fn ends_by_their_class_or_their_association() {
    check(&format!(
        "{MODEL}
        context Ship inv: quay = self.Quay
        --                ^^^^^^^^^^^^^^^^ constant-condition
        context Quay inv: self.Berth::guest = guest
        --                ^^^^^^^^^^^^^^^^^^^^^^^^^ constant-condition"
    ));
}

#[test]
fn out_parameters_come_back_in_a_tuple() {
    check(&format!(
        "{MODEL}
        context Ship inv: sound().depth + sound().result > sound(0) + log()
        --                                                            ^^^ not-a-query
        inv: sound().width > 0
        --           ^^^^^ unknown-property"
    ));
}

#[test]
fn a_signal_is_sent_with_its_attributes() {
    check(&format!(
        "{MODEL}
        context Ship::sound(depth : Integer) : Integer
        post: quay^Hail(16) and quay^^Hail(?)->forAll(channel > 0)
        post: quay^Hail('16')
        --              ^^^^ type-mismatch
        post: quay^Hail()
        --             ^^ argument-count"
    ));
}

#[test]
fn a_label_in_a_diagram_leaves_the_class_name_usable() {
    check(
        r#"
        //- /port.puml
        @startuml
        Port "1" *-- "*" Quay : contains
        Ship "*" -- "1" Port : home >
        Port "1" --> "1" Pilot : chief
        Port "1" -- "*" Pilot
        Ship "*" -- "*" Pilot : takes >
        (Ship, Pilot) .. Passage
        Tug "*" -- "*" Ship : is made fast to
        Tug "*" -- "1" Ship : waits for
        @enduml
        //- /main.ocl
        import 'port.puml'
        context Port inv: contains = quay and self.Quay->notEmpty()
        context Ship inv: home = port
        context Port inv: let all : Set(Pilot) = pilot in all->includes(chief)
        context Passage inv: ship.pilot->includes(pilot)
        context Tug inv: ship->notEmpty()
        --               ^^^^ ambiguous-role
        "#,
    );
}

#[test]
fn a_rule_with_a_label_and_no_language_is_ocl_escaped_twice() {
    check(
        r#"
        //- /main.xmi
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="m">
        <packagedElement xmi:type="uml:Class" name="Flag">
        <ownedAttribute name="letter"><type xmi:idref="EAJava_char"/></ownedAttribute>
        <ownedRule><specification body="Must be short"/></ownedRule>
        <ownedRule><specification body="inv: letter &amp;gt; '&amp;' and leter &lt; 'z'"/></ownedRule>
        --                                                               ^^^^^ unknown-name
        </packagedElement></uml:Model>
        "#,
    );
}

#[test]
fn a_model_that_marks_queries_is_taken_at_its_word() {
    crate::harness::check(
        "
        //- /pumps.puml
        @startuml
        class Pump {
          isDry() : Boolean {query}
          prime() : Boolean
          level() : Integer
        }
        @enduml
        //- /fans.puml
        @startuml
        class Fan {
          isOn() : Boolean
        }
        @enduml
        //- /rules.ocl
        import 'pumps.puml'
        import 'fans.puml'
        context Pump::level() : Integer body: 3
        context Pump inv: isDry() or level() > 0 or prime()
        --                                          ^^^^^ not-a-query
        context Pump::isDry() : Boolean post: self^prime()
        context Fan inv: isOn()",
    );
}

#[test]
fn read_only_means_constant_whatever_the_extension() {
    crate::harness::check(
        r#"
        //- /safes.xmi
        <uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="safes">
          <packagedElement xmi:type="uml:PrimitiveType" xmi:id="int" name="Integer"/>
          <packagedElement xmi:type="uml:Class" xmi:id="safe" name="Safe">
            <ownedAttribute xmi:id="code" name="code" type="int" isReadOnly="true"/>
            <ownedOperation xmi:id="turn" name="turn"/>
          </packagedElement>
        </uml:Model>
        //- /rules.ocl
        import 'safes.xmi'
        context Safe::turn() post: code > code@pre
        --                         ^^^^^^^^^^^^^^^ constant-changed"#,
    );
}

#[test]
fn an_end_of_an_association_does_not_hide_an_inherited_property() {
    check(
        r#"
        //- /port.uml
        <uml:Model xmlns:xmi="http://www.omg.org/XMI" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="port">
          <packagedElement xmi:type="uml:Class" xmi:id="Quay" name="Quay">
            <ownedAttribute xmi:id="guests" name="guests" type="Tug" association="Visits"/>
          </packagedElement>
          <packagedElement xmi:type="uml:Class" xmi:id="Ship" name="Ship">
            <ownedAttribute xmi:id="own" name="quay" type="Quay"/>
          </packagedElement>
          <packagedElement xmi:type="uml:Class" xmi:id="Tug" name="Tug"><generalization general="Ship"/></packagedElement>
          <packagedElement xmi:type="uml:Association" xmi:id="Visits" name="Visits" memberEnd="guests visited">
            <ownedEnd xmi:id="visited" name="quay" type="Quay" association="Visits">
              <upperValue xmi:type="uml:LiteralUnlimitedNatural" value="*"/>
            </ownedEnd>
          </packagedElement>
        </uml:Model>
        //- /main.ocl
        import 'port.uml'
        context Tug inv: let home : Quay = quay in home <> null and quay <> null
        "#,
    );
}
