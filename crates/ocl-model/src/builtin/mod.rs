//! The models that need no file: Ecore, XMLType, XMLNamespace and UML's primitive types.

use crate::{Primitive, primitives};

#[derive(Debug, PartialEq, Eq)]
pub struct Builtin {
    pub file_name: &'static str,
    /// OCLinEcore.
    pub text: &'static str,
}

const ECORE: Builtin = Builtin {
    file_name: "Ecore.oclinecore",
    text: include_str!("Ecore.oclinecore"),
};
const XML_TYPE: Builtin = Builtin {
    file_name: "XMLType.oclinecore",
    text: include_str!("XMLType.oclinecore"),
};
const XML_NAMESPACE: Builtin = Builtin {
    file_name: "XMLNamespace.oclinecore",
    text: include_str!("XMLNamespace.oclinecore"),
};
const PRIMITIVE_TYPES: Builtin = Builtin {
    file_name: "PrimitiveTypes.oclinecore",
    text: include_str!("PrimitiveTypes.oclinecore"),
};

pub const BUILTINS: &[Builtin] = &[ECORE, XML_TYPE, XML_NAMESPACE, PRIMITIVE_TYPES];

/// Takes an nsURI, or any path or URI into the Eclipse plug-in that holds the model. A fragment is ignored.
pub fn builtin_for_uri(uri: &str) -> Option<&'static Builtin> {
    let uri = uri.split('#').next().unwrap_or_default();
    let is_in_emf = |file| {
        uri.strip_suffix(file)
            .is_some_and(|it| it.ends_with("org.eclipse.emf.ecore/model/"))
    };
    if uri == "http://www.eclipse.org/emf/2002/Ecore" || is_in_emf("Ecore.ecore") {
        Some(&ECORE)
    } else if uri == "http://www.eclipse.org/emf/2003/XMLType" || is_in_emf("XMLType.ecore") {
        Some(&XML_TYPE)
    } else if uri == "http://www.w3.org/XML/1998/namespace" || is_in_emf("XMLNamespace.ecore") {
        Some(&XML_NAMESPACE)
    } else {
        is_uml_primitive_types(uri).then_some(&PRIMITIVE_TYPES)
    }
}

fn is_uml_primitive_types(uri: &str) -> bool {
    let is_eclipse = uri.starts_with("http://www.eclipse.org/uml2/") && uri.ends_with("/Types");
    let is_omg = uri.contains("omg.org/spec/") && uri.contains("/PrimitiveTypes");
    is_eclipse
        || is_omg
        || uri.ends_with("org.eclipse.uml2.types/model/Types.ecore")
        || (uri.contains(':') && uri.ends_with("/UMLPrimitiveTypes.library.uml"))
}

/// The primitive that a data type of a built-in model stands for. Using one loads no model.
pub(crate) fn primitive_in_metamodel(uri: &str, name: &str) -> Option<Primitive> {
    let is_schema = builtin_for_uri(uri)?.file_name == XML_TYPE.file_name;
    if is_schema {
        primitives::by_schema_name(name)
    } else {
        primitives::by_name(name)
    }
}
