//! Reads the elements of XMI 1.x, where a feature is an attribute or a child such as `UML:Classifier.feature`.

use ocl_syntax::TextRange;

use crate::xml::text::Text;
use crate::xml::tree::Element;

/// A reference to another element.
pub(super) struct Mention {
    /// An id, or a URI with one.
    pub(super) id: String,
    pub(super) range: TextRange,
}

/// `Class` for `UML:Class`, and for XMI 1.0's `Foundation.Core.Class`.
pub(super) fn metaclass<'a>(element: Element<'a>) -> &'a str {
    element.tag().rsplit('.').next().unwrap_or_default()
}

pub(super) fn id<'a>(element: Element<'a>) -> Option<&'a str> {
    element.get("xmi.id")
}

/// Whether the element only points at another.
pub(super) fn is_reference(element: Element) -> bool {
    element.get("xmi.idref").or(element.get("href")).is_some()
}

fn holders<'a>(element: Element<'a>, feature: &'static str) -> impl Iterator<Item = Element<'a>> {
    let children = element.elements();
    children.filter(move |&child| metaclass(child) == feature)
}

/// The elements that a feature holds.
pub(super) fn owned<'a>(
    element: Element<'a>,
    feature: &'static str,
) -> impl Iterator<Item = Element<'a>> {
    let held = holders(element, feature).flat_map(Element::elements);
    held.filter(|&it| !is_reference(it))
}

pub(super) fn value<'a>(element: Element<'a>, feature: &'static str) -> Option<Text<'a>> {
    element.text(feature).or_else(|| {
        let holder = holders(element, feature).find(|it| it.elements().next().is_none())?;
        Some(holder.text("xmi.value").unwrap_or_else(|| holder.content()))
    })
}

pub(super) fn has_value(element: Element, feature: &'static str, wanted: &str) -> bool {
    value(element, feature).is_some_and(|it| it.value == wanted)
}

pub(super) fn name(element: Element) -> String {
    value(element, "name").map_or_else(String::new, |it| it.value.trim().to_owned())
}

/// The references in all of these features, since UML 1.3, 1.4 and the tools name some differently.
pub(super) fn mentions(element: Element, features: &[&'static str]) -> Vec<Mention> {
    let mut written = Vec::new();
    for &feature in features {
        written.extend(element.text(feature));
        for target in holders(element, feature).flat_map(Element::elements) {
            written.extend(target.text("xmi.idref").or_else(|| target.text("href")));
        }
    }

    let mut mentions = Vec::new();
    for text in written {
        for (at, id) in text.words() {
            mentions.push(Mention {
                id: id.to_owned(),
                range: text.range_of(at..at + id.len()),
            });
        }
    }
    mentions
}

pub(super) fn mention(element: Element, features: &[&'static str]) -> Option<Mention> {
    mentions(element, features).into_iter().next()
}

/// Enterprise Architect keeps most of what it knows in tagged values.
pub(super) fn tagged<'a>(element: Element<'a>, tag: &str) -> Option<Text<'a>> {
    let found = owned(element, "taggedValue").find(|&it| has_value(it, "tag", tag))?;
    value(found, "value")
}

pub(super) fn has_tag(element: Element, tag: &str, wanted: &str) -> bool {
    tagged(element, tag).is_some_and(|it| it.value == wanted)
}
