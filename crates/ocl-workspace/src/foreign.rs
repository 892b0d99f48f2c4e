//! Model formats that are recognised but not read, and what to export in their place.

use std::fmt;
use std::path::Path;

use crate::archives::is_jar;
use crate::paths::has_extension;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ForeignFormat {
    /// Such as "a StarUML project".
    pub name: &'static str,
    pub advice: &'static str,
}

impl fmt::Display for ForeignFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, which is not read; {}", self.name, self.advice)
    }
}

const EXPORT_XMI: &str = "export the model as UML 2.x XMI";
const REDRAW: &str = "write the classes in PlantUML or USE notation";

/// The extensions of a format, its name and the advice.
const TOOL_FORMATS: &[(&[&str], &str, &str)] = &[
    (
        &["qea", "qeax", "eap", "eapx", "feap"],
        "an Enterprise Architect project",
        "export its package as XMI 2.1",
    ),
    (
        &["mdj", "mfj"],
        "a StarUML project",
        "export it as XMI 2.1 with StarUML's XMI extension",
    ),
    (
        &["zargo", "zuml"],
        "an ArgoUML or Poseidon project",
        "export the model as XMI",
    ),
    (&["vpp"], "a Visual Paradigm project", EXPORT_XMI),
    (&["asta", "jude", "juth"], "an Astah project", EXPORT_XMI),
    (&["rpy", "rpyx", "sbsx"], "a Rhapsody project", EXPORT_XMI),
    (
        &["ump"],
        "an Umple model or a UModel project",
        "export the model as Ecore or UML 2.x XMI",
    ),
    (&["simp"], "a Software Ideas Modeler project", EXPORT_XMI),
    (&["oom"], "a PowerDesigner model", EXPORT_XMI),
    (&["gaphor"], "a Gaphor model", REDRAW),
    (&["uxf"], "an UMLet drawing", REDRAW),
    (
        &["xcore"],
        "an Xcore model",
        "export it as an `.ecore` file",
    ),
    (
        &["emfatic"],
        "an Emfatic model",
        "generate its `.ecore` file",
    ),
];

const MERMAID_EXTENSIONS: &[&str] = &["mmd", "mermaid"];
const MERMAID: ForeignFormat = ForeignFormat {
    name: "a Mermaid diagram",
    advice: REDRAW,
};

impl ForeignFormat {
    /// The format of a modelling tool's own file. The extension tells it, so such a file is never loaded.
    pub fn of_tool_file(path: &Path) -> Option<ForeignFormat> {
        let &(_, name, advice) = TOOL_FORMATS
            .iter()
            .find(|(extensions, ..)| has_extension(path, extensions))?;
        Some(ForeignFormat { name, advice })
    }

    /// Whether [`of_model`](Self::of_model) can give a format for this path.
    pub(crate) fn has_extension(path: &Path) -> bool {
        has_extension(path, MERMAID_EXTENSIONS) || ForeignFormat::of_tool_file(path).is_some()
    }

    /// The format of a file that a search came upon, if it is a class model. Most Mermaid diagrams are not.
    pub fn of_model(path: &Path, text: impl FnOnce() -> String) -> Option<ForeignFormat> {
        if has_extension(path, MERMAID_EXTENSIONS) {
            return has_mermaid_classes(&text()).then_some(MERMAID);
        }
        ForeignFormat::of_tool_file(path)
    }

    /// The format of a file whose extension is none of ours, if it must not be taken for OCL.
    pub(crate) fn of_unknown_file(path: &Path, text: &str) -> Option<ForeignFormat> {
        if let Some(format) = ForeignFormat::of_tool_file(path) {
            return Some(format);
        }
        if has_extension(path, MERMAID_EXTENSIONS) || has_mermaid_classes(text) {
            return Some(MERMAID);
        }

        let (name, advice) = if is_jar(path) {
            (
                "a jar",
                "name it with `--library`, or under `libraries` in `ocl.toml`",
            )
        } else if has_extension(path, &["drawio", "dia", "vsdx", "graphml"]) {
            ("a drawing", REDRAW)
        } else if has_extension(path, &["xsd"]) {
            (
                "an XML schema",
                "import it into EMF, which makes an `.ecore` file of it",
            )
        } else if has_extension(path, &["java", "class"]) {
            ("a Java class", REDRAW)
        } else if has_extension(path, &["mdl"]) {
            ("a Rational Rose or Simulink model", EXPORT_XMI)
        } else if text.contains('\0') {
            ("a binary file", EXPORT_XMI)
        } else if text.trim_start().starts_with('{') {
            ("a JSON file", EXPORT_XMI)
        } else {
            return None;
        };
        Some(ForeignFormat { name, advice })
    }
}

fn has_mermaid_classes(text: &str) -> bool {
    text.lines()
        .any(|line| matches!(line.trim(), "classDiagram" | "classDiagram-v2"))
}
