//! Decides which UML elements are types, and what a reference to one means.

use super::{Reader, is_association, is_member, is_package};
use crate::xml::links::{Href, href, hrefs};
use crate::xml::tree::Element;
use crate::{
    ClassKind, ImportKind, Primitive, Reference, TypeParameter, TypeRef, enterprise_architect,
    primitives,
};

/// How far a data type's ancestors are searched for a primitive.
const MAX_ALIAS_DEPTH: usize = 32;

impl<'a> Reader<'a> {
    /// `None` for an element that is not declared as a classifier.
    pub(super) fn class_kind(&mut self, element: Element<'a>) -> Option<ClassKind> {
        let is_declared = is_member(element)
            || element.tag() == "ownedParameteredElement" && !is_type_parameter(element);
        if !is_declared && element.parent().is_some_and(|parent| parent.tag() != "XMI") {
            return None;
        }
        let owns = |tag| element.child(tag).is_some();
        match element.metaclass() {
            "Class" | "Interface" | "Enumeration" | "PrimitiveType"
                if let Some(primitive) = drawn_primitive(element) =>
            {
                Some(ClassKind::Alias(primitive))
            }
            "Class" | "DataType" if owns("ownedAttribute") && self.lists_literals(element) => {
                Some(ClassKind::Enum)
            }
            "Class" | "AssociationClass" | "Stereotype" | "ownedStereotype" => {
                Some(ClassKind::Class)
            }
            "Interface" => Some(ClassKind::Interface),
            "Enumeration" => Some(ClassKind::Enum),
            "Signal" => Some(ClassKind::Signal),
            "DataType" | "PrimitiveType" => Some(self.data_type_kind(element, 0)),
            // These often share a name with a class, so they count only where the class model needs them.
            "Component"
            | "Actor"
            | "UseCase"
            | "Node"
            | "Device"
            | "ExecutionEnvironment"
            | "Artifact"
            | "Collaboration"
            | "Activity"
            | "StateMachine"
            | "ProtocolStateMachine"
            | "Interaction"
            | "OpaqueBehavior"
            | "FunctionBehavior"
            | "InformationItem" => {
                let has_members =
                    || owns("ownedAttribute") || owns("ownedOperation") || owns("ownedRule");
                // Every line in a use case diagram uses its two ends as types.
                let hides_class = matches!(element.metaclass(), "Actor" | "UseCase")
                    && self.index.has_class_named(element.name());
                (self.index.is_used_as_type(element) && !hides_class || has_members())
                    .then_some(ClassKind::Class)
            }
            _ => {
                let is_type = is_association(element)
                    && (self.index.is_used_as_type(element) || owns("ownedRule"));
                is_type.then_some(ClassKind::Class)
            }
        }
    }

    fn lists_literals(&self, class: Element) -> bool {
        let extension = self.index.extension.as_ref();
        let stereotype = extension.and_then(|it| it.property(class, "stereotype"));
        stereotype.is_some_and(enterprise_architect::lists_literals)
    }

    /// Enterprise Architect may write an enumeration's literals as its attributes.
    pub(super) fn is_drawn_literal(&self, attribute: Element) -> bool {
        self.index.extension.is_some() && href(attribute, "association").is_none()
    }

