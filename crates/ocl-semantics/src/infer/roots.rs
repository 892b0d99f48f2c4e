//! The variables that a context gives a body, and the parts that a body has.

use ocl_model::{BodyKind, Ident, Member};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Node, TextRange};
use ocl_workspace::Code;

use super::Inference;
use crate::{Declaration, ExprKind, Reach, ResolvedContext, Root, Target, Type, VariableKind};

impl Inference<'_> {
    pub(super) fn declare_context(&mut self, resolved: &ResolvedContext, everywhere: TextRange) {
        let context = &self.body.context;
        let scope = self.scope;
        let declare = |this: &mut Self, name: &Ident, ty: &Type, kind| {
            this.declare(
                name.text.clone(),
                Declaration::Unit(name.site),
                ty.clone(),
                kind,
                everywhere,
            )
        };
        if let Some(ty) = &resolved.self_type {
            self.typed.selves = context
                .self_names
                .iter()
                .map(|name| declare(self, name, ty, VariableKind::Context))
                .collect();
            if self.typed.selves.is_empty() {
                let this = self.declare(
                    "self".into(),
                    Declaration::Implicit,
                    ty.clone(),
                    VariableKind::Context,
                    everywhere,
                );
                self.typed.selves.push(this);
            }
            self.sources.extend(self.typed.selves.last());
        }
        for ((variable, ty), index) in context.variables.iter().zip(&resolved.variables).zip(0..) {
            declare(self, &variable.name, ty, VariableKind::Participant(index));
        }
        let model_parameters = match resolved.subject {
            Some(Target::Operation(id)) => scope[id].parameters.as_slice(),
            _ => &[],
        };
        if let Member::Operation(signature) = &context.member {
            for ((parameter, ty), index) in signature
                .parameters
                .iter()
                .zip(&resolved.parameters)
                .zip(0..)
            {
                let untyped = resolved.untyped.iter().find(|it| it.0 == index as usize);
                let name = untyped.map_or(&parameter.name, |it| &it.1);
                declare(self, name, ty, VariableKind::Parameter(index));
            }
        } else {
            for (parameter, index) in model_parameters.iter().zip(0..) {
                self.declare(
                    parameter.name.clone(),
                    Declaration::Implicit,
                    parameter.ty.clone(),
                    VariableKind::Parameter(index),
                    everywhere,
                );
            }
        }
        if let Some(ty) = resolved.result.as_ref().filter(|_| self.sees_result()) {
            self.declare(
                "result".into(),
                Declaration::Implicit,
                ty.clone(),
                VariableKind::Result,
                everywhere,
            );
        }
    }

    pub(super) fn roots(&mut self, root: Node<'_>, result: Option<&Type>) {
        if self.body.kind == BodyKind::Statements {
            let statements = if self.body.conventions.is_script {
                self.script(root)
            } else {
                self.statements(root)
            };
            self.typed.roots = statements.into_iter().map(Root::Statement).collect();
            return;
        }

        for part in ast::BodyPart::all_in(root) {
            match part {
                ast::BodyPart::Expression(node) => self.root_expression(node, result),
                ast::BodyPart::Message(text) => {
                    let text = self.expression(text);
                    self.typed.roots.push(Root::Message(text));
                }
                ast::BodyPart::Constant(line) => {
                    for feature in line.expressions() {
                        self.constant(feature);
                    }
                }
                ast::BodyPart::Trigger {
                    condition,
                    messages,
                } => {
                    let condition = Some(self.condition(condition, "the condition after `on`"));
                    let messages = self.message(messages.map(|list| list.node));
                    self.typed.roots.push(Root::Messages {
                        condition,
                        messages,
                    });
                }
                ast::BodyPart::Called(list) => {
                    let messages = self.message(Some(list.node));
                    self.typed.roots.push(Root::Messages {
                        condition: None,
                        messages,
                    });
                }
            }
        }
    }

    pub(super) fn root_expression(&mut self, node: Node<'_>, result: Option<&Type>) {
        let is_equation = self.is_result_equation(node);
        if let Some(ty) = result.filter(|_| is_equation && !self.sees_result()) {
            self.declare(
                "result".into(),
                Declaration::Implicit,
                ty.clone(),
                VariableKind::Result,
                node.range(),
            );
        }
        let id = self.expression(Some(node));
        let reads_result = || {
            self.typed.expressions.iter().any(
                |it| matches!(it.kind, ExprKind::Variable(id) if self.typed[id].kind == VariableKind::Result),
            )
        };
        let (wanted, role) = match self.body.kind {
            BodyKind::Message => return self.typed.roots.push(Root::Message(id)),
            BodyKind::Result | BodyKind::BodyCondition if reads_result() => {
                (None, "a condition on `result`")
            }
            BodyKind::Result | BodyKind::BodyCondition => (Some(result), "the operation's result"),
            BodyKind::Definition => (Some(result), "the definition's value"),
            BodyKind::Derivation => (Some(result), "the derived value"),
            BodyKind::Initial => (Some(result), "the initial value"),
            BodyKind::Query => (Some(None), ""),
            BodyKind::Precondition => (None, "a precondition"),
            BodyKind::Postcondition | BodyKind::TransitionEffect => (None, "a postcondition"),
            BodyKind::Guard => (None, "a guard"),
            _ => (None, "an invariant"),
        };

        let root = match wanted {
            Some(Some(wanted)) => Root::Value(self.coerce(id, wanted, role)),
            Some(None) => Root::Value(id),
            None => {
                self.expect(id, &Type::Boolean, role);
                Root::Condition(id)
            }
        };
        self.typed.roots.push(root);
    }

    /// UML and older Eclipse write an operation's body as `result = ...`.
    pub(super) fn is_result_equation(&self, node: Node<'_>) -> bool {
        let is_shadowed = || {
            self.variable_named("result").is_some()
                || self.sources.iter().any(|&it| {
                    self.scope
                        .property_named(&self.typed[it].ty, "result")
                        .is_some()
                })
        };
        let mut tokens = node
            .descendant_tokens()
            .filter(|token| !token.kind.is_trivia())
            .map(|token| token.text);
        self.body.kind == BodyKind::Result
            && self.scope.rules.has_result_equations
            && tokens.by_ref().take(2).eq(["result", "="])
            && !is_shadowed()
    }

    /// `constant x` or `constant query()`.
    pub(super) fn constant(&mut self, node: Node<'_>) {
        let Some(&this) = self.sources.first() else {
            return;
        };
        let source = self.implicit_use(this, node.range());
        let call = Call::new(node);
        let Some(name) = call.name else { return };
        let is_bare = call
            .arguments
            .is_none_or(|list| list.children().next().is_none());
        let query = self
            .scope
            .operations_named(&self.typed[this].ty, &name.name())
            .next()
            .filter(|_| is_bare && call.arguments.is_some());
        let id = match query {
            // The declaration names the query, so it gives no arguments.
            Some(operation) => {
                let kind = ExprKind::Call {
                    source: Some(source),
                    operation,
                    arguments: Box::default(),
                    reach: Reach::default(),
                };
                self.push(
                    kind,
                    self.scope[operation].result.clone().unwrap_or(Type::Void),
                    node.range(),
                    name.range(),
                )
            }
            None => self.feature(source, &call, name),
        };
        if matches!(
            self.typed[id].kind,
            ExprKind::Library { .. } | ExprKind::Iteration(_)
        ) {
            self.error(
                Code::UnknownProperty,
                name.range(),
                "only an attribute, a role or a query of the class can be constant",
            );
        }
        self.typed.roots.push(Root::Constant(id));
    }
}
