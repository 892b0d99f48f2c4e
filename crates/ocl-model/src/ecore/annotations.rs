//! What Ecore keeps in annotations, other than OCL: documentation and imports.

use super::Reader;
use crate::ImportKind;
use crate::xml::links::import;
use crate::xml::tree::Element;

pub(super) const GEN_MODEL: &str = "http://www.eclipse.org/emf/2002/GenModel";
const IMPORT: &str = "http://www.eclipse.org/OCL/Import";

pub(super) fn with_source<'a>(
    element: Element<'a>,
    source: &'static str,
) -> impl Iterator<Item = Element<'a>> {
    element
        .children("eAnnotations")
        .filter(move |annotation| annotation.get("source") == Some(source))
}

pub(super) fn detail<'a>(
    element: Element<'a>,
    source: &'static str,
    key: &str,
) -> Option<Element<'a>> {
    let mut details =
        with_source(element, source).flat_map(|annotation| annotation.children("details"));
    details.find(|detail| detail.get("key") == Some(key))
}

pub(super) fn documentation(element: Element) -> Option<String> {
    crate::xml::prose::plain_text(detail(element, GEN_MODEL, "documentation")?.get("value")?)
}

impl Reader<'_> {
    pub(super) fn imports(&mut self, package: Element) {
        for detail in
            with_source(package, IMPORT).flat_map(|annotation| annotation.children("details"))
        {
            let Some(uri) = detail.text("value").filter(|uri| !uri.value.is_empty()) else {
                continue;
            };
            let alias = detail.text("key").filter(|alias| !alias.value.is_empty());
            let alias = alias.map(|alias| {
                self.unit
                    .declare(&*alias.value, alias.range(), detail.range(), None)
            });
            import(
                &mut self.unit,
                &uri.value,
                uri.range(),
                ImportKind::Uri,
                alias,
            );
        }
    }
}
