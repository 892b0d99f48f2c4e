//! `unused-variable`, `shadowed-variable` and `duplicate-constraint`.

use ocl_workspace::Code;

use super::Cases;
use crate::harness::check;

const UNUSED: Cases = Cases {
    code: Code::UnusedVariable,
    dialect: "manifesto",
    start: "context Vessel::refit(n : Integer, p : Port) pre:",
};
const SHADOWED: Cases = Cases {
    code: Code::ShadowedVariable,
    ..UNUSED
};
const TWICE: Cases = Cases {
    code: Code::DuplicateConstraint,
    dialect: "ocl2",
    start: "context Vessel",
};

#[test]
fn a_variable_that_nothing_reads_is_reported() {
    UNUSED.fire(&[
        "let a = 1 in afloat",
        "let f(x : Integer) : Integer = x in afloat",
        "towed->collect(v | tons)->notEmpty()",
        "towed->forAll(v, w | v.afloat)",
    ]);
    UNUSED.stay_silent(&[
        "afloat",
        "let _a = 1 in afloat",
        "let f(x : Integer) : Integer = 1 in f(n) > 0",
        "towed->forAll(afloat)",
        "towed->collect(v | 1)->sum > 0",
        "towed->iterate(v; sum : Integer = 0 | sum + 1) > 0",
    ]);
}

#[test]
fn a_variable_that_hides_another_is_reported() {
    SHADOWED.fire(&[
        "let n = 1 in n > 0",
        "let a = 1 in let a = 2 in a > 0",
        "towed->forAll(v | v.towed->exists(v | v.afloat))",
    ]);
    SHADOWED.stay_silent(&[
        "towed->select(v | v.afloat)->forAll(v | v.tons > 0)",
        "let v = towed->any(v | v.afloat) in v.afloat",
        "(let a = 1 in a) = (let a = 2 in a)",
        "let tons = 1 in tons > 0",
    ]);
}

#[test]
fn a_name_is_used_once_in_a_context() {
    TWICE.fire(&[
        "inv a: true inv a: false",
        "inv a: true context Port inv b: true context Vessel inv a: false",
        "::hail() pre a: true pre a: false",
    ]);
    TWICE.stay_silent(&[
        "inv: true inv: false",
        "inv a: true context Port inv a: false",
        "inv a: true context Tug inv a: false",
        "::hail() pre a: true post a: false",
        "::hail() pre a: true context Vessel::clone() : Vessel pre a: true",
    ]);
}

#[test]
fn no_lint_follows_from_an_error() {
    check(
        "
        class A attributes n : Integer end
        context A inv: let k = 1 in kk = 'x'
        --                          ^^ unknown-name
        context A inv: n.oclAsType(Strin) = self
        --                         ^^^^^ unknown-type
        context A inv: let k = 1 in true
        --                 ^ unused-variable
        ",
    );
}
