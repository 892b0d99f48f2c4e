//! `.` and `->`: properties, implicit `collect`, and single values taken as sets.

use ocl_model::CollectionKind;
use ocl_syntax::SyntaxKind::{DOT, SAFE_ARROW, SAFE_DOT};
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, Node, TextEdit, TextRange, Token};

use super::{Hint, Inference};
use crate::{
    AnyOp, ExprId, ExprKind, Iteration, IteratorOp, LibraryOperation, ObjectOp, Op, PropertyInfo,
    PropertyKind, Reach, Type, VariableId,
};
use ocl_workspace::{Code, Diagnostic};

impl Inference<'_> {
    pub(super) fn navigation(&mut self, call: Call<'_>) -> ExprId {
        let hint = if self.is_on_type(&call) {
            Hint::Type
        } else {
            Hint::Source
        };
        let source = self.hinted(call.source, hint);
        self.take_map_as_entries(source, &call);
        let Some(token) = call.name.filter(|_| *self.ty(source) != Type::Error) else {
            return self.unresolved(Some(source), &call);
        };

        if call.is_message() {
            self.sent_message(source, &call, token)
        } else if call.is_arrow() {
            self.arrow(source, &call, token)
        } else {
            self.dot(source, &call, token)
        }
    }

    /// Before Eclipse had Map types, a reference to map entries was a collection of them, and much OCL still says so.
    fn take_map_as_entries(&mut self, source: ExprId, call: &Call<'_>) {
        let ExprKind::Property { property, .. } = self.typed[source].kind else {
            return;
        };
        let map = self.ty(source);
        let Type::Map(entry) = map else {
            return;
        };
        let property = &self.scope[property];
        let (Some(bounds), Some(name)) = (&property.multiplicity, call.name) else {
            return;
        };
        if property.element == property.ty {
            return;
        }

        let is_part = |name: Token<'_>| {
            matches!(name.text, "key" | "value")
                && !self.has_feature(&entry.0, name.text)
                && self.variable_named(name.text).is_none()
        };
        let declares_part =
            |node| ast::Variable::cast(node).is_some_and(|it| it.name.is_some_and(is_part));
        let reads_part = |node| Call::cast(node).is_some_and(|it| it.name.is_some_and(is_part));

        let kind = CollectionKind::new(bounds.is_ordered, bounds.is_unique);
        let entries = Type::collection(kind, property.element.clone());
        let is_for_entries = is_part(name)
            || self.has_feature(&entries, name.text) && !self.has_feature(map, name.text);

        let arguments = call.arguments.into_iter().flat_map(Node::descendants);
        let mut before_declaration = arguments.take_while(|&node| !declares_part(node));
        if is_for_entries || before_declaration.any(reads_part) {
            self.typed.expressions[source.0 as usize].ty = entries;
        }
    }

    /// The other operator was meant. Where the dialect tolerates the slip, it is only a warning.
    fn wrong_operator(&mut self, call: &Call<'_>, is_tolerated: bool, message: String) {
        let code = match call.arguments {
            _ if is_tolerated => Code::WrongNavigation,
            Some(_) => Code::UnknownOperation,
            None => Code::UnknownProperty,
        };
        let Some(operator) = call.operator else {
            return;
        };
        let right = match operator.kind {
            DOT => "->",
            SAFE_DOT => "?->",
            SAFE_ARROW => "?.",
            _ => ".",
        };
        let fix = Fix::safe(
            format!("Write `{right}`"),
            vec![TextEdit::replace(operator.range(), right)],
        );
        let range = operator
            .range()
            .cover(call.name.map_or(operator.range(), Token::range));
        self.report(
            Diagnostic::new(code, range, format!("{message}: write `{right}`")).with_fixes([fix]),
        );
    }

    pub(super) fn dot(&mut self, source: ExprId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        let ty = self.ty(source).clone();
        let Some(element) = ty.element() else {
            let name = token.name_text();
            let needs_cast = self.narrowed_type(source).is_some_and(|declared| {
                self.has_feature(declared, &name) && !self.has_feature(&ty, &name)
            });
            let source = if needs_cast {
                self.as_declared(source)
            } else {
                source
            };
            return self.feature(source, call, token);
        };

        let name = token.name_text();
        let is_on_elements = self.has_feature(element, &name)
            || self.has_feature(element.flattened(), &name) && !element.is_undefined();
        let has_iterators = call.pipe().is_some();
        if (!is_on_elements || has_iterators)
            && *element != Type::Error
            && self.has_feature(&ty, &name)
        {
            let is_iterator = self
                .scope
                .library_operations(&ty, &name)
                .any(|(it, _)| it.is_iterator());
            let is_tolerated = is_iterator && self.scope.rules.tolerates_dot_iterators;
            self.wrong_operator(
                call,
                is_tolerated,
                format!(
                    "`{name}` is an operation of the whole `{}`, and `.` applies to each element",
                    self.scope.show(&ty)
                ),
            );
            return self.feature(source, call, token);
        }
        self.implicit_collect(source, call, token)
    }

    fn implicit_collect(&mut self, source: ExprId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        let ty = self.ty(source).clone();
        let element = ty.element().cloned().unwrap_or(Type::Error);
        let goes_deeper = element.element().is_some()
            && (self.scope.rules.flattens_deeply
                && self.has_feature(element.flattened(), &token.name())
                || !self.has_feature(&element, &token.name()));
        let variable = self.implicit_iterator(element, TextRange::default());
        let each = self.implicit_use(variable, token.range());
        let body = if goes_deeper {
            self.implicit_collect(each, call, token)
        } else {
            self.feature(each, call, token)
        };
        self.typed.expressions[body.0 as usize].range =
            token.range().cover_offset(call.node.range().end());

        let reach = Reach {
            is_safe: call.is_safe(),
            ..Reach::default()
        };
        self.collect_over(
            source,
            variable,
            body,
            reach,
            call.node.range(),
            token.range(),
        )
    }

    /// A `collect` that the text does not write.
    pub(super) fn collect_over(
        &mut self,
        source: ExprId,
        variable: VariableId,
        body: ExprId,
        reach: Reach,
        range: TextRange,
        name: TextRange,
    ) -> ExprId {
        let ty = self.ty(source).clone();
        let body_type = self.ty(body).clone();
        let collect = self
            .scope
            .library_operations(&ty, IteratorOp::Collect.name())
            .next();
        let Some((operation, mut bindings)) = collect.filter(|_| body_type != Type::Error) else {
            return self.failed(vec![source, body], range, name);
        };
        bindings.accept(self.scope, &operation.parameters[0].1, &body_type);
        let result = bindings
            .instantiate(self.scope, &operation.result)
            .unwrap_or(Type::Error);

        let iteration = Iteration {
            source,
            op: IteratorOp::Collect,
            operation,
            iterators: vec![(variable, None)],
            accumulator: None,
            body,
            reach,
            is_implicit: true,
        };
        self.push(
            ExprKind::Iteration(Box::new(iteration)),
            result,
            range,
            name,
        )
    }

    fn arrow(&mut self, source: ExprId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        let scope = self.scope;
        let ty = self.ty(source).clone();
        let name = token.name_text();
        if matches!(ty, Type::Map(_)) && call.is_safe() {
            self.error(
                Code::TypeMismatch,
                call.operator.map_or(token.range(), Token::range),
                "`?->` does not apply to a Map: write `->`",
            );
        }
        let whole = if ty.element().is_some() {
            ty.clone()
        } else {
            Type::collection(self.kind_of_single(&ty), ty.clone())
        };
        let is_of_whole = self.has_feature(&whole, &name);
        let inner = ty.element().unwrap_or(&ty);
        let reads_as_dot = !scope.rules.wraps_any_value
            && ty.element().is_none()
            && !ty.is_undefined()
            && !self.is_role(source);
        if (!is_of_whole || reads_as_dot) && self.has_feature(inner, &name) && !inner.is_undefined()
        {
            let is_object = ty.as_class().is_some_and(|class| scope.has_identity(class));
            let is_cast_or_test = scope
                .library_operations(inner, &name)
                .any(|(it, _)| is_cast_or_test(it));
            let is_tolerated = reads_as_dot && (!is_object || is_cast_or_test);
            self.wrong_operator(
                call,
                is_tolerated,
                format!(
                    "`{name}` is a feature of `{}`, and `->` is for collection operations",
                    scope.show(inner)
                ),
            );
            return self.dot(source, call, token);
        }
        if ty.element().is_some() {
            return self.feature(source, call, token);
        }
        let is_iterator = scope
            .library_operations(&whole, &name)
            .any(|(operation, _)| operation.is_iterator());
        if let Some(named) = ty
            .denoted()
            .filter(|it| is_iterator && (it.is_number() || **it == Type::String))
        {
            let message = format!(
                "`{}` has infinitely many instances, so nothing can iterate over it",
                scope.show(named)
            );
            self.error(Code::InfiniteInstances, self.typed[source].range, message);
            let unknown = self.failed(
                vec![source],
                self.typed[source].range,
                TextRange::empty(token.offset),
            );
            return self.unresolved(Some(unknown), call);
        }
        if is_of_whole
            && !scope.rules.wraps_any_value
            && (reads_as_dot || is_iterator && !ty.is_undefined())
        {
            let limit = if is_iterator {
                "USE iterates only over collections"
            } else {
                "USE takes only a navigation to one object as a set"
            };
            let message = format!(
                "`->{name}` needs a collection, but this is a single `{}`, and {limit}",
                scope.show(&ty)
            );
            self.error(Code::TypeMismatch, self.typed[source].range, message);
        }
        let range = self.typed[source].range;
        let set = self.push(
            ExprKind::AsSet(source),
            whole,
            range,
            TextRange::empty(range.end()),
        );
        self.feature(set, call, token)
    }

    fn kind_of_single(&self, ty: &Type) -> CollectionKind {
        if ty.is_undefined() && !self.scope.rules.wraps_any_value {
            CollectionKind::Bag
        } else {
            CollectionKind::Set
        }
    }

    fn is_role(&self, id: ExprId) -> bool {
        let is_role = |property: &PropertyInfo| {
            property.kind != PropertyKind::Declared || property.multiplicity.is_some()
        };
        matches!(self.typed[id].kind, ExprKind::Property { property, .. } if is_role(&self.scope[property]))
    }
}

fn is_cast_or_test(operation: &LibraryOperation) -> bool {
    operation.op.tests_definedness()
        || matches!(
            operation.op,
            Op::Any(AnyOp::AsType | AnyOp::IsKindOf | AnyOp::IsTypeOf)
                | Op::Object(ObjectOp::IsNew | ObjectOp::IsInState)
        )
}
