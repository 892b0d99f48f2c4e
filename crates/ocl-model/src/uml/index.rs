//! What must be known of a whole UML file before any element is read, since references point both ways.

use roxmltree::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::extension::Extension;
use crate::xml::links::{Href, hrefs};
use crate::xml::prose::plain_text;
use crate::xml::tree::Element;

/// The features through which an element gives a constraint its meaning.
const CONSTRAINT_ROLES: [&str; 5] = [
    "precondition",
    "postcondition",
    "bodyCondition",
    "stateInvariant",
    "guard",
];

#[derive(Default)]
pub(super) struct Index<'a> {
    by_id: FxHashMap<&'a str, Element<'a>>,
    /// In the order of the text.
    pub(super) constraints: Vec<Element<'a>>,
    /// For a constraint, the feature that points at it and the element that has the feature.
    roles: FxHashMap<NodeId, (&'static str, Element<'a>)>,
    comments: FxHashMap<NodeId, Vec<Element<'a>>>,
    /// For a class, the `Realization`s outside it whose client it is.
    realizations: FxHashMap<NodeId, Vec<Element<'a>>>,
    /// For a data type's id, the Java class that the Ecore profile gives it.
    java_classes: FxHashMap<&'a str, &'a str>,
    /// The ids that serve as a type or a supertype.
    used_types: FxHashSet<&'a str>,
    class_names: FxHashSet<&'a str>,
    pub(super) notes: Vec<Element<'a>>,
    /// The opaque expressions and behaviours that state a language, in the order of the text.
    pub(super) expressions: Vec<Element<'a>>,
    /// EMF annotations, but not those inside another, such as a profile's generated Ecore definition.
    pub(super) annotations: Vec<Element<'a>>,
    /// Only a file from Enterprise Architect has one.
    pub(super) extension: Option<Extension<'a>>,
}

impl<'a> Index<'a> {
    pub(super) fn new(roots: &[Element<'a>], extension: Option<Extension<'a>>) -> Index<'a> {
        let mut index = Index {
            extension,
            ..Index::default()
        };
        let mut referrers = Vec::new();
        for &root in roots {
            let base = root
                .get("base_PrimitiveType")
                .or_else(|| root.get("base_DataType"));
            index
                .java_classes
                .extend(base.zip(root.get("instanceClassName")));
            index.visit(root, &mut referrers);
        }
        for referrer in referrers {
            index.follow(referrer);
        }
        index
    }

    fn visit(&mut self, element: Element<'a>, referrers: &mut Vec<Element<'a>>) {
        if let Some(id) = element.id() {
            self.by_id.entry(id).or_insert(element);
        }
        self.used_types
            .extend(element.get("type").or_else(|| element.get("general")));
        if element.tag() == "language" {
            self.expressions.extend(element.parent());
        } else if element.text("language").is_some() {
            self.expressions.push(element);
        }
        match (element.tag(), element.metaclass()) {
            ("type" | "general", _) => self
                .used_types
                .extend(element.xmi_attribute("idref").map(|it| it.value())),
            ("ownedComment" | "ownedOperation" | "subvertex" | "transition", _)
            | (_, "Realization") => {
                referrers.push(element);
            }
            (_, "Class") => _ = self.class_names.insert(element.name()),
            ("ownedRule", _) | (_, "Constraint") => self.constraints.push(element),
            (tag, _) if CONSTRAINT_ROLES.contains(&tag) => self.constraints.push(element),
            _ => {}
        }
        for child in element.elements().filter(|child| !child.is_xmi_markup()) {
            if child.tag() == "eAnnotations" {
                self.annotations.push(child);
            } else {
                self.visit(child, referrers);
            }
        }
    }

    fn follow(&mut self, element: Element<'a>) {
        if element.tag() == "ownedComment" {
            self.notes.push(element);
            let mut subjects = self.targets(element, "annotatedElement");
            if subjects.is_empty() {
                subjects.extend(element.parent());
            }
            for subject in subjects {
                self.comments
                    .entry(subject.key())
                    .or_default()
                    .push(element);
            }
        } else if element.metaclass() == "Realization" {
            if let Some(client) = self.target(element, "client") {
                self.realizations
                    .entry(client.key())
                    .or_default()
                    .push(element);
            }
        } else {
            for role in CONSTRAINT_ROLES {
                for constraint in self
                    .targets(element, role)
                    .into_iter()
                    .chain(element.children(role))
                {
                    self.roles.insert(constraint.key(), (role, element));
                }
            }
        }
    }

    pub(super) fn get(&self, id: &str) -> Option<Element<'a>> {
        self.by_id.get(id).copied()
    }

    /// The element of this file that a reference points at.
    pub(super) fn resolve(&self, href: &Href) -> Option<Element<'a>> {
        self.get(&href.fragment).filter(|_| href.uri.is_empty())
    }

    pub(super) fn targets(&self, element: Element<'a>, feature: &'static str) -> Vec<Element<'a>> {
        hrefs(element, feature)
            .iter()
            .filter_map(|href| self.resolve(href))
            .collect()
    }

    pub(super) fn target(
        &self,
        element: Element<'a>,
        feature: &'static str,
    ) -> Option<Element<'a>> {
        self.targets(element, feature).first().copied()
    }

    pub(super) fn role(&self, constraint: Element) -> Option<(&'static str, Element<'a>)> {
        self.roles.get(&constraint.key()).copied()
    }

    pub(super) fn realizations(&self, class: Element) -> Vec<Element<'a>> {
        self.realizations
            .get(&class.key())
            .cloned()
            .unwrap_or_default()
    }

    pub(super) fn java_class(&self, data_type: Element) -> Option<&'a str> {
        self.java_classes.get(data_type.id()?).copied()
    }

    pub(super) fn is_used_as_type(&self, element: Element) -> bool {
        element.id().is_some_and(|id| self.used_types.contains(id))
    }

    pub(super) fn has_class_named(&self, name: &str) -> bool {
        self.class_names.contains(name)
    }

    pub(super) fn documentation(&self, element: Element) -> Option<String> {
        if let Some(extension) = &self.extension
            && let Some(notes) = extension.documentation(element)
        {
            return plain_text(notes);
        }

        let comments = self.comments.get(&element.key())?.iter();
        let texts: Vec<String> = comments
            .filter_map(|it| plain_text(&it.text_or_child("body")?.value))
            .collect();
        (!texts.is_empty()).then(|| texts.join("\n\n"))
    }
}
