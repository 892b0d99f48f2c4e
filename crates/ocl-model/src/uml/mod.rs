//! Reads the packages and classifiers of a UML 2 XMI file.

mod constraints;
mod extension;
mod features;
mod index;
mod profiles;
mod states;
mod types;

use std::sync::Arc;

use ocl_syntax::{Dialect, Name};
use percent_encoding::percent_decode_str;
use roxmltree::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use self::extension::Extension;
use self::index::Index;
pub use self::profiles::{METAMODEL_ROOT_ID, is_uml_metamodel_uri};
use crate::xml::links::{Linker, hrefs, local_link};
use crate::xml::sniff::is_uml_namespace;
use crate::xml::tree::Element;
use crate::{
    Association, Class, ClassKind, Context, Ident, LinkTarget, Operation, Package, Reference,
    TypeRef, UnitBuilder,
};

/// The tags under which a package or a class owns packages and classifiers, in all versions of UML 2.
const MEMBER_TAGS: [&str; 6] = [
    "packagedElement",
    "nestedClassifier",
    "ownedMember",
    "ownedType",
    "nestedPackage",
    "ownedStereotype",
];

pub(crate) fn read(root: Element, dialect: Dialect) -> UnitBuilder {
    let roots = root.roots();
    let mut reader = Reader {
        unit: UnitBuilder::default(),
        dialect,
        index: Index::new(&roots, Extension::of(root)),
        linker: Linker::default(),
        contexts: FxHashMap::default(),
        aliases: FxHashMap::default(),
        read_expressions: FxHashSet::default(),
        encodes_names: root
            .child("Documentation")
            .and_then(|it| it.get("exporter"))
            == Some("StarUML"),
    };
    // The other roots apply stereotypes.
    for &model in roots.iter().filter(|&&root| is_uml_element(root)) {
        reader.member(model, &Scope::default());
    }
    reader.constraints();
    reader.skip_unread_expressions();
    reader.unit.bodies.sort_by_key(|body| body.range().start());
    reader.transitions();
    reader.unit
}

struct Reader<'a> {
    unit: UnitBuilder,
    dialect: Dialect,
    index: Index<'a>,
    linker: Linker,
    /// The context that each package, classifier and operation gives to its constraints.
    contexts: FxHashMap<NodeId, Arc<Context>>,
    /// The kinds of the data types that have been looked at.
    aliases: FxHashMap<NodeId, ClassKind>,
    /// The expressions that have been looked at for OCL.
    read_expressions: FxHashSet<NodeId>,
    /// StarUML writes `Order%20Line`.
    encodes_names: bool,
}

/// Where a member is declared.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub(crate) package: Option<u32>,
    pub(crate) qualified_name: Vec<Name>,
    pub(crate) outer_class: Option<u32>,
}

impl<'a> Reader<'a> {
    fn member(&mut self, element: Element<'a>, scope: &Scope) {
        if is_package(element) {
            return self.package(element, scope);
        }
        let class = self
            .class_kind(element)
            .map(|kind| self.class(element, kind, scope));
        if is_association(element) {
            self.association(element, class, scope);
        }
        // What an unread classifier owns is still part of the model.
        self.members(
            element,
            &Scope {
                outer_class: class.or(scope.outer_class),
                ..scope.clone()
            },
        );
    }

    fn members(&mut self, owner: Element<'a>, scope: &Scope) {
        for member in owner.elements().filter(|child| is_member(*child)) {
            self.member(member, scope);
        }

        if is_package(owner) {
            let signatures = owner.children("ownedTemplateSignature");
            let parameters = signatures.flat_map(|it| it.children("ownedParameter"));
            for parametered in parameters.flat_map(|it| it.children("ownedParameteredElement")) {
                self.member(parametered, scope);
            }
        }
    }

    fn package(&mut self, element: Element<'a>, outer: &Scope) {
        let name = self.declare(element);
        let index = self.unit.declarations.packages.len() as u32;
        let qualified_name: Vec<Name> = outer
            .qualified_name
            .iter()
            .chain([&name.text])
            .cloned()
            .collect();
        let ns_uri = element
            .get("URI")
            .filter(|uri| !uri.is_empty())
            .map(Name::from);
        let package = Package {
            name,
            id: element.id().map(Name::from),
            parent: outer.package,
            ns_uri,
            ns_prefix: None,
        };
        self.unit.declarations.packages.push(package);
        // In a package's own rule `self` is an element of the UML metamodel, which is not known.
        let context = Context {
            package: qualified_name.clone(),
            owner: Some(TypeRef::Unknown),
            ..Context::default()
        };
        self.contexts.insert(element.key(), Arc::new(context));
        for (tag, feature) in [
            ("packageImport", "importedPackage"),
            ("elementImport", "importedElement"),
        ] {
            for imported in self.related_packages(element, tag, feature) {
                self.unit
                    .declarations
                    .package_imports
                    .push((index, imported));
            }
        }
        for merged in self.related_packages(element, "packageMerge", "mergedPackage") {
            self.unit.declarations.package_merges.push((index, merged));
        }
        self.members(
            element,
            &Scope {
                package: Some(index),
                qualified_name,
                outer_class: None,
            },
        );
    }

