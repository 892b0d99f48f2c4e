//! `.` and `->`: properties, implicit `collect`, and single values taken as sets.

use ocl_model::CollectionKind;
use ocl_syntax::SyntaxKind::*;
use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, Node, TextEdit, TextRange, TextSize, Token, spell_name};

use super::{Hint, Inference};
use crate::{
    Declaration, ExprId, ExprKind, Iteration, IteratorOp, OperationId, PropertyInfo, PropertyKind,
    Reach, Type, VariableKind,
};
use ocl_workspace::{Code, Diagnostic};

impl Inference<'_> {
    pub(super) fn navigation(&mut self, node: Node<'_>) -> ExprId {
        let call = Call::new(node);
        let source = self.hinted(
            call.source,
            if self.is_on_type(&call) {
                Hint::Type
            } else {
                Hint::Source
            },
        );
        self.take_map_as_entries(source, &call);
        let Some(token) = call.name.filter(|_| *self.ty(source) != Type::Error) else {
            return self.unresolved(Some(source), &call);
        };
        match call.operator.map(|operator| operator.kind) {
            Some(CARET | CARET2) => self.sent_message(source, &call, token),
            _ if call.is_arrow() => self.arrow(source, &call, token),
            _ => self.dot(source, &call, token),
        }
    }

    /// Before Eclipse had Map types, a reference to map entries was a collection of them, and much OCL still says so.
    fn take_map_as_entries(&mut self, source: ExprId, call: &Call<'_>) {
        let (ExprKind::Property { property, .. }, map @ Type::Map(entry)) =
            (&self.typed[source].kind, self.ty(source))
        else {
            return;
        };
        let (property, Some(name)) = (&self.scope[*property], call.name) else {
            return;
        };
        let Some(bounds) = property
            .multiplicity
            .as_ref()
            .filter(|_| property.element != property.ty)
        else {
            return;
        };
        let is_part = |name: &str| {
            matches!(name, "key" | "value")
                && !self.has_feature(&entry.0, name)
                && self.variable_named(name).is_none()
        };
        let inside = call.arguments.into_iter().flat_map(Node::descendants);
        let declares = |node: &Node<'_>| {
            node.kind() == VARIABLE && node.name().is_some_and(|name| is_part(name.text))
        };
        let reads = |node: Node<'_>| {
            matches!(node.kind(), NAME_EXPR | NAV_EXPR)
                && node.name().is_some_and(|name| is_part(name.text))
        };
        let entries = Type::collection(
            CollectionKind::new(bounds.is_ordered, bounds.is_unique),
            property.element.clone(),
        );
        let is_for_entries = is_part(name.text)
            || self.has_feature(&entries, name.text) && !self.has_feature(map, name.text);
        if is_for_entries || inside.take_while(|node| !declares(node)).any(reads) {
            self.typed.expressions[source.0 as usize].ty = entries;
        }
    }

    /// Infers the arguments of a call that cannot be resolved, for the mistakes and the names in them.
    pub(super) fn unresolved(&mut self, source: Option<ExprId>, call: &Call<'_>) -> ExprId {
        let mut parts = Vec::from_iter(source);
        if let Some(list) = call.arguments {
            let (named, sources) = (self.named.len(), self.sources.len());
            let element = source
                .and_then(|source| self.ty(source).element().cloned())
                .unwrap_or(Type::Error);
            for variable in list
                .children()
                .filter(|child| matches!(child.kind(), VARIABLE | ACCUMULATOR))
                .map(ast::Variable::new)
            {
                let is_iterator = variable.node.kind() == VARIABLE;
                let ty =
                    variable
                        .ty
                        .map(|ty| self.written_type(Some(ty)))
                        .unwrap_or(if is_iterator {
                            element.clone()
                        } else {
                            Type::Error
                        });
                parts.extend(variable.value.map(|value| self.expression(Some(value))));
                self.declare_written(&variable, ty, VariableKind::Iterator, list.range());
                if let Some(partner) = variable.partner.map(ast::Variable::new) {
                    self.declare_written(
                        &partner,
                        Type::Error,
                        VariableKind::Iterator,
                        list.range(),
                    );
                }
            }
            // It may have been meant as an iterator, or as a test for a state, so any bare name may be right.
            let may_bind =
                call.is_arrow() || call.name.is_some_and(|name| name.text.ends_with("State"));
            if may_bind && list.child(VARIABLE).is_none() {
                let unknown = self.add_variable(
                    "".into(),
                    Declaration::Implicit,
                    Type::Error,
                    VariableKind::Iterator,
                    list.range(),
                );
                self.sources.push(unknown);
            }
            parts.extend(
                list.expressions()
                    .map(|argument| self.expression(Some(argument))),
            );
            self.named.truncate(&self.typed, named);
            self.sources.truncate(sources);
        }
        let name = call
            .name
            .map_or(TextRange::empty(call.node.range().end()), Token::range);
        self.failed(parts, call.node.range(), name)
    }

    /// A tuple's part or a message's parameter.
    pub(super) fn part_type(&self, ty: &Type, name: &str) -> Option<Type> {
        match ty {
            Type::Tuple(parts) => parts
                .iter()
                .find(|(part, _)| part == name)
                .map(|(_, ty)| ty.clone()),
            Type::Message => self.message_parameter(name).cloned(),
            _ => None,
        }
    }

    /// In Eclipse, a leading underscore lets a name be a keyword.
    pub(super) fn unescaped<'t>(&self, token: Token<'t>) -> Option<Token<'t>> {
        let text = token
            .text
            .strip_prefix('_')
            .filter(|_| self.scope.rules.has_ocl2_types)?;
        Some(Token {
            text,
            offset: token.offset + TextSize::of('_'),
            ..token
        })
    }

    fn has_feature(&self, ty: &Type, name: &str) -> bool {
        let scope = self.scope;
        self.part_type(ty, name).is_some()
            || scope.library_operations(ty, name).next().is_some()
            || scope.property_named(ty, name).is_some()
            || scope.operations_named(ty, name).next().is_some()
            || ty
                .denoted()
                .is_some_and(|owner| self.has_feature(owner, name))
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
            return self.feature(source, call, token);
        };
        let name = token.name_text();
        let is_on_elements = self.has_feature(element, &name)
            || self.has_feature(element.flattened(), &name) && !element.is_undefined();
        let has_iterators = call.arguments.is_some_and(|list| list.has(PIPE));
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
        let variable = self.add_variable(
            "".into(),
            Declaration::Implicit,
            element,
            VariableKind::Iterator,
            TextRange::default(),
        );
        let each = self.implicit_use(variable, token.range());
        let body = if goes_deeper {
            self.implicit_collect(each, call, token)
        } else {
            self.feature(each, call, token)
        };
        self.typed.expressions[body.0 as usize].range =
            token.range().cover_offset(call.node.range().end());
        let body_type = self.ty(body).clone();
        let collect = self
            .scope
            .library_operations(&ty, IteratorOp::Collect.name())
            .next();
        let Some((operation, mut bindings)) = collect.filter(|_| body_type != Type::Error) else {
            return self.failed(vec![source, body], call.node.range(), token.range());
        };
        bindings.accept(self.scope, &operation.parameters[0].1, &body_type);
        let result = bindings
            .instantiate(self.scope, &operation.result)
            .unwrap_or(Type::Error);
        let reach = Reach {
            is_safe: call.is_safe(),
            ..Reach::default()
        };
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
            call.node.range(),
            token.range(),
        )
    }

    fn arrow(&mut self, source: ExprId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        let (scope, ty, name) = (self.scope, self.ty(source).clone(), token.name_text());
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
            let is_tolerated = reads_as_dot
                && (ty.as_class().is_none_or(|class| !scope.has_identity(class))
                    || name.starts_with("oclIs")
                    || name == "oclAsType");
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

    /// A feature of the source's own type, with no implicit `collect` or set.
    pub(super) fn feature(&mut self, source: ExprId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        let ty = self.ty(source).clone();
        if ty == Type::Error {
            return self.unresolved(Some(source), call);
        }
        // `s->Collection::size()` names the library's own type, which takes no element type here.
        let names_library_type = |it: Token<'_>| {
            ty.element().is_some()
                && (Some(it.name().as_str()) == ty.library_name() || it.name() == "Collection")
        };
        if !call.is_qualified
            || call.source.is_none()
            || call.prefix().last().is_some_and(names_library_type)
        {
            return self.feature_of(source, &ty, call, token);
        }
        match self.prefix_type(call) {
            Some(owner) if self.scope.conforms(&ty, &owner) => {
                return self.redefined_feature(source, &owner, call, token);
            }
            Some(owner) => {
                let message = format!(
                    "`{}` is not a supertype of `{}`",
                    self.scope.show(&owner),
                    self.scope.show(&ty)
                );
                self.error(
                    Code::TypeMismatch,
                    call.prefix().last().unwrap_or(token).range(),
                    message,
                );
            }
            None if let Some(role) = self.role_in_association(&ty, call, token) => {
                return self.property(Some(source), &ty, role, call, token);
            }
            None => {
                let culprit = call.prefix().last().unwrap_or(token);
                self.typed.diagnostics.extend(self.scope.explain(
                    &crate::model::Fault::unknown_type(culprit.name()),
                    culprit.range(),
                ));
            }
        }
        self.unresolved(Some(source), call)
    }

    /// `source.A::name`
    pub(super) fn redefined_feature(
        &mut self,
        source: ExprId,
        owner: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        if !self.scope.rules.has_redefined_paths {
            let path = call.prefix().next().map_or(token.range(), |first| {
                TextRange::new(first.offset, token.offset)
            });
            let cast = format!(
                "oclAsType({}).",
                call.prefix()
                    .map(|it| spell_name(&it.name()))
                    .collect::<Vec<_>>()
                    .join("::")
            );
            let fix = Fix::safe(
                format!("Write `{cast}{}`", token.text),
                vec![TextEdit::replace(path, &cast)],
            );
            let advice = if self.scope.rules.allows_upcasts {
                format!(": write `{cast}{}`", token.text)
            } else {
                String::new()
            };
            let message =
                format!("in this dialect `::` does not reach a supertype's feature{advice}");
            self.report(
                Diagnostic::new(Code::RedefinedPath, path, message)
                    .with_fixes(self.scope.rules.allows_upcasts.then_some(fix)),
            );
        }
        self.feature_of(source, owner, call, token)
    }

    fn feature_of(
        &mut self,
        source: ExprId,
        ty: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let (scope, name) = (self.scope, token.name_text());
        let property = || scope.property_named(ty, &name);
        if call.arguments.is_none() {
            if let Some(property) = property() {
                return self.property(Some(source), ty, property, call, token);
            }
            if let Some(part) = self.part_type(ty, &name) {
                let reach = self.reach(call);
                return self.push(
                    ExprKind::TuplePart {
                        source,
                        name: token.name(),
                        reach,
                    },
                    part,
                    call.node.range(),
                    token.range(),
                );
            }
        }
        if let Some(id) = ty
            .denoted()
            .and_then(|owner| self.static_feature(owner, call, token))
        {
            return id;
        }
        let operations: Vec<OperationId> = scope.operations_named(ty, &name).collect();
        let count = || call.arguments.map_or(0, |list| list.expressions().count());
        let in_library = || {
            scope
                .library_operations(ty, &name)
                .map(|(operation, _)| operation.parameters.len())
        };
        let is_model_call = |count: usize| {
            operations
                .iter()
                .any(|&id| scope[id].parameters.len() == count)
                || !in_library().any(|arity| arity == count)
        };
        if !operations.is_empty() && is_model_call(count()) {
            return self.model_call(Some(source), ty, &operations, call, token);
        }
        if in_library().next().is_some() {
            return self.library_call(source, call, token);
        }
        if let Some(unescaped) = self
            .unescaped(token)
            .filter(|it| self.has_feature(ty, it.text))
        {
            return self.feature_of(source, ty, call, unescaped);
        }
        if let Some((property, list)) = property().zip(call.arguments).filter(|_| count() == 0) {
            let fix = Fix::safe("Remove `()`", vec![TextEdit::replace(list.range(), "")]);
            let message = format!("`{name}` is a property, not an operation: leave out the `()`");
            self.report(
                Diagnostic::new(
                    Code::UnknownOperation,
                    token.range().cover(list.range()),
                    message,
                )
                .with_fixes([fix]),
            );
            return self.property(Some(source), ty, property, call, token);
        }
        self.unknown_feature(ty, token, Some((source, call)));
        self.unresolved(Some(source), call)
    }

    /// Reports an `@pre` that is out of place.
    pub(super) fn reach(&mut self, call: &Call<'_>) -> Reach {
        if let Some(range) = call.at_pre.filter(|_| !self.is_after_operation()) {
            let fix = Fix::guess("Remove `@pre`", vec![TextEdit::replace(range, "")]);
            let message =
                "`@pre` means the value before an operation, so only a postcondition may use it";
            self.report(Diagnostic::new(Code::PostOnly, range, message).with_fixes([fix]));
        }
        Reach {
            at_pre: call.at_pre.is_some(),
            is_safe: call.is_safe(),
            is_exact: call.is_qualified,
        }
    }
}
