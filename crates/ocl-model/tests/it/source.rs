//! OCL, USE, OCLinEcore and scripts.

use std::sync::Arc;

use expect_test::expect;
use ocl_syntax::Dialect;

use super::{check, dump::dump};
use ocl_model::{Body, Document, Feature, Format, Recursion, Visibility};

fn read_as(text: &str, format: Format, dialect: Dialect) -> Document {
    Document::read(&text.into(), format, dialect, None)
}

fn dump_use(text: &str) -> String {
    let text = format!("model M {text}");
    dump(&text, &read_as(&text, Format::Use, Dialect::Use))
}

fn bodies(document: &Document) -> Vec<&Body> {
    document
        .units
        .iter()
        .flat_map(|placed| &placed.unit.bodies)
        .map(|placed| &*placed.body)
        .collect()
}

fn problems(texts: &[&str], format: Format, dialect: Dialect) -> String {
    let mut lines = String::new();
    for text in texts {
        let document = read_as(text, format, dialect);
        let own = document.units.iter().flat_map(|placed| {
            placed
                .unit
                .problems
                .iter()
                .map(|problem| problem.clone().map_ranges(|range| range + placed.offset))
        });
        for problem in own.chain(document.problems.iter().cloned()) {
            lines += &format!(
                "{:?} at {:?}: {}\n",
                problem.kind, &text[problem.range], problem.message
            );
        }
    }
    lines
}

