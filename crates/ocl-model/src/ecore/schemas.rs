//! The ExtendedMetaData annotations, which say how a model made from an XML Schema is written.

use super::annotations::detail;
use crate::xml::tree::Element;
use crate::{Name, XmlForm, XmlPlace};

const SOURCE: &str = "http:///org/eclipse/emf/ecore/util/ExtendedMetaData";

fn value<'a>(element: Element<'a>, key: &str) -> Option<&'a str> {
    let detail = detail(element, SOURCE, key)?;
    Some(detail.get("value").unwrap_or_default())
}

pub(super) fn class_name(classifier: Element) -> Option<Name> {
    value(classifier, "name").map(Name::from)
}

pub(super) fn feature_form(feature: Element) -> Option<XmlForm> {
    let name = value(feature, "name");
    let place = match value(feature, "kind") {
        Some("attribute") => XmlPlace::Attribute,
        Some("element") => XmlPlace::Element,
        Some("simple") => XmlPlace::Content,
        Some("group") => XmlPlace::Group,
        Some("elementWildcard" | "attributeWildcard") => XmlPlace::Wildcard,
        _ if name.is_some() => XmlPlace::Element,
        _ => return None,
    };

    // An affiliation may start with its namespace and a `#`.
    let head = value(feature, "affiliation").and_then(|it| it.rsplit('#').next());
    Some(XmlForm {
        name: name.unwrap_or(feature.name()).into(),
        place,
        stands_for: head.map(Name::from),
    })
}
