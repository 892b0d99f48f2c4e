//! PlantUML diagrams as models: their names, and what they include.

use crate::harness::check;

#[test]
fn included_files_add_to_each_others_classes() {
    check(
        "
        //- /parts/boat.iuml
        package fleet {
        class Boat {
          oars : int
        }
        }
        class Hull {
          length : int
        }
        //- /parts/links.iuml
        Hull <|-- Boat
        Boat --> \"* crew\" Rower
        //- /all.puml
        @startuml
        !include parts/boat.iuml
        !include_once \"parts/links.iuml\"
        !includesub parts/boat.iuml!HULLS
        !include <office/Users/user>
        !include absent/theme.puml
        class Rower {
          boat : Boat
        }
        Boat : oars : int
        Boat : name : string
        @enduml
        //- /main.ocl
        import 'all.puml'
        context Boat inv: crew->forAll(r | r.boat.oars < length + name.size())
        inv: self.sails > 0
        --        ^^^^^ unknown-property",
    );
}

#[test]
fn a_class_and_a_package_may_share_a_name() {
    check(
        "
        //- /fleet.puml
        class Boat
        namespace fleet {
          .Boat <|-- fleet.Boat
        }
        fleet.Boat *-- \"* oars\" fleet.Boat.Oar
        //- /main.ocl
        import 'fleet.puml'
        context fleet::Boat inv: oars->size() < 9",
    );
}

#[test]
fn curly_quotes_and_guillemets() {
    check(
        "
        //- /fleet.puml
        class “Rowing boat” as Boat
        Boat “1” -- “* oars” Oar
        Boat «1» -- «* crew» Rower : «carries»
        //- /main.ocl
        import 'fleet.puml'
        context Boat inv: oars->size() = crew->size()",
    );
}

#[test]
fn a_missing_include_may_have_declared_a_class() {
    check(
        "
        //- /fleet.puml
        !include absent.puml
        class Oar
        Boat *-- Oar
        //- /main.ocl
        import 'fleet.puml'
        context Boat inv: self.length > 0
        --                     ^^^^^^ not-checked
        context Oar inv: self.length > 0
        --                    ^^^^^^ unknown-property",
    );
}

#[test]
fn ocl_in_a_note_is_counted() {
    check(
        "
        //- /fleet.puml
        class Boat
           note left of Boat : inv: oars > 0
        -- ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ not-checked
        note right of Boat : It floats.",
    );
}
