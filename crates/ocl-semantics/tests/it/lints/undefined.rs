//! `possibly-undefined`.

use ocl_semantics::{file_bodies, may_be_undefined, scope, typed};
use ocl_workspace::Code;
use ocl_workspace::fixture::Fixture;

use super::Cases;

const INV: Cases = Cases {
    code: Code::PossiblyUndefined,
    dialect: "ocl2",
    start: "context Vessel inv:",
};

#[test]
fn an_unguarded_navigation_is_reported_once_in_every_dialect() {
    for dialect in ["ocl2", "use", "manifesto"] {
        let cases = Cases { dialect, ..INV };

        cases.fire(&[
            "port.depth > 1",
            "self.port.depth > 1 and port.depth < 9",
            "port = null implies port.depth > 1",
            "port <> null or port.depth > 1",
            "port <> null xor port.depth > 1",
            "pilot <> null implies port.depth > 1",
            "(port <> null or afloat) implies port.depth > 1",
            "(port <> null implies afloat) and port.depth > 1",
            "if port <> null then true else port.depth > 1 endif",
            "port->size() <= 1 implies port.depth > 1",
            "let p = port in p.depth > 1",
            "let d = port.depth in (port <> null implies d > 1) and d < 9",
            "port.oclAsType(Port).depth > 1",
            "pilot <> null implies pilot.vessel.weight() > 1",
            "towed->forAll(v | v.port.depth > 1)",
            "towed->forAll(a, b | a.port <> null implies b.port.depth > 1)",
            "towed->reject(port <> null)->forAll(port.depth > 1)",
            "towed->exists(port <> null) implies towed->forAll(port.depth > 1)",
            "towed.port.depth->sum() > 1",
            "towed.port->select(depth > 1)->forAll(p | p.depth < 9)",
            "towed.port->forAll(p | p.depth > 1)",
            "(if afloat then port else home endif).depth > 1",
        ]);
    }
}

#[test]
fn guards_are_followed_in_every_dialect() {
    for dialect in ["ocl2", "use", "manifesto"] {
        let cases = Cases { dialect, ..INV };

        cases.stay_silent(&[
            "home.depth > 1",
            "port = home",
            "port <> null implies port.depth > 1",
            "null <> self.port and port.depth > 1",
            "port.depth > 1 and port <> null",
            "port.depth > 1 or port->isEmpty()",
            "port.depth > 1 implies port = null",
            "not port.oclIsUndefined() implies port.depth > 1",
            "port.oclIsUndefined() = false implies port.depth > 1",
            "port->notEmpty() and afloat and tons > 1 implies port.depth > 1",
            "port->size() = 1 implies port.depth > 1",
            "0 < port->size() implies port.depth > 1",
            "port->size() = 0 or port.depth > 1",
            "port.oclIsKindOf(Port) implies port.oclAsType(Port).depth > 1",
            "not (port = null or pilot = null) implies port.depth > pilot.age",
            "port = home implies port.depth > 1",
            "if port = null then true else port.depth > 1 endif",
            "(if port = null then false else afloat endif) implies port.depth > 1",
            "(if port <> null then port else home endif).depth > 1",
            "let p = port in port <> null implies p.depth > 1",
            "let p = port in p <> null implies port.depth > 1",
            "let moored = port <> null in moored implies port.depth > 1",
            "let d = port.depth in port <> null implies d > 1",
            "port.depth.oclIsUndefined()",
            "not pilot.vessel.oclIsUndefined() implies pilot.vessel.tons > pilot.age",
            "towed->select(v | v.port <> null)->forAll(w | w.port.depth > 1)",
            "towed->reject(port = null)->select(afloat)->asSequence()->collect(port.depth)->sum() > 1",
            "let moored = towed->select(port <> null) in moored.port.depth->sum() > 1",
            "towed->any(port <> null).port.depth > 1",
            "towed->forAll(port <> null) implies towed->forAll(v | v.port.depth > 1)",
            "towed->exists(port = null) or towed.port.depth->sum() > 1",
            "towed.port->excluding(null).depth->sum() > 1",
            "towed.port->select(p | p <> null).depth->sum() > 1",
            "towed->any(v | v.afloat).port <> null implies towed->any(v | v.afloat).port.depth > 1",
        ]);
    }
}

