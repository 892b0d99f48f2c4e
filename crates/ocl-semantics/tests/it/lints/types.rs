//! `unrelated-comparison` and `impossible-cast`.

use ocl_workspace::Code;

use super::Cases;

const COMPARE: Cases = Cases {
    code: Code::UnrelatedComparison,
    dialect: "ocl2",
    start: "context Vessel inv:",
};
const CAST: Cases = Cases {
    code: Code::ImpossibleCast,
    ..COMPARE
};

#[test]
fn types_with_no_common_value_are_reported() {
    COMPARE.fire(&[
        "tons = name",
        "home <> self",
        "flag = Tide::ebb",
        "flag = 'red'",
        "afloat = tons = 0",
        "towed = self",
        "towed = towed->asBag()",
        "towed->includes(home)",
        "towed->excluding(towed)->isEmpty()",
        "towed->includesAll(Set{home})",
        "Tuple{a = 1} = Tuple{b = 1}",
        "oclAsType(Tug) = oclAsType(Ferry)",
    ]);
    COMPARE.stay_silent(&[
        "tons = home.depth",
        "tons <> *",
        "home <> null",
        "towed = Set{}",
        "self = oclAsType(Tug)",
        "let v : Venue = null in self = v",
        "let o : OclAny = 1 in o = self",
        "let c : Collection(Vessel) = towed in c = towed->asBag()",
        "towed->includes(oclAsType(Tug))",
        "oclType() = Tug",
    ]);
}

#[test]
fn a_cast_to_an_unrelated_type_is_reported() {
    CAST.fire(&[
        "oclAsType(Port).depth > 0",
        "tons.oclAsType(String) = name",
        "oclAsType(Tug).oclAsType(Ferry).afloat",
        "home.oclIsKindOf(Vessel)",
        "towed->selectByKind(Pilot)->isEmpty()",
    ]);
    CAST.stay_silent(&[
        "oclAsType(Tug).oclAsType(Vessel).afloat",
        "oclAsType(Venue) <> null",
        "home.depth.oclAsType(Integer) > 0",
        "null.oclAsType(Port) = home",
        "not oclAsType(Tug).oclIsKindOf(Ferry)",
    ]);
}
