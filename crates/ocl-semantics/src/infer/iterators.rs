//! `select`, `forAll`, `iterate` and the other iterators.

use ocl_model::BodyKind;
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{MAX_NESTING, Node, TextRange, Token};

use super::Inference;
use crate::{
    ExprId, ExprKind, Form, Iteration, IteratorOp, LibraryOperation, Op, Pattern, Type, Variable,
    VariableId, VariableKind,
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
            .filter(|list| self.has_right_shape(operation, call, list.range(), token))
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
        if let Some(excess) = call.iterators().nth(MAX_NESTING as usize) {
            let message = format!("an iterator may declare at most {MAX_NESTING} variables");
            self.error(Code::LimitExceeded, excess.node.range(), message);
            return self.failed(vec![source], call.node.range(), token.range());
        }
        let source_type = self.ty(source).clone();
        let named = self.named.len();
        let sources = self.sources.len();
        let inside = TextRange::new(
            call.pipe().map_or(list.range().start(), |pipe| pipe.offset),
            list.range().end(),
        );
        // The accumulator's initial value does not see the iterators.
        let accumulator = call
            .accumulator()
            .map(|it| self.initialized(&it, VariableKind::Accumulator, inside));
        let iterators = self.iterators(&source_type, call, inside);
        let sends = matches!(op, IteratorOp::ForAll | IteratorOp::Collect)
            && matches!(self.body.kind, BodyKind::Called | BodyKind::Action)
            && self.action == Some(call.node.range());
        let mut body = if sends {
            self.message(list.expression())
        } else {
            self.expression(list.expression())
        };
        self.named.truncate(&self.typed, named);
        self.sources.truncate(sources);
        let ty = match accumulator {
            Some(accumulator) => self.accumulated(accumulator, &mut body),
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
        call: &Call<'_>,
        list: TextRange,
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
        let accumulator = call.accumulator();
        let is_undeclared =
            call.iterators().next().is_none() || accumulator.is_some_and(|it| it.ty.is_none());
        let problem = match (accumulator, call.iterators().nth(1), call.values().count()) {
            (None, ..) if has_accumulator => (
                list,
                "`iterate` needs an accumulator, as in `iterate(x; total : Integer = 0 | total + x)`"
                    .to_owned(),
            ),
            (Some(it), ..) if !has_accumulator => {
                (it.node.range(), format!("`{name}` has no accumulator; only `iterate` has"))
            }
            (_, Some(second), _) if !allows_several => {
                (second.node.range(), format!("`{name}` takes only one iterator variable"))
            }
            (Some(it), _, 1) if is_undeclared && self.scope.rules.iterate_needs_declarations => {
                let message = "USE's `iterate` needs an iterator and a typed accumulator, as in `iterate(x; total : Integer = 0 | total + x)`";
                self.error(Code::TypeMismatch, it.node.range(), message);
                return true;
            }
            (.., 1) => return true,
            (.., 0) => (list, format!("`{name}` needs a body, as in `{name}(x | ...)`")),
            _ => (
                list,
                format!("`{name}` takes one body; its variables end with `|`, as in `{name}(x | ...)`"),
            ),
        };
        self.error(Code::ArgumentCount, problem.0, problem.1);
        false
    }

    fn iterators(
        &mut self,
        source: &Type,
        call: &Call<'_>,
        inside: TextRange,
    ) -> Vec<(VariableId, Option<VariableId>)> {
        let element = source.element().cloned().unwrap_or(Type::Error);
        let variables: Vec<_> = call.iterators().collect();
        if variables.is_empty() {
            let implicit = self.implicit_iterator(element, inside);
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
        let Some(written) = variable.ty else {
            return self.declare_written(variable, element.clone(), VariableKind::Iterator, inside);
        };
        let ty = self.written_type(Some(written));
        if self.scope.conforms(element, &ty) {
            return self.declare_written(variable, ty, VariableKind::Iterator, inside);
        }

        let shown = self.scope.show(&ty);
        let mut message = format!(
            "the elements are `{}`, so not all of them are `{shown}`",
            self.scope.show(element)
        );
        if self.scope.conforms(&ty, element) {
            message += &format!("; pick them out first with `->selectByKind({shown})`");
        }

        if !self.body.conventions.converts_implicitly || !self.is_downcast(element, &ty) {
            self.error(Code::TypeMismatch, written.range(), message);
            return self.declare_written(variable, ty, VariableKind::Iterator, inside);
        }

        // The body still sees every element, and may well test its kind first.
        self.error(Code::ImplicitConversion, written.range(), message);
        let id = self.declare_written(variable, element.clone(), VariableKind::Iterator, inside);
        self.narrowed.insert(id, ty);
        id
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
    fn accumulated(&mut self, accumulator: VariableId, body: &mut ExprId) -> Type {
        let Variable {
            ty,
            has_written_type,
            name,
            ..
        } = self.typed[accumulator].clone();
        if !has_written_type {
            return self.join(ty, *body, "the accumulator");
        }
        *body = self.coerce(*body, &ty, &format!("the next value of `{name}`"));
        ty
    }

    fn iteration_type(
        &mut self,
        source: &Type,
        operation: &LibraryOperation,
        body: ExprId,
    ) -> Type {
        let scope = self.scope;
        let body_type = self.ty(body).clone();
        let name = operation.name;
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
        let is_closure = operation.op == Op::Iterator(IteratorOp::Closure);
        if is_closure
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

        let result = bindings
            .instantiate(scope, &operation.result)
            .unwrap_or(Type::Error);
        match result.collection_kind() {
            // The elements are collections themselves, so the body's value is not flattened below them.
            Some(kind) if is_closure && element.collection_kind().is_some() => {
                Type::collection(kind, element.clone())
            }
            _ => result,
        }
    }
}
