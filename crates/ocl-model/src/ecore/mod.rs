//! Reads the packages and classifiers of an `.ecore` file.

mod annotations;
mod constraints;
mod features;
mod schemas;
mod types;

use std::sync::Arc;

use ocl_syntax::{Dialect, Name};
use roxmltree::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::embedded::Rule;
use crate::xml::links::{Linker, hrefs, local_link};
use crate::xml::text::Text;
use crate::xml::tree::Element;
use crate::{
    Class, ClassKind, Context, Conventions, Ident, LinkTarget, Mention, Package, TypeRef,
    UnitBuilder, primitives,
};

/// `own_sources` are the further annotation sources that hold OCL.
pub(crate) fn read(root: Element, dialect: Dialect, own_sources: &[String]) -> UnitBuilder {
    let mut reader = Reader {
        dialect,
        own_sources,
        ..Reader::default()
    };
    // Eclipse runs an annotation without validating it first.
    reader.unit.conventions.converts_implicitly = true;

    let roots = root.roots();
    let has_positional_links = root.node.document().input_text().contains("/@e");
    for (index, package) in (0..).zip(roots.iter().filter(|root| root.metaclass() == "EPackage")) {
        if has_positional_links {
            let path = if roots.len() == 1 {
                "/".to_owned()
            } else {
                format!("/{index}")
            };
            reader.number(*package, &path);
        }
        reader.root = index;
        reader.package(*package, None);
        reader.skip_unread(*package);
    }

    for (rule, text, conventions) in &reader.rules {
        reader.unit.conventions = *conventions;
        rule.add_to(&mut reader.unit, text, dialect);
    }
    reader.unit
}

#[derive(Default)]
struct Reader<'s> {
    unit: UnitBuilder,
    dialect: Dialect,
    own_sources: &'s [String],
    /// A header may name a later class, so the rules wait until all are declared.
    rules: Vec<(Rule, Text<'static>, Conventions)>,
    /// The details that those came from.
    read_details: FxHashSet<NodeId>,
    linker: Linker,
    /// Which top-level package is being read.
    root: u32,
    /// The names of the open packages, outermost first.
    packages: Vec<Ident>,
    /// The current class's further references.
    mentions: Vec<Mention>,
    /// The type parameters so far that have an id.
    type_parameters: FxHashMap<Name, Ident>,
    /// Paths such as `//@eClassifiers.3`, which serve as ids in a file that links by position.
    positions: FxHashMap<NodeId, Name>,
}

impl Reader<'_> {
    fn package(&mut self, element: Element, parent: Option<u32>) {
        let name = self.declare(element);
        let index = self.unit.declarations.packages.len() as u32;
        self.packages.push(name.clone());
        let package = Package {
            name,
            id: self.id(element),
            parent,
            ns_uri: element
                .get("nsURI")
                .filter(|uri| !uri.is_empty())
                .map(Name::from),
            ns_prefix: element
                .get("nsPrefix")
                .filter(|prefix| !prefix.is_empty())
                .map(Name::from),
        };
        self.unit.declarations.packages.push(package);
        self.imports(element);
        self.package_constraints(element);
        for child in element.elements() {
            match child.tag() {
                "eClassifiers" => self.classifier(child, index),
                "eSubpackages" => self.package(child, Some(index)),
                _ => {}
            }
        }
        self.packages.pop();
    }

    fn classifier(&mut self, element: Element, package: u32) {
        let mut class = Class::new(self.declare(element), class_kind(element));
        class.id = self.id(element);
        class.package = Some(package);
        class.xml_name = schemas::class_name(element);
        class.is_boxed = java_class(element).is_some_and(primitives::is_boxed_class);
        class.is_abstract =
            element.flag("abstract") == Some(true) || class.kind == ClassKind::Interface;
        class.type_parameters = self.type_parameters(element);
        class.supertypes = self.supertypes(element);
        class.literals = element
            .children("eLiterals")
            .map(|literal| self.declare(literal))
            .collect();
        let texts = element
            .children("eLiterals")
            .filter_map(|it| Some((it.get("literal")?.into(), it.name().into())));
        class.literal_texts = texts.collect();
        let context = Arc::new(self.context(&class));
        self.invariants(element, &context);
        self.features(element, &mut class, &context);
        class.mentions = std::mem::take(&mut self.mentions);
        self.unit.declarations.classes.push(class);
    }

    fn supertypes(&mut self, class: Element) -> Vec<TypeRef> {
        // Where a file has both, the generic ones repeat the plain ones.
        if class.child("eGenericSuperTypes").is_some() {
            return class
                .children("eGenericSuperTypes")
                .map(|generic| self.generic_type(generic))
                .collect();
        }
        hrefs(class, "eSuperTypes")
            .iter()
            .map(|href| self.classifier_type(href))
            .collect()
    }

    fn context(&self, class: &Class) -> Context {
        let path = || {
            let segments = self
                .packages
                .iter()
                .skip(1)
                .chain([&class.name])
                .cloned()
                .collect();
            LinkTarget::Path {
                root: self.root,
                segments,
            }
        };
        let target = class.id.clone().map_or_else(path, LinkTarget::Id);
        Context {
            package: self.packages.iter().map(|name| name.text.clone()).collect(),
            owner: Some(TypeRef::named(local_link(target, class.name.site))),
            ..Context::default()
        }
    }

    fn declare(&mut self, element: Element) -> Ident {
        element.declare(&mut self.unit, annotations::documentation(element))
    }

    fn id(&self, element: Element) -> Option<Name> {
        element
            .id()
            .map(Name::from)
            .or_else(|| self.positions.get(&element.key()).cloned())
    }

    fn number(&mut self, parent: Element, path: &str) {
        for tag in [
            "eSubpackages",
            "eClassifiers",
            "eStructuralFeatures",
            "eOperations",
            "eTypeParameters",
        ] {
            for (index, child) in parent.children(tag).enumerate() {
                let path = format!("{path}/@{tag}.{index}");
                self.number(child, &path);
                self.positions.insert(child.key(), path.into());
            }
        }
    }
}

fn java_class<'a>(element: Element<'a>) -> Option<&'a str> {
    element
        .get("instanceClassName")
        .or_else(|| element.get("instanceTypeName"))
}

fn class_kind(element: Element) -> ClassKind {
    let java_class = java_class(element);
    match element.metaclass() {
        "EEnum" => ClassKind::Enum,
        "EDataType" => {
            let primitive = java_class.and_then(primitives::by_java_class);
            primitive
                .or_else(|| primitives::by_name(element.name()))
                .map_or(ClassKind::DataType, ClassKind::Alias)
        }
        _ if matches!(
            java_class,
            Some("java.util.Map$Entry" | "java.util.Map.Entry")
        ) =>
        {
            ClassKind::MapEntry
        }
        _ if element.flag("interface") == Some(true) => ClassKind::Interface,
        _ => ClassKind::Class,
    }
}
