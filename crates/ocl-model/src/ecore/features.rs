//! Ecore's attributes, references and operations.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::types::{bounds, multiplicity};
use super::{Reader, annotations, schemas};
use crate::xml::links::{href, hrefs};
use crate::xml::tree::Element;
use crate::{
    Class, Context, Member, Mention, Multiplicity, Name, Operation, Opposite, Parameter, Property,
    Purity, Reference, Signature, TypeRef, XmlPlace, primitives,
};

const EMOF: &str = "http://schema.omg.org/spec/MOF/2.0/emof.xml";
const EMOF_ROLE_NAME: &str =
    "http://schema.omg.org/spec/MOF/2.0/emof.xml#Property.oppositeRoleName";

/// The annotations that shape an implicit opposite, with their keys for its name, bounds, order and uniqueness.
const OPPOSITE_KEYS: [(&str, [&str; 5]); 2] = [
    (
        EMOF,
        [
            "Property.oppositeRoleName",
            "Property.oppositeLower",
            "Property.oppositeUpper",
            "Property.oppositeOrdered",
            "Property.oppositeUnique",
        ],
    ),
    (
        EMOF_ROLE_NAME,
        ["body", "lower", "upper", "ordered", "unique"],
    ),
];

impl Reader<'_> {
    pub(super) fn features(&mut self, element: Element, class: &mut Class, context: &Arc<Context>) {
        for child in element.elements() {
            if matches!(child.tag(), "eStructuralFeatures" | "eOperations") {
                self.feature(child, class, context);
            }
        }

        // Converting UML to Ecore puts each feature that redefines an inherited one into this annotation.
        for annotation in annotations::with_source(element, "duplicates") {
            let own_names: FxHashSet<&str> = element.elements().map(Element::name).collect();
            for redefinition in annotation.children("contents") {
                if !own_names.contains(redefinition.name()) {
                    self.feature(redefinition, class, context);
                }
            }
        }
    }

    fn feature(&mut self, feature: Element, class: &mut Class, context: &Arc<Context>) {
        if feature.name().is_empty() {
            return;
        }

        match feature.metaclass() {
            "EOperation" | "eOperations" => class.operations.push(self.operation(feature, context)),
            "EAttribute" | "EReference" => class.properties.push(self.property(feature, context)),
            _ => {}
        }
    }

    fn property(&mut self, element: Element, context: &Context) -> Property {
        let name = self.declare(element);
        let mut property =
            Property::new(name, self.element_type(element).unwrap_or(TypeRef::Unknown));
        property.id = self.id(element);
        property.multiplicity = Some(multiplicity(element));
        property.is_derived = element.flag("derived") == Some(true);
        property.is_read_only = element.flag("changeable") == Some(false);
        property.is_composite = element.flag("containment") == Some(true);
        property.is_id = element.flag("iD") == Some(true);
        property.is_union = annotations::with_source(element, "union").next().is_some();
        property.xml_form = schemas::feature_form(element).map(Box::new);
        property.is_volatile = match property.xml_form.as_ref().map(|form| form.place) {
            Some(place) => matches!(place, XmlPlace::Group | XmlPlace::Wildcard),
            None => {
                element.flag("volatile") == Some(true) && element.flag("transient") == Some(true)
            }
        };
        property.default_literal = element.get("defaultValueLiteral").map(Name::from);
        if let Some(ty) = href(element, "eType") {
            property.starts_at_zero = !primitives::is_boxed(ty.last_name());
            property.has_typed_default = !primitives::is_character(ty.last_name());
        }
        property.subsets = self.annotated_references(element, "subsets");
        property.redefines = self.annotated_references(element, "redefines");
        if element.metaclass() == "EReference" {
            property.opposite = self.opposite(element, property.is_composite);
        }
        self.mention_all(element, "eKeys");
        self.feature_bodies(element, || Context {
            member: Member::Property(property.name.clone(), None),
            ..context.clone()
        });
        property
    }

    /// Only those within the file: the model is complete without the others.
    fn annotated_references(&mut self, element: Element, source: &'static str) -> Vec<Reference> {
        let hrefs = annotations::with_source(element, source)
            .flat_map(|annotation| hrefs(annotation, "references"));
        hrefs
            .filter(|href| href.uri.is_empty())
            .filter_map(|href| self.reference(&href))
            .collect()
    }

    fn opposite(&mut self, element: Element, is_containment: bool) -> Opposite {
        if let Some(href) = href(element, "eOpposite") {
            return self
                .reference(&href)
                .map_or(Opposite::None, Opposite::Declared);
        }
        self.annotated_opposite(element)
            .unwrap_or_else(|| Opposite::implicit(is_containment))
    }

    fn annotated_opposite(&mut self, element: Element) -> Option<Opposite> {
        OPPOSITE_KEYS
            .into_iter()
            .find_map(|(source, [name, lower, upper, ordered, unique])| {
                let value = |key| annotations::detail(element, source, key)?.get("value");
                let detail = annotations::detail(element, source, name)?;
                let name = detail.text("value").filter(|name| !name.value.is_empty())?;
                let name = self
                    .unit
                    .declare(&*name.value, name.range(), detail.range(), None);
                let multiplicity = Multiplicity {
                    is_ordered: value(ordered) == Some("true"),
                    is_unique: value(unique) != Some("false"),
                    ..bounds(value(lower), value(upper))
                };
                Some(Opposite::Implicit {
                    name: Some(name),
                    multiplicity,
                })
            })
    }

    fn operation(&mut self, element: Element, context: &Arc<Context>) -> Operation {
        let signature = Signature {
            name: self.declare(element),
            type_parameters: self.type_parameters(element),
            parameters: element
                .children("eParameters")
                .map(|parameter| self.parameter(parameter))
                .collect(),
            result: self.value_type(element),
        };
        self.mention_all(element, "eExceptions");
        let has_body = self.operation_bodies(element, &signature, context);
        let purity = if has_body {
            Purity::Query
        } else {
            Purity::Unstated
        };
        Operation {
            id: self.id(element),
            ..Operation::new(signature, purity)
        }
    }

    fn parameter(&mut self, element: Element) -> Parameter {
        Parameter {
            name: self.declare(element),
            ty: self.value_type(element).unwrap_or(TypeRef::Unknown),
        }
    }

    fn value_type(&mut self, element: Element) -> Option<TypeRef> {
        self.element_type(element)
            .map(|ty| multiplicity(element).wrap(ty))
    }

    fn mention_all(&mut self, element: Element, feature: &'static str) {
        for href in hrefs(element, feature) {
            let reference = self.reference(&href);
            self.mentions.extend(reference.map(Mention::Element));
        }
    }
}
