use expect_test::expect;
use ocl_find::{Configuration, Request};

use crate::{ask, check, render};

const MODEL: &str = "
enum Rig { sloop, ketch }
class Harbour attributes name : String end
class Boat attributes rig : Rig crew : Integer draught : Real end
association Moors between Harbour[0..1] Boat[*] end
constraints
context Boat inv Manned: crew >= 3
";

fn configured(text: &str, section: Option<&str>) -> Request {
    let configuration = Configuration {
        name: "m.properties".to_owned(),
        text: text.to_owned(),
        section: section.map(str::to_owned),
    };
    Request {
        configuration: Some(configuration),
        ..Request::default()
    }
}

#[test]
fn the_defaults_are_one_object_and_one_link() {
    check(
        MODEL,
        configured("", None),
        expect![[r#"
        !create harbour1 : Harbour
        !harbour1.name := 'name1'
        !create boat1 : Boat
        !boat1.rig := Rig::sloop
        !boat1.crew := 3
        !boat1.draught := 1.0

        !insert (harbour1, boat1) into Moors
    "#]],
    );
}

#[test]
fn names_values_and_links_are_kept() {
    let text = "[first]\nBoat_min = 9\n/* the one\nthat counts */\n[second]\r\n# boats
        Boat = Set{tern, gull} -- two of them
        Boat_min : 2
        Boat_min = 5
        Boat_max = 2
        Boat_rig = Set{ketch}
        Boat_Manned = negate
        gull_crew = 4
        Harbour_name = Set{'Ness, east'}
        Moors = Set{(harbour1,gull)}
        Integer_min = 2
        Real_min = 3
        Real_max = 4";
    check(
        MODEL,
        configured(text, Some("second")),
        expect![[r#"
        -- Boat::Manned fails for tern.
        !create harbour1 : Harbour
        !harbour1.name := 'Ness, east'
        !create tern : Boat
        !tern.rig := Rig::ketch
        !tern.crew := 2
        !tern.draught := 3.5
        !create gull : Boat
        !gull.rig := Rig::ketch
        !gull.crew := 4
        !gull.draught := 3.5

        !insert (harbour1, gull) into Moors
    "#]],
    );
}

#[test]
fn a_configured_range_is_not_widened() {
    check(
        MODEL,
        configured("Integer_max = 2", None),
        expect![[r#"
            invariant `Boat::Manned` must hold
            there must be 1 object of `Boat`
            none: no objects satisfy all of this, with any number of objects, Integers from -10 to 2, no overflow
        "#]],
    );
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let files = [
        "\nBoat_min = two",
        "Boat_rig = Set{yawl}",
        "Boat = tern",
        "Moors = Set{(ness,tern)}",
        "Boat_Manned = off",
        "nonsense",
    ];
    let mut refusals: String = files
        .map(|text| render(ask(MODEL, configured(text, None))))
        .concat();
    refusals += &render(ask(MODEL, configured("[a]\n[b]", Some("c"))));
    expect![[r#"
        refused: m.properties:2: `Boat_min` must be a whole number, but is `two`
        refused: m.properties:1: `Boat_rig` must be a set of values of Rig, but is `Set{yawl}`
        refused: m.properties:1: `Boat` must be a set, written `Set{...}`, but is `tern`
        refused: m.properties:1: `Moors` names `ness`, which is no object within the bounds
        refused: m.properties:1: `Boat_Manned` must be `active`, `inactive` or `negate`, but is `off`
        refused: m.properties:1: `nonsense` is neither `key = value` nor `[section]`
        refused: m.properties: there is no section `c`; the file has `a`, `b`
    "#]].assert_eq(&refusals);
}
