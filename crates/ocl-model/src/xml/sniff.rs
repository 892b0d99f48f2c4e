//! Tells the XML formats apart by their root elements.

use super::scan::{self, Tag};

pub(crate) const ECORE_NAMESPACE: &str = "http://www.eclipse.org/emf/2002/Ecore";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum XmlKind {
    Ecore,
    /// UML 2.x XMI.
    Uml,
    /// UML 1.x XMI.
    Uml1,
    /// Any other XMI: the objects of some model.
    Instances,
    Other,
}

/// Looks at the start of a file, which need not be well-formed. A few kilobytes are enough.
pub fn sniff(head: &str) -> XmlKind {
    let mut tags = scan::tags(head);
    let Some(root) = tags.next() else {
        return XmlKind::Other;
    };
    if root.attribute("xmi.version").is_some() {
        let mentions_uml =
            |tag: Tag| tag.text.contains("UML") || tag.name().starts_with("Model_Management.");
        return if mentions_uml(root) || tags.take(64).any(mentions_uml) {
            XmlKind::Uml1
        } else {
            XmlKind::Other
        };
    }
    let is_wrapper = scan::split_name(root.name()).1 == "XMI";
    let kind = if is_wrapper {
        wrapped_kind(root, tags)
    } else {
        element_kind(root, root)
    };
    let is_xmi = || {
        root.attributes()
            .any(|attribute| attribute.name == "xmlns:xmi" || attribute.name == "xmi:version")
    };
    kind.unwrap_or_else(|| {
        if is_wrapper || is_xmi() {
            XmlKind::Instances
        } else {
            XmlKind::Other
        }
    })
}

/// An `xmi:XMI` element holds its models beside documentation and stereotype applications.
fn wrapped_kind<'a>(root: Tag<'a>, tags: impl Iterator<Item = Tag<'a>>) -> Option<XmlKind> {
    let declares_uml = root
        .attributes()
        .any(|attribute| is_uml_namespace(attribute.value));
    let mut depth = 0_usize;
    let mut has_content = false;
    for tag in tags.take(if declares_uml { 4096 } else { 64 }) {
        if tag.is_end() {
            depth = depth.saturating_sub(1);
            continue;
        }
        if depth == 0 {
            if let Some(kind) = element_kind(tag, root) {
                return Some(kind);
            }
            has_content |= !tag.name().starts_with("xmi:");
        }
        depth += usize::from(!tag.is_empty_element());
    }
    if has_content {
        return None;
    }

    // The text ends before the first model, so only the namespaces can tell.
    if declares_uml {
        return Some(XmlKind::Uml);
    }
    let declares_ecore = root.attributes().any(|it| it.value == ECORE_NAMESPACE);
    declares_ecore.then_some(XmlKind::Ecore)
}

fn element_kind(tag: Tag, root: Tag) -> Option<XmlKind> {
    let (prefix, name) = scan::split_name(tag.name());
    match tag
        .namespace(prefix)
        .or_else(|| root.namespace(prefix))
        .map(|declaration| declaration.value)
    {
        Some(ECORE_NAMESPACE) if name == "EPackage" => Some(XmlKind::Ecore),
        Some(uri) if is_uml_namespace(uri) => Some(XmlKind::Uml),
        Some(uri)
            if uri.contains("org.omg.xmi.namespace.UML") || uri.contains("omg.org/spec/UML/1.") =>
        {
            Some(XmlKind::Uml1)
        }
        // The tag of a top package may be that of a feature, and only its type tells.
        None if prefix.is_empty() && has_uml_type(tag, root) => Some(XmlKind::Uml),
        // A damaged file may have lost the declaration.
        None if prefix == "ecore" => Some(XmlKind::Ecore),
        None if prefix == "uml" => Some(XmlKind::Uml),
        _ => None,
    }
}

fn has_uml_type(tag: Tag, root: Tag) -> bool {
    let Some(ty) = tag.attribute("xmi:type") else {
        return false;
    };
    let (prefix, _) = scan::split_name(ty.value);
    let namespace = tag.namespace(prefix).or_else(|| root.namespace(prefix));
    namespace.is_some_and(|it| is_uml_namespace(it.value))
}

pub(crate) fn is_uml_namespace(uri: &str) -> bool {
    let is_eclipse = uri.starts_with("http://www.eclipse.org/uml2/") && uri.ends_with("/UML");
    // What follows the version, other than `uml.xml`, is a profile or the diagram interchange.
    let is_omg = uri
        .split_once("omg.org/spec/UML/2")
        .is_some_and(|(_, rest)| {
            rest.split_once('/')
                .is_none_or(|(_, file)| matches!(file, "" | "uml.xml" | "UML.xmi"))
        });
    is_eclipse || is_omg || uri.starts_with("http://www.nomagic.com/magicdraw/UML/2")
}
