//! An EMF instance file as a tree of names with their places, for the editor, and the models that it names.

use ocl_syntax::{Name, Problem, TextRange};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scan::Tag;
use super::text::{Text, split_with_offsets};
use super::tree::{self, Element, is_xmi_namespace};
use super::{links, scan, span};
use crate::{ImportKind, UnitBuilder};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Instances {
    /// In the order of the text, so a container comes before its contents.
    pub objects: Vec<InstanceObject>,
    /// Indices into `objects`, in the order that a path such as `/1` counts them.
    pub roots: Vec<u32>,
    /// The root element's prefixes with their URIs. The default namespace has an empty prefix.
    pub namespaces: Vec<(Name, Name)>,
    /// `xsi:schemaLocation`: namespace URIs with the files that define them.
    pub schema_locations: Vec<(Name, Name)>,
}

impl Instances {
    /// The elements by their container and its feature, in the order of the text.
    pub fn contents(&self) -> FxHashMap<(u32, Name), Vec<u32>> {
        let mut contents = FxHashMap::<_, Vec<u32>>::default();
        for (object, index) in self.objects.iter().zip(0..) {
            object
                .container
                .iter()
                .for_each(|place| contents.entry(place.clone()).or_default().push(index));
        }
        contents
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceObject {
    /// An index into [`Instances::objects`], and the feature of that object which holds this one.
    pub container: Option<(u32, Name)>,
    /// `None` where the containing feature's type holds.
    pub ty: Option<InstanceType>,
    pub id: Option<Name>,
    /// The element's name in its start tag.
    pub range: TextRange,
    pub whole: TextRange,
    /// Attributes, then the child elements that hold only text. Only the model tells data from references.
    pub values: Vec<InstanceValue>,
    pub links: Vec<InstanceLink>,
    /// Indices into [`Instances::objects`]. An empty element is among them, though it may mean an empty string.
    pub children: Vec<u32>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceType {
    /// The package's nsURI; empty if the name has no namespace.
    pub namespace: Name,
    pub name: Name,
    pub range: TextRange,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceValue {
    pub feature: Name,
    pub feature_range: TextRange,
    /// Unescaped. `None` for `xsi:nil`.
    pub text: Option<String>,
    pub range: TextRange,
    /// An element holds exactly one value, where an attribute may list several between spaces.
    pub is_element: bool,
}

/// A child element with `href` or `xmi:idref`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceLink {
    pub feature: Name,
    pub feature_range: TextRange,
    /// As written: `other.xmi#//@rooms.0`, `#id` or `id`.
    pub href: String,
    pub range: TextRange,
}

/// Fails if the text is not well-formed XML, or is past a limit.
pub fn read_instances(text: &str) -> Result<Instances, Problem> {
    tree::parse(text, |root| {
        let mut instances = Instances::default();
        for namespace in root.node.namespaces() {
            let prefix = namespace.name().unwrap_or_default();
            instances
                .namespaces
                .push((prefix.into(), namespace.uri().into()));
        }

        if let Some(locations) = root.xmi_attribute("schemaLocation") {
            let mut words = locations.value().split_whitespace();
            while let (Some(uri), Some(file)) = (words.next(), words.next()) {
                instances.schema_locations.push((uri.into(), file.into()));
            }
        }

        for element in root.roots() {
            let index = instances.add(element, None);
            instances.roots.push(index);
        }
        instances
    })
}

impl Instances {
    fn add(&mut self, element: Element, container: Option<u32>) -> u32 {
        let index = self.objects.len();
        self.objects.push(InstanceObject {
            container: container.map(|container| (container, element.tag().into())),
            ty: written_type(element).or_else(|| container.is_none().then(|| tag_type(element))),
            id: element.id().map(Name::from),
            range: element.tag_range(),
            whole: element.range(),
            values: attribute_values(element),
            links: Vec::new(),
            children: Vec::new(),
        });
        for child in element.elements().filter(|child| !child.is_xmi_markup()) {
            if let Some(link) = link(child) {
                self.objects[index].links.push(link);
            } else if let Some(value) = element_value(child) {
                self.objects[index].values.push(value);
            } else {
                let child = self.add(child, Some(index as u32));
                self.objects[index].children.push(child);
            }
        }
        index as u32
    }
}

fn written_type(element: Element) -> Option<InstanceType> {
    let text = element.value_of(element.xmi_attribute("type")?);
    let (prefix, name) = scan::split_name(&text.value);
    let namespace = element
        .node
        .lookup_namespace_uri(Some(prefix).filter(|prefix| !prefix.is_empty()));
    let range = text.range_of(text.value.len() - name.len()..text.value.len());
    Some(InstanceType {
        namespace: namespace.unwrap_or_default().into(),
        name: name.into(),
        range,
    })
}

fn tag_type(element: Element) -> InstanceType {
    let end = usize::from(element.tag_range().end());
    let namespace = element
        .node
        .tag_name()
        .namespace()
        .unwrap_or_default()
        .into();
    InstanceType {
        namespace,
        name: element.tag().into(),
        range: span(end.saturating_sub(element.tag().len())..end),
    }
}

fn attribute_values(element: Element) -> Vec<InstanceValue> {
    let features = element
        .node
        .attributes()
        .filter(|attribute| !attribute.namespace().is_some_and(is_xmi_namespace));
    let value = |attribute: roxmltree::Attribute| {
        let start = attribute.range().start;
        let written = element
            .node
            .document()
            .input_text()
            .get(attribute.range())
            .unwrap_or_default();
        let name_len = written
            .split('=')
            .next()
            .unwrap_or_default()
            .trim_end()
            .len();
        (attribute.name().into(), span(start..start + name_len))
    };
    let values = features.map(|attribute| {
        let ((feature, feature_range), text) = (value(attribute), element.value_of(attribute));
        InstanceValue {
            feature,
            feature_range,
            range: text.range(),
            text: Some(text.value.into_owned()),
            is_element: false,
        }
    });
    values.collect()
}

fn link(element: Element) -> Option<InstanceLink> {
    let text = links::written_reference(element)?;
    let feature = element.tag().into();
    let feature_range = element.tag_range();
    Some(InstanceLink {
        feature,
        feature_range,
        range: text.range(),
        href: text.value.into_owned(),
    })
}

fn element_value(element: Element) -> Option<InstanceValue> {
    let is_nil = element
        .xmi_attribute("nil")
        .is_some_and(|nil| nil.value() == "true");
    let has_structure = element.node.attributes().len() > 0 || element.elements().next().is_some();
    let text: Option<Text> = if is_nil {
        None
    } else if has_structure {
        return None;
    } else {
        Some(Some(element.content()).filter(|text| !text.value.trim().is_empty())?)
    };
    Some(InstanceValue {
        feature: element.tag().into(),
        feature_range: element.tag_range(),
        range: text.as_ref().map_or(element.tag_range(), Text::range),
        text: text.map(|text| text.value.into_owned()),
        is_element: true,
    })
}

/// The pairs of `xsi:schemaLocation`: a namespace, and the file that defines it with its offset.
fn schema_locations(root: Tag<'_>) -> Vec<(&str, &str, usize)> {
    let Some(locations) = root.attribute("xsi:schemaLocation") else {
        return Vec::new();
    };
    let words = split_with_offsets(locations.value, |c| c.is_ascii_whitespace());
    let words: Vec<_> = words.filter(|(_, word)| !word.is_empty()).collect();

    let mut pairs = Vec::new();
    for &[(_, namespace), (at, file)] in words.as_chunks().0 {
        pairs.push((namespace, file, locations.value_start + at));
    }
    pairs
}

/// The file that an instance file says defines a namespace.
pub fn schema_location<'a>(text: &'a str, namespace: &str) -> Option<&'a str> {
    let mut pairs = schema_locations(scan::tags(text).next()?).into_iter();
    let (_, file, _) = pairs.find(|&(own, ..)| own == namespace)?;
    Some(file)
}

/// The models that the root tag names: its schema locations, then its namespaces. A location often
/// holds only on the author's machine, so its namespace is looked for too.
pub(crate) fn metamodel_imports(text: &str) -> UnitBuilder {
    let mut unit = UnitBuilder::default();
    let Some(root) = scan::tags(text).next() else {
        return unit;
    };

    let mut seen = FxHashSet::default();
    let mut import = |uri, start: usize| {
        if seen.insert(uri) {
            let range = span(start..start + str::len(uri));
            links::import(&mut unit, uri, range, ImportKind::Optional, None);
        }
    };

    for (_, file, start) in schema_locations(root) {
        import(file, start);
    }
    for attribute in root.attributes() {
        if attribute.declared_prefix().is_some() && !is_xmi_namespace(attribute.value) {
            import(attribute.value, attribute.value_start);
        }
    }
    unit
}

/// For a plain XML document, the model that has its root's namespace, if there is one.
pub(crate) fn schema_import(text: &str) -> UnitBuilder {
    let mut unit = UnitBuilder::default();
    let root = scan::tags(text).next();
    if let Some(uri) = root.and_then(|it| it.namespace(scan::split_name(it.name()).0)) {
        let kind = ImportKind::Optional;
        links::import(&mut unit, uri.value, uri.value_range(), kind, None);
    }
    unit
}
