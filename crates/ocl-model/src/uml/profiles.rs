//! UML profiles: their links into the UML metamodel, and what extending a metaclass gives a stereotype.

use ocl_syntax::Name;

use super::Reader;
use super::types::{outside_name, referent_path};
use crate::xml::links::{Href, href};
use crate::xml::sniff::{ECORE_NAMESPACE, is_uml_namespace};
use crate::xml::tree::Element;
use crate::{Class, Ident, ImportKind, LinkTarget, Reference, TypeRef};

/// The id of the top package, in the metamodels of both Eclipse and the OMG.
pub const METAMODEL_ROOT_ID: &str = "_0";

const OMG_METAMODEL: &str = "http://www.omg.org/spec/UML/20131001/UML.xmi";

/// Whether the URI is one of the many names of the UML metamodel.
pub fn is_uml_metamodel_uri(uri: &str) -> bool {
    let uri = uri.split('#').next().unwrap_or_default();
    let file = uri.rsplit('/').next().unwrap_or_default();
    let is_from_omg = uri.contains("omg.org/spec/UML/");

    is_uml_namespace(uri)
        || matches!(file, "UML.metamodel.uml" | "UML.xmi")
        || uri.ends_with("org.eclipse.uml2.uml/model/UML.ecore")
        || (is_from_omg && file == "Superstructure.xmi")
}

impl<'a> Reader<'a> {
    /// A link into a tool's own copy of a metamodel, rewritten so that it needs no such copy.
    pub(super) fn metamodel_link(&mut self, href: &Href) -> Option<Reference> {
        if href.uri.ends_with("Ecore.metamodel.uml") {
            return Some(self.ecore_link(href));
        }

        // MagicDraw keeps the metamodel in its standard profile, under ids that say nothing.
        let (_, below) = referent_path(href)?.split_once("UML2 Metamodel")?;
        if is_uml_metamodel_uri(&href.uri) {
            return None;
        }
        let id = if below.is_empty() {
            METAMODEL_ROOT_ID
        } else {
            outside_name(href)
        };
        let target = LinkTarget::Id(id.into());
        Some(self.redirected(href, OMG_METAMODEL, target))
    }

    /// Eclipse's UML metamodel builds on a UML copy of Ecore, whose ids are `Class` or `Class-feature`.
    fn ecore_link(&mut self, href: &Href) -> Reference {
        let mut segments = Vec::new();
        if href.fragment != METAMODEL_ROOT_ID {
            for name in href.fragment.split('-') {
                segments.push(self.unit.mention(name, href.range));
            }
        }
        self.redirected(
            href,
            ECORE_NAMESPACE,
            LinkTarget::Path { root: 0, segments },
        )
    }

    fn redirected(&mut self, href: &Href, uri: &str, target: LinkTarget) -> Reference {
        self.linker
            .link_to(&mut self.unit, href, uri, target, ImportKind::Library)
    }

    /// Some tools leave the stereotype's name out of `extension_Stereotype`.
    pub(super) fn implied_extension_name(&mut self, end: Element<'a>) -> Option<Ident> {
        if end.metaclass() != "ExtensionEnd" || !matches!(end.name(), "" | "extension_") {
            return None;
        }
        let written = href(end, "type")?;
        let stereotype = self.index.resolve(&written)?;
        let name = Name::from(format!("extension_{}", stereotype.name()));
        Some(self.unit.declare(name, written.range, end.range(), None))
    }
}

/// The metaclasses whose features a stereotype has as its own.
///
/// In Eclipse there are none, since an application is an object apart. In MagicDraw and in the OMG's
/// specifications, `self` and any property of a stereotype's type are also the extended element.
pub(super) fn inherited_metaclasses(element: Element, class: &Class) -> Vec<TypeRef> {
    let is_stereotype = matches!(element.metaclass(), "Stereotype" | "ownedStereotype");
    let namespace = element.node.lookup_namespace_uri(Some("uml"));
    if !is_stereotype || namespace.is_some_and(|uri| uri.contains("eclipse.org")) {
        return Vec::new();
    }
    class
        .properties
        .iter()
        .filter(|property| property.name.text.starts_with("base_"))
        .map(|property| property.ty.clone())
        .collect()
}
