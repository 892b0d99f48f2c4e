//! Which class or property a name in an instance file means. Each name is looked up once.

use std::borrow::Cow;

use ocl_model::xml::QualifiedName;
use ocl_model::{XmlForm, XmlPlace, is_uml_metamodel_uri};
use ocl_semantics::{ClassId, PropertyId, PropertyKind, Scope, Type};
use ocl_workspace::File;
use rustc_hash::FxHashMap;

/// A chain of substitution groups is no longer than this, unless it is a cycle.
const MAX_SUBSTITUTIONS: usize = 32;

#[derive(Debug, Clone, Copy)]
pub(super) struct Feature {
    pub(super) property: PropertyId,
    pub(super) is_reference: bool,
    pub(super) is_many: bool,
    /// The class of an element that names none.
    pub(super) class: Option<ClassId>,
}

/// The properties of a class that have a part to play in a file.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layout {
    pub(super) key: Option<PropertyId>,
    pub(super) name: Option<PropertyId>,
    /// It takes the text between the element's tags.
    pub(super) content: Option<Feature>,
    /// Its elements may hold what the model does not describe.
    pub(super) is_open: bool,
    /// Its `href` is data, and makes no link.
    pub(super) has_own_href: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Meaning {
    Class(ClassId),
    /// A schema's top element, with its class.
    GlobalElement(ClassId),
    /// The model has the namespace, but no such class in it.
    Unknown,
    /// No model in sight has the namespace.
    Foreign,
}