#[test]
fn constraints_get_their_package_and_context() {
    let text = r"import z : '..\zoo.ecore' import a::b
        package zoo::park
        context c : Cage inv Small: a def: fee(n : Real) : Real = n
        context Cage::add(a : Animal) pre: b post Done: c body: d
        context z::Cage::size : Integer init: 1 derive: 2
        endpackage
        context Keeper inv: e";
    check(
        text,
        Format::Ocl,
        expect![[r#"
        import Uri ..\zoo.ecore@"'..\\zoo.ecore'" as z
        import Package a::b
        Invariant Small of zoo::park Cage: inv Small: a
        Definition fee of zoo::park Cage.fee(): fee(n : Real) : Real = n
        Precondition of zoo::park Cage.add(): pre: b
        Postcondition Done of zoo::park Cage.add(): post Done: c
        Result of zoo::park Cage.add(): body: d
        Initial of zoo::park z::Cage.size: init: 1
        Derivation of zoo::park z::Cage.size: derive: 2
        Invariant of  Keeper: inv: e
    "#]],
    );
}

#[test]
fn a_def_extends_its_class() {
    let document = read_as(
        "context A def: a = 1 static def: b() : Real = 2",
        Format::Ocl,
        Dialect::Ocl2,
    );
    let [untyped, typed] = &document.units[0].unit.declarations.extensions[..] else {
        panic!()
    };
    assert!(matches!(&untyped.feature, Feature::Property(a) if a.is_derived && a.name.text == "a"));
    assert!(matches!(&typed.feature, Feature::Operation(b) if b.is_static));
    assert_eq!(
        (untyped.untyped_body.is_some(), typed.untyped_body.is_some()),
        (true, false)
    );
}

#[test]
fn use_classes() {
    let text = "enum Diet { meat, plants }
        -- Not about it.

        /** Any
          * animal. */
        abstract class Animal < Thing, Other
        attributes
          age : Integer init = 0 -- In years.
          tags : Set(String) derive = Set{}
        operations
          isOld(limit : Integer) : Boolean = age > limit
          grow() begin end pre: a
        constraints inv Born: b
        statemachines psm Life
          states egg : initial alive [c] transitions egg -> alive { [d] grow() [e] }
        end end
        dataType Point < Place operations Point(x : Real, name : String)(name) end";
    expect![[r#"
        Enum Diet { meat, plants }
        Class Animal < Thing, Other abstract -- "Any\nanimal."
          age : Integer -- "In years."
          tags : Set(String) derived
          isOld(limit : Integer) : Boolean query
          grow()
          Machine Life(Initial egg, Normal alive)
          mentions egg, alive, grow
        Initial of  Animal.age: init = 0
        Derivation of  Animal.tags: derive = Set{}
        Result of  Animal.isOld(): = age > limit
        Statements of  Animal.grow(): begin end
        Precondition of  Animal.grow(): pre: a
        Invariant Born of  Animal: inv Born: b
        StateInvariant of  Animal in alive: [c]
        Guard of  Animal in grow: [d]
        TransitionEffect of  Animal in grow: [e]
        DataType Point < Place
          x : Real
          Point(x : Real, name : String)
    "#]]
    .assert_eq(&dump_use(text));
}

#[test]
fn use_associations() {
    let text = "composition Holds between Cage[0..1] qualifier (slot : Integer) Animal[1, 3..*] ordered end
        association Young between Cage[1] role nest subsets cage Animal[*] role young derived = a end
        associationclass Duty between Keeper[*] Cage[*] attributes hours : Real end";
    expect![[r#"
        association "Holds"
          (cage) : Cage[0..1]
          (animal)[slot : Integer] : Animal[1,3..* ordered] composite
        association "Young"
          nest : Cage[1] subsets cage
          young : Animal[*] derived
        Derivation of  Cage.young: derived = a
        Class Duty
          hours : Real
        association "Duty" by duty
          (keeper) : Keeper[*]
          (cage) : Cage[*]
    "#]]
    .assert_eq(&dump_use(text));
}

#[test]
fn oclinecore() {
    let text = "package zoo : z = 'urn:zoo' { package inner {
        class Cage<T extends Animal> extends Place<T> {
          attribute size : Integer[1] = '3' { id readonly };
          property animals#home : Animal[*] { ordered composes !unique } { key name; }
          static property spare : Cage { derived } { derivation: a; }
          operation fit(all : Animal[*]) : Animal[+] { ordered } { precondition: b; body: c; }
          invariant Small: d;
          invariant Unwritten;
        }
        class Place { interface };
        datatype Count : 'int';
        enum Diet { literal meat = 1; plants; }
      } }";
    check(
        text,
        Format::OclInEcore,
        expect![[r#"
        Class zoo::inner::Cage<T : Animal> < Place<T>
          size : Integer[1] = 3 readonly id
          animals : Animal[* ordered !unique] composite opposite home
          spare : Cage[0..1] static derived implicit [* !unique]
          fit(all : Set(Animal)) : OrderedSet(Animal)
          mentions Animal::name
        Interface zoo::inner::Place
        Alias(Integer) zoo::inner::Count
        Enum zoo::inner::Diet { meat, plants }
        Derivation of zoo::inner Cage.spare: derivation: a;
        Precondition of zoo::inner Cage.fit(): precondition: b;
        Result of zoo::inner Cage.fit(): body: c;
        Invariant Small of zoo::inner Cage: invariant Small: d;
    "#]],
    );
}

#[test]
fn the_manifestos_modifiers() {
    let text = "class A attributes public read protected write a : T public read b : T end
        context A executable invariant: a loose invariant: b invariant: c";
    let document = read_as(text, Format::Ocl, Dialect::Manifesto);
    let properties = &document.units[0].unit.declarations.classes[0].properties;
    let writers: Vec<Visibility> = properties
        .iter()
        .map(|property| property.access.write)
        .collect();
    assert_eq!(writers, [Visibility::Protected, Visibility::Private]);
    let marks: Vec<_> = bodies(&document)
        .iter()
        .map(|body| body.recursion)
        .collect();
    assert_eq!(
        marks,
        [Some(Recursion::Minimal), Some(Recursion::Loose), None]
    );
}

#[test]
fn an_allow_comment_covers_what_it_stands_above() {
    let text = "-- ocl: allow(a, b)\ncontext A\ninv: x\n-- ocl: allow(c)\ninv: y\ncontext B inv: z";
    let document = read_as(text, Format::Ocl, Dialect::Ocl2);
    let allowed: Vec<String> = bodies(&document)
        .iter()
        .map(|body| body.allowed.join(" "))
        .collect();
    assert_eq!(allowed, ["a b", "a b c", ""]);
}

#[test]
fn a_syntax_error_breaks_only_the_bodies_that_it_may_have_changed() {
    let text = "context A inv: a + inv: b != c inv: d e inv: f\ncontext B::g( pre: h\n// i\nContext C inv: j";
    let document = read_as(text, Format::Ocl, Dialect::Ocl2);
    let broken: Vec<bool> = bodies(&document)
        .iter()
        .map(|body| body.broken_at.is_some())
        .collect();
    assert_eq!(broken, [true, false, true, false, true, false]);
}

#[test]
fn misplaced_constraints_and_packages() {
    let texts = [
        "context A pre: a",
        "context A::f() inv: a",
        "context A derive: a",
        "inv: a",
        "package a",
        "package a package b endpackage",
        "endpackage",
    ];
    expect![[r#"
        Misplaced at "pre": `pre` belongs under an operation's context, `context Class::operation(...)`
        Misplaced at "inv": `inv` belongs under a class's context, `context Class`
        Misplaced at "derive": `derive` belongs under a property's context, `context Class::property : Type`
        Syntax at "inv": a constraint needs `context` and a class before it
        Syntax at "package a": this package has no `endpackage`
        Syntax at "package a": this package has no `endpackage`
        Syntax at "endpackage": this `endpackage` has no `package`
    "#]]
    .assert_eq(&problems(&texts, Format::Ocl, Dialect::Ocl2));
}

#[test]
fn declarations_that_contradict_themselves() {
    let texts = [
        "class A end",
        "model M enum E {}",
        "model M class A operations f() = 1 A() end",
        "model M dataType D operations D(a : T)(b) end",
        "model M composition C between A[2..1] B[1] D[1] end",
    ];
    expect![[r#"
        Syntax at "class": a USE file starts with `model` and a name
        InvalidModel at "enum E {}": an enumeration needs at least one literal
        InvalidModel at "f": an operation that an expression defines needs a result type
        InvalidModel at "A": only a data type has a constructor, an operation named like itself
        InvalidModel at "b": `b` is not one of this constructor's parameters
        InvalidModel at "[2..1]": this multiplicity's lower bound is above its upper bound
    "#]]
    .assert_eq(&problems(&texts, Format::Use, Dialect::Use));
}

#[test]
fn a_script_is_one_body() {
    let document = read_as(
        "!create a : A\ncheck\n!a.b := \n!destroy a",
        Format::Script,
        Dialect::Use,
    );
    assert_eq!((document.units.len(), bodies(&document).len()), (1, 1));
    assert_eq!(document.units[0].unit.problems.len(), 1);
}

#[test]
fn reading_again_equals_reading_afresh_and_shares_the_units_that_stay() {
    let first = "package a\ncontext First inv: a > 0\ncontext Second inv: b > 0\ncontext Third inv: c > 0\nendpackage";
    let before = read_as(first, Format::Ocl, Dialect::Ocl2);
    for (old, new, is_third_shared) in [
        ("a > 0", "a >= 10", true),
        ("package a", "package b", false),
    ] {
        let text = first.replace(old, new);
        let after = Document::read(
            &text.as_str().into(),
            Format::Ocl,
            Dialect::Ocl2,
            Some(&before),
        );
        assert_eq!(after, read_as(&text, Format::Ocl, Dialect::Ocl2));
        assert_eq!(
            Arc::ptr_eq(&after.units[3].unit, &before.units[3].unit),
            is_third_shared
        );
    }
}
