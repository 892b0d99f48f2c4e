//! What a file's declarations and imports mean beyond what they say. Typing asks this, and never for a format.

use crate::Format;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Notation {
    /// A model that is not well-formed is an error. Other tools save and load such models.
    pub requires_well_formed_model: bool,
    /// Operations of one name are told apart by their parameters' types.
    pub has_overloading: bool,
    /// Classes lie in packages whose names matter: they must be right, and they tell namesakes apart.
    pub has_namespaces: bool,
    /// A data type with no features stands for something outside the model, such as a date.
    pub has_opaque_data_types: bool,
    /// A role with no name answers to its class's name with or without the capital.
    pub default_roles_have_both_cases: bool,
    /// A file with imports sees only the names that it imports itself.
    pub has_selective_imports: bool,
    /// The first package encloses all that follows it in the file.
    pub package_encloses_file: bool,
    /// What the file imports may add features to classes that it does not declare.
    pub imports_definitions: bool,
    /// An operation's context must name the class that declares it, and no subclass.
    pub contexts_name_declaring_class: bool,
    /// The file runs the scripts that it imports, and sees their objects.
    pub opens_scripts: bool,
    /// A script may give the objects of its classes only names in ASCII.
    pub has_ascii_object_names: bool,
}

/// What modelling tools save.
const TOOL: Notation = Notation {
    requires_well_formed_model: false,
    has_overloading: true,
    has_namespaces: true,
    has_opaque_data_types: true,
    default_roles_have_both_cases: true,
    has_selective_imports: false,
    package_encloses_file: false,
    imports_definitions: false,
    contexts_name_declaring_class: false,
    opens_scripts: false,
    has_ascii_object_names: false,
};

const OCL_IN_ECORE: Notation = Notation {
    imports_definitions: true,
    ..TOOL
};

/// The classes of a constraint file are written in USE notation.
const OCL: Notation = Notation {
    requires_well_formed_model: true,
    has_overloading: false,
    has_namespaces: false,
    has_opaque_data_types: false,
    default_roles_have_both_cases: false,
    imports_definitions: true,
    ..TOOL
};

const USE: Notation = Notation {
    has_ascii_object_names: true,
    has_selective_imports: true,
    package_encloses_file: true,
    contexts_name_declaring_class: true,
    ..OCL
};

const SCRIPT: Notation = Notation {
    opens_scripts: true,
    ..OCL
};

impl Format {
    pub fn notation(self) -> &'static Notation {
        match self {
            Format::Ocl | Format::Expression => &OCL,
            Format::Use => &USE,
            Format::OclInEcore => &OCL_IN_ECORE,
            Format::Script => &SCRIPT,
            _ => &TOOL,
        }
    }
}
