//! The attributes, operations and associations of UML 1.x.

use std::sync::Arc;

use ocl_syntax::Name;

use super::Reader;
use super::elements::{has_tag, has_value, id, mention, metaclass, name, owned, tagged, value};
use crate::xml::tree::Element;
use crate::{
    Access, Association, Class, ClassKind, Context, End, Ident, Member, Multiplicity, Operation,
    Parameter, Property, Purity, Signature, Visibility,
};

impl<'a> Reader<'a> {
    pub(super) fn features(&mut self, element: Element<'a>, class: &mut Class, context: &Context) {
        let features = owned(element, "feature").chain(owned(element, "literal"));
        for feature in features.filter(|&it| !name(it).is_empty()) {
            match metaclass(feature) {
                "Attribute" | "EnumerationLiteral" if class.kind == ClassKind::Enum => {
                    class.literals.push(self.declare(feature));
                }
                "Attribute" => {
                    let name = self.declare(feature);
                    class.properties.push(self.property(feature, name));
                }
                "Operation" => class.operations.push(self.operation(feature, context)),
                _ => {}
            }
        }
    }

    fn property(&mut self, element: Element<'a>, name: Ident) -> Property {
        let mut property = Property::new(name, self.type_of(element));
        property.id = id(element).map(Name::from);
        property.multiplicity = Some(multiplicity(element));
        property.access = Access::uml(visibility(element));
        property.is_static = is_static(element);
        property.is_derived =
            has_tag(element, "derived", "1") || has_tag(element, "derived", "true");
        property.is_read_only = has_value(element, "changeable", "frozen")
            || has_value(element, "changeability", "frozen");
        property.is_frozen = property.is_read_only;

        let initial = owned(element, "initialValue").find_map(|it| value(it, "body"));
        property.default_literal = initial.map(|it| Name::from(&*it.value));
        property
    }

    fn operation(&mut self, element: Element<'a>, class: &Context) -> Operation {
        let mut signature = Signature {
            name: self.declare(element),
            type_parameters: Vec::new(),
            parameters: Vec::new(),
            result: None,
        };
        for parameter in owned(element, "parameter") {
            if !has_value(parameter, "kind", "return") {
                signature.parameters.push(self.parameter(parameter));
            } else if !self.is_void(parameter) {
                signature.result = Some(self.type_of(parameter));
            }
        }

        let context = Context {
            member: Member::Operation(signature.clone()),
            is_static: is_static(element),
            ..class.clone()
        };
        self.contexts.insert(element.key(), Arc::new(context));

        let purity = if has_value(element, "isQuery", "true") {
            Purity::Query
        } else {
            Purity::Unmarked
        };
        Operation {
            id: id(element).map(Name::from),
            visibility: visibility(element),
            is_static: is_static(element),
            ..Operation::new(signature, purity)
        }
    }

    fn is_void(&self, result: Element<'a>) -> bool {
        let ty = mention(result, &["type"]).and_then(|it| self.index.get(&it.id));
        has_tag(result, "type", "void") || ty.is_some_and(|ty| name(ty) == "void")
    }

    fn parameter(&mut self, element: Element<'a>) -> Parameter {
        Parameter {
            name: self.declare(element),
            ty: self.type_of(element),
        }
    }

    pub(super) fn association(&mut self, element: Element<'a>, package: Option<u32>) {
        if has_tag(element, "ea_type", "NoteLink") {
            return;
        }

        let written: Vec<Element> = owned(element, "connection").collect();
        // UML 1 marks the end at the whole, where UML 2 marks the one at the part.
        let whole = |kind| {
            let mut ends = written.iter();
            ends.position(|&end| has_value(end, "aggregation", kind))
        };
        let mut ends = Vec::new();
        for (index, &end) in written.iter().enumerate() {
            let mut property = self.end(end);
            property.is_composite = whole("composite").is_some_and(|it| it != index);
            property.is_shared = whole("aggregate").is_some_and(|it| it != index);
            ends.push(End::Owned(Box::new(property)));
        }

        let tagged_class =
            tagged(element, "associationclass").and_then(|id| self.index.get(&id.value));
        let class = self
            .classes
            .get(&tagged_class.unwrap_or(element).key())
            .copied();
        let name = match class {
            Some(class) => self.unit.declarations.classes[class as usize].name.clone(),
            None => self.declare(element),
        };
        self.unit.declarations.associations.push(Association {
            id: id(element).filter(|_| class.is_none()).map(Name::from),
            package,
            ends,
            class: class.map(|class| (class, name.text.clone())),
            name,
        });
    }

    /// An unnamed end is known by the name of its type.
    fn end(&mut self, element: Element<'a>) -> Property {
        let has_default_name = name(element).is_empty();
        let role = match mention(element, &["type", "participant"]) {
            Some(ty) if has_default_name => {
                let role = self.index.get(&ty.id).map(name).unwrap_or_default();
                self.unit.declare(role, ty.range, element.range(), None)
            }
            _ => self.declare(element),
        };

        let mut property = self.property(element, role);
        property.has_default_name = has_default_name;
        for qualifier in owned(element, "qualifier") {
            property.qualifiers.push(self.parameter(qualifier));
        }
        property
    }
}

fn multiplicity(element: Element) -> Multiplicity {
    let bounds = written_bounds(element).and_then(|it| Multiplicity::from_text(&it));
    Multiplicity {
        is_ordered: has_value(element, "isOrdered", "true")
            || has_value(element, "ordering", "ordered")
            || has_tag(element, "ordered", "1"),
        is_unique: !allows_duplicates(element),
        ..bounds.unwrap_or(Multiplicity::new(1, Some(1)))
    }
}

/// As a diagram shows them, such as `0..*`.
fn written_bounds(element: Element) -> Option<String> {
    if let Some(text) = value(element, "multiplicity") {
        return Some(text.value.into_owned());
    }

    let ranges = owned(element, "multiplicity").flat_map(|it| owned(it, "range"));
    let (lower, upper) = match ranges.collect::<Vec<_>>().as_slice() {
        [] => (
            tagged(element, "lowerBound")?,
            tagged(element, "upperBound")?,
        ),
        [only] => (value(*only, "lower")?, value(*only, "upper")?),
        [first, .., last] => (value(*first, "lower")?, value(*last, "upper")?),
    };
    let upper = if upper.value == "-1" {
        "*"
    } else {
        &upper.value
    };
    Some(format!("{}..{upper}", lower.value))
}

fn allows_duplicates(element: Element) -> bool {
    let style = tagged(element, "sourcestyle").or_else(|| tagged(element, "deststyle"));
    has_tag(element, "duplicates", "1")
        || style.is_some_and(|it| it.value.contains("AllowDuplicates=1"))
}

fn is_static(feature: Element) -> bool {
    has_value(feature, "ownerScope", "classifier") || has_tag(feature, "static", "1")
}

fn visibility(element: Element) -> Visibility {
    value(element, "visibility").map_or(Visibility::Public, |it| Visibility::from_name(&it.value))
}
