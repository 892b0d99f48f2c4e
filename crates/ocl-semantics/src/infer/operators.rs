//! Infix and prefix operators, which are operations of their first operand.

use ocl_model::{BodyKind, CollectionKind};
use ocl_syntax::SyntaxKind::{
    self, AND_KW, DIV_KW, EQ, EQ2, GE, GT, IMPLIES_KW, LE, LT, MINUS, MOD_KW, NEQ, NOT_KW, OR_KW,
    PLUS, SLASH, STAR, XOR_KW,
};
use ocl_syntax::ast::Operation;
use ocl_syntax::{Fix, Node, TextEdit, TextRange};

use super::Inference;
use crate::{ExprId, ExprKind, OperationId, Reach, Type};
use ocl_workspace::{Code, Diagnostic};

impl Inference<'_> {
    /// `comparison` is the whole of `not a = b` while its left side is inferred.
    pub(super) fn operation(
        &mut self,
        node: Node<'_>,
        parts: Operation<'_>,
        comparison: Option<TextRange>,
    ) -> ExprId {
        let operator = parts.meaning();
        let range = parts.operator.range();
        let name = operator.spelling().unwrap_or_default();
        let is_comparison = matches!(operator, EQ | EQ2 | NEQ | LT | LE | GT | GE);
        let mut source = match parts.left {
            Some(left)
                if is_comparison
                    && let Some(prefix) = Operation::cast(left)
                    && prefix.left.is_none() =>
            {
                self.operation(left, prefix, Some(node.range()))
            }
            Some(left) => self.expression(Some(left)),
            None => self.expression(parts.right),
        };
        let mut argument = parts.left.map(|_| self.expression(parts.right));
        if let (EQ | EQ2, Some(right)) = (operator, &mut argument) {
            *right = self.as_definition_of(source, *right);
            source = self.as_definition_of(*right, source);
        }

        let scope = self.scope;
        let ty = self.ty(source).clone();
        let arguments = argument.as_mut_slice();

        let defined: Vec<OperationId> = ty
            .as_class()
            .into_iter()
            .flat_map(|_| scope.operations_named(&ty, name))
            .collect();
        if let Some(operation) = self.choose_overload(&ty, &defined, arguments) {
            let result = self.check_arguments(&ty, operation, arguments);
            let kind = ExprKind::Call {
                source: Some(source),
                operation,
                arguments: (&*arguments).into(),
                reach: Reach::default(),
            };
            return self.push(kind, result, node.range(), range);
        }

        let is_logic = matches!(operator, AND_KW | OR_KW | XOR_KW | IMPLIES_KW | NOT_KW);
        if (ty != Type::Error || is_logic)
            && let Some((operation, result)) = self.apply(source, name, arguments)
        {
            let kind = ExprKind::Library {
                source,
                operation,
                arguments: (&*arguments).into(),
                reach: Reach::default(),
            };
            return self.push(kind, result, node.range(), range);
        }

        match comparison.filter(|_| operator == NOT_KW) {
            _ if ty == Type::Error => {}
            Some(comparison) => self.negated_operand(source, range, comparison),
            None => self.wrong_operand(source, operator, argument.is_some()),
        }
        let is_condition = comparison.is_none() && (is_comparison || is_logic);
        let parts = std::iter::once(source).chain(argument).collect();
        self.push(
            ExprKind::Error(parts),
            if is_condition {
                Type::Boolean
            } else {
                Type::Error
            },
            node.range(),
            range,
        )
    }

    /// Where an invariant's equation defines a Set of `self`, its other side counts as a Set too.
    fn as_definition_of(&mut self, defined: ExprId, value: ExprId) -> ExprId {
        let is_own_property = matches!(self.typed[defined].kind,
            ExprKind::Property { source: Some(source), .. } if self.typed.is_self(source));

        if self.scope.rules.equations_define
            && self.body.kind == BodyKind::Invariant
            && is_own_property
            && self.ty(defined).collection_kind() == Some(CollectionKind::Set)
            && self.ty(value).collection_kind().is_some()
        {
            return self.with_kind(value, CollectionKind::Set);
        }
        value
    }

    fn negated_operand(&mut self, operand: ExprId, keyword: TextRange, comparison: TextRange) {
        let range = self.typed[operand].range;
        let edits = vec![
            TextEdit::insert(range.start(), "("),
            TextEdit::insert(comparison.end(), ")"),
        ];
        let message = format!(
            "`not` binds tighter than a comparison, so it applies to this `{}` alone; put the comparison in parentheses",
            self.scope.show(self.ty(operand))
        );
        let fix = Fix::safe("Negate the whole comparison", edits);
        self.report(
            Diagnostic::new(Code::TypeMismatch, keyword.cover(range), message).with_fixes([fix]),
        );
    }

    fn wrong_operand(&mut self, operand: ExprId, operator: SyntaxKind, is_infix: bool) {
        let name = operator.spelling().unwrap_or_default();
        let (wanted, shown) = match operator {
            PLUS if is_infix => (None, "a number or a String"),
            MINUS if is_infix => (None, "a number or a Set"),
            PLUS | MINUS | STAR | SLASH => (None, "a number"),
            DIV_KW | MOD_KW => (Some(Type::Integer), "`Integer`"),
            LT | LE | GT | GE => (None, "a number, a String or another value with an order"),
            _ => (Some(Type::Boolean), "`Boolean`"),
        };
        let side = if is_infix { "left side" } else { "operand" };
        self.mismatch(
            operand,
            wanted.as_ref(),
            &format!("the {side} of `{name}` must be {shown}"),
        );
    }
}
