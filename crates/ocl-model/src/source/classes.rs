//! Classes and enumerations in USE notation.

use std::sync::Arc;

use ocl_syntax::ast::{AttributeDecl, ClassDecl, Commented, OperationDecl};
use ocl_syntax::{Name, Node, ProblemKind, SyntaxKind, TextRange, Token};
use rustc_hash::FxHashSet;

use super::{Lowering, allowed_above};
use crate::{
    Access, Association, BodyKind, Class, ClassKind, Context, Ident, Member, Operation, Parameter,
    Property, Purity, Reference, Signature, TypeRef, Visibility, default_role_name,
};

impl Lowering<'_> {
    pub(super) fn enumeration(&mut self, item: &Commented<'_>) {
        let Some(name) = self.declare(item) else {
            return;
        };
        let mut class = Class::new(name, ClassKind::Enum);
        class.package = self.enclosing_package(&class.name);
        for member in Commented::children_of(item.node) {
            if member.node.kind() == SyntaxKind::ENUM_MEMBER {
                class.literals.extend(self.declare(&member));
            }
        }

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
        let written = ClassDecl { node };
        let kind = if written.is_data_type() {
            ClassKind::DataType
        } else if written.is_signal() {
            ClassKind::Signal
        } else {
            ClassKind::Class
        };

        let mut class = Class::new(name.clone(), kind);
        class.package = self.enclosing_package(&name);
        class.is_abstract = written.is_abstract();
        class.supertypes = written.supertypes().map(|ty| self.ty(Some(ty))).collect();
        class
            .properties
            .reserve_exact(AttributeDecl::all_in(node).count());
        class
            .operations
            .reserve_exact(OperationDecl::all_in(node).count());

        let context = Arc::new(self.class_context(&name));
        let members = Commented::children_of(node);
        for member in &members {
            let outer = self.allowed.len();
            self.allowed.extend(allowed_above(member));
            match member.node.kind() {
                SyntaxKind::ATTRIBUTE => class.properties.extend(self.attribute(member, &context)),
                SyntaxKind::OPERATION => self.operation(member, &mut class, &context),
                SyntaxKind::CONSTRAINT => self.constraint(member, &context),
                SyntaxKind::STATE_MACHINE => self.state_machine(member, &mut class, &context),
                _ => {}
            }
            self.allowed.truncate(outer);
        }

        if written.is_association_class() {
            let ends = self.ends(node);
            let role = default_role_name(&name.text);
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
        let written = AttributeDecl { node };
        let mut property = Property::new(self.declare(member)?, self.ty(written.ty()));
        property.access = self.access(node);

        for value in written.values() {
            let kind = if value.is_initial() {
                BodyKind::Initial
            } else {
                BodyKind::Derivation
            };
            property.is_derived |= kind == BodyKind::Derivation;
            let context = Context {
                member: Member::Property(property.name.clone(), None),
                ..class.clone()
            };
            self.unnamed_body(kind, value.node, &Arc::new(context));
        }
        Some(property)
    }

    /// After `public read`, writing is private unless a `write` modifier says more.
    fn access(&mut self, node: Node<'_>) -> Access {
        let tokens: Vec<Token<'_>> = node
            .tokens()
            .take_while(|token| token.kind != SyntaxKind::IDENT)
            .collect();
        let mut access = Access::default();
        for (index, token) in tokens.iter().enumerate() {
            let visibility = match token.kind {
                SyntaxKind::PUBLIC_KW => Visibility::Public,
                SyntaxKind::PROTECTED_KW => Visibility::Protected,
                SyntaxKind::PRIVATE_KW => Visibility::Private,
                _ => continue,
            };
            match tokens.get(index + 1).map(|next| next.kind) {
                Some(SyntaxKind::READ_KW) => {
                    access.read = visibility;
                    if !access.is_explicit {
                        access.write = Visibility::Private;
                    }
                }
                Some(SyntaxKind::WRITE_KW) => access.write = visibility,
                _ => access = Access::uml(visibility),
            }
            access.is_explicit = true;
        }

        let ranges = tokens.iter().map(|token| token.range());
        if access.write < access.read
            && let Some(range) = ranges.reduce(TextRange::cover)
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

        let written = OperationDecl { node };
        if let Some(value) = written.value() {
            operation.purity = Purity::Query;
            self.unnamed_body(BodyKind::Result, value.node, &context);
            if operation.signature.result.is_none() {
                operation.signature.result = Some(TypeRef::Unknown);
                self.report_on_name(
                    node,
                    "an operation that an expression defines needs a result type",
                );
            }
        } else if let Some(block) = written.block() {
            operation.purity = Purity::Procedure;
            self.unnamed_body(BodyKind::Statements, block, &context);
        }
        if operation.signature.name.text == class.name.text && self.grammar.has_constructors {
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
        let handed_on: Vec<Token<'_>> = OperationDecl { node }.super_arguments().collect();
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
        for property in &class.properties {
            taken.insert(property.name.text.clone());
        }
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
