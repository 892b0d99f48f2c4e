//! Follows the references of an instance file, into other files too.

use std::mem;

use ocl_model::xml::{StreamedText, stream_elements};
use ocl_model::{Format, Name, is_uml_metamodel_uri};
use ocl_semantics::{ClassId, PropertyId, PropertyKind};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, linked_instance_file, text};

use super::loader::Loader;
use super::paths::Miss;
use crate::value::{ObjectId, Value};

const MAX_FILES: usize = 1000;

/// What a file says that a property leads to.
pub(super) struct Reference<'a> {
    pub(super) object: ObjectId,
    pub(super) property: PropertyId,
    pub(super) text: StreamedText<'a>,
    /// The text may name several targets between spaces.
    pub(super) is_list: bool,
    /// That of the target, if the file says.
    pub(super) class: Option<ClassId>,
}

/// What the URI before a `#` leads to.
#[derive(Debug, Clone, Copy)]
pub(super) enum Whereabouts {
    Document(usize),
    /// A model such as Ecore, of whose elements only the names are known.
    Builtin,
    Nowhere,
}

impl Loader<'_> {
    pub(super) fn follow_references(&mut self) {
        while self.current < self.documents.len() {
            for reference in mem::take(&mut self.document().references) {
                self.db.unwind_if_revision_cancelled();
                if reference.is_list {
                    self.follow_list(&reference);
                } else {
                    self.follow(&reference, &reference.text.value, reference.class);
                }
            }
            self.current += 1;
        }
    }

    fn follow_list(&mut self, reference: &Reference<'_>) {
        let mut words = reference.text.value.split_ascii_whitespace().peekable();
        let mut class = None;

        while let Some(word) = words.next() {
            // In `p:Class other.xmi#id`, the first word is the type of the second.
            let may_be_type = !word.starts_with('/') && !word.contains(['#', '/']);
            if may_be_type
                && let Some((_, name)) = word.split_once(':')
                && words.peek().is_some_and(|next| next.contains('#'))
            {
                class = self.scope.model.classes_named(name).first().copied();
            } else {
                self.follow(reference, word, class.take());
            }
        }
    }

    /// Where it fails, the property's value counts as unknown.
    fn follow(&mut self, reference: &Reference<'_>, href: &str, class: Option<ClassId>) {
        let Reference {
            object, property, ..
        } = *reference;
        let range = reference.text.range;
        let (uri, fragment) = href.split_once('#').unwrap_or(("", href));

        let found = match self.whereabouts(uri, range) {
            Whereabouts::Document(index) => self.object_at(index, fragment),
            Whereabouts::Builtin => match self.stand_in(property, href, class) {
                Some(value) => return self.builder.add_value(object, property, value),
                None => Err(Miss::Unsure),
            },
            Whereabouts::Nowhere => Err(Miss::Reported),
        };

        match found {
            Ok(target) => {
                if self.scope[property].is_composite {
                    let part = self.builder.store_mut().object_mut(target);
                    part.container = part.container.or(Some(object));
                }
                return self.add_reference(object, property, target, range);
            }
            Err(Miss::Absent) => {
                let message = format!("there is no object at `{href}`");
                self.report(Code::InvalidSnapshot, range, message);
            }
            Err(Miss::Unsure) => {
                let message = format!(
                    "cannot tell which object `{href}` is, so what needs this reference is not evaluated"
                );
                self.report(Code::NotEvaluated, range, message);
            }
            Err(Miss::Reported) => {}
        }
        self.builder.store_mut().mark_unknown(object, property);
    }

    /// For a link such as `http://www.eclipse.org/emf/2002/Ecore#//EString`.
    fn stand_in(&self, property: PropertyId, href: &str, class: Option<ClassId>) -> Option<Value> {
        let info = &self.scope[property];
        let class = class.or(info.element.as_class())?;
        let name = href.rsplit(['#', '/']).next()?;

        let is_name = !name.is_empty() && name.chars().all(char::is_alphanumeric);
        let fits = is_name && info.kind == PropertyKind::Declared && !self.scope[class].is_abstract;
        fits.then(|| Value::stand_in(class, href, name))
    }

    /// A file that cannot be found is reported once.
    fn whereabouts(&mut self, uri: &str, range: TextRange) -> Whereabouts {
        if uri.is_empty() {
            return Whereabouts::Document(self.current);
        }
        if let Some(&known) = self.document().links.get(uri) {
            return known;
        }

        let found = self.open(uri, range).unwrap_or_else(|| {
            let message = format!(
                "found no instance file of this model at `{uri}`, so what needs the references to it is not evaluated"
            );
            self.report(Code::NotEvaluated, range, message);
            Whereabouts::Nowhere
        });
        self.document().links.insert(Name::from(uri), found);
        found
    }

    fn open(&mut self, uri: &str, range: TextRange) -> Option<Whereabouts> {
        // UML's own classes are no more the user's objects than Ecore's are.
        if is_uml_metamodel_uri(uri) {
            return Some(Whereabouts::Builtin);
        }

        let db = self.db;
        let from = self.document().file;
        let file = match linked_instance_file(db, from, uri) {
            Some(file) => file,
            None if uri.rsplit('/').next() == Some(&from.name(db)) => from,
            None => return None,
        };
        if file.is_builtin(db) {
            return Some(Whereabouts::Builtin);
        }

        let index = match self.documents.iter().position(|it| it.file == file) {
            Some(known) => known,
            None if self.documents.len() >= MAX_FILES || file.format(db) != Format::Xml => {
                return None;
            }
            None => {
                // Half of a damaged file would break rules that the whole keeps.
                stream_elements(text(db, file), &mut ()).ok()?;
                let entry = self.document().entry.unwrap_or(range);
                self.read(file, Some(entry)).ok()?
            }
        };

        let has_objects = self.documents[index].roots.iter().any(Option::is_some);
        has_objects.then_some(Whereabouts::Document(index))
    }
}
