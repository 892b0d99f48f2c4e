//! Makes objects and values of the elements of one file, as they stream by.

use std::borrow::Cow;

use ocl_model::XmlPlace;
use ocl_model::xml::{
    ElementVisitor, QualifiedName, StreamedElement, StreamedText, schema_location,
};
use ocl_semantics::{ClassId, PropertyId, Type};
use ocl_syntax::TextRange;
use ocl_workspace::{Code, linked_file, text};
use rustc_hash::FxHashSet;

use super::loader::Loader;
use super::references::Reference;
use super::vocabulary::{Feature, Meaning};
use crate::defaults::parse_value;
use crate::value::{ObjectId, Value};
use crate::wording::shortened;

/// How many objects are made between two looks at whether the work is cancelled.
const OBJECTS_PER_LOOK: u32 = 1024;

/// An object whose end tag is still to come.
#[derive(Clone, Copy)]
struct Open {
    object: ObjectId,
    class: ClassId,
    /// Where its own start in [`ElementReader::values`].
    first_value: usize,
}

pub(super) struct ElementReader<'l, 'a> {
    loader: &'l mut Loader<'a>,
    /// `None` for an element that makes no object. What lies inside that is passed over.
    open: Vec<Option<Open>>,
    /// Those of the open objects, outermost first.
    values: Vec<(PropertyId, Value)>,
    ids: Vec<(ObjectId, Cow<'a, str>)>,
    /// The namespaces that have been reported as belonging to no model.
    foreign: FxHashSet<Cow<'a, str>>,
}

impl<'a> ElementVisitor<'a> for ElementReader<'_, 'a> {
    fn open(&mut self, element: &StreamedElement<'a>) {
        let open = match self.open.last() {
            None => self.root(element),
            Some(&Some(parent)) => self.child(parent, element),
            Some(None) => None,
        };
        self.open.push(open);
    }

    fn close(&mut self) {
        if let Some(Some(open)) = self.open.pop() {
            let own = &mut self.values[open.first_value..];
            self.loader.builder.set_values(open.object, own);
            self.values.truncate(open.first_value);
        }
    }
}

impl<'l, 'a> ElementReader<'l, 'a> {
    pub(super) fn new(loader: &'l mut Loader<'a>) -> ElementReader<'l, 'a> {
        ElementReader {
            loader,
            open: Vec::new(),
            values: Vec::new(),
            ids: Vec::new(),
            foreign: FxHashSet::default(),
        }
    }

    /// The objects that have an `xmi:id`, each with that.
    pub(super) fn into_ids(self) -> Vec<(ObjectId, Cow<'a, str>)> {
        self.ids
    }

    fn root(&mut self, element: &StreamedElement<'a>) -> Option<Open> {
        let class = match &element.ty {
            Some(written) => self.class(written, false),
            None => self.class(&element.tag, true),
        };

        let open = class.map(|class| self.create(element, class, None));
        let roots = &mut self.loader.document().roots;
        roots.push(open.map(|it| it.object));
        open
    }

    fn class(&mut self, written: &QualifiedName<'a>, is_tag: bool) -> Option<ClassId> {
        let db = self.loader.db;
        let file = self.loader.document().file;
        let locate = || {
            let location = schema_location(text(db, file), &written.namespace);
            linked_file(db, file, location.unwrap_or(&written.namespace))
        };

        match self.loader.vocabulary.class(written, is_tag, locate) {
            Meaning::Class(class) => return Some(class),
            Meaning::GlobalElement(class) => {
                self.loader.document().has_document_root = true;
                return Some(class);
            }
            Meaning::Unknown => {
                let message = format!("the model has no class `{}`", written.name);
                let code = Code::UnknownType;
                self.loader.report(code, written.range, message);
            }
            Meaning::Foreign if self.foreign.insert(written.namespace.clone()) => {
                let message = format!(
                    "no model in sight has the namespace `{}`, so its objects are left out",
                    written.namespace
                );
                let code = Code::NotEvaluated;
                self.loader.report(code, written.range, message);
            }
            Meaning::Foreign => {}
        }

        self.loader.has_left_out = true;
        None
    }

    #[inline]
    fn feature(
        &mut self,
        class: ClassId,
        name: Cow<'a, str>,
        place: XmlPlace,
        range: TextRange,
    ) -> Option<Feature> {
        let found = self.loader.vocabulary.feature(class, name.clone(), place);
        if found.is_none() && !self.loader.vocabulary.layout(class).is_open {
            let class = &self.loader.scope[class].name;
            let message = format!("`{class}` has no property `{name}`");
            self.loader.report(Code::UnknownProperty, range, message);
        }
        found
    }

    fn child(&mut self, parent: Open, element: &StreamedElement<'a>) -> Option<Open> {
        let name = element.tag.name.clone();
        let feature = self.feature(parent.class, name, XmlPlace::Element, element.range)?;
        let property = feature.property;

        if element.is_nil {
            if !feature.is_reference {
                self.values.push((property, Value::Null));
            }
            return None;
        }

        if let Some(link) = self.link(element, feature) {
            self.add_link(parent.object, feature, link, element);
            return None;
        }

        if !feature.is_reference || self.is_written_as_text(element, feature) {
            let nothing = StreamedText {
                range: element.range,
                ..StreamedText::default()
            };
            let content = element.content.as_ref().unwrap_or(&nothing);
            self.add_text(parent.object, feature, content, false);
            return None;
        }

        let class = match &element.ty {
            Some(written) => self.class(written, false),
            None => feature.class,
        };
        let open = class.map(|class| self.create(element, class, Some(parent.object)));
        let object = open.map(|it| it.object);

        let loader = &mut *self.loader;
        loader.paths.add(parent.object, property, object);
        match object {
            Some(object) => loader.add_reference(parent.object, property, object, element.range),
            None => loader
                .builder
                .store_mut()
                .mark_unknown(parent.object, property),
        }
        open
    }

