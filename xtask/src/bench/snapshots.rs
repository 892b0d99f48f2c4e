//! A parcel service with ten invariants, and scripts of any size that satisfy them.

use std::fmt::Write;

pub(super) const MODEL: &str = "\
model Parcels
class Depot attributes code : String end
class Van attributes plate : String limit : Integer end
class Parcel attributes number : Integer weight : Integer end
association Fleet between Depot[1] role depot Van[*] role vans end
association Load between Van[1] role van Parcel[*] role parcels end
association Origin between Depot[1] role origin Parcel[*] role sent end
constraints
context Parcel inv HasWeight: weight > 0
context Parcel inv FitsItsVan: weight <= van.limit
context Parcel inv LeavesFromHome: van.depot = origin
context Parcel inv IsKnownAtHome: van.depot.sent->includes(self)
context Parcel inv NumberIsUnique: Parcel.allInstances()->isUnique(number)
context Van inv IsNotOverloaded: parcels.weight->sum() <= limit
context Van inv CarriesOwnParcels: parcels->forAll(p | p.origin = self.depot)
context Van inv PlateIsUnique: depot.vans->isUnique(plate)
context Depot inv LoadsEverything: vans.parcels->includesAll(sent)
context Depot inv UsesEveryVan: vans->forAll(v | v.parcels->exists(p | p.weight > 1))
";

/// Of each 1000 objects, one is a depot and 99 are vans. Each object has all its attributes and links.
pub(super) fn script(objects: usize) -> String {
    let mut text = String::new();
    for index in 0..objects {
        let depot = index - index % 1000;
        let place = index % 1000;
        _ = match place {
            0 => writeln!(
                text,
                "!create d{index} : Depot\n!d{index}.code := 'D{index}'"
            ),
            1..100 => writeln!(
                text,
                "!create v{index} : Van\n!v{index}.plate := 'V{index}'\n!v{index}.limit := 500\n\
                 !insert (d{depot}, v{index}) into Fleet"
            ),
            _ => writeln!(
                text,
                "!create p{index} : Parcel\n!p{index}.number := {index}\n!p{index}.weight := {}\n\
                 !insert (v{}, p{index}) into Load\n!insert (d{depot}, p{index}) into Origin",
                2 + index % 30,
                depot + 1 + place % 99,
            ),
        };
    }
    text
}
