//! `all-instances`.

use ocl_workspace::Code;

use super::Cases;

const ALL: Cases = Cases {
    code: Code::AllInstances,
    dialect: "ocl2",
    start: "context",
};

#[test]
fn only_a_class_is_reported() {
    ALL.fire(&["Pilot inv: Pilot.allInstances()->isUnique(age)"]);
    ALL.stay_silent(&[
        "Port inv: Flag.allInstances()->size() = 2",
        "Port inv: Boolean.allInstances()->size() = 2",
    ]);
}

#[test]
fn a_navigation_is_suggested() {
    ALL.fix(
        "Port inv: Vessel.allInstances()->notEmpty()",
        &["Port inv: self.vessels->notEmpty()"],
    );
    ALL.fix(
        "v : Vessel inv: Vessel.allInstances()->isUnique(name)",
        &["v : Vessel inv: v.home.vessels->isUnique(name)"],
    );
    assert!(
        ALL.message("Venue inv: Port.allInstances()->notEmpty()")
            .ends_with("an object that holds them")
    );
}

#[test]
fn creation_is_told_to_use_ocl_is_new() {
    let case = "Vessel::clone() : Vessel post: Vessel.allInstances@pre()->excludes(result)";
    assert!(ALL.message(case).ends_with("use `oclIsNew`"));
}
