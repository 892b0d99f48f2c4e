//! The rarer parts of Complete OCL and OCLinEcore.

use ocl_semantics::diagnostics;
use ocl_workspace::Code;
use ocl_workspace::fixture::Fixture;

use crate::harness;

const MODEL: &str = "
        //- /yard.oclinecore
        package yard = 'urn:yard' {
          enum Rig { sloop; ketch; }
          class Boat {
            static attribute built : Integer;
            attribute name : String[1];
            property tender : Boat;
            property crew : Hand[*] { opposite vessel : Boat[1]; }
            operation launch();
          }
          class Hand { attribute age : Integer[1]; }
          class Rack<T> { operation take() : T; }
          package dock { class Crane; }
        }
        //- /main.ocl
        import cranes : 'yard.oclinecore'::yard::dock";

#[track_caller]
fn check(constraints: &str) {
    harness::check_all(&format!("{MODEL}{constraints}"));
}

#[test]
fn an_opposite_may_be_named_in_place() {
    check(
        "
        context Hand inv: vessel.crew->includes(self)
        context _'urn:yard'::Hand inv: self.vesel <> null
        --                                  ^^^^^ unknown-property
        context cranes::Crane inv: true",
    );
}

#[test]
fn a_static_feature_belongs_to_the_class() {
    check(
        "
        context Boat inv: Boat.built > Rig.allLiterals->size()
        static def: next : Integer = built + 1
        static def: label : String = name
        --                           ^^^^ no-self",
    );
}

#[test]
fn definitions_may_be_generic() {
    check(
        "
        context Boat def: <T> same(value : T) : T = value
        def: <T> either(a : T, b : T) : T = a
        inv: same(name).size() > either(1, 2.5)
        context (T) Rack::take() : T post: result <> null
        package ocl context Collection(T) def: some() : T = self->any(true)
        def: plus(x : T) : Bag(T) = self->asBag()->including(x) endpackage
        context Boat inv: Set{}->plus(1)->sum() < Set{1}->plus(2.5)->sum()
        context Boat inv: crew->some().age > crew->some().name
        --                                                ^^^^ unknown-property",
    );
}

#[test]
fn only_a_class_context_needs_a_constraint() {
    check(
        "
        context Boat::launch() :
        context Boat::name : String
        context Boat
        --      ^^^^ syntax-error",
    );
}

#[test]
fn a_check_of_a_value_against_itself_defines_nothing() {
    check(
        "
        context Boat inv: name = name.trim()
        context Hand inv: age = age + 1
        --                ^^^ recursive-definition",
    );
}

#[test]
fn what_is_given_twice_or_out_of_place() {
    check(
        "
        context Boat def: fits(a : Integer, a : Integer) : Boolean = true
        --                                  ^ duplicate-name
        inv: Hand{age = 1, age = 2} <> null
        --                 ^^^ duplicate-name
        inv: fits(1, ?)
        --           ^ type-mismatch",
    );
}

#[test]
fn keys_and_exceptions_must_exist() {
    harness::check(
        "
        //- /main.oclinecore
        package p { class A { attribute code : String;
        property parts : A[*] { key code, cod; }
        --                                ^^^ unknown-property
        operation <X> g() throws X;
        operation f() throws A, Oops;
        --                      ^^^^ unknown-type
        } }
        ",
    );
}

#[test]
fn the_collection_classes_of_the_library_model_are_collections() {
    harness::check(
        "
        //- /main.oclinecore
        package oclstdlib { class Bag<T>; }
        package p { class A { operation f(all : oclstdlib::Bag<A>) : Set(A) { body: Set{self}->includingAll(all); } } }
        ",
    );
}

#[test]
fn only_an_annotation_converts_implicitly() {
    check(
        "
        context Boat def: hands : Sequence(Hand) = crew
        --                                         ^^^^ type-mismatch",
    );
}

#[test]
fn a_quoted_name_means_the_same_operation() {
    check(
        "
        context Boat inv: self._'oclIsNew'()
        --                     ^^^^^^^^^^^ post-only
        inv: Integer._'allInstances'()->notEmpty()
        --   ^^^^^^^^^^^^^^^^^^^^^^^^^ infinite-instances",
    );
}

#[test]
fn the_container_and_the_contents_are_properties_too() {
    check(
        "
        context Hand inv: oclContainer <> self.oclContainer() and self.oclContents->isEmpty()",
    );
}

#[test]
fn a_closure_over_collections_keeps_them_whole() {
    check(
        "
        context Boat def: shorter(all : Sequence(Hand)) : Set(Sequence(Hand)) =
          Set{all}->closure(some | some->collectNested(hand | some->excluding(hand)))",
    );
}

#[test]
fn a_type_may_be_inspected_but_that_goes_unchecked() {
    check(
        "
        context Boat inv: let own : ocl::Class = self.oclType() in own.name <> ''
        inv: self.oclType().ownedPropertees->isEmpty()
        --                  ^^^^^^^^^^^^^^^ unknown-property
        inv: self.oclIsKindOf(ocl::Klass)
        --                         ^^^^^ unknown-type",
    );

    for condition in [
        "self.oclType().ownedProperties->notEmpty()",
        "Rig.oclIsKindOf(OclEnumeration)",
        "let f : OclLambda = null in f = null",
        "self.oclIsKindOf(ocl::Property)",
    ] {
        let project = Fixture::new(&format!("{MODEL}\n        context Boat inv: {condition}"));
        let found = diagnostics(&project.db, project.files[1]);
        let codes: Vec<Code> = found.iter().map(|it| it.code).collect();
        assert_eq!(codes, [Code::NotChecked], "{condition}");
    }
}
