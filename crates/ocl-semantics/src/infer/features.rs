//! Finds a name among the features of its source's own type.

use ocl_syntax::ast::{self, Call};
use ocl_syntax::{Fix, TextEdit, TextRange, TextSize, Token, spell_name};
use ocl_workspace::{Code, Diagnostic};

use super::Inference;
use crate::{ExprId, ExprKind, OperationId, Reach, Type, VariableKind};

impl Inference<'_> {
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
                self.typed.diagnostics.extend(self.scope.diagnose(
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
            self.refuse_redefined_path(call, token);
        }
        self.feature_of(source, owner, call, token)
    }

    fn refuse_redefined_path(&mut self, call: &Call<'_>, token: Token<'_>) {
        let path = match call.prefix().next() {
            Some(first) => TextRange::new(first.offset, token.offset),
            None => token.range(),
        };
        let message = "in this dialect `::` does not reach a supertype's feature";
        if !self.scope.rules.allows_upcasts {
            return self.report(Diagnostic::new(Code::RedefinedPath, path, message));
        }

        let segments: Vec<String> = call.prefix().map(|it| spell_name(&it.name())).collect();
        let cast = format!("oclAsType({}).", segments.join("::"));
        let mended = format!("{cast}{}", token.text);
        let edit = TextEdit::replace(path, &cast);
        let fix = Fix::safe(format!("Write `{mended}`"), vec![edit]);
        let message = format!("{message}: write `{mended}`");
        self.report(Diagnostic::new(Code::RedefinedPath, path, message).with_fixes([fix]));
    }

    pub(super) fn feature_of(
        &mut self,
        source: ExprId,
        ty: &Type,
        call: &Call<'_>,
        token: Token<'_>,
    ) -> ExprId {
        let scope = self.scope;
        let name = token.name_text();
        if call.arguments.is_none() {
            if let Some(property) = scope.property_named(ty, &name) {
                return self.property(Some(source), ty, property, call, token);
            }
            if let Some(part) = self.part_type(ty, &name) {
                let kind = ExprKind::TuplePart {
                    source,
                    name: token.name(),
                    reach: self.reach(call),
                };
                return self.push(kind, part, call.node.range(), token.range());
            }
        }
        if let Some(owner) = ty.denoted()
            && let Some(id) = self.static_feature(owner, call, token)
        {
            return id;
        }

        // The model's operation wins, unless only the library's takes this many arguments.
        let operations: Vec<OperationId> = scope.operations_named(ty, &name).collect();
        let in_library = || scope.library_operations(ty, &name);
        if !operations.is_empty() {
            let count = call.values().count();
            let fits_model = operations
                .iter()
                .any(|&id| scope[id].parameters.len() == count);
            if fits_model || !in_library().any(|(it, _)| it.parameters.len() == count) {
                return self.model_call(Some(source), ty, &operations, call, token);
            }
        }
        if in_library().next().is_some() {
            return self.library_call(source, call, token);
        }

        if let Some(unescaped) = self.unescaped(token)
            && self.has_feature(ty, unescaped.text)
        {
            return self.feature_of(source, ty, call, unescaped);
        }

        if let Some(list) = call.arguments
            && call.values().next().is_none()
            && let Some(property) = scope.property_named(ty, &name)
        {
            let range = token.range().cover(list.range());
            let message = format!("`{name}` is a property, not an operation: leave out the `()`");
            let fix = Fix::safe("Remove `()`", vec![TextEdit::replace(list.range(), "")]);
            self.report(Diagnostic::new(Code::UnknownOperation, range, message).with_fixes([fix]));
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
            .filter(|_| self.scope.rules.has_underscore_escapes)?;
        Some(Token {
            text,
            offset: token.offset + TextSize::of('_'),
            ..token
        })
    }

    pub(super) fn has_feature(&self, ty: &Type, name: &str) -> bool {
        let scope = self.scope;
        self.part_type(ty, name).is_some()
            || scope.library_operations(ty, name).next().is_some()
            || scope.property_named(ty, name).is_some()
            || scope.operations_named(ty, name).next().is_some()
            || ty
                .denoted()
                .is_some_and(|owner| self.has_feature(owner, name))
    }

    /// Infers the arguments of a call that cannot be resolved, for the mistakes and the names in them.
    pub(super) fn unresolved(&mut self, source: Option<ExprId>, call: &Call<'_>) -> ExprId {
        let mut parts = Vec::from_iter(source);
        if let Some(list) = call.arguments {
            let named = self.named.len();
            let sources = self.sources.len();
            let element = source.and_then(|source| self.ty(source).element().cloned());

            let iterators = call.iterators().map(|it| (it, element.clone()));
            for (variable, inferred) in iterators.chain(call.accumulator().map(|it| (it, None))) {
                let written = variable.ty.map(|ty| self.written_type(Some(ty)));
                let ty = written.or(inferred).unwrap_or(Type::Error);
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
            if may_bind && call.iterators().next().is_none() {
                let unknown = self.implicit_iterator(Type::Error, list.range());
                self.sources.push(unknown);
            }

            for argument in call.values() {
                parts.push(self.expression(Some(argument)));
            }
            self.named.truncate(&self.typed, named);
            self.sources.truncate(sources);
        }

        let name = call
            .name
            .map_or(TextRange::empty(call.node.range().end()), Token::range);
        self.failed(parts, call.node.range(), name)
    }
}
