//! The analyses that the refactorings and the back ends share.

use ocl_semantics::analysis::{FreeVariables, guarded_reads, shape};
use ocl_semantics::{ExprId, Typed, file_bodies, typed};
use ocl_workspace::fixture::Fixture;

/// Calls `test` with the typed tree of each condition, and its root.
fn with_conditions<const N: usize>(conditions: [&str; N], test: impl Fn([(&Typed, ExprId); N])) {
    let mut text = "//- /main.ocl\nclass Jar attributes size : Integer  spare : Jar  marks : Set(Integer) end\n".to_owned();
    for condition in conditions {
        text += &format!("context Jar inv: {condition}\n");
    }

    let project = Fixture::new(&text);
    let bodies: Vec<_> = file_bodies(&project.db, project.files[0]).collect();
    test(std::array::from_fn(|index| {
        let typed = typed(&project.db, bodies[index].id);
        (typed, typed.conditions().next().unwrap())
    }));
}

#[test]
fn a_variable_is_free_outside_its_declaration() {
    with_conditions(
        ["let n = 1 in marks->forAll(m | m > n)"],
        |[(typed, root)]| {
            let free = FreeVariables::new(typed);
            let names = |id| Vec::from_iter(free.of(id).iter().map(|&it| typed[it].name.as_str()));

            assert_eq!(names(root), ["self"]);
            assert_eq!(names(ExprId(root.0 - 1)), ["self", "n"]);
            assert_eq!(names(ExprId(root.0 - 2)), ["n", "m"]);
        },
    );
}

#[test]
fn a_shape_ignores_spelling_and_nothing_else() {
    let conditions = [
        "marks->forAll(m | m > size)",
        "(self.marks->forAll(other | other > self.size))",
        "marks->forAll(size | size > size)",
        "marks->exists(m | m > size)",
    ];
    with_conditions(conditions, |bodies| {
        let [plain, respelt, captured, other] =
            bodies.map(|(typed, root)| shape(typed, root, None));

        assert_eq!(plain, respelt);
        assert_ne!(plain, captured);
        assert_ne!(plain, other);
    });
}

#[test]
fn only_a_certain_test_guards_a_read() {
    let conditions = [
        "size <> null and size > 1",
        "not (null = size) implies size > 1",
        "size = null and size > 1",
        "size <> null or size > 1",
        "size = spare.size and size > 1",
        "spare.size <> null and spare.oclAsType(Jar).size > 1",
    ];
    with_conditions(conditions, |bodies| {
        assert_eq!(
            bodies.map(|(typed, _)| guarded_reads(typed).len()),
            [1, 1, 0, 0, 0, 0]
        );
    });
}