    /// The packages or classifiers that the relationships under `tag` point at.
    fn related_packages(
        &mut self,
        package: Element<'a>,
        tag: &'static str,
        feature: &'static str,
    ) -> Vec<Reference> {
        let mut targets = Vec::new();
        for href in package.children(tag).flat_map(|it| hrefs(it, feature)) {
            // OCL knows the primitive types without their library.
            if href.uri.contains("PrimitiveTypes") {
                continue;
            }
            targets.extend(self.reference(&href, |reader, target| {
                is_package(target) || reader.class_kind(target).is_some()
            }));
        }
        targets
    }

    /// Returns the class's index.
    fn class(&mut self, element: Element<'a>, kind: ClassKind, scope: &Scope) -> u32 {
        let mut class = Class::new(self.declare(element), kind);
        // The constraints link to their class, so it needs an id.
        let id = element.id().map_or_else(
            || format!("@{}", self.unit.declarations.classes.len()).into(),
            Name::from,
        );
        let context = Arc::new(Context {
            package: scope.qualified_name.clone(),
            owner: Some(TypeRef::named(local_link(
                LinkTarget::Id(id.clone()),
                class.name.site,
            ))),
            ..Context::default()
        });
        class.id = Some(id);
        class.package = scope.package;
        class.outer = scope.outer_class;
        class.is_abstract =
            element.flag("isAbstract") == Some(true) || kind == ClassKind::Interface;
        class.type_parameters = self.type_parameters(element);
        if !matches!(kind, ClassKind::Alias(_)) {
            class.supertypes = self.supertypes(element);
        }
        let mut short_forms = Vec::new();
        for child in element.elements() {
            match child.tag() {
                "ownedAttribute" if kind == ClassKind::Enum && self.is_drawn_literal(child) => {
                    class.literals.push(self.declare(child));
                }
                "ownedAttribute" | "ownedPort" => class
                    .properties
                    .extend(self.property(child, Some(&context))),
                "ownedOperation" if !child.name().is_empty() => {
                    let operation = self.operation(child, &context);
                    short_forms.extend(Self::without_outputs(child, &operation));
                    class.operations.push(operation);
                }
                "ownedLiteral" if !child.name().is_empty() => {
                    class.literals.push(self.declare(child))
                }
                _ if states::is_state_machine(child) => {
                    class.state_machines.extend(self.state(child))
                }
                _ => {}
            }
        }
        let metaclasses = profiles::inherited_metaclasses(element, &class);
        class.supertypes.extend(metaclasses);
        if !short_forms.is_empty() {
            let shape = |it: &Operation| {
                (
                    it.signature.name.text.clone(),
                    it.signature.parameters.len(),
                )
            };
            let mut taken: FxHashSet<_> = class.operations.iter().map(shape).collect();
            class
                .operations
                .extend(short_forms.into_iter().filter(|it| taken.insert(shape(it))));
        }
        self.contexts.insert(element.key(), context);
        self.unit.declarations.classes.push(class);
        self.unit.declarations.classes.len() as u32 - 1
    }

    fn association(&mut self, element: Element<'a>, class: Option<u32>, scope: &Scope) {
        let declared = class.and_then(|class| self.unit.declarations.classes.get(class as usize));
        let name = match declared {
            Some(class) => class.name.clone(),
            None => self.declare(element),
        };

        let association = Association {
            id: element.id().filter(|_| class.is_none()).map(Name::from),
            package: scope.package,
            ends: self.ends(element),
            class: class.map(|class| (class, name.text.clone())),
            name,
        };
        self.unit.declarations.associations.push(association);
    }

    fn declare(&mut self, element: Element) -> Ident {
        let documentation = self.index.documentation(element);
        let documentation = documentation.map(|it| self.decoded(&it).into());
        let name = element.declare(&mut self.unit, documentation);
        Ident {
            text: self.decoded(&name.text),
            ..name
        }
    }

    fn decoded(&self, name: &str) -> Name {
        if self.encodes_names {
            percent_decode_str(name).decode_utf8_lossy().into()
        } else {
            name.into()
        }
    }
}

/// A top element's tag is its metaclass, or else that of a feature.
fn is_uml_element(root: Element) -> bool {
    match root.node.tag_name().namespace() {
        Some(namespace) => is_uml_namespace(namespace),
        None => is_member(root),
    }
}

fn is_member(element: Element) -> bool {
    MEMBER_TAGS.contains(&element.tag()) && element.get("href").is_none()
}

fn is_package(element: Element) -> bool {
    matches!(
        element.metaclass(),
        "Model" | "Package" | "Profile" | "nestedPackage"
    )
}

fn is_association(element: Element) -> bool {
    matches!(
        element.metaclass(),
        "Association" | "AssociationClass" | "Extension" | "CommunicationPath"
    )
}
