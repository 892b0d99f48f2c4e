//! `-- ocl: allow(...)`.

use ocl_semantics::diagnostics;
use ocl_workspace::Severity;
use ocl_workspace::fixture::Fixture;

use ocl_workspace::Code;

use super::Cases;
use crate::harness::{check, check_fix};

#[test]
fn a_comment_silences_each_lint() {
    let start = "class Safe attributes public read n : Integer private pin : Integer end
context Vessel invariant a: constant tons\n";
    for (code, constraint) in [
        (Code::AllInstances, "inv: Port.allInstances->isEmpty"),
        (
            Code::ImpliesChain,
            "inv: afloat implies afloat implies afloat",
        ),
        (Code::MixedAndOr, "inv: afloat or afloat and afloat"),
        (Code::PossiblyUndefined, "inv: port.depth > 0"),
        (
            Code::PossiblyUndefined,
            "context Vessel::hail() pre: port.depth > 0",
        ),
        (Code::RecursiveDefinition, "inv: tons = tons * tons"),
        (
            Code::InaccessibleProperty,
            "event open(s : Safe) pre: s.pin > 0",
        ),
        (
            Code::ReadOnlyProperty,
            "event open(s : Safe) post: s.n <> s.n@pre",
        ),
        (
            Code::ConstantChanged,
            "context Vessel::hail() post: tons <> tons@pre",
        ),
        (
            Code::UnreachableReceiver,
            "context Port action: on true do Pilot.allInstances.hail()",
        ),
        (Code::UnusedVariable, "inv: let a = 1 in true"),
        (
            Code::ShadowedVariable,
            "inv: let a = 1 in let a = 2 in true",
        ),
        (Code::DuplicateConstraint, "inv a: true"),
        (Code::UnrelatedComparison, "inv: tons = name"),
        (Code::ImpossibleCast, "inv: oclAsType(Port) = home"),
    ] {
        let cases = Cases {
            code,
            dialect: "manifesto",
            start,
        };
        cases.fire(&[constraint]);
        cases.stay_silent(&[&format!("-- ocl: allow({})\n{constraint}", code.name())]);
    }
}

#[test]
fn an_unknown_code_is_reported() {
    check("
        class A end
        -- ocl: allow(unused-variable, all-instance)
        --                             ^^^^^^^^^^^^ unknown-code: no diagnostic has the code `all-instance`; did you mean `all-instances`?
        context A
        inv: true
        -- ocl: allow(everything)
        --            ^^^^^^^^^^ unknown-code: no diagnostic has the code `everything`, so this silences nothing
        inv: true
        ");
    check_fix(
        Code::UnknownCode,
        "class A end\n-- ocl: allow(no-slef)\ncontext A inv: true",
        "allow(no-self)",
    );
}

#[test]
fn lint_levels_apply_to_diagnostics() {
    let mut fixture = Fixture::new("context A inv: true");
    let levels = |it: &Fixture| {
        Vec::from_iter(
            diagnostics(&it.db, it.files[0])
                .iter()
                .map(|it| it.severity),
        )
    };
    assert_eq!(levels(&fixture), [Severity::Error]);
    fixture.write("/ocl.toml", Some("lints.no-model = 'info'"));
    assert_eq!(levels(&fixture), [Severity::Info]);
    fixture.write("/ocl.toml", Some("lints.no-model = 'allow'"));
    assert_eq!(levels(&fixture), []);
}

#[test]
fn a_lone_carriage_return_ends_the_line_before_a_comment() {
    let text = "class Jar end\rcontext Jar\rinv: true\r-- ocl: allow(all-instances)\rinv: Jar.allInstances()->notEmpty()";
    let project = ocl_workspace::fixture::Fixture::new(&format!("//- /main.ocl\n{text}"));
    assert_eq!(
        ocl_semantics::diagnostics(&project.db, project.files[0]),
        []
    );
}
