//! Decides which elements of UML 1.x are types, and what a reference to one means.

use super::Reader;
use super::elements::{Mention, has_tag, mention, metaclass, name, owned, tagged};
use super::index::is_placeholder;
use crate::enterprise_architect::{drawn_primitive, lists_literals, type_named};
use crate::xml::links::local_link;
use crate::xml::tree::Element;
use crate::{ClassKind, LinkTarget, Primitive, TypeRef, primitives};

impl<'a> Reader<'a> {
    /// `None` for an element that is not declared as a classifier.
    pub(super) fn class_kind(&self, element: Element<'a>) -> Option<ClassKind> {
        let kind = match metaclass(element) {
            "Class" if has_tag(element, "ea_stype", "Enumeration") => ClassKind::Enum,
            "Class" | "AssociationClass" => ClassKind::Class,
            "Interface" => ClassKind::Interface,
            "Enumeration" => ClassKind::Enum,
            "Signal" => ClassKind::Signal,
            "DataType" | "Primitive" | "ProgrammingLanguageDataType" => ClassKind::DataType,
            _ => return None,
        };
        if is_placeholder(element) {
            return None;
        }

        let has_features = owned(element, "feature").next().is_some();
        let primitive = if kind == ClassKind::DataType && !has_features {
            primitives::by_drawn_name(&name(element))
        } else {
            None
        };
        if let Some(primitive) = primitive.or_else(|| drawn_primitive(&name(element))) {
            return Some(ClassKind::Alias(primitive));
        }

        let stereotypes = self.index.stereotypes(element);
        if has_features && stereotypes.iter().any(|it| lists_literals(it)) {
            return Some(ClassKind::Enum);
        }
        Some(kind)
    }

    /// The type of one value of an attribute, a parameter or an end.
    pub(super) fn type_of(&mut self, element: Element<'a>) -> TypeRef {
        let written = mention(element, &["type", "participant"]);
        let is_known = |it: &Mention| {
            self.index
                .get(&it.id)
                .is_some_and(|it| !name(it).is_empty())
        };
        match (written, tagged(element, "type")) {
            (Some(written), _) if is_known(&written) => self.type_at(&written),
            (_, Some(name)) => type_named(&name.value),
            (Some(written), None) => self.type_at(&written),
            (None, None) => TypeRef::Unknown,
        }
    }

    pub(super) fn type_at(&mut self, written: &Mention) -> TypeRef {
        let Some(target) = self.index.get(&written.id) else {
            return match argo_primitive(&written.id) {
                Some(primitive) => TypeRef::Primitive(primitive),
                None => TypeRef::Unknown,
            };
        };

        if self.class_kind(target).is_none() {
            return type_named(&name(target));
        }
        let site = self.unit.site(written.range);
        TypeRef::named(local_link(LinkTarget::Id(written.id.as_str().into()), site))
    }
}

/// ArgoUML links to its own library, where these ids never change.
fn argo_primitive(uri: &str) -> Option<Primitive> {
    let (_, id) = uri.split_once("/default-uml14.xmi#")?;
    match id.rsplit(':').next()?.trim_start_matches('0') {
        "87C" => Some(Primitive::Integer),
        "87E" => Some(Primitive::String),
        "880" => Some(Primitive::Boolean),
        _ => None,
    }
}
