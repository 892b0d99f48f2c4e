//! How the work of making a snapshot is shared: between constraint files, and between threads.

use ocl_eval::{snapshot, snapshots_for};
use ocl_workspace::fixture::Fixture;

/// Whether a file with these constraints sees the very objects that a file with only an invariant sees.
fn shares_objects(script: &str, constraints: &str) -> bool {
    let Fixture { db, files, .. } = &Fixture::new(&format!(
        "
        //- /plain.ocl
        context Jar inv: grams > 0
        //- /other.ocl
        {constraints}
        //- /ocl.toml
        models = ['pantry.use']
        objects = ['shelf.soil']
        //- /pantry.use
        model Pantry
        class Jar attributes grams : Integer operations fill() begin self.grams := self.limit() end
          limit() : Integer = 5 end
        class Tin < Jar end
        //- /shelf.soil
        !create jam : Tin
        {script}
        "
    ));

    let objects_of = |file| {
        let (objects, linkage) = snapshots_for(db, file)[0];
        snapshot(db, linkage, objects)
    };
    std::ptr::eq(objects_of(files[0]), objects_of(files[1]))
}

#[test]
fn a_script_is_run_once_unless_it_may_use_a_definition() {
    let half = "context Jar def: half : Integer = grams div 2";
    assert!(shares_objects("!jam.grams := 8", half));
    assert!(!shares_objects("!jam.grams := jam.half", half));

    let overriding = "context Tin def: limit() : Integer = 9";
    assert!(!shares_objects("!jam.fill()", overriding));

    let contract = "context Jar::fill() pre: grams = null";
    assert!(!shares_objects("!jam.fill()", contract));
}

#[test]
fn a_script_long_enough_for_two_threads_keeps_its_order_and_its_messages() {
    let mut script = String::new();
    for number in 0..7000 {
        script += &format!("!create jar{number} : Jar\n!jar{number}.grams := {number}\n");
    }
    script += "!jar7.grams := jar6999.grams\n  + 1\n!jar8.grams := 'full'\n";

    let mut fixture = Fixture::new(&format!(
        "//- /shelf.soil\n{script}//- /ocl.toml\nobjects = ['shelf.soil']\n\
         //- /pantry.use\nmodel Pantry class Jar attributes grams : Integer end"
    ));
    let found = ocl_semantics::diagnostics(&fixture.db, fixture.files[0]);
    let codes: Vec<_> = found.iter().map(|it| it.code.name()).collect();
    assert_eq!(codes, ["invalid-snapshot", "type-mismatch"]);

    let value = crate::value_of(&mut fixture, "Sequence{jar7, jar8}.grams");
    assert_eq!(value, "Sequence{7000, 8}");
}
