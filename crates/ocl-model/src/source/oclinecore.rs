//! OCLinEcore packages.

use std::sync::Arc;

use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::{Commented, Variable};
use ocl_syntax::{Name, Node, ProblemKind};

use super::types::single_type;
use super::{Lowering, allowed_codes, quoted_after};
use crate::primitives::{by_java_class, is_boxed_class, is_character};
use crate::{
    Class, ClassKind, CollectionKind, Context, Member, Mention, Multiplicity, Operation, Opposite,
};
use crate::{Parameter, Property, Purity, Reference, Signature, TypeRef};

impl Lowering<'_> {
    pub(super) fn ecore_package(
        &mut self,
        package: &Commented<'_>,
        parent: Option<u32>,
        outer: &[Name],
    ) {
        let node = package.node;
        let Some(name) = self.declare(package) else {
            return;
        };
        let path = [outer, std::slice::from_ref(&name.text)].concat();
        let index = self.add_package(name, parent);
        let declared = &mut self.unit.declarations.packages[index as usize];
        declared.ns_uri = quoted_after(node, EQ);
        declared.ns_prefix = node.names().nth(1).map(|prefix| prefix.name());
        for child in Commented::children_of(node) {
            match child.node.kind() {
                ECORE_PACKAGE => self.ecore_package(&child, Some(index), &path),
                ECORE_CLASS => self.ecore_class(&child, index, &path),
                _ => {}
            }
        }
    }

    fn ecore_class(&mut self, element: &Commented<'_>, package: u32, path: &[Name]) {
        let node = element.node;
        let Some(name) = self.declare(element) else {
            return;
        };
        let context = Arc::new(Context {
            package: path.to_vec(),
            ..self.class_context(&name)
        });
        let mut class = Class::new(name, class_kind(node));
        class.package = Some(package);
        class.is_abstract = node.has(ABSTRACT_KW);
        class.is_boxed = quoted_after(node, COLON).is_some_and(|it| is_boxed_class(&it));
        class.type_parameters = self.type_parameters(node);
        class.supertypes = node
            .child(SUPERTYPES)
            .into_iter()
            .flat_map(Node::children)
            .map(|ty| self.ty(Some(ty)))
            .collect();
        let outer = self.allowed.len();
        self.allowed.extend(allowed_codes(
            element.leading.iter().map(|comment| comment.text),
        ));
        for member in Commented::children_of(node) {
            match member.node.kind() {
                ECORE_LITERAL => {
                    let name = self.declare(&member);
                    let text = quoted_after(member.node, COLON);
                    class
                        .literal_texts
                        .extend(text.zip(name.as_ref().map(|it| it.text.clone())));
                    class.literals.extend(name);
                }
                ECORE_FEATURE => self.ecore_feature(&member, &mut class, &context),
                ECORE_OPERATION => class.operations.extend(self.ecore_operation(
                    &member,
                    &mut class.mentions,
                    &context,
                )),
                CONSTRAINT => self.constraint(&member, &context),
                _ => {}
            }
        }
        self.allowed.truncate(outer);
        self.unit.declarations.classes.push(class);
    }

    /// The type of one value, and how many there are. Many values form a Set unless the flags say otherwise.
    fn typed_element(
        &mut self,
        ty: Option<Node<'_>>,
        element: Node<'_>,
    ) -> (TypeRef, Multiplicity) {
        let single = ty.map_or(TypeRef::Unknown, |ty| {
            single_type(ty, &mut |name| self.mention(name))
        });
        let bounds = ty
            .and_then(|ty| ty.child(MULTIPLICITY))
            .filter(|_| !matches!(single, TypeRef::Collection(..)));
        let bounds = bounds.map_or(Multiplicity::new(0, Some(1)), |bounds| {
            self.multiplicity(bounds)
        });
        let (is_ordered, is_unique) = (
            flag(element, "ordered") == Some(true),
            flag(element, "unique") != Some(false),
        );
        (
            single,
            Multiplicity {
                is_ordered,
                is_unique,
                ..bounds
            },
        )
    }

    fn whole_type(&mut self, ty: Option<Node<'_>>, element: Node<'_>) -> TypeRef {
        match self.typed_element(ty, element) {
            (single, bounds) if bounds.is_many() => TypeRef::Collection(
                CollectionKind::new(bounds.is_ordered, bounds.is_unique),
                Box::new(single),
            ),
            (single, _) => single,
        }
    }

    fn ecore_feature(
        &mut self,
        member: &Commented<'_>,
        class: &mut Class,
        class_context: &Context,
    ) {
        let node = member.node;
        let Some(name) = self.declare(member) else {
            return;
        };
        let (ty, bounds) = self.typed_element(node.child(TYPE), node);
        let is_set = |name| flag(node, name) == Some(true);
        let is_composite = is_set("composes");
        let opposite = match node.names().nth(1) {
            Some(opposite) => Opposite::Declared(Reference::Path(vec![self.mention(opposite)])),
            None if let Some(written) = node.child(ECORE_OPPOSITE) => {
                self.implicit_opposite(written, class)
            }
            None if node.has(PROPERTY_KW) => Opposite::implicit(is_composite),
            None => Opposite::None,
        };
        if let TypeRef::Named(Reference::Path(target), _) = &ty {
            for key in node.children_of(ECORE_KEYS).flat_map(Node::names) {
                let path = [target.as_slice(), &[self.mention(key)]].concat();
                class.mentions.push(Mention::Element(Reference::Path(path)));
            }
        }
        let is_static = node.has(STATIC_KW);
        let member = Member::Property(name.clone(), None);
        self.constraints(
            node,
            &Arc::new(Context {
                member,
                is_static,
                ..class_context.clone()
            }),
        );
        let type_name = node
            .child(TYPE)
            .and_then(|ty| ty.descendant_tokens().filter(|it| it.kind == IDENT).last());
        let starts_at_zero = match type_name {
            Some(name) if name.text == "Boolean" => bounds.lower > 0,
            Some(name) => !crate::primitives::is_boxed(name.text),
            None => false,
        };
        class.properties.push(Property {
            starts_at_zero,
            has_typed_default: type_name.is_some_and(|name| !is_character(name.text)),
            multiplicity: Some(bounds),
            is_static,
            is_derived: is_set("derived"),
            is_read_only: is_set("readonly"),
            is_composite,
            is_id: is_set("id"),
            opposite,
            default_literal: quoted_after(node, EQ),
            ..Property::new(name, ty)
        });
    }

    /// `opposite name : Type[bounds]`, whose type can only be the class itself.
    fn implicit_opposite(&mut self, node: Node<'_>, class: &mut Class) -> Opposite {
        let name = node.name().map(|name| {
            self.unit
                .declare(name.name(), name.range(), node.trimmed_range(), None)
        });
        let (ty, multiplicity) = self.typed_element(node.child(TYPE), node);
        match (ty, node.child(TYPE)) {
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
        mentions: &mut Vec<Mention>,
        class: &Context,
    ) -> Option<Operation> {
        let node = member.node;
        let name = self.declare(member)?;
        let type_parameters = self.type_parameters(node);
        let parameter = |variable: Variable<'_>| Parameter {
            name: self.variable_name(variable),
            ty: self.whole_type(variable.ty, variable.node),
        };
        let parameters = node
            .child(PARAM_LIST)
            .into_iter()
            .flat_map(Variable::all_in)
            .map(parameter)
            .collect();
        let result = node
            .child(RESULT_TYPE)
            .map(|result| self.whole_type(result.child(TYPE), node));
        for exception in node.child(THROWS).into_iter().flat_map(Node::children) {
            let path = self.path(exception);
            let is_own = matches!(path.as_slice(), [only] if type_parameters.iter().any(|it| it.name.text == only.text));
            mentions.extend((!is_own).then_some(Mention::Element(Reference::Path(path))));
        }
        let signature = Signature {
            name,
            type_parameters,
            parameters,
            result,
        };
        let is_static = node.has(STATIC_KW);
        self.constraints(
            node,
            &Arc::new(Context {
                member: Member::Operation(signature.clone()),
                is_static,
                ..class.clone()
            }),
        );
        Some(Operation {
            is_static,
            ..Operation::new(signature, Purity::Unstated)
        })
    }
}

fn class_kind(node: Node<'_>) -> ClassKind {
    let java_class = quoted_after(node, COLON).unwrap_or_default();
    match () {
        () if node.has(ENUM_KW) => ClassKind::Enum,
        () if node.has(DATATYPE_KW) => {
            by_java_class(&java_class).map_or(ClassKind::DataType, ClassKind::Alias)
        }
        () if java_class == "java.util.Map$Entry" => ClassKind::MapEntry,
        () if flag(node, "interface") == Some(true) => ClassKind::Interface,
        () => ClassKind::Class,
    }
}

/// `Some(false)` for `!name`.
fn flag(element: Node<'_>, name: &str) -> Option<bool> {
    let tokens = element.child(FLAGS)?.tokens();
    tokens
        .clone()
        .zip(tokens.skip(1))
        .find(|(_, token)| token.text == name)
        .map(|(before, _)| before.kind != BANG)
}
