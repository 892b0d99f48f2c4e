use ocl_core::{Constant, Implementation, Linkage, Linker, NodeKind, Obstacle, Program};
use ocl_semantics::{ClassId, OperationId, Type};
use ocl_workspace::fixture::Fixture;

const SHAPES: &str = "
//- /shapes.use
model Shapes
class Shape
operations
  corners() : Integer = 0
  unused() : Integer = 7
end
class Square < Shape
operations
  corners() : Integer = 4
end
class Tile < Square end
constraints
context Shape inv Few: self.corners() < 9
";

fn linked(fixture: &str) -> Program {
    let Fixture { db, files, .. } = &Fixture::new(fixture);
    let file = *files.last().unwrap();
    let mut linker = Linker::new(db, Linkage::around(db, &[file]), file);
    linker.add_invariants(file);
    linker.finish()
}

fn class(program: &Program, name: &str) -> ClassId {
    program.scope.model.classes_named(name)[0]
}

fn operation(program: &Program, name: &str) -> OperationId {
    let shape = Type::class(class(program, "Shape"));
    program.scope.operations_named(&shape, name).next().unwrap()
}

#[test]
fn each_class_has_the_nearest_body() {
    let program = linked(SHAPES);
    let corners = operation(&program, "corners");

    for (name, expected) in [("Shape", 0), ("Square", 4), ("Tile", 4)] {
        let found = program.implementation(Some(class(&program, name)), corners);
        let Some(Implementation::Body(index)) = found else {
            panic!("{name} has {found:?}");
        };
        let body = &program[index];
        let expected = NodeKind::Constant(Constant::Integer(expected));
        assert_eq!(body[body.value.unwrap()].kind, expected);
    }
}

#[test]
fn only_what_the_roots_reach_is_lowered() {
    let program = linked(SHAPES);

    assert_eq!(program.body_indices().count(), 3);
    let unused = operation(&program, "unused");
    assert_eq!(program.implementation(None, unused), None);
}

#[test]
fn what_cannot_run_says_why() {
    let program = linked(&format!("{SHAPES}context Shape inv Odd: self.colour = 1"));

    let body = &program[program.invariants[1].condition.body];
    let unresolved = NodeKind::Unrunnable(Obstacle::Unresolved);
    assert!(body.is_broken);
    assert!(body.nodes.iter().any(|node| node.kind == unresolved));
}
