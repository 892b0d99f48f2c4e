//! The file formats, told apart by extension.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Format {
    /// A Complete OCL document.
    Ocl,
    Use,
    OclInEcore,
    /// A USE object script.
    Script,
    /// Ecore, UML or an instance model. The root element tells which.
    Xml,
    PlantUml,
    /// A single expression, as `eval` takes it.
    Expression,
}

impl Format {
    pub fn from_extension(extension: &str) -> Option<Format> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "ocl" => Format::Ocl,
            "use" => Format::Use,
            "oclinecore" => Format::OclInEcore,
            "soil" | "cmd" => Format::Script,
            "ecore" | "uml" | "xmi" | "xml" | "mdxml" | "emx" | "efx" | "epx" | "uml2" => {
                Format::Xml
            }
            "puml" | "plantuml" | "pu" | "iuml" | "wsd" => Format::PlantUml,
            _ => return None,
        })
    }
}