pub(super) struct Vocabulary<'a> {
    scope: &'a Scope,
    classes: FxHashMap<(Cow<'a, str>, Cow<'a, str>, bool), Meaning>,
    features: FxHashMap<(ClassId, Cow<'a, str>, XmlPlace), Option<Feature>>,
    layouts: Vec<Option<Layout>>,
    /// The features of the classes that stand for a whole XML document.
    global_elements: Vec<(&'a XmlForm, PropertyId)>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn new(scope: &'a Scope) -> Vocabulary<'a> {
        let mut global_elements = Vec::new();
        for class in scope.model.class_ids() {
            if scope[class].xml_name.as_deref() != Some("") {
                continue;
            }
            for &property in &scope[class].properties {
                if let Some(form) = scope[property].xml_form.as_deref()
                    && form.place == XmlPlace::Element
                {
                    global_elements.push((form, property));
                }
            }
        }

        Vocabulary {
            scope,
            classes: FxHashMap::default(),
            features: FxHashMap::default(),
            layouts: vec![None; scope.model.classes.len()],
            global_elements,
        }
    }

    /// `locate` gives the model that the file itself ties the namespace to.
    pub(super) fn class(
        &mut self,
        written: &QualifiedName<'a>,
        is_tag: bool,
        locate: impl FnOnce() -> Option<File>,
    ) -> Meaning {
        let key = (written.namespace.clone(), written.name.clone(), is_tag);
        if let Some(&known) = self.classes.get(&key) {
            return known;
        }

        let meaning = self.find_class(written, is_tag, locate);
        self.classes.insert(key, meaning);
        meaning
    }

    fn find_class(
        &self,
        written: &QualifiedName<'_>,
        is_tag: bool,
        locate: impl FnOnce() -> Option<File>,
    ) -> Meaning {
        let scope = self.scope;
        let namespace = &*written.namespace;
        let mut packages = scope.model.packages.iter();
        let is_declared = packages.any(|it| it.ns_uri.as_deref() == Some(namespace));
        let located = if is_declared || namespace.is_empty() {
            None
        } else {
            locate()
        };

        let is_in_namespace = |class: ClassId| {
            let own = scope[class]
                .package
                .and_then(|it| scope[it].ns_uri.as_deref());
            match own {
                Some(own) if is_declared => own == namespace,
                Some(own) => {
                    namespace.is_empty()
                        || located == Some(scope[class].origin.file)
                        || is_uml_metamodel_uri(own) && is_uml_metamodel_uri(namespace)
                }
                None => true,
            }
        };

        for &(form, property) in &self.global_elements {
            if is_tag
                && form.name == *written.name
                && scope[property]
                    .owner
                    .as_class()
                    .is_some_and(is_in_namespace)
                && let Some(class) = scope[property].element.as_class()
            {
                return Meaning::GlobalElement(class);
            }
        }

        let all = scope.model.class_ids();
        let by_schema = all.filter(|&it| scope[it].xml_name.as_deref() == Some(&*written.name));
        let by_name = scope.model.classes_named(&written.name).iter().copied();
        if let Some(class) = by_schema.chain(by_name).find(|&it| is_in_namespace(it)) {
            return Meaning::Class(class);
        }

        if is_declared || scope.model.class_ids().any(is_in_namespace) {
            Meaning::Unknown
        } else {
            Meaning::Foreign
        }
    }

    /// `place` is where the name stands: as an attribute or as an element.
    #[inline]
    pub(super) fn feature(
        &mut self,
        class: ClassId,
        name: Cow<'a, str>,
        place: XmlPlace,
    ) -> Option<Feature> {
        let key = (class, name, place);
        if let Some(&known) = self.features.get(&key) {
            return known;
        }

        let found = self.find_feature(class, &key.1, place);
        self.features.insert(key, found);
        found
    }

    fn find_feature(&self, class: ClassId, name: &str, place: XmlPlace) -> Option<Feature> {
        let by_schema = self.in_schema(class, name, place);
        if let Some(property) = by_schema.or_else(|| self.property(class, name)) {
            return Some(self.feature_of(property));
        }

        // A member of a substitution group stands for its head, and has a class of its own.
        let (mut form, member) = self.global_element(name)?;
        for _ in 0..MAX_SUBSTITUTIONS {
            let head = form.stands_for.as_deref()?;
            if let Some(property) = self.in_schema(class, head, place) {
                return Some(Feature {
                    class: self.scope[member].element.as_class(),
                    ..self.feature_of(property)
                });
            }
            form = self.global_element(head)?.0;
        }
        None
    }

    /// A `def` holds nothing, and its id differs from one linkage to the next.
    pub(super) fn property(&self, class: ClassId, name: &str) -> Option<PropertyId> {
        let found = self.scope.property_named(&Type::class(class), name);
        found.filter(|&id| self.scope[id].kind != PropertyKind::Defined)
    }

    fn in_schema(&self, class: ClassId, name: &str, place: XmlPlace) -> Option<PropertyId> {
        let fits = |form: &XmlForm| form.name == name && form.place == place;
        let mut all = self.scope.properties_of(&Type::class(class)).into_iter();
        all.find(|&id| self.scope[id].xml_form.as_deref().is_some_and(fits))
    }

    fn global_element(&self, name: &str) -> Option<(&'a XmlForm, PropertyId)> {
        let mut all = self.global_elements.iter().copied();
        all.find(|(form, _)| form.name == name)
    }

    fn feature_of(&self, property: PropertyId) -> Feature {
        let info = &self.scope[property];
        let class = info.element.as_class();
        let has_identity = class.is_some_and(|class| self.scope.has_identity(class));

        Feature {
            property,
            is_reference: has_identity || info.is_composite && class.is_some(),
            is_many: info.ty != info.element,
            class,
        }
    }

    #[inline]
    pub(super) fn layout(&mut self, class: ClassId) -> Layout {
        match self.layouts[class.0 as usize] {
            Some(layout) => layout,
            None => {
                let layout = self.find_layout(class);
                self.layouts[class.0 as usize] = Some(layout);
                layout
            }
        }
    }

    fn find_layout(&self, class: ClassId) -> Layout {
        let mut layout = Layout {
            name: self.property(class, "name"),
            is_open: self.scope[class].is_open,
            has_own_href: self.in_schema(class, "href", XmlPlace::Attribute).is_some(),
            ..Layout::default()
        };

        for property in self.scope.properties_of(&Type::class(class)) {
            let info = &self.scope[property];
            if info.is_id {
                layout.key = layout.key.or(Some(property));
            }
            match info.xml_form.as_ref().map(|form| form.place) {
                Some(XmlPlace::Content) => layout.content = Some(self.feature_of(property)),
                Some(XmlPlace::Wildcard) => layout.is_open = true,
                _ => {}
            }
        }
        layout
    }
}
