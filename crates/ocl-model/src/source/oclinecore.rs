//! OCLinEcore packages.

use std::sync::Arc;

use ocl_syntax::ast::{
    Commented, EcoreClass, EcoreFeature, EcoreLiteral, EcoreOperation, EcorePackage, Flags,
    Variable,
};
use ocl_syntax::{Name, Node, ProblemKind, SyntaxKind, Token};

use super::types::single_type;
use super::{Lowering, allowed_above};
use crate::primitives::{by_java_class, is_boxed, is_boxed_class, is_character};
use crate::{
    Class, ClassKind, Context, Member, Mention, Multiplicity, Operation, Opposite, Parameter,
    Property, Purity, Reference, Signature, TypeRef,
};

impl Lowering<'_> {
    pub(super) fn ecore_package(
        &mut self,
        element: &Commented<'_>,
        parent: Option<u32>,
        outer: &[Name],
    ) {
        let Some(name) = self.declare(element) else {
            return;
        };
        let mut path = outer.to_vec();
        path.push(name.text.clone());

        let written = EcorePackage { node: element.node };
        let index = self.add_package(name, parent);
        let declared = &mut self.unit.declarations.packages[index as usize];
        declared.ns_uri = written.uri();
        declared.ns_prefix = written.prefix().map(Token::name);

        for child in Commented::children_of(element.node) {
            match child.node.kind() {
                SyntaxKind::ECORE_PACKAGE => self.ecore_package(&child, Some(index), &path),
                SyntaxKind::ECORE_CLASS => self.ecore_class(&child, index, &path),
                _ => {}
            }
        }
    }

    fn ecore_class(&mut self, element: &Commented<'_>, package: u32, path: &[Name]) {
        let Some(name) = self.declare(element) else {
            return;
        };
        let context = Arc::new(Context {
            package: path.to_vec(),
            ..self.class_context(&name)
        });

        let written = EcoreClass { node: element.node };
        let mut class = Class::new(name, class_kind(written));
        class.package = Some(package);
        class.is_abstract = written.is_abstract();
        class.is_boxed = written.java_class().is_some_and(|it| is_boxed_class(&it));
        class.type_parameters = self.type_parameters(written.node);
        class.supertypes = written.supertypes().map(|ty| self.ty(Some(ty))).collect();

        let outer = self.allowed.len();
        self.allowed.extend(allowed_above(element));
        for member in Commented::children_of(written.node) {
            match member.node.kind() {
                SyntaxKind::ECORE_LITERAL => self.ecore_literal(&member, &mut class),
                SyntaxKind::ECORE_FEATURE => self.ecore_feature(&member, &mut class, &context),
                SyntaxKind::ECORE_OPERATION => self.ecore_operation(&member, &mut class, &context),
                SyntaxKind::CONSTRAINT => self.constraint(&member, &context),
                _ => {}
            }
        }
        self.allowed.truncate(outer);

        self.unit.declarations.classes.push(class);
    }

    fn ecore_literal(&mut self, member: &Commented<'_>, class: &mut Class) {
        let Some(name) = self.declare(member) else {
            return;
        };
        let written = EcoreLiteral { node: member.node };
        if let Some(text) = written.text() {
            class.literal_texts.push((text, name.text.clone()));
        }
        class.literals.push(name);
    }

    /// The type of one value, and how many there are. Many values form a Set unless the flags say otherwise.
    fn typed_element(&mut self, ty: Option<Node<'_>>, flags: Flags<'_>) -> (TypeRef, Multiplicity) {
        let mut single = TypeRef::Unknown;
        let mut multiplicity = Multiplicity::new(0, Some(1));
        if let Some(ty) = ty {
            single = single_type(ty, &mut |name| self.mention(name));
            if let Some(bounds) = ty.child(SyntaxKind::MULTIPLICITY)
                && !matches!(single, TypeRef::Collection(..))
            {
                multiplicity = self.multiplicity(bounds);
            }
        }

        multiplicity.is_ordered = flags.has("ordered");
        multiplicity.is_unique = flags.get("unique") != Some(false);
        (single, multiplicity)
    }

    fn whole_type(&mut self, ty: Option<Node<'_>>, flags: Flags<'_>) -> TypeRef {
        let (single, multiplicity) = self.typed_element(ty, flags);
        multiplicity.wrap(single)
    }

    fn ecore_feature(
        &mut self,
        member: &Commented<'_>,
        class: &mut Class,
        class_context: &Context,
    ) {
        let Some(name) = self.declare(member) else {
            return;
        };
        let written = EcoreFeature { node: member.node };
        let flags = Flags::of(written.node);
        let (ty, multiplicity) = self.typed_element(written.ty(), flags);

        let mut property = Property::new(name, ty);
        property.is_static = written.is_static();
        property.is_derived = flags.has("derived");
        property.is_volatile = flags.has("volatile") && flags.has("transient");
        property.is_read_only = flags.has("readonly");
        property.is_composite = flags.has("composes");
        property.is_id = flags.has("id");
        property.default_literal = written.default_literal();
        if let Some(type_name) = written.ty().and_then(last_name) {
            property.has_typed_default = !is_character(type_name);
            property.starts_at_zero = match type_name {
                "Boolean" => multiplicity.lower > 0,
                _ => !is_boxed(type_name),
            };
        }
        property.multiplicity = Some(multiplicity);

        if let Some(opposite) = written.opposite() {
            property.opposite = Opposite::Declared(Reference::Path(vec![self.mention(opposite)]));
        } else if let Some(opposite) = written.implicit_opposite() {
            property.opposite = self.implicit_opposite(opposite, class);
        } else if written.is_reference() {
            property.opposite = Opposite::implicit(property.is_composite);
        }

        if let TypeRef::Named(Reference::Path(target), _) = &property.ty {
            for key in written.keys() {
                let mut path = target.clone();
                path.push(self.mention(key));
                class.mentions.push(Mention::Element(Reference::Path(path)));
            }
        }

        let context = Arc::new(Context {
            member: Member::Property(property.name.clone(), None),
            is_static: property.is_static,
            ..class_context.clone()
        });
        self.constraints(written.node, &context);
        class.properties.push(property);
    }

    /// `opposite name : Type[bounds]`, whose type can only be the class itself.
    fn implicit_opposite(&mut self, node: Node<'_>, class: &mut Class) -> Opposite {
        let whole = node.trimmed_range();
        let name = node
            .name()
            .map(|name| self.unit.declare(name.name(), name.range(), whole, None));
        let written = node.child(SyntaxKind::TYPE);
        let (ty, multiplicity) = self.typed_element(written, Flags::of(node));

        match (ty, written) {
            (TypeRef::Named(Reference::Path(path), _), _)
                if path.last().is_some_and(|it| it.text == class.name.text) =>
            {
                class.mentions.push(Mention::Element(Reference::Path(path)));
            }
            (TypeRef::Unknown, _) | (_, None) => {}
            (_, Some(written)) => {
                let message = format!(
                    "an opposite leads back to the class that declares the property, so its type must be `{}`",
                    class.name.text
                );
                self.report(ProblemKind::InvalidModel, written.trimmed_range(), message);
            }
        }
        Opposite::Implicit { name, multiplicity }
    }

    fn ecore_operation(
        &mut self,
        member: &Commented<'_>,
        class: &mut Class,
        class_context: &Context,
    ) {
        let Some(name) = self.declare(member) else {
            return;
        };
        let written = EcoreOperation { node: member.node };

        let mut signature = Signature {
            name,
            type_parameters: self.type_parameters(written.node),
            parameters: Vec::new(),
            result: None,
        };
        for variable in written.parameters().into_iter().flat_map(Variable::all_in) {
            signature.parameters.push(Parameter {
                name: self.variable_name(variable),
                ty: self.whole_type(variable.ty, Flags::of(variable.node)),
            });
        }
        if let Some(result) = written.result() {
            let ty = result.child(SyntaxKind::TYPE);
            signature.result = Some(self.whole_type(ty, Flags::of(written.node)));
        }

        for exception in written.exceptions() {
            let path = self.path(exception);
            let mut own_parameters = signature.type_parameters.iter();
            if !own_parameters.any(|it| path.len() == 1 && it.name.text == path[0].text) {
                class.mentions.push(Mention::Element(Reference::Path(path)));
            }
        }

        let context = Arc::new(Context {
            member: Member::Operation(signature.clone()),
            is_static: written.is_static(),
            ..class_context.clone()
        });
        self.constraints(written.node, &context);
        class.operations.push(Operation {
            is_static: written.is_static(),
            ..Operation::new(signature, Purity::Unstated)
        });
    }
}

fn class_kind(class: EcoreClass<'_>) -> ClassKind {
    let java_class = class.java_class().unwrap_or_default();
    if class.is_enum() {
        ClassKind::Enum
    } else if class.is_data_type() {
        by_java_class(&java_class).map_or(ClassKind::DataType, ClassKind::Alias)
    } else if java_class == "java.util.Map$Entry" {
        ClassKind::MapEntry
    } else if Flags::of(class.node).has("interface") {
        ClassKind::Interface
    } else {
        ClassKind::Class
    }
}

fn last_name(ty: Node<'_>) -> Option<&str> {
    let names = ty
        .descendant_tokens()
        .filter(|it| it.kind == SyntaxKind::IDENT);
    names.last().map(|name| name.text)
}
