use ocl_core::{Linkage, Linker};
use ocl_objects::validate::wrong_counts;
use ocl_objects::{Link, StoreBuilder};
use ocl_semantics::{AssociationId, ClassId};
use ocl_workspace::fixture::Fixture;

const ROTA: &str = "
//- /rota.use
model Rota
class Ward end
class Night end
class Nurse end
association Duty between Ward[*] Night[*] Nurse[1..*] end
";

#[test]
fn the_lower_bound_of_a_ternary_end_holds_for_every_pair() {
    let Fixture { db, files, .. } = &Fixture::new(ROTA);
    let [ward, night, nurse] = [0, 1, 2].map(ClassId);
    let mut linker = Linker::new(db, Linkage::around(db, files), files[0]);
    for class in [ward, night, nurse] {
        linker.add_class(class);
    }
    let program = linker.finish();

    let mut builder = StoreBuilder::new(&program.scope);
    let [east, west] = ["east", "west"].map(|name| builder.object(name, ward));
    let [first, second] = ["first", "second"].map(|name| builder.object(name, night));
    let ida = builder.object("ida", nurse);
    for ends in [[east, first, ida], [east, second, ida], [west, first, ida]] {
        builder.link(Link::new(AssociationId(0), ends));
    }

    let wrong = wrong_counts(&program, &builder.finish(), |_, _| None);
    let wrong: Vec<_> = wrong.iter().map(|it| (it.object, it.count)).collect();
    assert_eq!(wrong, [(west, 0)]);
}
