//! `unreachable-receiver`.

use ocl_workspace::Code;

use super::Cases;

const SENT: Cases = Cases {
    code: Code::UnreachableReceiver,
    dialect: "manifesto",
    start: "context Vessel::refit(n : Integer, p : Port) called:",
};

#[test]
fn a_receiver_must_be_navigated_to() {
    SENT.fire(&[
        "Pilot.allInstances->any(true).hail()",
        "Pilot.allInstances.hail()",
        "Pilot.allInstances->forAll(one | one.hail())",
        "hail(), Port.allInstances->any(true).vessels.hail()",
        "if afloat then hail() else Pilot.allInstances->any(true).hail() endif",
        "let anyone = Pilot.allInstances->any(true) in anyone.hail()",
        "towed->union(Vessel.allInstances).hail()",
    ]);
    SENT.stay_silent(&[
        "hail(), self.pilot.hail()",
        "towed.hail()",
        "towed->forAll(v | v.hail())",
        "p.admit(self)",
        "home.admit(Vessel.allInstances->any(true))",
        "towed->select(v | Pilot.allInstances->exists(age > v.tons)).hail()",
        "if Pilot.allInstances->isEmpty then hail() endif",
        "let first = towed->any(true) in first.oclAsType(Tug).hail()",
    ]);
}
