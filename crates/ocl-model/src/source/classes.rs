//! Classes and enumerations in USE notation.

use std::sync::Arc;

use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::Commented;
use ocl_syntax::{Name, Node, ProblemKind, TextRange, Token};
use rustc_hash::FxHashSet;

use super::{Lowering, allowed_codes};
use crate::{
    Access, Association, BodyKind, Class, ClassKind, Context, Ident, Member, Operation, Parameter,
};
use crate::{Property, Purity, Reference, Signature, TypeRef, Visibility, default_role_name};

impl Lowering<'_> {
    pub(super) fn enumeration(&mut self, item: &Commented<'_>) {
        let Some(name) = self.declare(item) else {
            return;
        };
        let mut class = Class::new(name, ClassKind::Enum);
        class.package = self.enclosing_package(&class.name);
        let members = Commented::children_of(item.node)
            .into_iter()
            .filter(|child| child.node.kind() == ENUM_MEMBER);
        class.literals = members.filter_map(|member| self.declare(&member)).collect();
        if class.literals.is_empty() && self.unit.problems.is_empty() {
            self.report(
                ProblemKind::InvalidModel,
                item.node.trimmed_range(),
                "an enumeration needs at least one literal",
            );
        }
        self.unit.declarations.classes.push(class);
    }

    pub(super) fn class(&mut self, item: &Commented<'_>) {
        let node = item.node;
        let Some(name) = self.declare(item) else {
            return;
        };
        let kind = match () {
            () if node.has(DATA_TYPE_KW) => ClassKind::DataType,
            () if node.has(SIGNAL_KW) => ClassKind::Signal,
            () => ClassKind::Class,
        };
        let mut class = Class::new(name.clone(), kind);
        class.package = self.enclosing_package(&name);
        class.is_abstract = node.has(ABSTRACT_KW);
        class.supertypes = node
            .child(SUPERTYPES)
            .into_iter()
            .flat_map(Node::children)
            .map(|ty| self.ty(Some(ty)))
            .collect();
        let context = Arc::new(self.class_context(&name));
        let members = Commented::children_of(node);
        let count = |kind| {
            members
                .iter()
                .filter(|member| member.node.kind() == kind)
                .count()
        };
        class.properties.reserve_exact(count(ATTRIBUTE));
        class.operations.reserve_exact(count(OPERATION));
        for member in &members {
            let outer = self.allowed.len();
            self.allowed.extend(allowed_codes(
                member.leading.iter().map(|comment| comment.text),
            ));
            match member.node.kind() {
                ATTRIBUTE => class.properties.extend(self.attribute(member, &context)),
                OPERATION => self.operation(member, &mut class, &context),
                CONSTRAINT => self.constraint(member, &context),
                STATE_MACHINE => self.state_machine(member, &mut class, &context),
                _ => {}
            }
            self.allowed.truncate(outer);
        }
        if node.has(ASSOCIATIONCLASS_KW) || node.has(ASSOCIATION_CLASS_KW) {
            let (ends, role) = (self.ends(node), default_role_name(&name.text));
            let association = Association {
                name,
                id: None,
                package: class.package,
                ends,
                class: Some((0, role)),
            };
            self.unit.declarations.associations.push(association);
        }
        self.unit.declarations.classes.push(class);
    }

    pub(super) fn class_context(&self, class: &Ident) -> Context {
        Context {
            package: self.package.to_vec(),
            owner: Some(own_type(class)),
            ..Context::default()
        }
    }

    fn attribute(&mut self, member: &Commented<'_>, class: &Context) -> Option<Property> {
        let node = member.node;
        let mut property = Property::new(self.declare(member)?, self.ty(node.child(TYPE)));
        property.access = self.access(node);
        for value in node.children_of(VALUE) {
            let kind = if value.has(INIT_KW) {
                BodyKind::Initial
            } else {
                BodyKind::Derivation
            };
            property.is_derived |= kind == BodyKind::Derivation;
            let context = Context {
                member: Member::Property(property.name.clone(), None),
                ..class.clone()
            };
            self.unnamed_body(kind, value, &Arc::new(context));
        }
        Some(property)
    }

    /// After `public read`, writing is private unless a `write` modifier says more.
    fn access(&mut self, node: Node<'_>) -> Access {
        let tokens: Vec<Token<'_>> = node
            .tokens()
            .take_while(|token| token.kind != IDENT)
            .collect();
        let mut access = Access::default();
        for (index, token) in tokens.iter().enumerate() {
            let visibility = match token.kind {
                PUBLIC_KW => Visibility::Public,
                PROTECTED_KW => Visibility::Protected,
                PRIVATE_KW => Visibility::Private,
                _ => continue,
            };
            (access.read, access.write) = match tokens.get(index + 1).map(|next| next.kind) {
                Some(READ_KW) if access.is_explicit => (visibility, access.write),
                Some(READ_KW) => (visibility, Visibility::Private),
                Some(WRITE_KW) => (access.read, visibility),
                _ => (visibility, visibility),
            };
            access.is_explicit = true;
        }
        if let Some(range) = tokens
            .iter()
            .map(|token| token.range())
            .reduce(TextRange::cover)
            .filter(|_| access.write < access.read)
        {
            self.report(
                ProblemKind::InvalidModel,
                range,
                "write access cannot be wider than read access",
            );
        }
        access
    }

    fn operation(&mut self, member: &Commented<'_>, class: &mut Class, class_context: &Context) {
        let node = member.node;
        let Some(name) = self.declare(member) else {
            return;
        };
        let signature = self.signature(name, node);
        let context = Arc::new(Context {
            member: Member::Operation(signature.clone()),
            ..class_context.clone()
        });
        let mut operation = Operation::new(signature, Purity::Bodiless);
        operation.visibility = self.access(node).read;
        if let Some(value) = node.child(VALUE) {
            operation.purity = Purity::Query;
            self.unnamed_body(BodyKind::Result, value, &context);
            if operation.signature.result.is_none() {
                operation.signature.result = Some(TypeRef::Unknown);
                self.report_on_name(
                    node,
                    "an operation that an expression defines needs a result type",
                );
            }
        } else if let Some(block) = node.child(BLOCK) {
            operation.purity = Purity::Procedure;
            self.unnamed_body(BodyKind::Statements, block, &context);
        }
        if operation.signature.name.text == class.name.text && self.is_use {
            self.constructor(node, &mut operation, class);
        }
        self.constraints(node, &context);
        class.operations.push(operation);
    }

    /// A constructor's parameters are the data type's attributes, but for those that it hands to its parent.
    fn constructor(&mut self, node: Node<'_>, operation: &mut Operation, class: &mut Class) {
        if class.kind != ClassKind::DataType {
            return self.report_on_name(
                node,
                "only a data type has a constructor, an operation named like itself",
            );
        }
        if operation.purity != Purity::Bodiless || operation.signature.result.is_some() {
            self.report_on_name(node, "a constructor has no result type and no body");
        }
        let Signature {
            parameters, result, ..
        } = &mut operation.signature;
        let handed_on: Vec<Token<'_>> = node
            .child(SUPER_ARGUMENTS)
            .into_iter()
            .flat_map(Node::names)
            .collect();
        let own: FxHashSet<&str> = parameters
            .iter()
            .map(|parameter| parameter.name.text.as_str())
            .collect();
        for stranger in handed_on.iter().filter(|name| !own.contains(name.text)) {
            let message = format!(
                "`{}` is not one of this constructor's parameters",
                stranger.text
            );
            self.report(ProblemKind::InvalidModel, stranger.range(), message);
        }
        let mut taken: FxHashSet<Name> = handed_on.iter().map(|name| name.name()).collect();
        taken.extend(
            class
                .properties
                .iter()
                .map(|property| property.name.text.clone()),
        );
        for Parameter { name, ty } in parameters.iter() {
            if taken.insert(name.text.clone()) {
                class
                    .properties
                    .push(Property::new(name.clone(), ty.clone()));
            }
        }
        *result = None;
        operation.purity = Purity::Constructor;
    }

    pub(super) fn report_on_name(&mut self, node: Node<'_>, message: &str) {
        self.report(
            ProblemKind::InvalidModel,
            node.name().map_or(node.range(), Token::range),
            message,
        );
    }
}

fn own_type(class: &Ident) -> TypeRef {
    TypeRef::named(Reference::Path(vec![class.clone()]))
}