    /// The name of a type that Enterprise Architect left out of its export.
    pub(super) fn stub_name(&self, href: &Href) -> Option<&'a str> {
        let extension = self.index.extension.as_ref()?;
        extension
            .type_name(&href.fragment)
            .filter(|_| href.uri.is_empty())
    }

    fn data_type_kind(&mut self, element: Element<'a>, depth: usize) -> ClassKind {
        if let Some(&kind) = self.aliases.get(&element.key()) {
            return kind;
        }
        self.aliases.insert(element.key(), ClassKind::DataType);

        let has_features =
            element.child("ownedAttribute").is_some() || element.child("ownedOperation").is_some();
        if depth > MAX_ALIAS_DEPTH || (has_features && element.metaclass() == "DataType") {
            return ClassKind::DataType;
        }

        let java_class = self.index.java_class(element);
        let primitive = java_class
            .and_then(primitives::by_java_class)
            .or_else(|| primitives::by_drawn_name(element.name()));
        let kind = match primitive {
            Some(primitive) => ClassKind::Alias(primitive),
            None => self
                .inherited_kind(element, depth)
                .unwrap_or(ClassKind::DataType),
        };
        self.aliases.insert(element.key(), kind);
        kind
    }

    /// A data type that specializes a primitive type stands for it too.
    fn inherited_kind(&mut self, element: Element<'a>, depth: usize) -> Option<ClassKind> {
        let general = href(element.child("generalization")?, "general")?;
        let Some(general) = self.index.resolve(&general) else {
            return library_primitive(&general).map(ClassKind::Alias);
        };

        if !matches!(general.metaclass(), "DataType" | "PrimitiveType") {
            return None;
        }
        Some(self.data_type_kind(general, depth + 1))
    }

    /// `None` where the target is not read. An id that nothing bears is kept, as an error.
    pub(super) fn reference(
        &mut self,
        href: &Href,
        is_read: impl FnOnce(&mut Self, Element<'a>) -> bool,
    ) -> Option<Reference> {
        if let Some(link) = self.metamodel_link(href) {
            return Some(link);
        }
        let is_linked = match self.index.resolve(href) {
            Some(target) => is_read(self, target),
            // Enterprise Architect refers to what lies outside the exported package all the same.
            None if href.uri.is_empty() => {
                !href.fragment.starts_with("EA") && !href.fragment.is_empty()
            }
            None => true,
        };
        if !is_linked || href.is_positional() {
            return None;
        }
        let kind = if is_model_file(&href.uri) {
            ImportKind::Link
        } else {
            ImportKind::Library
        };
        Some(self.linker.link_as(&mut self.unit, href, kind))
    }

    pub(super) fn type_of(&mut self, element: Element<'a>) -> TypeRef {
        let ty = href(element, "type").map_or(TypeRef::Unknown, |href| self.type_ref(&href));
        if ty == TypeRef::Unknown
            && let Some(extension) = &self.index.extension
            && let Some(name) = extension.property(element, "type")
        {
            return enterprise_architect::type_named(name);
        }
        ty
    }

    pub(super) fn type_ref(&mut self, href: &Href) -> TypeRef {
        match self.index.resolve(href) {
            Some(target)
                if target.tag() == "ownedParameteredElement" && is_type_parameter(target) =>
            {
                let name = target.declare(&mut self.unit, None);
                return TypeRef::named(Reference::Path(vec![name]));
            }
            Some(_) => {}
            None if let Some(name) = self.stub_name(href) => {
                self.unit.declarations.is_excerpt |= href.fragment.starts_with("EAID");
                return enterprise_architect::type_named(name);
            }
            None => {
                if let Some(primitive) = library_primitive(href) {
                    return TypeRef::Primitive(primitive);
                }
            }
        }
        self.reference(href, |reader, target| reader.class_kind(target).is_some())
            .map_or(TypeRef::Unknown, TypeRef::named)
    }

    pub(super) fn supertypes(&mut self, class: Element<'a>) -> Vec<TypeRef> {
        let mut generals = hrefs(class, "superClass");
        for child in class.elements() {
            match child.tag() {
                "generalization" => generals.extend(href(child, "general")),
                "interfaceRealization" => {
                    generals.extend(href(child, "contract").or_else(|| href(child, "supplier")))
                }
                _ => {}
            }
        }

        for realization in self.index.realizations(class) {
            let Some(supplier) = href(realization, "supplier") else {
                continue;
            };
            let is_interface = match self.index.resolve(&supplier) {
                Some(supplier) => supplier.metaclass() == "Interface",
                None => self.index.extension.is_some(),
            };
            if is_interface {
                generals.push(supplier);
            }
        }

        let mut supertypes = Vec::new();
        for general in &generals {
            supertypes.push(self.type_ref(general));
        }
        for binding in class.children("templateBinding") {
            supertypes.push(self.bound_template(binding));
        }
        supertypes
    }

    /// A class that binds a template has the template's features.
    fn bound_template(&mut self, binding: Element<'a>) -> TypeRef {
        let (Some(mut written), Some(signature)) = (
            href(binding, "signature"),
            self.index.target(binding, "signature"),
        ) else {
            return TypeRef::Unknown;
        };
        written.fragment = signature
            .parent()
            .and_then(Element::id)
            .unwrap_or_default()
            .to_owned();
        let mut template = self.type_ref(&written);
        if let TypeRef::Named(_, arguments) = &mut template {
            let actuals: rustc_hash::FxHashMap<_, _> = binding
                .children("parameterSubstitution")
                .filter_map(|it| {
                    Some((self.index.target(it, "formal")?.key(), href(it, "actual")?))
                })
                .collect();
            let argument = |formal: Element| {
                actuals
                    .get(&formal.key())
                    .map_or(TypeRef::Unknown, |it| self.type_ref(it))
            };
            arguments.extend(signature.children("ownedParameter").map(argument));
        }
        template
    }

    pub(super) fn type_parameters(&mut self, owner: Element<'a>) -> Vec<TypeParameter> {
        let parameters = owner
            .children("ownedTemplateSignature")
            .flat_map(|it| it.children("ownedParameter"));
        let parameter = |parameter: Element<'a>| {
            let name = self.declare(parameter.child("ownedParameteredElement")?);
            Some(TypeParameter {
                name,
                bounds: hrefs(parameter, "constrainingClassifier")
                    .iter()
                    .map(|it| self.type_ref(it))
                    .collect(),
            })
        };
        parameters.filter_map(parameter).collect()
    }
}