#[test]
fn each_dialect_has_guards_of_its_own() {
    INV.stay_silent(&[
        "port?.depth <> 1",
        "towed.port?.depth->sum() > 1",
        "port->forAll(p | port.depth > 1)",
        "port->exists(depth > 1) implies port.depth < 9",
    ]);
    INV.fire(&["pilot.vessel <> null", "pilot?.vessel.tons > 1"]);
    Cases {
        dialect: "use",
        ..INV
    }
    .stay_silent(&[
        "port.isDefined implies port.depth > 1",
        "port.isUndefined() or port.depth > 1",
        "port <> Undefined implies port.depth > 1",
        "port <> oclUndefined(Port) implies port.depth > 1",
        "pilot.vessel <> null implies pilot.age > 1",
    ]);
    Cases {
        dialect: "manifesto",
        ..INV
    }
    .stay_silent(&[
        "port->notEmpty; port.depth > 1",
        "let deep(n : Integer) : Boolean = port.depth > n in port->notEmpty implies deep(1)",
    ]);
}

#[test]
fn a_precondition_guards_the_state_before() {
    let cases = Cases {
        start: "context Vessel::refit(n : Integer, p : Port)",
        ..INV
    };
    cases.stay_silent(&[
        "pre: port <> null pre: port.depth > n",
        "pre: port->notEmpty() post: port@pre.depth > n",
    ]);
    cases.fire(&[
        "pre: port <> null post: port.depth > n",
        "pre: pilot <> null pre: port.depth > n",
        "post: port <> null implies port@pre.depth > n",
    ]);
}

#[test]
fn the_fixes_add_a_guard() {
    assert_eq!(
        INV.message("self.port.depth > 1"),
        "`self.port` may be undefined here; guard the navigation with `self.port <> null`"
    );
    INV.fix(
        "port.depth > 1",
        &[
            "port <> null implies port.depth > 1",
            "port <> null and port.depth > 1",
        ],
    );
    INV.fix(
        "port.depth > 1 implies afloat",
        &[
            "(port <> null and port.depth > 1) implies afloat",
            "(port <> null implies port.depth > 1) implies afloat",
        ],
    );
    INV.fix(
        "towed.port.depth->sum() > 1",
        &["towed.port->excluding(null).depth->sum() > 1"],
    );
}

#[test]
fn a_value_is_in_doubt_only_outside_its_guard() {
    let project = Fixture::new(
        "class A attributes n : Integer end association R between A[*] role a A[0..1] role b end
context A inv: b.n > 0 or (if b = null then n else b.n endif) > 0",
    );
    let (db, file) = (&project.db, project.files[0]);
    let body = file_bodies(db, file).next().unwrap();
    let (typed, text) = (typed(db, body.id), ocl_workspace::text(db, file));
    let doubtful = typed
        .expression_ids()
        .filter(|&id| may_be_undefined(scope(db, file), typed, id));
    let shown: Vec<&str> = doubtful
        .map(|id| &text[body.range_to_file(typed[id].range)])
        .collect();
    assert_eq!(shown, ["b", "b.n", "b"]);
}

#[test]
fn every_subset_keeps_what_a_selection_proved() {
    for subset in [
        "subOrderedSet(1, 2)",
        "excludingAll(jars)",
        "reverse()",
        "sortedBy(1)",
    ] {
        crate::harness::check_all(&format!(
            "
        //- /main.ocl
        class Rack end  class Jar end  class Lid attributes width : Integer end
        association Holds between Rack[1] Jar[*] role jars ordered end
        association Closes between Jar[1] Lid[0..1] role lid end
        context Rack inv: jars->select(lid <> null)->{subset}->forAll(lid.width > 0)
        inv: jars->{subset}->forAll(
          lid.width > 0)
        --^^^ possibly-undefined"
        ));
    }
}
