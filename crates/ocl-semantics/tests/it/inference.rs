//! The types of expressions.

use crate::harness::type_of;

const MODEL: &str = "
enum Size { small, large }
abstract class Vessel attributes name : String operations tag() : String = name end
class Ferry < Vessel attributes size : Size end
class Tug < Vessel end
class Port attributes depth : Real end
class Sailor attributes age : Integer end
association Berth between Port[0..1] role home Vessel[*] role vessels end
association Route between Ferry[*] Port[*] role stops ordered end
associationclass Hire between Vessel[0..1] role ship Sailor[*] role crew attributes wage : Real end
association Locker between Port[1] role lockerPort qualifier (number : Integer) Sailor[0..1] role keeper end
association Tow between Tug[0..1] Ferry[0..1] role towed Sailor[0..1] role pilot end
";

/// Each line is `expression => type`. `ferry`, `port` and `sailor` are variables.
#[track_caller]
fn check_types(dialect: &str, cases: &str) {
    for (expression, wanted) in cases.lines().filter_map(|line| line.split_once(" => ")) {
        let bound =
            "let ferry : Ferry = null in let port : Port = null in let sailor : Sailor = null in";
        assert_eq!(
            type_of(MODEL, dialect, &format!("{bound} {expression}")),
            wanted,
            "{}",
            expression.trim()
        );
    }
}

#[test]
fn navigation_follows_multiplicity_and_order() {
    check_types(
        "ocl2",
        "ferry.home => Port
         port.vessels => Set(Vessel)
         ferry.stops => OrderedSet(Port)
         port.ferry => Set(Ferry)
         port.vessels.name => Bag(String)
         ferry.stops.depth => Sequence(Real)
         ferry.stops.vessels.crew.age => Sequence(Integer)
         port.vessels.tag() => Bag(String)
         ferry.home->asSequence() => Sequence(Port)
         ferry.hire => Set(Hire)
         sailor.hire.ship => Vessel
         port.keeper[1] => Sailor
         port.keeper => Set(Sailor)
         ferry.pilot => Set(Sailor)",
    );
}

#[test]
fn library_signatures_are_generic() {
    check_types(
        "ocl2",
        "1 + 2 => Integer
         1 + 2.5 => Real
         4 / 2 => Real
         'a' + 'b' => String
         Set{1}->including(2.5) => Set(Real)
         Set{1}->union(Bag{2}) => Bag(Integer)
         Sequence{1}->union(Sequence{2}) => Sequence(Integer)
         Set{Set{Bag{1}}}->flatten() => Set(Integer)
         Set{1}->collectNested(Set{'a'}) => Bag(Set(String))
         Set{1}->sortedBy(n | n) => OrderedSet(Integer)
         Set{1}->product(Set{'a'}) => Set(Tuple(first : Integer, second : String))
         Set{1}->iterate(n; all : Real = 0 | all + n) => Real
         port.vessels->selectByKind(Ferry) => Set(Ferry)
         Set{port}->closure(vessels.home) => Set(Port)
         Map{1 with 'a'}->at(1) => String
         Map{1 with 'a'}->collect(k with v | v) => Bag(String)
         Sequence{'a'}->collectBy(s with i | i) => Map(String, Integer)
         Tuple{b = 1, a = 'x'} => Tuple(a : String, b : Integer)
         Size.allInstances() => Set(Size)
         ferry.oclLocale => String
         ferry.oclType().name => String",
    );
}

#[test]
fn branches_and_elements_meet_in_their_least_supertype() {
    check_types(
        "ocl2",
        "if true then 1 else 2.5 endif => Real
         if true then ferry else Tug.allInstances()->any(true) endif => Vessel
         if true then null else ferry endif => Ferry
         if true then Set{1} else Bag{2.5} endif => Collection(Real)
         if true then 1 elseif false then 'a' else 2 endif => OclAny
         Set{Tuple{a = 1}, Tuple{a = 2.5}} => Set(Tuple(a : Real))
         Set{1, Set{1}} => Set(OclAny)",
    );
}

#[test]
fn abstract_collections_keep_what_their_kinds_share() {
    check_types(
        "ocl2",
        "let c : OrderedCollection(Port) = ferry.stops in c->first() => Port
         let c : OrderedCollection(Port) = ferry.stops in c.depth => Sequence(Real)
         let c : UniqueCollection(Port) = ferry.stops in c - Set{port} => UniqueCollection(Port)
         let c : UniqueCollection(Port) = ferry.stops in c->first() => unknown-operation
         let c : OrderedCollection(Vessel) = port.vessels in c => type-mismatch
         OrderedCollection{1} => type-mismatch",
    );
}

#[test]
fn use_has_rules_of_its_own() {
    check_types(
        "use",
        "Set{1, Set{1}} => type-mismatch
         Set{Set{Set{1}}}->flatten => Set(Set(Integer))
         port.keeper => Bag(Sailor)
         ferry.home->size => Integer
         ferry->notEmpty => type-mismatch
         ferry.home->forAll(true) => type-mismatch
         ferry.oclAsType(Vessel) => type-mismatch
         port.vessels->select(crew->exists(name = 'x')) => unknown-name
         oclEmpty(Set(Port)) => Set(Port)
         oclUndefined(Real) => Real
         #small => Size
         Tuple{a : 1} => Tuple(a : Integer)
         3000000000 => limit-exceeded
         1.oclIsInvalid() => unknown-operation",
    );
}

#[test]
fn a_mistake_is_reported_once() {
    check_types(
        "ocl2",
        "ferry.hoem.depth + 1 > 2 => unknown-property
         port.vessels->selct(name = 'x')->size() => unknown-operation
         nothing->forAll(x | x.anything) and true => unknown-name
         Set{1, missing}->sum() + 1 => unknown-name",
    );
}

#[test]
fn a_type_cannot_grow_without_bound() {
    let doubling = "let t = Tuple{a = t, b = t} in ".repeat(60);
    assert_eq!(
        type_of("", "ocl2", &format!("let t = 1 in {doubling} t = t"))
            .split(", ")
            .next(),
        Some("limit-exceeded")
    );
}
