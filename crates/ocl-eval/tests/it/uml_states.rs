//! The state machines of UML files, as scripts run them.

use expect_test::{Expect, expect};
use ocl_workspace::fixture::Fixture;

use crate::check_values;

const MODEL: &str = r#"<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="m" name="Laundry">
  <packagedElement xmi:type="uml:CallEvent" xmi:id="onStart" operation="start"/>
  <packagedElement xmi:type="uml:CallEvent" xmi:id="onNext" operation="next"/>
  <packagedElement xmi:type="uml:CallEvent" xmi:id="onStop" operation="stop"/>
  <packagedElement xmi:type="uml:PrimitiveType" xmi:id="int" name="Integer"/>
  <packagedElement xmi:type="uml:Class" xmi:id="washer" name="Washer">
    <ownedAttribute xmi:id="load" name="load" type="int"/>
    <ownedOperation xmi:id="start" name="start"/>
    <ownedOperation xmi:id="next" name="next"/>
    <ownedOperation xmi:id="stop" name="stop"/>
    <ownedBehavior xmi:type="uml:StateMachine" xmi:id="life" name="Life">
      <region xmi:id="top">
        <subvertex xmi:type="uml:Pseudostate" xmi:id="i0"/>
        <subvertex xmi:type="uml:State" xmi:id="idle" name="Idle"/>
        <subvertex xmi:type="uml:State" xmi:id="busy" name="Busy">
          <region xmi:id="drum">
            <subvertex xmi:type="uml:Pseudostate" xmi:id="i1"/>
            <subvertex xmi:type="uml:State" xmi:id="wash" name="Washing"/>
            <subvertex xmi:type="uml:State" xmi:id="spin" name="Spinning"/>
            <transition xmi:id="t1" source="i1" target="wash"/>
            <transition xmi:id="t2" source="wash" target="spin"><trigger xmi:id="g2" event="onNext"/></transition>
          </region>
          <region xmi:id="door">
            <subvertex xmi:type="uml:Pseudostate" xmi:id="i2"/>
            <subvertex xmi:type="uml:State" xmi:id="locked" name="Locked"/>
            <transition xmi:id="t3" source="i2" target="locked"/>
          </region>
        </subvertex>
        <transition xmi:id="t4" source="i0" target="idle"/>
        <transition xmi:id="t5" source="idle" target="busy" guard="loaded">
          <ownedRule xmi:id="loaded">
            <specification xmi:type="uml:OpaqueExpression" xmi:id="s"><language>OCL</language><body>load > 0</body></specification>
          </ownedRule>
          <trigger xmi:id="g5" event="onStart"/>
        </transition>
        <transition xmi:id="t6" source="busy" target="idle">
          <trigger xmi:id="g6" event="onStop"/><trigger xmi:id="g7" event="onNext"/>
        </transition>
      </region>
    </ownedBehavior>
  </packagedElement>
</uml:Model>"#;

/// Each washer has a load, and gets these calls.
#[track_caller]
fn check(model: &str, washers: &[(&str, u32, &[&str])], expected: Expect) {
    let mut script = String::new();
    for (name, load, calls) in washers {
        script += &format!("!create {name} : Washer\n!{name}.load := {load}\n");
        for call in *calls {
            script += &format!("!openter {name} {call}()\n!opexit\n");
        }
    }

    let settings = "models = ['laundry.uml']\nobjects = ['day.soil']";
    let fixture =
        format!("//- /ocl.toml\n{settings}\n//- /laundry.uml\n{model}\n//- /day.soil\n{script}");
    check_values(Fixture::new(&fixture), expected);
}

#[test]
fn calls_move_an_object_through_nested_states_and_regions() {
    check(
        MODEL,
        &[
            ("fresh", 1, &["stop"]),
            ("empty", 0, &["start"]),
            ("washing", 1, &["start"]),
            ("spinning", 1, &["start", "next"]),
            ("done", 1, &["start", "next", "next"]),
            ("again", 1, &["start", "next", "stop", "start"]),
        ],
        expect![[r#"
            Washer.allInstances()->select(oclInState(Idle)) ~> Set{done, empty, fresh}
            Washer.allInstances()->select(oclInState(Busy)) ~> Set{again, spinning, washing}
            Washer.allInstances()->select(oclInState(Busy::Washing)) ~> Set{again, washing}
            Washer.allInstances()->select(oclInState(Spinning)) ~> Set{spinning}
            Washer.allInstances()->select(oclInState(Locked)) ~> Set{again, spinning, washing}
        "#]],
    );
}

#[test]
fn a_machine_with_a_guard_in_prose_is_not_run() {
    check(
        &MODEL.replace("<language>OCL</language>", "<language>English</language>"),
        &[("washing", 1, &["start"])],
        expect![[r#"
            washing.oclInState(Busy) ~> not-evaluated: this cannot be evaluated: a state machine is run only in a script, and only if it has an initial state and calls alone move it
        "#]],
    );
}

#[test]
fn an_internal_transition_leaves_the_parts_of_its_state_alone() {
    let model = MODEL.replace(
        r#"source="busy" target="idle""#,
        r#"kind="internal" source="busy" target="busy""#,
    );
    check(
        &model,
        &[("spinning", 1, &["start", "next", "stop"])],
        expect![[r#"
            spinning.oclInState(Spinning) ~> true
        "#]],
    );
}

#[test]
fn a_machine_that_another_extends_or_that_defers_a_call_is_not_run() {
    let extension = r#"<packagedElement xmi:type="uml:Class" xmi:id="combi" name="Combi">
      <generalization xmi:id="general" general="washer"/>
      <ownedBehavior xmi:type="uml:StateMachine" xmi:id="more" name="More" redefinedBehavior="life"/>
    </packagedElement></uml:Model>"#;
    let deferral = r#"name="Idle"><deferrableTrigger xmi:id="d" event="onNext"/></subvertex>"#;

    for (old, new) in [("</uml:Model>", extension), (r#"name="Idle"/>"#, deferral)] {
        check(
            &MODEL.replace(old, new),
            &[("washing", 1, &["start"])],
            expect![[r#"
                washing.oclInState(Busy) ~> not-evaluated: this cannot be evaluated: a state machine is run only in a script, and only if it has an initial state and calls alone move it
            "#]],
        );
    }
}

#[test]
fn an_instance_file_does_not_tell_the_states() {
    let objects =
        "<l:Washer xmlns:xmi='http://www.omg.org/XMI' xmlns:l='urn:l' xmi:id='w' load='1'/>";
    let settings = "models = ['laundry.uml']\nobjects = ['day.xmi']";
    let fixture =
        format!("//- /ocl.toml\n{settings}\n//- /laundry.uml\n{MODEL}\n//- /day.xmi\n{objects}");
    check_values(
        Fixture::new(&fixture),
        expect![[r#"
            w.load ~> 1
            w.oclInState(Idle) ~> not-evaluated: this cannot be evaluated: a state machine is run only in a script, and only if it has an initial state and calls alone move it
        "#]],
    );
}
