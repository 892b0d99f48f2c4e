//! The calls that need not be queries: messages, and the calls of statements.

use ocl_syntax::ast;
use ocl_syntax::{Node, TextRange};
use ocl_workspace::Code;

use super::Inference;
use crate::{ExprId, ExprKind, Target, Type};

impl Inference<'_> {
    /// A call that need not be a query, a list of them, or an `if`, `let`, `forAll` or `collect` around them.
    pub(super) fn message(&mut self, node: Option<Node<'_>>) -> ExprId {
        let Some(node) = node else {
            return self.expression(None);
        };

        match ast::Expr::new(node) {
            ast::Expr::Messages(list) => {
                let messages = list.messages().map(|it| self.message(Some(it))).collect();
                let nowhere = TextRange::empty(node.range().start());
                self.push(
                    ExprKind::MessageList(messages),
                    Type::Void,
                    node.range(),
                    nowhere,
                )
            }
            ast::Expr::If(conditional) => self.conditional(conditional, Self::message),
            ast::Expr::Let(definitions) => self.local_definitions(definitions, Self::message),
            _ => self.single_message(node),
        }
    }

    pub(super) fn single_message(&mut self, node: Node<'_>) -> ExprId {
        let id = self.action(node);
        let expr = &self.typed[id];
        let is_call = matches!(self.typed.target(id), Some(Target::Operation(_)));
        let is_to_each = matches!(expr.kind, ExprKind::Iteration(_)) && expr.ty == Type::Void;
        if !is_call && !is_to_each && expr.ty != Type::Error {
            let message = "a message must be the call of an operation of the model";
            self.error(Code::TypeMismatch, node.range(), message);
        }
        id
    }

    pub(super) fn action(&mut self, node: Node<'_>) -> ExprId {
        let outer = self.action.replace(node.range());
        let id = self.expression(Some(node));
        self.action = outer;
        id
    }
}
