//! Ecore's type references, generics and bounds.

use super::Reader;
use crate::builtin::primitive_in_metamodel;
use crate::xml::links::{Href, href};
use crate::xml::tree::Element;
use crate::{Mention, Multiplicity, Reference, TypeParameter, TypeRef};

impl Reader<'_> {
    /// The type of one value of a feature, parameter or result.
    pub(super) fn element_type(&mut self, element: Element) -> Option<TypeRef> {
        match element.child("eGenericType") {
            Some(generic) => Some(self.generic_type(generic)),
            None => href(element, "eType").map(|href| self.classifier_type(&href)),
        }
    }

    pub(super) fn classifier_type(&mut self, href: &Href) -> TypeRef {
        match primitive_in_metamodel(&href.uri, href.last_name()) {
            Some(primitive) => TypeRef::Primitive(primitive),
            None => self
                .reference(href)
                .map_or(TypeRef::Unknown, TypeRef::named),
        }
    }

    /// `None` for a top-level element, and for a position in another file, which cannot be followed.
    pub(super) fn reference(&mut self, href: &Href) -> Option<Reference> {
        let can_follow = !href.is_root() && (href.uri.is_empty() || !href.is_positional());
        can_follow.then(|| self.linker.link(&mut self.unit, href))
    }

    pub(super) fn generic_type(&mut self, generic: Element) -> TypeRef {
        if let Some(parameter) = href(generic, "eTypeParameter") {
            return self.type_variable(parameter);
        }
        let Some(classifier) = href(generic, "eClassifier") else {
            // A wildcard.
            return generic
                .child("eUpperBound")
                .map_or(TypeRef::Unknown, |bound| self.generic_type(bound));
        };
        let mut ty = self.classifier_type(&classifier);
        if let TypeRef::Named(_, arguments) = &mut ty {
            arguments.extend(
                generic
                    .children("eTypeArguments")
                    .map(|argument| self.generic_type(argument)),
            );
        }
        ty
    }

    fn type_variable(&mut self, mut href: Href) -> TypeRef {
        let name = match self.type_parameters.get(href.fragment.as_str()) {
            Some(declared) => declared.clone(),
            None if href.is_positional() || !href.fragment.starts_with('/') => {
                return TypeRef::Unknown;
            }
            None => self.unit.mention(href.last_name(), href.last_range()),
        };
        // The path runs through the class, whose name a rename must find there too.
        if href.truncate(self.packages.len()) {
            let class = self.reference(&href);
            self.mentions.extend(class.map(Mention::Element));
        }
        TypeRef::named(Reference::Path(vec![name]))
    }

    pub(super) fn type_parameters(&mut self, owner: Element) -> Vec<TypeParameter> {
        let parameter = |element: Element| {
            let name = self.declare(element);
            self.type_parameters
                .extend(self.id(element).map(|id| (id, name.clone())));
            TypeParameter {
                name,
                bounds: element
                    .children("eBounds")
                    .map(|bound| self.generic_type(bound))
                    .collect(),
            }
        };
        owner.children("eTypeParameters").map(parameter).collect()
    }
}

pub(super) fn multiplicity(element: Element) -> Multiplicity {
    Multiplicity {
        is_ordered: element.flag("ordered") != Some(false),
        is_unique: element.flag("unique") != Some(false),
        ..bounds(element.get("lowerBound"), element.get("upperBound"))
    }
}

/// The default is `0..1`. An upper bound that is no natural number, such as `-1`, is `*`.
pub(super) fn bounds(lower: Option<&str>, upper: Option<&str>) -> Multiplicity {
    let number = |text: &str| text.trim().parse().ok();
    Multiplicity::new(
        lower.and_then(number).unwrap_or(0),
        upper.map_or(Some(1), number),
    )
}
