//! Names with no source: variables, features of an implicit source, types and literals.

use ocl_model::Member;

use ocl_syntax::ast::Call;
use ocl_syntax::{Fix, TextEdit, TextRange, Token};

use super::{Hint, Inference};
use crate::{
    Declaration, ExprId, ExprKind, Form, Literal, PropertyInfo, Target, Type, TypeOp, VariableId,
    VariableKind,
};
use ocl_workspace::{Code, Diagnostic, Severity};

impl Inference<'_> {
    pub(super) fn name_expression(&mut self, call: Call<'_>, hint: Hint) -> ExprId {
        let Some(token) = call.name else {
            self.prefix_type(&call);
            return self.unresolved(None, &call);
        };
        let name = token.name_text();

        let found = if call.is_qualified {
            Some(self.qualified(&call, token, &name))
        } else if call.arguments.is_some() {
            self.bare_call(&call, token, &name)
        } else {
            self.bare_name(&call, token, &name, hint)
        };
        let found = found.or_else(|| {
            let token = self.unescaped(token).filter(|_| call.arguments.is_none())?;
            self.bare_name(&call, token, token.text, hint)
        });
        found.unwrap_or_else(|| {
            match self
                .scope
                .model
                .association_named(&name)
                .filter(|_| hint == Hint::Type)
            {
                // Its links are no objects here, so nothing is known of them.
                Some(id) => self
                    .typed
                    .mentions
                    .push((token.range(), Target::Association(id))),
                None => self.unknown_bare_name(&call, token, hint),
            }
            self.unresolved(None, &call)
        })
    }

    /// Whether `T.name` reads a feature of the type `T`, though an implied property may be named `T` too.
    pub(super) fn is_on_type(&self, call: &Call<'_>) -> bool {
        let Some(name) = call.name else {
            return false;
        };
        let text = name.name_text();
        if text == TypeOp::AllInstances.name() || text == TypeOp::ByUseId.name() {
            return true;
        }

        let scope = self.scope;
        if !scope.rules.has_static_features {
            return false;
        }
        let Some(ty) = self.class_before(call) else {
            return false;
        };

        let is_static_property = scope
            .properties_named(&ty, name.text)
            .any(|id| scope[id].is_static);
        is_static_property
            || scope
                .operations_named(&ty, name.text)
                .any(|id| scope[id].is_static)
    }

    /// The class that the call's source names, unless a variable hides it.
    fn class_before(&self, call: &Call<'_>) -> Option<Type> {
        let source = Call::cast(call.source?)?.bare_name()?.name_text();
        let class = self.scope.model.class_named(&self.place(), &[], &source)?;
        if self.variable_named(&source).is_some() {
            return None;
        }
        Some(Type::class(class))
    }

    /// The implicit sources in the order in which a bare name tries them.
    pub(super) fn implicit_sources(&self) -> impl Iterator<Item = VariableId> + Clone + use<'_> {
        self.sources
            .iter()
            .rev()
            .copied()
            .take(if self.scope.rules.searches_outer_sources {
                usize::MAX
            } else {
                1
            })
    }

    fn on_implicit_source(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        has_feature: impl Fn(&Type) -> bool,
    ) -> Option<ExprId> {
        let variable = self
            .implicit_sources()
            .find(|&variable| has_feature(&self.typed[variable].ty))?;
        let source = self.implicit_use(variable, call.node.range());
        let feature = self.feature(source, call, token);
        if self.is_strict_procedure() && self.typed.is_self(source) {
            self.require_written_self(feature, call, token);
        }
        Some(feature)
    }

    fn bare_name(
        &mut self,
        call: &Call<'_>,
        token: Token<'_>,
        name: &str,
        hint: Hint,
    ) -> Option<ExprId> {
        let is_type_wanted = hint == Hint::Type;
        let variable = self
            .visible_variable(name)
            .filter(|&id| !is_type_wanted || self.typed[id].kind != VariableKind::External);
        let holds_type = variable.is_some_and(|id| self.typed[id].ty.denoted().is_some());
        if is_type_wanted
            && !holds_type
            && let Some(ty) = self.type_name(call, token, &[], name)
        {
            return Some(ty);
        }
        if let Some(variable) = variable {
            return Some(self.variable_use(variable, call, token));
        }

        let scope = self.scope;
        let is_in_message = self
            .sources
            .iter()
            .any(|&it| self.typed[it].ty == Type::Message);
        let is_parameter = is_in_message && self.message_parameter(name).is_some();
        let has_property = |ty: &Type, is_wanted: &dyn Fn(&PropertyInfo) -> bool| match ty {
            Type::Message => is_parameter,
            Type::Tuple(parts) => parts.iter().any(|(part, _)| part == name),
            _ => scope
                .property_named(ty, name)
                .is_some_and(|id| is_wanted(&scope[id])),
        };

        // An implied property has a class's name, so where a value is not called for, the class comes first.
        let is_spelt_out = |property: &PropertyInfo| {
            !property.is_second_name
                && (hint == Hint::Source
                    || !property.is_implicit()
                    || name.starts_with(char::is_lowercase))
        };
        let has_plain_property = |ty: &Type| has_property(ty, &is_spelt_out);
        let has_any_property = |ty: &Type| has_property(ty, &|_| true);
        let has_operation = |ty: &Type| scope.operations_named(ty, name).next().is_some();
        let has_library_query = |ty: &Type| {
            let mut overloads = scope.library_operations(ty, name);
            overloads.any(|(it, _)| it.parameters.is_empty())
        };

        self.on_implicit_source(call, token, has_plain_property)
            .or_else(|| self.type_name(call, token, &[], name))
            .or_else(|| self.on_implicit_source(call, token, has_any_property))
            .or_else(|| self.undefined(call, token, name))
            .or_else(|| self.object_by_pattern(token))
            .or_else(|| self.on_implicit_source(call, token, has_operation))
            .or_else(|| self.on_implicit_source(call, token, has_library_query))
    }

    fn visible_variable(&mut self, name: &str) -> Option<VariableId> {
        let renamed_self = || {
            self.typed
                .selves
                .first()
                .copied()
                .filter(|_| name == "self" && self.scope.rules.keeps_self_when_named)
        };
        self.variable_named(name).or_else(renamed_self).or_else(|| {
            let ty = self.external(name)?;
            let id = self.add_variable(
                name.into(),
                Declaration::Implicit,
                ty,
                VariableKind::External,
                TextRange::default(),
            );
            self.globals.insert(name.into(), id);
            Some(id)
        })
    }

    fn variable_use(&mut self, variable: VariableId, call: &Call<'_>, token: Token<'_>) -> ExprId {
        if let Some(range) = call.at_pre {
            let message = format!(
                "`@pre` applies to a property or an operation, but `{}` is a variable, which never changes",
                token.text
            );
            let fix = Fix::guess("Remove `@pre`", vec![TextEdit::replace(range, "")]);
            let diagnostic = Diagnostic::new(Code::PostOnly, range, message).with_fixes([fix]);
            let is_ignored = self.scope.rules.allows_pre_on_variables && self.is_after_operation();
            self.report(if is_ignored {
                diagnostic.with_severity(Severity::Hint)
            } else {
                diagnostic
            });
        }
        self.reject_qualifiers(call);
        self.push(
            ExprKind::Variable(variable),
            self.typed[variable].ty.clone(),
            call.node.range(),
            token.range(),
        )
    }

    /// USE's `Undefined`, `oclUndefined(T)`, `null(T)` and `oclEmpty(Set(T))`.
    fn undefined(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> Option<ExprId> {
        let is_known = matches!(
            (name, call.arguments),
            ("Undefined", None) | ("oclUndefined" | "null" | "oclEmpty", Some(_))
        );
        if !is_known || !self.scope.rules.has_typed_literals {
            return None;
        }
        let arguments: Vec<ExprId> = call
            .values()
            .map(|it| self.hinted(Some(it), Hint::Type))
            .collect();
        let ty = match arguments.as_slice() {
            [] if call.arguments.is_none() => Some(&Type::Void),
            &[only] if *self.ty(only) == Type::Error => {
                return Some(self.failed(arguments, call.node.range(), token.range()));
            }
            &[only] => self.ty(only).denoted(),
            _ => None,
        };
        let kind = match (name, ty.and_then(Type::collection_kind)) {
            ("oclEmpty", Some(kind)) if !kind.is_abstract() => {
                Some(ExprKind::Collection(kind, Box::default()))
            }
            ("oclEmpty", _) => None,
            _ => Some(ExprKind::Literal(Literal::Null)),
        };
        let Some((kind, ty)) = kind.zip(ty.cloned()) else {
            let wanted = if name == "oclEmpty" {
                "a Set, OrderedSet, Bag or Sequence type"
            } else {
                "one type"
            };
            self.error(
                Code::TypeMismatch,
                call.node.range(),
                format!("`{name}` takes {wanted}"),
            );
            return Some(self.failed(arguments, call.node.range(), token.range()));
        };
        Some(self.push(kind, ty, call.node.range(), token.range()))
    }

    fn bare_call(&mut self, call: &Call<'_>, token: Token<'_>, name: &str) -> Option<ExprId> {
        let is_function =
            |id: &VariableId| matches!(self.typed[*id].kind, VariableKind::Function { .. });
        let function = self.named.named(&self.typed, name).find(is_function);
        if let Some(function) = function {
            return Some(self.local_call(function, call, token));
        }

        let scope = self.scope;
        let has_operation = |ty: &Type, fits: &dyn Fn(usize) -> bool| {
            let mut in_model = scope.operations_named(ty, name);
            if in_model.any(|id| fits(scope[id].parameters.len())) {
                return true;
            }
            let mut in_library = scope.library_operations(ty, name);
            in_library.any(|(it, _)| it.form != Form::Property && fits(it.parameters.len()))
        };
        let count = call.values().count();
        let takes_arguments =
            |ty: &Type| *ty != Type::Error && has_operation(ty, &|it| it == count);
        let may_have_operation = |ty: &Type| *ty == Type::Error || has_operation(ty, &|_| true);
        let has_property = |ty: &Type| scope.property_named(ty, name).is_some();

        self.undefined(call, token, name)
            .or_else(|| self.constructor(call, token, &[], name))
            .or_else(|| self.on_implicit_source(call, token, takes_arguments))
            .or_else(|| self.on_implicit_source(call, token, may_have_operation))
            .or_else(|| self.on_implicit_source(call, token, has_property))
            .or_else(|| self.console_call(call, token))
    }

    /// Why there is no `self` or no `result` here.
    pub(super) fn missing_variable(&self, name: &str) -> Option<(Code, String)> {
        let context = &self.body.context;
        let is_operation = matches!(context.member, Member::Operation(_));
        Some(match (name, context.self_names.first()) {
            ("self", Some(own)) => (
                Code::UnknownName,
                format!(
                    "this context names its object `{}`, so USE has no `self` in it",
                    own.text
                ),
            ),
            ("self", None) if is_operation => (
                Code::NoSelf,
                "a joint action or an event has no `self`; name one of its objects".into(),
            ),
            ("self", None) => (
                Code::UnknownName,
                "there is no `self` here, since the expression has no context".into(),
            ),
            ("result", _) if is_operation && self.sees_result() => (
                Code::UnknownName,
                "there is no `result`, since the operation returns nothing".into(),
            ),
            ("result", _) if is_operation => (
                Code::UnknownName,
                "`result` exists only in a postcondition".into(),
            ),
            _ => return None,
        })
    }
}
