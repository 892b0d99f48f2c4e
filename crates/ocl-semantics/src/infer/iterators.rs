//! `select`, `forAll`, `iterate` and the other iterators.

use ocl_model::BodyKind;
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{MAX_NESTING, Node, TextRange, Token};

use super::Inference;
use crate::{
    Declaration, ExprId, ExprKind, Form, Iteration, IteratorOp, LibraryOperation, Pattern, Type,
    Variable, VariableId, VariableKind,
};
use ocl_workspace::Code;

impl Inference<'_> {
    pub(super) fn iteration(
        &mut self,
        source: ExprId,
        op: IteratorOp,
        operation: &'static LibraryOperation,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let Some(list) = call
            .arguments
            .filter(|list| self.has_right_shape(operation, *list, token))
        else {
            if call.arguments.is_none() {
                self.error(
                    Code::ArgumentCount,
                    token.range(),
                    format!("`{0}` needs a body, as in `{0}(x | ...)`", token.text),
                );
            }
            return self.unresolved(Some(source), call);
        };
        if let Some(excess) = list.children_of(VARIABLE).nth(MAX_NESTING as usize) {
            let message = format!("an iterator may declare at most {MAX_NESTING} variables");
            self.error(Code::LimitExceeded, excess.range(), message);
            return self.failed(vec![source], call.node.range(), token.range());
        }
        let source_type = self.ty(source).clone();
        let (named, sources) = (self.named.len(), self.sources.len());
        let inside = TextRange::new(
            list.token(PIPE)
                .map_or(list.range().start(), |pipe| pipe.offset),
            list.range().end(),
        );
        // The accumulator's initial value does not see the iterators.
        let accumulator = list.child(ACCUMULATOR).map(|node| {
            self.initialized(&ast::Variable::new(node), VariableKind::Accumulator, inside)
        });
        let iterators = self.iterators(&source_type, list, inside);
        let sends = matches!(op, IteratorOp::ForAll | IteratorOp::Collect)
            && matches!(self.body.kind, BodyKind::Called | BodyKind::Action)
            && self.action == Some(call.node.range());
        let body = if sends {
            self.message(list.expression())
        } else {
            self.expression(list.expression())
        };
        self.named.truncate(&self.typed, named);
        self.sources.truncate(sources);
        let ty = match accumulator {
            Some(accumulator) => self.accumulated(accumulator, body),
            None if sends => Type::Void,
            None => self.iteration_type(&source_type, operation, body),
        };
        let reach = self.reach(call);
        let iteration = Iteration {
            source,
            op,
            operation,
            iterators,
            accumulator,
            body,
            reach,
            is_implicit: false,
        };
        self.push(
            ExprKind::Iteration(Box::new(iteration)),
            ty,
            call.node.range(),
            token.range(),
        )
    }

    fn has_right_shape(
        &mut self,
        operation: &LibraryOperation,
        list: Node<'_>,
        token: Token<'_>,
    ) -> bool {
        let Form::Iterator {
            allows_several,
            has_accumulator,
        } = operation.form
        else {
            return false;
        };
        let name = token.text;
        let (accumulator, mut variables) = (list.child(ACCUMULATOR), list.children_of(VARIABLE));
        let problem = match (accumulator, variables.nth(1), list.expressions().count()) {
            (None, ..) if has_accumulator => (
                list.range(),
                "`iterate` needs an accumulator, as in `iterate(x; total : Integer = 0 | total + x)`"
                    .to_owned(),
            ),
            (Some(node), ..) if !has_accumulator => {
                (node.range(), format!("`{name}` has no accumulator; only `iterate` has"))
            }
            (_, Some(second), _) if !allows_several => {
                (second.range(), format!("`{name}` takes only one iterator variable"))
            }
            (.., 1) => return true,
            (.., 0) => (list.range(), format!("`{name}` needs a body, as in `{name}(x | ...)`")),
            _ => (
                list.range(),
                format!("`{name}` takes one body; its variables end with `|`, as in `{name}(x | ...)`"),
            ),
        };
        self.error(Code::ArgumentCount, problem.0, problem.1);
        false
    }

    fn iterators(
        &mut self,
        source: &Type,
        list: Node<'_>,
        inside: TextRange,
    ) -> Vec<(VariableId, Option<VariableId>)> {
        let element = source.element().cloned().unwrap_or(Type::Error);
        let variables: Vec<_> = ast::Variable::all_in(list).collect();
        if variables.is_empty() {
            let implicit = self.add_variable(
                "".into(),
                Declaration::Implicit,
                element,
                VariableKind::Iterator,
                inside,
            );
            self.sources.push(implicit);
            return vec![(implicit, None)];
        }
        let mut seen = rustc_hash::FxHashSet::default();
        for twin in variables
            .iter()
            .filter_map(|it| it.name)
            .filter(|name| !seen.insert(name.text))
        {
            self.error(
                Code::DuplicateName,
                twin.range(),
                format!("there is already an iterator named `{}`", twin.text),
            );
        }
        let iterator = |variable: &ast::Variable<'_>| {
            let id = self.iterator(variable, &element, inside);
            let partner = variable.partner.map(|node| {
                let ty = self.partner_type(source, node);
                self.iterator(&ast::Variable::new(node), &ty, inside)
            });
            (id, partner)
        };
        variables.iter().map(iterator).collect()
    }

    fn iterator(
        &mut self,
        variable: &ast::Variable<'_>,
        element: &Type,
        inside: TextRange,
    ) -> VariableId {
        let written = variable
            .ty
            .map(|ty| (self.written_type(Some(ty)), ty.range()));
        if let Some((ty, range)) = written
            .as_ref()
            .filter(|(ty, _)| !self.scope.conforms(element, ty))
        {
            let (shown, element_shown) = (self.scope.show(ty), self.scope.show(element));
            let advice = if self.scope.conforms(ty, element) {
                format!("; pick them out first with `->selectByKind({shown})`")
            } else {
                String::new()
            };
            self.error(
                Code::TypeMismatch,
                *range,
                format!(
                    "the elements are `{element_shown}`, so not all of them are `{shown}`{advice}"
                ),
            );
        }
        self.declare_written(
            variable,
            written.map_or(element.clone(), |(ty, _)| ty),
            VariableKind::Iterator,
            inside,
        )
    }

    fn partner_type(&mut self, source: &Type, partner: Node<'_>) -> Type {
        match source {
            Type::Map(entry) => entry.1.clone(),
            Type::Collection(kind, _) if kind.is_ordered() => Type::Integer,
            _ => {
                let message = format!(
                    "a co-iterator needs a Map or an ordered collection, but the source is `{}`",
                    self.scope.show(source)
                );
                self.error(Code::TypeMismatch, partner.range(), message);
                Type::Error
            }
        }
    }

    /// An accumulator with no written type, such as `all = Set{}`, grows to hold what the body gives.
    fn accumulated(&mut self, accumulator: VariableId, body: ExprId) -> Type {
        let Variable {
            ty,
            has_written_type,
            name,
            ..
        } = self.typed[accumulator].clone();
        if !has_written_type {
            return self.join(ty, body, "the accumulator");
        }
        self.expect(body, &ty, &format!("the next value of `{name}`"));
        ty
    }

    fn iteration_type(
        &mut self,
        source: &Type,
        operation: &LibraryOperation,
        body: ExprId,
    ) -> Type {
        let (scope, body_type, name) = (self.scope, self.ty(body).clone(), operation.name);
        let Some((mut bindings, (_, pattern))) = scope
            .bind_source(operation, source)
            .zip(operation.parameters.first())
        else {
            return Type::Error;
        };
        match pattern {
            _ if bindings.accept(scope, pattern, &body_type) => {}
            Pattern::Exact(Type::Comparable) => self.mismatch(
                body,
                None,
                &format!(
                    "the key of `{name}` must be a number, a String or another value with `<`"
                ),
            ),
            Pattern::Exact(wanted) => self.expect(body, wanted, &format!("the body of `{name}`")),
            _ => {}
        }
        let element = source.element().unwrap_or(&Type::Error);
        let is_related = |next: &Type| {
            scope.conforms(next, element)
                || scope.conforms(element, next)
                || next.as_class().is_some() && element.as_class().is_some()
        };
        if name == "closure"
            && !is_related(body_type.element().unwrap_or(&body_type))
            && !is_related(&body_type)
        {
            self.mismatch(
                body,
                None,
                &format!(
                    "the body of `closure` must give further `{}` elements",
                    scope.show(element)
                ),
            );
            return Type::Error;
        }
        bindings
            .instantiate(scope, &operation.result)
            .unwrap_or(Type::Error)
    }
}