/// A package's template parameter is no type variable: its classes use it as they would any of its types.
fn is_type_parameter(parametered: Element) -> bool {
    let template = std::iter::successors(parametered.parent(), |it| it.parent()).nth(2);
    !parametered.name().is_empty() && !template.is_some_and(is_package)
}

fn drawn_primitive(class: Element) -> Option<Primitive> {
    let is_from_tool = class.id().is_some_and(|id| id.starts_with("EAID"));
    enterprise_architect::drawn_primitive(class.name()).filter(|_| is_from_tool)
}

/// Whether a workspace can be expected to hold the document. Libraries and profiles come with a tool.
fn is_model_file(uri: &str) -> bool {
    let uri = uri.to_ascii_lowercase();
    let is_local = !uri.contains(':') || uri.starts_with("platform:/resource/");
    let file = uri.rsplit('/').next().unwrap_or_default();
    let is_from_tool = file.contains("profile.")
        || file.contains("primitivetypes")
        || file.contains(".metamodel.")
        || file == "uml.xmi";
    is_local
        && !is_from_tool
        && [".uml", ".xmi", ".xml", ".ecore"]
            .iter()
            .any(|extension| file.ends_with(extension))
}

/// The name of a type in a library. MagicDraw's ids say nothing, but it adds the qualified name.
pub(super) fn outside_name<'a>(href: &'a Href) -> &'a str {
    referent_path(href)
        .unwrap_or(href.last_name())
        .rsplit([':', '-', '.'])
        .next()
        .unwrap_or_default()
}

pub(super) fn referent_path<'a>(href: &Href<'a>) -> Option<&'a str> {
    let extension = href.element?.child("Extension")?;
    extension.child("referenceExtension")?.get("referentPath")
}

/// The primitive that a type outside the file's own model stands for.
fn library_primitive(href: &Href) -> Option<Primitive> {
    if href.uri.is_empty() {
        // Enterprise Architect's ids for a language's own types: `EAJava_int`, `EAC__bool`.
        let is_language_type =
            href.fragment.starts_with("EA") && !href.fragment.starts_with("EAID");
        return primitives::by_drawn_name(
            href.fragment
                .rsplit('_')
                .next()
                .filter(|_| is_language_type)?,
        );
    }
    if is_model_file(&href.uri) {
        return crate::builtin::primitive_in_metamodel(&href.uri, href.last_name());
    }
    let name = outside_name(href);
    let is_schema = href.uri.contains("XMLPrimitiveTypes") || href.uri.contains("XMLType");
    match () {
        () if is_schema => primitives::by_schema_name(name),
        () if href.uri.starts_with("pathmap:") => primitives::by_name(name),
        () => primitives::by_drawn_name(name),
    }
}
