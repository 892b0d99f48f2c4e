//! The models that need no file.

use ocl_model::{BUILTINS, Document, Format, builtin_for_uri};

#[test]
fn each_model_parses() {
    for builtin in BUILTINS {
        let document = Document::read(
            &builtin.text.into(),
            Format::OclInEcore,
            Default::default(),
            None,
        );
        let units = || document.units.iter().map(|placed| &placed.unit);
        let problems: Vec<_> = document
            .problems
            .iter()
            .chain(units().flat_map(|unit| &unit.problems))
            .collect();
        assert!(problems.is_empty(), "{}: {problems:?}", builtin.file_name);
        assert!(
            units().any(|unit| !unit.declarations.classes.is_empty()),
            "{}",
            builtin.file_name
        );
    }
}

#[test]
fn each_spelling_finds_its_model() {
    for (uri, file) in [
        (
            "http://www.eclipse.org/emf/2002/Ecore#/",
            Some("Ecore.oclinecore"),
        ),
        (
            "platform:/plugin/org.eclipse.emf.ecore/model/Ecore.ecore",
            Some("Ecore.oclinecore"),
        ),
        (
            "../../org.eclipse.emf.ecore/model/XMLType.ecore",
            Some("XMLType.oclinecore"),
        ),
        (
            "http://www.omg.org/spec/UML/20161101/PrimitiveTypes.xmi",
            Some("PrimitiveTypes.oclinecore"),
        ),
        (
            "pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml",
            Some("PrimitiveTypes.oclinecore"),
        ),
        (
            "platform:/plugin/org.eclipse.emf.ecore/model/XMLNamespace.ecore#//LangType",
            Some("XMLNamespace.oclinecore"),
        ),
        ("model/Ecore.ecore", None),
        ("http://www.eclipse.org/emf/2002/Ecore/OCL", None),
    ] {
        assert_eq!(
            builtin_for_uri(uri).map(|builtin| builtin.file_name),
            file,
            "{uri}"
        );
    }
}
