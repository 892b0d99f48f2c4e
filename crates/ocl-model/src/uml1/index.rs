//! What must be known of a whole UML 1.x file before any element is read.

use rustc_hash::FxHashMap;

use super::elements::{
    Mention, has_tag, id, is_reference, mention, mentions, metaclass, name, owned, tagged,
};
use crate::xml::tree::Element;

#[derive(Default)]
pub(super) struct Index<'a> {
    by_id: FxHashMap<&'a str, Element<'a>>,
    /// For a class's id, its generalizations and realizations.
    inheritances: FxHashMap<String, Vec<Element<'a>>>,
    /// For the id of a constraint or a note, the element that points at it.
    subjects: FxHashMap<String, String>,
    /// The constraints and notes, in the order of the text.
    pub(super) constraints: Vec<Element<'a>>,
}

impl<'a> Index<'a> {
    pub(super) fn new(root: Element<'a>) -> Index<'a> {
        let mut index = Index::default();
        index.visit(root);
        index
    }

    fn visit(&mut self, element: Element<'a>) {
        if is_reference(element) {
            return self.note_constraint_reference(element);
        }
        if let Some(id) = id(element) {
            self.by_id.entry(id).or_insert(element);
        }

        match metaclass(element) {
            "TaggedValue" | "Diagram" => return,
            "Constraint" | "Comment" => self.constraints.push(element),
            "Generalization" => self.add_inheritance(element),
            "Abstraction" | "Dependency" if is_realization(element) => {
                self.add_inheritance(element);
            }
            "Association" | "Dependency" if has_tag(element, "ea_type", "NoteLink") => {
                self.add_note_link(element);
            }
            _ => {}
        }

        for child in element.elements() {
            self.visit(child);
        }
    }

    fn note_constraint_reference(&mut self, reference: Element<'a>) {
        let holder = reference
            .parent()
            .filter(|&it| metaclass(it) == "constraint");
        if let Some(subject) = holder.and_then(Element::parent).and_then(id)
            && let Some(constraint) = reference.get("xmi.idref")
        {
            self.subjects
                .insert(constraint.to_owned(), subject.to_owned());
        }
    }

    fn add_inheritance(&mut self, element: Element<'a>) {
        if let Some(specific) = mention(element, &["subtype", "child", "client"]) {
            self.inheritances
                .entry(specific.id)
                .or_default()
                .push(element);
        }
    }

    /// The line may be drawn from either end.
    fn add_note_link(&mut self, link: Element<'a>) {
        let mut ends = mentions(link, &["client", "supplier"]);
        ends.extend(owned(link, "connection").filter_map(|end| mention(end, &["type"])));
        if let [first, second] = ends.as_slice() {
            for (note, subject) in [(first, second), (second, first)] {
                let known = self.subjects.entry(note.id.clone());
                known.or_insert_with(|| subject.id.clone());
            }
        }
    }

    pub(super) fn get(&self, id: &str) -> Option<Element<'a>> {
        self.by_id.get(id).copied()
    }

    /// A class has the features of an interface that it realizes, but not those of another class.
    pub(super) fn supertypes(&self, class: Element) -> Vec<Mention> {
        let links = id(class).and_then(|id| self.inheritances.get(id));
        let mut supertypes = Vec::new();
        for &link in links.into_iter().flatten() {
            let Some(general) = mention(link, &["supertype", "parent", "supplier"]) else {
                continue;
            };
            let is_class = self
                .get(&general.id)
                .is_some_and(|it| metaclass(it) == "Class");
            if metaclass(link) == "Generalization" || !is_class {
                supertypes.push(general);
            }
        }
        supertypes
    }

    /// What a constraint or a note is about: the element that it names, that names it, or that holds it.
    pub(super) fn subject(&self, constraint: Element<'a>) -> Option<Element<'a>> {
        let named = mention(constraint, &["constrainedElement", "annotatedElement"]);
        let linked = || self.subjects.get(id(constraint)?).cloned();
        match named.map(|it| it.id).or_else(linked) {
            Some(id) => self.get(&id),
            None => owner(constraint),
        }
    }

    pub(super) fn stereotypes(&self, element: Element<'a>) -> Vec<String> {
        let referenced = mentions(element, &["stereotype"]);
        let referenced = referenced.iter().filter_map(|it| self.get(&it.id));
        let mut names: Vec<String> = owned(element, "stereotype")
            .chain(referenced)
            .map(name)
            .collect();
        names.extend(tagged(element, "stereotype").map(|it| it.value.into_owned()));
        names
    }
}

/// Between an element and its owner stands the tag of the owning feature.
pub(super) fn owner(element: Element<'_>) -> Option<Element<'_>> {
    element.parent()?.parent()
}

/// Enterprise Architect adds a root class, and a data type for each type that it knows only by name.
pub(super) fn is_placeholder(classifier: Element) -> bool {
    id(classifier).is_some_and(|id| id.starts_with("eaxmiid")) || name(classifier) == "EARootClass"
}

fn is_realization(dependency: Element) -> bool {
    match tagged(dependency, "ea_type") {
        Some(kind) => matches!(&*kind.value, "Realisation" | "Realization"),
        None => metaclass(dependency) == "Abstraction",
    }
}
