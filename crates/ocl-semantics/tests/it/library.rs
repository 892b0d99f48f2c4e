//! The library's file agrees with the enums of its operations, and with its examples.

use ocl_semantics::{
    IteratorOp, Library, Op, Pattern, Target, TypeOp, diagnostics, file_bodies, library, typed,
};
use ocl_syntax::operation_names;
use ocl_workspace::Severity;
use ocl_workspace::fixture::Fixture;

// The other direction needs no test: `library()` refuses a declaration that has no variant.
#[test]
fn every_variant_is_declared() {
    for op in Op::all() {
        let is_declared = library().operations.iter().any(|it| it.op == op);
        assert!(is_declared, "{op:?} is not in the library's file");
    }
}

#[test]
fn the_parser_knows_operations_by_their_names_in_the_library() {
    assert_eq!(operation_names::ALL_INSTANCES, TypeOp::AllInstances.name());
    assert_eq!(operation_names::BY_USE_ID, TypeOp::ByUseId.name());
    assert_eq!(operation_names::ITERATE, IteratorOp::Iterate.name());

    let mut iterators = Vec::new();
    let mut on_collections = Vec::new();
    for op in Op::all() {
        match op {
            Op::Iterator(_) => iterators.push(op.name()),
            Op::Collection(_) => on_collections.push(op.name()),
            _ => {}
        }
    }
    assert_eq!(operation_names::ITERATORS, iterators);
    for name in operation_names::COMMON_ON_COLLECTIONS {
        assert!(on_collections.contains(name), "{name}");
    }
}

#[test]
fn the_properties_fit_the_signatures() {
    for operation in &library().operations {
        let op = operation.op;
        let signature = operation.signature;
        let gives_element = matches!(operation.result, Pattern::Variable('T' | 'K'));
        let gives_collection = matches!(
            operation.result,
            Pattern::Source | Pattern::SourceKind(_) | Pattern::Collection(..)
        );

        assert_eq!(
            matches!(op, Op::Iterator(_)),
            operation.is_iterator(),
            "{signature}"
        );
        if op.picks_element() {
            assert!(gives_element && !op.is_total(), "{signature}");
        }
        if op.keeps_subset() || op.gives_no_null() {
            assert!(gives_collection, "{signature}");
        }
    }
}

// The evaluator's tests check the values.
#[test]
fn every_example_calls_its_own_operation() {
    for dialect in ocl_syntax::Dialect::ALL {
        let operations = library()
            .operations
            .iter()
            .filter(|it| it.example.dialect == dialect);

        let mut text = format!("-- dialect: {dialect}\n");
        for operation in operations.clone() {
            let objects =
                "let shelf : Shelf = self in let novel : Book = book in let atlas : Atlas = null";
            let expression = operation.example.expression;
            text += &format!(
                "context {}\npost: {objects} in let value = ({expression}) in true\n",
                Library::EXAMPLE_CONTEXT
            );
        }
        let project = Fixture::new(&format!(
            "//- /examples.use\n{}//- /examples.ocl\n{text}",
            Library::EXAMPLE_MODEL
        ));
        let file = *project.files.last().unwrap();

        let mut errors = diagnostics(&project.db, file);
        errors.retain(|it| it.severity == Severity::Error);
        assert_eq!(errors, []);

        let bodies: Vec<_> = file_bodies(&project.db, file).collect();
        assert_eq!(bodies.len(), operations.clone().count());
        for (operation, body) in operations.zip(bodies) {
            let typed = typed(&project.db, body.id);
            let own = Some(Target::LibraryOperation(operation));
            let calls_it = typed.expression_ids().any(|id| typed.target(id) == own);
            assert!(
                calls_it,
                "`{}` does not call `{}` of {}",
                operation.example.expression, operation.signature, operation.owners
            );
        }
    }
}
