//! Contexts, and the bodies that stand in them.

use std::sync::Arc;

use ocl_syntax::ast::{Commented, ConstraintDecl, ContextDecl, Variable};
use ocl_syntax::{Node, ProblemKind, SyntaxKind, TextRange, TextSize, Token};

use super::{Lowering, allowed_codes};
use crate::{
    Body, BodyKind, Context, Extension, Feature, Header, Member, OffsetMap, Operation, PlacedBody,
    Property, Purity, Recursion, Signature, TypeRef,
};

impl Lowering<'_> {
    pub(super) fn context(&mut self, written: ContextDecl<'_>) {
        let context = Arc::new(self.context_header(written));
        let first = ConstraintDecl::all_in(written.node).next();
        let first_keyword = first.and_then(ConstraintDecl::keyword);

        if written.has_header() {
            // An unfinished header is reported on the keyword after it, if that is on the same line.
            let end = match (first, first_keyword) {
                (Some(first), Some(keyword)) if first.has_colon() => keyword.range().end(),
                (Some(first), _) => first.node.range().start(),
                (None, _) => written.node.range().end(),
            };
            self.is_header_broken = self.unit.problems.iter().any(|problem| {
                problem.kind == ProblemKind::Syntax
                    && !problem.is_recovered()
                    && problem.range.end() <= end
            });
            self.unit.header = Some(Header::Context(context.clone()));
        } else if self.package.is_empty() {
            let range = first_keyword.map_or(written.node.range(), Token::range);
            let message = "a constraint needs `context` and a class before it";
            self.report(ProblemKind::Syntax, range, message);
            self.is_header_broken = true;
        }

        self.constraints(written.node, &context);
    }

    pub(super) fn context_header(&mut self, written: ContextDecl<'_>) -> Context {
        let has_self = !written.is_action_or_event();
        let owner = has_self.then(|| self.ty(written.owner()));
        let self_names = Variable::all_in(written.node)
            .map(|variable| self.variable_name(variable))
            .collect();
        let variables = self.parameters(written.participants());

        let member = match written.member().map(|name| self.mention(name)) {
            Some(name) if written.has_parameters() || !has_self => {
                Member::Operation(self.signature(name, written.node))
            }
            Some(name) => Member::Property(name, self.result_type(written.node)),
            None => Member::None,
        };
        Context {
            package: self.package.to_vec(),
            owner,
            self_names,
            variables,
            member,
            is_static: false,
        }
    }

    /// Lowers the `CONSTRAINT` children of `parent`.
    pub(super) fn constraints(&mut self, parent: Node<'_>, context: &Arc<Context>) {
        for child in Commented::children_of(parent) {
            if child.node.kind() == SyntaxKind::CONSTRAINT {
                self.constraint(&child, context);
            }
        }
    }

    pub(super) fn constraint(&mut self, constraint: &Commented<'_>, context: &Arc<Context>) {
        let node = constraint.node;
        let written = ConstraintDecl { node };
        let Some(keyword) = written.keyword() else {
            return;
        };
        let Some(kind) = body_kind(keyword.kind, written.is_existential()) else {
            return;
        };

        let is_header_broken = self.is_header_broken;
        let misplacement = misplacement(kind, context);
        if let Some(place) = misplacement.filter(|_| !is_header_broken) {
            self.report(
                ProblemKind::Misplaced,
                keyword.range(),
                format!("`{}` belongs under {place}", keyword.text),
            );
        }

        let describe = |body: &mut Body| {
            let comments = constraint.leading.iter().chain(&constraint.trailing);
            body.name = node.name().map(Token::name);
            body.allowed
                .extend(allowed_codes(comments.map(|comment| comment.text)));
            if written.is_executable() {
                body.recursion = Some(Recursion::Minimal);
            } else if written.is_loose() {
                body.recursion = Some(Recursion::Loose);
            }
            if misplacement.is_some() || is_header_broken {
                body.broken_at = Some(TextSize::default());
            }
        };
        if kind == BodyKind::Definition {
            for variable in Variable::all_in(node) {
                self.definition(variable, constraint, context, &describe);
            }
        } else if written.has_body() {
            let mut body = self.body(kind, node, context);
            describe(&mut body);
            self.place(body, node, node.name().unwrap_or(keyword).range());
        }
    }

    fn definition(
        &mut self,
        variable: Variable<'_>,
        constraint: &Commented<'_>,
        context: &Context,
        describe: &dyn Fn(&mut Body),
    ) {
        let Some(token) = variable.name else { return };
        let name = self.declare_as(token.name(), token.range(), constraint);
        let is_static =
            ConstraintDecl::cast(constraint.node).is_some_and(ConstraintDecl::is_static);
        let parameters = variable.parameters.map(|list| self.parameters(Some(list)));
        let ty = self.ty(variable.ty);
        let (feature, member) = match parameters {
            Some(parameters) => {
                let signature = Signature {
                    name,
                    type_parameters: self.type_parameters(variable.node),
                    parameters,
                    result: Some(ty),
                };
                let operation = Operation {
                    is_static,
                    ..Operation::new(signature.clone(), Purity::Query)
                };
                (
                    Feature::Operation(Box::new(operation)),
                    Member::Operation(signature),
                )
            }
            None => {
                let property = Property {
                    is_static,
                    is_derived: true,
                    ..Property::new(name.clone(), ty.clone())
                };
                (
                    Feature::Property(Box::new(property)),
                    Member::Property(name, Some(ty)),
                )
            }
        };
        let own_context = Arc::new(Context {
            member,
            is_static,
            ..context.clone()
        });
        let mut body = self.body(BodyKind::Definition, variable.node, &own_context);
        describe(&mut body);
        body.name = Some(token.name());
        let body = self.place(body, variable.node, token.range());
        let owner = context.owner.clone().unwrap_or(TypeRef::Unknown);
        let untyped_body = variable.ty.is_none().then_some(body);
        self.unit.declarations.extensions.push(Extension {
            package: context.package.clone(),
            owner,
            feature,
            untyped_body,
        });
    }

    pub(super) fn body(&self, kind: BodyKind, node: Node<'_>, context: &Arc<Context>) -> Body {
        let range = node.range();
        // A syntax error on a constraint's keyword says that the one before it is unfinished.
        let first = self.errors.partition_point(|&error| {
            error < (range.start(), node.kind() == SyntaxKind::CONSTRAINT)
        });
        // An error at the token after the body also means that the body is not what its author meant.
        let first_error = self
            .errors
            .get(first)
            .map(|&(offset, _)| offset)
            .filter(|&error| {
                let gap = self.text.get(usize::from(range.end())..usize::from(error));
                gap.is_none_or(|gap| gap.trim_start().is_empty())
            });
        Body {
            kind,
            name: None,
            context: context.clone(),
            syntax: node.to_green(),
            recursion: None,
            allowed: self.allowed.clone(),
            broken_at: first_error.map(|error| error - range.start()),
            conventions: self.unit.conventions,
        }
    }

    pub(super) fn place(&mut self, body: Body, node: Node<'_>, label: TextRange) -> Arc<Body> {
        let body = Arc::new(body);
        self.unit.bodies.push(PlacedBody {
            body: body.clone(),
            map: OffsetMap::plain(node.range().start()),
            label,
        });
        body
    }

    /// Places a body that has no name, such as a guard or an attribute's value.
    pub(super) fn unnamed_body(&mut self, kind: BodyKind, node: Node<'_>, context: &Arc<Context>) {
        let body = self.body(kind, node, context);
        self.place(body, node, node.keyword_range());
    }
}

