//! Reads the packages and classifiers of UML 1.3 and 1.4 in XMI 1.x, as Enterprise Architect and ArgoUML write it.

mod constraints;
mod elements;
mod features;
mod index;
mod types;

use std::sync::Arc;

use ocl_syntax::{Dialect, Name, TextRange};
use roxmltree::NodeId;
use rustc_hash::FxHashMap;

use self::elements::{has_value, id, metaclass, name, owned, tagged, value};
use self::index::Index;
use crate::uml::Scope;
use crate::xml::links::local_link;
use crate::xml::prose::plain_text;
use crate::xml::tree::Element;
use crate::{Class, ClassKind, Context, Ident, LinkTarget, Package, TypeRef, UnitBuilder};

pub(crate) fn read(root: Element, dialect: Dialect) -> UnitBuilder {
    let mut reader = Reader {
        unit: UnitBuilder::default(),
        dialect,
        index: Index::new(root),
        contexts: FxHashMap::default(),
        classes: FxHashMap::default(),
        associations: Vec::new(),
    };

    for member in root.children("XMI.content").flat_map(Element::elements) {
        reader.member(member, &Scope::default());
    }
    for (association, package) in std::mem::take(&mut reader.associations) {
        reader.association(association, package);
    }
    reader.constraints();

    let mut extensions = root.children("XMI.extensions");
    reader.unit.declarations.is_excerpt = extensions.any(|it| it.child("EAStub").is_some());
    reader.unit
}

struct Reader<'a> {
    unit: UnitBuilder,
    dialect: Dialect,
    index: Index<'a>,
    /// The context that each package, classifier and operation gives to its constraints.
    contexts: FxHashMap<NodeId, Arc<Context>>,
    /// The index of each class among the declarations.
    classes: FxHashMap<NodeId, u32>,
    /// With their packages. An association may come before its class, so they are read last.
    associations: Vec<(Element<'a>, Option<u32>)>,
}

impl<'a> Reader<'a> {
    fn member(&mut self, element: Element<'a>, outer: &Scope) {
        if matches!(metaclass(element), "Association" | "AssociationClass") {
            self.associations.push((element, outer.package));
        }

        let mut scope = outer.clone();
        if matches!(metaclass(element), "Model" | "Package" | "Subsystem") {
            scope = self.package(element, outer);
        } else if let Some(kind) = self.class_kind(element) {
            scope.outer_class = Some(self.class(element, kind, outer));
        }

        for member in owned(element, "ownedElement") {
            self.member(member, &scope);
        }
    }

    fn package(&mut self, element: Element<'a>, outer: &Scope) -> Scope {
        let name = self.declare(element);
        let mut qualified_name = outer.qualified_name.clone();
        qualified_name.push(name.text.clone());

        let packages = &mut self.unit.declarations.packages;
        let index = packages.len() as u32;
        packages.push(Package {
            name,
            id: id(element).map(Name::from),
            parent: outer.package,
            ns_uri: None,
            ns_prefix: None,
        });

        let context = Context::of_unknown_type(qualified_name.clone());
        self.contexts.insert(element.key(), Arc::new(context));
        Scope {
            package: Some(index),
            qualified_name,
            outer_class: None,
        }
    }

    /// Returns the class's index.
    fn class(&mut self, element: Element<'a>, kind: ClassKind, scope: &Scope) -> u32 {
        let index = self.unit.declarations.classes.len() as u32;
        let id = id(element).map_or_else(|| format!("@{index}").into(), Name::from);
        let mut class = Class::new(self.declare(element), kind);
        let own_type = local_link(LinkTarget::Id(id.clone()), class.name.site);
        let context = Arc::new(Context {
            package: scope.qualified_name.clone(),
            owner: Some(TypeRef::named(own_type)),
            ..Context::default()
        });

        class.id = Some(id);
        class.package = scope.package;
        class.outer = scope.outer_class;
        class.is_abstract =
            has_value(element, "isAbstract", "true") || kind == ClassKind::Interface;
        if !matches!(kind, ClassKind::Alias(_)) {
            for general in self.index.supertypes(element) {
                class.supertypes.push(self.type_at(&general));
            }
            self.features(element, &mut class, &context);
        }

        self.contexts.insert(element.key(), context);
        self.classes.insert(element.key(), index);
        self.unit.declarations.classes.push(class);
        index
    }

    /// An unnamed element gets an empty name at its tag.
    fn declare(&mut self, element: Element) -> Ident {
        let range = match value(element, "name") {
            Some(name) => name.trimmed_range(),
            None => TextRange::empty(element.tag_range().start()),
        };
        let notes = tagged(element, "documentation").or_else(|| tagged(element, "description"));
        let documentation = notes.and_then(|notes| plain_text(&notes.value));
        self.unit
            .declare(name(element), range, element.range(), documentation)
    }
}
