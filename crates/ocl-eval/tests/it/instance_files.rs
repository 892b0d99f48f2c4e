//! EMF instance files.

use expect_test::expect;
use ocl_workspace::fixture::{Fixture, trim_indent};

use crate::{check, check_values};

const MODEL: &str = "
    //- /ocl.toml
    objects = ['town.xmi']
    //- /trams.oclinecore
    import ecore : 'http://www.eclipse.org/emf/2002/Ecore';
    package trams : t = 'urn:trams' {
      enum Gauge { literal narrow; literal wide : 'W'; }
      class Network { property stops#network : Stop[*] { ordered composes }; property lines : Line[*] { ordered composes }; }
      class Stop {
        attribute name : String[1];
        attribute shelters : ecore::EInt[1];
        attribute rank : Integer[?];
        attribute riders : Count[?];
        attribute zones : Integer[*] { ordered !unique };
        attribute sign : String[?] { initial: name.toUpperCase(); }
        property network#stops : Network[?];
      }
      class Depot extends Stop;
      datatype Count : 'java.lang.Long';
      class Line { attribute code : String[?] { id }; attribute gauge : Gauge[1]; property calls : Stop[*] { ordered }; property twin : Line[?]; }
    }
    //- /town.xmi
    <t:Network xmi:version='2.0' xmlns:xmi='http://www.omg.org/XMI' xmlns:t='urn:trams'
         xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'>
";

fn town(contents: &str, rest: &str) -> String {
    format!(
        "{}{}</t:Network>\n{rest}",
        trim_indent(MODEL),
        trim_indent(contents)
    )
}

#[test]
fn elements_become_objects_with_opposites_and_defaults() {
    let fixture = town(
        "
        <stops name='quay' shelters='2' zones='1 1 2'/>
        <stops xsi:type='t:Depot' name='old yard'><zones>3</zones></stops>
        <lines code='red' gauge='W' calls='//@stops.1 //@stops.0' twin='blue'/>
        <lines code='blue'><calls href='#//@stops.0'/></lines>
    ",
        "",
    );
    check_values(
        Fixture::new(&fixture),
        expect![[r#"
            red.calls ~> OrderedSet{Depot1, quay}
            Sequence{red.gauge, blue.gauge, red.twin} ~> Sequence{Gauge::wide, Gauge::narrow, blue}
            Sequence{quay.shelters, Depot1.shelters, quay.rank, quay.sign} ~> Sequence{2, 0, null, 'QUAY'}
            quay.riders ~> null
            Depot1.oclType().qualifiedName ~> 'trams::Depot'
            red.calls.zones ~> Sequence{3, 1, 1, 2}
            quay.Line ~> Bag{blue, red}
            Sequence{quay.network, red.oclContainer()} ~> Sequence{Network1, Network1}
            Network1.oclContents() ~> Set{Depot1, blue, quay, red}
        "#]],
    );
}

#[test]
fn what_does_not_fit_the_model_is_reported_where_it_stands() {
    check(
        &town(
            "
        <stops shelters='many' colour='red'/>
        <stops xsi:type='t:Halt' name='x'/>
        <lines calls='//@stops.7 //@lines.0 far.xmi#//@stops.0'/>
    ",
            "//- /main.ocl\nimport 'trams.oclinecore'\ncontext Line inv Calls: calls->notEmpty()",
        ),
        expect![[r#"
            Calls: not evaluated: the snapshot's Line1.calls could not be read in full
            main.ocl [Calls] not-evaluated: invariant `Calls` cannot be evaluated: the snapshot's `Line1.calls` could not be read in full
            town.xmi [stops] multiplicity-violated: `Stop1` has no value for `name`, whose multiplicity is `1`
            town.xmi [many] invalid-snapshot: `shelters` takes a value of `Integer`, and `many` is none
            town.xmi [colour] unknown-property: `Stop` has no property `colour`
            town.xmi [Halt] unknown-type: the model has no class `Halt`
            town.xmi [//@stops.7 //@lines.0 far.xmi#//@stops.0] invalid-snapshot: there is no object at `//@stops.7`
            town.xmi [//@stops.7 //@lines.0 far.xmi#//@stops.0] invalid-snapshot: `calls` takes a `Stop`, not a `Line`
            town.xmi [//@stops.7 //@lines.0 far.xmi#//@stops.0] not-evaluated: found no instance file of this model at `far.xmi`, so what needs the references to it is not evaluated
        "#]],
    );
}

#[test]
fn a_reference_brings_in_the_objects_of_another_file() {
    let coast = "//- /far/coast.xmi
        <t:Network xmlns:t='urn:trams'>
          <stops name='pier' shelters='x'/><lines code='sea' twin='../town.xmi#red'/>
        </t:Network>";
    let fixture = town(
        "<lines code='red'><calls href='far/coast.xmi#//@stops.0'/></lines>",
        coast,
    );
    check_values(
        Fixture::new(&fixture),
        expect![[r#"
            red.calls.network.lines.twin ~> Sequence{red}
        "#]],
    );
    check(
        &format!(
            "{fixture}\n//- /main.ocl\nimport 'trams.oclinecore'\ncontext Stop inv Named: name <> ''"
        ),
        expect![[r#"
            Named: holds for 1 object
            town.xmi [far/coast.xmi#//@stops.0] invalid-snapshot: in `coast.xmi`: `shelters` takes a value of `Integer`, and `x` is none
        "#]],
    );
}
