//! `constant-changed`.

use ocl_workspace::Code;

use super::Cases;
use crate::harness::check;

const POST: Cases = Cases {
    code: Code::ConstantChanged,
    dialect: "manifesto",
    start: "context Vessel invariant: constant tons constant self.name constant afloat constant flag\n constant log constant home constant towed constant weight()\n context Vessel::refit(n : Integer, p : Port) post:",
};

#[test]
fn a_certain_change_is_reported() {
    POST.fire(&[
        "tons = tons@pre + 1",
        "self.tons@pre - 2 = tons",
        "tons - tons@pre = 1",
        "tons > tons@pre",
        "tons >= tons@pre + 1",
        "not (home = home@pre)",
        "n > 0 and name <> name@pre",
        "name = name@pre.concat('!')",
        "afloat = not afloat@pre",
        "afloat xor afloat@pre",
        "afloat@pre and not afloat",
        "flag@pre = Flag::red and flag = Flag::blue",
        "log = log@pre->append('refit')",
        "towed->size = towed@pre->size + 1",
        "towed@pre->excludes(self) and towed = towed@pre->including(self)",
        "towed@pre->isEmpty and towed->notEmpty",
        "towed->exists(v | v.oclIsNew and v.afloat)",
        "home.oclIsNew",
        "p.oclIsNew and home = p",
        "weight() = weight@pre() + 1",
        "let old = tons@pre in tons = old + 1",
        "if n > 0 then tons = tons@pre + 1 else tons < tons@pre endif",
        "p.vessels->exists(v | v.tons <> v.tons@pre)",
        "p.oclIsNew and tons <> tons@pre",
        "not self.oclIsNew and tons <> tons@pre",
    ]);
}

#[test]
fn a_possible_change_is_not() {
    POST.stay_silent(&[
        "tons = tons@pre",
        "tons = 5",
        "tons >= tons@pre",
        "tons = tons@pre + 0",
        "tons = tons@pre + n",
        "tons = tons@pre * 2",
        "tons <> tons",
        "n > 0 implies tons = tons@pre + 1",
        "tons <> tons@pre or n > 0",
        "not (tons <> tons@pre)",
        "if n > 0 then tons = tons@pre + 1 else true endif",
        "towed = towed@pre->including(self)",
        "p.vessels->forAll(v | v.tons = v.tons@pre + 1)",
        "p.vessels->exists(v | v.tons = tons@pre + 1)",
        "port <> port@pre",
        "self.oclIsNew and tons <> tons@pre",
        "self.oclIsNew post: home.oclIsNew",
        "p.vessels->exists(v | v.oclIsNew and v.home.oclIsNew)",
    ]);
}

#[test]
fn a_constant_binds_its_class_and_the_subclasses_in_every_file_that_sees_it() {
    check("
        //- /base.ocl
        class A attributes x : Integer operations f() end class B < A end class C < B operations g() end
        context B invariant: constant x
        //- /main.ocl
        import 'base.ocl'
        context A::f() post: x = x@pre + 1
        context C::g() post: x = x@pre + 1
        --                   ^^^^^^^^^^^^^ constant-changed: `x` is constant in `B`, but this demands a change to it; that may be only for an object that `oclIsNew`
        ");
}

#[test]
fn a_read_only_attribute_is_constant_unless_it_is_derived() {
    check(
        "
        //- /m.puml
        @startuml
        class A {
          x : Integer {readOnly}
          /y : Integer {readOnly}
          f()
        }
        @enduml
        //- /main.ocl
        import 'm.puml'
        context A::f() post: y <> y@pre and x <> x@pre
        --                                  ^^^^^^^^^^ constant-changed
        ",
    );
}
