//! Checks a value against the type that its place requires, and says how to get there.

use ocl_syntax::{Fix, TextEdit};

use super::Inference;
use crate::{ExprId, ExprKind, IteratorOp, Literal, NumberOp, Op, Type};
use ocl_workspace::{Code, Diagnostic};

impl Inference<'_> {
    pub(super) fn fits(&self, id: ExprId, wanted: &Type) -> bool {
        self.scope.conforms(self.ty(id), wanted) || self.misfit(id, wanted).is_none()
    }

    /// The smallest part that gives the expression a wrong type.
    pub(super) fn misfit(&self, id: ExprId, wanted: &Type) -> Option<ExprId> {
        match &self.typed[id].kind {
            _ if self.scope.conforms(self.ty(id), wanted) => None,
            ExprKind::Literal(Literal::Integer(_)) if *wanted == Type::UnlimitedNatural => None,
            &ExprKind::If {
                then, otherwise, ..
            } => self
                .misfit(then, wanted)
                .or_else(|| self.misfit(otherwise?, wanted)),
            &ExprKind::Let { body, .. } => self.misfit(body, wanted),
            _ => Some(id),
        }
    }

    /// `role` completes "... must be".
    pub(super) fn expect(&mut self, id: ExprId, wanted: &Type, role: &str) {
        if !wanted.has_error() {
            self.settle(id);
        }
        if let Some(misfit) = self
            .misfit(id, wanted)
            .filter(|&it| !wanted.has_error() && !self.ty(it).has_error())
        {
            self.mismatch(
                misfit,
                Some(wanted),
                &format!("{role} must be `{}`", self.scope.show(wanted)),
            );
        }
    }

    pub(super) fn mismatch(&mut self, id: ExprId, wanted: Option<&Type>, requirement: &str) {
        let diagnostic = self.mismatch_as(Code::TypeMismatch, id, wanted, requirement);
        self.report(diagnostic);
    }

    pub(super) fn mismatch_as(
        &self,
        code: Code,
        id: ExprId,
        wanted: Option<&Type>,
        requirement: &str,
    ) -> Diagnostic {
        let found = match self.ty(id).denoted() {
            Some(named) => format!("the type `{}` itself", self.scope.show(named)),
            None => format!("`{}`", self.scope.show(self.ty(id))),
        };
        let (advice, fix) = wanted
            .and_then(|wanted| self.conversion(id, wanted))
            .unwrap_or_default();
        let message = format!("{requirement}, but this is {found}{advice}");
        Diagnostic::new(code, self.typed[id].range, message).with_fixes(fix)
    }

    /// Advice on how to turn the value into the wanted type.
    fn conversion(&self, id: ExprId, wanted: &Type) -> Option<(String, Option<Fix>)> {
        let scope = self.scope;
        let found = self.ty(id);
        let is_collect = self.typed.op(id) == Some(Op::Iterator(IteratorOp::Collect));
        let is_subclass = |wanted: &Type, found: &Type| {
            wanted.as_class().is_some() && scope.conforms(wanted, found)
        };
        let suffix = match (found, wanted) {
            (Type::Collection(_, element), Type::Collection(kind, wanted))
                if scope.conforms(element, wanted) =>
            {
                let reason = if is_collect && kind.is_unique() {
                    ", since navigating through a collection keeps duplicates"
                } else {
                    ""
                };
                let suffix = format!("->as{}()", kind.concrete().name());
                return Some((
                    format!("{reason}; add `{suffix}`"),
                    Some(self.append(id, &suffix)),
                ));
            }
            (Type::Collection(kind, element), Type::Collection(wanted_kind, wanted))
                if is_subclass(wanted, element) =>
            {
                let conversion = (!kind.conforms_to(*wanted_kind))
                    .then(|| format!("->as{}()", wanted_kind.concrete().name()));
                format!(
                    "->selectByKind({}){}",
                    scope.spell(wanted),
                    conversion.unwrap_or_default()
                )
            }
            (Type::Collection(_, element), Type::Boolean) if **element == Type::Boolean => {
                return Some((
                    "; to test every element, use `->forAll(...)`".to_owned(),
                    None,
                ));
            }
            (Type::Collection(..), Type::Boolean) => {
                return Some((
                    "; to test for elements, add `->notEmpty()`".to_owned(),
                    Some(self.append(id, "->notEmpty()")),
                ));
            }
            (Type::Collection(_, element), _) if scope.conforms(element, wanted) => {
                let advice = "; pick one element with `->any(...)`, or go through them all with `->forAll(...)`";
                return Some((advice.to_owned(), Some(self.append(id, "->any(true)"))));
            }
            (Type::Collection(..), Type::Integer | Type::Real) => "->size()".to_owned(),
            (_, Type::Collection(kind, element)) if scope.conforms(found, element) => {
                let kind = kind.concrete().name();
                let range = self.typed[id].range;
                let edits = vec![
                    TextEdit::insert(range.start(), format!("{kind}{{")),
                    TextEdit::insert(range.end(), "}"),
                ];
                let fix = Fix::guess(format!("Write `{kind}{{...}}`"), edits);
                return Some((
                    format!("; for a collection of one, write `{kind}{{...}}`"),
                    Some(fix),
                ));
            }
            (Type::Class(..), Type::Boolean) => {
                return Some((
                    "; to test that there is one, compare it with `<> null`".to_owned(),
                    None,
                ));
            }
            (Type::Integer | Type::Real, Type::Boolean) => {
                return Some(("; compare it with a number, as in `> 0`".to_owned(), None));
            }
            (Type::Real, Type::Integer) => ".round()".to_owned(),
            _ if is_subclass(wanted, found) => format!(".oclAsType({})", scope.spell(wanted)),
            _ => return None,
        };
        Some((
            format!("; add `{suffix}` if that is what you mean"),
            Some(self.append(id, &suffix)),
        ))
    }

    /// Puts a call after an expression, with parentheses where an operator would take it for its own.
    pub(super) fn append(&self, id: ExprId, suffix: &str) -> Fix {
        let expr = &self.typed[id];
        let is_operator = match &expr.kind {
            ExprKind::Library { operation, .. } => {
                operation.is_operator() || operation.op == Op::Number(NumberOp::Div)
            }
            kind => matches!(kind, ExprKind::Let { .. }),
        };
        let edits = match is_operator && !expr.is_parenthesized {
            true => vec![
                TextEdit::insert(expr.range.start(), "("),
                TextEdit::insert(expr.range.end(), format!("){suffix}")),
            ],
            false => vec![TextEdit::insert(expr.range.end(), suffix)],
        };
        Fix::guess(format!("Add `{suffix}`"), edits)
    }
}