    /// Its `href` or `xmi:idref`.
    fn link(
        &mut self,
        element: &StreamedElement<'a>,
        feature: Feature,
    ) -> Option<StreamedText<'a>> {
        if element.idref.is_some() {
            return element.idref.clone();
        }

        let href = element.attributes.iter().find(|it| it.name == "href")?;
        let layout = feature.class.map(|it| self.loader.vocabulary.layout(it));
        let is_data = layout.is_some_and(|it| it.has_own_href);
        (!is_data).then(|| href.text.clone())
    }

    fn add_link(
        &mut self,
        object: ObjectId,
        feature: Feature,
        text: StreamedText<'a>,
        element: &StreamedElement<'a>,
    ) {
        let loader = &mut *self.loader;
        let property = feature.property;
        if !feature.is_reference {
            return loader.builder.store_mut().mark_unknown(object, property);
        }
        if loader.scope[property].is_composite {
            loader.paths.add(object, property, None);
        }

        let written = element.ty.as_ref();
        let class = written.and_then(|it| loader.scope.model.classes_named(&it.name).first());
        let reference = Reference {
            object,
            property,
            text,
            is_list: false,
            class: class.copied(),
        };
        loader.document().references.push(reference);
    }

    /// Whether an element such as `<owner>ada</owner>` names an object, and makes none.
    fn is_written_as_text(&mut self, element: &StreamedElement<'_>, feature: Feature) -> bool {
        let Some(content) = &element.content else {
            return false;
        };
        if content.value.trim().is_empty() || !element.attributes.is_empty() {
            return false;
        }

        let layout = feature.class.map(|it| self.loader.vocabulary.layout(it));
        let takes_text = layout.is_some_and(|it| it.content.is_some() || it.is_open);
        let is_part = self.loader.scope[feature.property].is_composite;
        element.ty.is_none() && !(is_part && takes_text)
    }

    fn create(
        &mut self,
        element: &StreamedElement<'a>,
        class: ClassId,
        container: Option<ObjectId>,
    ) -> Open {
        let loader = &mut *self.loader;
        let scope = loader.scope;
        if scope[class].is_abstract {
            let message = format!(
                "`{}` has no objects of its own; name a subclass with `xsi:type`",
                scope[class].name
            );
            loader.report(Code::InvalidSnapshot, element.range, message);
        }

        let range = loader.document().entry.unwrap_or(element.range);
        let object = loader.builder.store_mut().create_unnamed(class, range);
        loader.builder.place(object, range, container);
        if object.0.is_multiple_of(OBJECTS_PER_LOOK) {
            loader.db.unwind_if_revision_cancelled();
        }
        if let Some(id) = &element.id {
            self.ids.push((object, id.clone()));
        }

        let open = Open {
            object,
            class,
            first_value: self.values.len(),
        };
        for attribute in &element.attributes {
            let name = Cow::Borrowed(attribute.name);
            let place = XmlPlace::Attribute;
            if let Some(feature) = self.feature(class, name, place, attribute.name_range) {
                self.add_text(object, feature, &attribute.text, true);
            }
        }

        if let Some(content) = &element.content
            && let Some(feature) = self.loader.vocabulary.layout(class).content
        {
            self.add_text(object, feature, content, true);
        }
        open
    }

    /// An attribute may list several values between spaces, where an element holds exactly one.
    fn add_text(
        &mut self,
        object: ObjectId,
        feature: Feature,
        text: &StreamedText<'a>,
        may_be_list: bool,
    ) {
        if feature.is_reference {
            self.loader.document().references.push(Reference {
                object,
                property: feature.property,
                text: text.clone(),
                is_list: true,
                class: None,
            });
        } else if feature.is_many && may_be_list {
            for word in text.value.split_whitespace() {
                self.add_data(object, feature.property, word, text.range);
            }
        } else {
            self.add_data(object, feature.property, &text.value, text.range);
        }
    }

    fn add_data(&mut self, object: ObjectId, property: PropertyId, text: &str, range: TextRange) {
        let scope = self.loader.scope;
        let info = &scope[property];
        if let Some(value) = parse_value(scope, text, &info.element) {
            return self.values.push((property, value));
        }

        let store = self.loader.builder.store_mut();
        store.mark_unknown(object, property);

        // Java's `NaN` and `Infinity` are no mistake, though OCL has no such Real.
        if info.element == Type::Real && text.trim().parse::<f64>().is_ok() {
            return;
        }

        let text = shortened(text.replace(['\n', '\r'], " "), 60);
        let message = format!(
            "`{}` takes a value of `{}`, and `{text}` is none",
            info.name,
            scope.show(&info.element)
        );
        self.loader.report(Code::InvalidSnapshot, range, message);
    }
}
