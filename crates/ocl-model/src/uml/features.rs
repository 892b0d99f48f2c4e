//! UML's properties, association ends and operations.

use std::sync::Arc;

use ocl_syntax::Name;
use rustc_hash::FxHashSet;

use super::Reader;
use super::types::outside_name;
use crate::xml::links::{Href, href, hrefs};
use crate::xml::tree::Element;
use crate::{
    Access, Context, End, Ident, Member, Multiplicity, Operation, Parameter, Property, Purity,
    Reference, Signature, TypeRef, Visibility,
};

impl<'a> Reader<'a> {
    /// `class` is the context of the class that owns it, if one does. `None` if nothing can name it.
    pub(super) fn property(
        &mut self,
        element: Element<'a>,
        class: Option<&Context>,
    ) -> Option<Property> {
        let has_default_name = element.name().is_empty();
        if !self.is_read_property(element) {
            return None;
        }
        let name = if has_default_name {
            self.default_name(element)
        } else {
            self.declare(element)
        };
        let mut property = Property::new(name, self.type_of(element));
        property.has_default_name = has_default_name;
        property.second_name = self.implied_extension_name(element).map(Box::new);
        property.id = element.id().map(Name::from);
        property.multiplicity = Some(multiplicity(element));
        property.access = Access::uml(visibility(element));
        property.is_static = element.flag("isStatic") == Some(true);
        property.is_union = element.flag("isDerivedUnion") == Some(true);
        property.is_derived = element.flag("isDerived") == Some(true) || property.is_union;
        property.is_read_only = element.flag("isReadOnly") == Some(true);
        property.is_frozen = property.is_read_only;
        property.is_composite = element.get("aggregation") == Some("composite");
        property.is_shared = element.get("aggregation") == Some("shared");
        property.is_id = element.flag("isID") == Some(true);
        property.qualifiers = element
            .children("qualifier")
            .map(|qualifier| self.parameter(qualifier))
            .collect();
        property.subsets = self.properties(element, "subsettedProperty");
        property.redefines = self.properties(element, "redefinedProperty");
        property.default_literal = self.default_literal(element);
        if let Some(class) = class {
            self.default_expression(element, &property, class);
        }
        Some(property)
    }

    fn is_read_property(&self, element: Element<'a>) -> bool {
        let is_end = || element.tag() == "ownedEnd" || href(element, "association").is_some();
        match element.tag() {
            "ownedAttribute" | "ownedPort" | "ownedEnd" => !element.name().is_empty() || is_end(),
            _ => false,
        }
    }

    fn property_reference(&mut self, href: &Href) -> Option<Reference> {
        self.reference(href, |reader, target| {
            let is_owner_read = target.tag() == "ownedEnd"
                || target
                    .parent()
                    .is_some_and(|it| reader.class_kind(it).is_some());
            reader.is_read_property(target) && is_owner_read
        })
    }

    /// An unnamed end is known by the name of its type.
    fn default_name(&mut self, end: Element<'a>) -> Ident {
        let Some(href) = href(end, "type") else {
            return self.declare(end);
        };
        let name = self
            .index
            .resolve(&href)
            .map(Element::name)
            .or_else(|| self.stub_name(&href))
            .unwrap_or_else(|| outside_name(&href));
        self.unit.declare(
            self.decoded(name),
            href.range,
            end.range(),
            self.index.documentation(end),
        )
    }

    fn properties(&mut self, element: Element<'a>, feature: &'static str) -> Vec<Reference> {
        hrefs(element, feature)
            .iter()
            .filter_map(|href| self.property_reference(href))
            .collect()
    }

    fn default_literal(&self, property: Element<'a>) -> Option<Name> {
        let Some(value) = property.child("defaultValue") else {
            return property.get("default").map(Name::from);
        };
        let implied = match value.metaclass() {
            "LiteralBoolean" => Some("false"),
            "LiteralInteger" | "LiteralUnlimitedNatural" | "LiteralReal" => Some("0"),
            "InstanceValue" => self.index.target(value, "instance").map(Element::name),
            _ => None,
        };
        value.get("value").or(implied).map(Name::from)
    }

    /// In the order of `memberEnd`, followed by any owned end that it leaves out.
    pub(super) fn ends(&mut self, association: Element<'a>) -> Vec<End> {
        let mut seen = FxHashSet::default();
        let mut ends = Vec::new();
        for href in hrefs(association, "memberEnd") {
            match self.index.resolve(&href) {
                Some(end) if !seen.insert(end.key()) => {}
                Some(end)
                    if end.tag() == "ownedEnd"
                        && end.parent().is_some_and(|it| it.key() == association.key()) =>
                {
                    ends.extend(self.owned_end(end));
                }
                _ => ends.extend(self.property_reference(&href).map(End::Member)),
            }
        }
        let unlisted = association
            .children("ownedEnd")
            .filter(|end| !seen.contains(&end.key()));
        ends.extend(unlisted.filter_map(|end| self.owned_end(end)));
        ends
    }

