//! `inaccessible-property` and `read-only-property`.

use ocl_workspace::Code;

use super::Cases;
use crate::harness::check;

const READ: Cases = Cases {
    code: Code::InaccessibleProperty,
    dialect: "manifesto",
    start: "
class Safe attributes
  public read opened : Integer
  public read protected write code : Integer
  protected read cash : Integer
  private pin : Integer
operations use(n : Integer) end
class Vault < Safe operations seal() end
class Bank attributes safe : Safe safes : Set(Safe) operations audit(n : Integer) end
",
};
const WRITE: Cases = Cases {
    code: Code::ReadOnlyProperty,
    ..READ
};

#[test]
fn reads_are_checked_from_the_class_a_subclass_and_elsewhere() {
    READ.stay_silent(&[
        "context Safe inv: cash > pin",
        "context Vault inv: cash > code",
        "context Bank inv: safe.opened > safe.code",
        "action (s : Safe, b : Bank)::fill() pre: s.cash > 0",
    ]);
    READ.fire(&[
        "context Vault inv: pin > 0",
        "context Bank inv: safe.cash > 0",
        "context Bank inv: safes.cash->sum > 0",
        "context Bank inv: safes->forAll(cash > 0)",
        "context Bank def: rich : Boolean = safe.cash > 0",
        "event fill(s : Safe) pre: s.cash > 0",
    ]);
    assert_eq!(
        READ.message("context Bank inv: safe.cash > 0"),
        "only `Safe` and its subclasses may read `cash`"
    );
}

#[test]
fn changes_are_checked_from_the_class_a_subclass_and_elsewhere() {
    WRITE.stay_silent(&[
        "context Safe::use(n : Integer) post: opened = opened@pre + 1 and cash = cash@pre - n",
        "context Vault::seal() post: code <> code@pre",
        "context Vault::seal() post: opened = opened@pre and opened >= cash@pre",
        "context Bank::audit(n : Integer) post: safe.opened = n",
        "context Bank::audit(n : Integer) post: safe.opened = safe.opened@pre + 0",
        "context Bank::audit(n : Integer) post: safe.opened <> safe.opened@pre implies n > 0",
    ]);
    WRITE.fire(&[
        "context Vault::seal() post: opened = opened@pre + 1",
        "context Vault::seal() post: cash < cash@pre",
        "context Bank::audit(n : Integer) post: safe.code = safe.code@pre + n",
        "context Bank::audit(n : Integer) post: n > 0 implies safe.code <> safe.code@pre",
        "context Bank::audit(n : Integer) post: safes->forAll(opened = opened@pre + 1)",
    ]);
}

#[test]
fn plain_visibility_binds_only_in_the_manifesto() {
    check(
        r#"
        //- /m.puml
        @startuml
        class A {
          -x : Integer
        }
        class B
        B --> "1" A : a
        @enduml
        //- /free.ocl
        import 'm.puml'
        context B inv: a.x > 0
        //- /bound.ocl
        import 'm.puml'
        context B invariant: a.x > 0
        --                     ^ inaccessible-property: only `A` itself may read `x`
        "#,
    );
}
