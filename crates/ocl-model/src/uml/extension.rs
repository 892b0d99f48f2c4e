//! What Enterprise Architect keeps in its `xmi:Extension`: constraints, notes, and the types outside the export.

use rustc_hash::FxHashMap;

use crate::enterprise_architect::{Constraint, plain_notes};
use crate::xml::tree::Element;

const TOOL: &str = "Enterprise Architect";

#[derive(Default)]
pub(super) struct Extension<'a> {
    /// The entry that says more about the element with each id.
    details: FxHashMap<&'a str, Element<'a>>,
    /// The names of the types that the model may refer to without declaring them.
    type_names: FxHashMap<&'a str, &'a str>,
    /// Each with the id of what it constrains.
    pub(super) constraints: Vec<(Element<'a>, Option<&'a str>)>,
}

impl<'a> Extension<'a> {
    /// `None` for a file from another tool.
    pub(super) fn of(root: Element<'a>) -> Option<Extension<'a>> {
        let mut found = None;
        for child in root.elements().filter(|child| child.is_xmi_markup()) {
            if child.get("extender").or(child.get("exporter")) == Some(TOOL) {
                found
                    .get_or_insert_with(Extension::default)
                    .visit(child, None);
            }
        }
        found
    }

    fn visit(&mut self, element: Element<'a>, mut subject: Option<&'a str>) {
        match element.tag() {
            "diagrams" | "profiles" | "tags" | "links" => return,
            "element" | "attribute" | "operation" | "parameter" | "connector" => {
                subject = element.xmi_attribute("idref").map(|it| it.value());
                self.details.extend(subject.map(|id| (id, element)));
            }
            "EAStub" | "packagedElement" => {
                self.type_names
                    .extend(element.id().map(|id| (id, element.name())));
            }
            // The class at a connector's end may have no stub.
            "source" | "target" => {
                let id = element.xmi_attribute("idref").map(|it| it.value());
                self.type_names
                    .extend(id.zip(element.child("model").map(Element::name)));
            }
            "constraint" | "Constraint" => self.constraints.push((element, subject)),
            _ => {}
        }

        for child in element.elements() {
            self.visit(child, subject);
        }
    }

    pub(super) fn type_name(&self, id: &str) -> Option<&'a str> {
        self.type_names.get(id).copied()
    }

    /// One of the values that the tool's dialog shows for an element, such as `type` or `stereotype`.
    pub(super) fn property(&self, element: Element, name: &str) -> Option<&'a str> {
        self.details
            .get(element.id()?)?
            .child("properties")?
            .get(name)
    }

    pub(super) fn documentation(&self, element: Element) -> Option<&'a str> {
        let of_feature = || {
            self.details
                .get(element.id()?)?
                .child("documentation")?
                .get("value")
        };
        self.property(element, "documentation").or_else(of_feature)
    }
}

/// The fields are named differently for classes, attributes and operations.
pub(super) fn constraint(entry: Element<'_>) -> Constraint<'_> {
    let notes = ["description", "notes"]
        .into_iter()
        .find_map(|name| entry.text(name));
    let types = ["type", "constraint_type"]
        .into_iter()
        .filter_map(|name| entry.get(name));
    Constraint {
        name: entry.text("name"),
        notes: notes.map(plain_notes),
        types: types.map(str::to_owned).collect(),
    }
}