    fn owned_end(&mut self, end: Element<'a>) -> Option<End> {
        self.property(end, None)
            .map(|property| End::Owned(Box::new(property)))
    }

    pub(super) fn operation(&mut self, element: Element<'a>, class: &Context) -> Operation {
        let is_result =
            |it: &Element| it.get("direction") == Some("return") || it.tag() == "returnResult";
        let written = element
            .elements()
            .filter(|it| matches!(it.tag(), "ownedParameter" | "returnResult"));
        let (results, parameters): (Vec<_>, Vec<_>) = written.partition(is_result);
        let result = results.into_iter().find(|&result| !self.is_void(result));
        let signature = Signature {
            name: self.declare(element),
            type_parameters: self.type_parameters(element),
            parameters: parameters
                .into_iter()
                .map(|parameter| self.parameter(parameter))
                .collect(),
            result: result.map(|result| self.value_type(result)),
        };
        let is_static = element.flag("isStatic") == Some(true);
        let context = Context {
            member: Member::Operation(signature.clone()),
            is_static,
            ..class.clone()
        };
        self.contexts.insert(element.key(), Arc::new(context));
        let purity = if element.flag("isQuery") == Some(true) {
            Purity::Query
        } else {
            Purity::Unmarked
        };
        let id = element.id().map(Name::from);
        Operation {
            id,
            visibility: visibility(element),
            is_static,
            ..Operation::new(signature, purity)
        }
    }

    /// OCL calls an operation without its `out` parameters, and gets their values in a tuple with the result.
    pub(super) fn without_outputs(
        element: Element<'a>,
        operation: &Operation,
    ) -> Option<Operation> {
        let directions = element
            .children("ownedParameter")
            .map(|it| it.get("direction"))
            .filter(|it| *it != Some("return"));
        let parameters = &operation.signature.parameters;

        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        for (parameter, direction) in parameters.iter().zip(directions) {
            if direction != Some("out") {
                inputs.push(parameter.clone());
            }
            if matches!(direction, Some("out" | "inout")) {
                outputs.push((parameter.name.text.clone(), parameter.ty.clone()));
            }
        }
        if inputs.len() == parameters.len() {
            return None;
        }
        if let Some(result) = &operation.signature.result {
            outputs.push(("result".into(), result.clone()));
        }

        let signature = Signature {
            parameters: inputs,
            result: Some(TypeRef::Tuple(outputs)),
            ..operation.signature.clone()
        };
        Some(Operation {
            signature,
            id: None,
            ..operation.clone()
        })
    }

    fn is_void(&self, result: Element<'a>) -> bool {
        href(result, "type").is_some_and(|href| {
            let name = self
                .index
                .resolve(&href)
                .map_or(outside_name(&href), |ty| ty.name());
            name == "void" || (name.starts_with("EA") && name.ends_with("_void"))
        })
    }

    fn parameter(&mut self, element: Element<'a>) -> Parameter {
        Parameter {
            name: self.declare(element),
            ty: self.value_type(element),
        }
    }

    fn value_type(&mut self, element: Element<'a>) -> TypeRef {
        multiplicity(element).wrap(self.type_of(element))
    }
}

fn multiplicity(element: Element) -> Multiplicity {
    // An extension is optional unless it says otherwise.
    let default_lower = u32::from(element.metaclass() != "ExtensionEnd");
    Multiplicity {
        is_ordered: element.flag("isOrdered") == Some(true),
        is_unique: element.flag("isUnique") != Some(false),
        ..Multiplicity::new(
            bound(element, "lowerValue", "lower").map_or(default_lower, |lower| lower.unwrap_or(0)),
            bound(element, "upperValue", "upper").unwrap_or(Some(1)),
        )
    }
}

/// `None` if it is not written, and `Some(None)` for what is no natural number, such as `*`, `-1` or `n`.
fn bound(element: Element, tag: &'static str, attribute: &str) -> Option<Option<u32>> {
    // MagicDraw moves some bounds into an extension.
    let in_extension = || {
        element
            .children("Extension")
            .find_map(|it| it.child("modelExtension")?.child(tag))
    };
    let Some(literal) = element.child(tag).or_else(in_extension) else {
        return element.get(attribute).map(|text| text.parse().ok());
    };
    let text = literal
        .text_or_child("value")
        .or_else(|| literal.text_or_child("body"));
    Some(text.map_or(Some(0), |text| text.value.trim().parse().ok()))
}

fn visibility(element: Element) -> Visibility {
    Visibility::from_name(element.get("visibility").unwrap_or_default())
}