fn body_kind(keyword: SyntaxKind, is_existential: bool) -> Option<BodyKind> {
    Some(match keyword {
        SyntaxKind::INV_KW | SyntaxKind::INVARIANT_KW if is_existential => {
            BodyKind::ExistentialInvariant
        }
        SyntaxKind::INV_KW | SyntaxKind::INVARIANT_KW => BodyKind::Invariant,
        SyntaxKind::PRE_KW | SyntaxKind::PRECONDITION_KW => BodyKind::Precondition,
        SyntaxKind::POST_KW | SyntaxKind::POSTCONDITION_KW => BodyKind::Postcondition,
        SyntaxKind::BODY_KW => BodyKind::Result,
        SyntaxKind::DEF_KW => BodyKind::Definition,
        SyntaxKind::INIT_KW | SyntaxKind::INITIAL_KW => BodyKind::Initial,
        SyntaxKind::DERIVE_KW | SyntaxKind::DERIVATION_KW => BodyKind::Derivation,
        SyntaxKind::CALLED_KW => BodyKind::Called,
        SyntaxKind::ACTION_KW => BodyKind::Action,
        _ => return None,
    })
}

/// The kind of context that the constraint needs, if this is another.
fn misplacement(kind: BodyKind, context: &Context) -> Option<&'static str> {
    let (fits, needed) = match kind {
        BodyKind::Precondition | BodyKind::Postcondition | BodyKind::Result | BodyKind::Called => (
            matches!(context.member, Member::Operation(_)),
            "an operation's context, `context Class::operation(...)`",
        ),
        BodyKind::Initial | BodyKind::Derivation => (
            matches!(context.member, Member::Property(..)),
            "a property's context, `context Class::property : Type`",
        ),
        _ => (
            context.member == Member::None,
            "a class's context, `context Class`",
        ),
    };
    if fits { None } else { Some(needed) }
}
