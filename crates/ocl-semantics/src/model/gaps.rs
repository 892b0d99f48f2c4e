//! Why a type is unknown. Each unknown type in the model has a [`Gap`], so that no constraint passes in silence.

use ocl_model::{Name, is_uml_metamodel_uri};
use ocl_workspace::File;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Gap {
    /// An import or a link leads to no file.
    MissingFile(Name),
    MissingMetamodel,
    /// A file in sight cannot be read.
    BrokenFile,
    NoModel,
    /// This file names a type that no file in sight declares. It is an error unless a file is missing.
    UnknownName(File),
    /// An error in this file leaves the type open.
    Error(File),
    /// A link finds nothing in this file.
    DanglingLink(File),
    /// The declaration gives no type, or one of a kind that is not read.
    Untyped,
    /// The file names the type, but does not hold it.
    Outside,
    /// An association serves as a type. Its links are no objects here.
    Association,
    /// An operation with no result is used for its value.
    NoResult,
    /// The constraint's place in the model gives `self` no class.
    UnknownSelf,
    /// `@name`, where there is no snapshot.
    Object,
    /// None of the others.
    Other,
}

impl Gap {
    pub(crate) fn missing(uri: &str) -> Gap {
        if is_uml_metamodel_uri(uri) {
            return Gap::MissingMetamodel;
        }
        Gap::MissingFile(uri.split('#').next().unwrap_or(uri).into())
    }
}
