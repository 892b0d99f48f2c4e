//! What can be wrong with a model itself, and what only looks wrong.

use crate::harness::{check, check_code};

#[test]
fn names_must_be_distinct() {
    check(
        "
        //- /main.use
        model M
        enum Tide { high, low, high }
        --                     ^^^^ duplicate-name
        class Quay attributes length : Real length : Real end
        --                                  ^^^^^^ duplicate-name
        class Pier < Quay attributes length : Real operations a() a(n : Integer) end
        --                           ^^^^^^ duplicate-name
        --                                                        ^ duplicate-name
        class Tide end
        --    ^^^^ duplicate-name
        ",
    );
}

#[test]
fn a_cycle_is_reported_once() {
    check(
        "
        class A < C end
        --    ^ inheritance-cycle: `A` inherits from itself, through `B`
        class B < A end
        class C < B attributes n : Integer end
        class D < C end
        context D inv: n > 0
        ",
    );
}

#[test]
fn roles_clash_unless_one_redefines_the_other() {
    check(
        "
        //- /main.use
        model M
        class Hull end class Keel end
        class Raft < Hull end class Log < Keel end class Punt < Hull end
        association A between Hull[1] Keel[*] role parts end
        association B between Raft[1] Log[*] role parts redefines parts end
        association C between Punt[1] Log[*] role parts end
        --                                        ^^^^^ duplicate-name
        association D between Raft[1] role owner Log[*] role logs subsets prts end
        --                                                                ^^^^ unknown-property
        ",
    );
}

#[test]
fn supertypes_must_agree() {
    check(
        "
        //- /main.use
        model M
        class A attributes size : Integer end
        class B attributes size : String end
        class C < A, B end
        --    ^ invalid-model: `C` inherits two attributes `size` of different types
        dataType D < A end
        --       ^ invalid-model
        ",
    );
}

#[test]
fn a_use_import_brings_only_what_it_lists() {
    check(
        r#"
        //- /units.use
        model Units
        dataType Length operations Length(metres : Real) end
        enum Flag { red }
        //- /main.use
        import { Length, Mass } from "units.use"
        --               ^^^^ unresolved-import
        model M
        class Quay attributes length : Length flag : Flag
        --                                           ^^^^ unknown-type
        constraints inv: length.metres > Length(1.5).metres
        end
        "#,
    );
}

#[test]
fn transitions_name_states_and_operations_of_their_class() {
    check(
        "
        //- /main.use
        model M
        class Lock attributes level : Integer operations fill(by : Integer)
        statemachines psm Cycle
          states start : initial low [level = 0] high
          transitions
            start -> low { create }
            low -> high { [by > 0] fill() [level = level@pre + by] }
            high -> lo { drain() }
        --          ^^ unknown-state
        --               ^^^^^ unknown-operation
          end
        end
        ",
    );
}

#[test]
fn ecore_generics_maps_and_implicit_opposites_have_types() {
    check(
        "
        //- /main.oclinecore
        package dock : d = 'urn:dock' {
          class Crate<T> { property content : T; }
          class Fish { attribute weight : Integer; invariant: Hold.oclIsUndefined() or Hold.crate.content.weight > 0; }
          class Cooler extends Crate<Fish> { invariant: content.weight > 0; }
          class Entry : 'java.util.Map$Entry' { attribute key : String; attribute value : Integer; }
          class Hold {
            property fish : Fish[*] { composes };
            property crate : Crate<Fish>;
            property counts : Entry[*] { composes };
            invariant: counts->at('cod');
        --             ^^^^^^^^^^^^^^^^^ type-mismatch: an invariant must be `Boolean`, but this is `Integer`
          }
        }
        ",
    );
}

#[test]
fn a_huge_inheritance_chain_meets_a_limit() {
    let limit = ocl_semantics::MAX_ANCESTORS + 1;
    let mut model = String::from("class C0 end\n");
    for index in 1..limit + 50 {
        model += &format!("class C{index} < C{} end\n", index - 1);
        model += if index == limit {
            "--    ^^^^ limit-exceeded\n"
        } else {
            ""
        };
    }
    check_code(ocl_workspace::Code::LimitExceeded, &model);
}

#[test]
fn a_specialization_keeps_to_the_general_types() {
    check(
        "
        //- /main.use
        model M
        class Hull operations mass(wet : Boolean) : Real = 1 size() : Integer = 1 end
        class Raft < Hull operations mass(wet : Boolean) : Integer = 1 size() : String = '' end
        --                                                             ^^^^ invalid-model
        class Keel end
        association A between Hull[1] Keel[*] role parts end
        association B between Raft[1] Raft[*] role towed subsets parts end
        --                                         ^^^^^ invalid-model
        class Cargo attributes from : String end
        --                     ^^^^ invalid-model: USE reserves the word `from`; choose another name
        ",
    );
}

#[test]
fn a_map_is_also_the_collection_of_its_entries() {
    check(
        "
        //- /main.oclinecore
        package dock : d = 'urn:dock' {
          class Entry : 'java.util.Map$Entry' { attribute key : String; attribute value : Integer; }
          class Hold {
            property counts : Entry[*] { composes };
            invariant: counts->forAll(entry | entry.value > entry.key.size());
            invariant: counts.value->sum() = counts->values()->sum();
            invariant: counts->forAll(key with value | value > key.size());
          }
        }
        ",
    );
}

#[test]
fn a_uml_package_import_decides_between_classes_of_one_name() {
    check(
        r#"
        //- /model.uml
        <uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="m">
          <packagedElement xmi:type="uml:Package" xmi:id="land" name="land">
            <packagedElement xmi:type="uml:Class" xmi:id="a" name="Crane"/>
          </packagedElement>
          <packagedElement xmi:type="uml:Package" xmi:id="sea" name="sea">
            <packagedElement xmi:type="uml:Class" xmi:id="b" name="Crane"/>
          </packagedElement>
          <packagedElement xmi:type="uml:Package" xmi:id="port" name="port">
            <packageImport xmi:id="i" importedPackage="sea"/>
          </packagedElement>
        </uml:Model>
        //- /main.ocl
        import 'model.uml'
        package port
        context Crane inv: self
        --                 ^^^^ type-mismatch: an invariant must be `Boolean`, but this is `sea::Crane`
        endpackage
        "#,
    );
}
