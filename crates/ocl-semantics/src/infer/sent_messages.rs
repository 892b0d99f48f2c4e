//! `^` and `^^`, and what is known of an `OclMessage`.

use ocl_model::{ClassKind, CollectionKind};
use ocl_syntax::SyntaxKind::CARET;
use ocl_syntax::ast::Call;
use ocl_syntax::{TextRange, Token};

use super::{Hint, Inference};
use crate::{Expr, ExprId, ExprKind, PropertyKind, Target, Type};
use ocl_workspace::Code;

impl Inference<'_> {
    /// `target^operation(...)` tells whether the call was made, and `^^` gives the messages.
    pub(super) fn sent_message(
        &mut self,
        source: ExprId,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let operator = call.operator.unwrap_or(token);
        if !self.is_after_operation() {
            self.error(
                Code::PostOnly,
                operator.range(),
                "only a postcondition may ask which messages were sent",
            );
        }
        let outer = self.action.replace(call.node.range());
        let sent = self
            .signal(source, call, token)
            .unwrap_or_else(|| self.dot(source, call, token));
        self.action = outer;
        let ty = if operator.kind == CARET {
            Type::Boolean
        } else {
            self.sent.push(sent);
            Type::collection(CollectionKind::Sequence, Type::Message)
        };
        self.push(
            ExprKind::Sent(sent),
            ty,
            call.node.range(),
            operator.range(),
        )
    }

    /// The arguments of `target^Signal(...)` are the values of the signal's attributes, in their order.
    fn signal(&mut self, target: ExprId, call: &Call<'_>, token: Token<'_>) -> Option<ExprId> {
        let scope = self.scope;
        let name = token.name_text();
        let prefix = Vec::from_iter(call.prefix().map(Token::name));
        let class = scope.model.class_named(&self.place(), &prefix, &name)?;
        let is_operation = scope
            .operations_named(self.ty(target), &name)
            .next()
            .is_some();
        if scope[class].kind != ClassKind::Signal || is_operation {
            return None;
        }
        self.typed
            .mentions
            .push((token.range(), Target::Class(class)));

        let mut attributes = Vec::new();
        for &ancestor in scope[class].ancestors.iter().rev() {
            for &id in &scope[ancestor].properties {
                if scope[id].kind == PropertyKind::Declared {
                    attributes.push(&scope[id]);
                }
            }
        }

        let values = self.arguments(call, Hint::None);
        if values.len() == attributes.len() {
            for (&value, attribute) in values.iter().zip(attributes) {
                let what = format!("the attribute `{}` of `{name}`", attribute.name);
                self.expect(value, &attribute.ty, &what);
            }
        } else {
            self.wrong_argument_count(call, token, &[attributes.len()], values.len());
        }

        let mut parts = vec![(None, target)];
        for value in values {
            parts.push((None, value));
        }
        Some(self.push(
            ExprKind::Shadow(parts.into()),
            Type::class(class),
            call.node.range(),
            TextRange::empty(token.offset),
        ))
    }

    fn sent(&self) -> impl Iterator<Item = &Expr> {
        self.sent.iter().rev().map(|&id| &self.typed[id])
    }

    pub(super) fn message_parameter(&self, name: &str) -> Option<&Type> {
        let scope = self.scope;
        self.sent().find_map(|sent| match sent.kind {
            ExprKind::Call { operation, .. } => scope[operation]
                .parameters
                .iter()
                .find(|it| it.name == name)
                .map(|it| &it.ty),
            ExprKind::Shadow(_) => scope.property_named(&sent.ty, name).map(|id| &scope[id].ty),
            _ => Some(&Type::Error),
        })
    }

    /// The type of `message.result()`, where the operations agree on one.
    pub(super) fn message_result(&self) -> Option<Type> {
        let mut results = self
            .sent()
            .filter(|sent| matches!(sent.kind, ExprKind::Call { .. }))
            .map(|sent| &sent.ty);
        let first = results.next()?;
        Some(if results.all(|other| other == first) {
            first.clone()
        } else {
            Type::Error
        })
    }
}
