//! The library's file and the enums of its operations agree.

use ocl_semantics::{Op, Pattern, library};

// The other direction needs no test: `library()` refuses a declaration that has no variant.
#[test]
fn every_variant_is_declared() {
    for op in Op::all() {
        let is_declared = library().operations.iter().any(|it| it.op == op);
        assert!(is_declared, "{op:?} is not in the library's file");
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
